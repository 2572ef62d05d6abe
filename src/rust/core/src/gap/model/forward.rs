//! Running the model forwards.

use super::definition::GapModel;
use super::state::{CYCLE, State};
use super::terms::{COEFFICIENTS, TERMS, Term::*};
use crate::priors::{SCALES, relative_precision_of, scale_probabilities};
use crate::random::{Rng, categorical, normal};
use crate::simd::{LANES, Lanes};
use crate::{Error, Result, ar2};

fn normals(rng: &mut Rng) -> Lanes {
    Lanes::from_fn(|_| normal(rng))
}

/// Draws the scales and factors from step `first` on, given the earlier ones.
pub(crate) fn continue_factors(model: &GapModel, state: &mut State, first: usize, rng: &mut Rng) {
    let (cycle_sd, probabilities) = (
        model.cycle_variance(state).sqrt(),
        scale_probabilities(model.prior.outlier_probability),
    );
    for step in first..state.relative_precision.len() {
        let scale = SCALES[categorical(rng, &probabilities)];
        let expected = state.phi[0] * state.factors[step - 1][CYCLE]
            + state.phi[1] * state.factors[step - 2][CYCLE];
        state.relative_precision[step] = relative_precision_of(scale);
        state.factors[step] = [
            expected + scale * cycle_sd * normal(rng),
            scale * normal(rng),
            scale * normal(rng),
        ];
    }
}

/// Draws all scales and factors given the parameters.
pub(crate) fn simulate_factors(model: &GapModel, state: &mut State, rng: &mut Rng) {
    let start = ar2::draw_start(rng, state.phi, model.cycle_variance(state));
    [state.factors[0][CYCLE], state.factors[1][CYCLE]] = start;
    continue_factors(model, state, 2, rng);
}

/// Draws the own cycles and every change given the parameters and factors. Returns levels in the
/// data's layout, which start from each series' first observation and are missing where it is.
pub(crate) fn simulate_levels(model: &GapModel, state: &mut State, rng: &mut Rng) -> Vec<f64> {
    let data = &model.data;
    let mut own = vec![Lanes::ZERO; data.steps];
    for group in 0..data.groups() {
        let unit = state.groups[group];
        if !model.national {
            own[0] = (unit[Sigma2Cycle] / (Lanes::ONE - unit[Rho].square())).sqrt() * normals(rng);
            for step in 1..data.steps {
                own[step] = unit[Rho] * own[step - 1]
                    + (unit[Sigma2Cycle] / state.relative_precision[step]).sqrt() * normals(rng);
            }
        }
        for step in 2..data.steps {
            state.changes[data.span(group).start + step] =
                draw_changes(state, group, &own, step, rng);
        }
    }
    let mut levels = Vec::with_capacity(2 * data.units * data.periods());
    for (series, unit) in (0..2).flat_map(|series| (0..data.units).map(move |unit| (series, unit)))
    {
        let mut level = f64::NAN;
        for (observed, change) in data
            .levels(unit, series)
            .iter()
            .zip(&state.changes[data.span(unit / LANES)][1..])
        {
            level = if level.is_nan() {
                *observed
            } else {
                level + change[series][unit % LANES]
            };
            levels.push(if observed.is_nan() { f64::NAN } else { level });
        }
    }
    levels
}

/// A group's changes at `step`, with fresh shocks.
#[inline]
pub(crate) fn draw_changes(
    state: &State,
    group: usize,
    own: &[Lanes],
    step: usize,
    rng: &mut Rng,
) -> [Lanes; 2] {
    let (unit, [y, u]) = (&state.groups[group], state.expected(group, own, step));
    let mut shock =
        |variance: Lanes| (variance / state.relative_precision[step]).sqrt() * normals(rng);
    [y + shock(unit[Sigma2Y]), u + shock(unit[Sigma2U])]
}

/// Parameters from the prior, and nothing else filled in.
pub fn draw_parameters(model: &GapModel, rng: &mut Rng) -> Result<State> {
    let (prior, mut state) = (&model.prior, State::new(&model.data));
    state.phi = ar2::draw_from_prior(rng, &prior.phi).ok_or_else(|| {
        Error::Input(
            "The prior for `phi1` and `phi2` gives almost no probability to a stationary cycle."
                .into(),
        )
    })?;
    for unit in 0..model.data.units {
        for &term in model.coefficients().iter().chain(&[Rho]) {
            *state.at(term, unit) = prior.coefficient(term, unit).update(rng, 0.0, 0.0);
        }
        for &term in &TERMS[COEFFICIENTS..] {
            *state.at(term, unit) = prior.variance(term).update(rng, 0.0, 0.0);
        }
    }
    if model.national {
        (*state.at(Alpha, 0), *state.at(Rho, 0)) = (1.0, 0.0);
    }
    Ok(state)
}
