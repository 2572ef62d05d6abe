//! Small numerical tools that know no model.

mod assignment;
mod cholesky;
mod conjugate_gradients;
mod gram;
mod logs;
mod statistics;
#[cfg(test)]
mod tests;

pub use assignment::{best_assignment, permanent};
pub use cholesky::{cholesky, solve_lower, solve_upper, whitened};
pub use conjugate_gradients::conjugate_gradients;
pub use gram::Gram;
pub use logs::{LaneLogProduct, LogProduct, largest, log_normal_cdf, log_sum_exp, softplus};
pub use statistics::{
    column_means, correlation, mean, or_zero, quantile, quantiles, symmetric_root, variance,
};
