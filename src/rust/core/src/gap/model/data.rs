//! The panel as the sampler reads it: changes from one period to the next, units in vector lanes.
//!
//! Paths are indexed by *step*. Step 0 is the period before the sample, which unemployment's lag
//! needs; period `t` is step `t + 1`; the first change is at step 2.

use std::ops::Range;

use crate::simd::{LANES, Lanes};
use crate::{Error, Result};

pub const OUTPUT: usize = 0;
pub const UNEMPLOYMENT: usize = 1;

/// A value for output and one for unemployment, for a group of units.
pub type Pair<V = Lanes> = [V; 2];

/// Missing values with observations on both sides. Only the total change across them is known.
#[derive(Debug, Clone)]
pub struct MissingRun {
    pub unit: usize,
    pub series: usize,
    pub steps: Range<usize>,
    pub total: f64,
    /// How many changes lie inside the runs of missing values before this one.
    pub offset: usize,
}

#[derive(Debug, Clone)]
pub struct Data {
    pub units: usize,
    pub steps: usize,
    /// Levels: periods by units by series, the period varying fastest.
    levels: Vec<f64>,
    /// Groups by steps. A missing run's total is spread evenly over it.
    pub changes: Vec<Pair>,
    /// 1 from a series' first observation to its last, else 0; laid out as `changes`.
    pub observed: Vec<Pair>,
    /// The sum of `observed` for each group.
    pub counts: Vec<Pair>,
    /// In the order of their units.
    pub missing_runs: Vec<MissingRun>,
}

impl Data {
    pub fn new(levels: &[f64], periods: usize) -> Result<Self> {
        let units = levels.len() / (2 * periods).max(1);
        if periods < 2 || units == 0 || levels.len() != 2 * periods * units {
            return Err(Error::Input(
                "The model needs two series and two periods.".into(),
            ));
        }
        let (steps, groups) = (periods + 1, units.div_ceil(LANES));
        let blank = |count| vec![[Lanes::ZERO; 2]; count];
        let mut data = Self {
            units,
            steps,
            levels: levels.to_vec(),
            changes: blank(groups * steps),
            observed: blank(groups * steps),
            counts: blank(groups),
            missing_runs: Vec::new(),
        };
        for unit in 0..units {
            for series in [OUTPUT, UNEMPLOYMENT] {
                data.add_series(
                    unit,
                    series,
                    &levels[(series * units + unit) * periods..][..periods],
                );
            }
        }
        Ok(data)
    }

    fn add_series(&mut self, unit: usize, series: usize, path: &[f64]) {
        let (group, lane) = (unit / LANES, unit % LANES);
        for [from, to] in observed_pairs(path) {
            let (steps, total) = (from + 2..to + 2, path[to] - path[from]);
            for step in steps.clone() {
                self.changes[group * self.steps + step][series][lane] = total / steps.len() as f64;
                self.observed[group * self.steps + step][series][lane] = 1.0;
                self.counts[group][series][lane] += 1.0;
            }
            if steps.len() > 1 {
                let offset = self.missing_changes();
                self.missing_runs.push(MissingRun {
                    unit,
                    series,
                    steps,
                    total,
                    offset,
                });
            }
        }
    }

    pub fn periods(&self) -> usize {
        self.steps - 1
    }

    pub fn groups(&self) -> usize {
        self.counts.len()
    }

    /// Where a group lies in an array of groups by steps.
    #[inline(always)]
    pub fn span(&self, group: usize) -> Range<usize> {
        group * self.steps..(group + 1) * self.steps
    }

    /// How many of a group's lanes hold units. The others see no data and load on nothing.
    #[inline(always)]
    pub fn lanes(&self, group: usize) -> usize {
        LANES.min(self.units - group * LANES)
    }

    /// 1 in the lanes that hold units.
    #[inline(always)]
    pub fn active(&self, group: usize) -> Lanes {
        Lanes::from_fn(|lane| f64::from(lane < self.lanes(group)))
    }

    /// Whether all of a group's units are observed at every step.
    #[inline(always)]
    pub fn is_complete(&self, group: usize) -> bool {
        self.counts[group] == [self.active(group) * (self.steps - 2) as f64; 2]
    }

    pub fn levels(&self, unit: usize, series: usize) -> &[f64] {
        &self.levels[(series * self.units + unit) * self.periods()..][..self.periods()]
    }

    /// The same data followed by `periods` missing ones.
    pub fn extended(&self, periods: usize) -> Result<Self> {
        let future = std::iter::repeat_n(f64::NAN, periods);
        let levels: Vec<f64> = self
            .levels
            .chunks(self.periods())
            .flat_map(|path| path.iter().copied().chain(future.clone()))
            .collect();
        Self::new(&levels, self.periods() + periods)
    }

    /// How many changes lie inside runs of missing values.
    pub fn missing_changes(&self) -> usize {
        self.missing_runs
            .last()
            .map_or(0, |run| run.offset + run.steps.len())
    }

    /// Where each change inside a run of missing values lies: its place in `changes`, its series
    /// and its lane.
    pub fn missing_cells(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.missing_runs.iter().flat_map(|run| {
            let start = self.span(run.unit / LANES).start;
            run.steps
                .clone()
                .map(move |step| (start + step, run.series, run.unit % LANES))
        })
    }
}

/// The periods of each two successive observations.
fn observed_pairs(path: &[f64]) -> impl Iterator<Item = [usize; 2]> {
    let observed = (0..path.len()).filter(|&t| !path[t].is_nan());
    observed
        .clone()
        .zip(observed.skip(1))
        .map(|(from, to)| [from, to])
}

/// What [`Data::missing_changes`] will be for these `levels`, found without allocating.
pub fn count_missing_changes(levels: &[f64], periods: usize) -> usize {
    let pairs = levels.chunks(periods).flat_map(observed_pairs);
    pairs
        .map(|[from, to]| to - from)
        .filter(|&changes| changes > 1)
        .sum()
}
