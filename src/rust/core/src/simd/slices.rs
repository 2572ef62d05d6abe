//! Inner products and sums over slices.

use multiversion::multiversion;

use super::lanes::{LANES, Lanes, opaque};

/// A slice as arrays of `N`, and what is left over. The standard library has this from Rust 1.88.
pub trait Arrays<T> {
    fn arrays<const N: usize>(&self) -> (&[[T; N]], &[T]);
    fn arrays_mut<const N: usize>(&mut self) -> (&mut [[T; N]], &mut [T]);
}

impl<T> Arrays<T> for [T] {
    #[inline(always)]
    fn arrays<const N: usize>(&self) -> (&[[T; N]], &[T]) {
        pulp::as_arrays(self)
    }

    #[inline(always)]
    fn arrays_mut<const N: usize>(&mut self) -> (&mut [[T; N]], &mut [T]) {
        pulp::as_arrays_mut(self)
    }
}

/// The inner product of two slices of one length.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four running sums, so that an addition need not wait for the one before.
    let ((a, a_rest), (b, b_rest)) = (a.arrays::<{ 4 * LANES }>(), b.arrays::<{ 4 * LANES }>());
    let mut sums = [Lanes::ZERO; 4];
    for (a, b) in a.iter().zip(b) {
        for ((sum, &a), &b) in sums.iter_mut().zip(a.arrays().0).zip(b.arrays().0) {
            *sum += Lanes(a) * Lanes(b);
        }
    }
    let whole = opaque((sums[0] + sums[1]) + (sums[2] + sums[3]));
    whole.sum() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// Adds `weight` times `x` to `sum`, as far as the shorter of them goes.
#[multiversion(targets("x86_64+avx2"))]
pub fn add_scaled(sum: &mut [f64], weight: f64, x: &[f64]) {
    for (sum, x) in sum.iter_mut().zip(x) {
        *sum += weight * x;
    }
}

/// A sum or product, lane by lane.
#[inline(always)]
pub fn reduce(values: &[f64], neutral: f64, join: impl Fn(f64, f64) -> f64) -> f64 {
    let ((whole, rest), mut lanes) = (values.arrays::<LANES>(), Lanes::splat(neutral));
    for chunk in whole {
        lanes = Lanes::from_fn(|lane| join(lanes[lane], chunk[lane]));
    }
    lanes.0.iter().chain(rest).fold(neutral, |a, &b| join(a, b))
}

/// The sum of `term` over `values`.
#[inline(always)]
pub fn sum_by(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let ((whole, rest), mut sums) = (values.arrays::<{ 2 * LANES }>(), [0.0; 2 * LANES]);
    for chunk in whole {
        for (sum, &x) in sums.iter_mut().zip(chunk) {
            *sum += term(x);
        }
    }
    let sums = opaque(sums);
    Lanes::from_fn(|k| sums[k] + sums[LANES + k]).sum() + rest.iter().map(|&x| term(x)).sum::<f64>()
}

/// Sets each `out[t]` to the inner product of `weights` and `values[t..]`.
#[multiversion(targets("x86_64+avx2"))]
pub fn correlate(out: &mut [f64], weights: &[f64], values: &[f64]) {
    const BLOCK: usize = 5 * LANES;
    let Some(last) = out.len().checked_sub(BLOCK) else {
        for (t, out) in out.iter_mut().enumerate() {
            *out = weights
                .iter()
                .zip(&values[t..])
                .fold(0.0, |sum, (w, x)| sum + w * x);
        }
        return;
    };
    // The last block may overlap the one before.
    for first in (0..last).step_by(BLOCK).chain([last]) {
        let mut sums = [0.0; BLOCK];
        for (weight, window) in weights.iter().zip(values[first..].windows(BLOCK)) {
            for (sum, x) in sums.iter_mut().zip(window) {
                *sum += weight * x;
            }
        }
        out[first..first + BLOCK].copy_from_slice(&sums);
    }
}
