//! Moves along lines on which the likelihood is flat, where Gibbs steps would creep. Each costs
//! O(units + periods).

use crate::gap::model::data::{OUTPUT, UNEMPLOYMENT};
use crate::gap::model::definition::GapModel;
use crate::gap::model::factors::factor_squares;
use crate::gap::model::state::{CYCLE, State, TREND_U, TREND_Y, cycle_changes};
use crate::gap::model::terms::{Term, Term::*};
use crate::random::{Rng, accept, slice, truncated_normal};
use crate::simd::{LANES, Lanes};

pub fn move_along_ridges(model: &GapModel, state: &mut State, rng: &mut Rng) {
    for (factor, loading) in [(CYCLE, Alpha), (TREND_Y, DeltaY), (TREND_U, DeltaU)] {
        rescale(model, state, factor, loading, rng);
    }
    shift_trend(model, state, rng);
}

/// Multiplies a factor's loadings by `g` and divides the factor by it. `log g` is slice sampled
/// from the priors times the Jacobian.
fn rescale(model: &GapModel, state: &mut State, factor: usize, loading: Term, rng: &mut Rng) {
    let (units, prior) = (model.data.units, model.prior.coefficients[loading as usize]);
    let values = (model.data.steps - if factor == CYCLE { 0 } else { 2 }) as f64;
    let shocks = factor_squares(state, factor);
    let (mut sum, mut squares, mut least, mut most) = (0.0, 0.0, f64::INFINITY, f64::NEG_INFINITY);
    for x in (0..units).map(|unit| state.get(loading, unit)) {
        (sum, squares, least, most) = (sum + x, squares + x * x, least.min(x), most.max(x));
    }
    let width = 4.0 / (values + units as f64).sqrt();
    let g = slice(rng, width, |log_g| {
        let g = log_g.exp();
        if g * least < prior.lower || g * most > prior.upper {
            return f64::NEG_INFINITY;
        }
        let loadings = prior.precision() * g * (g * squares - 2.0 * prior.mean * sum);
        (units as f64 - values) * log_g - 0.5 * (shocks / (g * g) + loadings)
    })
    .exp();
    state
        .groups
        .iter_mut()
        .for_each(|group| group[loading] *= Lanes::splat(g));
    state
        .factors
        .iter_mut()
        .for_each(|factors| factors[factor] /= g);
}

/// Adds `a` to every output trend shock and takes `a delta_y` from each `mu`; `a` is a bounded
/// normal.
fn shift_trend(model: &GapModel, state: &mut State, rng: &mut Rng) {
    let prior = model.prior.coefficients[Mu as usize];
    let (mut precision, mut score, mut lower, mut upper) =
        (0.0, 0.0, f64::NEG_INFINITY, f64::INFINITY);
    for (factors, relative_precision) in state.factors.iter().zip(&state.relative_precision).skip(2)
    {
        precision += relative_precision;
        score -= relative_precision * factors[TREND_Y];
    }
    for unit in 0..model.data.units {
        let (mu, delta) = (state.get(Mu, unit), state.get(DeltaY, unit));
        precision += prior.precision() * delta * delta;
        score += prior.precision() * delta * (mu - prior.mean);
        let ends = [(mu - prior.lower) / delta, (mu - prior.upper) / delta];
        (lower, upper) = (
            lower.max(ends[0].min(ends[1])),
            upper.min(ends[0].max(ends[1])),
        );
    }
    let a = truncated_normal(
        rng,
        score / precision,
        precision.sqrt().recip(),
        lower.min(0.0),
        upper.max(0.0),
    );
    state.factors[2..]
        .iter_mut()
        .for_each(|factors| factors[TREND_Y] += a);
    for unit in 0..model.data.units {
        *state.at(Mu, unit) =
            (state.get(Mu, unit) - a * state.get(DeltaY, unit)).clamp(prior.lower, prior.upper);
    }
}

/// Proposes to turn the cycle upside down, with every `alpha` but the anchor's. Only the anchor's
/// fit and the priors change, so a chain cannot stay upside down against the other units.
pub fn flip_cycle(model: &GapModel, state: &mut State, own: &[Lanes], rng: &mut Rng) {
    let (data, anchor) = (&model.data, model.prior.anchor);
    let (group, lane) = (anchor / LANES, anchor % LANES);
    let (own, span, mut log_ratio) = (&own[data.span(group)], data.span(group), 0.0);
    let get = |term| state.get(term, anchor);
    let precision = [get(Sigma2Y).recip(), get(Sigma2U).recip()];
    for (step, cell) in span.enumerate().skip(2) {
        let (change, lagged) = cycle_changes(&state.factors, step);
        let common = [change, get(Theta1) * change + get(Theta2) * lagged].map(|x| get(Alpha) * x);
        let expected = state.expected(group, own, step);
        for series in [OUTPUT, UNEMPLOYMENT] {
            // The flip adds twice the common cycle's part to the shock.
            let shock = state.changes[cell][series][lane] - expected[series][lane];
            let weight = data.observed[cell][series][lane]
                * state.relative_precision[step]
                * precision[series];
            log_ratio -= 2.0 * weight * common[series] * (shock + common[series]);
        }
    }
    let others = || (0..data.units).filter(|&unit| unit != anchor);
    let prior = model.prior.coefficients[Alpha as usize];
    for alpha in others().map(|unit| state.get(Alpha, unit)) {
        log_ratio += prior.log_density(-alpha) - prior.log_density(alpha);
    }
    if accept(rng, log_ratio) {
        state
            .factors
            .iter_mut()
            .for_each(|factors| factors[CYCLE] *= -1.0);
        others().for_each(|unit| *state.at(Alpha, unit) *= -1.0);
    }
}
