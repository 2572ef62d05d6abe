//! Scores of held-out values, for cross-validation.

use super::posterior::{Posterior, Reader};
use crate::numerics::log_sum_exp;
use crate::regimes::drifting::model::block::Block;
use crate::{Control, Result};

impl Posterior {
    /// Scores the values that `complete` has and the fitted blocks lack, in the data's units.
    /// Returns equation (17) of Hamilton and Owyang and the log predictive density. Each unit's own
    /// trend crosses the gap at its conditional mean: with dozens of them drawn, the density would
    /// rest on one lucky draw.
    pub fn score(&self, complete: &[Block], control: &Control) -> Result<[f64; 2]> {
        let mut totals = [0.0; 2];
        for (b, (fitted, complete)) in self.blocks.iter().zip(complete).enumerate() {
            let log_jacobian = complete.log_jacobian - fitted.log_jacobian;
            let (mut one, mut log_densities) =
                (Reader::new(fitted), Vec::with_capacity(self.draws));
            for draw in 0..self.draws {
                control.check()?;
                one.load(&self.draw(b, draw));
                one.set_own_trends(None);
                one.smooth();
                let losses = (0..fitted.shape.units).map(|n| loss(&one, complete, n));
                totals[0] += losses.sum::<f64>() / self.draws as f64;
                let without = one.filter.log_likelihood();
                one.filter.run(complete, &one.state);
                log_densities.push(one.filter.log_likelihood() - without);
            }
            totals[0] -= 2.0 * log_jacobian;
            totals[1] += log_sum_exp(&log_densities) - (self.draws as f64).ln() + log_jacobian;
        }
        Ok(totals)
    }
}

/// The log variance plus the squared error over the variance, summed over unit `n`'s held-out
/// values and averaged over the regimes that bridge them. The variance includes the common shock.
fn loss(one: &Reader, complete: &Block, n: usize) -> f64 {
    let (fitted, at) = (one.block, &one.state.parameters);
    let (shape, mut total) = (fitted.shape, 0.0);
    for regime in 0..shape.regimes() {
        let mean = f64::from(at.in_recession(n, regime)) * at.mu1[n];
        let variance = at.sigma2[n] + at.mu1[n].powi(2) * one.state.shock(fitted, regime).1;
        let (log_variance, probabilities) = (
            variance.ln(),
            &one.probabilities[1][regime * shape.periods..],
        );
        let held_out = complete
            .series(&complete.weights, n)
            .zip(fitted.series(&fitted.weights, n));
        let errors = complete.series(&complete.growth, n).zip(one.trend(n));
        for (((known, seen), (y, trend)), probability) in held_out.zip(errors).zip(probabilities) {
            total += (known - seen)
                * probability
                * (log_variance + (y - trend - mean).powi(2) / variance);
        }
    }
    total
}
