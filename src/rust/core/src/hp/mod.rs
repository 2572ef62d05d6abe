//! The Hodrick-Prescott filter with controlled smoothness (Islas and Guerrero, 2019).
//!
//! A series is a trend plus a white-noise cycle of unit variance, and the trend's second
//! differences (its shocks) have variance `1 / lambda`. Both solvers, `kalman` for one series and
//! `banded` for several with missing values, work on the trend's level and slope. The normal
//! equations, which lose as many digits as `lambda` has, are never formed.

mod banded;
mod batch;
mod boosted;
mod estimate;
mod information;
mod joint;
mod kalman;
mod moments;
mod paths;
mod refusal;
mod separate;
mod smoothness;
#[cfg(test)]
mod tests;

pub use boosted::Boosted;
pub use estimate::{Estimate, Request, Target, estimate};
pub use moments::{covariance_intervals, okun_interval, two_step_interval};
pub use nalgebra::DMatrix;
pub use paths::Model;
pub use refusal::Refusal;
pub use smoothness::Smoothness;
