//! The data and prior of units that share one regime chain.

use rand_distr::ChiSquared;

use super::design::Design;
use super::prior::Prior;
use super::shape::Shape;
use crate::Result;
use crate::simd::{LANES, Lanes};

/// Growth is stored in tiles of this many vectors of periods, which fit the processor's registers.
pub(crate) const TILE: usize = 8;
pub(crate) const TILE_PERIODS: usize = TILE * LANES;

/// What a unit's posterior needs besides its count and sum of growth in recession.
#[derive(Debug, Clone)]
pub(crate) struct Unit {
    /// Mean growth, which is subtracted from the stored values.
    pub centre: f64,
    pub count: f64,
    pub squares: f64,
    pub missing: Vec<usize>,
    /// The shape of the posterior of `1 / sigma2`, with `mu` integrated out.
    pub shape: f64,
    /// The distribution of the sum of squares over `sigma2`, given `mu`.
    pub given_mu: ChiSquared<f64>,
    /// The posterior mean of centred `mu0` and its variance over `sigma2`, were `mu1` zero.
    pub level: f64,
    pub level_variance: f64,
    /// The posterior sum of squares before `mu1` explains any.
    pub unexplained: f64,
}

/// A unit's normal-inverse-gamma posterior, before the restriction `mu1 <= 0`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Conjugate {
    pub mu1: f64,
    /// The variance of `mu1` over `sigma2`.
    pub variance: f64,
    pub squares: f64,
}

pub struct Block {
    pub shape: Shape,
    pub(crate) prior: Prior,
    pub(crate) units: Vec<Unit>,
    /// Centred growth, zero where missing, by tile and then unit.
    pub(crate) tiles: Vec<[Lanes; TILE]>,
    /// For each period from 0 to the end: every unit's count of earlier values, then their sums.
    pub(crate) running: Vec<f64>,
    pub(crate) design: Design,
    mu1_precision: f64,
}

impl Block {
    /// `growth` is periods by units, the period varying fastest.
    pub fn new(growth: &[f64], design: &[f64], shape: Shape, prior: Prior) -> Result<Self> {
        let Shape { periods, units, .. } = shape;
        shape.check(growth, design)?;
        let mut block = Self {
            shape,
            prior,
            units: growth
                .chunks(periods)
                .map(|y| Unit::new(y, &prior))
                .collect(),
            tiles: vec![[Lanes::ZERO; TILE]; periods.div_ceil(TILE_PERIODS) * units],
            running: vec![0.0; (periods + 1) * 2 * units],
            design: Design::new(shape, design, prior.beta_variance),
            mu1_precision: prior.mu_variance[1].recip(),
        };
        for (n, series) in growth.chunks(periods).enumerate() {
            let (mut count, mut sum) = (0.0, 0.0);
            for (t, y) in series.iter().enumerate() {
                if !y.is_nan() {
                    let y = y - block.units[n].centre;
                    block.tiles[t / TILE_PERIODS * units + n][t / LANES % TILE][t % LANES] = y;
                    (count, sum) = (count + 1.0, sum + y);
                }
                block.running[(t + 1) * 2 * units + n] = count;
                block.running[(t + 1) * 2 * units + units + n] = sum;
            }
        }
        Ok(block)
    }

    /// Growth less the unit's mean; zero where missing.
    pub(crate) fn centred(&self, t: usize, n: usize) -> f64 {
        self.tiles[t / TILE_PERIODS * self.shape.units + n][t / LANES % TILE][t % LANES]
    }

    /// The posterior of unit `n` given the count and sum of its centred growth in recession.
    #[inline(always)]
    pub(crate) fn conjugate(&self, n: usize, count: f64, sum: f64) -> Conjugate {
        self.conjugate_of(&self.units[n], count, sum)
    }

    #[inline(always)]
    pub(crate) fn conjugate_of(&self, unit: &Unit, count: f64, sum: f64) -> Conjugate {
        let variance = (self.mu1_precision + count * (1.0 - count * unit.level_variance)).recip();
        let shift = sum + self.mu1_precision * self.prior.mu_mean[1] - count * unit.level;
        let mu1 = shift * variance;
        // The floor only stops rounding from making a perfect fit negative.
        let squares = (unit.unexplained - shift * mu1).max(1e-14 * unit.unexplained);
        Conjugate {
            mu1,
            variance,
            squares,
        }
    }
}

impl Unit {
    fn new(growth: &[f64], prior: &Prior) -> Self {
        let observed = || growth.iter().filter(|y| !y.is_nan());
        let count = observed().count() as f64;
        let centre = observed().sum::<f64>() / count.max(1.0);
        let squares: f64 = observed().map(|y| (y - centre).powi(2)).sum();
        let (distance, precision) = (prior.mu_mean[0] - centre, prior.mu_variance[0].recip());
        let level_variance = (count + precision).recip();
        Self {
            centre,
            count,
            squares,
            missing: (0..growth.len()).filter(|&t| growth[t].is_nan()).collect(),
            shape: 0.5 * (prior.sigma2_df + count),
            given_mu: ChiSquared::new(prior.sigma2_df + count + 2.0)
                .expect("degrees of freedom are positive"),
            level: precision * distance * level_variance,
            level_variance,
            unexplained: prior.sigma2_sum
                + squares
                + distance * distance * precision * count * level_variance
                + prior.mu_mean[1].powi(2) / prior.mu_variance[1],
        }
    }
}
