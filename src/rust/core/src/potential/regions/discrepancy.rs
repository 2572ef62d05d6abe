//! How far the regions' weighted series should stand from the nation's.
//!
//! Where the regions have figures, that discrepancy is data. Elsewhere their draws are independent,
//! so their weighted sum strays by chance. It is brought back to a line through the discrepancies
//! that are known, which is flat beyond them: the mean of a random walk.

use std::ops::Range;

use crate::potential::model::belief::group_lanes;
use crate::potential::model::definition::PotentialModel;
use crate::simd::Lanes;

/// The windows of one series, in the user's periods.
pub struct Discrepancy {
    series: usize,
    /// Each one's rows, and the period in which its figure would stand.
    windows: Vec<(Range<usize>, usize)>,
    /// The windows in which at least half as much weight has a figure as in any.
    known: Vec<usize>,
}

impl Discrepancy {
    pub fn new(model: &PotentialModel, series: usize, rows: usize) -> Self {
        let (window, each) = (model.windows[series], model.subperiods);
        let ends = (window.length - window.offset..).step_by(window.length);
        let span = |end: usize| end.saturating_sub(window.length) / each..(end / each).min(rows);
        let windows = ends.map(|end| (span(end), end));
        let mut this = Self {
            windows: windows.take_while(|x| x.0.start < rows).collect(),
            known: Vec::new(),
            series,
        };
        let weight = |&(_, end): &(Range<usize>, usize)| {
            let each = |x| (group_lanes(&model.weights, x) * this.published(model, x, end)).sum();
            (0..model.groups()).map(each).sum()
        };
        let weights: Vec<f64> = this.windows.iter().map(weight).collect();
        let most = weights.iter().fold(f64::MIN_POSITIVE, |a, &b| a.max(b));
        this.known = (0..weights.len())
            .filter(|&x| 2.0 * weights[x] >= most)
            .collect();
        this
    }

    fn published(&self, model: &PotentialModel, index: usize, period: usize) -> Lanes {
        let cell = period * model.series() + self.series;
        model.data[index]
            .observed
            .get(cell)
            .map_or(Lanes::ZERO, |x| *x)
    }

    /// For each row, 1 in the lanes of the group at `index` that no figure covers.
    pub fn uncovered(&self, model: &PotentialModel, index: usize) -> Vec<Lanes> {
        let rows = |(rows, end): &(Range<usize>, usize)| {
            std::iter::repeat_n(Lanes::ONE - self.published(model, index, *end), rows.len())
        };
        self.windows.iter().flat_map(rows).collect()
    }

    /// Splits what would bring the draw's `discrepancy` to that line into each window's `mean`,
    /// which only regions without a figure can take, and the rest `within` it, which all can.
    pub fn correct(&self, discrepancy: &[f64], within: &mut [f64], mean: &mut [f64]) {
        let average = |x: &[f64]| x.iter().sum::<f64>() / x.len() as f64;
        let point = |at: usize| {
            let rows = self.windows[self.known[at]].0.clone();
            let middle = (rows.start + rows.end - 1) as f64 / 2.0;
            (middle, average(&discrepancy[rows]))
        };
        let Some(last) = self.known.len().checked_sub(1) else {
            return;
        };
        let (mut next, mut ends) = (0, [point(0); 2]);
        for (row, within) in within.iter_mut().enumerate() {
            while next < last && ends[1].0 < row as f64 {
                next += 1;
                ends = [ends[1], point(next)];
            }
            let [(from, low), (to, high)] = ends;
            let place = ((row as f64 - from) / (to - from).max(1.0)).clamp(0.0, 1.0);
            *within = low + place * (high - low) - discrepancy[row];
        }
        for (at, (rows, _)) in self.windows.iter().enumerate() {
            let shift = average(&within[rows.clone()]);
            within[rows.clone()].iter_mut().for_each(|x| *x -= shift);
            let is_known = self.known.binary_search(&at).is_ok();
            mean[rows.clone()].fill(if is_known { 0.0 } else { shift });
        }
    }
}
