//! The numerics of regcycle. Nothing here knows about R.
//!
//! Missing values are NaN. The models (`hp`, `gap`, `regimes`) use the shared modules and never
//! each other.

pub mod control;
pub mod error;
pub mod lanes;
pub mod mcmc;
pub mod random;

pub mod hp;

pub mod gap;

pub mod regimes;
mod vector;
mod wide;

pub use control::Control;
pub use error::{Error, Result};
