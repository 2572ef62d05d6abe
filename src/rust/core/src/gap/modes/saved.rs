//! The tuning as the numbers that a fit keeps.

use super::tuning::{Mode, Tuning};
use crate::gap::modes::hmc::reparameterisation::Reparameterisation;
use crate::mcmc::LowRankMetric;
use crate::{Error, Result};

impl Tuning {
    /// The tuning as numbers: a series of lists, each after its length.
    pub fn flatten(&self) -> Vec<f64> {
        let mut numbers = Vec::new();
        let mut push = |list: &[f64]| numbers.extend([list.len() as f64].iter().chain(list));
        push(&self.weights);
        for mode in &self.modes {
            let Reparameterisation {
                centre,
                scale,
                softplus_width,
                shear,
                information,
                metric:
                    LowRankMetric {
                        axes,
                        scales: axis_scales,
                    },
            } = &mode.reparam;
            for list in [
                centre,
                scale,
                softplus_width,
                shear,
                information,
                axes,
                axis_scales,
                &mode.mean,
                &mode.features,
            ] {
                push(list);
            }
            push(&[
                mode.step_size,
                mode.leapfrog_steps as f64,
                mode.probability,
                mode.log_mass,
            ]);
        }
        numbers
    }

    /// Undoes [`Self::flatten`]. No numbers give no modes.
    pub fn from_numbers(mut numbers: &[f64]) -> Result<Self> {
        let damaged = || Error::Input("The fit's record of its modes is damaged.".into());
        let mut lists = Vec::new();
        while let Some((&length, rest)) = numbers.split_first() {
            let (list, rest) = rest.split_at_checked(length as usize).ok_or_else(damaged)?;
            lists.push(list.to_vec());
            numbers = rest;
        }
        let mut tuning = Self::default();
        if let Some((weights, modes)) = lists.split_first() {
            tuning.weights.clone_from(weights);
            for mode in modes.chunks(10) {
                let mode: [Vec<f64>; 10] = mode.to_vec().try_into().map_err(|_| damaged())?;
                let [
                    centre,
                    scale,
                    softplus_width,
                    shear,
                    information,
                    axes,
                    axis_scales,
                    mean,
                    features,
                    rest,
                ] = mode;
                let [step_size, leapfrog_steps, probability, log_mass] =
                    rest.try_into().map_err(|_| damaged())?;
                let reparam = Reparameterisation {
                    centre,
                    scale,
                    softplus_width,
                    shear,
                    information,
                    metric: LowRankMetric {
                        axes,
                        scales: axis_scales,
                    },
                };
                tuning.modes.push(Mode {
                    reparam,
                    mean,
                    features,
                    step_size,
                    leapfrog_steps: leapfrog_steps as usize,
                    probability,
                    log_mass,
                });
            }
        }
        Ok(tuning)
    }
}
