//! The Gibbs steps for a group of units' parameters, given the factors and their own cycles.

use std::convert::identity;

use multiversion::multiversion;

use super::GapModel;
use super::data::{Data, OUTPUT, UNEMPLOYMENT};
use super::state::{Group, State, TREND_U, TREND_Y, Term, Term::*, cycle_changes};
use crate::lanes::{LANES, Lanes, opaque};
use crate::random::{Rng, gamma_lanes, uniform};
use crate::vector::Vector;

/// The weighted cross-products of `K` columns, for each unit.
struct Gram<const K: usize>([[Lanes; K]; K]);

/// The cross-products of the two equations. In each, the first three columns are common to all
/// units, so their products serve every group that is seen at all steps.
pub struct Products {
    output: Gram<4>,
    unemployment: Gram<6>,
    /// Whether the common columns' products are those of such a group.
    complete: bool,
}

impl Products {
    /// Work space that lasts while the factors and scales stay as they are.
    pub fn new() -> Self {
        Self {
            output: Gram::ZERO,
            unemployment: Gram::ZERO,
            complete: false,
        }
    }
}

impl<const K: usize> Gram<K> {
    const ZERO: Self = Self([[Lanes::ZERO; K]; K]);

    /// Sums some rows over `steps`, from the weight and columns that `row` gives. About ten sums
    /// can stay in registers.
    #[inline(always)]
    fn sum_rows<const FROM: usize, const TO: usize>(
        &mut self,
        steps: std::ops::Range<usize>,
        row: impl Fn(usize) -> (Lanes, [Lanes; K]),
    ) {
        let mut sums = [[Lanes::ZERO; K]; K];
        for step in steps {
            let (weight, columns) = row(step);
            for i in FROM..TO {
                let weighted = weight * columns[i];
                for j in 0..=i {
                    sums[i][j] += weighted * columns[j];
                }
            }
        }
        for (i, sums) in (FROM..TO).zip(&sums[FROM..]) {
            for (total, sum) in self.0[i].iter_mut().zip(&sums[..=i]) {
                *total = opaque(Lanes::from_fn(|lane| sum[lane]));
            }
        }
    }

    #[inline(always)]
    fn at(&self, i: usize, j: usize) -> Lanes {
        self.0[i.max(j)][i.min(j)]
    }

    /// The weighted inner product of one column with a combination of them.
    #[inline(always)]
    fn product(&self, column: usize, combination: &[Lanes; K]) -> Lanes {
        let mut sum = Lanes::ZERO;
        for (j, &weight) in combination.iter().enumerate() {
            sum += self.at(column, j) * weight;
        }
        sum
    }

    /// The weighted sum of squares of a combination.
    #[inline(always)]
    fn squares(&self, combination: &[Lanes; K]) -> Lanes {
        let mut sum = Lanes::ZERO;
        for (i, &weight) in combination.iter().enumerate() {
            sum += self.product(i, combination) * weight;
        }
        sum
    }

    /// The precision that this equation lends to a coefficient, and the score at its present value.
    /// The regressor is a weighted sum of a few columns.
    #[inline(always)]
    fn likelihood<const N: usize>(
        &self,
        regressor: [(usize, Lanes); N],
        shock: &[Lanes; K],
        shock_precision: Lanes,
    ) -> [Lanes; 2] {
        let (mut precision, mut score) = (Lanes::ZERO, Lanes::ZERO);
        for (i, weight) in regressor {
            score += self.product(i, shock) * weight;
            for (j, other) in regressor {
                precision += self.at(i, j) * weight * other;
            }
        }
        [precision * shock_precision, score * shock_precision]
    }
}

/// The output shock from the columns (1, ηy, Δc, Δy - Δv).
#[inline(always)]
fn output_shock(unit: &Group) -> [Lanes; 4] {
    [-unit[Mu], -unit[DeltaY], -unit[Alpha], Lanes::ONE]
}

/// The unemployment shock from the columns (ηu, Δc, lagged Δc, Δu, Δv, lagged Δv).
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

/// Brings `products` up to date for a group.
#[multiversion(targets("x86_64+avx2"))]
fn sum_products(products: &mut Products, data: &Data, state: &State, group: usize, own: &[Lanes]) {
    let (steps, start, splat) = (data.steps, data.span(group).start, Lanes::splat);
    let (changes, seen) = (
        &state.changes[start..][..steps],
        &data.seen[start..][..steps],
    );
    let (factors, calm, own) = (&state.factors[..steps], &state.calm[..steps], &own[..steps]);
    let output = identity(
        #[inline(always)]
        |s: usize| {
            let columns = [
                Lanes::ONE,
                splat(factors[s][TREND_Y]),
                splat(cycle_changes(factors, s).0),
                changes[s][OUTPUT] - (own[s] - own[s - 1]),
            ];
            (seen[s][OUTPUT] * calm[s], columns)
        },
    );
    let unemployment = identity(
        #[inline(always)]
        |s: usize| {
            let (change, lagged) = cycle_changes(factors, s);
            let columns = [
                splat(factors[s][TREND_U]),
                splat(change),
                splat(lagged),
                changes[s][UNEMPLOYMENT],
                own[s] - own[s - 1],
                own[s - 1] - own[s - 2],
            ];
            (seen[s][UNEMPLOYMENT] * calm[s], columns)
        },
    );
    // Only the last group can have idle lanes, so no other is left without their products.
    let complete = data.is_complete(group);
    if !(complete && products.complete) {
        products.output.sum_rows::<0, 3>(2..steps, output);
        products
            .unemployment
            .sum_rows::<0, 3>(2..steps, unemployment);
    }
    products.complete = complete;
    products.output.sum_rows::<3, 4>(2..steps, output);
    products
        .unemployment
        .sum_rows::<3, 5>(2..steps, unemployment);
    products
        .unemployment
        .sum_rows::<5, 6>(2..steps, unemployment);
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
        let (mut pairs, calm, own) = (Gram::ZERO, &state.calm[..steps], &own[..steps]);
        pairs.sum_rows::<0, 2>(
            1..steps,
            #[inline(always)]
            |s| (Lanes::splat(calm[s]), [own[s], own[s - 1]]),
        );
        draw_own_dynamics(model, unit, group, &pairs, own[0].square(), noise, rng);
    }
}

/// A coefficient for each of a group's units, after seeing the log likelihood `score x - precision
/// x² / 2`. Standard normal `noise` makes a first try for all at once; a unit whose try falls outside
/// its bounds draws again alone.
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
    let [mut draws, precision, score] = opaque([tries * model.data.live(group), precision, score]);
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
    let precision = (pairs.0[1][1] - first) / unit[Sigma2Cycle];
    let score = pairs.0[1][0] / unit[Sigma2Cycle];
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
    let (prior, live) = (model.prior.variance(term), model.data.live(group));
    let gammas = gamma_lanes(rng, count * 0.5 + prior.shape, noise);
    live.choose_above(
        Lanes::ZERO,
        (squares * 0.5 + prior.scale) / gammas,
        Lanes::ONE,
    )
}
