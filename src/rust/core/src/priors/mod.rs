//! Priors that several models use.

mod conjugate;
mod outliers;

pub use conjugate::{BoundedNormal, InverseGamma};
pub use outliers::{SCALES, ScaleSampler, relative_precision_of, scale_probabilities};
