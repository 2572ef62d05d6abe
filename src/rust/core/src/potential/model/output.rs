//! Output that is published less often than the other series, and the whole economy's.

use std::ops::Range;

use crate::priors::InverseGamma;

/// The signal that enters output alone, with a loading of 1 in every unit.
pub const OUTPUT_SIGNAL: usize = 1;

/// The runs of periods over which output is averaged. They are called years, though they may be the
/// quarters of a monthly panel. A year's mean stands at its last step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Years {
    /// Periods in each.
    pub length: usize,
    /// How many of the first one's lie before the sample.
    pub offset: usize,
}

impl Default for Years {
    /// Each period stands alone.
    fn default() -> Self {
        Self {
            length: 1,
            offset: 0,
        }
    }
}

impl Years {
    /// Is `step` in the same year as the period before it?
    #[inline(always)]
    pub fn continues(self, step: usize) -> bool {
        step > 1 && (step - 1 + self.offset) % self.length != 0
    }

    /// The steps of the year that ends at `last`.
    pub fn ending(self, last: usize) -> Range<usize> {
        last + 1 - self.length..last + 1
    }

    /// Does a year that lies wholly in the sample end at `step`?
    pub fn ends(self, step: usize) -> bool {
        step >= self.length && !self.continues(step + 1)
    }
}

/// The whole economy's output: the units' weighted output, plus a random walk with a flat start.
/// So only its changes count.
#[derive(Debug, Clone)]
pub struct Total {
    /// The steps at which it is known, and its values there.
    pub steps: Vec<usize>,
    pub values: Vec<f64>,
    /// Of the variance of the random walk's steps.
    pub prior: InverseGamma,
}

impl Total {
    /// `values` has one for each period, or NaN.
    pub fn new(values: &[f64], prior: InverseGamma) -> Self {
        let known = (1..).zip(values.iter().copied()).filter(|x| !x.1.is_nan());
        let (steps, values) = known.unzip();
        Self {
            steps,
            values,
            prior,
        }
    }

    /// For each change, the steps between which it runs.
    pub fn intervals(&self) -> impl Iterator<Item = (usize, usize)> {
        self.steps.windows(2).map(|pair| (pair[0], pair[1]))
    }

    /// Each change less that of `aggregate`, and how many steps it spans.
    pub fn errors(&self, aggregate: impl Fn(usize) -> f64) -> Vec<(f64, f64)> {
        let levels = self.steps.iter().zip(&self.values);
        let levels: Vec<f64> = levels.map(|(&step, x)| x - aggregate(step)).collect();
        let changes = levels.windows(2).zip(self.intervals());
        changes
            .map(|(pair, (from, to))| (pair[1] - pair[0], (to - from) as f64))
            .collect()
    }
}
