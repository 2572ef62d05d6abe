//! The Gibbs steps: what the units share given their own trends, and then each unit.

pub mod shared;
pub mod sweep;
pub mod trends;
pub mod units;
