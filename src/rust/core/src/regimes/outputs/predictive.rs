//! Forecasts and new panels from the posterior predictive distribution.

use rayon::prelude::*;

use super::posterior::{Posterior, Smoothed};
use crate::mcmc::Summary;
use crate::random::{categorical, stream, uniform_index};
use crate::regimes::model::parameters::Parameters;
use crate::{Control, Result};

impl Posterior {
    /// Growth in the next `horizon` periods, simulated once from each draw; unit by unit.
    pub fn forecast(
        &self,
        horizon: usize,
        level: f64,
        seed: u64,
        control: &Control,
    ) -> Result<Vec<Summary>> {
        let one_block = |b: usize| {
            let (shape, mut rng) = (self.blocks[b].shape, stream(seed, &[u64::MAX, b as u64]));
            let (mut one, mut states) = (Smoothed::new(shape), Vec::with_capacity(self.draws));
            for draw in 0..self.draws {
                control.check()?;
                one.load(self, b, draw);
                let last = one.probabilities[0][shape.periods - 1..]
                    .iter()
                    .step_by(shape.periods);
                states.push((
                    categorical(&mut rng, &last.copied().collect::<Vec<_>>()),
                    one.parameters.clone(),
                ));
            }
            let (mut summaries, mut growth) =
                (vec![Vec::new(); shape.units], vec![0.0; self.draws]);
            for _ in 0..horizon {
                for (regime, at) in &mut states {
                    *regime = at.simulate_step(&mut rng, *regime);
                }
                for (n, summaries) in summaries.iter_mut().enumerate() {
                    control.check()?;
                    for (y, (regime, at)) in growth.iter_mut().zip(&states) {
                        *y = at.simulate_growth(&mut rng, n, *regime);
                    }
                    summaries.push(Summary::new(&mut growth, level));
                }
            }
            Ok(summaries.concat())
        };
        let blocks: Result<Vec<_>> = (0..self.blocks.len())
            .into_par_iter()
            .map(one_block)
            .collect();
        Ok(blocks?.concat())
    }

    /// New panels, each from one draw: growth, and 1 where in recession, by period, unit and panel.
    pub fn simulate(&self, panels: usize, seed: u64, control: &Control) -> Result<[Vec<f64>; 2]> {
        let (mut growth, mut recession) = (Vec::new(), Vec::new());
        let (shape, mut rng) = (self.blocks[0].shape, stream(seed, &[u64::MAX - 1]));
        let (mut at, mut path) = (Parameters::new(shape), vec![0; shape.periods]);
        for _ in 0..panels {
            let draw = uniform_index(&mut rng, self.draws);
            for (b, block) in self.blocks.iter().enumerate() {
                control.check()?;
                at.read(|position| self.value(b, position, draw));
                at.simulate_path(&mut rng, block.prior.starts_in_expansion, &mut path);
                for n in 0..shape.units {
                    growth.extend(
                        path.iter()
                            .map(|&regime| at.simulate_growth(&mut rng, n, regime)),
                    );
                    recession.extend(
                        path.iter()
                            .map(|&regime| f64::from(at.in_recession(n, regime))),
                    );
                }
            }
        }
        Ok([growth, recession])
    }
}
