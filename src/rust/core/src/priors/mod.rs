//! Priors that several models use.

mod conjugate;
mod mixture;
mod outliers;

pub use conjugate::{BoundedNormal, InverseGamma};
pub use mixture::{MOST_FACTORS, ScaleMixture};
pub use outliers::{SCALES, ScaleSampler, relative_precision_of, scale_probabilities};
