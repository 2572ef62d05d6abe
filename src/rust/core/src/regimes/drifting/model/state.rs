//! The unknowns, in units of each series' scale.

use super::block::Block;
use crate::Result;
use crate::mcmc::Saved;
use crate::random::{Rng, normal};
use crate::regimes::model::parameters::Parameters;
use crate::simd::{LANES, Lanes};

/// All that the regime filter takes as given.
#[derive(Debug, Clone)]
pub(crate) struct State {
    /// Its `mu0` is not used: the trends take its place.
    pub parameters: Parameters,
    /// What the units' `-mu1` vary around. Fixed for a lone unit.
    pub depth: f64,
    /// Zero for a lone unit.
    pub sigma2_common: f64,
    /// The standard deviation of the own trends' steps. Fixed for a panel.
    pub step: f64,
    pub common: Vec<f64>,
    /// Laid out like the block's growth. Empty in a mode's centre.
    pub own: Vec<Lanes>,
}

/// What a unit's own trend depends on, besides the history.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Unit {
    pub mu1: f64,
    pub sigma2: f64,
    pub step: f64,
    pub member: u16,
}

/// The regimes, and what all units feel of them: a national recession, the common trend and shock.
#[derive(Debug, Clone)]
pub(crate) struct History {
    pub path: Vec<u8>,
    pub factor: Vec<f64>,
}

impl History {
    pub fn new(block: &Block) -> Self {
        Self {
            path: vec![block.shape.expansion() as u8; block.shape.periods],
            factor: vec![0.0; block.shape.periods],
        }
    }
}

impl State {
    /// Near the middle of the prior, with no trend and no members.
    pub fn new(block: &Block) -> Self {
        let (prior, mut parameters) = (&block.prior, Parameters::new(block.shape));
        parameters.mu1.fill(-prior.depth[0]);
        parameters.sigma2.fill(prior.sigma2[1] / prior.sigma2[0]);
        Self {
            parameters,
            depth: prior.depth[0],
            sigma2_common: f64::from(block.is_panel()) * prior.sigma2_common[1]
                / prior.sigma2_common[0],
            step: prior.step,
            common: vec![0.0; block.shape.periods],
            own: vec![Lanes::ZERO; block.growth.len()],
        }
    }

    /// Copies without allocating.
    pub fn set(&mut self, other: &Self) {
        self.parameters.set(&other.parameters);
        (self.depth, self.sigma2_common) = (other.depth, other.sigma2_common);
        self.step = other.step;
        self.common.copy_from_slice(&other.common);
        self.own.clone_from(&other.own);
    }

    #[inline(always)]
    pub fn unit(&self, n: usize) -> Unit {
        let at = &self.parameters;
        Unit {
            mu1: at.mu1[n],
            sigma2: at.sigma2[n],
            step: self.step,
            member: at.member[n],
        }
    }

    /// The mean and variance of the factor, less the common trend, in `regime`.
    #[inline(always)]
    pub fn shock(&self, block: &Block, regime: usize) -> (f64, f64) {
        let mean = f64::from(regime == block.shape.recession());
        (
            mean,
            self.sigma2_common * self.shock_weight(block, regime).powi(2),
        )
    }

    /// The prior's weight on a period in `regime`, averaged over the common shock.
    #[inline(always)]
    pub fn shock_weight(&self, block: &Block, regime: usize) -> f64 {
        if regime < block.shape.clusters {
            (1.0 + self.sigma2_common / block.prior.cluster_shock)
                .sqrt()
                .recip()
        } else {
            1.0
        }
    }

    /// Draws the factor, less the common trend, from the model.
    pub fn simulate_shock(&self, rng: &mut Rng, block: &Block, regime: usize) -> f64 {
        let (mean, variance) = self.shock(block, regime);
        mean + variance.sqrt() * normal(rng)
    }

    /// Draws the growth of unit `n`, less its own trend, from the model.
    pub fn simulate_unit(
        &self,
        rng: &mut Rng,
        n: usize,
        regime: usize,
        factor: f64,
        dispersion: f64,
    ) -> f64 {
        let at = &self.parameters;
        let member = regime < at.shape.clusters && at.in_recession(n, regime);
        at.mu1[n] * (factor + f64::from(member)) + (dispersion * at.sigma2[n]).sqrt() * normal(rng)
    }

    /// The units' own trends are saved only if the state has them.
    pub fn save(&self, block: &Block, out: &mut Vec<f64>) {
        out.extend(self.parameters.values());
        out.extend([self.depth, self.sigma2_common, self.step]);
        if block.is_panel() {
            out.extend(&self.common);
        }
        for n in (0..block.shape.units).filter(|_| !self.own.is_empty()) {
            out.extend(block.series(&self.own, n));
        }
    }

    pub fn restore(block: &Block, saved: &mut Saved, with_own: bool) -> Result<Self> {
        let (periods, mut state) = (block.shape.periods, Self::new(block));
        state.parameters = Parameters::restore(block.shape, saved)?;
        (state.depth, state.sigma2_common) = (saved.number()?, saved.number()?);
        state.step = saved.number()?;
        if block.is_panel() {
            state.common.copy_from_slice(saved.take(periods)?);
        }
        if !with_own {
            state.own = Vec::new();
            return Ok(state);
        }
        for n in 0..block.shape.units {
            let own = &mut state.own[block.path_of(n / LANES)];
            for (x, &value) in own.iter_mut().zip(saved.take(periods)?) {
                x[n % LANES] = value;
            }
        }
        Ok(state)
    }
}
