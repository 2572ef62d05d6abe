//! Random streams, and the draws that the samplers share.

mod batch;
mod scalar;
mod slice;
mod streams;
#[cfg(test)]
mod tests;
mod truncated;

pub use batch::{fill_normal, fill_normal_by_lane, fill_normal_serially, gamma_lanes};
pub use scalar::{
    accept, categorical, categorical_from_logs, exponential, gamma, inverse_gamma, normal, uniform,
    uniform_index,
};
pub use slice::slice;
pub use streams::{Rng, stream};
pub use truncated::truncated_normal;
