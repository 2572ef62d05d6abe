//! The steps for what a panel's units share: the common trend, the factor and its scale.

use multiversion::multiversion;

use super::sweep::{Gibbs, Pace};
use crate::random::{Rng, accept, inverse_gamma, normal, uniform};
use crate::regimes::drifting::model::block::Block;
use crate::regimes::drifting::model::prior::{Walk, log_inverse_gamma};
use crate::regimes::drifting::model::state::State;
use crate::simd::{Lanes, dot};

impl Gibbs {
    /// `common | own + mu1 * common`. The data see only those sums, so each step is normal and
    /// independent of the rest.
    pub fn split_trends(&mut self, mut rng: Option<&mut Rng>, block: &Block) {
        let (state, moves) = (&mut self.state, &mut self.values);
        let own = Walk {
            start: block.prior.own_start(),
            step: state.step.powi(2),
        };
        let (common, mu1) = (block.prior.common_walk(), &state.parameters.mu1);
        let squares = dot(mu1, mu1);
        weigh_own_trends(moves, block, state);
        let (mut before, mut moved) = ([0.0; 2], 0.0);
        for (t, (sums, trend)) in moves.iter_mut().zip(&mut state.common).enumerate() {
            let now = [sums.sum(), *trend];
            let precision = squares / own.variance(t) + common.variance(t).recip();
            let pull =
                (now[0] - before[0]) / own.variance(t) - (now[1] - before[1]) / common.variance(t);
            moved += pull / precision + rng.as_deref_mut().map_or(0.0, normal) / precision.sqrt();
            (before, *sums) = (now, Lanes::splat(moved));
            *trend += moved;
        }
        lower_own_trends(moves, block, state);
    }

    /// Metropolis-Hastings along the ridge on which `mu1` and `depth` grow as the common shock
    /// shrinks, with the history summed out. The long steps cross between deep and mild recessions.
    pub fn rescale(&mut self, rng: &mut Rng, block: &Block) {
        let spread = 0.4 * 0.1_f64.powf(uniform(rng));
        let (factor, state, prior) = ((spread * normal(rng)).exp(), &mut self.state, &block.prior);
        // With `mu1 / depth` held, this is the density of the logs of the two.
        let log_prior = |at: &State| {
            prior.log_depth(at.depth)
                + log_inverse_gamma(at.sigma2_common, prior.sigma2_common)
                + (at.depth * at.sigma2_common).ln()
        };
        let (old, before) = (
            (state.depth, state.sigma2_common),
            log_prior(state) + self.filter.log_likelihood(),
        );
        state.depth *= factor;
        state.sigma2_common /= factor * factor;
        self.other_filter
            .section
            .rescale(&self.filter.section, factor);
        self.other_filter.run_measured(block, state);
        if accept(
            rng,
            log_prior(state) + self.other_filter.log_likelihood() - before,
        ) {
            state
                .parameters
                .mu1
                .iter_mut()
                .for_each(|mu1| *mu1 *= factor);
            std::mem::swap(&mut self.filter, &mut self.other_filter);
        } else {
            (state.depth, state.sigma2_common) = old;
        }
    }

    /// `common | z`, with the shock integrated out: a random walk seen with noise.
    pub fn draw_common_trend(&mut self, rng: Option<&mut Rng>, block: &Block) {
        self.common_trend(rng, block);
        for (trend, value) in self.state.common.iter_mut().zip(&self.values) {
            *trend = value[0];
        }
    }

    /// Leaves that draw, or without `rng` its mean, in the first lane of `values`.
    pub fn common_trend(&mut self, rng: Option<&mut Rng>, block: &Block) {
        for (t, &regime) in self.history.path.iter().enumerate() {
            let (score, information) = self.filter.section.of_factor(t, regime.into());
            let (mean, variance) = self.state.shock(block, regime.into());
            self.weights[t][0] = information / (1.0 + variance * information);
            self.values[t][0] = if information > 0.0 {
                score / information - mean
            } else {
                0.0
            };
        }
        let (level, walk) = (&mut self.trends.level, block.prior.common_walk());
        level.prepare(
            walk.start,
            Lanes::splat(walk.step),
            &self.weights,
            Lanes::ONE,
        );
        level.draw(rng, &mut self.values);
    }

    /// `factor | z, common` is normal period by period; `sigma2_common | factor` is inverse gamma.
    pub fn draw_factor(&mut self, rng: &mut Rng, block: &Block, pace: Pace) {
        let (state, history, mut squares) = (&mut self.state, &mut self.history, 0.0);
        self.unseen = 0.0;
        for (t, (&regime, factor)) in history.path.iter().zip(&mut history.factor).enumerate() {
            let (shift, variance) = state.shock(block, regime.into());
            *factor = state.common[t] + shift;
            if !block.is_panel() {
                continue;
            }
            let (score, information) = self.filter.section.of_factor(t, regime.into());
            let left = variance / (1.0 + variance * information);
            let mean = left * (score - *factor * information);
            let (shock, unseen) = match pace {
                Pace::Exact => (mean + left.sqrt() * normal(rng), 0.0),
                Pace::Greedy => (mean, left),
            };
            *factor += shock;
            self.unseen += unseen / block.shape.periods as f64;
            squares += shock * shock + unseen;
        }
        if block.is_panel() {
            let count = block.shape.periods as f64;
            state.sigma2_common =
                draw_variance(rng, pace, block.prior.sigma2_common, count, squares);
        }
    }
}

/// A variance with an inverse-gamma prior, given `count` errors with a sum of `squares`.
pub(crate) fn draw_variance(
    rng: &mut Rng,
    pace: Pace,
    prior: [f64; 2],
    count: f64,
    squares: f64,
) -> f64 {
    let (shape, scale) = (prior[0] + 0.5 * count, prior[1] + 0.5 * squares);
    match pace {
        Pace::Exact => inverse_gamma(rng, shape, scale),
        Pace::Greedy => scale / shape,
    }
}

/// Writes, lane by lane, the sum over units of `mu1 * own`.
#[multiversion(targets("x86_64+avx2"))]
fn weigh_own_trends(sums: &mut [Lanes], block: &Block, state: &State) {
    sums.fill(Lanes::ZERO);
    for group in 0..block.groups() {
        let weight = block.gather(group, |n| state.parameters.mu1[n]);
        for (sum, &own) in sums.iter_mut().zip(&state.own[block.path_of(group)]) {
            *sum += weight * own;
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn lower_own_trends(moves: &[Lanes], block: &Block, state: &mut State) {
    for group in 0..block.groups() {
        let mu1 = block.gather(group, |n| state.parameters.mu1[n]);
        for (own, &moved) in state.own[block.path_of(group)].iter_mut().zip(moves) {
            *own -= mu1 * moved;
        }
    }
}
