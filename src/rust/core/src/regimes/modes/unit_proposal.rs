//! A proposal for all of one independent unit's parameters: the average of their posteriors given
//! each of a few paths.

use statrs::function::beta::ln_beta;

use crate::markov::LEAST_TRANSITION;
use crate::numerics::largest;
use crate::random::{Rng, gamma, inverse_gamma, normal};
use crate::regimes::model::block::{Block, Conjugate};
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::statistics::PathStatistics;
use crate::simd::exp_in_place;

/// How many paths a unit keeps, the first [`BOUNDARY_CASES`] being fixed.
pub(crate) const COMPONENTS: usize = 56;
pub(crate) const BOUNDARY_CASES: usize = 8;
/// Each path counts for this share of its data, which widens the proposal.
const TEMPERING: f64 = 0.5;

/// The tempered posterior of a unit's parameters given one path.
#[derive(Clone)]
pub(crate) struct Component {
    /// The count and sum of growth in recession, and the four counts of transitions.
    pub summary: [f64; 6],
    posterior: Conjugate,
    log_constant: f64,
}

impl Component {
    pub fn new(block: &Block, summary: [f64; 6]) -> Self {
        let posterior = block.conjugate(0, summary[0], summary[1]);
        let weight = |at: usize| block.prior.concentration + TEMPERING * summary[2 + at];
        let log_constant = TEMPERING * block.units[0].shape * posterior.squares.ln()
            - 0.5 * posterior.variance.ln()
            - ln_beta(weight(0), weight(1))
            - ln_beta(weight(2), weight(3));
        Self {
            summary,
            posterior,
            log_constant,
        }
    }

    pub fn of(block: &Block, statistics: &PathStatistics) -> Self {
        let ((count, sum), m) = (statistics.in_recession(0, 0), &statistics.transition_counts);
        Self::new(block, [count, sum, m[0], m[1], m[2], m[3]])
    }

    /// A series with little cycle has sticky modes that a warm-up seldom meets: paths that never
    /// switch or always do, on which the Dirichlet prior piles mass, and regimes with equal growth,
    /// where any transition matrix will do.
    pub fn boundary_cases(block: &Block) -> [Self; BOUNDARY_CASES] {
        let mut statistics = PathStatistics::new(block.shape);
        std::array::from_fn(|case| {
            let Some(pair) = [[0, 0], [1, 1], [0, 1], [1, 0]].get(case) else {
                return Self::new(block, [0.5 * block.units[0].count, 0.0, 0.0, 0.0, 0.0, 0.0]);
            };
            let path: Vec<u8> = (0..block.shape.periods).map(|t| pair[t % 2]).collect();
            statistics.count(block, &path);
            Self::of(block, &statistics)
        })
    }

    fn level(&self, block: &Block, mu1: f64) -> f64 {
        let unit = &block.units[0];
        unit.centre + unit.level - self.summary[0] * mu1 * unit.level_variance
    }

    pub fn propose(&self, rng: &mut Rng, block: &Block, out: &mut Parameters) {
        let unit = &block.units[0];
        let spread = inverse_gamma(rng, TEMPERING * unit.shape, 0.5 * self.posterior.squares);
        out.sigma2[0] = TEMPERING * spread;
        out.mu1[0] = self.posterior.mu1 + (spread * self.posterior.variance).sqrt() * normal(rng);
        out.mu0[0] =
            self.level(block, out.mu1[0]) + (spread * unit.level_variance).sqrt() * normal(rng);
        for (row, counts) in out
            .transition
            .chunks_exact_mut(2)
            .zip(self.summary[2..].chunks_exact(2))
        {
            let [a, b] =
                [0, 1].map(|to| gamma(rng, block.prior.concentration + TEMPERING * counts[to]));
            row.copy_from_slice(&[a, b].map(|x| (x / (a + b)).max(LEAST_TRANSITION)));
        }
    }
}

/// The log of the prior over the proposal's density, up to a constant.
pub(crate) fn log_prior_ratio(block: &Block, components: &[Component], at: &Parameters) -> f64 {
    let (unit, prior) = (&block.units[0], &block.prior);
    let (mu, sigma2) = ([at.mu0[0], at.mu1[0]], at.sigma2[0]);
    let log_p = [0, 1, 2, 3].map(|cell| at.transition[cell].ln());
    let mut terms = [0.0; COMPONENTS];
    let terms = &mut terms[..components.len()];
    for (term, component) in terms.iter_mut().zip(components) {
        let squares = component.posterior.squares
            + (mu[1] - component.posterior.mu1).powi(2) / component.posterior.variance
            + (mu[0] - component.level(block, mu[1])).powi(2) / unit.level_variance;
        let moves: f64 = component.summary[2..]
            .iter()
            .zip(log_p)
            .map(|(count, p)| count * p)
            .sum();
        *term = component.log_constant + TEMPERING * (moves - 0.5 * squares / sigma2);
    }
    // Not `log_sum_exp`: the vectorised `exp` rounds differently.
    let top = largest(terms);
    terms.iter_mut().for_each(|term| *term -= top);
    exp_in_place(terms);
    let squares: f64 = (0..2)
        .map(|i| (mu[i] - prior.mu_mean[i]).powi(2) / prior.mu_variance[i])
        .sum();
    (TEMPERING * unit.shape - 0.5 * prior.sigma2_df) * sigma2.ln()
        - 0.5 * (prior.sigma2_sum + squares) / sigma2
        - top
        - terms.iter().sum::<f64>().ln()
}
