//! The whole economy's output.

use crate::priors::InverseGamma;

/// The whole economy's output: the units' weighted output, plus a random walk with a flat start.
/// So only its changes count.
#[derive(Debug, Clone)]
pub struct Total {
    /// The periods at which it is known, and its values there.
    pub periods: Vec<usize>,
    pub values: Vec<f64>,
    /// Of the variance of the random walk's shocks.
    pub prior: InverseGamma,
}

impl Total {
    /// `values` has one for each period, or NaN.
    pub fn new(values: &[f64], prior: InverseGamma) -> Self {
        let known = (1..).zip(values.iter().copied()).filter(|x| !x.1.is_nan());
        let (periods, values) = known.unzip();
        Self {
            periods,
            values,
            prior,
        }
    }

    /// For each change, the periods between which it runs.
    pub fn intervals(&self) -> impl Iterator<Item = (usize, usize)> {
        self.periods.windows(2).map(|pair| (pair[0], pair[1]))
    }

    /// Each change less that of `aggregate`, and how many periods it spans.
    pub fn errors(&self, aggregate: impl Fn(usize) -> f64) -> Vec<(f64, f64)> {
        let levels = self.periods.iter().zip(&self.values);
        let levels: Vec<f64> = levels.map(|(&period, x)| x - aggregate(period)).collect();
        let changes = levels.windows(2).zip(self.intervals());
        changes
            .map(|(pair, (from, to))| (pair[1] - pair[0], (to - from) as f64))
            .collect()
    }
}
