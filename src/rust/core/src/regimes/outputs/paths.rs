//! Regime probabilities and fitted values.

use std::ops::Range;

use rayon::prelude::*;

use super::posterior::{Posterior, Smoothed};
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::shape::Shape;
use crate::simd::add_scaled;
use crate::{Control, Result};

/// Posterior means for one block, the period varying fastest.
#[derive(Debug, Clone)]
pub struct Paths {
    /// The filtered and the smoothed probability of each regime.
    pub regimes: [Vec<f64>; 2],
    /// The filtered and the smoothed probability that each unit is in recession.
    pub units: [Vec<f64>; 2],
    /// Each unit's expected growth.
    pub fitted: Vec<f64>,
}

impl Paths {
    pub(crate) fn new(shape: Shape, from: usize) -> Self {
        let zeros = |columns: usize| vec![0.0; columns * (shape.periods - from)];
        Self {
            regimes: [0, 1].map(|_| zeros(shape.regimes())),
            units: [0, 1].map(|_| zeros(shape.units)),
            fitted: zeros(shape.units),
        }
    }

    /// Adds a `share` of one draw's filtered and smoothed probabilities, and of `mu1` in recession.
    pub(crate) fn add(&mut self, at: &Parameters, probabilities: &[Vec<f64>; 2], share: f64) {
        let (shape, length) = (at.shape, self.fitted.len() / at.shape.units);
        let row = |kind: usize, regime: usize| {
            &probabilities[kind][(regime + 1) * shape.periods - length..][..length]
        };
        for regime in 0..shape.regimes() {
            for (kind, sums) in self.regimes.iter_mut().enumerate() {
                add_scaled(&mut sums[regime * length..], share, row(kind, regime));
            }
        }
        for (n, fitted) in self.fitted.chunks_exact_mut(length).enumerate() {
            for regime in (0..=shape.clusters).filter(|&r| at.in_recession(n, r)) {
                for (kind, sums) in self.units.iter_mut().enumerate() {
                    add_scaled(&mut sums[n * length..], share, row(kind, regime));
                }
                add_scaled(fitted, share * at.mu1[n], row(1, regime));
            }
        }
    }

    /// For each block, the sum of what `some` gives for each half of the draws.
    pub(crate) fn of_blocks(
        blocks: usize,
        draws: usize,
        some: impl Fn(usize, Range<usize>) -> Result<Self> + Sync,
    ) -> Result<Vec<Self>> {
        let both_halves = |b: usize| {
            let (first, second) =
                rayon::join(|| some(b, 0..draws / 2), || some(b, draws / 2..draws));
            let (mut first, second) = (first?, second?);
            for kind in 0..2 {
                add_scaled(&mut first.regimes[kind], 1.0, &second.regimes[kind]);
                add_scaled(&mut first.units[kind], 1.0, &second.units[kind]);
            }
            add_scaled(&mut first.fitted, 1.0, &second.fitted);
            Ok(first)
        };
        (0..blocks).into_par_iter().map(both_halves).collect()
    }
}

impl Posterior {
    /// Each block's paths from period `from` on. Empty periods after the data give forecasts.
    pub fn paths(&self, from: usize, control: &Control) -> Result<Vec<Paths>> {
        Paths::of_blocks(self.blocks.len(), self.draws, |b, draws| {
            let (shape, share) = (self.blocks[b].shape, 1.0 / self.draws as f64);
            let (mut paths, mut one) = (Paths::new(shape, from), Smoothed::new(shape));
            for draw in draws {
                control.advance(1)?;
                one.load(self, b, draw);
                let units = paths.fitted.chunks_exact_mut(shape.periods - from);
                for (fitted, mu0) in units.zip(&one.parameters.mu0) {
                    fitted.iter_mut().for_each(|x| *x += share * mu0);
                }
                paths.add(&one.parameters, &one.probabilities, share);
            }
            Ok(paths)
        })
    }
}
