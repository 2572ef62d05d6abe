//! One mode of the posterior, described by the means of a short run in it.

use super::climber::Sampler;
use crate::mcmc::Saved;
use crate::random::Rng;
use crate::regimes::drifting::gibbs::sweep::{Gibbs, Pace};
use crate::regimes::drifting::gibbs::trends::Trends;
use crate::regimes::drifting::model::block::Block;
use crate::regimes::drifting::model::state::State;
use crate::regimes::modes::paths::firm_differences;
use crate::regimes::modes::search::Climber;
use crate::simd::{Lanes, add_scaled};
use crate::{Control, Result};

const MOST_MODES: usize = 8;
/// A mode whose score is this far below the best is dropped. The scores are rough.
const NEGLIGIBLE: f64 = 16.0;
/// How many greedy sweeps settle into a mode, and how many more then score it.
const SCORED: usize = 20;

#[derive(Clone)]
pub(crate) struct Mode {
    /// Roughly the log posterior probability, up to a constant.
    pub log_mass: f64,
    /// Means, but for the members and `P`, which are one draw. It has no own trends.
    pub centre: State,
    pub factor: Vec<f64>,
    /// A lone unit's trend, which tells its modes apart. Empty for a panel.
    pub lone_trend: Vec<f64>,
    /// The share of each period spent in each regime.
    pub shares: Vec<f64>,
    /// The mean counts of transitions, row by row.
    pub counts: Vec<f64>,
    /// Cluster by cluster, each unit's log odds of membership.
    pub odds: Vec<f64>,
}

impl Mode {
    /// Describes the mode that the chain is in, from a run of `sweeps`.
    pub fn explore(
        rng: &mut Rng,
        block: &Block,
        gibbs: &mut Gibbs,
        sweeps: usize,
        control: &Control,
    ) -> Result<Self> {
        let (mut mode, weight) = (Self::zeros(block), 1.0 / sweeps as f64);
        for sweep in 0..sweeps + sweeps / 5 {
            control.check()?;
            gibbs.sweep(rng, block, Pace::Exact, |_, _| {});
            if sweep >= sweeps / 5 {
                mode.add(block, gibbs, weight);
            }
        }
        // What the run never saw stays possible.
        mode.odds
            .iter_mut()
            .for_each(|p| *p = ((*p + weight) / (1.0 - *p + weight)).ln());
        let (centre, last) = (&mut mode.centre, &gibbs.state);
        centre.parameters.member.clone_from(&last.parameters.member);
        centre
            .parameters
            .transition
            .clone_from(&last.parameters.transition);
        let mut sampler = Sampler { block, gibbs };
        for sweep in 0..2 * SCORED {
            control.check()?;
            sampler.greedy_sweep(rng);
            if sweep >= SCORED {
                mode.log_mass += sampler.score() / SCORED as f64;
            }
        }
        Ok(mode)
    }

    fn zeros(block: &Block) -> Self {
        let (shape, mut centre) = (block.shape, State::new(block));
        centre.parameters.mu1.fill(0.0);
        centre.parameters.sigma2.fill(0.0);
        centre.step = f64::from(block.is_panel()) * block.prior.step;
        (centre.depth, centre.sigma2_common, centre.own) = (0.0, 0.0, Vec::new());
        Self {
            log_mass: 0.0,
            centre,
            factor: vec![0.0; shape.periods],
            lone_trend: vec![0.0; if block.is_panel() { 0 } else { shape.periods }],
            shares: vec![0.0; shape.periods * shape.regimes()],
            counts: vec![0.0; shape.regimes().pow(2)],
            odds: vec![0.0; shape.clusters * shape.units],
        }
    }

    /// Adds the chain's state to the means. `odds` gathers the probabilities of membership.
    fn add(&mut self, block: &Block, gibbs: &mut Gibbs, weight: f64) {
        let (shape, centre) = (block.shape, &mut self.centre);
        if block.is_panel() {
            // The mean of its draws would be too rough to add to another trend.
            gibbs.common_trend(None, block);
            for (sum, value) in centre.common.iter_mut().zip(&gibbs.values) {
                *sum += weight * value[0];
            }
        } else {
            centre.step += weight * gibbs.state.step;
            for (sum, own) in self.lone_trend.iter_mut().zip(&gibbs.state.own) {
                *sum += weight * own[0];
            }
        }
        let at = &gibbs.state.parameters;
        add_scaled(&mut centre.parameters.mu1, weight, &at.mu1);
        add_scaled(&mut centre.parameters.sigma2, weight, &at.sigma2);
        add_scaled(&mut centre.parameters.beta, weight, &at.beta);
        centre.depth += weight * gibbs.state.depth;
        centre.sigma2_common += weight * gibbs.state.sigma2_common;
        add_scaled(&mut self.factor, weight, &gibbs.history.factor);
        add_scaled(&mut self.counts, weight, &gibbs.counts);
        for (t, &regime) in gibbs.history.path.iter().enumerate() {
            self.shares[t * shape.regimes() + usize::from(regime)] += weight;
        }
        for (cell, share) in self.odds.iter_mut().enumerate() {
            *share += weight * f64::from(at.in_recession(cell % shape.units, cell / shape.units));
        }
    }

    /// The best distinct modes, best first.
    pub fn select(block: &Block, mut found: Vec<Self>) -> Vec<Self> {
        found.retain(|mode| mode.log_mass.is_finite());
        found.sort_by(|a, b| b.log_mass.total_cmp(&a.log_mass));
        let floor = found.first().map_or(0.0, |best| best.log_mass - NEGLIGIBLE);
        let mut modes = Vec::<Self>::new();
        for mode in found.into_iter().filter(|mode| mode.log_mass >= floor) {
            let differs =
                |kept: &Self| firm_differences(block.shape, &kept.shares, &mode.shares) > 0;
            if modes.len() < MOST_MODES && modes.iter().all(differs) {
                modes.push(mode);
            }
        }
        modes
    }

    /// Sets the regressors to this mode's means. `label` gives its name for each cluster.
    pub fn set_regressors(&self, trends: &mut Trends, label: &[usize]) {
        let regimes = self.centre.parameters.shape.regimes();
        trends.set_regressors(&self.factor, |t, k| self.shares[t * regimes + label[k]]);
    }

    /// A whole state in this mode.
    pub fn start(&self, block: &Block) -> State {
        let (mut state, mut trends) = (self.centre.clone(), Trends::new(block.shape));
        state.own = vec![Lanes::ZERO; block.growth.len()];
        self.set_regressors(&mut trends, &(0..block.shape.clusters).collect::<Vec<_>>());
        (0..block.groups()).for_each(|group| trends.draw_at(None, block, group, &mut state));
        state
    }

    fn save(&self, block: &Block, out: &mut Vec<f64>) {
        out.push(self.log_mass);
        self.centre.save(block, out);
        for part in [
            &self.factor,
            &self.lone_trend,
            &self.shares,
            &self.counts,
            &self.odds,
        ] {
            out.extend(part);
        }
    }

    fn restore(block: &Block, saved: &mut Saved) -> Result<Self> {
        let mut mode = Self::zeros(block);
        mode.log_mass = saved.number()?;
        mode.centre = State::restore(block, saved, false)?;
        for part in [
            &mut mode.factor,
            &mut mode.lone_trend,
            &mut mode.shares,
            &mut mode.counts,
            &mut mode.odds,
        ] {
            let values = saved.take(part.len())?;
            part.copy_from_slice(values);
        }
        Ok(mode)
    }
}

/// A block's state and modes as numbers. Every sweep begins by drawing the history, so that need
/// not be kept.
pub(crate) fn save_chain(block: &Block, state: &State, modes: &[Mode]) -> Vec<f64> {
    let mut out = vec![modes.len() as f64];
    state.save(block, &mut out);
    modes.iter().for_each(|mode| mode.save(block, &mut out));
    out
}

pub(crate) fn restore_chain(block: &Block, saved: &mut Saved) -> Result<(State, Vec<Mode>)> {
    let (count, state) = (
        saved.number()? as usize,
        State::restore(block, saved, true)?,
    );
    let modes = (0..count).map(|_| Mode::restore(block, saved));
    Ok((state, modes.collect::<Result<_>>()?))
}
