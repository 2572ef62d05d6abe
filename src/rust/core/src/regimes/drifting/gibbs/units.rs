//! The steps for each unit, given the history.

use super::shared::draw_variance;
use super::sweep::{Gibbs, Pace};
use crate::random::{Rng, accept, normal, slice, truncated_normal, uniform_index};
use crate::regimes::drifting::model::block::Block;
use crate::regimes::model::parameters::Parameters;
use crate::simd::{LANES, Lanes};

impl Gibbs {
    /// The memberships, `mu1` and `step` are drawn with the units' own trends integrated out, since
    /// a trend adapts to them and would hold them in place. Then come the trends and `sigma2`.
    pub fn draw_units(&mut self, rng: &mut Rng, block: &Block, pace: Pace) {
        self.trends.set_history(&self.history);
        self.trends.integrate(block, &self.state);
        self.draw_memberships(rng, block, pace);
        self.draw_depths(rng, block, pace);
        for group in 0..block.groups() {
            if !block.is_panel() {
                self.draw_step(rng, block, pace);
            }
            self.trends
                .draw_at(pace.noise(rng), block, group, &mut self.state);
            let path = block.path_of(group);
            let errors = self.trends.rest.iter().zip(&self.state.own[path.clone()]);
            let squares = errors
                .zip(&block.weights[path])
                .fold(Lanes::ZERO, |sum, ((&y, &own), &weight)| {
                    sum + (y - own).square() * weight
                });
            for n in block.units_of(group) {
                self.state.parameters.sigma2[n] = draw_variance(
                    rng,
                    pace,
                    block.prior.sigma2,
                    block.counts[n],
                    squares[n % LANES]
                        + block.counts[n] * self.unseen * self.state.parameters.mu1[n].powi(2),
                );
            }
        }
    }

    /// For each cluster, `beta | h` and then `h | beta, mu1`.
    fn draw_memberships(&mut self, rng: &mut Rng, block: &Block, pace: Pace) {
        let (at, design, trends) = (&mut self.state.parameters, &block.design, &self.trends);
        let evidence = |k: usize| {
            move |at: &Parameters, n: usize| trends.evidence(n, k, at.mu1[n], at.member[n])
        };
        for k in 0..block.shape.clusters {
            let beta = &mut at.beta[design.of_cluster(k)];
            // The data say nothing of a cluster with no period: `beta, h` come from the prior.
            let empty = !self.history.path.contains(&(k as u8));
            match (pace, empty) {
                (Pace::Exact, true) => beta.fill_with(|| design.beta_variance.sqrt() * normal(rng)),
                (Pace::Exact, false) => self.logistic.draw(rng, design, &at.member, k, beta),
                (Pace::Greedy, true) => beta.fill(0.0),
                (Pace::Greedy, false) => {}
            }
            self.odds.draw_members(rng, design, at, k, evidence(k));
            if pace == Pace::Greedy && !empty {
                self.logistic.newton_step(
                    design,
                    &at.member,
                    k,
                    &mut at.beta[design.of_cluster(k)],
                );
            }
        }
        if pace == Pace::Exact && !at.beta.is_empty() {
            let position = uniform_index(rng, at.beta.len());
            self.odds.shift_coefficient(
                rng,
                design,
                at,
                position,
                evidence(position / design.covariates),
            );
        }
    }

    /// Each `mu1 | h, depth` is a truncated normal. A panel's `depth | mu1` is slice sampled.
    fn draw_depths(&mut self, rng: &mut Rng, block: &Block, pace: Pace) {
        let (state, prior) = (&mut self.state, &block.prior);
        let (at, variance) = (&mut state.parameters, prior.mu1_variance(state.depth));
        let (mut sum, mut squares) = (0.0, 0.0);
        for (n, mu1) in at.mu1.iter_mut().enumerate() {
            let (score, information) = self.trends.regression(n, at.member[n]);
            let precision =
                information + block.counts[n] * self.unseen / at.sigma2[n] + variance.recip();
            let mean = (score - state.depth / variance) / precision;
            *mu1 = match pace {
                Pace::Exact => {
                    truncated_normal(rng, mean, precision.sqrt().recip(), f64::NEG_INFINITY, 0.0)
                }
                Pace::Greedy => mean.min(-0.01 * state.depth),
            };
            (sum, squares) = (sum + *mu1, squares + *mu1 * *mu1);
        }
        if block.is_panel() {
            let (units, old) = (block.shape.units as f64, state.depth);
            let log_density = |change: f64| {
                let depth = old * change.exp();
                let apart = squares + depth * (2.0 * sum + units * depth);
                prior.log_depth(depth) - 0.5 * apart / prior.mu1_variance(depth)
                    + (1.0 - units) * change
            };
            state.depth *= slice(rng, 2.0 / units.sqrt(), log_density).exp();
        }
    }

    /// A random-walk Metropolis step in the log of a lone unit's `step`.
    fn draw_step(&mut self, rng: &mut Rng, block: &Block, pace: Pace) {
        let (trends, prior, unit) = (&mut self.trends, &block.prior, self.state.unit(0));
        let proposed = unit.step * (2.0 * prior.step_spread * normal(rng)).exp();
        trends.set_rest(block, 0, |_| unit);
        // Two lanes weigh the two values at once.
        let steps = Lanes([unit.step, proposed, 1.0, 1.0]);
        let weights = self.weights.iter_mut().zip(&block.weights);
        weights.for_each(|(both, weight)| *both = Lanes::splat(weight[0]));
        trends.rest.iter_mut().for_each(|y| *y = Lanes::splat(y[0]));
        trends.level.prepare(
            prior.own_start(),
            steps.square(),
            &self.weights,
            Lanes::splat(unit.sigma2.recip()),
        );
        let density = trends.level.log_likelihood(&trends.rest) + steps.map(|x| prior.log_step(x));
        let gain = density[1] - density[0];
        if pace.noise(rng).map_or(gain > 0.0, |rng| accept(rng, gain)) {
            self.state.step = proposed;
        }
    }
}
