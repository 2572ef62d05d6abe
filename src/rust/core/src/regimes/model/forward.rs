//! Running the model forwards.

use super::parameters::Parameters;
use crate::random::{Rng, categorical, normal, uniform_index};

impl Parameters {
    pub fn simulate_step(&self, rng: &mut Rng, from: usize) -> usize {
        let regimes = self.shape.regimes();
        categorical(rng, &self.transition[from * regimes..][..regimes])
    }

    pub fn simulate_path(&self, rng: &mut Rng, starts_in_expansion: bool, path: &mut [usize]) {
        path[0] = if starts_in_expansion {
            self.shape.expansion()
        } else {
            uniform_index(rng, self.shape.regimes())
        };
        for t in 1..path.len() {
            path[t] = self.simulate_step(rng, path[t - 1]);
        }
    }

    pub fn simulate_growth(&self, rng: &mut Rng, n: usize, regime: usize) -> f64 {
        let mean = self.mu0[n] + f64::from(self.in_recession(n, regime)) * self.mu1[n];
        mean + self.sigma2[n].sqrt() * normal(rng)
    }
}
