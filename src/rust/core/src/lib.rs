//! The numerics of regcycle. Nothing here knows about R.
//!
//! Missing values are NaN. The models (`hp`, `filters`, `gap`, `potential`, `regimes`) use the
//! shared modules and never each other.

pub mod ar2;
pub mod banded;
pub mod bootstrap;
pub mod comovement;
pub mod control;
pub mod delimited;
pub mod error;
pub mod markov;
pub mod mcmc;
pub mod numerics;
pub mod priors;
pub mod random;
pub mod resilience;
pub mod screen;
pub mod series;
pub mod simd;
pub mod state_space;

pub mod filters;
pub mod gap;
pub mod hp;
pub mod potential;
pub mod regimes;

pub use control::Control;
pub use error::{Error, Result};
