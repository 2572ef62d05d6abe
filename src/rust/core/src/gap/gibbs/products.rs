//! The cross-products from which a group of units' parameters are drawn.

use std::convert::identity;

use multiversion::multiversion;

use crate::gap::model::data::{Data, OUTPUT, UNEMPLOYMENT};
use crate::gap::model::state::{State, TREND_U, TREND_Y, cycle_changes};
use crate::numerics::Gram;
use crate::simd::Lanes;

/// The cross-products of the two equations. In each, the first three columns are common to all
/// units, so their products serve every group that is observed at all steps.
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
    let (changes, observed) = (
        &state.changes[start..][..steps],
        &data.observed[start..][..steps],
    );
    let (factors, relative_precision, own) = (
        &state.factors[..steps],
        &state.relative_precision[..steps],
        &own[..steps],
    );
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
            (observed[s][OUTPUT] * relative_precision[s], columns)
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
            (observed[s][UNEMPLOYMENT] * relative_precision[s], columns)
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
