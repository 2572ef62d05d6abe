//! Starting points that lie far apart.

use super::sweep::Gibbs;
use crate::Result;
use crate::gap::model::data::OUTPUT;
use crate::gap::model::definition::GapModel;
use crate::gap::model::forward::draw_parameters;
use crate::gap::model::state::{State, TREND_Y};
use crate::gap::model::terms::{COEFFICIENTS, TERMS, Term::*};
use crate::numerics::{mean, variance};
use crate::random::{Rng, normal, uniform_index};
use crate::simd::LANES;

/// A start of one of three kinds, which favour different modes: factors that are noise; factors
/// that fit loadings from the prior; or a common trend that follows one unit's output.
pub fn dispersed_start(model: &GapModel, gibbs: &mut Gibbs, rng: &mut Rng) -> Result<State> {
    let (data, mut state) = (&model.data, draw_parameters(model, rng)?);
    for unit in 0..data.units {
        // A vague prior's own draws can be too extreme to compute with.
        for &term in &TERMS[COEFFICIENTS..] {
            *state.at(term, unit) = state.get(term, unit).clamp(1e-3, 1e3);
        }
        let (alpha, prior) = (state.get(Alpha, unit), model.prior.coefficient(Alpha, unit));
        if prior.log_density(-alpha) > prior.log_density(alpha) {
            *state.at(Alpha, unit) = -alpha;
        }
    }
    let kind = uniform_index(rng, 3);
    if kind == 0 {
        gibbs.burn_in_paths(model, &mut state, rng);
        return Ok(state);
    }
    state.factors[2..]
        .iter_mut()
        .for_each(|factors| *factors = [normal(rng), normal(rng), normal(rng)]);
    if kind == 1 && !model.national {
        let unit = uniform_index(rng, data.units);
        let cells = data.span(unit / LANES).skip(2);
        let changes: Vec<f64> = cells
            .map(|cell| data.changes[cell][OUTPUT][unit % LANES])
            .collect();
        let (mean, sd) = (mean(&changes), variance(&changes).sqrt());
        if sd > 0.0 {
            for (factors, change) in state.factors[2..].iter_mut().zip(changes) {
                factors[TREND_Y] = (change - mean) / sd;
            }
        }
    }
    Ok(state)
}
