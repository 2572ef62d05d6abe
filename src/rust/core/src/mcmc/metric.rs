//! Estimating a metric for Hamiltonian Monte Carlo from draws and their gradients.

use nalgebra::{DMatrix, DMatrixViewMut, Dyn, SMatrix, SVector, SymmetricEigen};

use crate::numerics::symmetric_root;
use crate::random::{Rng, normal};
use crate::simd::dot;
use crate::{Control, Result};

/// A linear map that rescales a few directions, in which many unknowns move together.
#[derive(Debug, Clone, Default)]
pub struct LowRankMetric {
    /// Orthonormal directions, one after another.
    pub axes: Vec<f64>,
    /// The standard deviation along each.
    pub scales: Vec<f64>,
}

impl LowRankMetric {
    /// Multiplies `x` along each axis by `power` of its scale.
    #[inline(always)]
    pub fn apply(&self, x: &mut [f64], power: impl Fn(f64) -> f64) {
        for (axis, &scale) in self.axes.chunks_exact(x.len()).zip(&self.scales) {
            let extra = (power(scale) - 1.0) * dot(axis, x);
            x.iter_mut()
                .zip(axis)
                .for_each(|(x, axis)| *x += extra * axis);
        }
    }

    pub fn log_determinant(&self) -> f64 {
        self.scales.iter().map(|scale| scale.ln()).sum()
    }

    /// Finds the directions in which the positions' spread most exceeds the gradients', by subspace
    /// iteration. Near a standard normal a gradient is minus its position, so the difference has
    /// far less noise than either. Among these directions, spread and curvature are made to agree.
    /// Each matrix has a column for each draw.
    pub fn fit(
        positions: &DMatrix<f64>,
        gradients: &DMatrix<f64>,
        most_axes: usize,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        let mut metric = Self::default();
        let rank = most_axes
            .min(positions.ncols() / 10)
            .min(positions.nrows() / 4);
        if rank == 0
            || !positions
                .iter()
                .chain(gradients.iter())
                .all(|x| x.is_finite())
        {
            return Ok(metric);
        }
        let mut axes = DMatrix::from_fn(positions.nrows(), rank, |_, _| normal(rng));
        let scores = |axes: &DMatrix<f64>| [positions, gradients].map(|x| axes.transpose() * x);
        for _ in 0..8 {
            control.check()?;
            let [x, f] = scores(&axes);
            axes = (positions * x.transpose() - gradients * f.transpose())
                .qr()
                .q();
        }
        let [spread, curvature] = scores(&axes).map(|x| &x * x.transpose());
        let Some(found) = balance(spread, curvature) else {
            return Ok(metric);
        };
        let axes = axes * found.eigenvectors;
        for (axis, variance) in axes.column_iter().zip(&found.eigenvalues) {
            let scale = variance.sqrt();
            if scale > 1.5 && scale.is_finite() {
                metric.axes.extend(axis.iter());
                metric.scales.push(scale);
            }
        }
        Ok(metric)
    }
}

/// Some rows of a matrix with a column for each draw.
type Rows<'a> = DMatrixViewMut<'a, f64, Dyn, Dyn>;

/// The mean curvature among `N` entries is the mean product of their gradients. The mean product
/// of gradients and positions is known to be minus the identity, so its error corrects the other's.
pub fn mean_curvature<const N: usize>(positions: &Rows, gradients: &Rows) -> SMatrix<f64, N, N> {
    let count = gradients.ncols() as f64;
    let (mut products, mut error) = (
        SMatrix::<f64, N, N>::zeros(),
        SMatrix::<f64, N, N>::identity(),
    );
    for (x, f) in positions.column_iter().zip(gradients.column_iter()) {
        let [x, f] = [x, f].map(|column| SVector::<f64, N>::from_iterator(column.iter().copied()));
        products += f * f.transpose() / count;
        error += f * x.transpose() / count;
    }
    // A few draws say little about so many pairs.
    let trust = count / (count + 20.0);
    let products = products * trust
        + SMatrix::<f64, N, N>::from_diagonal(&products.diagonal()) * (1.0 - trust);
    let correction = error * products * (0.5 * trust);
    products + correction + correction.transpose()
}

/// The geometric mean of `spread` and the inverse of `curvature`, by its eigenvectors.
fn balance(spread: DMatrix<f64>, curvature: DMatrix<f64>) -> Option<SymmetricEigen<f64, Dyn>> {
    let decompose = |x: DMatrix<f64>| x.try_symmetric_eigen(f64::EPSILON, 1000);
    let root = curvature.cholesky()?.l();
    let middle = symmetric_root(decompose(root.transpose() * spread * &root)?);
    let inverse = root.try_inverse()?;
    decompose(inverse.transpose() * middle * inverse)
}
