//! How long each jump between modes is, and how often it is tried.

use std::ops::Range;

use rayon::prelude::*;

use super::chain::GapChain;
use super::plan::Plan;
use super::tuning::Atlas;
use crate::gap::model::definition::GapModel;
use crate::mcmc::{DIVERGED, log_mass_ratio};
use crate::numerics::quantile;
use crate::random::{Rng, stream};
use crate::{Control, Result};

/// The work that a jump should waste. At 4.5, about one jump in seven between equal modes succeeds.
/// Longer jumps succeed more often, but less often for their cost.
const WASTE: f64 = 4.5;
pub const FEWEST_LEAPS: usize = 30;
const MOST_LEAPS: usize = 4000;

/// Sets each lesser mode's jump: long enough to waste little, and tried about as often as the mode
/// deserves.
pub fn tune_jumps(
    model: &GapModel,
    atlas: &mut Atlas,
    samples: &[Vec<Vec<f64>>],
    rounds: Range<u64>,
    plan: &Plan,
    control: &Control,
) -> Result<()> {
    let lesser = (atlas.modes.len() - 1) as f64;
    // A short survey, or a large panel, cannot afford the longest jumps.
    let affordable =
        (plan.sweeps * plan.sweeps / 20).min(30_000_000 / (model.data.units * model.data.steps));
    let most = affordable.clamp(FEWEST_LEAPS, MOST_LEAPS);
    (atlas.modes[0].log_mass, atlas.modes[0].chance) = (0.0, 0.0);
    for index in 1..atlas.modes.len() {
        for round in rounds.clone() {
            let leaps = atlas.modes[index].leaps.min(most);
            let log_ratios = |from: usize, to: usize| {
                let trial = |(trial, sample): (usize, &Vec<f64>)| {
                    let rng: &mut Rng = &mut stream(
                        plan.seed,
                        &[0, 3, from as u64, to as u64, round, trial as u64],
                    );
                    let mut chain = GapChain::new(model, atlas, sample);
                    let modes = [&atlas.modes[from], &atlas.modes[to]];
                    let ratio =
                        chain
                            .proposals
                            .jump(model, modes, leaps, &chain.state, rng, control)?;
                    Ok(if ratio.is_finite() {
                        ratio.max(DIVERGED)
                    } else {
                        DIVERGED
                    })
                };
                let trials = samples[from].par_iter().enumerate().map(trial);
                trials.collect::<Result<Vec<f64>>>()
            };
            // Each way, the ratio is the gain in log mass less the waste, which falls as 1 / leaps.
            let (mut there, mut back) = (log_ratios(0, index)?, log_ratios(index, 0)?);
            let medians = [quantile(&mut there, 0.5), quantile(&mut back, 0.5)];
            let waste = -0.5 * (medians[0] + medians[1]);
            let log_mass = if medians[0].min(medians[1]) > DIVERGED / 4.0 {
                log_mass_ratio(&there, &back)
            } else {
                0.0
            };
            // A mode of next to no mass only has to be left.
            let allowed = WASTE.max(0.5 * log_mass.abs() - 4.0);
            let wanted = ((leaps as f64 * (waste / allowed).clamp(0.7, 3.0)) as usize)
                .clamp(FEWEST_LEAPS, most);
            let mode = &mut atlas.modes[index];
            // Even a mode that seems negligible is tried now and then, in case the estimate is wrong.
            // So is one that no jump can reach; the chains that start there will then disagree.
            let reachable = waste * leaps as f64 <= 8.0 * allowed * wanted as f64;
            let chance = (1.5 * log_mass.min(0.0).exp() * f64::from(reachable))
                .max(0.5 / (lesser * wanted as f64));
            (mode.leaps, mode.log_mass, mode.chance) = (wanted, log_mass, chance.min(1.0));
            if wanted <= 2 * leaps {
                break;
            }
        }
    }
    let total: f64 = atlas.modes[1..].iter().map(|mode| mode.chance).sum();
    atlas
        .modes
        .iter_mut()
        .for_each(|mode| mode.chance /= total.max(1.0));
    Ok(())
}
