//! The modes that a search found, and how to move within and between them.

use super::features::features;
use super::hmc::reparameterisation::Reparameterisation;
use crate::gap::model::definition::GapModel;
use crate::gap::model::state::State;
use crate::mcmc::trajectory_steps;

#[derive(Debug, Clone, Default)]
pub struct Mode {
    pub reparam: Reparameterisation,
    /// The mean flat state.
    pub mean: Vec<f64>,
    /// The mean of [`features`].
    pub features: Vec<f64>,
    /// The leapfrog step size.
    pub step_size: f64,
    /// The length of a jump between this mode and the first.
    pub leapfrog_steps: usize,
    /// The probability that a sweep in the first mode tries a jump to this one.
    pub probability: f64,
    /// A rough log of its mass over the first mode's.
    pub log_mass: f64,
}

/// The first mode is the heaviest, and every jump starts or ends there.
#[derive(Debug, Clone, Default)]
pub struct Tuning {
    pub modes: Vec<Mode>,
    /// The weight of each feature in the distance to a mode.
    pub weights: Vec<f64>,
}

/// The most modes that a tuning holds.
pub const MOST_MODES: usize = 6;

impl Tuning {
    /// The mode that `state` belongs to: the nearest.
    pub fn mode_of(&self, model: &GapModel, state: &State) -> usize {
        if self.modes.len() < 2 {
            return 0;
        }
        let mut distances = [0.0; MOST_MODES];
        features(model, state).enumerate().for_each(|(k, x)| {
            for (distance, mode) in distances.iter_mut().zip(&self.modes) {
                *distance += self.weights[k] * (x - mode.features[k]).powi(2);
            }
        });
        (0..self.modes.len())
            .min_by(|&a, &b| distances[a].total_cmp(&distances[b]))
            .unwrap_or(0)
    }

    /// The mean number of leapfrog steps that a sweep in the first mode spends on jumps.
    pub fn jump_steps(&self) -> f64 {
        self.modes
            .iter()
            .map(|mode| mode.probability * mode.leapfrog_steps as f64)
            .sum()
    }

    /// How many moves within a mode a sweep makes. Where jumps are costly, a few more cost little.
    pub fn moves_per_sweep(&self) -> usize {
        self.modes.first().map_or(1, |mode| {
            (0.4 * self.jump_steps() / trajectory_steps(mode.step_size)).clamp(1.0, 4.0) as usize
        })
    }
}
