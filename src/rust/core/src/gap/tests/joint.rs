//! The joint-distribution test (after Geweke 2004). Parameters drawn from the prior are a draw from
//! the posterior of the data simulated from them, and must still be one after any number of sweeps.
//! So no function of the state may change on average.

use super::support::{blank_model, draw_world};
use crate::Control;
use crate::banded::Pivot;
use crate::gap::model::definition::GapModel;
use crate::gap::model::factors::cycle_squares;
use crate::gap::model::posterior::log_posterior;
use crate::gap::model::prior::Prior;
use crate::gap::model::state::{CYCLE, State};
use crate::gap::modes::adaptation::tune;
use crate::gap::modes::chain::GapChain;
use crate::gap::modes::features::features;
use crate::gap::modes::plan::Plan;
use crate::gap::modes::tuning::Tuning;
use crate::mcmc::{Chain, Stage};
use crate::numerics::{mean, variance};
use crate::random::stream;

/// The largest of some 200 z-scores passes this about once in 700 exact runs.
const LIMIT: f64 = 4.5;

fn statistics(model: &GapModel, tuning: &Tuning, state: &State) -> Vec<f64> {
    let mut values: Vec<f64> = features(model, state).collect();
    values.extend([
        state.phi[0],
        state.phi[1],
        (1.0 - state.phi[0] - state.phi[1]).ln(),
        state.factors[0][CYCLE],
    ]);
    values.extend(model.missing_numbers(&model.flatten(&mut state.clone())));
    let mut statistics: Vec<f64> = values
        .iter()
        .flat_map(|x| [x.asinh(), x.asinh().powi(2)])
        .collect();
    statistics.extend(
        state
            .relative_precision
            .iter()
            .map(|relative_precision| relative_precision.ln()),
    );
    statistics.push(cycle_squares(state) / model.cycle_variance(state));
    if !model.national {
        let mut pivots = vec![Pivot::default(); model.data.steps];
        statistics.extend([
            log_posterior(model, state, &mut pivots),
            f64::from(tuning.mode_of(model, state) == 0),
        ]);
    }
    statistics
}

/// The largest z-score of a statistic's mean change, and the share of worlds in which a jump alone
/// changed the mode. `sabotage` alters the prior that the sampler believes in.
fn joint_test(units: usize, worlds: u64, sabotage: impl Fn(&mut Prior)) -> (f64, f64) {
    let control = Control::default();
    let missing = [
        (0, 0, 2),
        (0, 0, 3),
        (1, units - 1, 0),
        (1, units - 1, 3),
        (0, units / 2, 5),
    ];
    let (mut changes, mut jumps) = (Vec::new(), 0.0);
    for seed in 0..worlds {
        let (rng, mut model) = (
            &mut stream(seed, &[units as u64]),
            blank_model(units, 6, &missing, 0.15),
        );
        let mut truth = draw_world(&mut model, rng);
        sabotage(&mut model.prior);
        let mut tuning = Tuning::default();
        if !model.national {
            // So short a search mistakes noise for modes, which gives the jumps work to do.
            let plan = Plan {
                seed,
                sweeps: 12,
                starts: 3,
                known: Vec::new(),
                chains: 1,
            };
            tuning = tune(&model, &plan, &control).unwrap().tuning;
        }
        let mut chain = GapChain::new(&model, &tuning, &model.flatten(&mut truth));
        let before = statistics(&model, &tuning, &truth);
        let change = |state: &State| -> Vec<f64> {
            statistics(&model, &tuning, state)
                .iter()
                .zip(&before)
                .map(|(a, b)| a - b)
                .collect()
        };
        // Jumps are also tested alone, since other moves could hide their fault.
        for _ in 0..16 * usize::from(!model.national) {
            chain.try_jump(rng, &control).unwrap();
        }
        jumps += f64::from(tuning.mode_of(&model, &chain.state) != tuning.mode_of(&model, &truth));
        let jumped = change(&chain.state);
        for _ in 0..5 {
            chain.sweep(rng, Stage::Sampling, &control).unwrap();
        }
        changes.push([jumped, change(&chain.state)].concat());
    }
    let score = |k: usize| {
        let column: Vec<f64> = changes.iter().map(|row| row[k]).collect();
        assert!(column.iter().all(|x| x.is_finite()));
        mean(&column).abs() / (variance(&column) / worlds as f64).sqrt().max(1e-9)
    };
    (
        (0..changes[0].len()).map(score).fold(0.0, f64::max),
        jumps / worlds as f64,
    )
}

#[test]
fn the_panel_sampler_is_exact() {
    let (score, jumps) = joint_test(3, 2000, |_| {});
    assert!(score < LIMIT && jumps > 0.05, "z {score}, jumps {jumps}");
}

#[test]
fn the_national_sampler_is_exact() {
    let score = joint_test(1, 20_000, |_| {}).0;
    assert!(score < LIMIT, "z {score}");
}

#[test]
fn the_test_catches_a_variance_update_that_counts_one_shock_too_many() {
    for (units, worlds) in [(3, 700), (1, 2000)] {
        let score = joint_test(units, worlds, |prior| prior.variances[2].shape += 0.5).0;
        assert!(score > LIMIT, "z {score}");
    }
}

#[test]
#[ignore = "takes minutes"]
fn the_panel_sampler_is_exact_at_length() {
    for units in [2, 5, 9] {
        let (score, jumps) = joint_test(units, 15_000, |_| {});
        println!(
            "{units} units: largest z {score:.2}; a jump changed the mode in {jumps:.2} of worlds"
        );
        assert!(score < LIMIT);
    }
}
