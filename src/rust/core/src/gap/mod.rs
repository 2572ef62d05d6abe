//! The output gap of a panel of regions (Gonzalez-Astudillo 2019), or of one nation.
//!
//! A panel's chain repeats three moves, each of which leaves the posterior exact: a jump between
//! modes and a Hamiltonian move within one (`modes`), both with the units' own cycles integrated
//! out, and then a Gibbs sweep (`gibbs`). The first two read a [`Tuning`], which [`tune`] makes
//! once for all chains. The national model needs only the Gibbs sweep.
//!
//! Gibbs sampling alone does not do for a panel: on the US states it enters or leaves one of the
//! three modes about once in five million sweeps.

mod gibbs;
mod model;
mod modes;
mod outputs;
mod sampler;
#[cfg(test)]
mod tests;

pub use model::data::{Data, count_missing_changes};
pub use model::definition::GapModel;
pub use model::prior::Prior;
pub use modes::adaptation::tune;
pub use modes::plan::Plan;
pub use modes::tuning::Tuning;
pub use outputs::paths::{Request, aggregate_paths, unit_paths};
pub use outputs::responses::impulse_responses;
pub use outputs::simulate::simulate;
pub use outputs::variance_shares::variance_shares;
pub use sampler::GapSampler;
