//! Several series over the same periods.

use std::ops::Range;
use std::slice::Chunks;

/// The series one after another; NaN is missing.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub values: &'a [f64],
    pub periods: usize,
}

impl<'a> Sample<'a> {
    pub fn new(values: &'a [f64], periods: usize) -> Self {
        Self { values, periods }
    }

    /// The number of series.
    pub fn width(&self) -> usize {
        self.values.len() / self.periods
    }

    pub fn series(&self, i: usize) -> &'a [f64] {
        &self.values[i * self.periods..][..self.periods]
    }

    pub fn iter(&self) -> Chunks<'a, f64> {
        self.values.chunks(self.periods)
    }

    pub fn at(&self, t: usize, i: usize) -> f64 {
        self.values[i * self.periods + t]
    }

    pub fn observed(&self, t: usize, i: usize) -> bool {
        !self.at(t, i).is_nan()
    }

    /// Each series' number of observations.
    pub fn counts(&self) -> Vec<usize> {
        self.iter()
            .map(|y| y.iter().filter(|y| !y.is_nan()).count())
            .collect()
    }

    /// The periods from the first observation of any series to the last.
    pub fn span(&self) -> Range<usize> {
        let any = |&t: &usize| (0..self.width()).any(|i| self.observed(t, i));
        let first = (0..self.periods).find(any).unwrap_or(0);
        first..(0..self.periods).rfind(any).map_or(0, |t| t + 1)
    }

    /// Whether every series is missing in the same periods.
    pub fn aligned(&self) -> bool {
        let same = |(a, b): (&f64, &f64)| a.is_nan() == b.is_nan();
        self.iter()
            .skip(1)
            .all(|y| y.iter().zip(self.series(0)).all(same))
    }
}

/// Whether the observations lie on a straight line, to rounding, and so have no cycle.
pub fn is_straight(y: &[f64]) -> bool {
    let points = || y.iter().enumerate().filter(|point| !point.1.is_nan());
    let (Some((first, start)), Some((last, end))) = (points().next(), points().next_back()) else {
        return true;
    };
    let slope = (end - start) / (last - first).max(1) as f64;
    let rounding = 32.0 * f64::EPSILON * start.abs().max(end.abs());
    points().all(|(t, y)| (y - start - slope * (t - first) as f64).abs() <= rounding)
}
