//! The covariates of membership, and the prior of their coefficients.

use super::shape::Shape;

pub(crate) struct Design {
    pub units: usize,
    pub covariates: usize,
    /// Units by covariates, the unit varying fastest.
    pub values: Vec<f64>,
    pub beta_variance: f64,
}

impl Design {
    pub fn new(shape: Shape, values: &[f64], beta_variance: f64) -> Self {
        Self {
            units: shape.units,
            covariates: shape.covariates,
            values: values.to_vec(),
            beta_variance,
        }
    }

    /// Writes each unit's prior log odds of membership.
    #[inline(always)]
    pub fn log_odds(&self, beta: &[f64], out: &mut [f64]) {
        out.fill(0.0);
        for (column, beta) in self.values.chunks_exact(self.units).zip(beta) {
            out.iter_mut()
                .zip(column)
                .for_each(|(out, x)| *out += beta * x);
        }
    }

    /// The coefficients of cluster `k` among those of all.
    pub fn of_cluster(&self, k: usize) -> std::ops::Range<usize> {
        k * self.covariates..(k + 1) * self.covariates
    }
}
