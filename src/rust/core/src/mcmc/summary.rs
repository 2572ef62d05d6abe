//! Point estimates and intervals from draws.

use crate::numerics::{mean, quantile, quantiles, variance};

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
        let [low, median, high] = quantiles(draws, [0.5 - level / 2.0, 0.5, 0.5 + level / 2.0]);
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

    /// The summaries of a series, its trend and its cycle, from draws of the `series` and the
    /// `cycle`. A series that is known has one value.
    pub fn of_parts(series: &mut [f64], cycle: &mut [f64], level: f64) -> [Self; 3] {
        if let [known] = *series {
            let spread = if cycle.len() > 1 { 0.0 } else { f64::NAN };
            let cycle = Self::new(cycle, level);
            let trend = Self {
                mean: known - cycle.mean,
                median: known - cycle.median,
                low: known - cycle.high,
                high: known - cycle.low,
                ..cycle
            };
            return [
                Self {
                    sd: spread,
                    ..Self::new(series, level)
                },
                trend,
                cycle,
            ];
        }
        let mut trend: Vec<f64> = series.iter().zip(&*cycle).map(|(a, b)| a - b).collect();
        [series, &mut trend, cycle].map(|x| Self::new(x, level))
    }
}
