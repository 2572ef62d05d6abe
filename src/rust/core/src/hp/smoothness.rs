//! The index of smoothness, and the `lambda` that reaches a given one.

use nalgebra::DMatrix;

use super::information::trace;
use super::refusal::Refusal;
use crate::{Control, Error, Result};

/// An eigenvalue of a correlation matrix below this is rounding error: the series are collinear.
const COLLINEAR: f64 = 1e-10;

/// The index for a sample's length and its cycles' correlation.
pub struct Smoothness {
    periods: usize,
    eigenvalues: Vec<f64>,
}

impl Smoothness {
    pub fn new(periods: usize, rho: &DMatrix<f64>) -> Self {
        let clean = |&r: &f64| if r < COLLINEAR { 0.0 } else { r };
        let eigenvalues = rho.symmetric_eigenvalues().iter().map(clean).collect();
        Self {
            periods,
            eigenvalues,
        }
    }

    pub fn uncorrelated(periods: usize) -> Self {
        Self::new(periods, &DMatrix::identity(1, 1))
    }

    pub fn collinear(&self) -> bool {
        self.eigenvalues.contains(&0.0)
    }

    /// The limit of the index as `lambda` grows.
    pub fn highest(&self) -> f64 {
        let rank = self.eigenvalues.iter().filter(|&&r| r > 0.0).count();
        (1.0 - 2.0 / self.periods as f64) * (rank as f64 / self.eigenvalues.len() as f64)
    }

    /// `1 - mean(trace[(I + lambda r K'K)^-1]) / N` over the eigenvalues `r`.
    pub fn at(&self, lambda: f64, control: &Control) -> Result<f64> {
        let mut total = 0.0;
        for r in &self.eigenvalues {
            control.check()?;
            total += trace(lambda * r, self.periods, control)?;
        }
        let index = 1.0 - total / (self.periods as f64 * self.eigenvalues.len() as f64);
        Ok(index.clamp(0.0, self.highest()))
    }

    /// The `lambda` whose index is `target`, by the Illinois method on its logarithm.
    pub fn lambda(&self, target: f64, control: &Control) -> std::result::Result<f64, Refusal> {
        if target >= self.highest() - 1e-14 {
            return Err(Refusal::Unreachable {
                periods: self.periods,
                highest: self.highest(),
                collinear: self.collinear(),
            });
        }
        let point = |x: f64| Ok::<_, Error>((x, self.at(x.exp(), control)? - target));
        let mut old = point(3.0)?;
        let step = if old.1 < 0.0 { 3.0 } else { -3.0 };
        let mut new = point(old.0 + step)?;
        while old.1 * new.1 > 0.0 {
            if !(-21.0..200.0).contains(&new.0) {
                let message = "The smoothness is too close to 0 or to its limit to find a lambda.";
                return Err(Error::Input(message.into()).into());
            }
            (old, new) = (new, point(new.0 + step)?);
        }
        for _ in 0..100 {
            if new.1.abs() <= f64::EPSILON || (new.0 - old.0).abs() < 1e-12 {
                break;
            }
            let next = point(new.0 - new.1 * (new.0 - old.0) / (new.1 - old.1))?;
            if next.1 * new.1 < 0.0 {
                old = new;
            } else {
                old.1 /= 2.0;
            }
            new = next;
        }
        Ok(new.0.exp())
    }
}
