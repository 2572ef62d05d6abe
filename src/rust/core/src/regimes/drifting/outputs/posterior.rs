//! The kept draws, read in turn.

use crate::random::Rng;
use crate::regimes::drifting::gibbs::trends::Trends;
use crate::regimes::drifting::model::block::Block;
use crate::regimes::drifting::model::filter::Filter;
use crate::regimes::drifting::model::layout::Draw;
use crate::regimes::drifting::model::state::{History, State};

/// The draws of either model. With several blocks, each variable holds a run of all of them.
pub struct Posterior {
    pub blocks: Vec<Block>,
    /// Draws by variables, the draw varying fastest.
    pub values: Vec<f64>,
    pub draws: usize,
    /// The periods that were sampled. The blocks may add empty ones, at the last period's scale.
    pub periods: usize,
    /// Are these the draws of the independent model?
    pub independent: bool,
}

impl Posterior {
    pub(super) fn draw(&self, b: usize, draw: usize) -> Draw<'_, impl Fn(usize) -> f64> {
        Draw {
            block: &self.blocks[b],
            periods: self.periods,
            packed: self.independent,
            value: move |at: usize| self.values[(at * self.blocks.len() + b) * self.draws + draw],
        }
    }
}

/// One draw of one block, and the space to filter and smooth it.
pub(super) struct Reader<'a> {
    pub block: &'a Block,
    pub state: State,
    pub history: History,
    pub trends: Trends,
    pub filter: Filter,
    /// Filtered and smoothed, regime by regime.
    pub probabilities: [Vec<f64>; 2],
}

impl<'a> Reader<'a> {
    pub fn new(block: &'a Block) -> Self {
        let shape = block.shape;
        Self {
            block,
            state: State::new(block),
            history: History::new(block),
            trends: Trends::new(shape),
            filter: Filter::new(shape),
            probabilities: [0, 1].map(|_| vec![0.0; shape.regimes() * shape.periods]),
        }
    }

    /// Reads all but the units' own trends.
    pub fn load(&mut self, draw: &Draw<impl Fn(usize) -> f64>) {
        self.filter.sampled = draw.periods;
        draw.read_parameters(&mut self.state);
        self.load_paths(draw);
    }

    pub fn load_paths(&mut self, draw: &Draw<impl Fn(usize) -> f64>) {
        draw.read_paths(&mut self.state, &mut self.history);
        self.trends.set_history(&self.history);
    }

    /// Draws the units' own trends given the rest, or without `rng` sets them to their means.
    pub fn set_own_trends(&mut self, mut rng: Option<&mut Rng>) {
        for group in 0..self.block.groups() {
            self.trends
                .draw_at(rng.as_deref_mut(), self.block, group, &mut self.state);
        }
    }

    /// Sums the history out, given the parameters and the trends.
    pub fn smooth(&mut self) {
        self.filter.run(self.block, &self.state);
        let [filtered, smoothed] = &mut self.probabilities;
        self.filter
            .hamilton
            .probabilities(&self.state.parameters.transition, filtered, smoothed);
    }

    /// Unit `n`'s standardised trend growth.
    pub fn trend(&self, n: usize) -> impl Iterator<Item = f64> {
        let (state, mu1) = (&self.state, self.state.parameters.mu1[n]);
        self.block
            .series(&state.own, n)
            .zip(&state.common)
            .map(move |(own, common)| own + mu1 * common)
    }
}
