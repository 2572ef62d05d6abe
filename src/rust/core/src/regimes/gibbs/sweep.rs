//! The basic sweep: each part of a block drawn given the rest.

use rand_distr::Distribution;

use super::logistic::Logistic;
use super::odds::Odds;
use crate::markov::draw_transition_row;
use crate::random::{Rng, normal, truncated_normal, uniform_index};
use crate::regimes::model::block::Block;
use crate::regimes::model::filter::Filter;
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::shape::Shape;
use crate::regimes::model::statistics::PathStatistics;

/// Parameters, a regime path and the space to update them.
pub(crate) struct Gibbs {
    pub parameters: Parameters,
    pub path: Vec<u8>,
    /// Of `path`.
    pub statistics: PathStatistics,
    pub filter: Filter,
    pub logistic: Logistic,
    odds: Odds,
    noise: Vec<[f64; 3]>,
}

impl Gibbs {
    pub fn new(shape: Shape) -> Self {
        Self {
            parameters: Parameters::new(shape),
            path: vec![shape.expansion() as u8; shape.periods],
            statistics: PathStatistics::new(shape),
            filter: Filter::new(shape),
            logistic: Logistic::new(shape),
            odds: Odds::new(shape.units),
            noise: vec![[0.0; 3]; shape.units],
        }
    }

    /// `z | mu, sigma2, h, P`, by filtering forwards and sampling backwards.
    pub fn draw_path(&mut self, rng: &mut Rng, block: &Block) {
        self.filter.run(block, &self.parameters);
        self.filter
            .hamilton
            .draw_path(rng, &self.parameters.transition, &mut self.path);
        self.statistics.count(block, &self.path);
    }

    /// Everything but the path. It reads neither the old `mu` nor the old `P`, so it may follow a
    /// move that integrated them out.
    pub fn draw_parameters(&mut self, rng: &mut Rng, block: &Block) {
        self.draw_units(rng, block);
        self.draw_transitions(rng, block);
        let size = block.shape.covariates;
        for k in 0..block.shape.clusters {
            let Parameters { beta, member, .. } = &mut self.parameters;
            let beta = &mut beta[k * size..][..size];
            if self.path.contains(&(k as u8)) {
                self.logistic.draw(rng, &block.design, member, k, beta);
            } else {
                // The data say nothing of a cluster with no period: `beta, h` come from the prior.
                beta.fill_with(|| block.prior.beta_variance.sqrt() * normal(rng));
            }
            self.draw_membership(rng, block, k);
        }
    }

    /// For each unit, `mu1 | sigma2` (truncated normal), `mu0 | mu1, sigma2` (normal) and
    /// `sigma2 | mu` (inverse gamma, counting the prior of `mu`).
    pub fn draw_units(&mut self, rng: &mut Rng, block: &Block) {
        let Parameters {
            mu0,
            mu1,
            sigma2,
            member,
            ..
        } = &mut self.parameters;
        // Drawing first keeps the generators' branches out of the arithmetic.
        for (noise, unit) in self.noise.iter_mut().zip(&block.units) {
            *noise = [normal(rng), normal(rng), unit.given_mu.sample(rng)];
        }
        for (n, (unit, &[mut first, second, precision])) in
            block.units.iter().zip(&self.noise).enumerate()
        {
            let (count, sum) = self.statistics.in_recession(n, member[n]);
            let posterior = block.conjugate(n, count, sum);
            let sd = (sigma2[n] * posterior.variance).sqrt();
            mu1[n] = posterior.mu1 + sd * first;
            if mu1[n] > 0.0 {
                mu1[n] = truncated_normal(rng, posterior.mu1, sd, f64::NEG_INFINITY, 0.0);
                first = (mu1[n] - posterior.mu1) / sd;
            }
            let level = unit.centre + unit.level - count * mu1[n] * unit.level_variance;
            mu0[n] = level + (sigma2[n] * unit.level_variance).sqrt() * second;
            sigma2[n] =
                (posterior.squares + sigma2[n] * (first * first + second * second)) / precision;
        }
    }

    /// Each row of `P | z` is Dirichlet: the prior plus the counts of transitions.
    fn draw_transitions(&mut self, rng: &mut Rng, block: &Block) {
        let (shape, concentration) = (block.shape, block.prior.concentration);
        let rows = self.parameters.transition.chunks_exact_mut(shape.regimes());
        let counts = self
            .statistics
            .transition_counts
            .chunks_exact(shape.regimes());
        for (from, (row, counts)) in rows.zip(counts).enumerate() {
            draw_transition_row(rng, row, counts, concentration, |to| shape.allows(from, to));
        }
    }

    /// `h_k | z, mu, sigma2, beta`: the prior odds times the likelihood ratio of the cluster's
    /// periods.
    pub fn draw_membership(&mut self, rng: &mut Rng, block: &Block, k: usize) {
        let evidence = |at: &Parameters, n| log_ratio(block, at, &self.statistics, n, k);
        self.odds
            .draw_members(rng, &block.design, &mut self.parameters, k, evidence);
    }

    /// [`Odds::shift_coefficient`] for a random coefficient.
    pub fn shift_coefficient(&mut self, rng: &mut Rng, block: &Block) {
        if self.parameters.beta.is_empty() {
            return;
        }
        let position = uniform_index(rng, self.parameters.beta.len());
        let k = position / block.shape.covariates;
        let evidence = |at: &Parameters, n| log_ratio(block, at, &self.statistics, n, k);
        self.odds
            .shift_coefficient(rng, &block.design, &mut self.parameters, position, evidence);
    }
}

/// The log likelihood ratio for unit `n` being in recession in the periods of cluster `k`.
#[inline(always)]
fn log_ratio(
    block: &Block,
    at: &Parameters,
    statistics: &PathStatistics,
    n: usize,
    k: usize,
) -> f64 {
    let (counts, sums) = statistics.regime(k);
    let excess = sums[n] + counts[n] * (block.units[n].centre - at.mu0[n] - 0.5 * at.mu1[n]);
    excess * at.mu1[n] / at.sigma2[n]
}
