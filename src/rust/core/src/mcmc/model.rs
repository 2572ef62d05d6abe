//! What a sampled model supplies.

use super::layout::Layout;
use crate::random::Rng;
use crate::{Control, Result};

/// Where a sweep falls. A chain may search and tune itself in warm-up only.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Warmup { sweep: usize, of: usize },
    Sampling,
}

/// Data and a prior.
pub trait Model: Send + Sync {
    /// What [`Chain::record`] writes, by name.
    fn layout(&self) -> Layout;
    /// A new chain, far from the other chains' starts.
    fn start(&self, rng: &mut Rng, control: &Control) -> Result<Box<dyn Chain + '_>>;
    /// The chain that [`Chain::save`] described.
    fn resume(&self, state: &[f64]) -> Result<Box<dyn Chain + '_>>;
    /// Writes what [`Chain::record`] left out, because it is cheaper for many draws at once. The
    /// `count` draws of each variable lie together.
    fn complete(&self, _draws: &mut [f64], _count: usize, _control: &Control) -> Result<()> {
        Ok(())
    }
}

/// One chain's state and work space.
pub trait Chain {
    /// One update of everything. A sweep that can take a second checks `control` as it goes.
    fn sweep(&mut self, rng: &mut Rng, stage: Stage, control: &Control) -> Result<()>;
    /// Writes the current draw.
    fn record(&mut self, draw: &mut [f64]);
    /// All that is needed to go on, tuning included.
    fn save(&self) -> Vec<f64>;
}
