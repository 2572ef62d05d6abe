//! Why the filter cannot be fitted.

use crate::Error;

/// Why a sample cannot be fitted, in a form that lets the caller name the series.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("series {series} has {count} observations")]
    TooFew { series: usize, count: usize },
    #[error("series {series} has no cycle")]
    Straight { series: usize },
    #[error("the variance of series {series} overflows or underflows")]
    Magnitude { series: usize },
    #[error("the cycles are collinear")]
    Collinear,
    #[error("the smoothness must be below {highest}")]
    Unreachable {
        periods: usize,
        highest: f64,
        collinear: bool,
    },
    #[error(transparent)]
    Other(#[from] Error),
}
