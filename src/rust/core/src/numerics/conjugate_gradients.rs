//! Solving a positive definite system that is known only by its products with vectors.

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Solves `A x = b`, where `product` multiplies by `A` and `approximate` by roughly its inverse.
/// It ends when `r' A⁻¹ r` is about `tolerance` for the residual `r`, and gives `None` if rounding
/// or a matrix that is not positive definite keeps it from that.
pub fn conjugate_gradients(
    mut product: impl FnMut(&[f64], &mut [f64]),
    mut approximate: impl FnMut(&[f64], &mut [f64]),
    b: &[f64],
    tolerance: f64,
) -> Option<Vec<f64>> {
    let [mut x, mut direction, mut work] = [(); 3].map(|()| vec![0.0; b.len()]);
    let (mut residual, mut before) = (b.to_vec(), f64::INFINITY);
    for _ in 0..100 + 10 * b.len() {
        approximate(&residual, &mut work);
        let size = dot(&residual, &work);
        if size.abs() <= tolerance {
            return Some(x);
        }
        for (direction, work) in direction.iter_mut().zip(&work) {
            *direction = work + size / before * *direction;
        }
        product(&direction, &mut work);
        let step = size / dot(&direction, &work);
        if !(step > 0.0 && step.is_finite()) {
            return None;
        }
        for i in 0..b.len() {
            x[i] += step * direction[i];
            residual[i] -= step * work[i];
        }
        before = size;
    }
    None
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;
    use crate::random::{normal, stream};

    fn solve(matrix: &DMatrix<f64>, b: &DVector<f64>) -> Option<Vec<f64>> {
        let product = |x: &[f64], y: &mut [f64]| {
            y.copy_from_slice((matrix * DVector::from_column_slice(x)).as_slice());
        };
        let diagonal = |x: &[f64], y: &mut [f64]| {
            (0..x.len()).for_each(|i| y[i] = x[i] / matrix[(i, i)].abs());
        };
        conjugate_gradients(product, diagonal, b.as_slice(), 1e-20)
    }

    #[test]
    fn it_solves_a_positive_definite_system_and_no_other() {
        let rng = &mut stream(1, &[]);
        let root = DMatrix::from_fn(12, 20, |row, _| (1 + row) as f64 * normal(rng));
        let (matrix, b) = (
            &root * root.transpose(),
            DVector::from_fn(12, |_, _| normal(rng)),
        );
        let found = DVector::from_vec(solve(&matrix, &b).unwrap());
        assert!((&matrix * found - &b).amax() < 1e-8);
        assert_eq!(solve(&-matrix, &b), None);
    }
}
