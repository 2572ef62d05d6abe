//! What a series is checked for before it is filtered or fitted: seasons, and extreme moves.

use multiversion::multiversion;

use crate::numerics::{mean, or_zero, quantile};
use crate::series::Sample;
use crate::simd::sum_by;

/// With fewer values, nothing can be called usual.
const FEWEST_VALUES: usize = 4;
/// Among fewer, one wild value raises the mean distance so far that it is not trimmed.
const FEWEST_TO_TRIM: usize = 12;
/// A normal variable's mean distance from its centre, over its median distance.
const MEAN_OVER_MEDIAN: f64 = 1.183;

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

/// Where values usually lie, and how far from there. Neither is swayed by a few wild values.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Usual {
    pub centre: f64,
    pub distance: f64,
}

impl Usual {
    /// Of the values that are not missing; NaN if those are too few.
    pub fn of(values: &[f64]) -> Self {
        let mut x: Vec<f64> = values.iter().copied().filter(|x| !x.is_nan()).collect();
        let centre = usual_centre(&x);
        x.iter_mut().for_each(|x| *x -= centre);
        let distance = usual_distance(&x);
        Self { centre, distance }
    }
}

#[inline(always)]
fn usual_centre(x: &[f64]) -> f64 {
    match x.len() {
        ..FEWEST_VALUES => f64::NAN,
        FEWEST_VALUES..FEWEST_TO_TRIM => quantile(&mut x.to_vec(), 0.5),
        _ => trimmed_mean(x, mean(x), |x| x),
    }
}

/// The usual distance from zero.
#[inline(always)]
fn usual_distance(x: &[f64]) -> f64 {
    if x.len() >= FEWEST_TO_TRIM {
        return trimmed_mean(x, 0.0, f64::abs);
    }
    MEAN_OVER_MEDIAN * usual_centre(&x.iter().map(|x| x.abs()).collect::<Vec<_>>())
}

/// The mean `term` of the values that are within four times their mean distance of `centre`.
#[inline(always)]
fn trimmed_mean(x: &[f64], centre: f64, term: impl Fn(f64) -> f64) -> f64 {
    let most = 4.0 * sum_by(x, |x| (x - centre).abs()) / x.len() as f64;
    let kept = |x: f64| (x - centre).abs() <= most;
    sum_by(x, |x| if kept(x) { term(x) } else { 0.0 }) / sum_by(x, |x| f64::from(kept(x)))
}

/// A change less its series' drift. A random walk's grows with the square root of the gap that it
/// spans, so it is divided by that.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Move {
    pub series: usize,
    pub period: usize,
    /// Negative for a fall.
    pub size: f64,
    /// Its series' drift, and the usual size of its moves.
    pub usual: Usual,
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
        let centre = usual_centre(&sizes);
        sizes.iter_mut().for_each(|x| *x -= centre);
        for (size, t) in sizes.iter_mut().zip(seen.windows(2)) {
            *size *= ((t[1] - t[0]) as f64).sqrt();
        }
        // A straight line's changes are rounding error.
        let level = if level.is_nan() {
            sum_by(y, |y| or_zero(y.abs()))
        } else {
            level
        };
        let distance = usual_distance(&sizes) + 1e-10 * level / (sizes.len() + 1) as f64;
        let is_large = |x: f64| x.abs() > limit * distance;
        if sizes.iter().fold(false, |any, &x| any | is_large(x)) {
            let large = sizes.iter().enumerate().filter(|x| is_large(*x.1));
            found.extend(large.map(|(k, &size)| Move {
                period: skipped + seen.get(k + 1).unwrap_or(&(k + 1)),
                series,
                size,
                usual: Usual { centre, distance },
            }));
        }
    }
    found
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
        assert!(found.iter().all(|x| (x.usual.distance - 1.0).abs() < 1e-6));
        assert!(large_moves(Sample::new(&values, 42), 21, 8.0).is_empty());
    }

    #[test]
    fn a_fall_is_negative_and_is_found_among_few_changes() {
        let values = [0.0, 1.0, 3.0, 6.0, -44.0, -42.0];
        let found = large_moves(Sample::new(&values, 6), 100, 8.0);
        assert_eq!((found.len(), found[0].period, found[0].size), (1, 4, -52.0));
        assert!(large_moves(Sample::new(&values[2..], 4), 100, 8.0).is_empty());
    }

    #[test]
    fn a_wild_or_missing_value_does_not_change_what_is_usual() {
        let mut values = [1.0, 5.0].repeat(10);
        let usual = Usual::of(&values);
        assert_eq!((usual.centre, usual.distance), (3.0, 2.0));
        values.extend([f64::NAN, 1e6]);
        assert_eq!(Usual::of(&values), usual);
        assert!(Usual::of(&values[..3]).distance.is_nan());
    }
}
