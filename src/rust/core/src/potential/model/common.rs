//! The common factors. Factor 0 is the one that units load on through their cycles, and factor
//! `k + 1` enters series `k` alone. Without pooling, all are zero. For regions given the nation,
//! they are the nation's cycle, and each of its series' trend and transitory part.

use super::system::{CYCLE, GROWTH, LAG, System, level, noise};
use crate::simd::Lanes;

/// The factor that enters output alone, with a loading of 1 in every unit.
pub const OUTPUT_FACTOR: usize = 1;

/// The states of a factor at one period, in the order of [`COMPONENTS`].
pub type Components = [f64; 4];

/// Where a factor's components lie in a state vector.
pub const COMPONENTS: [usize; 4] = [CYCLE, GROWTH, level(0), noise(0)];

/// A series, or one of the two parts that add up to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Whole,
    Trend,
    Cycle,
}

impl Part {
    /// Its coefficient on each of a factor's components.
    #[inline(always)]
    pub fn coefficients(self) -> Components {
        match self {
            Self::Whole => [1.0, 0.0, 1.0, 1.0],
            Self::Trend => [0.0, 0.0, 1.0, 0.0],
            Self::Cycle => [1.0, 0.0, 0.0, 1.0],
        }
    }

    /// What a group's own `states` in one period give to this part of a series.
    #[inline(always)]
    pub fn own(self, system: &System, series: usize, states: &[Lanes]) -> Lanes {
        // Written out, this is far quicker than the product with `Shape::loadings`.
        let (shape, theta) = (system.shape, system.equations[series].theta);
        let mut trend = states[level(series)];
        let mut cycle = theta[0] * states[CYCLE] + theta[1] * states[LAG] + states[noise(series)];
        if shape.employment && series == 0 {
            trend += states[level(shape.series - 1)];
        } else if shape.employment && series + 1 == shape.series {
            cycle += system.noise_loading * states[noise(1)];
        }
        match self {
            Self::Whole => trend + cycle,
            Self::Trend => trend,
            Self::Cycle => cycle,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Common {
    /// By factor, then period.
    pub paths: Vec<Vec<Components>>,
    /// A region has one loading on a national trend, and another on the transitory part beside it.
    pub is_nation: bool,
}

impl Common {
    pub fn zero(series: usize, periods: usize) -> Self {
        Self {
            paths: vec![vec![[0.0; 4]; periods]; series + 1],
            is_nation: false,
        }
    }

    #[inline(always)]
    pub fn part(&self, part: Part, factor: usize, period: usize) -> f64 {
        let [cycle, _, level, noise] = self.paths[factor][period];
        match part {
            Part::Whole => level + (cycle + noise),
            Part::Trend => level,
            Part::Cycle => cycle + noise,
        }
    }

    /// The common growth of a series' own level. With employment, output's is that of productivity.
    #[inline(always)]
    pub fn growth(&self, series: usize, period: usize) -> f64 {
        self.paths[series + 1][period][1]
    }

    /// What the factors give to a part of a group's series.
    #[inline(always)]
    pub fn loaded(&self, part: Part, system: &System, series: usize, period: usize) -> Lanes {
        let mut sum = Lanes::ZERO;
        for (loading, (factor, period)) in loadings(system, series)
            .into_iter()
            .zip(sources(series, period))
        {
            sum += loading * self.part(part, factor, period);
        }
        if self.is_nation && part != Part::Trend {
            let equation = &system.equations[series];
            let excess = equation.transitory_loading - equation.factor_loading;
            sum += excess * self.part(Part::Cycle, series + 1, period);
        }
        sum
    }
}

/// The factors, with their periods, that enter a series at `period`. Period 0 has no data, and
/// stands in for its own lag.
#[inline(always)]
pub fn sources(series: usize, period: usize) -> [(usize, usize); 3] {
    [
        (0, period),
        (0, period.saturating_sub(1)),
        (series + 1, period),
    ]
}

/// A group's loadings on [`sources`].
#[inline(always)]
pub fn loadings(system: &System, series: usize) -> [Lanes; 3] {
    let equation = &system.equations[series];
    [
        system.loading * equation.theta[0],
        system.loading * equation.theta[1],
        equation.factor_loading,
    ]
}
