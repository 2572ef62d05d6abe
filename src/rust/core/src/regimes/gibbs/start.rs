//! Starting values.

use super::sweep::Gibbs;
use crate::random::{Rng, uniform};
use crate::regimes::model::block::Block;
use crate::regimes::model::shape::Shape;
use crate::regimes::modes::paths::low_growth_path;

impl Gibbs {
    /// A random start from the data alone: recession is where average growth, smoothed over a
    /// random span, falls below a random quantile. No unit is in a cluster yet.
    pub fn random_start(&mut self, rng: &mut Rng, block: &Block) {
        let Shape { periods, units, .. } = block.shape;
        let mut average = vec![0.0; periods + 1];
        for (n, unit) in block.units.iter().enumerate() {
            self.parameters.sigma2[n] = unit.unexplained / (2.0 * unit.shape + 1.0);
        }
        let scales: Vec<f64> = self
            .parameters
            .sigma2
            .iter()
            .map(|x| x.sqrt().recip())
            .collect();
        for t in 0..periods {
            average[t + 1] = average[t]
                + (0..units)
                    .map(|n| block.centred(t, n) * scales[n])
                    .sum::<f64>();
        }
        let reach = (uniform(rng).powi(3) * 0.1 * periods as f64) as usize;
        low_growth_path(
            block.shape,
            &average,
            reach,
            uniform(rng).powi(2),
            &mut self.path,
        );
        self.statistics.count(block, &self.path);
        self.parameters.member.fill(0);
        self.parameters.beta.fill(0.0);
        self.draw_units(rng, block);
        self.smooth_transitions(block);
    }

    /// Sets `P` near the path's frequencies, but with every allowed transition within easy reach.
    pub fn smooth_transitions(&mut self, block: &Block) {
        let (shape, transition) = (block.shape, &mut self.parameters.transition);
        for (from, to) in shape.transitions() {
            let at = from * shape.regimes() + to;
            transition[at] = self.statistics.transition_counts[at] + 0.25;
        }
        for row in transition.chunks_exact_mut(shape.regimes()) {
            let total: f64 = row.iter().sum();
            row.iter_mut().for_each(|p| *p /= total);
        }
    }
}
