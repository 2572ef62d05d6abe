//! The Gibbs steps for a group of units' parameters, given the factors and their own cycles.

use multiversion::multiversion;

use super::products::{Products, sum_products};
use crate::gap::model::data::{OUTPUT, UNEMPLOYMENT};
use crate::gap::model::definition::GapModel;
use crate::gap::model::state::State;
use crate::gap::model::terms::{Group, Term, Term::*};
use crate::numerics::Gram;
use crate::random::{Rng, gamma_lanes, uniform};
use crate::simd::{LANES, Lanes, Vector, opaque};

/// The output shock from the columns of its products.
#[inline(always)]
fn output_shock(unit: &Group) -> [Lanes; 4] {
    [-unit[Mu], -unit[DeltaY], -unit[Alpha], Lanes::ONE]
}

/// The unemployment shock from the columns of its products.
#[inline(always)]
fn unemployment_shock(unit: &Group) -> [Lanes; 6] {
    let (alpha, now, lag) = (unit[Alpha], -unit[Theta1], -unit[Theta2]);
    [
        -unit[DeltaU],
        now * alpha,
        lag * alpha,
        Lanes::ONE,
        now,
        lag,
    ]
}

/// Draws each parameter of a group's units from its full conditional: a bounded normal for a
/// coefficient, an inverse gamma for a variance. `noise` is standard normal.
#[multiversion(targets("x86_64+avx2"))]
pub fn draw_unit_parameters(
    model: &GapModel,
    state: &mut State,
    group: usize,
    own: &[Lanes],
    products: &mut Products,
    noise: &Group,
    rng: &mut Rng,
) {
    let (data, steps, one) = (&model.data, model.data.steps, Lanes::ONE);
    sum_products(products, data, state, group, own);
    let (output, unemployment) = (&products.output, &products.unemployment);
    let unit = &mut state.groups[group];
    let weights = [unit[Sigma2Y].recip(), unit[Sigma2U].recip()];
    for &term in model.coefficients() {
        let (y, u) = (output_shock(unit), unemployment_shock(unit));
        let ([wy, wu], alpha) = (weights, unit[Alpha]);
        let [precision, score] = match term {
            Mu => output.likelihood([(0, one)], &y, wy),
            DeltaY => output.likelihood([(1, one)], &y, wy),
            DeltaU => unemployment.likelihood([(0, one)], &u, wu),
            Theta1 => unemployment.likelihood([(1, alpha), (4, one)], &u, wu),
            Theta2 => unemployment.likelihood([(2, alpha), (5, one)], &u, wu),
            _ => {
                let y = output.likelihood([(2, one)], &y, wy);
                let u = unemployment.likelihood([(1, unit[Theta1]), (2, unit[Theta2])], &u, wu);
                [y[0] + u[0], y[1] + u[1]]
            }
        };
        let likelihood = [precision, score + precision * unit[term]];
        unit[term] = draw_coefficient(model, group, term, likelihood, noise[term], rng);
    }
    let squares = [
        output.squares(&output_shock(unit)),
        unemployment.squares(&unemployment_shock(unit)),
    ];
    for (series, term) in [(OUTPUT, Sigma2Y), (UNEMPLOYMENT, Sigma2U)] {
        let shocks = [data.counts[group][series], squares[series]];
        unit[term] = draw_variance(model, group, term, shocks, noise[term], rng);
    }
    if !model.national {
        let (mut pairs, relative_precision, own) = (
            Gram::ZERO,
            &state.relative_precision[..steps],
            &own[..steps],
        );
        pairs.sum_rows::<0, 2>(
            1..steps,
            #[inline(always)]
            |s| (Lanes::splat(relative_precision[s]), [own[s], own[s - 1]]),
        );
        draw_own_dynamics(model, unit, group, &pairs, own[0].square(), noise, rng);
    }
}

/// A coefficient for each of a group's units, after seeing the log likelihood `score x - precision
/// x² / 2`. Standard normal `noise` makes a first try for all at once; a unit whose try falls
/// outside its bounds draws again alone.
#[inline(always)]
fn draw_coefficient(
    model: &GapModel,
    group: usize,
    term: Term,
    [precision, score]: [Lanes; 2],
    noise: Lanes,
    rng: &mut Rng,
) -> Lanes {
    let prior = &model.prior.coefficients[term as usize];
    let variance = (precision + prior.precision()).recip();
    let tries = variance * (score + prior.mean * prior.precision()) + variance.sqrt() * noise;
    let [mut draws, precision, score] =
        opaque([tries * model.data.active(group), precision, score]);
    for lane in 0..model.data.lanes(group) {
        let prior = model.prior.coefficient(term, group * LANES + lane);
        if !(prior.lower..=prior.upper).contains(&draws[lane]) {
            draws[lane] = prior.update(rng, precision[lane], score[lane]);
        }
    }
    draws
}

/// rho and sigma2_cycle | v. The stationary start adds `(1 - rho²) v₀²` to the sum of squares, and
/// a factor `sqrt(1 - rho²)` that a Metropolis-Hastings step takes in.
#[inline(always)]
fn draw_own_dynamics(
    model: &GapModel,
    unit: &mut Group,
    group: usize,
    pairs: &Gram<2>,
    first: Lanes,
    noise: &Group,
    rng: &mut Rng,
) {
    let precision = (pairs.at(1, 1) - first) / unit[Sigma2Cycle];
    let score = pairs.at(1, 0) / unit[Sigma2Cycle];
    let proposal = draw_coefficient(model, group, Rho, [precision, score], noise[Rho], rng);
    for lane in 0..model.data.lanes(group) {
        let (old, new) = (unit[Rho][lane], proposal[lane]);
        if uniform(rng).powi(2) * (1.0 - old * old) < 1.0 - new * new {
            unit[Rho][lane] = new;
        }
    }
    let shock = [Lanes::ONE, -unit[Rho]];
    let squares = pairs.squares(&shock) + first * (Lanes::ONE - unit[Rho].square());
    let shocks = [Lanes::splat(model.data.steps as f64), squares];
    unit[Sigma2Cycle] = draw_variance(model, group, Sigma2Cycle, shocks, noise[Sigma2Cycle], rng);
}

/// A variance for each of a group's units, after seeing `count` shocks with this sum of `squares`.
#[inline(always)]
fn draw_variance(
    model: &GapModel,
    group: usize,
    term: Term,
    [count, squares]: [Lanes; 2],
    noise: Lanes,
    rng: &mut Rng,
) -> Lanes {
    let (prior, active) = (model.prior.variance(term), model.data.active(group));
    let gammas = gamma_lanes(rng, count * 0.5 + prior.shape, noise);
    active.choose_above(
        Lanes::ZERO,
        (squares * 0.5 + prior.scale) / gammas,
        Lanes::ONE,
    )
}
