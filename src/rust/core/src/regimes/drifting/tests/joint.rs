//! Geweke's (2004) test. Alternating a sweep with fresh data must leave the joint distribution of
//! the state, the history and the data as the prior and the model make it.

use super::support::{block, draw_from_prior, empty_block, prior, shape, simulate};
use crate::Control;
use crate::numerics::{mean, variance};
use crate::random::{Rng, stream};
use crate::regimes::drifting::gibbs::sweep::{Gibbs, Pace};
use crate::regimes::drifting::model::state::{History, State};
use crate::regimes::drifting::modes::jumps::Jumps;
use crate::regimes::drifting::modes::mode::Mode;
use crate::regimes::drifting::{Block, Prior};
use crate::regimes::model::shape::Shape;

const BATCHES: usize = 100;
const SWEEPS: usize = 100_000;
/// With some thirty statistics, chance passes this about once in five hundred tests.
const LIMIT: f64 = 4.2;

fn statistics(block: &Block, state: &State, history: &History, growth: &[f64]) -> Vec<f64> {
    let (shape, at, last) = (block.shape, &state.parameters, block.shape.units - 1);
    let (path, end) = (&history.path, shape.periods - 1);
    let share = |regime: usize| path.iter().filter(|&&z| usize::from(z) == regime).count() as f64;
    let own: Vec<f64> = block.series(&state.own, last).collect();
    let steps = |x: &[f64]| {
        x.windows(2)
            .map(|pair| (pair[1] - pair[0]).powi(2))
            .sum::<f64>()
    };
    let error = |t: usize| {
        let member = usize::from(path[t]) < shape.clusters && at.in_recession(last, path[t].into());
        growth[last * shape.periods + t]
            - own[t]
            - at.mu1[last] * (history.factor[t] + f64::from(member))
    };
    let mut found = vec![
        at.mu1[0],
        at.mu1[last].powi(2),
        at.sigma2[0].ln(),
        at.transition[0],
        at.transition[shape.regimes() - 1].ln(),
        at.transition[shape.regimes().pow(2) - 1],
        share(shape.recession()),
        share(shape.expansion()),
        path.windows(2).filter(|pair| pair[0] != pair[1]).count() as f64,
        own[0],
        own[0].powi(2),
        own[end].powi(2),
        steps(&own) / state.step.powi(2),
        (2..shape.periods).map(|t| error(t).powi(2)).sum::<f64>() / at.sigma2[last],
    ];
    if block.is_panel() {
        let shock = |t: usize| {
            history.factor[t]
                - state.common[t]
                - f64::from(usize::from(path[t]) == shape.recession())
        };
        found.extend([
            state.depth,
            at.mu1[0] / state.depth,
            state.sigma2_common.ln(),
            state.common[0].powi(2),
            state.common[end],
            steps(&state.common),
            state.common[end] * own[end],
            (0..shape.periods).map(|t| shock(t).powi(2)).sum::<f64>() / state.sigma2_common,
        ]);
    } else {
        found.extend([
            state.step.ln(),
            (state.step / block.prior.step).ln().powi(2),
        ]);
    }
    if shape.clusters > 0 {
        let (first, size) = (
            f64::from(at.member[last] & 1),
            f64::from(at.member[0].count_ones()),
        );
        found.extend([
            at.beta[0],
            at.beta.iter().map(|b| b * b).sum(),
            first * at.beta[1],
            first * share(0),
            size,
            size * at.mu1[0],
            f64::from(at.member[0] == at.member[last]),
        ]);
    }
    found
}

/// For each statistic, the sums of two samples by batch.
type Batches = Vec<[[f64; BATCHES]; 2]>;

fn add(batches: &mut Batches, side: usize, sweep: usize, statistics: Vec<f64>) {
    batches.resize(statistics.len(), [[0.0; BATCHES]; 2]);
    for (sums, value) in batches.iter_mut().zip(statistics) {
        sums[side][sweep * BATCHES / SWEEPS] += value;
    }
}

fn largest_difference(batches: &Batches) -> f64 {
    let z = |[a, b]: &[[f64; BATCHES]; 2]| {
        (mean(a) - mean(b)).abs() / ((variance(a) + variance(b)) / BATCHES as f64).sqrt()
    };
    let largest = batches.iter().map(z).max_by(f64::total_cmp).unwrap();
    println!("largest z {largest:.2}");
    largest
}

/// Modes of unrelated data, which stay fixed.
fn some_modes(rng: &mut Rng, empty: &Block) -> Vec<Mode> {
    let one = |_| {
        let (state, history) = draw_from_prior(rng, empty);
        let block = block(
            &simulate(rng, empty, &state, &history),
            empty.shape,
            &empty.prior,
        );
        let mut gibbs = Gibbs::new(&block);
        gibbs.state = state;
        Mode::explore(rng, &block, &mut gibbs, 30, &Control::default()).unwrap()
    };
    (0..3).map(one).collect()
}

/// The largest z-score between the model and a chain that believes the prior as `edit` leaves it,
/// and that tries so many `jumps` in each sweep.
fn largest_z(shape: Shape, jumps: usize, edit: impl Fn(&mut Prior)) -> f64 {
    let (mut rng, mut believed) = (stream(1, &[]), prior(shape));
    let empty = empty_block(shape, &believed);
    edit(&mut believed);
    let mut modes = Jumps::new(&empty, some_modes(&mut rng, &empty));
    let (mut gibbs, mut batches, mut accepted) = (Gibbs::new(&empty), Vec::new(), 0);
    (gibbs.state, gibbs.history) = draw_from_prior(&mut rng, &empty);
    for sweep in 0..SWEEPS {
        let (state, history) = draw_from_prior(&mut rng, &empty);
        let expected = statistics(
            &empty,
            &state,
            &history,
            &simulate(&mut rng, &empty, &state, &history),
        );
        let growth = simulate(&mut rng, &empty, &gibbs.state, &gibbs.history);
        let block = block(&growth, shape, &believed);
        gibbs.sweep(&mut rng, &block, Pace::Exact, |gibbs, rng| {
            accepted += (0..jumps)
                .filter(|_| modes.jump(rng, &block, gibbs))
                .count();
        });
        let found = statistics(&empty, &gibbs.state, &gibbs.history, &growth);
        add(&mut batches, 0, sweep, expected);
        add(&mut batches, 1, sweep, found);
    }
    assert!(
        jumps == 0 || accepted > SWEEPS / 20,
        "only {accepted} jumps were accepted"
    );
    largest_difference(&batches)
}

#[test]
fn the_sweep_is_exact() {
    for shape in [shape(6, 3, 2), shape(4, 5, 0), shape(8, 1, 0)] {
        assert!(largest_z(shape, 0, |_| {}) < LIMIT);
    }
}

#[test]
fn jumps_are_exact() {
    // Modes of other data are poor proposals, above all for a lone unit, so it takes many tries.
    for (shape, tries) in [
        (shape(4, 2, 2), 4),
        (shape(5, 2, 0), 10),
        (shape(3, 1, 0), 10),
    ] {
        assert!(largest_z(shape, tries, |_| {}) < LIMIT);
    }
}

#[test]
fn the_test_sees_a_slightly_wrong_conditional() {
    let panel: [fn(&mut Prior); 4] = [
        |prior| prior.common_step *= 1.1,
        |prior| prior.cluster_shock *= 1.5,
        |prior| prior.sigma2_common[1] *= 1.1,
        |prior| prior.depth[1] *= 1.3,
    ];
    for edit in panel {
        assert!(largest_z(shape(6, 3, 2), 0, edit) > LIMIT);
    }
    assert!(largest_z(shape(8, 1, 0), 0, |prior| prior.step_spread *= 1.1) > LIMIT);
}

/// On fixed data, between a mode and a copy that is moved by about the posterior's spread. Many
/// more jumps are accepted than above, so a wrong Jacobian or proposal density shows.
#[test]
fn jumps_leave_one_posterior_as_the_sweep_finds_it() {
    for shape in [shape(6, 2, 2), shape(6, 3, 0), shape(5, 1, 0)] {
        let (mut rng, empty) = (stream(3, &[]), empty_block(shape, &prior(shape)));
        let (state, history) = draw_from_prior(&mut rng, &empty);
        let growth = simulate(&mut rng, &empty, &state, &history);
        let (block, mut gibbs) = (block(&growth, shape, &empty.prior), Gibbs::new(&empty));
        gibbs.state = state;
        let mode = Mode::explore(&mut rng, &block, &mut gibbs, 500, &Control::default()).unwrap();
        let modes = [-1.0, 0.0, 1.0].map(|direction| moved(&block, mode.clone(), direction));
        let (mut modes, mut batches) = (Jumps::new(&block, modes.to_vec()), Vec::new());
        for (side, tries) in [0, 8].into_iter().enumerate() {
            for sweep in 0..SWEEPS {
                gibbs.sweep(&mut rng, &block, Pace::Exact, |gibbs, rng| {
                    (0..tries).for_each(|_| _ = modes.jump(rng, &block, gibbs));
                });
                add(
                    &mut batches,
                    side,
                    sweep,
                    statistics(&block, &gibbs.state, &gibbs.history, &growth),
                );
            }
        }
        assert!(largest_difference(&batches) < LIMIT);
    }
}

fn moved(block: &Block, mut mode: Mode, direction: f64) -> Mode {
    let (centre, factor) = (&mut mode.centre, (0.3 * direction).exp());
    if block.is_panel() {
        centre.depth *= factor;
        centre.sigma2_common /= factor;
        centre
            .common
            .iter_mut()
            .for_each(|x| *x += 0.05 * direction);
    } else {
        centre.step *= factor;
    }
    let at = &mut centre.parameters;
    at.mu1
        .iter_mut()
        .chain(&mut at.sigma2)
        .for_each(|x| *x *= factor);
    at.beta
        .iter_mut()
        .chain(&mut mode.odds)
        .for_each(|x| *x += 0.2 * direction);
    mode.lone_trend
        .iter_mut()
        .for_each(|x| *x += 0.1 * direction);
    mode.factor.iter_mut().for_each(|x| *x += 0.1 * direction);
    mode.counts.iter_mut().for_each(|x| *x *= factor);
    mode.log_mass += 3.0 * direction;
    mode
}
