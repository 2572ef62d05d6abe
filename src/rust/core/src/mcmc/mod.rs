//! What every sampler shares: the chain runner, Hamiltonian moves, diagnostics and summaries.

mod adaptive;
mod bennett;
mod derived;
pub mod diagnostics;
mod draws;
mod hamiltonian;
mod layout;
mod metric;
mod model;
mod runner;
mod saved;
mod step_size;
mod summary;

pub use adaptive::{AdaptiveProposal, Move, Proposed};
pub use bennett::{DIVERGED, log_mass_ratio};
pub use derived::{Cells, Derived};
pub use draws::Draws;
pub use hamiltonian::{Density, Hamiltonian, trajectory_steps};
pub use layout::{Axis, DrawBlock, Layout, Role};
pub use metric::{LowRankMetric, mean_curvature};
pub use model::{Chain, Model, Stage};
pub use runner::{Leg, LegResult, run_leg, run_legs};
pub use saved::Saved;
pub use step_size::adapt_step_size;
pub use summary::Summary;
