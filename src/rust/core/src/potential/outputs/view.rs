//! A draw's paths as the user asks for them: over longer periods, in levels or as growth rates.

use super::source::Grid;
use crate::potential::model::definition::PotentialModel;
use crate::simd::{Lanes, Vector};

/// That of output and employment. Other series keep their own units.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    Log,
    Level,
    /// In percent a year, as a change in logs. The first period has none.
    Growth,
}

/// The paths are each series, each cycle and trend growth; and then, if asked, labour's
/// contribution to that and the rest. On every scale the cycle is the series less its trend.
#[derive(Debug, Clone, Copy)]
pub struct View {
    /// From the row `first`, it has this many `periods`, each the mean of `length` rows.
    pub first: usize,
    pub periods: usize,
    pub length: usize,
    pub scale: Scale,
    /// With employment, its trend's share in labour's contribution to growth; or `None` for no
    /// sources of growth.
    pub labour_share: Option<f64>,
}

impl View {
    /// Each of these rows as it is.
    pub fn of_rows(rows: std::ops::Range<usize>) -> Self {
        Self {
            first: rows.start,
            periods: rows.len(),
            length: 1,
            scale: Scale::Log,
            labour_share: None,
        }
    }

    pub fn cells(&self, series: usize) -> usize {
        (2 * series + 1 + 2 * usize::from(self.labour_share.is_some())) * self.periods
    }

    /// Is the path at `position` one of levels?
    pub fn is_level(&self, model: &PotentialModel, position: usize) -> bool {
        let series = model.series();
        self.scale == Scale::Level && position < 2 * series && in_logs(model, position % series)
    }

    /// Writes the view of one set of `paths`.
    pub fn apply(&self, model: &PotentialModel, grid: Grid, paths: &[Lanes], out: &mut [Lanes]) {
        let (wholes, rest) = out.split_at_mut(grid.series * self.periods);
        let (cycles, rates) = rest.split_at_mut(wholes.len());
        let each = wholes
            .chunks_exact_mut(self.periods)
            .zip(cycles.chunks_exact_mut(self.periods));
        for (k, (whole, cycle)) in each.enumerate() {
            let (logs, gaps) = (&paths[grid.whole(k)], &paths[grid.cycle(k)]);
            if self.scale == Scale::Log || !in_logs(model, k) {
                self.means(whole, |row| logs[row]);
                self.means(cycle, |row| gaps[row]);
                continue;
            }
            self.rescale(model, k, whole, |row| logs[row]);
            self.rescale(model, k, cycle, |row| logs[row] - gaps[row]);
            (cycle.iter_mut().zip(whole)).for_each(|(x, whole)| *x = *whole - *x);
        }
        let (growth, sources) = rates.split_at_mut(self.periods);
        self.means(growth, |row| paths[grid.growth().start + row]);
        if let Some(share) = self.labour_share {
            let (labour, rest) = sources.split_at_mut(self.periods);
            self.means(labour, |row| {
                paths[grid.employment_growth().start + row] * share
            });
            for (period, rest) in rest.iter_mut().enumerate() {
                *rest = growth[period] - labour[period];
            }
        }
    }

    fn means(&self, out: &mut [Lanes], value: impl Fn(usize) -> Lanes) {
        if self.length == 1 {
            (out.iter_mut().zip(self.first..)).for_each(|(out, row)| *out = value(row));
            return;
        }
        for (out, first) in out.iter_mut().zip((self.first..).step_by(self.length)) {
            let sum = (first..first + self.length).fold(Lanes::ZERO, |sum, row| sum + value(row));
            *out = sum / self.length as f64;
        }
    }

    /// A longer period has the mean of its levels. But the model takes a less frequent series'
    /// figure as the mean of logs, so only that gives the figure back.
    fn rescale(
        &self,
        model: &PotentialModel,
        series: usize,
        out: &mut [Lanes],
        log: impl Fn(usize) -> Lanes,
    ) {
        let level = |x: Lanes| (x * 0.01).exp();
        if model.averaged(series) > model.subperiods {
            self.means(out, log);
            out.iter_mut().for_each(|x| *x = level(*x));
        } else {
            self.means(out, |row| level(log(row)));
        }
        if self.scale == Scale::Growth {
            let rate = 100.0 * model.frequency / (self.length * model.subperiods) as f64;
            for period in (1..out.len()).rev() {
                out[period] = (out[period] / out[period - 1]).map(f64::ln) * rate;
            }
            out[0] = Lanes::splat(f64::NAN);
        }
    }
}

fn in_logs(model: &PotentialModel, series: usize) -> bool {
    series == 0 || (model.units.shape.employment && series + 1 == model.series())
}
