//! Linear Gaussian state space models, four at a time: one in each lane.
//!
//! ```text
//! state(t) = T(t) state(t - 1) + shock(t)
//! row      = loadings . state(t) + error
//! ```
//!
//! `T` is a product of [`Component`]s, the shocks are independent, and [`outliers::Scales`]
//! multiply some of their variances. Rows are taken one by one (Durbin and Koopman 2012, section
//! 6.4), so any pattern of missing values costs the same.
//!
//! [`StateSpace`] builds any model from a list of components. Every algorithm is written once, for
//! the trait [`Form`], so a model whose shape is known to the compiler can implement that instead
//! and get unrolled kernels.

mod component;
mod filter;
mod form;
mod matrix;
mod model;
mod observations;
pub mod outliers;
mod simulate;
mod smoother;
#[cfg(test)]
mod tests;
mod weights;

pub use component::Component;
pub use filter::{Gains, filter, log_likelihood};
pub use form::{Form, Start};
pub use matrix::{Dynamic, Fixed, Size};
pub use model::StateSpace;
pub use observations::{Loadings, Observations, Row, Window};
pub use simulate::states_from_shocks;
pub use smoother::Smoother;
pub use weights::{covariance_product, weights};
