//! Running a model forwards.

use std::ops::Range;

use multiversion::multiversion;

use super::component::advance;
use super::form::Form;
use super::matrix::Size;
use super::outliers::Scales;
use crate::simd::Lanes;

/// Turns the standardised shocks that `path` holds in `periods` into states, given those before.
/// A path has the stored states within periods.
#[multiversion(targets("x86_64+avx2"))]
pub fn states_from_shocks<F: Form>(
    form: &F,
    scales: &Scales,
    path: &mut [Lanes],
    periods: Range<usize>,
) {
    let (stored, first) = (form.stored(), periods.start.max(1));
    if periods.start == 0 {
        for state in (0..stored).rev() {
            let start = form.start(state);
            if let Some(correlation) = start.correlation {
                path[state] = correlation * path[state - 1]
                    + (Lanes::ONE - correlation.square()).sqrt() * path[state];
            }
            path[state] = start.mean + start.variance.sqrt() * path[state];
        }
    }
    let mut x = F::Size::vector(form.states());
    let x = x.as_mut();
    x[..stored].copy_from_slice(&path[(first - 1) * stored..][..stored]);
    for period in first..periods.end {
        advance(form, x, |_| Lanes::ZERO);
        let scales = scales.at(period);
        for (state, value) in path[period * stored..][..stored].iter_mut().enumerate() {
            x[state] += form.scaled_shock(state, scales).sqrt() * *value;
            *value = x[state];
        }
    }
}
