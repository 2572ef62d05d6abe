//! Finding the posterior's modes, by many short Gibbs runs from starts far apart.

use rayon::prelude::*;

use super::features::features;
use super::tuning::MOST_MODES;
use crate::banded::Pivot;
use crate::gap::gibbs::start::dispersed_start;
use crate::gap::gibbs::sweep::Gibbs;
use crate::gap::model::definition::GapModel;
use crate::gap::model::posterior::{log_posterior, log_scale_terms};
use crate::gap::model::state::{CYCLE, State, TREND_Y};
use crate::gap::model::terms::Term::*;
use crate::numerics::quantile;
use crate::random::{Rng, stream};
use crate::{Control, Error, Result};

/// A short Gibbs run, and where it ended up.
#[derive(Debug, Clone)]
pub struct PilotRun {
    /// The mean and variance of each feature.
    pub mean: Vec<f64>,
    pub variance: Vec<f64>,
    /// The mean log posterior.
    mean_log_posterior: f64,
    /// The last flat state of this run, and then of others that ended in the same place.
    pub ends: Vec<Vec<f64>>,
}

impl PilotRun {
    /// Runs `sweeps` Gibbs sweeps and describes the last third.
    fn new(
        model: &GapModel,
        mut state: State,
        sweeps: usize,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        let (mut gibbs, mut pivots) = (Gibbs::new(model), vec![Pivot::default(); model.data.steps]);
        let width = features(model, &state).count();
        let (mut mean, mut variance, mut mean_log_posterior, mut count) =
            (vec![0.0; width], vec![0.0; width], 0.0, 0.0);
        for sweep in 0..sweeps {
            gibbs.sweep(model, &mut state, rng);
            control.advance(1)?;
            if 3 * sweep >= 2 * sweeps && sweep % 2 == 0 {
                count += 1.0;
                features(model, &state).enumerate().for_each(|(k, x)| {
                    let innovation = x - mean[k];
                    mean[k] += innovation / count;
                    variance[k] += (innovation * (x - mean[k]) - variance[k]) / count;
                });

                mean_log_posterior += (log_posterior(model, &state, &mut pivots)
                    + log_scale_terms(model, &state)
                    - mean_log_posterior)
                    / count;
            }
        }
        Ok(Self {
            mean,
            variance,
            mean_log_posterior,
            ends: vec![model.flatten(&mut state)],
        })
    }

    /// Two runs in one mode differ by a standard deviation or so in a few slow features. Runs in
    /// different modes differ by several in many. Noise alone adds up to 0.005 a feature to the
    /// sum, which would split each mode of a large panel into many.
    fn is_near(&self, other: &Self) -> bool {
        let excess = |k: usize| {
            let squared = 2.0 * (self.mean[k] - other.mean[k]).powi(2)
                / (self.variance[k] + other.variance[k]);
            (squared - 4.0).max(0.0)
        };
        let features = self.mean.len();
        (0..features).map(excess).sum::<f64>() < (0.02 * features as f64).max(80.0)
    }
}

/// Merges the pilot runs of each mode, and puts the highest first.
fn distinct(mut runs: Vec<PilotRun>) -> Vec<PilotRun> {
    runs.retain(|run| run.mean_log_posterior.is_finite());
    // A run that crossed between two modes is near both and would merge them. It is also wide, so
    // the narrowest runs go first and stand for their modes.
    let width = runs.first().map_or(0, |first| first.variance.len());
    let typical: Vec<f64> = (0..width)
        .map(|k| {
            quantile(
                &mut runs.iter().map(|s| s.variance[k]).collect::<Vec<_>>(),
                0.5,
            )
        })
        .collect();
    runs.sort_by_cached_key(|run| {
        let ratios = run
            .variance
            .iter()
            .zip(&typical)
            .map(|(own, typical)| own / typical);
        ratios.map(|ratio| ratio * ratio).sum::<f64>().to_bits()
    });
    let mut modes: Vec<PilotRun> = Vec::new();
    for run in runs {
        match modes.iter_mut().find(|mode| mode.is_near(&run)) {
            Some(mode) => mode.ends.extend(run.ends),
            None => modes.push(run),
        }
    }
    modes.sort_by(|a, b| b.mean_log_posterior.total_cmp(&a.mean_log_posterior));
    modes
}

/// A lower mode can make up for its density by its width. On the US states' data the most that one
/// makes up is 0.04 a feature, so one that is lower by this much holds no mass.
fn margin(run: &PilotRun) -> f64 {
    30.0 + 0.08 * run.mean.len() as f64
}

/// The distinct modes reached in `sweeps` sweeps from each of the `known` parameters and
/// from `fresh` dispersed starts, and then from half as many that vary the modes found.
pub fn find_modes(
    model: &GapModel,
    seed: u64,
    known: &[Vec<f64>],
    fresh: usize,
    sweeps: usize,
    control: &Control,
) -> Result<Vec<PilotRun>> {
    let first_run = |start: usize| {
        let (rng, gibbs) = (
            &mut stream(seed, &[0, 0, start as u64]),
            &mut Gibbs::new(model),
        );
        let Some(parameters) = known.get(start) else {
            return PilotRun::new(
                model,
                dispersed_start(model, gibbs, rng)?,
                sweeps,
                rng,
                control,
            );
        };
        let mut state = model.state_from(parameters);
        gibbs.burn_in_paths(model, &mut state, rng);
        PilotRun::new(model, state, sweeps, rng, control)
    };
    let mut runs: Vec<PilotRun> = (0..known.len() + fresh)
        .into_par_iter()
        .map(first_run)
        .collect::<Result<_>>()?;

    // Modes differ mostly in which factor takes which role, so each one found suggests another.
    let found = distinct(runs.clone());
    let exchanged = |start: usize| {
        let (rng, ends) = (
            &mut stream(seed, &[0, 7, start as u64]),
            &found[start % found.len()].ends,
        );
        let mut state = model.state_from(&ends[start / found.len() % ends.len()]);
        exchange_roles(model, &mut state);
        PilotRun::new(model, state, sweeps, rng, control)
    };
    let more = if found.is_empty() { 0 } else { fresh / 2 };
    runs.extend(
        (0..more)
            .into_par_iter()
            .map(exchanged)
            .collect::<Result<Vec<_>>>()?,
    );

    // A lone run that was still on its way looks like a mode, until it has run further. But a light
    // mode is soon left too, so a pilot run that another run confirmed is not given up for one
    // that has moved away.
    let second_run = |(index, earlier): (usize, PilotRun)| {
        if earlier.ends.len() >= 4 {
            return Ok(earlier);
        }
        let rng = &mut stream(seed, &[0, 1, index as u64]);
        let mut later = PilotRun::new(
            model,
            model.state_from(&earlier.ends[0]),
            sweeps,
            rng,
            control,
        )?;
        later.ends.extend_from_slice(&earlier.ends[1..]);
        Ok(if earlier.ends.len() == 1 || later.is_near(&earlier) {
            later
        } else {
            earlier
        })
    };
    let runs = distinct(runs)
        .into_par_iter()
        .enumerate()
        .map(second_run)
        .collect::<Result<_>>()?;
    let mut modes = distinct(runs);
    if let Some(top) = modes.first() {
        let floor = top.mean_log_posterior - margin(top);
        modes.retain(|mode| mode.mean_log_posterior > floor);
    }
    // If there are too many, keep the highest and those that most runs reached.
    if modes.len() > MOST_MODES {
        modes[1..].sort_by_key(|mode| std::cmp::Reverse(mode.ends.len()));
        modes.truncate(MOST_MODES);
    }
    if modes.is_empty() {
        return Err(Error::Numerical(
            "No start gave a finite posterior. Check the scale of the data and the prior.".into(),
        ));
    }
    Ok(modes)
}

/// Makes the common cycle of the common output trend and the trend of the cycle, loadings and all.
fn exchange_roles(model: &GapModel, state: &mut State) {
    let (mut old, mut new) = (state.factors[1][CYCLE], 0.0);
    for (step, factors) in state.factors.iter_mut().enumerate() {
        if step >= 2 {
            new += factors[TREND_Y];
            (factors[TREND_Y], old) = (factors[CYCLE] - old, factors[CYCLE]);
        }
        factors[CYCLE] = new;
    }
    for unit in 0..model.data.units {
        for (term, value) in [
            (Alpha, state.get(DeltaY, unit)),
            (DeltaY, state.get(Alpha, unit)),
        ] {
            let prior = model.prior.coefficient(term, unit);
            *state.at(term, unit) = value.clamp(prior.lower, prior.upper);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::normal;

    #[test]
    fn noise_does_not_split_a_mode_of_many_features() {
        // Runs of three effective draws, in two modes that differ in one feature in twenty.
        let (rng, width) = (&mut stream(1, &[]), 31_300);
        let mut run = |shift: f64| PilotRun {
            mean: (0..width)
                .map(|k| normal(rng) / 3.0_f64.sqrt() + shift * f64::from(k % 20 == 0))
                .collect(),
            variance: vec![1.0; width],
            mean_log_posterior: -shift,
            ends: vec![Vec::new()],
        };
        let modes = distinct([0.0, 3.0, 0.0, 3.0, 0.0].map(&mut run).to_vec());
        assert_eq!(
            modes.iter().map(|mode| mode.ends.len()).collect::<Vec<_>>(),
            [3, 2]
        );
    }
}
