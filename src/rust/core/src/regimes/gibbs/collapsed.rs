//! Moves of the regime path that carry every unit's parameters along.
//!
//! Given the path and `beta`, `mu` and `P` integrate out exactly, and each unit's memberships and
//! `sigma2` can be proposed from very nearly their posterior. A state's *weight* is its posterior
//! density over the density of that proposal, and so is close to the marginal posterior of the
//! path and `beta`. Accepting by the ratio of weights is exact Metropolis-Hastings.

use statrs::function::gamma::ln_gamma;

use super::memberships::Memberships;
use super::sweep::Gibbs;
use crate::random::{Rng, accept};
use crate::regimes::model::block::Block;
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::shape::Shape;
use crate::regimes::model::statistics::PathStatistics;
use crate::simd::dot;

pub(crate) struct Collapsed {
    /// The proposal. Only its `beta`, `member` and `sigma2` are used.
    pub parameters: Parameters,
    pub path: Vec<u8>,
    statistics: PathStatistics,
    memberships: Memberships,
    /// The weight of the chain's state, if it is known.
    current: Option<f64>,
    /// The same for its log density under the mixture of modes.
    pub proposal_density: Option<f64>,
}

impl Collapsed {
    pub fn new(shape: Shape) -> Self {
        Self {
            parameters: Parameters::new(shape),
            path: vec![0; shape.periods],
            statistics: PathStatistics::new(shape),
            memberships: Memberships::new(shape),
            current: None,
            proposal_density: None,
        }
    }

    /// Redraws the memberships given the path. Every run of collapsed moves starts with this.
    pub fn draw_memberships(&mut self, rng: &mut Rng, block: &Block, gibbs: &mut Gibbs) {
        self.memberships
            .draw(rng, block, &gibbs.statistics, &mut gibbs.parameters);
        (self.current, self.proposal_density) = (None, None);
    }

    /// The log weight of the chain's state.
    pub fn weight(&mut self, block: &Block, gibbs: &mut Gibbs) -> f64 {
        log_prior(
            block,
            &gibbs.statistics,
            gibbs.path[0],
            &gibbs.parameters.beta,
        ) + self
            .memberships
            .log_weight(None, block, &gibbs.statistics, &mut gibbs.parameters)
    }

    /// Accepts or refuses the path and `beta` in `self`. `log_ratio` is the log of the reverse
    /// proposal's density over the forward one's. The caller must then redraw `mu` and `P`.
    pub fn try_move(
        &mut self,
        rng: &mut Rng,
        block: &Block,
        gibbs: &mut Gibbs,
        log_ratio: f64,
    ) -> bool {
        self.statistics.count(block, &self.path);
        let prior = log_prior(block, &self.statistics, self.path[0], &self.parameters.beta);
        if prior + log_ratio == f64::NEG_INFINITY {
            return false;
        }
        let current = self.current.unwrap_or_else(|| self.weight(block, gibbs));
        let proposed = prior
            + self
                .memberships
                .log_weight(Some(rng), block, &self.statistics, &mut self.parameters);
        let accepted = accept(rng, proposed - current + log_ratio);
        self.current = Some(if accepted { proposed } else { current });
        if accepted {
            self.proposal_density = None;
            std::mem::swap(&mut self.path, &mut gibbs.path);
            std::mem::swap(&mut self.statistics, &mut gibbs.statistics);
            std::mem::swap(&mut self.parameters.beta, &mut gibbs.parameters.beta);
            std::mem::swap(&mut self.parameters.member, &mut gibbs.parameters.member);
            std::mem::swap(&mut self.parameters.sigma2, &mut gibbs.parameters.sigma2);
        }
        accepted
    }
}

/// The log prior of a path and `beta`, with `P` integrated out, up to a constant.
fn log_prior(block: &Block, statistics: &PathStatistics, first: u8, beta: &[f64]) -> f64 {
    let (shape, alpha) = (block.shape, block.prior.concentration);
    if block.prior.starts_in_expansion && usize::from(first) != shape.expansion() {
        return f64::NEG_INFINITY;
    }
    let (mut total, unused) = (
        -0.5 * dot(beta, beta) / block.prior.beta_variance,
        ln_gamma(alpha),
    );
    for (from, counts) in statistics
        .transition_counts
        .chunks_exact(shape.regimes())
        .enumerate()
    {
        for (to, count) in counts.iter().enumerate().filter(|(_, count)| **count > 0.0) {
            if !shape.allows(from, to) {
                return f64::NEG_INFINITY;
            }
            total += ln_gamma(alpha + count) - unused;
        }
        let choices = if from < shape.clusters {
            3
        } else {
            shape.regimes()
        };
        total -= ln_gamma(alpha * choices as f64 + counts.iter().sum::<f64>());
    }
    total
}
