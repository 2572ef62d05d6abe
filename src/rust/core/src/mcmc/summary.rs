//! Point estimates and intervals from draws.

use crate::numerics::{mean, quantile, variance};

/// Makes the median absolute deviation of a normal sample estimate its standard deviation.
const MAD_TO_SD: f64 = 1.482_602_218_505_602;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Summary {
    pub mean: f64,
    pub sd: f64,
    pub median: f64,
    /// The median absolute deviation, scaled to a normal.
    pub mad: f64,
    pub low: f64,
    pub high: f64,
}

impl Summary {
    /// Summarises `draws` with an equal-tailed interval, using them as scratch space. All NaN if
    /// there are none or one is NaN.
    pub fn new(draws: &mut [f64], level: f64) -> Self {
        let (mean, sd) = (mean(draws), variance(draws).sqrt());
        if mean.is_nan() {
            return Self {
                mean,
                sd,
                median: mean,
                mad: mean,
                low: mean,
                high: mean,
            };
        }
        let [median, low, high] =
            [0.5, 0.5 - level / 2.0, 0.5 + level / 2.0].map(|p| quantile(draws, p));
        draws.iter_mut().for_each(|x| *x = (*x - median).abs());
        Self {
            mean,
            sd,
            median,
            mad: MAD_TO_SD * quantile(draws, 0.5),
            low,
            high,
        }
    }
}
