//! The units' update when the whole economy's output is known.
//!
//! The total ties the units together, and so tightly that a unit could hardly move with the others
//! and the common paths held. So the parameters and scales are drawn while a common path takes up
//! the change in the units' sum ([`loosen`]), and then all the states at once ([`joint`]).

pub mod joint;
pub mod loosen;
mod preconditioner;

use crate::potential::model::common::Part;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::output::Total;
use crate::potential::model::state::State;
use crate::random::Rng;

/// The errors in the total's changes, and how many steps each spans.
fn errors(model: &PotentialModel, total: &Total, state: &State) -> Vec<(f64, f64)> {
    total.errors(|step| state.aggregate(&model.weights, Part::Whole, 0, step))
}

/// Draws the variance of the total's error, given the states.
pub fn draw_variance(rng: &mut Rng, model: &PotentialModel, total: &Total, state: &mut State) {
    let errors = errors(model, total, state);
    let squares = errors.iter().map(|(error, steps)| error * error / steps);
    state.total_variance = total.prior.update(rng, errors.len() as f64, squares.sum());
}

/// The steps whose output gap a belief is about. Output's common noise is held there, since the
/// units' targets for that belief include it.
fn believed_steps(model: &PotentialModel) -> Vec<usize> {
    let gaps = model.beliefs.iter().filter(|belief| belief.series == 0);
    let mut steps: Vec<usize> = gaps.flat_map(|belief| belief.steps.clone()).collect();
    steps.sort_unstable();
    steps.dedup();
    steps
}
