//! Outliers: scales from a few values, which multiply some shocks' standard deviations.

mod draw;
mod information;
mod pair;

pub use draw::{Filtered, draw_scales};

use std::ops::Range;

use crate::priors::ScaleMixture;
use crate::simd::Lanes;

/// A shock's scale is the product of two: its lane's own, and one that all lanes of all models
/// share. A mixture with a single factor stands for none.
#[derive(Debug, Clone)]
pub struct ScalePrior {
    pub own: ScaleMixture,
    pub shared: ScaleMixture,
}

/// The prior of the scales of several models that have one shape.
pub trait OutlierPrior {
    /// No earlier period has scales.
    const FIRST: usize;
    /// Two scales, either of which could explain one large move: a level's and then a transitory
    /// part's.
    const RIVALS: Option<[usize; 2]>;

    fn priors(&self) -> &[ScalePrior];
    /// The state whose shock a scale multiplies.
    fn state(&self, scale: usize) -> usize;
    /// The lanes of a model that are in use.
    fn lanes(&self, model: usize) -> Range<usize>;
    /// Has a lane a scale of its own in a period?
    fn own(&self, model: usize, lane: usize, scale: usize, period: usize) -> bool;
    fn shared(&self, scale: usize, period: usize) -> bool;
}

/// The squares of a model's scales, by period.
#[derive(Debug, Clone, PartialEq)]
pub struct Scales {
    count: usize,
    products: Vec<Lanes>,
    layers: Vec<(Lanes, f64)>,
}

impl Scales {
    /// All are 1.
    pub fn new(count: usize, periods: usize) -> Self {
        Self {
            count,
            products: vec![Lanes::ONE; count * periods],
            layers: vec![(Lanes::ONE, 1.0); count * periods],
        }
    }

    /// Gives every lane the scales of one.
    pub fn repeat_lane(&mut self, lane: usize) {
        let own = self.layers.iter_mut().map(|x| &mut x.0);
        for x in own.chain(&mut self.products) {
            *x = Lanes::splat(x[lane]);
        }
    }

    /// Gives a lane the own scales of a lane of `other`, as far as both reach. Neither may have
    /// shared ones.
    pub fn copy_lane(&mut self, lane: usize, other: &Self, from: usize) {
        let cells = self.layers.iter_mut().zip(&mut self.products);
        for ((layers, product), other) in cells.zip(&other.products) {
            (layers.0[lane], product[lane]) = (other[from], other[from]);
        }
    }

    /// What multiplies the variance of each scaled shock.
    #[inline(always)]
    pub fn at(&self, period: usize) -> &[Lanes] {
        &self.products[period * self.count..][..self.count]
    }

    /// The lanes' own factors in that product, and the shared one.
    #[inline(always)]
    pub fn layers(&self, period: usize, scale: usize) -> (Lanes, f64) {
        self.layers[period * self.count + scale]
    }

    #[inline(always)]
    pub fn set_own(&mut self, period: usize, scale: usize, lane: usize, factor: f64) {
        let cell = period * self.count + scale;
        self.layers[cell].0[lane] = factor;
        self.products[cell][lane] = factor * self.layers[cell].1;
    }

    #[inline(always)]
    pub fn set_layers(&mut self, period: usize, scale: usize, (own, shared): (Lanes, f64)) {
        let cell = period * self.count + scale;
        (self.layers[cell], self.products[cell]) = ((own, shared), own * shared);
    }
}
