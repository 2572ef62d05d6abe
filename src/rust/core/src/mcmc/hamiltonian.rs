//! Hamiltonian Monte Carlo with a unit metric, for any density that has a gradient.
//!
//! A model preconditions by reparameterising its density, for which see `metric`.

use crate::random::{Rng, fill_normal, uniform};
use crate::simd::{LANES, Lanes, add_scaled, dot};
use crate::{Control, Result};

/// A log density, up to a constant.
pub trait Density {
    /// Works out the gradient at `position`. It may be approximate, if it depends on `position`
    /// alone.
    fn update_gradient(&mut self, position: &[f64]);
    /// The gradient last worked out. [`Self::log_density`] must leave it as it is.
    fn gradient(&self) -> &[f64];
    fn log_density(&mut self, position: &[f64]) -> f64;
}

/// The friction of a switch's Langevin dynamics, and the leapfrog steps between its refreshes.
const FRICTION: f64 = 0.2;
const REFRESH_EVERY: usize = 5;

/// The mean number of leapfrog steps in a trajectory: two thirds of a standard normal's orbit.
pub fn trajectory_steps(step_size: f64) -> f64 {
    (4.0 / step_size).min(100.0)
}

/// The leapfrog's half step for the momentum, lengthened so that it keeps the energy exactly in a
/// direction of typical curvature. Any length gives a reversible map that keeps volume.
fn half_kick(step_size: f64) -> f64 {
    0.5 * step_size / (1.0 - 0.25 * 1.2 * step_size * step_size)
}

/// The leapfrog integrator. Each move starts at `position` and leaves its proposal there, having
/// last asked for the log density at that point. The caller accepts or rejects it.
pub struct Hamiltonian {
    pub position: Vec<f64>,
    momentum: Vec<f64>,
    active: Vec<f64>,
    noise: Vec<Lanes>,
}

impl Hamiltonian {
    /// `active` has 1 for each entry of a position that stands for an unknown, and 0 for padding.
    pub fn new(active: Vec<f64>) -> Self {
        Self {
            position: vec![0.0; active.len()],
            momentum: vec![0.0; active.len()],
            noise: vec![Lanes::ZERO; active.len().div_ceil(LANES)],
            active,
        }
    }

    fn kinetic(&self) -> f64 {
        0.5 * dot(&self.momentum, &self.momentum)
    }

    /// Mixes fresh noise into the momentum, keeping the share `persistence` of it.
    fn refresh(&mut self, persistence: f64, rng: &mut Rng) {
        let fresh = (1.0 - persistence * persistence).sqrt();
        if persistence == 0.0 {
            // A trajectory that diverged may have left NaN.
            self.momentum.fill(0.0);
        }
        fill_normal(rng, &mut self.noise);
        let cells = self
            .momentum
            .chunks_mut(LANES)
            .zip(self.active.chunks(LANES));
        for ((momenta, active), noise) in cells.zip(&self.noise) {
            for ((momentum, active), noise) in momenta.iter_mut().zip(active).zip(noise.0) {
                *momentum = persistence * *momentum + fresh * active * noise;
            }
        }
    }

    /// Draws a new momentum, and returns the energy.
    fn start(&mut self, density: &mut impl Density, rng: &mut Rng) -> f64 {
        density.update_gradient(&self.position);
        self.refresh(0.0, rng);
        self.kinetic() - density.log_density(&self.position)
    }

    /// Runs a trajectory of random length and step size, and returns the log acceptance ratio.
    pub fn trajectory(
        &mut self,
        density: &mut impl Density,
        step_size: f64,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<f64> {
        let jittered = step_size * (0.8 + 0.4 * uniform(rng));
        let steps = (trajectory_steps(step_size) * (0.5 + uniform(rng))).ceil() as usize;
        let (before, half) = (self.start(density, rng), half_kick(jittered));
        for _ in 0..steps {
            control.check()?;
            add_scaled(&mut self.momentum, half, density.gradient());
            add_scaled(&mut self.position, jittered, &self.momentum);
            density.update_gradient(&self.position);
            add_scaled(&mut self.momentum, half, density.gradient());
        }
        Ok(before - self.kinetic() + density.log_density(&self.position))
    }

    /// Moves from one density to another by nonequilibrium candidate Monte Carlo (Nilmeier, Crooks,
    /// Minh and Chodera 2011), and returns the log acceptance ratio. `log_jacobian` is that of any
    /// other change that goes with the move.
    ///
    /// Over `steps` leapfrog steps of Langevin dynamics, the gradient shifts from the first
    /// density's to the second's. The path run backwards is the reverse move, so the ratio is minus
    /// the work done: the change in energy, less the heat that the refreshes brought in.
    pub fn switch<D: Density>(
        &mut self,
        [from, to]: [&mut D; 2],
        step_size: f64,
        steps: usize,
        log_jacobian: f64,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<f64> {
        // The refreshes must fall alike when the path is run backwards.
        let steps = steps.next_multiple_of(REFRESH_EVERY);
        // Discretising time also dissipates work, as `steps` times the fifth power of the step
        // size.
        let step_size = step_size * (150.0 / steps as f64).powf(0.2).min(1.0);
        let persistence = (-FRICTION * step_size * REFRESH_EVERY as f64).exp();
        let mut log_ratio = self.start(from, rng) + log_jacobian;
        to.update_gradient(&self.position);
        let half = half_kick(step_size);
        for step in 0..steps {
            control.check()?;
            if step > 0 && step % REFRESH_EVERY == 0 {
                log_ratio -= self.kinetic();
                self.refresh(persistence, rng);
                log_ratio += self.kinetic();
            }
            // The schedule is slowest at its ends, where a mode's loose directions stiffen.
            let time = (step as f64 + 0.5) / steps as f64;
            let weight = 0.5 * time * (1.0 + time * (3.0 - 2.0 * time));
            let kick = |momentum: &mut [f64], from: &D, to: &D| {
                add_scaled(momentum, half * (1.0 - weight), from.gradient());
                add_scaled(momentum, half * weight, to.gradient());
            };
            kick(&mut self.momentum, from, to);
            add_scaled(&mut self.position, step_size, &self.momentum);
            // Both are needed at every step: updating one at every third triples the dissipated
            // work.
            from.update_gradient(&self.position);
            to.update_gradient(&self.position);
            kick(&mut self.momentum, from, to);
        }
        Ok(log_ratio - self.kinetic() + to.log_density(&self.position))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mcmc::step_size::adapt_step_size;
    use crate::numerics::{mean, variance};
    use crate::random::{accept, stream};

    /// A normal with this standard deviation in each of two coordinates.
    struct Normal(f64, [f64; 2]);

    impl Density for Normal {
        fn update_gradient(&mut self, position: &[f64]) {
            self.1 = [0, 1].map(|k| -position[k] / (self.0 * self.0));
        }
        fn gradient(&self) -> &[f64] {
            &self.1
        }
        fn log_density(&mut self, position: &[f64]) -> f64 {
            -0.5 * dot(position, position) / (self.0 * self.0)
        }
    }

    #[test]
    fn trajectories_sample_a_density_known_only_by_its_gradient() {
        let (rng, control) = (&mut stream(1, &[]), Control::default());
        let (mut sampler, mut density) = (Hamiltonian::new(vec![1.0; 2]), Normal(0.5, [0.0; 2]));
        let (mut step_size, mut draws) = (0.01, Vec::new());
        for iteration in 0..20_000 {
            let before = sampler.position.clone();
            let log_ratio = sampler
                .trajectory(&mut density, step_size, rng, &control)
                .unwrap();
            if !accept(rng, log_ratio) {
                sampler.position = before;
            }
            if iteration < 1000 {
                step_size = adapt_step_size(step_size, log_ratio, iteration);
            } else {
                draws.push(sampler.position[0]);
            }
        }
        assert!(step_size > 0.1, "{step_size}");
        assert!(mean(&draws).abs() < 0.02 && (variance(&draws) - 0.25).abs() < 0.02);
    }
}
