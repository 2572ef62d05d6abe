//! The drifting model's part in the search for modes.

use crate::random::Rng;
use crate::regimes::drifting::gibbs::sweep::{Gibbs, Pace};
use crate::regimes::drifting::model::block::Block;
use crate::regimes::drifting::model::density::log_transition_ratio;
use crate::regimes::drifting::model::state::State;
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::shape::Shape;
use crate::regimes::modes::paths::{perturb_path, scatter_clusters};
use crate::regimes::modes::search::Climber;
use crate::simd::dot;

pub(crate) struct Sampler<'a> {
    pub block: &'a Block,
    pub gibbs: &'a mut Gibbs,
}

impl Sampler<'_> {
    /// Fits the rest of the state to a path that has been edited.
    fn follow_path(&mut self, rng: &mut Rng) {
        let Self { block, gibbs } = self;
        let sigma2_common = gibbs.state.sigma2_common;
        gibbs.filter.section.measure(block, &gibbs.state);
        gibbs.draw_transitions(rng, block, Pace::Greedy);
        gibbs.draw_factor(rng, block, Pace::Greedy);
        gibbs.state.sigma2_common = sigma2_common;
        gibbs.draw_units(rng, block, Pace::Greedy);
    }

    /// The log volume of the own trends' conditional posterior, up to a constant.
    fn trend_score(&mut self) -> f64 {
        let (block, state, level) = (self.block, &self.gibbs.state, &mut self.gibbs.trends.level);
        let groups = (0..block.groups()).map(|group| {
            level.prepare_units(block, group, |n| state.unit(n));
            0.5 * level.log_shrinkage().sum()
        });
        groups.sum::<f64>()
            + (block.shape.units * (block.shape.periods - 1)) as f64 * state.step.ln()
    }

    /// Cluster `k`'s share of the score: the prior of its members and coefficients, over their
    /// conditional posteriors.
    fn membership_score(&mut self, k: usize) -> f64 {
        let (design, gibbs) = (&self.block.design, &mut *self.gibbs);
        if !gibbs.history.path.contains(&(k as u8)) {
            return 0.0;
        }
        let (at, trends) = (&gibbs.state.parameters, &gibbs.trends);
        let beta = &at.beta[design.of_cluster(k)];
        let evidence = |at: &Parameters, n: usize| trends.evidence(n, k, at.mu1[n], at.member[n]);
        gibbs.odds.log_probability(design, at, k, |_, _| 0.0)
            - gibbs.odds.log_probability(design, at, k, evidence)
            - 0.5
                * (dot(beta, beta) / design.beta_variance
                    + beta.len() as f64 * design.beta_variance.ln())
            - gibbs.logistic.at(design, k, beta).log_determinant
    }
}

impl Climber for Sampler<'_> {
    type Point = State;

    fn shape(&self) -> Shape {
        self.block.shape
    }

    fn point(&self) -> &State {
        &self.gibbs.state
    }

    fn path(&self) -> &[u8] {
        &self.gibbs.history.path
    }

    fn go_to(&mut self, point: &State, path: Option<&[u8]>) {
        self.gibbs.state.set(point);
        if let Some(path) = path {
            self.gibbs.history.path.copy_from_slice(path);
        }
    }

    fn restart(&mut self, rng: &mut Rng) {
        self.gibbs.random_start(rng, self.block);
        self.gibbs.state.parameters.member.fill(0);
        scatter_clusters(rng, self.block.shape, &mut self.gibbs.history.path);
        self.follow_path(rng);
    }

    fn perturb(&mut self, rng: &mut Rng) {
        let Self { block, gibbs } = self;
        if let Some(k) = perturb_path(rng, block.shape, &mut gibbs.history.path) {
            let at = &mut gibbs.state.parameters;
            at.beta[block.design.of_cluster(k)].fill(0.0);
            at.member.iter_mut().for_each(|member| *member &= !(1 << k));
        }
        self.follow_path(rng);
    }

    fn greedy_sweep(&mut self, rng: &mut Rng) {
        self.gibbs.sweep(rng, self.block, Pace::Greedy, |_, _| {});
    }

    /// The posterior density with the history summed out, corrected as if the own trends, the
    /// memberships and `P` were integrated out too.
    fn score(&mut self) -> f64 {
        let members: f64 = (0..self.block.shape.clusters)
            .map(|k| self.membership_score(k))
            .sum();
        let trends = self.trend_score();
        let Self { block, gibbs } = self;
        let counts = |from: usize, to: usize| gibbs.counts[from * block.shape.regimes() + to];
        let transitions = log_transition_ratio(block, &gibbs.state.parameters, counts);
        gibbs.filter.run(block, &gibbs.state);
        gibbs.filter.log_likelihood()
            + gibbs.state.log_prior(block)
            + trends
            + members
            + transitions
    }
}
