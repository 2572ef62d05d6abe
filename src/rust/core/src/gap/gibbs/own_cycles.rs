//! The Gibbs step for the units' own cycles.

use multiversion::multiversion;

use crate::banded::{Pivot, substitute};
use crate::gap::model::data::Data;
use crate::gap::model::own_cycle::{OwnCycle, Residuals, common_lanes};
use crate::gap::model::state::State;
use crate::random::{Rng, fill_normal};
use crate::simd::{LANES, Lanes};

/// v | factors, parameters, data, for one group.
pub fn draw_own_cycles(
    data: &Data,
    state: &State,
    group: usize,
    pivots: &mut [Pivot],
    path: &mut [Lanes],
    rng: &mut Rng,
) {
    fill_normal(rng, path);
    shape_own_cycles(data, state, group, pivots, path);
}

/// Turns standard normal noise in `path` into such a draw.
#[multiversion(targets("x86_64+avx2"))]
pub fn shape_own_cycles(
    data: &Data,
    state: &State,
    group: usize,
    pivots: &mut [Pivot],
    path: &mut [Lanes],
) {
    let own = OwnCycle::new(data, state, group).opaque();
    let even = data.lanes(group) == LANES && data.is_complete(group);
    if even
        && state
            .relative_precision
            .iter()
            .fold(true, |all, &relative_precision| {
                all & (relative_precision == 1.0)
            })
    {
        // The same weights at every step take half of the products out of the loop.
        let [output, unemployment, own_weight] = own.precision;
        own.factor(
            pivots,
            #[inline(always)]
            |step| Residuals {
                residual: own.residuals(step, &common_lanes(state, step)).residual,
                weight: [output, unemployment],
                own_weight,
            },
        );
    } else {
        own.factor(
            pivots,
            #[inline(always)]
            |step| own.residuals(step, &common_lanes(state, step)),
        );
    }
    substitute(pivots, path);
}
