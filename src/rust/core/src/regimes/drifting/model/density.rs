//! Log prior densities of a state, for the moves that change all of it.

use statrs::function::gamma::ln_gamma;

use super::block::Block;
use super::prior::log_inverse_gamma;
use super::state::State;
use crate::regimes::model::parameters::Parameters;
use crate::simd::Lanes;

impl State {
    /// The log prior of all but `beta`, the memberships and `P`, up to a constant. `step` is
    /// measured by its log.
    pub fn log_prior(&self, block: &Block) -> f64 {
        let (prior, at) = (&block.prior, &self.parameters);
        let (variance, changes) = (
            prior.mu1_variance(self.depth),
            block.shape.units * (block.shape.periods - 1),
        );
        let mut total = prior.log_step(self.step) - changes as f64 * self.step.ln();
        for group in 0..block.groups() {
            let own = &self.own[block.path_of(group)];
            let steps = own
                .windows(2)
                .fold(Lanes::ZERO, |sum, pair| sum + (pair[1] - pair[0]).square());
            let squares = own[0].square() / prior.own_start() + steps / self.step.powi(2);
            total -= 0.5 * (squares * block.gather(group, |_| 1.0)).sum();
        }
        for (mu1, &sigma2) in at.mu1.iter().zip(&at.sigma2) {
            total += log_inverse_gamma(sigma2, prior.sigma2)
                - 0.5 * (mu1 + self.depth).powi(2) / variance;
        }
        if !block.is_panel() {
            return total;
        }
        let (walk, mut before) = (prior.common_walk(), 0.0);
        for (t, &now) in self.common.iter().enumerate() {
            total -= 0.5 * (now - std::mem::replace(&mut before, now)).powi(2) / walk.variance(t);
        }
        total - block.shape.units as f64 * self.depth.ln()
            + prior.log_depth(self.depth)
            + log_inverse_gamma(self.sigma2_common, prior.sigma2_common)
    }
}

/// The log of the prior density of `P` over its posterior density given `counts` of transitions.
pub(crate) fn log_transition_ratio(
    block: &Block,
    at: &Parameters,
    counts: impl Fn(usize, usize) -> f64,
) -> f64 {
    let (shape, mut total) = (block.shape, 0.0);
    for from in 0..shape.regimes() {
        let (mut weights, mut seen) = (0.0, 0.0);
        for to in (0..shape.regimes()).filter(|&to| shape.allows(from, to)) {
            let (cell, count) = (from * shape.regimes() + to, counts(from, to));
            let weight = block.prior.transition[cell];
            if count > 0.0 {
                total +=
                    ln_gamma(weight + count) - ln_gamma(weight) - count * at.transition[cell].ln();
            }
            (weights, seen) = (weights + weight, seen + count);
        }
        total += ln_gamma(weights) - ln_gamma(weights + seen);
    }
    total
}
