//! Paths of a fitted model: trends with their standard errors, and simulated samples.

use nalgebra::{DMatrix, DVector};

use super::information::smoothed_variances;
use super::joint::Joint;
use super::kalman;
use crate::numerics::{correlation, symmetric_root};
use crate::random::{Rng, normal};
use crate::series::Sample;
use crate::{Control, Result};

/// What a fit found, as in `Estimate`.
pub struct Model {
    pub lambda: f64,
    pub lambda0: Option<f64>,
    pub rho: DMatrix<f64>,
    pub scale: Vec<f64>,
    pub covariance: DMatrix<f64>,
    pub joint: bool,
}

impl Model {
    pub(super) fn as_joint(&self) -> Joint {
        Joint {
            lambda: self.lambda,
            rho: self.rho.clone(),
            scale: self.scale.clone(),
        }
    }

    /// The trends and their standard errors. Missing periods at the end give forecasts.
    pub fn trends(
        &self,
        y: Sample,
        one_sided: bool,
        control: &Control,
    ) -> Result<(Vec<f64>, Vec<f64>)> {
        let n = y.periods;
        let mut trend = vec![0.0; y.values.len()];
        let mut variance = vec![0.0; y.values.len()];
        if self.joint && one_sided {
            let joint = self.as_joint();
            joint.filter(y, &mut trend, &mut variance, control)?;
        } else if self.joint {
            let joint = self.as_joint();
            joint.smooth(y, &mut trend, control, |t, _, matrix| {
                for i in 0..y.width() {
                    variance[i * n + t] = matrix[(i, i)];
                }
            })?;
        } else {
            let paths = trend.chunks_mut(n).zip(variance.chunks_mut(n));
            for ((y, scale), (trend, variance)) in y.iter().zip(&self.scale).zip(paths) {
                control.check()?;
                if one_sided {
                    kalman::filter(y, self.lambda, trend, variance);
                } else {
                    kalman::smooth(y, self.lambda, trend, |_, _, _| ());
                    variance.copy_from_slice(&smoothed_variances(y, self.lambda, control)?);
                }
                variance.iter_mut().for_each(|v| *v *= scale * scale);
            }
        }
        variance.iter_mut().for_each(|v| *v = v.sqrt());
        Ok((trend, variance))
    }

    /// Square roots of the variances of the cycles, and of the trends' shocks times `lambda`.
    fn roots(&self) -> (DMatrix<f64>, DMatrix<f64>) {
        let scale = DMatrix::from_diagonal(&DVector::from_column_slice(&self.scale));
        let rho = if self.joint {
            self.rho.clone()
        } else {
            correlation(&self.covariance)
        };
        // The symmetric root exists for collinear cycles too, and has no arbitrary signs.
        let cycle = &scale * symmetric_root(rho.symmetric_eigen());
        let shock = if self.joint { scale } else { cycle.clone() };
        (cycle, shock)
    }

    /// A sample from the model for each stream, with the missing values of `y`. Trends start at the
    /// first two values of the two-sided ones.
    pub fn simulate(
        &self,
        y: Sample,
        streams: impl Iterator<Item = Rng>,
        control: &Control,
    ) -> Result<Vec<f64>> {
        let (n, p) = (y.periods, y.width());
        let (fitted, _) = self.trends(y, false, control)?;
        let (cycle_root, shock_root) = self.roots();
        let (mut noise, mut cycle) = (DVector::zeros(p), DVector::zeros(p));
        let mut samples = Vec::new();
        for mut rng in streams {
            let start = samples.len();
            samples.extend_from_slice(y.values);
            let mut level = DVector::from_fn(p, |i, _| fitted[i * n]);
            let mut slope = DVector::from_fn(p, |i, _| fitted[i * n + 1] - fitted[i * n]);
            for t in 0..n {
                control.check()?;
                noise.apply(|x| *x = normal(&mut rng));
                cycle.gemv(1.0, &cycle_root, &noise, 0.0);
                for i in (0..p).filter(|&i| y.observed(t, i)) {
                    samples[start + i * n + t] = level[i] + cycle[i];
                }
                level += &slope;
                noise.apply(|x| *x = normal(&mut rng));
                slope.gemv(self.lambda.sqrt().recip(), &shock_root, &noise, 1.0);
            }
        }
        Ok(samples)
    }
}
