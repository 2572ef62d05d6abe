//! Scores of held-out values, for cross-validation.

use super::posterior::{Posterior, Smoothed};
use crate::numerics::log_sum_exp;
use crate::regimes::model::block::Block;
use crate::{Control, Result};

impl Posterior {
    /// Scores the values that `complete` has and the fitted blocks lack. Returns equation (17) of
    /// Hamilton and Owyang, with the expectation over the bridging regimes taken exactly, and the
    /// log predictive density.
    pub fn score(&self, complete: &[Block], control: &Control) -> Result<[f64; 2]> {
        let mut totals = [0.0; 2];
        for (b, (fitted, complete)) in self.blocks.iter().zip(complete).enumerate() {
            let shape = fitted.shape;
            let held_out = |n: usize| {
                let known = |t: &&usize| complete.units[n].missing.binary_search(t).is_err();
                let value = |&t: &usize| (t, complete.centred(t, n) + complete.units[n].centre);
                fitted.units[n]
                    .missing
                    .iter()
                    .filter(known)
                    .map(value)
                    .collect()
            };
            let held_out: Vec<Vec<(usize, f64)>> = (0..shape.units).map(held_out).collect();
            let (mut one, mut log_densities) =
                (Smoothed::new(shape), Vec::with_capacity(self.draws));
            for draw in 0..self.draws {
                control.check()?;
                one.load(self, b, draw);
                let at = &one.parameters;
                for (n, values) in held_out.iter().enumerate() {
                    let mut squares = 0.0;
                    for &(t, y) in values {
                        let regimes = (0..=shape.clusters).filter(|&r| at.in_recession(n, r));
                        let probability: f64 = regimes
                            .map(|r| one.probabilities[1][r * shape.periods + t])
                            .sum();
                        let error = y - at.mu0[n];
                        squares +=
                            error * error + probability * at.mu1[n] * (at.mu1[n] - 2.0 * error);
                    }
                    totals[0] += (values.len() as f64 * at.sigma2[n].ln() + squares / at.sigma2[n])
                        / self.draws as f64;
                }
                let without = one.filter.log_likelihood(fitted, at);
                one.filter.run(complete, at);
                log_densities.push(one.filter.log_likelihood(complete, at) - without);
            }
            totals[1] += log_sum_exp(&log_densities) - (self.draws as f64).ln();
        }
        Ok(totals)
    }
}
