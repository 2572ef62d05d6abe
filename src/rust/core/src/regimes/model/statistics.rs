//! The sufficient statistics of a regime path.

use multiversion::multiversion;

use super::block::Block;
use super::shape::Shape;

/// What the updates need to know of a regime path.
#[derive(Debug, Clone)]
pub(crate) struct PathStatistics {
    shape: Shape,
    /// For each regime but expansion: every unit's count of values, then their centred sums.
    totals: Vec<f64>,
    /// Counts of transitions, row by row.
    pub transition_counts: Vec<f64>,
}

impl PathStatistics {
    pub fn new(shape: Shape) -> Self {
        Self {
            shape,
            totals: vec![0.0; (shape.clusters + 1) * 2 * shape.units],
            transition_counts: vec![0.0; shape.regimes().pow(2)],
        }
    }

    /// Works spell by spell from running totals, so its cost does not grow with a spell's length.
    pub fn count(&mut self, block: &Block, path: &[u8]) {
        let (width, regimes) = (2 * self.shape.units, self.shape.regimes());
        self.totals.fill(0.0);
        self.transition_counts.fill(0.0);
        let mut start = 0;
        for spell in path.chunk_by(|a, b| a == b) {
            let (regime, end) = (usize::from(spell[0]), start + spell.len());
            self.transition_counts[regime * regimes + regime] += (spell.len() - 1) as f64;
            if let Some(&next) = path.get(end) {
                self.transition_counts[regime * regimes + usize::from(next)] += 1.0;
            }
            if regime != self.shape.expansion() {
                let running = |t: usize| &block.running[t * width..][..width];
                add_difference(
                    &mut self.totals[regime * width..][..width],
                    running(end),
                    running(start),
                );
            }
            start = end;
        }
    }

    /// Every unit's count and sum in `regime`.
    #[inline(always)]
    pub fn regime(&self, regime: usize) -> (&[f64], &[f64]) {
        let units = self.shape.units;
        self.totals[regime * 2 * units..][..2 * units].split_at(units)
    }

    /// The count and sum of unit `n` in recession, if it is in the clusters set in `member`.
    #[inline(always)]
    pub fn in_recession(&self, n: usize, member: u16) -> (f64, f64) {
        let (units, member) = (self.shape.units, member | 1 << self.shape.clusters);
        (0..self.shape.clusters + 1).fold((0.0, 0.0), |(count, sum), k| {
            let (inside, at) = (f64::from(member >> k & 1), k * 2 * units + n);
            (
                count + inside * self.totals[at],
                sum + inside * self.totals[at + units],
            )
        })
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_difference(totals: &mut [f64], to: &[f64], from: &[f64]) {
    for ((total, to), from) in totals.iter_mut().zip(to).zip(from) {
        *total += to - from;
    }
}
