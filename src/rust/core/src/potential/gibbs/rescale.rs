//! The move along the ridge on which the common cycle grows and the loadings on it shrink.

use crate::potential::model::block::{Block, Law, Member};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::state::State;
use crate::potential::model::system::Term;
use crate::random::{Rng, accept, slice};
use crate::simd::LANES;

fn law(member: &Member, term: Term) -> Option<Law> {
    member.free.iter().find(|x| x.0 == term).map(|x| x.1)
}

/// Multiplies signal 0 and the sd of its cycle's shocks by a factor, and divides the loadings by
/// it. Its log is drawn from the prior times the Jacobian (Liu and Sabatti 2000), as nothing else
/// changes. Its sign may flip too, which frees a chain that has the cycle upside down.
pub fn rescale(rng: &mut Rng, model: &PotentialModel, signals: &Block, state: &mut State) {
    let units = &model.units.members;
    let (Some(variance_law), Some(_)) = (
        law(&signals.members[0], Term::CycleVariance),
        law(&units[0], Term::Loading),
    ) else {
        return;
    };
    let (system, path) = (&state.signals[0].system, &state.common.paths[0]);
    let (variance, equation) = (system.cycle_variance[0], &system.equations[0]);
    // The cycle's density and its Jacobian cancel. The level's variance is fixed, so its do not.
    let (mut levels, mut squares) = (0.0, 0.0);
    if equation.level_variance[0] > 0.0 {
        let changes = path
            .windows(2)
            .map(|pair| (pair[1][2] - pair[0][2]).powi(2));
        squares = changes.sum::<f64>() / equation.level_variance[0]
            + path[0][2].powi(2) / equation.level_start_variance[0];
        levels = path.len() as f64;
    }
    let loadings = |factor: f64| -> f64 {
        let loading = |(unit, member): (usize, &Member)| {
            let value = state.units[unit / LANES].system.loading[unit % LANES] / factor;
            law(member, Term::Loading).map_or(0.0, |law| law.log_density(value))
        };
        units.iter().enumerate().map(loading).sum()
    };
    let log_density = |x: f64| {
        loadings(x.exp())
            + variance_law.log_density(variance * (2.0 * x).exp())
            + (levels - units.len() as f64) * x
            - 0.5 * (2.0 * x).exp() * squares
    };
    let mut factor = slice(rng, 3.0 / (units.len() as f64).sqrt(), log_density).exp();
    if accept(rng, loadings(-factor) - loadings(factor)) {
        factor = -factor;
    }
    state.signals[0].system.cycle_variance[0] *= factor * factor;
    for value in state.common.paths[0].as_flattened_mut() {
        *value *= factor;
    }
    for group in &mut state.units {
        group.system.loading = group.system.loading / factor;
    }
}
