//! The data and prior of units that share one regime chain.

use std::ops::Range;

use super::prior::Prior;
use crate::regimes::model::design::Design;
use crate::regimes::model::shape::Shape;
use crate::simd::{LANES, Lanes};
use crate::{Error, Result};

/// Growth and its scale are periods by units, the period varying fastest.
#[derive(Debug, Clone, Copy)]
pub struct Data<'a> {
    pub growth: &'a [f64],
    pub centre: &'a [f64],
    pub scale: &'a [f64],
    /// For each period, what every unit's `sigma2` is multiplied by.
    pub dispersion: &'a [f64],
}

pub struct Block {
    pub shape: Shape,
    pub(crate) prior: Prior,
    pub(crate) design: Design,
    pub(crate) centre: Vec<f64>,
    pub(crate) scale: Vec<f64>,
    pub(crate) dispersion: Vec<f64>,
    /// Standardised growth, zero where missing: a path for each group of [`LANES`] units.
    pub(crate) growth: Vec<Lanes>,
    /// One over the period's dispersion where `growth` is observed, else zero.
    pub(crate) weights: Vec<Lanes>,
    /// Each unit's number of observations.
    pub(crate) counts: Vec<f64>,
    /// What the scales and dispersions add to a log density of growth.
    pub(crate) log_jacobian: f64,
}

impl Block {
    pub fn new(data: Data, design: &[f64], shape: Shape, prior: &Prior) -> Result<Self> {
        let Shape { periods, units, .. } = shape;
        shape.check(data.growth, design)?;
        if data.scale.len() != data.growth.len()
            || data.centre.len() != units
            || data.dispersion.len() != periods
            || prior.transition.len() != shape.regimes().pow(2)
        {
            return Err(Error::Internal(
                "The scale or the prior does not fit the panel.".into(),
            ));
        }
        let mut growth = vec![Lanes::ZERO; units.div_ceil(LANES) * periods];
        let (mut weights, mut counts) = (growth.clone(), vec![0.0; units]);
        let mut log_jacobian = 0.0;
        for (cell, y) in data.growth.iter().enumerate().filter(|(_, y)| !y.is_nan()) {
            let (n, t) = (cell / periods, cell % periods);
            growth[n / LANES * periods + t][n % LANES] = (y - data.centre[n]) / data.scale[cell];
            weights[n / LANES * periods + t][n % LANES] = data.dispersion[t].recip();
            counts[n] += 1.0;
            log_jacobian -= data.scale[cell].ln() + 0.5 * data.dispersion[t].ln();
        }
        Ok(Self {
            shape,
            prior: Prior {
                common_share: if units > 1 { prior.common_share } else { 0.0 },
                ..prior.clone()
            },
            design: Design::new(shape, design, prior.beta_variance),
            centre: data.centre.to_vec(),
            scale: data.scale.to_vec(),
            dispersion: data.dispersion.to_vec(),
            growth,
            weights,
            counts,
            log_jacobian,
        })
    }

    /// Do several units share a common trend and shock?
    pub(crate) fn is_panel(&self) -> bool {
        self.shape.units > 1
    }

    pub(crate) fn groups(&self) -> usize {
        self.shape.units.div_ceil(LANES)
    }

    pub(crate) fn units_of(&self, group: usize) -> Range<usize> {
        group * LANES..self.shape.units.min((group + 1) * LANES)
    }

    /// Where a group's path lies in `growth`, and in anything laid out like it.
    #[inline(always)]
    pub(crate) fn path_of(&self, group: usize) -> Range<usize> {
        group * self.shape.periods..(group + 1) * self.shape.periods
    }

    /// The `value` of each unit in a group, and zero in the lanes to spare.
    #[inline(always)]
    pub(crate) fn gather(&self, group: usize, value: impl Fn(usize) -> f64) -> Lanes {
        Lanes::from_fn(|lane| match group * LANES + lane {
            n if n < self.shape.units => value(n),
            _ => 0.0,
        })
    }

    /// Unit `n`'s path in `values`, which is laid out like `growth`.
    pub(crate) fn series<'a>(
        &self,
        values: &'a [Lanes],
        n: usize,
    ) -> impl Iterator<Item = f64> + use<'a> {
        values[self.path_of(n / LANES)]
            .iter()
            .map(move |x| x[n % LANES])
    }

    pub(crate) fn scale_of(&self, n: usize) -> &[f64] {
        &self.scale[n * self.shape.periods..][..self.shape.periods]
    }

    pub(crate) fn last_scale(&self, n: usize) -> f64 {
        self.scale[(n + 1) * self.shape.periods - 1]
    }
}
