//! The smoother of [`super::kalman`] for a batch of complete series, which share its gains.

use multiversion::multiversion;

use super::information::Information;
use super::kalman::gains;
use crate::series::{BATCH, Sample};
use crate::simd::{LANES, Lanes};

/// A period's value in each series.
pub type Period = [Lanes; BATCH / LANES];

const ZEROS: Period = [Lanes::ZERO; BATCH / LANES];

#[derive(Default)]
pub struct Batch {
    /// For each period: the level's and the slope's gains, and the shock's coefficients on them.
    gains: Vec<[f64; 4]>,
    pub cycle: Vec<Period>,
    offsets: Vec<Period>,
}

impl Batch {
    /// The cycles start as the series. `lambda` must be the same in every call.
    pub fn load(&mut self, sample: Sample, lambda: f64) {
        if self.gains.len() != sample.periods {
            let mut before = Information::default();
            let step = |_| {
                let now = before.observe(0.0);
                before = now.shock(lambda).advance();
                let ((level, slope), pivot) = (gains(now), 1.0 / (now.slope + lambda));
                [level, slope, now.cross * pivot, now.slope * pivot]
            };
            self.gains = (0..sample.periods).map(step).collect();
            self.cycle = vec![ZEROS; sample.periods];
            self.offsets = self.cycle.clone();
        }
        for (i, y) in sample.iter().enumerate() {
            for (period, &y) in self.cycle.iter_mut().zip(y) {
                period[i / LANES][i % LANES] = y;
            }
        }
    }

    pub fn series(&self, i: usize) -> impl Iterator<Item = f64> {
        self.cycle.iter().map(move |x| x[i / LANES][i % LANES])
    }

    /// Writes to `cycle` what is left of `self.cycle` less its trend, and returns the sums of its
    /// squares.
    pub fn pass(&mut self, cycle: &mut Vec<Period>) -> Period {
        cycle.resize(self.cycle.len(), ZEROS);
        pass(self, cycle)
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn pass(batch: &mut Batch, cycle: &mut [Period]) -> Period {
    let (mut level, mut slope, mut squares) = (ZEROS, ZEROS, ZEROS);
    let steps = batch.gains.iter().zip(&batch.cycle);
    for ((&[to_level, to_slope, on_level, on_slope], y), offsets) in
        steps.clone().zip(&mut batch.offsets)
    {
        for k in 0..BATCH / LANES {
            let innovation = y[k] - level[k];
            level[k] += innovation * to_level;
            slope[k] += innovation * to_slope;
            offsets[k] = slope[k] * on_slope - level[k] * on_level;
            level[k] += slope[k];
        }
    }
    for (level, &slope) in level.iter_mut().zip(&slope) {
        *level -= slope;
    }
    for (((&[_, _, on_level, on_slope], y), offsets), cycle) in
        steps.zip(&batch.offsets).zip(cycle).rev()
    {
        for k in 0..BATCH / LANES {
            cycle[k] = y[k] - level[k];
            squares[k] += cycle[k].square();
            slope[k] -= slope[k] * on_slope - (level[k] * on_level + offsets[k]);
            level[k] -= slope[k];
        }
    }
    squares
}
