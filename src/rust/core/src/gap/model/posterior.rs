//! The log posterior, with the units' own cycles integrated out.

use super::definition::GapModel;
use super::factors::factor_squares;
use super::likelihood::log_likelihood;
use super::state::{State, TREND_U, TREND_Y};
use super::terms::{COEFFICIENTS, TERMS};
use crate::ar2;
use crate::banded::Pivot;
use crate::priors::scale_probabilities;
use crate::simd::LANES;

/// The log posterior of the state, with variances in logs, up to terms in the scales alone.
pub fn log_posterior(model: &GapModel, state: &State, pivots: &mut [Pivot]) -> f64 {
    let prior = &model.prior;
    let mut sum = ar2::log_prior(&prior.phi, state.phi)
        - 0.5
            * (0..3)
                .map(|factor| factor_squares(state, factor))
                .sum::<f64>();
    for (group, unit) in state.groups.iter().enumerate() {
        let likelihood = log_likelihood(&model.data, state, group, pivots);
        for lane in 0..model.data.lanes(group) {
            sum += likelihood[lane];
            for &term in &TERMS[..COEFFICIENTS] {
                sum += prior
                    .coefficient(term, group * LANES + lane)
                    .log_density(unit[term][lane]);
            }
            for &term in &TERMS[COEFFICIENTS..] {
                let (x, prior) = (unit[term][lane], prior.variance(term));
                sum -= prior.shape * x.ln() + prior.scale / x;
            }
        }
    }
    sum
}

/// How many shocks a step's scale multiplies, and the sum of the common ones' squares.
pub fn common_shocks(model: &GapModel, state: &State, step: usize) -> (f64, f64) {
    let data = &model.data;
    let observed = data.observed[step..]
        .iter()
        .step_by(data.steps)
        .map(|observed| (observed[0] + observed[1]).sum());
    let own = if model.national { 0 } else { data.units };
    let factors = &state.factors[step];
    let cycle = state.cycle_shock(step).powi(2) / model.cycle_variance(state);
    (
        observed.sum::<f64>() + (own + 3) as f64,
        cycle + factors[TREND_Y].powi(2) + factors[TREND_U].powi(2),
    )
}

/// The terms of the log posterior that depend on the scales alone.
pub fn log_scale_terms(model: &GapModel, state: &State) -> f64 {
    let probabilities = scale_probabilities(model.prior.outlier_probability);
    let outliers = (2..model.data.steps).filter(|&step| state.relative_precision[step] < 1.0);
    outliers
        .map(|step| {
            (probabilities[1] / probabilities[0]).ln()
                + 0.5 * common_shocks(model, state, step).0 * state.relative_precision[step].ln()
        })
        .sum()
}
