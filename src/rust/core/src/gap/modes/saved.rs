//! The tuning as the numbers that a fit keeps.

use super::tuning::{Atlas, Mode};
use crate::gap::modes::hmc::reparameterisation::Chart;
use crate::mcmc::LowRankMetric;
use crate::{Error, Result};

impl Atlas {
    /// The atlas as numbers: a series of lists, each after its length.
    pub fn flatten(&self) -> Vec<f64> {
        let mut numbers = Vec::new();
        let mut push = |list: &[f64]| numbers.extend([list.len() as f64].iter().chain(list));
        push(&self.weights);
        for mode in &self.modes {
            let Chart {
                centre,
                scale,
                softness,
                shear,
                information,
                metric:
                    LowRankMetric {
                        axes,
                        scales: stretches,
                    },
            } = &mode.chart;
            for list in [
                centre,
                scale,
                softness,
                shear,
                information,
                axes,
                stretches,
                &mode.mean,
                &mode.features,
            ] {
                push(list);
            }
            push(&[mode.step, mode.leaps as f64, mode.chance, mode.log_mass]);
        }
        numbers
    }

    /// Undoes [`Self::flatten`]. No numbers give an empty atlas.
    pub fn from_numbers(mut numbers: &[f64]) -> Result<Self> {
        let damaged = || Error::Input("The fit's record of its modes is damaged.".into());
        let mut lists = Vec::new();
        while let Some((&length, rest)) = numbers.split_first() {
            let (list, rest) = rest.split_at_checked(length as usize).ok_or_else(damaged)?;
            lists.push(list.to_vec());
            numbers = rest;
        }
        let mut atlas = Self::default();
        if let Some((weights, modes)) = lists.split_first() {
            atlas.weights.clone_from(weights);
            for mode in modes.chunks(10) {
                let mode: [Vec<f64>; 10] = mode.to_vec().try_into().map_err(|_| damaged())?;
                let [
                    centre,
                    scale,
                    softness,
                    shear,
                    information,
                    axes,
                    stretches,
                    mean,
                    features,
                    rest,
                ] = mode;
                let [step, leaps, chance, log_mass] = rest.try_into().map_err(|_| damaged())?;
                let chart = Chart {
                    centre,
                    scale,
                    softness,
                    shear,
                    information,
                    metric: LowRankMetric {
                        axes,
                        scales: stretches,
                    },
                };
                atlas.modes.push(Mode {
                    chart,
                    mean,
                    features,
                    step,
                    leaps: leaps as usize,
                    chance,
                    log_mass,
                });
            }
        }
        Ok(atlas)
    }
}
