//! A studentised circular block bootstrap for a ratio of two sums over periods.

use rand::RngExt;

use crate::numerics::quantile;
use crate::random::stream;
use crate::{Control, Result};

/// Fewer periods than this give no interval.
const FEWEST_PERIODS: usize = 10;

pub struct Bootstrap {
    pub replicates: usize,
    pub level: f64,
    pub seed: u64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    pub estimate: f64,
    pub std_error: f64,
    /// The interval is the estimate plus or minus this.
    pub margin: f64,
}

/// Blocks grow with the square root of the sample, and span at least the longest cycle that the
/// filter passes; but there are always five of them. The shorter blocks that best estimate a
/// variance give intervals that are too narrow when cycles persist.
fn block_length(periods: usize, longest_cycle: f64) -> usize {
    let wanted = (2.0 * (periods as f64).sqrt()).max(longest_cycle);
    (wanted.round() as usize).min(periods / 5)
}

/// The sum of the `length` terms from each period on, wrapping round at the end.
fn block_sums(terms: &[f64], length: usize) -> Vec<f64> {
    let mut sum: f64 = terms[..length].iter().sum();
    let entering = terms.iter().cycle().skip(length);
    let slide = |(leaving, entering): (&f64, &f64)| {
        let next = sum + (entering - leaving);
        std::mem::replace(&mut sum, next)
    };
    terms.iter().zip(entering).map(slide).collect()
}

impl Bootstrap {
    /// The interval for the least-squares slope of `y` on `x`, over the periods that have both.
    pub fn slope(
        &self,
        y: &[f64],
        x: &[f64],
        longest_cycle: f64,
        control: &Control,
    ) -> Result<Interval> {
        let pairs = || y.iter().zip(x).filter(|(y, x)| !y.is_nan() && !x.is_nan());
        let count = pairs().count() as f64;
        let y_mean = pairs().map(|pair| pair.0).sum::<f64>() / count;
        let x_mean = pairs().map(|pair| pair.1).sum::<f64>() / count;
        let (above, below): (Vec<f64>, Vec<f64>) = pairs()
            .map(|(y, x)| ((y - y_mean) * (x - x_mean), (x - x_mean).powi(2)))
            .unzip();
        self.ratio(&above, &below, longest_cycle, control)
    }

    /// The symmetric bootstrap-t interval for `sum(above) / sum(below)`. `longest_cycle` is in
    /// periods.
    pub fn ratio(
        &self,
        above: &[f64],
        below: &[f64],
        longest_cycle: f64,
        control: &Control,
    ) -> Result<Interval> {
        let n = above.len();
        let total: f64 = below.iter().sum();
        let estimate = above.iter().sum::<f64>() / total;
        let interval = |std_error: f64, margin: f64| Interval {
            estimate,
            std_error,
            margin,
        };
        if n < FEWEST_PERIODS || !estimate.is_finite() {
            return Ok(interval(f64::NAN, f64::NAN));
        }
        // Each period's share of the error and of the denominator, free of the series' units.
        let size = above.iter().map(|a| (a / total).abs()).sum::<f64>();
        let error = |(a, b): (&f64, &f64)| (a - estimate * b) / total / size;
        let errors: Vec<f64> = above.iter().zip(below).map(error).collect();
        let weights: Vec<f64> = below.iter().map(|b| b / total).collect();
        let length = block_length(n, longest_cycle);
        let (errors, weights) = (block_sums(&errors, length), block_sums(&weights, length));
        let spread = (errors.iter().map(|e| e * e).sum::<f64>() / length as f64).sqrt();
        if size == 0.0 || spread < 1e-12 {
            return Ok(interval(0.0, 0.0));
        }

        let mut rng = stream(self.seed, &[]);
        let mut statistics = Vec::with_capacity(self.replicates);
        for _ in 0..self.replicates {
            control.check()?;
            let [mut e, mut w, mut ee, mut ew, mut ww] = [0.0; 5];
            for _ in 0..(n + length / 2) / length {
                let start = rng.random_range(0..n);
                let (error, weight) = (errors[start], weights[start]);
                (e, w) = (e + error, w + weight);
                (ee, ew, ww) = (
                    ee + error * error,
                    ew + error * weight,
                    ww + weight * weight,
                );
            }
            // The replicate misses by e / w, with standard error sqrt(squares) / w.
            let miss = e / w;
            let squares = ee - 2.0 * miss * ew + miss * miss * ww;
            statistics.push(e.abs() / squares.max(f64::MIN_POSITIVE).sqrt());
        }
        // Errors measured from the estimate are too small, in the sample and the replicates alike.
        let unbiased = spread / (1.0 - length as f64 / n as f64).sqrt();
        let critical = quantile(&mut statistics, self.level);
        Ok(interval(unbiased * size, critical * spread * size))
    }
}
