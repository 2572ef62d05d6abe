//! The Cholesky factor of a small dense matrix, in place in a slice.
//!
//! nalgebra's factor divides where this multiplies by a stored reciprocal, so its draws would
//! differ.

use super::logs::LogProduct;

/// Overwrites the lower triangle of a `size` by `size` matrix, stored by rows, with its Cholesky
/// factor L, except that the diagonal holds reciprocals. Returns log det L: NaN on failure.
#[inline(always)]
pub fn cholesky(matrix: &mut [f64], size: usize) -> f64 {
    let mut determinant = LogProduct::ONE;
    for i in 0..size {
        let (above, rest) = matrix.split_at_mut(i * size);
        let row = &mut rest[..=i];
        for (j, other) in above.chunks_exact(size).enumerate() {
            row[j] = (row[j] - inner(&row[..j], other)) * other[j];
        }
        let pivot = (row[i] - inner(&row[..i], row)).sqrt();
        determinant.times(pivot);
        row[i] = pivot.recip();
    }
    determinant.ln()
}

/// Not `simd::dot`, which adds in another order.
#[inline(always)]
fn inner(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Replaces `x` with L⁻¹x, for a factor from [`cholesky`].
#[inline(always)]
pub fn solve_lower(factor: &[f64], x: &mut [f64]) {
    for (i, row) in factor.chunks_exact(x.len()).enumerate() {
        x[i] = (x[i] - inner(&x[..i], row)) * row[i];
    }
}

/// Replaces `x` with L'⁻¹x.
#[inline(always)]
pub fn solve_upper(factor: &[f64], x: &mut [f64]) {
    for (i, row) in factor.chunks_exact(x.len()).enumerate().rev() {
        let value = x[i] * row[i];
        x[i] = value;
        x[..i]
            .iter_mut()
            .zip(row)
            .for_each(|(x, l)| *x -= l * value);
    }
}

/// Element `j` of L'(`a` - `b`).
#[inline(always)]
pub fn whitened(factor: &[f64], a: &[f64], b: &[f64], j: usize) -> f64 {
    let size = a.len();
    let rest: f64 = (j + 1..size)
        .map(|i| factor[i * size + j] * (a[i] - b[i]))
        .sum();
    (a[j] - b[j]) / factor[j * size + j] + rest
}
