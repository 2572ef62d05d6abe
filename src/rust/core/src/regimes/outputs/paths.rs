//! Regime probabilities and fitted values.

use rayon::prelude::*;

use super::posterior::{Posterior, Smoothed};
use crate::regimes::model::parameters::Parameters;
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

impl Posterior {
    /// Each block's paths from period `from` on. Empty periods after the data give forecasts.
    pub fn paths(&self, from: usize, control: &Control) -> Result<Vec<Paths>> {
        let both_halves = |b: usize| {
            let (first, second) = rayon::join(
                || self.some_paths(b, 0..self.draws / 2, from, control),
                || self.some_paths(b, self.draws / 2..self.draws, from, control),
            );
            let (mut first, second) = (first?, second?);
            for kind in 0..2 {
                add_scaled(&mut first.regimes[kind], 1.0, &second.regimes[kind]);
                add_scaled(&mut first.units[kind], 1.0, &second.units[kind]);
            }
            add_scaled(&mut first.fitted, 1.0, &second.fitted);
            Ok(first)
        };
        (0..self.blocks.len())
            .into_par_iter()
            .map(both_halves)
            .collect()
    }

    fn some_paths(
        &self,
        b: usize,
        draws: std::ops::Range<usize>,
        from: usize,
        control: &Control,
    ) -> Result<Paths> {
        let shape = self.blocks[b].shape;
        let (length, share) = (shape.periods - from, 1.0 / self.draws as f64);
        let zeros = |columns: usize| vec![0.0; columns * length];
        let mut paths = Paths {
            regimes: [0, 1].map(|_| zeros(shape.regimes())),
            units: [0, 1].map(|_| zeros(shape.units)),
            fitted: zeros(shape.units),
        };
        let mut one = Smoothed::new(shape);
        for draw in draws {
            control.advance(1)?;
            one.load(self, b, draw);
            let Parameters { mu0, mu1, .. } = &one.parameters;
            let row = |kind: usize, regime: usize| {
                &one.probabilities[kind][regime * shape.periods + from..][..length]
            };
            for regime in 0..shape.regimes() {
                (0..2).for_each(|kind| {
                    add_scaled(
                        &mut paths.regimes[kind][regime * length..],
                        share,
                        row(kind, regime),
                    )
                });
            }
            for (n, fitted) in paths.fitted.chunks_exact_mut(length).enumerate() {
                fitted.iter_mut().for_each(|x| *x += share * mu0[n]);
                for regime in (0..=shape.clusters).filter(|&r| one.parameters.in_recession(n, r)) {
                    (0..2).for_each(|kind| {
                        add_scaled(
                            &mut paths.units[kind][n * length..],
                            share,
                            row(kind, regime),
                        )
                    });
                    add_scaled(fitted, share * mu1[n], row(1, regime));
                }
            }
        }
        Ok(paths)
    }
}
