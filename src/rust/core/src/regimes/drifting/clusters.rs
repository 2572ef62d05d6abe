//! The cluster model's chain.

use super::gibbs::sweep::{Gibbs, Pace};
use super::model::block::Block;
use super::model::layout::{clusters_layout, record};
use super::model::state::State;
use super::modes::climber::Sampler;
use super::modes::jumps::Jumps;
use super::modes::mode::{Mode, restore_chain, save_chain};
use crate::mcmc::{Chain, Layout, Model, Saved, Stage};
use crate::random::Rng;
use crate::regimes::Pooled;
use crate::regimes::modes::search::{Climber, Search};
use crate::{Control, Result};

pub struct Clusters {
    pub block: Block,
    /// Each warm-up sweep is a trial of the search.
    pub search: bool,
}

pub(crate) struct ClusterChain<'a> {
    model: &'a Clusters,
    pub gibbs: Gibbs,
    pub jumps: Jumps,
    search: Option<Search<State>>,
}

impl Clusters {
    pub(crate) fn chain(&self, modes: Vec<Mode>) -> ClusterChain<'_> {
        ClusterChain {
            model: self,
            gibbs: Gibbs::new(&self.block),
            jumps: Jumps::new(&self.block, modes),
            search: None,
        }
    }

    /// Gives every chain the modes that any of them found. The chains are dealt out over those
    /// modes, so that they agree later only if the jumps work.
    pub fn pool(&self, states: &[Vec<f64>], control: &Control) -> Result<Pooled> {
        let (mut found, mut bests) = (Vec::new(), Vec::new());
        for state in states {
            control.check()?;
            let own = restore_chain(&self.block, &mut Saved(state))?.1;
            bests.push(own.first().map_or(f64::NAN, |mode| mode.log_mass));
            found.extend(own);
        }
        let modes = Mode::select(&self.block, found);
        let starts = modes.iter().map(|mode| {
            (
                mode.log_mass,
                save_chain(&self.block, &mode.start(&self.block), &modes),
            )
        });
        Ok(Pooled::deal(
            states,
            &bests,
            starts.take(states.len()).collect(),
        ))
    }
}

impl Model for Clusters {
    fn layout(&self) -> Layout {
        clusters_layout(&self.block)
    }

    fn start(&self, rng: &mut Rng, _: &Control) -> Result<Box<dyn Chain + '_>> {
        let mut chain = self.chain(Vec::new());
        Sampler {
            block: &self.block,
            gibbs: &mut chain.gibbs,
        }
        .restart(rng);
        Ok(Box::new(chain))
    }

    fn resume(&self, state: &[f64]) -> Result<Box<dyn Chain + '_>> {
        let (state, modes) = restore_chain(&self.block, &mut Saved(state))?;
        let mut chain = self.chain(modes);
        chain.gibbs.state = state;
        Ok(Box::new(chain))
    }
}

impl ClusterChain<'_> {
    /// One trial. After the last of them, explores what was found and moves to the best mode.
    fn search(
        &mut self,
        rng: &mut Rng,
        trial: usize,
        trials: usize,
        control: &Control,
    ) -> Result<()> {
        let block = &self.model.block;
        let mut sampler = Sampler {
            block,
            gibbs: &mut self.gibbs,
        };
        let search = self
            .search
            .get_or_insert_with(|| Search::new(&sampler, vec![sampler.point().clone()]));
        search.trial(rng, &mut sampler, control)?;
        if trial + 1 < trials {
            return Ok(());
        }
        let ((candidates, sweeps), mut found) = (search.worth_exploring(trials), Vec::new());
        for candidate in candidates {
            self.gibbs.state.set(&candidate.point);
            found.push(Mode::explore(rng, block, &mut self.gibbs, sweeps, control)?);
        }
        self.jumps = Jumps::new(block, Mode::select(block, found));
        let best = self.jumps.modes.first().map(|mode| mode.start(block));
        self.gibbs.state.set(best.as_ref().unwrap_or(search.best()));
        Ok(())
    }
}

impl Chain for ClusterChain<'_> {
    fn sweep(&mut self, rng: &mut Rng, stage: Stage, control: &Control) -> Result<()> {
        if let (true, Stage::Warmup { sweep, of }) = (self.model.search, stage) {
            return self.search(rng, sweep, of, control);
        }
        let block = &self.model.block;
        self.gibbs.sweep(rng, block, Pace::Exact, |gibbs, rng| {
            self.jumps.sometimes(rng, block, gibbs);
        });
        Ok(())
    }

    fn record(&mut self, draw: &mut [f64]) {
        let (block, gibbs) = (&self.model.block, &mut self.gibbs);
        let mut values = Vec::with_capacity(draw.len());
        record(block, &gibbs.state, &gibbs.history, false, &mut values);
        gibbs.filter.run(block, &gibbs.state);
        values.push(gibbs.filter.log_likelihood() + block.log_jacobian);
        draw.copy_from_slice(&values);
    }

    fn save(&self) -> Vec<f64> {
        save_chain(&self.model.block, &self.gibbs.state, &self.jumps.modes)
    }
}
