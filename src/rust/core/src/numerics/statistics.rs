//! Sample statistics.

use nalgebra::{DMatrix, Dyn, SymmetricEigen};

use crate::simd::{reduce, sum_by};

#[inline(always)]
pub fn mean(x: &[f64]) -> f64 {
    sum_by(x, |x| x) / x.len() as f64
}

pub fn variance(x: &[f64]) -> f64 {
    let mean = mean(x);
    sum_by(x, |x| (x - mean).powi(2)) / (x.len() as f64 - 1.0)
}

/// The quantile that interpolates between order statistics (Hyndman and Fan's type 7). Reorders
/// `x`.
pub fn quantile(x: &mut [f64], p: f64) -> f64 {
    quantile_within(x, p * (x.len() - 1) as f64)
}

/// Three such quantiles, in rising order. Finding the middle one halves the search for the others.
pub fn quantiles(x: &mut [f64], p: [f64; 3]) -> [f64; 3] {
    let [low, middle, high] = p.map(|p| p * (x.len() - 1) as f64);
    let (found, split) = (quantile_within(x, middle), middle as usize);
    let high = quantile_within(&mut x[split..], high - split as f64);
    let end = if (low as usize) < split {
        split + 1
    } else {
        x.len()
    };
    [quantile_within(&mut x[..end], low), found, high]
}

/// The value at a `position` in the sorted order.
fn quantile_within(x: &mut [f64], position: f64) -> f64 {
    let (_, &mut below, rest) = x.select_nth_unstable_by(position as usize, f64::total_cmp);
    if position.fract() == 0.0 {
        return below;
    }
    let above = reduce(rest, f64::INFINITY, |a, b| if b < a { b } else { a });
    below + position.fract() * (above - below)
}

/// The mean of each place over `rows` of one length.
pub fn column_means(rows: &[Vec<f64>]) -> Vec<f64> {
    let mean = |k: usize| rows.iter().map(|row| row[k]).sum::<f64>() / rows.len() as f64;
    (0..rows.first().map_or(0, Vec::len)).map(mean).collect()
}

/// Zero for a missing value.
#[inline(always)]
pub fn or_zero(x: f64) -> f64 {
    if x.is_nan() { 0.0 } else { x }
}

/// The correlation matrix. A variable with no variance counts as uncorrelated with the rest.
pub fn correlation(covariance: &DMatrix<f64>) -> DMatrix<f64> {
    let sd = covariance.diagonal().map(f64::sqrt);
    covariance.map_with_location(|i, j, value| {
        if i == j {
            return 1.0;
        }
        or_zero(value / (sd[i] * sd[j])).clamp(-1.0, 1.0)
    })
}

/// The symmetric square root of a covariance matrix, which may be singular.
pub fn symmetric_root(mut eigen: SymmetricEigen<f64, Dyn>) -> DMatrix<f64> {
    eigen.eigenvalues.apply(|x| *x = x.max(0.0).sqrt());
    eigen.recompose()
}
