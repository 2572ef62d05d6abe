//! The common signals. Signal 0 is the one that units load on through their cycles, and signal
//! `k + 1` enters series `k` alone. Without pooling, all are zero.

use super::system::{CYCLE, GROWTH, LAG, System, level, noise};
use crate::simd::Lanes;

/// The states of a signal at one step, in the order of [`COMPONENTS`].
pub type Components = [f64; 4];

/// Where a signal's components lie in a state vector.
pub const COMPONENTS: [usize; 4] = [CYCLE, GROWTH, level(0), noise(0)];

/// A series, or one of the two parts that add up to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Whole,
    Trend,
    Cycle,
}

impl Part {
    /// Its coefficient on each of a signal's components.
    #[inline(always)]
    pub fn coefficients(self) -> Components {
        match self {
            Self::Whole => [1.0, 0.0, 1.0, 1.0],
            Self::Trend => [0.0, 0.0, 1.0, 0.0],
            Self::Cycle => [1.0, 0.0, 0.0, 1.0],
        }
    }

    /// What a group's own `states` at one step give to this part of a series.
    #[inline(always)]
    pub fn own(self, system: &System, series: usize, states: &[Lanes]) -> Lanes {
        let theta = system.equations[series].theta;
        let cycle = theta[0] * states[CYCLE] + theta[1] * states[LAG] + states[noise(series)];
        match self {
            Self::Whole => states[level(series)] + cycle,
            Self::Trend => states[level(series)],
            Self::Cycle => cycle,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Common {
    /// By signal, then step.
    pub paths: Vec<Vec<Components>>,
}

impl Common {
    pub fn zero(series: usize, steps: usize) -> Self {
        Self {
            paths: vec![vec![[0.0; 4]; steps]; series + 1],
        }
    }

    #[inline(always)]
    pub fn part(&self, part: Part, signal: usize, step: usize) -> f64 {
        let [cycle, _, level, noise] = self.paths[signal][step];
        match part {
            Part::Whole => level + (cycle + noise),
            Part::Trend => level,
            Part::Cycle => cycle + noise,
        }
    }

    /// The common trend growth of output.
    pub fn growth(&self, step: usize) -> f64 {
        self.paths[1][step][1]
    }

    /// What the signals give to a part of a group's series.
    #[inline(always)]
    pub fn loaded(&self, part: Part, system: &System, series: usize, step: usize) -> Lanes {
        let mut sum = Lanes::ZERO;
        for (loading, (signal, step)) in loadings(system, series)
            .into_iter()
            .zip(sources(series, step))
        {
            sum += loading * self.part(part, signal, step);
        }
        sum
    }
}

/// The signals, with their steps, that enter a series at `step`. Step 0 has no data, and stands in
/// for its own lag.
#[inline(always)]
pub fn sources(series: usize, step: usize) -> [(usize, usize); 3] {
    [(0, step), (0, step.saturating_sub(1)), (series + 1, step)]
}

/// A group's loadings on [`sources`].
#[inline(always)]
pub fn loadings(system: &System, series: usize) -> [Lanes; 3] {
    let equation = &system.equations[series];
    [
        system.loading * equation.theta[0],
        system.loading * equation.theta[1],
        equation.signal_loading,
    ]
}
