//! What a series is checked for before it is filtered or fitted: seasons, and extreme moves.

use multiversion::multiversion;

use crate::numerics::or_zero;
use crate::series::Sample;
use crate::simd::sum_by;

/// With fewer changes, nothing can be called usual.
const FEWEST_CHANGES: usize = 12;

/// The share of the variance of a series' changes that its `seasons` explain, and how many changes
/// there are. With `growth` the values are changes already. The share is NaN if a season has fewer
/// than two, or if they vary only by rounding.
#[multiversion(targets("x86_64+avx2"))]
pub fn seasonal_share(y: &[f64], seasons: usize, growth: bool, x: &mut Vec<f64>) -> [f64; 2] {
    x.clear();
    if growth {
        x.extend(y);
    } else {
        x.extend(y[1..].iter().zip(y).map(|(now, before)| now - before));
    }
    let count = sum_by(x, |x| f64::from(!x.is_nan()));
    let mean = sum_by(x, or_zero) / count;
    let total = sum_by(x, |x| or_zero(x - mean).powi(2));
    let mut explained = 0.0;
    for season in 0..seasons {
        let (mut seen, mut sum) = (0, 0.0);
        for x in x[season..].iter().step_by(seasons).filter(|x| !x.is_nan()) {
            (seen, sum) = (seen + 1, sum + (x - mean));
        }
        explained += if seen > 1 {
            sum * sum / f64::from(seen)
        } else {
            f64::NAN
        };
    }
    let varies = total > 1e-20 * sum_by(y, |y| or_zero(y * y));
    [if varies { explained / total } else { f64::NAN }, count]
}

/// A change less its series' drift. A random walk's grows with the square root of the gap that it
/// spans, so it is divided by that.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Move {
    pub series: usize,
    pub period: usize,
    pub size: f64,
    /// Its series' usual size.
    pub usual: f64,
}

/// The moves in the `latest` periods that are over `limit` times the usual.
#[multiversion(targets("x86_64+avx2"))]
pub fn large_moves(sample: Sample, latest: usize, limit: f64) -> Vec<Move> {
    let skipped = sample.periods.saturating_sub(latest);
    let (mut found, mut sizes, mut seen) = (Vec::new(), Vec::new(), Vec::new());
    for (series, y) in sample.iter().map(|y| &y[skipped..]).enumerate() {
        let level = sum_by(y, f64::abs);
        sizes.clear();
        seen.clear();
        if level.is_nan() {
            seen.extend((0..y.len()).filter(|&t| !y[t].is_nan()));
            sizes.extend(
                seen.windows(2)
                    .map(|t| (y[t[1]] - y[t[0]]) / (t[1] - t[0]) as f64),
            );
        } else {
            sizes.extend(y[1..].iter().zip(y).map(|(now, before)| now - before));
        }
        if sizes.len() < FEWEST_CHANGES {
            continue;
        }
        let drift = trimmed_mean(&sizes, sum_by(&sizes, |x| x) / sizes.len() as f64);
        sizes.iter_mut().for_each(|x| *x = (*x - drift).abs());
        for (size, t) in sizes.iter_mut().zip(seen.windows(2)) {
            *size *= ((t[1] - t[0]) as f64).sqrt();
        }
        // A straight line's changes are rounding error.
        let level = if level.is_nan() {
            sum_by(y, |y| or_zero(y.abs()))
        } else {
            level
        };
        let usual = trimmed_mean(&sizes, 0.0) + 1e-10 * level / (sizes.len() + 1) as f64;
        if sizes
            .iter()
            .fold(false, |any, &x| any | (x > limit * usual))
        {
            let large = sizes.iter().enumerate().filter(|x| *x.1 > limit * usual);
            found.extend(large.map(|(k, &size)| Move {
                period: skipped + seen.get(k + 1).unwrap_or(&(k + 1)),
                series,
                size,
                usual,
            }));
        }
    }
    found
}

/// The mean of the values that are within four times their mean distance of `centre`.
#[inline(always)]
fn trimmed_mean(x: &[f64], centre: f64) -> f64 {
    let most = 4.0 * sum_by(x, |x| (x - centre).abs()) / x.len() as f64;
    let kept = |x: f64| (x - centre).abs() <= most;
    sum_by(x, |x| if kept(x) { x } else { 0.0 }) / sum_by(x, |x| f64::from(kept(x)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_seasonal_share_is_that_of_the_seasons_means() {
        // The two seasons' means are 2 and -2, and each value is 1 from its own.
        let growth = [3.0, -1.0, 1.0, -3.0, f64::NAN];
        assert_eq!(seasonal_share(&growth, 2, true, &mut vec![]), [0.8, 4.0]);
        let levels = [0.0, 3.0, 2.0, 3.0, 0.0];
        assert_eq!(seasonal_share(&levels, 2, false, &mut vec![]), [0.8, 4.0]);
        assert!(seasonal_share(&levels[..4], 2, false, &mut vec![])[0].is_nan());
        assert!(seasonal_share(&[1.0, 2.0, 3.0, 4.0, 5.0], 2, false, &mut vec![])[0].is_nan());
    }

    #[test]
    fn a_move_is_measured_from_the_drift_and_across_gaps() {
        // Changes of 2 and 0 in turn, and a leap of 60 at period 21.
        let walk = |t: usize| (t + t % 2) as f64 + if t > 20 { 60.0 } else { 0.0 };
        let mut values: Vec<f64> = (0..42).chain(0..42).map(walk).collect();
        values[42 + 19..42 + 21].fill(f64::NAN);
        let found = large_moves(Sample::new(&values, 42), 100, 8.0);
        let places: Vec<_> = found.iter().map(|x| (x.series, x.period)).collect();
        assert_eq!(places, [(0, 21), (1, 21)]);
        assert_eq!(found[0].size, 61.0);
        assert!((found[1].size - 61.0 / 3.0_f64.sqrt()).abs() < 1e-12);
        assert!(found.iter().all(|x| (x.usual - 1.0).abs() < 1e-6));
        assert!(large_moves(Sample::new(&values, 42), 21, 8.0).is_empty());
    }
}
