//! What a user believes of the mean of a gap or a trend over some periods and units.
//!
//! A belief is one noisy observation of a sum, which would tie all its terms together. So the
//! sampler splits the noise among the terms. Given each term plus its share of the noise, the terms
//! are separate observations again.

use std::ops::Range;

use super::common::Part;
use crate::random::{Rng, normal};
use crate::simd::{LANES, Lanes};

#[derive(Debug, Clone)]
pub struct Belief {
    pub part: Part,
    pub series: usize,
    pub periods: Range<usize>,
    /// Each unit's weight; they sum to 1.
    pub weights: Vec<f64>,
    pub mean: f64,
    pub sd: f64,
}

/// A group's values from a list with one for each unit.
pub fn group_lanes(values: &[f64], group: usize) -> Lanes {
    Lanes::from_fn(|lane| values.get(group * LANES + lane).copied().unwrap_or(0.0))
}

impl Belief {
    /// The weight of a group's units at each of its periods.
    pub fn shares(&self, group: usize) -> Lanes {
        group_lanes(&self.weights, group) / self.periods.len() as f64
    }

    /// Draws the noise of terms that have these `shares` of its variance, given that the sum of the
    /// terms is `value`.
    pub fn split_noise(&self, rng: &mut Rng, value: f64, shares: &[f64]) -> Vec<f64> {
        let draw = |share: &f64| self.sd * share.sqrt() * normal(rng);
        let free: Vec<f64> = shares.iter().map(draw).collect();
        let rest = self.mean - value - free.iter().sum::<f64>();
        free.iter().zip(shares).map(|(x, s)| x + s * rest).collect()
    }
}
