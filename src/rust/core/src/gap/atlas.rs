//! The modes that a survey found, and how to move within and between them.

use super::GapModel;
use super::chart::Chart;
use super::state::{COEFFICIENTS, CYCLE, State, TERMS, TREND_U, TREND_Y};
use crate::{Error, Result};

/// The numbers by which modes are told apart: the unit parameters, with variances in logs, and the
/// factors, with the cycle in changes.
pub fn features<'a>(model: &GapModel, state: &'a State) -> impl Iterator<Item = f64> + 'a {
    let units = model.data.units;
    let parameters = TERMS.into_iter().flat_map(move |term| {
        (0..units)
            .map(move |unit| state.get(term, unit))
            .map(move |x| {
                if (term as usize) < COEFFICIENTS {
                    x
                } else {
                    x.ln()
                }
            })
    });
    let factors = state.factors[1..].windows(2).flat_map(|pair| {
        [
            pair[1][CYCLE] - pair[0][CYCLE],
            pair[1][TREND_Y],
            pair[1][TREND_U],
        ]
    });
    parameters.chain(factors)
}

#[derive(Debug, Clone, Default)]
pub struct Mode {
    pub chart: Chart,
    /// The mean flat state.
    pub mean: Vec<f64>,
    /// The mean of [`features`].
    pub features: Vec<f64>,
    /// The leapfrog step.
    pub step: f64,
    /// The length of a jump between this mode and the first.
    pub leaps: usize,
    /// The chance that a sweep in the first mode tries a jump to this one.
    pub chance: f64,
    /// A rough log of its mass over the first mode's.
    pub log_mass: f64,
}

impl Mode {
    /// The mean length of a trajectory within the mode: two thirds of a standard normal's orbit.
    pub fn travel_leaps(&self) -> f64 {
        (4.0 / self.step).min(100.0)
    }
}

/// The first mode is the heaviest, and every jump starts or ends there.
#[derive(Debug, Clone, Default)]
pub struct Atlas {
    pub modes: Vec<Mode>,
    /// The weight of each feature in the distance to a mode.
    pub weights: Vec<f64>,
}

/// The most modes that an atlas holds.
pub const MOST_MODES: usize = 6;

impl Atlas {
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

    /// The mean number of leaps that a sweep in the first mode spends on jumps.
    pub fn jump_leaps(&self) -> f64 {
        self.modes
            .iter()
            .map(|mode| mode.chance * mode.leaps as f64)
            .sum()
    }

    /// How many moves within a mode a sweep makes. Where jumps are dear, a few more cost little.
    pub fn moves_per_sweep(&self) -> usize {
        self.modes.first().map_or(1, |mode| {
            (0.4 * self.jump_leaps() / mode.travel_leaps()).clamp(1.0, 4.0) as usize
        })
    }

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
                axes,
                stretches,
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
                    axes,
                    stretches,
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
