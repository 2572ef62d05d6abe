//! The move along the ridge on which the common cycle grows and the loadings on it shrink.

use crate::potential::model::block::{Block, Member, Prior};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::state::State;
use crate::potential::model::system::Term;
use crate::random::{Rng, accept, slice};
use crate::simd::LANES;

fn prior(member: &Member, term: Term) -> Option<Prior> {
    member.free.iter().find(|x| x.0 == term).map(|x| x.1)
}

/// Multiplies factor 0 and the sd of its cycle's shocks by a ratio, and divides the loadings by
/// it. Its log is drawn from the prior times the Jacobian (Liu and Sabatti 2000), as nothing else
/// changes. Its sign may flip too, which frees a chain that has the cycle upside down.
pub fn rescale(rng: &mut Rng, model: &PotentialModel, factors: &Block, state: &mut State) {
    let units = &model.units.members;
    let (Some(variance_prior), Some(_)) = (
        prior(&factors.members[0], Term::CycleVariance),
        prior(&units[0], Term::Loading),
    ) else {
        return;
    };
    let (system, path) = (&state.factors[0].system, &state.common.paths[0]);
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
    let loadings = |ratio: f64| -> f64 {
        let loading = |(unit, member): (usize, &Member)| {
            let value = state.units[unit / LANES].system.loading[unit % LANES] / ratio;
            prior(member, Term::Loading).map_or(0.0, |prior| prior.log_density(value))
        };
        units.iter().enumerate().map(loading).sum()
    };
    let log_density = |x: f64| {
        loadings(x.exp())
            + variance_prior.log_density(variance * (2.0 * x).exp())
            + (levels - units.len() as f64) * x
            - 0.5 * (2.0 * x).exp() * squares
    };
    let mut ratio = slice(rng, 3.0 / (units.len() as f64).sqrt(), log_density).exp();
    if accept(rng, loadings(-ratio) - loadings(ratio)) {
        ratio = -ratio;
    }
    state.factors[0].system.cycle_variance[0] *= ratio * ratio;
    for value in state.common.paths[0].as_flattened_mut() {
        *value *= ratio;
    }
    for group in &mut state.units {
        group.system.loading = group.system.loading / ratio;
    }
}
