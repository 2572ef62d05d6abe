//! Markov-switching recession models: regional clusters (Hamilton and Owyang 2011) and independent
//! units (Owyang, Piger and Wall 2005).
//!
//! Regimes are numbered clusters first, then national recession, then expansion. The independent
//! model is one [`Block`] for each unit, with no clusters. [`drifting`] has both models with a
//! trend that moves.

mod clusters;
pub mod drifting;
mod gibbs;
mod independent;
mod model;
mod modes;
mod outputs;
#[cfg(test)]
mod tests;

pub use clusters::{Clusters, Moves};
pub use independent::Independent;
pub use model::block::Block;
pub use model::prior::Prior;
pub use model::shape::Shape;
pub use modes::search::Pooled;
pub use outputs::labels::Labelled;
pub use outputs::paths::Paths;
pub use outputs::posterior::Posterior;
