//! Regime probabilities, fitted values and trend growth.

use rayon::prelude::*;

use super::posterior::{Posterior, Reader};
use crate::mcmc::Summary;
use crate::random::stream;
use crate::regimes::Paths;
use crate::simd::{LANES, Lanes};
use crate::{Control, Result};

impl Posterior {
    /// Each block's paths from period `from` on. Empty periods after the data give forecasts.
    pub fn paths(&self, from: usize, control: &Control) -> Result<Vec<Paths>> {
        let mut all = Paths::of_blocks(self.blocks.len(), self.draws, |b, draws| {
            let (shape, share) = (self.blocks[b].shape, 1.0 / self.draws as f64);
            let (mut paths, mut one) = (Paths::new(shape, from), Reader::new(&self.blocks[b]));
            for draw in draws {
                control.advance(1)?;
                one.load(&self.draw(b, draw));
                one.set_own_trends(None);
                for (n, fitted) in paths
                    .fitted
                    .chunks_exact_mut(shape.periods - from)
                    .enumerate()
                {
                    fitted
                        .iter_mut()
                        .zip(one.trend(n).skip(from))
                        .for_each(|(x, trend)| *x += share * trend);
                }
                one.set_own_trends(Some(&mut stream(0, &[b as u64, draw as u64])));
                one.smooth();
                paths.add(&one.state.parameters, &one.probabilities, share);
            }
            Ok(paths)
        })?;
        for (paths, block) in all.iter_mut().zip(&self.blocks) {
            for (n, fitted) in paths
                .fitted
                .chunks_exact_mut(block.shape.periods - from)
                .enumerate()
            {
                for (x, scale) in fitted.iter_mut().zip(&block.scale_of(n)[from..]) {
                    *x = block.centre[n] + scale * *x;
                }
            }
        }
        Ok(all)
    }

    /// Trend growth in the data's units, unit by unit, the period varying fastest.
    pub fn trend_growth(&self, level: f64, control: &Control) -> Result<Vec<Summary>> {
        let groups = |b: usize| (0..self.blocks[b].groups()).map(move |group| (b, group));
        let groups: Vec<_> = (0..self.blocks.len()).flat_map(groups).collect();
        let summaries = groups
            .into_par_iter()
            .map(|(b, group)| self.group_trends(b, group, level, control));
        Ok(summaries.collect::<Result<Vec<_>>>()?.concat())
    }

    fn group_trends(
        &self,
        b: usize,
        group: usize,
        level: f64,
        control: &Control,
    ) -> Result<Vec<Summary>> {
        let (block, mut rng) = (&self.blocks[b], stream(1, &[b as u64, group as u64]));
        let (periods, units) = (block.shape.periods, block.units_of(group));
        let (mut one, mut own) = (Reader::new(block), vec![Lanes::ZERO; periods]);
        let mut values = vec![0.0; units.len() * periods * self.draws];
        for at in 0..self.draws {
            control.check()?;
            let draw = self.draw(b, at);
            one.load_paths(&draw);
            one.trends
                .draw(Some(&mut rng), block, group, |n| draw.unit(n), &mut own);
            let mut places = values[at..].iter_mut().step_by(self.draws);
            for n in units.clone() {
                let (mu1, path) = (
                    draw.unit(n).mu1,
                    own.iter().zip(&one.state.common).zip(block.scale_of(n)),
                );
                for (((own, common), scale), x) in path.zip(&mut places) {
                    *x = block.centre[n] + scale * (own[n % LANES] + mu1 * common);
                }
            }
        }
        Ok(values
            .chunks_exact_mut(self.draws)
            .map(|draws| Summary::new(draws, level))
            .collect())
    }
}
