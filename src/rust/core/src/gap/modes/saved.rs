//! The tuning as the numbers that a fit keeps.
//!
//! They are a series of lists, each after its length: the weights, and then each mode's lists in
//! the order of [`Tuning::flatten`]. Version 1 has no shear.

use super::hmc::reparameterisation::{Reparameterisation, SHEARS};
use super::tuning::{Mode, Tuning};
use crate::gap::model::terms::TERMS;
use crate::mcmc::{LowRankMetric, Saved};
use crate::{Error, Result};

impl Tuning {
    /// The version that [`Self::flatten`] writes.
    pub const VERSION: usize = 2;

    pub fn flatten(&self) -> Vec<f64> {
        let mut numbers = Vec::new();
        let mut push = |list: &[f64]| numbers.extend([list.len() as f64].iter().chain(list));
        push(&self.weights);
        for mode in &self.modes {
            let reparam = &mode.reparam;
            push(&reparam.centre);
            push(&reparam.scale);
            push(&reparam.softplus_width);
            push(&reparam.shear);
            push(&reparam.information);
            push(&reparam.metric.axes);
            push(&reparam.metric.scales);
            push(&mode.mean);
            push(&mode.features);
            push(&[
                mode.step_size,
                mode.leapfrog_steps as f64,
                mode.probability,
                mode.log_mass,
            ]);
        }
        numbers
    }

    /// Reads what [`Self::flatten`] wrote, in this `version` or an earlier one.
    pub fn from_numbers(version: usize, numbers: &[f64]) -> Result<Self> {
        if !(1..=Self::VERSION).contains(&version) {
            return Err(Error::Input(format!(
                "The fit's record of its modes has version {version}, which this regcycle cannot read."
            )));
        }
        let mut saved = Saved(numbers);
        let (weights, mut modes) = (read_list(&mut saved)?, Vec::new());
        while !saved.0.is_empty() {
            modes.push(read_mode(version, &mut saved)?);
        }
        Ok(Self { modes, weights })
    }
}

fn damaged() -> Error {
    Error::Input("The fit's record of its modes is damaged.".into())
}

fn read_list(saved: &mut Saved) -> Result<Vec<f64>> {
    let list = saved
        .number()
        .and_then(|length| saved.take(length as usize));
    list.map(<[f64]>::to_vec).map_err(|_| damaged())
}

fn read_mode(version: usize, saved: &mut Saved) -> Result<Mode> {
    let mut next = || read_list(saved);
    let (centre, scale, softplus_width) = (next()?, next()?, next()?);
    let shear = match version {
        1 => vec![0.0; scale.len() / TERMS.len() * SHEARS],
        _ => next()?,
    };
    let (information, axes, scales) = (next()?, next()?, next()?);
    let (mean, features) = (next()?, next()?);
    let [step_size, leapfrog_steps, probability, log_mass] =
        next()?.try_into().map_err(|_| damaged())?;
    Ok(Mode {
        reparam: Reparameterisation {
            centre,
            scale,
            softplus_width,
            shear,
            information,
            metric: LowRankMetric { axes, scales },
        },
        mean,
        features,
        step_size,
        leapfrog_steps: leapfrog_steps as usize,
        probability,
        log_mass,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two modes of one group of units. Each list but the shear has its own value throughout.
    fn numbers(shear: Option<Vec<f64>>) -> Vec<f64> {
        let mut mode: Vec<Vec<f64>> = [49, 40, 40, 27, 49, 1, 20, 13, 4]
            .into_iter()
            .zip(1..)
            .map(|(length, value)| vec![f64::from(value); length])
            .collect();
        mode.splice(3..3, shear);
        let lists = [vec![vec![0.5; 13]], mode.clone(), mode].concat();
        lists
            .into_iter()
            .flat_map(|list| [vec![list.len() as f64], list].concat())
            .collect()
    }

    #[test]
    fn version_1_reads_as_version_2_with_a_zero_shear() {
        let (old, new) = (numbers(None), numbers(Some(vec![0.0; 4 * 45])));
        assert_eq!(Tuning::from_numbers(1, &old).unwrap().flatten(), new);
        assert_eq!(Tuning::from_numbers(2, &new).unwrap().flatten(), new);
    }

    #[test]
    fn damaged_numbers_and_unknown_versions_are_refused() {
        let (old, new) = (numbers(None), numbers(Some(vec![0.0; 4 * 45])));
        for (version, numbers) in [
            (2, &old[..]),
            (1, &new),
            (2, &new[..new.len() - 1]),
            (0, &new),
            (3, &new),
        ] {
            assert!(matches!(
                Tuning::from_numbers(version, numbers),
                Err(Error::Input(_))
            ));
        }
    }
}
