//! How far each unit's level fell in the nation's recessions, and when it recovered.

mod fall;
mod nation;
#[cfg(test)]
mod tests;

pub use fall::{Fall, Outcome, outcomes};
pub use nation::{Nation, nation};

/// A national recession, as positions in the sample.
#[derive(Debug, Clone, Copy)]
pub struct Recession {
    /// The trough before it, or else the first period.
    pub start: usize,
    pub peak: usize,
    /// None if the sample ends first.
    pub trough: Option<usize>,
    /// The next peak, or else the last period.
    pub end: usize,
}

/// A unit's change between two of the nation's turning points. What is undefined is NaN.
#[derive(Debug, Clone, Copy)]
pub struct Change {
    pub percent: f64,
    /// The change less the nation's, over the size of the nation's.
    pub index: f64,
}

impl Recession {
    /// From the peak to the trough, and from there to the end. An index needs a nation that fell in
    /// the first, or rose in the second.
    pub fn changes(&self, y: &[f64], nation: &[f64]) -> [Change; 2] {
        let change = |span: Option<(usize, usize)>, direction: f64| {
            let of = |y: &[f64]| span.map_or(f64::NAN, |(from, to)| percent(y[from], y[to]));
            let (own, national) = (of(y), of(nation));
            let moved = direction * national > 100.0 * ROUNDING;
            Change {
                percent: own,
                index: if moved {
                    (own - national) / national.abs()
                } else {
                    f64::NAN
                },
            }
        };
        let contraction = self.trough.map(|trough| (self.peak, trough));
        let expansion = self.trough.filter(|&t| t < self.end).map(|t| (t, self.end));
        [change(contraction, -1.0), change(expansion, 1.0)]
    }
}

/// Levels that differ by less than this share are equal, since a sum of units is not exact.
const ROUNDING: f64 = 1e-12;

fn percent(from: f64, to: f64) -> f64 {
    100.0 * (to / from - 1.0)
}
