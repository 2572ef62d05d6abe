//! The published procedure: each series is filtered alone, at one shared `lambda`.

use nalgebra::DMatrix;

use super::kalman;
use crate::numerics::or_zero;
use crate::series::{Sample, is_straight};
use crate::simd::dot;
use crate::{Control, Result};

/// Writes the trends. Returns, for each series, its cycles followed by its trend's second
/// differences times `sqrt(lambda)`: the covariance is made of their inner products.
pub fn residuals(
    y: Sample,
    lambda: f64,
    trend: &mut [f64],
    control: &Control,
) -> Result<Vec<Vec<f64>>> {
    let (n, weight) = (y.periods, lambda.sqrt());
    let one = |(y, trend)| {
        control.check()?;
        let mut residuals = vec![0.0; 2 * n];
        kalman::smooth(y, lambda, trend, |t, cycle, shock| {
            residuals[t] = or_zero(cycle);
            residuals[n + t] = weight * shock;
        });
        if is_straight(y) {
            residuals.fill(0.0);
        }
        Ok(residuals)
    };
    y.iter().zip(trend.chunks_mut(n)).map(one).collect()
}

/// Kept out of line so that its sum stays in a register.
#[inline(never)]
fn sum_of_squares(y: &[f64], lambda: f64, trend: &mut [f64]) -> f64 {
    let mut sum = 0.0;
    kalman::smooth(y, lambda, trend, |_, cycle, shock| {
        sum += or_zero(cycle * cycle) + lambda * shock * shock;
    });
    sum
}

/// Writes the trends, and returns the cycles' covariance matrix. `counts` are those of `y`.
pub fn covariance(
    y: Sample,
    counts: &[usize],
    lambda: f64,
    trend: &mut [f64],
    control: &Control,
) -> Result<DMatrix<f64>> {
    let p = y.width();
    let mut sums = DMatrix::zeros(p, p);
    if p == 1 {
        // One series needs no memory but its trend.
        let sum = sum_of_squares(y.values, lambda, trend);
        sums[0] = if is_straight(y.values) { 0.0 } else { sum };
    } else {
        let residuals = residuals(y, lambda, trend, control)?;
        for j in 0..p {
            control.check()?;
            for i in 0..=j {
                sums[(i, j)] = dot(&residuals[i], &residuals[j]);
            }
        }
    }
    let freedom = |i: usize| counts[i] as f64 - 2.0;
    Ok(DMatrix::from_fn(p, p, |i, j| {
        sums[(i.min(j), i.max(j))] / (freedom(i) * freedom(j)).sqrt()
    }))
}

/// The `lambda` at which the preliminary correlation is measured: the mean over series of the
/// cycle's variance over the trend shock's, by the method of moments. `fallback` stands in where
/// the moments give no positive answer.
pub fn preliminary_lambda(y: Sample, fallback: f64) -> f64 {
    let ratio = |y: &[f64]| {
        let [g0, g1, g2] = second_difference_autocovariances(y);
        let cycle = (g2 - 4.0 * g1) / 17.0;
        let shock = g0 - 6.0 * cycle;
        if cycle <= 0.0 || is_straight(y) {
            0.0
        } else if shock <= 0.0 {
            fallback
        } else {
            cycle / shock
        }
    };
    let mean = y.iter().map(ratio).sum::<f64>() / y.width() as f64;
    if mean > 0.0 { mean } else { fallback }
}

/// At lags 0, 1 and 2. The divisor is the number of observed pairs plus the lag, which is `N - 2`
/// when there are no missing values.
fn second_difference_autocovariances(y: &[f64]) -> [f64; 3] {
    let differences = || y.windows(3).map(|y| (y[2] - y[1]) - (y[1] - y[0]));
    let total = |values: &mut dyn Iterator<Item = f64>| {
        let observed = values.filter(|x| !x.is_nan());
        observed.fold((0.0, 0), |(sum, count), x| (sum + x, count + 1))
    };
    let (sum, count) = total(&mut differences());
    let mean = sum / count.max(1) as f64;
    [0, 1, 2].map(|lag| {
        let pairs = differences().zip(differences().skip(lag));
        let (sum, count) = total(&mut pairs.map(|(a, b)| (a - mean) * (b - mean)));
        sum / (count + lag).max(1) as f64
    })
}
