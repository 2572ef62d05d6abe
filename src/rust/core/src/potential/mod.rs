//! Potential output: smooth trends, stationary cycles and transitory outliers, for one economy or a
//! panel.
//!
//! Everything is built from one state space [`model::system::System`]: an AR(2) cycle, and for each
//! series a random-walk level and AR(1) noise. Each unit has one. A pooled panel adds common
//! *factors*, on which the units load, and each factor is again such a system with one series. So
//! [`crate::state_space`] serves both [`model::block::Block`]s. [`regions`] takes the factors
//! from a fit of the nation instead, and samples each unit alone.

mod gibbs;
mod model;
mod outputs;
pub mod regions;
#[cfg(test)]
mod tests;

pub use model::belief::Belief;
pub use model::block::{Block, Bounds, MemberPrior, Prior};
pub use model::common::Part;
pub use model::definition::PotentialModel;
pub use model::form::Shape;
pub use model::system::Term;
pub use model::total::Total;
pub use outputs::paths::{Columns, Request, Set, path_draws, paths};
pub use outputs::scales::scales;
pub use outputs::simulate::simulate;
pub use outputs::source::{Fitted, Horizon, Source, Table};
pub use outputs::view::{Scale, View};
