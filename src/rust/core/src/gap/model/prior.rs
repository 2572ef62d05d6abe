//! The prior.

use super::terms::{COEFFICIENTS, Term};
use crate::priors::{BoundedNormal, InverseGamma};

#[derive(Debug, Clone, PartialEq)]
pub struct Prior {
    /// Also restricted to stationarity.
    pub phi: [BoundedNormal; 2],
    /// In the order of [`Term`].
    pub coefficients: [BoundedNormal; COEFFICIENTS],
    /// For `Sigma2Y`, `Sigma2U` and `Sigma2Cycle`.
    pub variances: [InverseGamma; 3],
    /// The unit whose `alpha` is positive.
    pub anchor: usize,
    /// The probability that a period's scale is above 1. Zero means constant volatility.
    pub outlier_probability: f64,
}

impl Prior {
    #[inline]
    pub fn coefficient(&self, term: Term, unit: usize) -> BoundedNormal {
        let mut prior = self.coefficients[term as usize];
        if term == Term::Alpha && unit == self.anchor {
            prior.lower = prior.lower.max(0.0);
        }
        prior
    }

    #[inline]
    pub fn variance(&self, term: Term) -> InverseGamma {
        self.variances[term as usize - COEFFICIENTS]
    }

    pub fn has_outliers(&self) -> bool {
        self.outlier_probability > 0.0
    }
}
