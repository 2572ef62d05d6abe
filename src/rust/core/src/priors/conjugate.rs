//! Priors for a coefficient and for a variance, with their Gibbs updates.

use crate::random::{Rng, inverse_gamma, truncated_normal};

/// A normal distribution restricted to an interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct BoundedNormal {
    pub mean: f64,
    pub sd: f64,
    pub lower: f64,
    pub upper: f64,
}

impl BoundedNormal {
    pub fn precision(&self) -> f64 {
        (self.sd * self.sd).recip()
    }

    /// The log density, up to a constant.
    pub fn log_density(&self, x: f64) -> f64 {
        if self.lower <= x && x <= self.upper {
            -0.5 * ((x - self.mean) / self.sd).powi(2)
        } else {
            f64::NEG_INFINITY
        }
    }

    /// A draw after seeing the log likelihood `score x - precision x² / 2`.
    #[inline]
    pub fn update(&self, rng: &mut Rng, precision: f64, score: f64) -> f64 {
        let variance = (precision + self.precision()).recip();
        let mean = variance * (score + self.mean * self.precision());
        truncated_normal(rng, mean, variance.sqrt(), self.lower, self.upper)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct InverseGamma {
    pub shape: f64,
    pub scale: f64,
}

impl InverseGamma {
    /// A draw of a variance after seeing `count` shocks with this sum of squares.
    #[inline]
    pub fn update(&self, rng: &mut Rng, count: f64, squares: f64) -> f64 {
        inverse_gamma(rng, self.shape + 0.5 * count, self.scale + 0.5 * squares)
    }
}
