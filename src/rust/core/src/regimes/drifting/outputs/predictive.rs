//! Forecasts and new panels from the posterior predictive distribution.

use rayon::prelude::*;

use super::posterior::{Posterior, Reader};
use crate::mcmc::Summary;
use crate::random::{Rng, normal, stream, uniform_index};
use crate::regimes::drifting::model::block::Block;
use crate::regimes::drifting::model::state::State;
use crate::{Control, Result};

/// One draw on its way into the future. Its `mu0` is trend growth, less the common trend's drift
/// since the last period.
struct Future {
    state: State,
    regime: usize,
    drift: f64,
    factor: f64,
}

impl Future {
    fn advance(&mut self, rng: &mut Rng, block: &Block) {
        self.regime = self.state.parameters.simulate_step(rng, self.regime);
        self.drift += block.prior.common_walk().step.sqrt() * normal(rng);
        self.factor = self.drift + self.state.simulate_shock(rng, block, self.regime);
    }

    /// Moves unit `n`'s own trend on, and draws its growth.
    fn growth(&mut self, rng: &mut Rng, block: &Block, n: usize) -> f64 {
        let (state, scale) = (&mut self.state, block.last_scale(n));
        state.parameters.mu0[n] += scale * state.step * normal(rng);
        state.parameters.mu0[n] + scale * state.simulate_unit(rng, n, self.regime, self.factor, 1.0)
    }
}

impl Posterior {
    /// Growth in the next `horizon` periods, simulated once from each draw; unit by unit.
    pub fn forecast(
        &self,
        horizon: usize,
        level: f64,
        seed: u64,
        control: &Control,
    ) -> Result<Vec<Summary>> {
        let one_block = |(b, block): (usize, &Block)| {
            let (mut one, mut rng) = (Reader::new(block), stream(seed, &[u64::MAX, b as u64]));
            let mut futures = Vec::with_capacity(self.draws);
            for draw in 0..self.draws {
                control.check()?;
                one.load(&self.draw(b, draw));
                let (parameters, common, own) =
                    (one.state.parameters.clone(), Vec::new(), Vec::new());
                futures.push(Future {
                    state: State {
                        parameters,
                        common,
                        own,
                        ..one.state
                    },
                    regime: one.history.path[self.periods - 1].into(),
                    drift: 0.0,
                    factor: 0.0,
                });
            }
            let (mut summaries, mut growth) = (vec![Vec::new(); block.shape.units], Vec::new());
            for _ in 0..horizon {
                futures
                    .iter_mut()
                    .for_each(|future| future.advance(&mut rng, block));
                for (n, summaries) in summaries.iter_mut().enumerate() {
                    control.check()?;
                    growth.clear();
                    growth.extend(
                        futures
                            .iter_mut()
                            .map(|future| future.growth(&mut rng, block, n)),
                    );
                    summaries.push(Summary::new(&mut growth, level));
                }
            }
            Ok(summaries.concat())
        };
        let blocks: Result<Vec<_>> = self.blocks.par_iter().enumerate().map(one_block).collect();
        Ok(blocks?.concat())
    }

    /// New panels, each from the parameters and trends of one draw: growth, and 1 where in
    /// recession, by period, unit and panel.
    pub fn simulate(&self, panels: usize, seed: u64, control: &Control) -> Result<[Vec<f64>; 2]> {
        let (mut growth, mut recession) = (Vec::new(), Vec::new());
        let (mut rng, mut one) = (stream(seed, &[u64::MAX - 1]), Reader::new(&self.blocks[0]));
        let mut path = vec![0; self.periods];
        for _ in 0..panels {
            let draw = uniform_index(&mut rng, self.draws);
            for (b, block) in self.blocks.iter().enumerate() {
                control.check()?;
                one.block = block;
                one.load(&self.draw(b, draw));
                one.set_own_trends(Some(&mut rng));
                let (state, at) = (&one.state, &one.state.parameters);
                at.simulate_path(&mut rng, block.prior.starts_in_expansion, &mut path);
                let shocks: Vec<f64> = path
                    .iter()
                    .map(|&z| state.simulate_shock(&mut rng, block, z))
                    .collect();
                for n in 0..block.shape.units {
                    for (t, (trend, scale)) in one.trend(n).zip(block.scale_of(n)).enumerate() {
                        let rest = state.simulate_unit(
                            &mut rng,
                            n,
                            path[t],
                            shocks[t],
                            block.dispersion[t],
                        );
                        growth.push(block.centre[n] + scale * (trend + rest));
                        recession.push(f64::from(at.in_recession(n, path[t])));
                    }
                }
            }
        }
        Ok([growth, recession])
    }
}
