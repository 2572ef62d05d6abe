//! The units' update when the whole economy's output is known.
//!
//! The total ties the units together, and so tightly that a unit could hardly move with the others
//! and the common paths held. So the parameters and scales are drawn while a common path takes up
//! the change in the units' sum ([`auxiliary`]), and then all the states at once ([`joint`]).

pub mod auxiliary;
pub mod joint;
mod preconditioner;

use crate::potential::model::common::Part;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::state::State;
use crate::potential::model::total::Total;
use crate::random::Rng;

/// The errors in the total's changes, and how many periods each spans.
fn errors(model: &PotentialModel, total: &Total, state: &State) -> Vec<(f64, f64)> {
    total.errors(|period| state.aggregate(&model.weights, Part::Whole, 0, period))
}

/// Draws the variance of the total's error, given the states.
pub fn draw_variance(rng: &mut Rng, model: &PotentialModel, total: &Total, state: &mut State) {
    let errors = errors(model, total, state);
    let squares = errors
        .iter()
        .map(|(error, periods)| error * error / periods);
    state.total_variance = total.prior.update(rng, errors.len() as f64, squares.sum());
}

/// The periods whose output gap a belief is about. Output's common noise is held there, since the
/// units' targets for that belief include it.
fn believed_periods(model: &PotentialModel) -> Vec<usize> {
    let gaps = model.beliefs.iter().filter(|belief| belief.series == 0);
    let mut periods: Vec<usize> = gaps.flat_map(|belief| belief.periods.clone()).collect();
    periods.sort_unstable();
    periods.dedup();
    periods
}
