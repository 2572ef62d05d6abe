//! How long each jump between modes is, and how often it is tried.

use std::ops::Range;

use rayon::prelude::*;

use super::chain::GapChain;
use super::plan::Plan;
use super::tuning::Tuning;
use crate::gap::model::definition::GapModel;
use crate::mcmc::{DIVERGED, log_mass_ratio};
use crate::numerics::quantile;
use crate::random::{Rng, stream};
use crate::{Control, Result};

/// The work that a jump should dissipate. At 4.5, about one jump in seven between equal modes
/// succeeds. Longer jumps succeed more often, but less often for their cost.
const DISSIPATION: f64 = 4.5;
pub const FEWEST_STEPS: usize = 30;
const MOST_STEPS: usize = 4000;

/// Sets each lesser mode's jump: long enough to dissipate little work, and tried about as often as
/// the mode deserves.
pub fn tune_jumps(
    model: &GapModel,
    tuning: &mut Tuning,
    samples: &[Vec<Vec<f64>>],
    rounds: Range<u64>,
    plan: &Plan,
    control: &Control,
) -> Result<()> {
    let lesser = (tuning.modes.len() - 1) as f64;
    // A short search, or a large panel, cannot afford the longest jumps.
    let affordable =
        (plan.sweeps * plan.sweeps / 20).min(30_000_000 / (model.data.units * model.data.steps));
    let most = affordable.clamp(FEWEST_STEPS, MOST_STEPS);
    (tuning.modes[0].log_mass, tuning.modes[0].probability) = (0.0, 0.0);
    for index in 1..tuning.modes.len() {
        for round in rounds.clone() {
            let leapfrog_steps = tuning.modes[index].leapfrog_steps.min(most);
            let log_ratios = |from: usize, to: usize| {
                let trial = |(trial, sample): (usize, &Vec<f64>)| {
                    let rng: &mut Rng = &mut stream(
                        plan.seed,
                        &[0, 3, from as u64, to as u64, round, trial as u64],
                    );
                    let mut chain = GapChain::new(model, tuning, sample);
                    let modes = [&tuning.modes[from], &tuning.modes[to]];
                    let ratio = chain.proposals.jump(
                        model,
                        modes,
                        leapfrog_steps,
                        &chain.state,
                        rng,
                        control,
                    )?;
                    Ok(if ratio.is_finite() {
                        ratio.max(DIVERGED)
                    } else {
                        DIVERGED
                    })
                };
                let trials = samples[from].par_iter().enumerate().map(trial);
                trials.collect::<Result<Vec<f64>>>()
            };
            // Each way, the ratio is the gain in log mass less the dissipated work, which is
            // inversely proportional to the number of steps.
            let (mut there, mut back) = (log_ratios(0, index)?, log_ratios(index, 0)?);
            let medians = [quantile(&mut there, 0.5), quantile(&mut back, 0.5)];
            let dissipation = -0.5 * (medians[0] + medians[1]);
            let log_mass = if medians[0].min(medians[1]) > DIVERGED / 4.0 {
                log_mass_ratio(&there, &back)
            } else {
                0.0
            };
            // A mode of next to no mass only has to be left.
            let allowed = DISSIPATION.max(0.5 * log_mass.abs() - 4.0);
            let wanted = ((leapfrog_steps as f64 * (dissipation / allowed).clamp(0.7, 3.0))
                as usize)
                .clamp(FEWEST_STEPS, most);
            let mode = &mut tuning.modes[index];
            // Even a mode that seems negligible is tried now and then, in case the estimate is
            // wrong. So is one that no jump can reach; the chains that start there will then
            // disagree.
            let reachable = dissipation * leapfrog_steps as f64 <= 8.0 * allowed * wanted as f64;
            let probability = (1.5 * log_mass.min(0.0).exp() * f64::from(reachable))
                .max(0.5 / (lesser * wanted as f64));
            (mode.leapfrog_steps, mode.log_mass, mode.probability) =
                (wanted, log_mass, probability.min(1.0));
            if wanted <= 2 * leapfrog_steps {
                break;
            }
        }
    }
    let total: f64 = tuning.modes[1..].iter().map(|mode| mode.probability).sum();
    tuning
        .modes
        .iter_mut()
        .for_each(|mode| mode.probability /= total.max(1.0));
    Ok(())
}
