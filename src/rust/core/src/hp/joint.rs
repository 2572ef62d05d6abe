//! The filter in which each series informs the others' trends: the paper's equation (5).
//!
//! When all series share their missing values, the eigenvectors of `rho` turn it into one ordinary
//! filter per eigenvalue `r`, at `lambda r`. Otherwise the banded solver does it.

use nalgebra::DMatrix;

use super::information::smoothed_variances;
use super::{banded, kalman};
use crate::series::Sample;
use crate::{Control, Error, Result};

/// The cycles have standard deviations `scale` and the positive definite correlation matrix `rho`.
#[derive(Clone)]
pub struct Joint {
    pub lambda: f64,
    pub rho: DMatrix<f64>,
    pub scale: Vec<f64>,
}

impl Joint {
    /// The series less their first observations, over their scales; and those first observations.
    fn standardise(&self, y: Sample) -> (Vec<f64>, Vec<f64>) {
        let first = |y: &[f64]| y.iter().copied().find(|y| !y.is_nan()).unwrap_or(0.0);
        let origins: Vec<f64> = y.iter().map(first).collect();
        let mut z = Vec::with_capacity(y.values.len());
        for ((y, origin), scale) in y.iter().zip(&origins).zip(&self.scale) {
            z.extend(y.iter().map(|y| (y - origin) / scale));
        }
        (z, origins)
    }

    /// Writes the two-sided trends, and shows `visit` each period's trends and variance matrix.
    pub fn smooth(
        &self,
        y: Sample,
        trend: &mut [f64],
        control: &Control,
        mut visit: impl FnMut(usize, &[f64], &DMatrix<f64>),
    ) -> Result<()> {
        let (p, n) = (y.width(), y.periods);
        let (z, origins) = self.standardise(y);
        let scales = DMatrix::from_fn(p, p, |i, j| self.scale[i] * self.scale[j]);
        let (mut levels, mut variance) = (vec![0.0; p], scales.clone());
        let restore = |t: usize, mean: &[f64], spread: &DMatrix<f64>| {
            for (i, level) in levels.iter_mut().enumerate() {
                *level = origins[i] + self.scale[i] * mean[i];
                trend[i * n + t] = *level;
            }
            variance.zip_zip_apply(spread, &scales, |v, a, b| *v = a * b);
            visit(t, &levels, &variance);
        };
        if y.aligned() {
            return smooth_rotated(z, n, &self.rho, self.lambda, control, restore);
        }
        // Below this the variances inside a run of missing values swamp those beside it.
        if self.lambda < 1e-8 {
            let message = "With missing values, the joint filter needs a lambda of at least 1e-8.";
            return Err(Error::Input(message.into()));
        }
        banded::smooth(Sample::new(&z, n), &self.rho, self.lambda, control, restore)
    }

    /// Writes the one-sided trends and their variances.
    pub fn filter(
        &self,
        y: Sample,
        trend: &mut [f64],
        variance: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        let (z, origins) = self.standardise(y);
        let z = Sample::new(&z, y.periods);
        banded::filter(z, &self.rho, self.lambda, trend, variance, control)?;
        for (at, (trend, variance)) in trend.iter_mut().zip(variance).enumerate() {
            let i = at / y.periods;
            *trend = origins[i] + self.scale[i] * *trend;
            *variance *= self.scale[i].powi(2);
        }
        Ok(())
    }

    /// Writes the two-sided trends, and shows `visit` the terms `cycle cycle' + Var(trend)` of each
    /// period, with zeros for the series that are missing in it.
    pub fn products(
        &self,
        y: Sample,
        trend: &mut [f64],
        control: &Control,
        mut visit: impl FnMut(usize, usize, usize, f64),
    ) -> Result<()> {
        self.smooth(y, trend, control, |t, levels, variance| {
            for j in (0..levels.len()).filter(|&j| y.observed(t, j)) {
                for i in (0..=j).filter(|&i| y.observed(t, i)) {
                    let product = (y.at(t, i) - levels[i]) * (y.at(t, j) - levels[j]);
                    visit(t, i, j, product + variance[(i, j)]);
                }
            }
        })
    }

    /// Writes the two-sided trends, and returns the mean of the products.
    pub fn covariance(
        &self,
        y: Sample,
        trend: &mut [f64],
        control: &Control,
    ) -> Result<DMatrix<f64>> {
        let (p, counts) = (y.width(), y.counts());
        let mut sums = DMatrix::<f64>::zeros(p, p);
        self.products(y, trend, control, |_, i, j, term| sums[(i, j)] += term)?;
        Ok(DMatrix::from_fn(p, p, |i, j| {
            sums[(i.min(j), i.max(j))] / (counts[i] as f64 * counts[j] as f64).sqrt()
        }))
    }
}

/// As `banded::smooth()`, for standardised series that share their missing values.
fn smooth_rotated(
    z: Vec<f64>,
    n: usize,
    rho: &DMatrix<f64>,
    lambda: f64,
    control: &Control,
    mut visit: impl FnMut(usize, &[f64], &DMatrix<f64>),
) -> Result<()> {
    let p = rho.nrows();
    let eigen = rho.clone().symmetric_eigen();
    let axes = || eigen.eigenvectors.column_iter().zip(&eigen.eigenvalues);
    let mut paths = Vec::with_capacity(p);
    for (axis, r) in axes() {
        let mut rotated = vec![0.0; n];
        for (z, weight) in z.chunks(n).zip(&axis) {
            for (sum, z) in rotated.iter_mut().zip(z) {
                *sum += weight * z;
            }
        }
        let variances = smoothed_variances(&rotated, lambda * r, control)?;
        let mut trend = vec![0.0; n];
        kalman::smooth(&rotated, lambda * r, &mut trend, |_, _, _| ());
        paths.push((trend, variances));
    }
    drop(z);
    let (mut mean, mut variance) = (vec![0.0; p], DMatrix::zeros(p, p));
    for t in 0..n {
        control.check()?;
        mean.fill(0.0);
        variance.fill(0.0);
        for ((axis, r), (trend, variances)) in axes().zip(&paths) {
            for (mean, weight) in mean.iter_mut().zip(&axis) {
                *mean += weight * trend[t];
            }
            variance.ger(r * variances[t], &axis, &axis, 1.0);
        }
        visit(t, &mean, &variance);
    }
    Ok(())
}
