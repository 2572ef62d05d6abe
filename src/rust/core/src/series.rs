//! Several series over the same periods, and filtering each alone.

use std::ops::Range;
use std::slice::Chunks;

use crate::{Control, Result};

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

/// How many series a filter may take side by side.
pub const BATCH: usize = 16;

/// A filter that treats each series alone.
pub trait SeriesFilter {
    /// How many numbers it reports of a series, besides the trend.
    fn facts(&self) -> usize {
        0
    }

    /// `y` begins and ends with an observation, and `trend` and `facts` are NaN. Writes what it can
    /// of them, and returns whether there were enough data.
    fn apply(
        &mut self,
        y: &[f64],
        trend: &mut [f64],
        facts: &mut [f64],
        control: &Control,
    ) -> Result<bool>;

    /// Does the same for [`BATCH`] series at once, if it can. Otherwise it must write nothing.
    fn apply_batch(
        &mut self,
        _: Sample,
        _: &mut [f64],
        _: &mut [f64],
        _: &Control,
    ) -> Result<bool> {
        Ok(false)
    }

    /// Filters each series from its first observation to its last.
    fn apply_all(&mut self, sample: Sample, control: &Control) -> Result<Filtered> {
        let count = self.facts();
        let mut out = Filtered {
            trend: vec![f64::NAN; sample.values.len()],
            facts: vec![f64::NAN; count * sample.width()],
            fitted: Vec::with_capacity(sample.width()),
        };
        for (i, y) in sample.iter().enumerate() {
            control.check()?;
            let (start, done) = (i * sample.periods, out.fitted.len() > i);
            let (trend, facts) = (&mut out.trend[start..], &mut out.facts[i * count..]);
            if i % BATCH == 0 && i + BATCH <= sample.width() {
                let batch = Sample::new(&sample.values[start..][..BATCH * y.len()], y.len());
                if self.apply_batch(batch, trend, facts, control)? {
                    out.fitted.extend([true; BATCH]);
                    continue;
                }
            }
            if !done {
                let (span, facts) = (Sample::new(y, y.len()).span(), &mut facts[..count]);
                out.fitted
                    .push(self.apply(&y[span.clone()], &mut trend[span], facts, control)?);
            }
        }
        Ok(out)
    }
}

/// Series by series.
pub struct Filtered {
    pub trend: Vec<f64>,
    pub facts: Vec<f64>,
    pub fitted: Vec<bool>,
}

impl Filtered {
    /// The first series that overflowed. That leaves an infinite estimate, or spreads until the
    /// series has none.
    pub fn overflowed(&self, sample: Sample) -> Option<usize> {
        let broken = |(y, trend): (&[f64], &[f64])| {
            let (mut infinite, mut any) = (false, false);
            for (y, trend) in y.iter().zip(trend) {
                infinite |= (y - trend).is_infinite() | trend.is_infinite();
                any |= !(y - trend).is_nan();
            }
            infinite || !any
        };
        let series = sample.iter().zip(self.trend.chunks(sample.periods));
        series
            .zip(&self.fitted)
            .position(|(x, &fitted)| fitted && broken(x))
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
