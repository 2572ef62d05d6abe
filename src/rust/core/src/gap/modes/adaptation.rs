//! The search that precedes a panel's chains: find the modes, reparameterise each, and tune the
//! jumps between them. It is all warm-up, and none of its draws are kept.

use rayon::prelude::*;

use super::chain::GapChain;
use super::hmc::reparameterisation::Reparameterisation;
use super::jump_tuning::{FEWEST_STEPS, tune_jumps};
use super::plan::Plan;
use super::search::{PilotRun, find_modes};
use super::tuning::{Mode, Tuning};
use crate::gap::model::definition::GapModel;
use crate::mcmc::adapt_step_size;
use crate::numerics::column_means;
use crate::random::stream;
use crate::{Control, Result};

pub struct Tuned {
    pub tuning: Tuning,
    /// A flat state for each chain. Chains are dealt over the modes, whatever their mass.
    pub starts: Vec<Vec<f64>>,
}

pub fn tune(model: &GapModel, plan: &Plan, control: &Control) -> Result<Tuned> {
    let runs = find_modes(
        model,
        plan.seed,
        &plan.known,
        plan.starts,
        plan.sweeps,
        control,
    )?;
    let spread = |k: usize| runs.iter().map(|run| run.variance[k]).sum::<f64>();
    let mut tuning = Tuning {
        weights: (0..runs[0].mean.len())
            .map(|k| spread(k).max(1e-300).recip())
            .collect(),
        modes: runs
            .iter()
            .map(|run| Mode {
                features: run.mean.clone(),
                ..Mode::default()
            })
            .collect(),
    };
    let adapt = |(index, run)| adapt_to_mode(model, &tuning, index, run, plan, control);
    let adapted: Vec<_> = runs
        .par_iter()
        .enumerate()
        .map(adapt)
        .collect::<Result<_>>()?;
    let (mut samples, mut ends) = (Vec::new(), Vec::new());
    tuning.modes.clear();
    for (adapted, run) in adapted.into_iter().zip(&runs) {
        if let Some((mode, draws)) = adapted {
            tuning.modes.push(mode);
            samples.push(draws);
            ends.push(&run.ends);
        }
    }

    // The highest mode need not be the heaviest, so short jumps weigh the modes first.
    tune_jumps(model, &mut tuning, &samples, 0..1, plan, control)?;
    for rounds in [1..4, 4..7] {
        let modes = &mut tuning.modes;
        let heaviest = (0..modes.len())
            .max_by(|&a, &b| modes[a].log_mass.total_cmp(&modes[b].log_mass))
            .unwrap_or(0);
        if rounds.start > 1 && modes[heaviest].log_mass < 1.5 {
            break;
        }
        modes[0].leapfrog_steps = modes[heaviest].leapfrog_steps;
        modes.swap(0, heaviest);
        samples.swap(0, heaviest);
        tune_jumps(model, &mut tuning, &samples, rounds, plan, control)?;
    }
    let start = |chain: usize| {
        let own = ends[chain % ends.len()];
        own[chain / ends.len() % own.len()].clone()
    };
    Ok(Tuned {
        tuning,
        starts: (0..plan.chains).map(start).collect(),
    })
}

/// How many draws of each mode are kept for trying jumps, by a short search and by a full one.
const TRIALS: [usize; 2] = [8, 24];

/// A mode, and a few of its draws as flat states.
type Adapted = (Mode, Vec<Vec<f64>>);

/// Reparameterises a mode from Gibbs draws, then again from the better draws that the first
/// reparameterisation allows. Gives nothing for a lesser pilot run that cannot hold a chain, being
/// only a slope of another mode.
fn adapt_to_mode(
    model: &GapModel,
    tuning: &Tuning,
    index: usize,
    run: &PilotRun,
    plan: &Plan,
    control: &Control,
) -> Result<Option<Adapted>> {
    let rng = &mut stream(plan.seed, &[0, 2, index as u64]);
    let inside = |end: &&Vec<f64>| tuning.mode_of(model, &model.state_from(end)) == index;
    let start = run.ends.iter().find(inside);
    let mut chain = GapChain::new(model, tuning, start.unwrap_or(&run.ends[0]));
    let mut escapes = 0;
    let mut mode = Mode {
        step_size: 0.2,
        leapfrog_steps: 2 * FEWEST_STEPS,
        ..tuning.modes[index].clone()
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
                        .proposals
                        .within_mode(model, &mode, &chain.state, rng, control)?;
                chain.decide(index, log_ratio, rng);
                mode.step_size = adapt_step_size(mode.step_size, log_ratio, sweep);
            }
            chain.gibbs.sweep(model, &mut chain.state, rng);
            control.advance(1)?;
            if start.is_none() || tuning.mode_of(model, &chain.state) == index {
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
            mode.reparam = Reparameterisation::fit(
                model,
                &mut chain.proposals.target,
                &samples,
                rng,
                control,
            )?;
            mode.mean = column_means(&samples);
        }
    }
    let count = (samples.len() / 3).clamp(TRIALS[0], TRIALS[1]);
    let trials = (0..count).map(|trial| samples[trial * samples.len() / count].clone());
    Ok(Some((mode, trials.collect())))
}
