//! The Gibbs steps, and the sweep that runs them.

pub mod common_cycle;
pub mod factor_precision;
pub mod factor_sums;
pub mod factors;
pub mod missing;
pub mod own_cycles;
pub mod products;
pub mod ridges;
pub mod start;
pub mod sweep;
pub mod unit_parameters;
pub mod volatility;
