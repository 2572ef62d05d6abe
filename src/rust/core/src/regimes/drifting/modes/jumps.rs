//! Exact jumps between the modes that the search found.
//!
//! A jump carries the state's distance from the centre of its nearest mode over to another mode,
//! with the history summed out. The memberships and `P` are proposed afresh, and each unit's own
//! trend keeps its distance from its conditional mean, measured in steps. The jump back would undo
//! all this, provided that the new state is nearest to the new mode, so any other is refused.
//! Metropolis-Hastings then visits each mode in proportion to its probability, however good or bad
//! the proposals are.

use super::mode::Mode;
use crate::numerics::best_assignment;
use crate::random::{Rng, accept, categorical, uniform};
use crate::regimes::drifting::gibbs::sweep::{Gibbs, posterior_transitions};
use crate::regimes::drifting::model::block::Block;
use crate::regimes::drifting::model::density::log_transition_ratio;
use crate::regimes::drifting::model::state::State;
use crate::regimes::model::parameters::Parameters;
use crate::simd::dot;

/// The share of sweeps that try to jump.
const JUMPING: f64 = 0.3;
/// A mode's transitions count for this share of themselves, which widens the proposal of `P`.
const TEMPERING: f64 = 0.7;
/// Roughly how far the log of `depth` ranges within a mode.
const DEPTH_SPREAD: f64 = 0.08;

/// The modes that a chain jumps among, best first.
pub(crate) struct Jumps {
    pub modes: Vec<Mode>,
    /// How often each is proposed. The scores are rough, so these are flatter than they are.
    weights: Vec<f64>,
    /// For each mode, the log odds of membership that its mean `beta` does not explain.
    evidence: Vec<Vec<f64>>,
    /// For each mode and cluster, the log probability of having no members.
    log_empty: Vec<Vec<f64>>,
    proposal: State,
}

/// A mode, and its name for each of a state's regimes.
#[derive(PartialEq)]
struct Place {
    mode: usize,
    label: Vec<usize>,
}

impl Jumps {
    pub fn new(block: &Block, modes: Vec<Mode>) -> Self {
        let (units, design) = (block.shape.units, &block.design);
        let evidence = |mode: &Mode| {
            let mut found = vec![0.0; mode.odds.len()];
            for (k, prior) in found.chunks_exact_mut(units).enumerate() {
                design.log_odds(&mode.centre.parameters.beta[design.of_cluster(k)], prior);
            }
            found
                .iter_mut()
                .zip(&mode.odds)
                .for_each(|(x, odds)| *x = odds - *x);
            found
        };
        let log_empty = |mode: &Mode| {
            let cluster = |odds: &[f64]| -odds.iter().map(|x| x.exp().ln_1p()).sum::<f64>();
            mode.odds.chunks_exact(units).map(cluster).collect()
        };
        let weight = |mode: &Mode| ((mode.log_mass - modes[0].log_mass) / 4.0).exp();
        Self {
            weights: modes.iter().map(weight).collect(),
            evidence: modes.iter().map(evidence).collect(),
            log_empty: modes.iter().map(log_empty).collect(),
            modes,
            proposal: State::new(block),
        }
    }

    /// Tries to jump, in some sweeps.
    pub fn sometimes(&mut self, rng: &mut Rng, block: &Block, gibbs: &mut Gibbs) {
        if self.modes.len() > 1 && uniform(rng) < JUMPING {
            self.jump(rng, block, gibbs);
        }
    }

    /// One jump of a state whose filter has been run, among two modes or more. Returns whether it
    /// was accepted.
    pub fn jump(&mut self, rng: &mut Rng, block: &Block, gibbs: &mut Gibbs) -> bool {
        let from = self.nearest(block, &gibbs.state);
        let mut others = self.weights.clone();
        others[from.mode] = 0.0;
        let to = Place {
            mode: categorical(rng, &others),
            label: from.label.clone(),
        };
        let log_jacobian = self.propose(rng, block, gibbs, &from, &to);
        self.carry_own_trends(block, gibbs, &from, &to);
        if self.nearest(block, &self.proposal) != to {
            return false;
        }
        gibbs.other_filter.run(block, &self.proposal);
        let gain = gibbs.other_filter.log_likelihood() - gibbs.filter.log_likelihood();
        let mut weight = |state: &State, place: &Place| {
            let (at, design) = (&state.parameters, &block.design);
            let members = (0..block.shape.clusters).map(|k| {
                gibbs.odds.log_probability(design, at, k, |_, _| 0.0)
                    - gibbs
                        .odds
                        .log_probability(design, at, k, self.evidence(block, place, k))
            });
            let own = self.weights[place.mode];
            members.sum::<f64>() - (own * (self.weights.iter().sum::<f64>() - own)).ln()
                + state.log_prior(block)
                + log_transition_ratio(block, at, counts(&self.modes[place.mode], &place.label))
                - 0.5 * dot(&at.beta, &at.beta) / design.beta_variance
        };
        let gain = gain + weight(&self.proposal, &to) - weight(&gibbs.state, &from);
        let accepted = accept(rng, gain + log_jacobian);
        if accepted {
            std::mem::swap(&mut self.proposal, &mut gibbs.state);
            std::mem::swap(&mut gibbs.filter, &mut gibbs.other_filter);
        }
        accepted
    }

    /// The mode and the labels that best fit a state's members, coefficients and depth, or its
    /// trend if it has one unit.
    fn nearest(&self, block: &Block, state: &State) -> Place {
        let (shape, design, at) = (block.shape, &block.design, &state.parameters);
        let clusters = shape.clusters;
        let fit = |(m, mode): (usize, &Mode)| {
            let gain = |cell: usize| {
                let (k, l) = (cell / clusters, cell % clusters);
                let odds = mode.odds[l * shape.units..].iter().zip(&at.member);
                let centre = &mode.centre.parameters.beta[design.of_cluster(l)];
                let apart = at.beta[design.of_cluster(k)]
                    .iter()
                    .zip(centre)
                    .map(|(a, b)| (a - b).powi(2));
                self.log_empty[m][l]
                    + odds
                        .map(|(odds, member)| f64::from(member >> k & 1) * odds)
                        .sum::<f64>()
                    - 0.5 * apart.sum::<f64>() / design.beta_variance
            };
            let gains: Vec<f64> = (0..clusters * clusters).map(gain).collect();
            let mut label = best_assignment(&gains, clusters);
            let total = label
                .iter()
                .enumerate()
                .map(|(k, l)| gains[k * clusters + l])
                .sum::<f64>()
                - 0.5 * ((state.depth / mode.centre.depth).ln() / DEPTH_SPREAD).powi(2);
            let apart = mode
                .lone_trend
                .iter()
                .zip(&state.own)
                .map(|(mean, own)| (mean - own[0]).powi(2));
            let total = total - apart.sum::<f64>();
            label.extend([shape.recession(), shape.expansion()]);
            (total, Place { mode: m, label })
        };
        let fits = self.modes.iter().enumerate().map(fit);
        fits.max_by(|a, b| a.0.total_cmp(&b.0))
            .expect("there are modes")
            .1
    }

    fn evidence(
        &self,
        block: &Block,
        place: &Place,
        k: usize,
    ) -> impl Fn(&Parameters, usize) -> f64 {
        let evidence = &self.evidence[place.mode][place.label[k] * block.shape.units..];
        |_, n| evidence[n]
    }

    /// Sets all of the proposal but its own trends, and returns the log of the Jacobian.
    fn propose(
        &mut self,
        rng: &mut Rng,
        block: &Block,
        gibbs: &mut Gibbs,
        from: &Place,
        to: &Place,
    ) -> f64 {
        let (old, new) = (&self.modes[from.mode].centre, &self.modes[to.mode].centre);
        let (state, design, mut log_jacobian) = (&mut self.proposal, &block.design, 0.0);
        state.set(&gibbs.state);
        let mut stretch = |x: &mut f64, old: f64, new: f64| {
            *x *= new / old;
            log_jacobian += (new / old).ln();
        };
        if block.is_panel() {
            stretch(&mut state.depth, old.depth, new.depth);
            stretch(
                &mut state.sigma2_common,
                old.sigma2_common,
                new.sigma2_common,
            );
        }
        state.step *= new.step / old.step;
        for (t, trend) in state.common.iter_mut().enumerate() {
            *trend += new.common[t] - old.common[t];
        }
        let (at, old, new) = (&mut state.parameters, &old.parameters, &new.parameters);
        for n in 0..block.shape.units {
            stretch(&mut at.mu1[n], old.mu1[n], new.mu1[n]);
            stretch(&mut at.sigma2[n], old.sigma2[n], new.sigma2[n]);
        }
        for (k, &l) in to.label[..block.shape.clusters].iter().enumerate() {
            for (mine, theirs) in design.of_cluster(k).zip(design.of_cluster(l)) {
                at.beta[mine] += new.beta[theirs] - old.beta[theirs];
            }
            let evidence = &self.evidence[to.mode][l * block.shape.units..];
            gibbs
                .odds
                .draw_members(rng, design, at, k, |_, n| evidence[n]);
        }
        posterior_transitions(
            Some(rng),
            block,
            &mut at.transition,
            counts(&self.modes[to.mode], &to.label),
        );
        // The own trends stretch with their step.
        log_jacobian
            + (block.shape.units * block.shape.periods) as f64
                * (state.step / gibbs.state.step).ln()
    }

    /// Sets the proposal's own trends.
    fn carry_own_trends(&mut self, block: &Block, gibbs: &mut Gibbs, from: &Place, to: &Place) {
        let Gibbs {
            state: old,
            trends,
            values: mean,
            ..
        } = gibbs;
        let new = &mut self.proposal;
        let stretch = new.step / old.step;
        self.modes[from.mode].set_regressors(trends, &from.label);
        for group in 0..block.groups() {
            trends.draw(None, block, group, |n| old.unit(n), mean);
            let own = new.own[block.path_of(group)].iter_mut();
            own.zip(&*mean)
                .for_each(|(own, &mean)| *own = (*own - mean) * stretch);
        }
        self.modes[to.mode].set_regressors(trends, &to.label);
        for group in 0..block.groups() {
            trends.draw(None, block, group, |n| new.unit(n), mean);
            let own = new.own[block.path_of(group)].iter_mut();
            own.zip(&*mean).for_each(|(own, &mean)| *own += mean);
        }
    }
}

/// The counts of transitions on which a mode's proposal of `P` rests.
fn counts(mode: &Mode, label: &[usize]) -> impl Fn(usize, usize) -> f64 {
    |from, to| TEMPERING * mode.counts[label[from] * label.len() + label[to]]
}
