//! The cross-products from which a group of units' parameters are drawn.

use std::convert::identity;

use multiversion::multiversion;

use super::data::{Data, OUTPUT, UNEMPLOYMENT};
use super::state::{State, TREND_U, TREND_Y, cycle_changes};
use crate::lanes::{Lanes, opaque};

/// The weighted cross-products of `K` columns, for each unit.
pub struct Gram<const K: usize>([[Lanes; K]; K]);

/// The cross-products of the two equations. In each, the first three columns are common to all
/// units, so their products serve every group that is seen at all steps.
pub struct Products {
    /// Of the columns (1, ηy, Δc, Δy - Δv).
    pub output: Gram<4>,
    /// Of (ηu, Δc, lagged Δc, Δu, Δv, lagged Δv).
    pub unemployment: Gram<6>,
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
    pub const ZERO: Self = Self([[Lanes::ZERO; K]; K]);

    /// Sums some rows over `steps`, from the weight and columns that `row` gives. About ten sums
    /// can stay in registers.
    #[inline(always)]
    pub fn sum_rows<const FROM: usize, const TO: usize>(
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
    pub fn at(&self, i: usize, j: usize) -> Lanes {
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
    pub fn squares(&self, combination: &[Lanes; K]) -> Lanes {
        let mut sum = Lanes::ZERO;
        for (i, &weight) in combination.iter().enumerate() {
            sum += self.product(i, combination) * weight;
        }
        sum
    }

    /// The precision that this equation lends to a coefficient, and the score at its present value.
    /// The regressor is a weighted sum of a few columns.
    #[inline(always)]
    pub fn likelihood<const N: usize>(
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

/// Brings `products` up to date for a group.
#[multiversion(targets("x86_64+avx2"))]
pub fn sum_products(
    products: &mut Products,
    data: &Data,
    state: &State,
    group: usize,
    own: &[Lanes],
) {
    let (steps, start, splat) = (data.steps, data.span(group).start, Lanes::splat);
    let (changes, seen) = (
        &state.changes[start..][..steps],
        &data.seen[start..][..steps],
    );
    let (factors, calm, own) = (&state.factors[..steps], &state.calm[..steps], &own[..steps]);
    // `identity` gives the attribute on a closure a place to stand.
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
