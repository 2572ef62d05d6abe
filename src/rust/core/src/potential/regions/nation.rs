//! The nation's paths, as the regions are given them.

use std::ops::Range;

use crate::potential::model::common::Common;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::state::Group;
use crate::potential::model::system::System;
use crate::simd::Lanes;
use crate::{Error, Result};

/// The positions of the paths. Each series' trend and its transitory part follow these three.
pub const CYCLE: usize = 0;
pub const GROWTH: usize = 1;
pub const EMPLOYMENT_GROWTH: usize = 2;

pub const fn trend(series: usize) -> usize {
    3 + 2 * series
}

pub const fn transitory(series: usize) -> usize {
    4 + 2 * series
}

#[derive(Debug, Clone, Copy)]
pub struct Nation<'a> {
    /// By the regions' periods from 0, within path within kind within draw.
    pub values: &'a [f64],
    pub periods: usize,
    pub kinds: usize,
    /// Each series' responses to the cycle and to its lag. What they leave of the series' distance
    /// from its trend is its transitory part.
    pub theta: &'a [[f64; 2]],
}

impl Nation<'_> {
    fn width(&self) -> usize {
        trend(self.theta.len()) * self.periods
    }

    /// Refuses paths that are not `count` draws for this model.
    pub fn check(&self, model: &PotentialModel, count: usize) -> Result<()> {
        let fits = self.theta.len() == model.series()
            && self.periods >= model.length
            && self.values.len() == count * self.kinds * self.width();
        match fits {
            true => Ok(()),
            false => Err(Error::Internal("The nation does not fit the data.".into())),
        }
    }

    pub fn common(&self) -> Common {
        Common {
            is_nation: true,
            ..Common::zero(self.theta.len(), self.periods)
        }
    }

    /// Sets `common` at these `periods`.
    pub fn load(&self, draw: usize, kind: usize, periods: Range<usize>, common: &mut Common) {
        let values = &self.values[(draw * self.kinds + kind) * self.width()..];
        let path = |position: usize| &values[position * self.periods..][..self.periods];
        let (growth, employment) = (path(GROWTH), path(EMPLOYMENT_GROWTH));
        for period in periods.clone() {
            common.paths[0][period][0] = path(CYCLE)[period];
        }
        for k in 0..self.theta.len() {
            let (trend, transitory) = (path(trend(k)), path(transitory(k)));
            for at in periods.clone() {
                // Only the last series can be employment, and no other's growth is read.
                let growth = match k {
                    0 => growth[at] - employment[at],
                    _ => employment[at],
                };
                common.paths[k + 1][at] = [0.0, growth, trend[at], transitory[at]];
            }
        }
    }

    /// Regions that move just as the nation does, and so have its paths.
    pub fn mirror(&self, model: &PotentialModel) -> Group {
        let mut system = System {
            shape: model.units.shape,
            loading: Lanes::ONE,
            ..System::default()
        };
        for (equation, theta) in system.equations.iter_mut().zip(self.theta) {
            equation.theta = theta.map(Lanes::splat);
            (equation.factor_loading, equation.transitory_loading) = (Lanes::ONE, Lanes::ONE);
        }
        Group::new(&system, self.periods, &[])
    }
}

impl PotentialModel {
    /// The same units as regions of a nation whose one draw holds its mean paths.
    pub fn with_nation(mut self, nation: Nation) -> Result<Self> {
        nation.check(&self, 1)?;
        let mut common = nation.common();
        nation.load(0, 0, 0..nation.periods, &mut common);
        self.nation = Some(common);
        Ok(self)
    }
}
