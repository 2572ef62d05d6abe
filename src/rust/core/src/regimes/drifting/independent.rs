//! The independent model: a two-regime chain and a drifting trend for each unit.
//!
//! A lasting fall in growth can be a long recession or a drop in the trend, and the Gibbs steps
//! seldom cross between the two. So the warm-up begins with several starts for each unit, and the
//! unit then jumps among the modes that they led to.

use super::gibbs::sweep::{Gibbs, Pace};
use super::model::block::{Block, Data};
use super::model::layout::{independent_layout, record};
use super::model::prior::Prior;
use super::model::state::{History, State};
use super::modes::jumps::Jumps;
use super::modes::mode::{Mode, restore_chain, save_chain};
use crate::mcmc::{Chain, Layout, Model, Saved, Stage};
use crate::random::{Rng, uniform_index};
use crate::regimes::model::shape::Shape;
use crate::{Control, Result};

/// How many sweeps describe the mode that a start leads to. There is a start for each so many
/// sweeps of warm-up.
const EXPLORED: usize = 50;

pub struct Independent {
    pub blocks: Vec<Block>,
}

impl Independent {
    pub fn new(data: Data, periods: usize, prior: &Prior) -> Result<Self> {
        let shape = Shape::lone_unit(periods);
        let units = data
            .growth
            .chunks(periods)
            .zip(data.centre.chunks(1))
            .zip(data.scale.chunks(periods));
        let blocks = units.map(|((growth, centre), scale)| {
            Block::new(
                Data {
                    growth,
                    centre,
                    scale,
                    ..data
                },
                &[],
                shape,
                prior,
            )
        });
        Ok(Self {
            blocks: blocks.collect::<Result<_>>()?,
        })
    }

    pub(crate) fn chain(&self, states: Vec<(State, Vec<Mode>)>) -> IndependentChain<'_> {
        let history = History::new(&self.blocks[0]);
        IndependentChain {
            blocks: &self.blocks,
            units: states
                .into_iter()
                .zip(&self.blocks)
                .map(|((state, modes), block)| (state, history.clone(), Jumps::new(block, modes)))
                .collect(),
            gibbs: Gibbs::new(&self.blocks[0]),
        }
    }
}

pub(crate) struct IndependentChain<'a> {
    blocks: &'a [Block],
    pub units: Vec<(State, History, Jumps)>,
    /// Work space that the units take turns in.
    gibbs: Gibbs,
}

impl Model for Independent {
    fn layout(&self) -> Layout {
        independent_layout(self.blocks[0].shape, self.blocks.len())
    }

    fn start(&self, rng: &mut Rng, control: &Control) -> Result<Box<dyn Chain + '_>> {
        let mut gibbs = Gibbs::new(&self.blocks[0]);
        let states = self.blocks.iter().map(|block| {
            control.check()?;
            gibbs.random_start(rng, block);
            Ok((gibbs.state.clone(), Vec::new()))
        });
        Ok(Box::new(self.chain(states.collect::<Result<_>>()?)))
    }

    fn resume(&self, state: &[f64]) -> Result<Box<dyn Chain + '_>> {
        let mut saved = Saved(state);
        let states = self
            .blocks
            .iter()
            .map(|block| restore_chain(block, &mut saved));
        Ok(Box::new(self.chain(states.collect::<Result<_>>()?)))
    }
}

impl Chain for IndependentChain<'_> {
    fn sweep(&mut self, rng: &mut Rng, stage: Stage, control: &Control) -> Result<()> {
        for (block, (state, history, jumps)) in self.blocks.iter().zip(&mut self.units) {
            control.check()?;
            if let Stage::Warmup { sweep: 0, of } = stage {
                let explore = |_| {
                    self.gibbs.random_start(rng, block);
                    Mode::explore(rng, block, &mut self.gibbs, EXPLORED, control)
                };
                let found = (0..(of / EXPLORED).min(100))
                    .map(explore)
                    .collect::<Result<_>>()?;
                *jumps = Jumps::new(block, Mode::select(block, found));
                if let Some(mode) = jumps.modes.get(uniform_index(rng, jumps.modes.len())) {
                    *state = mode.start(block);
                }
            }
            std::mem::swap(&mut self.gibbs.state, state);
            self.gibbs.sweep(rng, block, Pace::Exact, |gibbs, rng| {
                jumps.sometimes(rng, block, gibbs)
            });
            std::mem::swap(&mut self.gibbs.state, state);
            std::mem::swap(&mut self.gibbs.history, history);
        }
        Ok(())
    }

    /// Variable by variable, the unit varying fastest.
    fn record(&mut self, draw: &mut [f64]) {
        let mut values = Vec::new();
        for (n, (block, (state, history, _))) in self.blocks.iter().zip(&self.units).enumerate() {
            record(block, state, history, true, &mut values);
            let places = draw[n..].iter_mut().step_by(self.blocks.len());
            places
                .zip(values.drain(..))
                .for_each(|(x, value)| *x = value);
        }
    }

    fn save(&self) -> Vec<f64> {
        let units = self.blocks.iter().zip(&self.units);
        units
            .flat_map(|(block, (state, _, jumps))| save_chain(block, state, &jumps.modes))
            .collect()
    }
}
