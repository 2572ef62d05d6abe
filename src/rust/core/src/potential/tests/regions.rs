//! Regions given the nation: their runs, their states, and adding up.

use nalgebra::{DMatrix, DVector};

use super::dense::{Gaussian, LIMIT, Observation, condition, unit_observations};
use super::equations::{Member, value};
use super::support::{Design, THETA, World, assert_close, regional, separate};
use crate::Control;
use crate::mcmc::Draws;
use crate::potential::gibbs::beliefs::draw_targets;
use crate::potential::gibbs::block::draw_scales;
use crate::potential::model::conditioning::log_likelihood;
use crate::potential::model::layout::Positions;
use crate::potential::regions::{
    AddedUp, Extract, Given, Limits, Nation, Plan, RegionLayout, RegionRun, Regions,
    national_paths, run_regions,
};
use crate::potential::{Columns, Horizon, Part, Request, Source, View, path_draws};
use crate::random::stream;
use crate::simd::LANES;
use crate::state_space::{Gains, Observations, Window};

const TARGETS: usize = 4;

/// `count` draws that all hold the world's true parameters, scales and targets.
fn true_draws(world: &World, count: usize) -> Vec<f64> {
    let (layout, units) = (RegionLayout::new(&world.model, TARGETS), world.design.units);
    let mut numbers = vec![Vec::new(); units];
    for (unit, numbers) in numbers.iter_mut().enumerate() {
        layout.write(unit, &world.truth.units[unit / LANES], numbers);
    }
    let cells = (0..layout.width() * units).map(|at| numbers[at % units][at / units]);
    cells.flat_map(|x| std::iter::repeat_n(x, count)).collect()
}

fn regions<'a>(world: &'a World, draws: Draws<'a>, nation: &'a [f64], rows: usize) -> Regions<'a> {
    let (model, horizon) = (&world.model, Horizon { rows, seed: 3 });
    let nation = Nation {
        values: nation,
        periods: horizon.periods(model).end,
        kinds: horizon.kinds(),
        theta: &THETA[..model.series()],
    };
    let layout = RegionLayout::new(model, TARGETS);
    Regions::new(model, layout, draws, nation, 5, horizon).unwrap()
}

/// The draws of one path in every row, within column.
fn read(source: &dyn Source, columns: Columns, position: usize) -> Vec<f64> {
    let request = Request {
        columns,
        relative: false,
        view: View {
            labour_share: Some(1.0),
            ..View::of_rows(0..source.grid().rows)
        },
    };
    path_draws(source, &request, &[position], &Control::default()).unwrap()
}

/// The distribution of some combinations of a path, plus constants.
fn combine(path: &Gaussian, rows: &DMatrix<f64>, constants: Vec<f64>) -> Gaussian {
    Gaussian {
        mean: rows * &path.mean + DVector::from_vec(constants),
        covariance: rows * &path.covariance * rows.transpose(),
    }
}

/// For each period from 1, the coefficients of a part of a member's own series.
fn own_rows(member: Member, periods: usize, part: Part, k: usize) -> DMatrix<f64> {
    let mut rows = DMatrix::zeros(periods, member.path().len());
    for (period, (state, x)) in
        (1..=periods).flat_map(|at| member.terms(part, k).into_iter().map(move |x| (at, x)))
    {
        rows[(period - 1, period * member.size() + state)] = x;
    }
    rows
}

#[test]
fn a_region_s_gap_has_its_exact_distribution_given_each_draw_of_the_nation() {
    const EACH: usize = 3000;
    let design = regional(5, 3, 2).with_employment().averaged(2, 0);
    let rng = &mut stream(30, &[]);
    let mut world = design.world(rng);
    draw_targets(rng, &world.model, &mut world.truth);
    // The draws alternate between two nations, neither of which made the data.
    let two = design.national_paths(rng, world.model.length, 2);
    let (values, nation) = (&true_draws(&world, 2 * EACH), two.repeat(EACH));
    let count = 2 * EACH;
    let source = regions(&world, Draws { values, count }, &nation, 0);
    let gaps = read(&source, Columns::Units, 2 * design.series);
    for (which, unit) in [(0, 0), (1, 0), (0, 2), (1, 4)] {
        let mut state = world.truth.clone();
        let paths: Vec<_> = two.chunks(world.model.length).skip(9 * which).collect();
        for (factor, path) in state.common.paths.iter_mut().enumerate() {
            for (period, components) in path.iter_mut().enumerate() {
                let at = |position: usize| paths[position][period];
                *components = match factor {
                    0 => [at(0), 0.0, 0.0, 0.0],
                    _ => [0.0, 0.0, at(1 + 2 * factor), at(2 + 2 * factor)],
                };
            }
        }
        let member = Member::new(&state.units, unit);
        let posterior = condition(member, &unit_observations(&world, &state, unit)).0;
        let common = |period| member.common(&state.common.paths, Part::Cycle, 0, period);
        let rows = own_rows(member, design.periods, Part::Cycle, 0);
        let exact = combine(
            &posterior,
            &rows,
            (1..=design.periods).map(common).collect(),
        );
        let draw = |draw: usize| {
            let at = |row: usize| gaps[(unit * design.periods + row) * count + 2 * draw + which];
            (0..design.periods).map(at).collect()
        };
        assert!(exact.score(&(0..EACH).map(draw).collect::<Vec<_>>()) < LIMIT);
    }
}

#[test]
fn regions_add_up_in_every_draw_and_keep_their_data() {
    const COUNT: usize = 40;
    let annual = regional(6, 3, 0).with_employment().averaged(3, 1);
    for (design, horizon) in [(regional(5, 2, 2), 0), (annual, 0), (annual, 4)] {
        let rng = &mut stream(31, &[]);
        let (world, series, rows) = (design.world(rng), design.series, design.periods + horizon);
        let sets = COUNT * if horizon > 0 { 2 } else { 1 };
        let (values, nation) = (
            &true_draws(&world, COUNT),
            design.national_paths(rng, rows + 1, sets),
        );
        let alone = || {
            regions(
                &world,
                Draws {
                    values,
                    count: COUNT,
                },
                &nation,
                horizon,
            )
        };
        let sums = alone().aggregate(&Control::default()).unwrap();
        let source = AddedUp::new(alone(), sums, &Control::default()).unwrap();
        let weighted = |source: &dyn Source, position| {
            let units = read(source, Columns::Units, position);
            let each = |cell| (0..design.units).map(move |unit| (unit, unit * rows * COUNT + cell));
            let sum = |cell| {
                each(cell)
                    .map(|x| world.model.weights[x.0] * units[x.1])
                    .sum()
            };
            (0..rows * COUNT).map(sum).collect::<Vec<f64>>()
        };
        // The gap, the natural rate, trend growth and employment's part in it.
        let tied = [2 * series, series + 1, 3 * series, 3 * series + 1];
        for position in 0..3 * series + 2 {
            let sums = weighted(&source, position);
            let aggregate = read(&source, Columns::Aggregate, position);
            let nation = read(&source, Columns::Nation, position);
            for cell in 0..sums.len() {
                assert_close(sums[cell], aggregate[cell]);
                if tied.contains(&position) {
                    assert_close(sums[cell], nation[cell]);
                }
            }
        }
        let (loose, nation) = (
            weighted(&alone(), tied[0]),
            read(&source, Columns::Nation, tied[0]),
        );
        assert!((loose[0] - nation[0]).abs() > 0.01);
        let wholes: Vec<_> = (0..series)
            .map(|k| read(&source, Columns::Units, k))
            .collect();
        for (unit, k, period) in design.cells().filter(|x| design.observes(x.0, x.1, x.2)) {
            let periods = design.periods(k, period);
            let each = periods
                .clone()
                .map(|x| wholes[k][(unit * rows + x - 1) * COUNT + 7]);
            let mean = each.sum::<f64>() / periods.count() as f64;
            assert_close(mean, design.datum(&world.truth, unit, k, period));
        }
        if design.employment {
            // After the last figures, the regions' output grows as the nation's.
            let (sums, nation) = (weighted(&source, 0), read(&source, Columns::Nation, 0));
            let excess = |row: usize| sums[row * COUNT] - nation[row * COUNT];
            (9..rows).for_each(|row| assert_close(excess(row), excess(8)));
        }
    }
}

#[test]
fn drawing_the_scales_gives_the_likelihood_at_the_new_ones() {
    let world = regional(6, 2, 0).world(&mut stream(37, &[]));
    let (model, mut groups) = (&world.model, world.truth.units.clone());
    let mut rows = vec![Observations::default(); 2];
    for (index, rows) in rows.iter_mut().enumerate() {
        model.set_rows(rows, &world.truth.common, index, &groups[index].system, &[]);
    }
    let (rng, gains) = (
        &mut stream(38, &[]),
        &mut [Gains::default(), Gains::default()],
    );
    let found = draw_scales(rng, &model.units, &mut groups, &rows, gains);
    for (index, group) in groups.iter().enumerate() {
        assert_ne!(group.scales, world.truth.units[index].scales);
        let expected = log_likelihood(&group.system, &group.scales, &rows[index]);
        (0..LANES).for_each(|lane| assert_close(found[index][lane], expected[lane]));
    }
}

fn plan(draws: usize, most_sweeps: usize) -> Plan {
    Plan {
        seed: 1,
        first: 0,
        chains: 3,
        warmup: 60,
        draws,
        most_sweeps,
        limits: Limits {
            rhat: 1.05,
            ess: 120.0,
            error: f64::INFINITY,
        },
        targets: TARGETS,
    }
}

fn run(world: &World, plan: &Plan, runs: Vec<RegionRun>) -> Vec<RegionRun> {
    let runs = run_regions(&world.model, plan, runs, &Control::default());
    runs.into_iter().map(Result::unwrap).collect()
}

fn new_runs(count: usize) -> Vec<RegionRun> {
    vec![
        RegionRun {
            thin: 1,
            ..RegionRun::default()
        };
        count
    ]
}

#[test]
fn each_region_runs_until_it_passes_or_reaches_the_limit() {
    let world = regional(5, 2, 2).world(&mut stream(32, &[]));
    let passes = |run: &RegionRun| {
        run.diagnostics
            .iter()
            .all(|x| x[0] <= 1.05 && x[1].min(x[2]) >= 120.0)
    };
    let runs = run(&world, &plan(100, 100_000), new_runs(5));
    let parameters = RegionLayout::new(&world.model, TARGETS).parameters();
    for run in &runs {
        assert!(passes(run));
        assert_eq!(run.diagnostics.len(), parameters + 1);
        assert_eq!((run.sweeps - 60).div_ceil(100), run.thin);
    }
    let longest = runs.iter().map(|x| x.sweeps).max().unwrap();
    assert!(runs.iter().any(|x| x.sweeps < longest));
    // A limit that stops the slowest leaves the others as they were.
    for (whole, cut) in runs
        .iter()
        .zip(run(&world, &plan(100, longest - 70), new_runs(5)))
    {
        assert_eq!(passes(&cut), whole.sweeps < longest);
        assert_eq!(cut == *whole, whole.sweeps < longest);
    }
}

#[test]
fn a_run_goes_on_until_the_gap_is_precise() {
    let world = regional(5, 2, 2).world(&mut stream(32, &[]));
    let sweeps = |error: f64| -> usize {
        let mut plan = plan(100, 5000);
        plan.limits.error = error;
        run(&world, &plan, new_runs(5))
            .iter()
            .map(|x| x.sweeps)
            .sum()
    };
    assert_eq!(sweeps(1.0), sweeps(f64::INFINITY));
    assert!(sweeps(0.001) > sweeps(1.0));
}

#[test]
fn a_longer_run_keeps_the_parameters_that_it_had() {
    let world = regional(2, 2, 0).world(&mut stream(33, &[]));
    let short = run(&world, &plan(20, 0), new_runs(2));
    let long = run(&world, &plan(30, 0), short.clone());
    let tested = 3 * RegionLayout::new(&world.model, TARGETS).parameters();
    for (short, long) in short.iter().zip(&long) {
        assert_eq!(long.sweeps, 90);
        for (short, long) in short
            .draws
            .chunks(20)
            .zip(long.draws.chunks(30))
            .take(tested)
        {
            assert_eq!(short, &long[..20]);
            assert!(long[20..].iter().any(|x| !short.contains(x)));
        }
    }
}

/// The paths that an economy gives its regions, from `count` draws of the world's true parameters.
fn extract(world: &World, count: usize, extract: &Extract) -> Vec<f64> {
    let (positions, mut state) = (Positions::new(&world.model), world.truth.clone());
    let draws: Vec<_> = (0..count as u64)
        .map(|key| {
            state.key = key;
            positions.write(&state)
        })
        .collect();
    let values: Vec<f64> = (0..positions.width())
        .flat_map(|at| draws.iter().map(move |x| x[at]))
        .collect();
    let draws = Draws {
        values: &values,
        count,
    };
    national_paths(&world.model, draws, extract, &Control::default()).unwrap()
}

fn whole_sample(design: Design, given: Option<Given>) -> Extract {
    Extract {
        first: 1,
        step: 1,
        periods: design.periods + 1,
        kinds: 1,
        seed: 1,
        afresh: false,
        theta: THETA[..design.series].to_vec(),
        given,
    }
}

#[test]
fn the_nation_s_parts_make_up_the_means_of_its_series() {
    let design = Design {
        periods: 12,
        ..separate(1, 3, 0).with_employment()
    };
    let world = design.world(&mut stream(34, &[]));
    let request = Extract {
        first: 4,
        step: 3,
        periods: 3,
        ..whole_sample(design, None)
    };
    let found = extract(&world, 1, &request);
    let path = |position: usize, period: usize| found[3 * position + period];
    for (k, period) in (0..3).flat_map(|k| [(k, 1), (k, 2)]) {
        let cycle = THETA[k][0] * path(0, period) + THETA[k][1] * path(0, period - 1);
        let data = (1..=3).map(|x| value(&world.truth, 0, Part::Whole, k, 3 * period + x));
        assert_close(
            cycle + path(3 + 2 * k, period) + path(4 + 2 * k, period),
            data.sum::<f64>() / 3.0,
        );
    }
}

#[test]
fn the_states_given_an_official_gap_have_their_exact_distribution() {
    const COUNT: usize = 4000;
    let design = separate(1, 2, 0).averaged(3, 0);
    let (world, window) = (
        design.world(&mut stream(35, &[])),
        Window {
            length: 2,
            offset: 1,
        },
    );
    let official = |period: usize| {
        if window.ends(period) {
            0.3 * period as f64 - 1.0
        } else {
            f64::NAN
        }
    };
    let given = Given {
        is_gap: true,
        window,
        values: (0..=design.periods).map(official).collect(),
    };
    let found = extract(&world, COUNT, &whole_sample(design, Some(given)));
    let mut observations = unit_observations(&world, &world.truth, 0);
    observations.extend(
        (1..=design.periods)
            .filter(|&x| window.ends(x))
            .map(|period| Observation {
                part: Part::Cycle,
                series: 0,
                periods: period - 1..=period,
                value: 2.0 * official(period),
                variance: 0.0,
            }),
    );
    let member = Member::new(&world.truth.units, 0);
    let posterior = condition(member, &observations).0;
    for (part, k, positions) in [(Part::Cycle, 0, &[0, 4][..]), (Part::Trend, 1, &[5])] {
        let rows = own_rows(member, design.periods, part, k);
        let exact = combine(&posterior, &rows, vec![0.0; design.periods]);
        let draw = |paths: &[f64]| {
            let at = |period| {
                positions
                    .iter()
                    .map(|x| paths[x * (design.periods + 1) + period])
                    .sum()
            };
            (1..=design.periods).map(at).collect()
        };
        let draws: Vec<Vec<f64>> = found.chunks(found.len() / COUNT).map(draw).collect();
        assert!(exact.score(&draws) < LIMIT);
    }
}

#[test]
fn a_given_cycle_is_each_draw_s_own() {
    let design = separate(1, 2, 0);
    let (world, periods) = (design.world(&mut stream(36, &[])), design.periods + 1);
    let given = Given {
        is_gap: false,
        window: Window::SINGLE,
        values: (0..3 * periods).map(|x| (x as f64).sin()).collect(),
    };
    let found = extract(&world, 3, &whole_sample(design, Some(given.clone())));
    for (paths, cycle) in found
        .chunks(found.len() / 3)
        .zip(given.values.chunks(periods))
    {
        (0..periods).for_each(|period| assert_close(paths[period], cycle[period]));
    }
}
