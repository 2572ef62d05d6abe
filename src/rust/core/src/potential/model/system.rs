//! The equations of four members of a block, one in each lane.
//!
//! ```text
//! series k = theta1[k] cycle + theta2[k] lag(cycle) + level[k] + noise[k]
//! cycle    = phi1 lag(cycle) + phi2 lag(cycle, 2) + shock
//! level[k] = lag(level[k]) + shock, and for the first series + lag(growth)
//! growth   = (1 - reversion) lag(growth) + shock
//! noise[k] = persistence[k] lag(noise[k]) + shock
//! ```
//!
//! Employment, if there is any, is the last series. Its level has a growth rate of its own and is
//! part of output's too, which leaves the first level as trend productivity. It also loads on
//! unemployment's noise.
//!
//! Period 0 lies before the sample. The cycle and the noise start from their stationary
//! distributions.

use super::form::Shape;
use crate::simd::Lanes;
use crate::state_space::Start;

pub const MOST_SERIES: usize = 9;

// Positions in a state vector.
pub const CYCLE: usize = 0;
pub const LAG: usize = 1;
pub const GROWTH: usize = 2;

pub const fn level(series: usize) -> usize {
    3 + 2 * series
}

pub const fn noise(series: usize) -> usize {
    4 + 2 * series
}

/// How many shocks have a scale: the cycle's, the first level's, and each series' noise's.
pub const fn scaled_shocks(series: usize) -> usize {
    2 + series
}

/// The state that a scaled shock enters.
pub const fn shocked_state(shock: usize) -> usize {
    match shock {
        0 => CYCLE,
        1 => level(0),
        _ => noise(shock - 2),
    }
}

/// The first period whose shocks have scales: the data show no change before it.
pub const FIRST_SCALED: usize = 2;

/// A number in a [`System`]. Those with a value belong to that series.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Term {
    /// On the common cycle.
    Loading,
    Phi1,
    Phi2,
    CycleVariance,
    GrowthVariance,
    GrowthMean,
    GrowthStartVariance,
    GrowthReversion,
    EmploymentGrowthVariance,
    EmploymentGrowthMean,
    EmploymentGrowthStartVariance,
    EmploymentGrowthReversion,
    /// Employment's, on the noise of the second series.
    NoiseLoading,
    Theta1(usize),
    Theta2(usize),
    /// On the series' common factor; in a region, on the nation's trend.
    FactorLoading(usize),
    /// A region's, on the nation's transitory part.
    TransitoryLoading(usize),
    LevelVariance(usize),
    LevelMean(usize),
    LevelStartVariance(usize),
    Persistence(usize),
    NoiseVariance(usize),
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Equation {
    pub theta: [Lanes; 2],
    pub factor_loading: Lanes,
    pub transitory_loading: Lanes,
    pub level_variance: Lanes,
    pub level_mean: Lanes,
    pub level_start_variance: Lanes,
    pub persistence: Lanes,
    pub noise_variance: Lanes,
}

/// A growth rate: a random walk, or with `reversion` above 0 an autoregression around zero.
#[derive(Debug, Clone, Copy, Default)]
pub struct Growth {
    pub variance: Lanes,
    pub mean: Lanes,
    pub start_variance: Lanes,
    pub reversion: Lanes,
}

#[derive(Debug, Clone, Default)]
pub struct System {
    pub shape: Shape,
    pub loading: Lanes,
    pub phi: [Lanes; 2],
    pub cycle_variance: Lanes,
    /// The first level's, and employment's.
    pub growth: [Growth; 2],
    pub noise_loading: Lanes,
    pub equations: [Equation; MOST_SERIES],
}

/// A term's field, borrowed as `$borrow` says.
macro_rules! field {
    ($system:ident, $term:ident, $($borrow:tt)+) => {
        match $term {
            Term::Loading => $($borrow)+ $system.loading,
            Term::Phi1 => $($borrow)+ $system.phi[0],
            Term::Phi2 => $($borrow)+ $system.phi[1],
            Term::CycleVariance => $($borrow)+ $system.cycle_variance,
            Term::GrowthVariance => $($borrow)+ $system.growth[0].variance,
            Term::GrowthMean => $($borrow)+ $system.growth[0].mean,
            Term::GrowthStartVariance => $($borrow)+ $system.growth[0].start_variance,
            Term::GrowthReversion => $($borrow)+ $system.growth[0].reversion,
            Term::EmploymentGrowthReversion => $($borrow)+ $system.growth[1].reversion,
            Term::EmploymentGrowthVariance => $($borrow)+ $system.growth[1].variance,
            Term::EmploymentGrowthMean => $($borrow)+ $system.growth[1].mean,
            Term::EmploymentGrowthStartVariance => $($borrow)+ $system.growth[1].start_variance,
            Term::NoiseLoading => $($borrow)+ $system.noise_loading,
            Term::Theta1(k) => $($borrow)+ $system.equations[k].theta[0],
            Term::Theta2(k) => $($borrow)+ $system.equations[k].theta[1],
            Term::FactorLoading(k) => $($borrow)+ $system.equations[k].factor_loading,
            Term::TransitoryLoading(k) => $($borrow)+ $system.equations[k].transitory_loading,
            Term::LevelVariance(k) => $($borrow)+ $system.equations[k].level_variance,
            Term::LevelMean(k) => $($borrow)+ $system.equations[k].level_mean,
            Term::LevelStartVariance(k) => $($borrow)+ $system.equations[k].level_start_variance,
            Term::Persistence(k) => $($borrow)+ $system.equations[k].persistence,
            Term::NoiseVariance(k) => $($borrow)+ $system.equations[k].noise_variance,
        }
    };
}

impl std::ops::Index<Term> for System {
    type Output = Lanes;
    fn index(&self, term: Term) -> &Lanes {
        field!(self, term, &)
    }
}

impl std::ops::IndexMut<Term> for System {
    fn index_mut(&mut self, term: Term) -> &mut Lanes {
        field!(self, term, &mut)
    }
}

/// The scale that multiplies a state's shock, if the state is not employment's growth.
#[inline(always)]
pub const fn scale_of(state: usize) -> Option<usize> {
    match state {
        CYCLE => Some(0),
        LAG | GROWTH => None,
        3 => Some(1),
        _ if state % 2 == 0 => Some(state / 2),
        _ => None,
    }
}

/// These methods know every state but employment's growth, which [`super::form`] adds.
impl System {
    /// The variance of the shock to a state, at a scale of 1.
    #[inline(always)]
    pub fn shock_variance(&self, state: usize) -> Lanes {
        match state {
            CYCLE => self.cycle_variance,
            LAG => Lanes::ZERO,
            GROWTH => self.growth[0].variance,
            _ if state % 2 == 1 => self.equations[(state - 3) / 2].level_variance,
            _ => self.equations[(state - 4) / 2].noise_variance,
        }
    }

    /// The same in a period that has these squared `scales`.
    #[inline(always)]
    pub fn scaled_variance(&self, state: usize, scales: &[Lanes]) -> Lanes {
        match scale_of(state) {
            Some(scale) => self.shock_variance(state) * scales[scale],
            None => self.shock_variance(state),
        }
    }

    /// The cycle's first autocorrelation.
    pub fn autocorrelation(&self) -> Lanes {
        self.start(LAG).correlation.unwrap_or_default()
    }

    #[inline(always)]
    pub fn start(&self, state: usize) -> Start {
        match state {
            CYCLE | LAG => Start::stationary(self.phi, self.cycle_variance)[state],
            GROWTH => Start::normal(self.growth[0].mean, self.growth[0].start_variance),
            _ if state % 2 == 1 => {
                let equation = &self.equations[(state - 3) / 2];
                Start::normal(equation.level_mean, equation.level_start_variance)
            }
            _ => {
                let equation = &self.equations[(state - 4) / 2];
                let variance =
                    equation.noise_variance / (Lanes::ONE - equation.persistence.square());
                Start::normal(Lanes::ZERO, variance)
            }
        }
    }
}
