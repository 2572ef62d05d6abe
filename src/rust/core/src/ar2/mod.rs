//! The stationary AR(2) process.

mod posterior;
mod process;

pub use posterior::{PathProducts, draw_from_prior, log_prior};
pub use process::{
    autocovariances, draw_start, is_stationary, stationary_precision, sum_of_squares,
    variance_of_change,
};
