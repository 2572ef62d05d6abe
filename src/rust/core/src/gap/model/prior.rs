//! The prior.

use super::terms::{COEFFICIENTS, PHI_NAMES, TERMS, Term};
use crate::Result;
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
    /// Asks for the prior of each term by its name.
    pub fn from_names(
        normal: impl Fn(&str) -> Result<BoundedNormal>,
        variance: impl Fn(&str) -> Result<InverseGamma>,
        anchor: usize,
        outlier_probability: f64,
    ) -> Result<Self> {
        let names = TERMS.map(Term::name);
        Ok(Self {
            phi: look_up(&PHI_NAMES, &normal)?,
            coefficients: look_up(&names[..COEFFICIENTS], &normal)?,
            variances: look_up(&names[COEFFICIENTS..], variance)?,
            anchor,
            outlier_probability,
        })
    }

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

fn look_up<T: Copy, const N: usize>(
    names: &[&str],
    find: impl Fn(&str) -> Result<T>,
) -> Result<[T; N]> {
    let found = names
        .iter()
        .map(|name| find(name))
        .collect::<Result<Vec<T>>>()?;
    Ok(std::array::from_fn(|k| found[k]))
}
