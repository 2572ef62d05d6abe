//! What is worked out from the kept draws.

use super::dense::affine;
use super::equations::{aggregate, fill_states, value};
use super::support::{Design, World, assert_close, pooled, separate};
use crate::Control;
use crate::mcmc::{Chain, Draws, Model, Stage, Summary};
use crate::numerics::{mean, variance};
use crate::potential::model::layout::Positions;
use crate::potential::model::state::{Group, State};
use crate::potential::{
    Block, Columns, Fitted, Horizon, Part, Request, View, paths, scales, simulate,
};
use crate::priors::ScaleMixture;
use crate::random::stream;
use crate::simd::{LANES, Lanes};

const PARTS: [Part; 3] = [Part::Whole, Part::Trend, Part::Cycle];

fn summaries(world: &World, draws: &[Vec<f64>], by_unit: bool, horizon: usize) -> Vec<Summary> {
    let values: Vec<f64> = (0..draws[0].len())
        .flat_map(|at| draws.iter().map(move |x| x[at]))
        .collect();
    let (rows, count) = (world.model.rows(), draws.len());
    let request = Request {
        columns: if by_unit {
            Columns::Units
        } else {
            Columns::Aggregate
        },
        relative: false,
        view: View::of_rows(if horizon > 0 {
            rows..rows + horizon
        } else {
            0..rows
        }),
    };
    let horizon = Horizon {
        rows: horizon,
        seed: 1,
    };
    let source = Fitted::new(
        &world.model,
        Draws {
            values: &values,
            count,
        },
        horizon,
    );
    paths(&source, &request, 0.9, &Control::default()).unwrap()
}

#[test]
fn paths_are_those_of_the_chain() {
    for design in [
        separate(1, 2, 0),
        separate(1, 3, 0).with_employment(),
        separate(6, 2, 0),
        separate(5, 2, 3),
        pooled(6, 3, 4),
    ] {
        let rng = &mut stream(9, &[]);
        let world = design.world(rng);
        let (mut chain, mut draws, mut states) = (world.chain(rng), Vec::new(), Vec::new());
        for _ in 0..5 {
            chain
                .sweep(rng, Stage::Sampling, &Control::default())
                .unwrap();
            draws.push(world.record(&mut chain));
            if !world.model.samples_states() {
                chain.draw_unit_states();
            }
            states.push(chain.state.clone());
        }
        let (whole, units) = (
            summaries(&world, &draws, false, 0),
            summaries(&world, &draws, true, 0),
        );
        let cell = |part: usize, k: usize, period: usize| {
            (part * design.series + k) * design.periods + period - 1
        };
        let matches = |summary: &Summary, values: Vec<f64>| {
            assert_close(summary.mean, mean(&values));
            assert_close(summary.sd, variance(&values).sqrt());
        };

        let layout = world.model.layout();
        let recorded = |name, at: usize| draws.iter().map(|x| layout.select(x, name)[at]).collect();
        for period in 1..=design.periods {
            matches(&whole[cell(2, 0, period)], recorded("gap", period - 1));
        }
        matches(&whole[cell(3, 0, design.periods)], recorded("growth", 0));
        matches(
            &whole[cell(1, 1, design.periods)],
            recorded("natural_rate", 0),
        );

        assert_eq!(units.len(), design.units * whole.len());
        for (cell, summary) in whole.iter().enumerate() {
            let weighted = units.chunks(whole.len()).zip(&world.model.weights);
            assert_close(
                summary.mean,
                weighted.map(|(x, weight)| weight * x[cell].mean).sum(),
            );
        }
        for (unit, k, period) in design.cells() {
            let found = [0, 1, 2].map(|part| &units[unit * whole.len() + cell(part, k, period)]);
            assert_close(found[0].mean, found[1].mean + found[2].mean);
            for (found, part) in found.into_iter().zip(PARTS) {
                matches(
                    found,
                    states
                        .iter()
                        .map(|x| value(x, unit, part, k, period))
                        .collect(),
                );
            }
        }
    }
}

#[test]
fn results_by_year_are_the_means_of_its_periods() {
    let design = Design {
        periods: 12,
        ..separate(1, 3, 0).with_employment().also_averaged(0, 3, 0)
    };
    let rng = &mut stream(12, &[]);
    let world = design.world(rng);
    let mut chain = world.chain(rng);
    let yearly = world
        .model
        .clone()
        .with_windows(world.model.windows.clone(), 3)
        .unwrap();
    let request = Request {
        columns: Columns::Units,
        relative: false,
        view: View {
            labour_share: Some(0.6),
            ..View::of_rows(0..4)
        },
    };
    let values = &world.record(&mut chain);
    let source = Fitted::new(&yearly, Draws { values, count: 1 }, Horizon::default());
    let found = paths(&source, &request, 0.9, &Control::default()).unwrap();
    let (state, mut found) = (&chain.state, found.iter());
    let mut check = |value: &dyn Fn(usize) -> f64| {
        for first in [1, 4, 7, 10] {
            let expected = (first..first + 3).map(value).sum::<f64>() / 3.0;
            assert_close(found.next().unwrap().mean, expected);
        }
    };
    for (part, k) in PARTS.into_iter().flat_map(|x| (0..3).map(move |k| (x, k))) {
        check(&|period| value(state, 0, part, k, period));
    }
    // Productivity's growth is state 2, and employment's the last.
    let rate = |period: usize, at: usize| 4.0 * state.units[0].states_at(period)[at][0];
    for [productivity, labour] in [[1.0, 1.0], [0.0, 0.6], [1.0, 0.4]] {
        check(&|period| productivity * rate(period, 2) + labour * rate(period, 9));
    }
    assert!(found.next().is_none());
}

/// Gives `groups` the parameters and states of `known`, and each scale its prior mean, which leaves
/// second moments as they are.
fn average_scales(block: &Block, groups: &mut [Group], known: &[Group], periods: usize) {
    let average = |x: &ScaleMixture| -> f64 {
        x.factors
            .iter()
            .zip(&x.probabilities)
            .map(|(a, b)| a * b)
            .sum()
    };
    for (index, (group, known)) in groups.iter_mut().zip(known).enumerate() {
        group.system.clone_from(&known.system);
        group.states[..known.states.len()].copy_from_slice(&known.states);
        for (shock, prior) in block.scales.iter().enumerate() {
            let own = Lanes::from_fn(|lane| match block.members.get(index * LANES + lane) {
                Some(member) if member.scaled[shock] => average(&prior.own),
                _ => 1.0,
            });
            (2..periods).for_each(|period| {
                group
                    .scales
                    .set_layers(period, shock, (own, average(&prior.shared)))
            });
        }
    }
}

/// The mean and variance of each of some linear `statistics` of `periods` periods, given the
/// parameters of `known` and its states before period `from`.
fn moments(
    world: &World,
    known: &State,
    [from, periods]: [usize; 2],
    statistics: impl Fn(&State) -> Vec<f64>,
) -> Vec<(f64, f64)> {
    let model = &world.model;
    let mut state = State::with_groups(model, periods, model.groups());
    average_scales(&model.units, &mut state.units, &known.units, periods);
    if let Some(block) = &model.factors {
        average_scales(block, &mut state.factors, &known.factors, periods);
    }
    for (path, known) in state.common.paths.iter_mut().zip(&known.common.paths) {
        path[..known.len()].copy_from_slice(known);
    }
    let most =
        periods * (world.design.units * model.units.shape.stored() + 5 * (model.series() + 1));
    let (means, slopes) = affine(most, |shocks| {
        let (mut state, mut shocks) = (state.clone(), shocks.iter());
        fill_states(model, &mut state, from, || *shocks.next().unwrap());
        statistics(&state)
    });
    means
        .iter()
        .zip(slopes.row_iter())
        .map(|(&mean, row)| (mean, row.norm_squared()))
        .collect()
}

const SIMULATED: [Design; 2] = [separate(1, 2, 0), pooled(5, 2, 0)];

#[test]
fn forecasts_have_the_exact_means_and_variances() {
    const DRAWS: usize = 40_000;
    const HORIZON: usize = 3;
    for design in SIMULATED {
        let rng = &mut stream(10, &[]);
        let world = design.world(rng);
        let (mut chain, periods) = (world.chain(rng), world.model.length);
        let found = summaries(
            &world,
            &vec![world.record(&mut chain); DRAWS],
            false,
            HORIZON,
        );
        let exact = moments(
            &world,
            &chain.state,
            [periods, periods + HORIZON],
            |state| {
                let paths = PARTS
                    .into_iter()
                    .flat_map(|part| (0..design.series).map(move |k| (part, k)));
                let cells =
                    paths.flat_map(|x| (periods..periods + HORIZON).map(move |period| (x, period)));
                cells
                    .map(|((part, k), period)| {
                        aggregate(state, &world.model.weights, part, k, period)
                    })
                    .collect()
            },
        );
        assert_eq!(found.len(), exact.len() + HORIZON);
        for (found, (mean, variance)) in found.iter().zip(exact) {
            assert_close(found.mean, mean);
            // No shock's kurtosis is above 12, which bounds the standard error of a variance.
            let score = (found.sd.powi(2) / variance - 1.0) / (11.0 / DRAWS as f64).sqrt();
            assert!(score.abs() < 4.0, "{design:?}: z {score}");
        }
    }
}

#[test]
fn simulated_panels_have_the_pattern_of_the_data_and_the_exact_moments_of_changes() {
    const SAMPLES: usize = 20_000;
    for design in SIMULATED {
        let rng = &mut stream(11, &[]);
        let world = design.world(rng);
        let (mut chain, cells) = (world.chain(rng), design.cells().collect::<Vec<_>>());
        let draws = Draws {
            values: &world.record(&mut chain),
            count: 1,
        };
        let panels = simulate(&world.model, draws, SAMPLES, 1, &Control::default()).unwrap();
        let exact = moments(&world, &chain.state, [0, world.model.length], |state| {
            let at = |unit, k, period| value(state, unit, Part::Whole, k, period);
            cells
                .iter()
                .map(|&(unit, k, period)| at(unit, k, period) - at(unit, k, period - 1))
                .collect()
        });
        for (at, (&(unit, k, period), (drift, spread))) in cells.iter().zip(exact).enumerate() {
            let observes = |period| design.observes(unit, k, period);
            assert_eq!(panels[at].is_nan(), !observes(period));
            if observes(period) && !(0..period).any(observes) {
                assert_close(
                    panels[at],
                    value(&world.truth, unit, Part::Whole, k, period),
                );
            }
            if observes(period) && observes(period - 1) {
                let errors: Vec<f64> = panels
                    .chunks(cells.len())
                    .map(|x| x[at] - x[at - 1] - drift)
                    .collect();
                let excess = errors.iter().map(|x| x * x - spread).collect();
                for x in [errors, excess] {
                    let score = mean(&x) / (variance(&x) / SAMPLES as f64).sqrt();
                    assert!(score.abs() < 4.5, "{design:?}, cell {at}: z {score}");
                }
            }
        }
    }
}

#[test]
fn outliers_are_each_unit_s_own_or_those_that_a_pooled_panel_shares() {
    for (design, seed) in [separate(5, 2, 0), pooled(5, 2, 0)]
        .into_iter()
        .flat_map(|x| (0..10).map(move |seed| (x, seed)))
    {
        let world = design.world(&mut stream(seed, &[]));
        let (truth, values) = (
            &world.truth,
            &Positions::new(&world.model).write(&world.truth),
        );
        let found = scales(
            &world.model,
            Draws { values, count: 1 },
            0.9,
            &Control::default(),
        )
        .unwrap();
        assert_eq!(
            found.len(),
            design.periods * if design.pooled { 1 } else { design.units }
        );
        for (cell, (probability, summary)) in found.iter().enumerate() {
            let (unit, period) = (cell / design.periods, cell % design.periods + 1);
            // Shock 1 is the jump in potential output.
            let units = [0, 2, 3].map(|shock| {
                let (own, shared) = truth.units[unit / LANES].scales.layers(period, shock);
                if design.pooled {
                    shared
                } else {
                    own[unit % LANES]
                }
            });
            let factors = truth
                .factors
                .iter()
                .flat_map(|group| [0, 2].map(|shock| group.scales.layers(period, shock).0.0));
            let largest = factors.flatten().chain(units).fold(1.0, f64::max);
            assert_eq!(
                (*probability, summary.mean),
                (f64::from(largest > 1.0), largest.sqrt())
            );
        }
    }
}
