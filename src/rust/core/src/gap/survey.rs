//! The survey that precedes a panel's chains: find the modes, chart each, and tune the jumps
//! between them. It is all warm-up, and none of its draws are kept.

use std::ops::Range;

use rayon::prelude::*;

use super::GapModel;
use super::atlas::{Atlas, Mode};
use super::chain::GapChain;
use super::chart::Chart;
use super::modes::{Sighting, find_modes};
use crate::mcmc::summary::quantile;
use crate::random::{Rng, stream};
use crate::{Control, Result};

/// The share of Hamiltonian moves that should be accepted.
const ACCEPTANCE: f64 = 0.75;
/// The work that a jump should waste. At 4.5, about one jump in seven between equal modes succeeds.
/// Longer jumps succeed more often, but less often for their cost.
const WASTE: f64 = 4.5;
/// The log ratio of a jump whose dynamics blew up.
const FAILED: f64 = -1e6;
const FEWEST_LEAPS: usize = 30;
const MOST_LEAPS: usize = 4000;

pub struct Plan {
    pub seed: u64,
    /// The length of each short run, and the number of draws behind each chart.
    pub sweeps: usize,
    /// How many dispersed starts to try.
    pub starts: usize,
    /// Parameters to start from as well, such as an earlier fit's modes.
    pub known: Vec<Vec<f64>>,
    pub chains: usize,
}

pub struct Survey {
    pub atlas: Atlas,
    /// A flat state for each chain. Chains are dealt over the modes, whatever their mass.
    pub starts: Vec<Vec<f64>>,
}

pub fn survey(model: &GapModel, plan: &Plan, control: &Control) -> Result<Survey> {
    let sightings = find_modes(
        model,
        plan.seed,
        &plan.known,
        plan.starts,
        plan.sweeps,
        control,
    )?;
    let spread = |k: usize| {
        sightings
            .iter()
            .map(|sighting| sighting.variance[k])
            .sum::<f64>()
    };
    let mut atlas = Atlas {
        weights: (0..sightings[0].mean.len())
            .map(|k| spread(k).max(1e-300).recip())
            .collect(),
        modes: sightings
            .iter()
            .map(|s| Mode {
                features: s.mean.clone(),
                ..Mode::default()
            })
            .collect(),
    };
    let chart = |(index, sighting)| chart_mode(model, &atlas, index, sighting, plan, control);
    let charted: Vec<_> = sightings
        .par_iter()
        .enumerate()
        .map(chart)
        .collect::<Result<_>>()?;
    let (mut samples, mut ends) = (Vec::new(), Vec::new());
    atlas.modes.clear();
    for (charted, sighting) in charted.into_iter().zip(&sightings) {
        if let Some((mode, draws)) = charted {
            atlas.modes.push(mode);
            samples.push(draws);
            ends.push(&sighting.ends);
        }
    }

    // The highest mode need not be the heaviest, so short jumps weigh the modes first.
    tune_jumps(model, &mut atlas, &samples, 0..1, plan, control)?;
    for rounds in [1..4, 4..7] {
        let modes = &mut atlas.modes;
        let heaviest = (0..modes.len())
            .max_by(|&a, &b| modes[a].log_mass.total_cmp(&modes[b].log_mass))
            .unwrap_or(0);
        if rounds.start > 1 && modes[heaviest].log_mass < 1.5 {
            break;
        }
        modes[0].leaps = modes[heaviest].leaps;
        modes.swap(0, heaviest);
        samples.swap(0, heaviest);
        tune_jumps(model, &mut atlas, &samples, rounds, plan, control)?;
    }
    let start = |chain: usize| {
        let own = ends[chain % ends.len()];
        own[chain / ends.len() % own.len()].clone()
    };
    Ok(Survey {
        atlas,
        starts: (0..plan.chains).map(start).collect(),
    })
}

/// How many draws of each mode are kept for trying jumps, by a short survey and by a full one.
const TRIALS: [usize; 2] = [8, 24];

/// A mode, and a few of its draws as flat states.
type Charted = (Mode, Vec<Vec<f64>>);

/// Charts a mode from Gibbs draws, then again from the better draws that the first chart allows.
/// Gives nothing for a lesser sighting that cannot hold a chain, being only a slope of another mode.
fn chart_mode(
    model: &GapModel,
    atlas: &Atlas,
    index: usize,
    sighting: &Sighting,
    plan: &Plan,
    control: &Control,
) -> Result<Option<Charted>> {
    let rng = &mut stream(plan.seed, &[0, 2, index as u64]);
    let inside = |end: &&Vec<f64>| atlas.mode_of(model, &model.state_from(end)) == index;
    let start = sighting.ends.iter().find(inside);
    let mut chain = GapChain::new(model, start.unwrap_or(&sighting.ends[0]));
    let mut escapes = 0;
    let mut mode = Mode {
        step: 0.2,
        leaps: 2 * FEWEST_LEAPS,
        ..atlas.modes[index].clone()
    };
    let mut samples: Vec<Vec<f64>> = Vec::new();
    for (stage, count) in [plan.sweeps, plan.sweeps * 2, plan.sweeps / 4]
        .into_iter()
        .enumerate()
    {
        let mut last = model.flatten(&mut chain.state);
        samples.clear();
        for sweep in 0..count {
            if stage > 0 {
                let log_ratio =
                    chain
                        .hamiltonian
                        .travel(model, &mode, &chain.state, rng, control)?;
                chain.decide(atlas, index, log_ratio, rng);
                let chance = if log_ratio.is_finite() {
                    log_ratio.min(0.0).exp()
                } else {
                    0.0
                };
                mode.step = (mode.step * ((chance - ACCEPTANCE) * 3.0 / (sweep + 10) as f64).exp())
                    .clamp(0.005, 1.0);
            }
            chain.gibbs.sweep(model, &mut chain.state, rng);
            control.advance(1)?;
            if start.is_none() || atlas.mode_of(model, &chain.state) == index {
                model.write(&mut chain.state, &mut last);
            } else {
                escapes += 1;
                model.read(&last, &mut chain.state);
            }
            samples.push(last.clone());
        }
        if stage == 0 && index > 0 && (start.is_none() || 2 * escapes > count) {
            return Ok(None);
        }
        if stage < 2 {
            mode.chart = Chart::fit(model, &mut chain.hamiltonian.frame, &samples, rng, control)?;
            mode.mean = (0..last.len())
                .map(|k| samples.iter().map(|x| x[k]).sum::<f64>() / count as f64)
                .collect();
        }
    }
    let count = (samples.len() / 3).clamp(TRIALS[0], TRIALS[1]);
    let trials = (0..count).map(|trial| samples[trial * samples.len() / count].clone());
    Ok(Some((mode, trials.collect())))
}

/// The log of one mode's mass over another's, from the log ratios of as many jumps there as back:
/// the handicap at which both would succeed equally often (Bennett 1976).
fn log_mass_ratio(there: &[f64], back: &[f64]) -> f64 {
    let log_flow = |ratios: &[f64], handicap: f64| {
        let chance = |ratio: &f64| (ratio - handicap).min(0.0);
        let top = ratios.iter().map(chance).fold(f64::NEG_INFINITY, f64::max);
        top + ratios
            .iter()
            .map(|ratio| (chance(ratio) - top).exp())
            .sum::<f64>()
            .ln()
    };
    let (mut lower, mut upper) = (FAILED, -FAILED);
    while upper - lower > 1e-3 {
        let middle = 0.5 * (lower + upper);
        if log_flow(there, middle) > log_flow(back, -middle) {
            lower = middle;
        } else {
            upper = middle;
        }
    }
    lower
}

/// Sets each lesser mode's jump: long enough to waste little, and tried about as often as the mode
/// deserves.
fn tune_jumps(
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
                    let mut chain = GapChain::new(model, sample);
                    let modes = [&atlas.modes[from], &atlas.modes[to]];
                    let ratio =
                        chain
                            .hamiltonian
                            .jump(model, modes, leaps, &chain.state, rng, control)?;
                    Ok(if ratio.is_finite() {
                        ratio.max(FAILED)
                    } else {
                        FAILED
                    })
                };
                let trials = samples[from].par_iter().enumerate().map(trial);
                trials.collect::<Result<Vec<f64>>>()
            };
            // Each way, the ratio is the gain in log mass less the waste, which falls as 1 / leaps.
            let (mut there, mut back) = (log_ratios(0, index)?, log_ratios(index, 0)?);
            let medians = [quantile(&mut there, 0.5), quantile(&mut back, 0.5)];
            let waste = -0.5 * (medians[0] + medians[1]);
            let log_mass = if medians[0].min(medians[1]) > FAILED / 4.0 {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::normal;

    #[test]
    fn jumps_weigh_two_modes() {
        // Normal work with twice its mean for a variance obeys detailed balance.
        let rng = &mut stream(1, &[]);
        let [there, back] = [-3.0, 3.0].map(|gain| {
            let ratio = |_| gain - WASTE + (2.0 * WASTE).sqrt() * normal(rng);
            (0..10_000).map(ratio).collect::<Vec<f64>>()
        });
        assert!((log_mass_ratio(&there, &back) + 3.0).abs() < 0.15);
        assert!((log_mass_ratio(&[-5000.0], &[-1000.0]) + 2000.0).abs() < 0.01);
    }
}
