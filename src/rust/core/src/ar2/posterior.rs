//! The prior and the Gibbs step for the coefficients of an AR(2) process.

use super::process::{is_stationary, stationary_precision};
use crate::priors::BoundedNormal;
use crate::random::{Rng, normal, slice};

/// The log of `phi`'s prior, restricted to stationarity, plus the normaliser of the stationary
/// start.
pub fn log_prior(prior: &[BoundedNormal; 2], phi: [f64; 2]) -> f64 {
    if !is_stationary(phi) {
        return f64::NEG_INFINITY;
    }
    let determinant = (1.0 + phi[1]).powi(2) * (1.0 - phi[0] - phi[1]) * (1.0 + phi[0] - phi[1]);
    0.5 * determinant.ln() + prior[0].log_density(phi[0]) + prior[1].log_density(phi[1])
}

/// Coefficients from the prior; none if it gives stationarity almost no probability.
pub fn draw_from_prior(rng: &mut Rng, prior: &[BoundedNormal; 2]) -> Option<[f64; 2]> {
    let mut tries = (0..100_000).map(|_| prior.map(|phi| phi.update(rng, 0.0, 0.0)));
    tries.find(|&phi| is_stationary(phi))
}

/// Sufficient statistics of a path less its first value, for a model whose data see only changes.
pub struct PathProducts {
    origin: f64,
    second: f64,
    /// Weighted cross-products of the path, its two lags and 1.
    products: [[f64; 4]; 4],
}

impl PathProducts {
    /// From as many steps of `path` as there are `weights`, the relative precisions of its shocks.
    #[inline]
    pub fn new(path: impl Fn(usize) -> f64, weights: &[f64]) -> Self {
        let origin = path(0);
        let path = |step: usize| path(step) - origin;
        let mut products = [[0.0; 4]; 4];
        for (step, weight) in weights.iter().enumerate().skip(2) {
            let columns = [path(step), path(step - 1), path(step - 2), 1.0];
            for (row, left) in products.iter_mut().zip(columns) {
                for (sum, right) in row.iter_mut().zip(columns) {
                    *sum += weight * left * right;
                }
            }
        }
        Self {
            origin,
            second: path(1),
            products,
        }
    }

    /// `[a, b, c]` such that the sum of squares is `a x² + 2 b x + c` when the path starts at `x`.
    fn quadratic(&self, phi: [f64; 2]) -> [f64; 3] {
        let shock = [1.0, -phi[0], -phi[1]];
        let with_shock = |row: usize| {
            (0..3)
                .map(|k| self.products[row][k] * shock[k])
                .sum::<f64>()
        };
        let reversion = 1.0 - phi[0] - phi[1];
        let start = (1.0 + phi[1]) * reversion;
        [
            2.0 * start + reversion * reversion * self.products[3][3],
            start * self.second + reversion * with_shock(3),
            stationary_precision(phi)[0] * self.second.powi(2)
                + (0..3).map(|k| shock[k] * with_shock(k)).sum::<f64>(),
        ]
    }

    /// What to add to the path to put it at its expected level, and that level's precision for
    /// unit shocks.
    pub fn expected_shift(&self, phi: [f64; 2]) -> (f64, f64) {
        let [a, b, _] = self.quadratic(phi);
        (-b / a - self.origin, a)
    }

    /// The log posterior of `phi` with the level integrated out.
    fn log_posterior(&self, prior: &[BoundedNormal; 2], phi: [f64; 2], variance: f64) -> f64 {
        let [a, b, c] = self.quadratic(phi);
        log_prior(prior, phi) - 0.5 * (a.ln() + (c - b * b / a) / variance)
    }

    /// phi | the path's changes, by slice sampling along the sum of the coefficients and across it;
    /// then the level | phi, which is normal. Returns `phi` and what to add to the path.
    pub fn draw(
        &self,
        rng: &mut Rng,
        prior: &[BoundedNormal; 2],
        mut phi: [f64; 2],
        variance: f64,
    ) -> ([f64; 2], f64) {
        for direction in [[1.0, 0.0], [1.0, -1.0]] {
            let moved = |distance: f64| [0, 1].map(|k| phi[k] + distance * direction[k]);
            phi = moved(slice(rng, 1.0, |distance| {
                self.log_posterior(prior, moved(distance), variance)
            }));
        }
        let (shift, precision) = self.expected_shift(phi);
        (phi, shift + (variance / precision).sqrt() * normal(rng))
    }
}
