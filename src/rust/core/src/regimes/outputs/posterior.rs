//! The kept draws, each filtered and smoothed in turn.
//!
//! Paths are summed out exactly for each draw of the parameters, which leaves little noise.

use crate::regimes::model::block::Block;
use crate::regimes::model::filter::Filter;
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::shape::Shape;

/// The draws of either model. With several blocks, each variable holds a run of all of them.
pub struct Posterior {
    pub blocks: Vec<Block>,
    /// Draws by variables, the draw varying fastest.
    pub values: Vec<f64>,
    pub draws: usize,
}

/// One draw, filtered and smoothed.
pub(super) struct Smoothed {
    pub parameters: Parameters,
    pub filter: Filter,
    pub probabilities: [Vec<f64>; 2],
}

impl Smoothed {
    pub(super) fn new(shape: Shape) -> Self {
        let probabilities = [0, 1].map(|_| vec![0.0; shape.regimes() * shape.periods]);
        Self {
            parameters: Parameters::new(shape),
            filter: Filter::new(shape),
            probabilities,
        }
    }

    pub(super) fn load(&mut self, posterior: &Posterior, b: usize, draw: usize) {
        self.parameters.read(|at| posterior.value(b, at, draw));
        self.filter.run(&posterior.blocks[b], &self.parameters);
        let [filtered, smoothed] = &mut self.probabilities;
        self.filter
            .hamilton
            .probabilities(&self.parameters.transition, filtered, smoothed);
    }
}

impl Posterior {
    pub(super) fn value(&self, b: usize, at: usize, draw: usize) -> f64 {
        self.values[(at * self.blocks.len() + b) * self.draws + draw]
    }
}
