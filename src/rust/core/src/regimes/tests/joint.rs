//! Geweke's (2004) test. Alternating a sweep with fresh data must leave the joint distribution of
//! parameters, path and data as the prior and the model make it.

use super::support::{PRIOR, block, draw_from_prior, shape, simulate};
use crate::Control;
use crate::mcmc::{Chain, Leg, Model, Stage, run_leg};
use crate::numerics::{mean, variance};
use crate::random::{Rng, normal, stream};
use crate::regimes::clusters::{Clusters, Moves};
use crate::regimes::independent::Independent;
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::prior::Prior;
use crate::regimes::model::shape::Shape;

const BATCHES: usize = 100;
/// With some twenty statistics, chance passes this about once in a thousand tests.
const LIMIT: f64 = 4.2;

fn statistics(at: &Parameters, path: &[usize], growth: &[f64]) -> Vec<f64> {
    let (shape, regimes) = (at.shape, at.shape.regimes());
    let (last, share) = (shape.units - 1, |regime: usize| {
        path.iter().filter(|&&z| z == regime).count() as f64
    });
    let error = |t: usize| {
        growth[last * shape.periods + t]
            - at.mu0[last]
            - f64::from(at.in_recession(last, path[t])) * at.mu1[last]
    };
    let mut found = vec![
        at.mu0[0],
        at.mu0[last].powi(2),
        at.mu1[0],
        at.mu1[last].powi(2),
        at.sigma2[0].ln(),
        at.mu1[0] / at.sigma2[0],
        at.transition[0],
        at.transition[regimes - 1].ln(),
        at.transition[regimes * regimes - 1],
        share(shape.recession()),
        share(shape.expansion()),
        path.windows(2).filter(|pair| pair[0] != pair[1]).count() as f64,
        (2..shape.periods).map(|t| error(t).powi(2)).sum::<f64>() / at.sigma2[last],
    ];
    if shape.clusters > 0 {
        let (first, size) = (
            f64::from(at.member[last] & 1),
            f64::from(at.member[0].count_ones()),
        );
        let beta = &at.beta;
        found.extend([
            beta[0],
            beta[1].powi(2),
            beta.iter().map(|b| b * b).sum(),
            first * beta[1],
            first * share(0),
        ]);
        found.extend([
            size,
            size * size,
            size * at.mu1[0],
            f64::from(at.member[0] == at.member[last]),
        ]);
    }
    found
}

/// The largest z-score between the model and the chain. `step` updates parameters given data, and
/// returns the path that goes with them.
fn largest_z(
    shape: Shape,
    prior: Prior,
    sweeps: usize,
    mut step: impl FnMut(&mut Rng, &mut Parameters, &[f64]) -> Vec<u8>,
) -> f64 {
    let mut rng = stream(1, &[]);
    let mut at = draw_from_prior(&mut rng, shape, &prior);
    let mut batches = vec![[[0.0; BATCHES]; 2]; 30];
    let mut count = 0;
    for sweep in 0..sweeps {
        let direct = draw_from_prior(&mut rng, shape, &prior);
        let (path, growth) = simulate(&mut rng, &direct, &prior);
        let expected = statistics(&direct, &path, &growth);
        let (_, growth) = simulate(&mut rng, &at, &prior);
        let path: Vec<usize> = step(&mut rng, &mut at, &growth)
            .into_iter()
            .map(usize::from)
            .collect();
        count = expected.len();
        for ((sums, a), b) in batches
            .iter_mut()
            .zip(expected)
            .zip(statistics(&at, &path, &growth))
        {
            sums[0][sweep * BATCHES / sweeps] += a;
            sums[1][sweep * BATCHES / sweeps] += b;
        }
    }
    let z = |[a, b]: &[[f64; BATCHES]; 2]| {
        (mean(a) - mean(b)).abs() / ((variance(a) + variance(b)) / BATCHES as f64).sqrt()
    };
    batches[..count]
        .iter()
        .map(z)
        .max_by(f64::total_cmp)
        .unwrap()
}

/// What a warm-up on unrelated data adds to a state: modes or components, which then stay fixed.
fn tuning(model: &dyn Model, shape: Shape) -> Vec<f64> {
    let leg = Leg {
        warmup: 480,
        ..Leg::default()
    };
    let state = run_leg(model, &leg, &Control::default()).unwrap().state;
    assert!(state.len() > Parameters::width(shape) + 1);
    state[Parameters::width(shape)..].to_vec()
}

fn unrelated_growth(shape: Shape) -> Vec<f64> {
    let mut rng = stream(2, &[]);
    (0..shape.periods * shape.units)
        .map(|_| normal(&mut rng))
        .collect()
}

/// Data come from `prior`, while the sampler believes `believed`. With `jumps` above zero a sweep
/// is that many jumps, between the draws that they need.
fn clusters_z(shape: Shape, prior: Prior, believed: Prior, collapsed: bool, jumps: usize) -> f64 {
    let model = |growth: &[f64]| Clusters {
        block: block(growth, shape, believed),
        moves: Moves {
            search: true,
            collapsed,
        },
    };
    let (modes, mut accepted) = (tuning(&model(&unrelated_growth(shape)), shape), 0);
    let sweeps = if shape.clusters > 4 { 20_000 } else { 40_000 };
    let z = largest_z(shape, prior, sweeps, |rng, at, growth| {
        let model = model(growth);
        let state: Vec<f64> = at
            .values()
            .chain(modes.iter().copied().filter(|_| collapsed))
            .collect();
        let mut chain = model.restore(&state).unwrap();
        if jumps == 0 {
            chain
                .sweep(rng, Stage::Sampling, &Control::default())
                .unwrap();
        } else {
            chain.gibbs.draw_path(rng, &model.block);
            for _ in 0..jumps {
                accepted += usize::from(chain.mixture.jump(
                    rng,
                    &model.block,
                    &mut chain.gibbs,
                    &mut chain.collapsed,
                ));
            }
            chain.gibbs.draw_parameters(rng, &model.block);
        }
        at.set(&chain.gibbs.parameters);
        chain.gibbs.path
    });
    assert!(
        jumps == 0 || accepted > sweeps / 20,
        "only {accepted} jumps were accepted"
    );
    println!("largest z {z:.2}, {accepted} jumps accepted");
    z
}

#[test]
fn the_basic_sweep_is_exact() {
    assert!(clusters_z(shape(6, 3, 2), PRIOR, PRIOR, false, 0) < LIMIT);
}

#[test]
fn the_sweep_with_every_move_is_exact() {
    let fixed_start = Prior {
        starts_in_expansion: true,
        concentration: 0.1,
        ..PRIOR
    };
    assert!(clusters_z(shape(6, 3, 3), PRIOR, PRIOR, true, 0) < LIMIT);
    assert!(clusters_z(shape(6, 3, 1), fixed_start, fixed_start, true, 0) < LIMIT);
    assert!(clusters_z(shape(6, 2, 0), PRIOR, PRIOR, true, 0) < LIMIT);
    assert!(clusters_z(shape(6, 2, 5), PRIOR, PRIOR, true, 0) < LIMIT);
}

#[test]
fn jumps_are_exact_when_they_do_most_of_the_moving() {
    assert!(clusters_z(shape(5, 3, 2), PRIOR, PRIOR, true, 4) < LIMIT);
    assert!(clusters_z(shape(4, 2, 5), PRIOR, PRIOR, true, 4) < LIMIT);
}

#[test]
fn the_test_sees_a_slightly_wrong_conditional() {
    let wrong = [
        Prior {
            sigma2_df: 9.0,
            ..PRIOR
        },
        Prior {
            concentration: 0.5,
            ..PRIOR
        },
        Prior {
            beta_variance: 1.7,
            ..PRIOR
        },
    ];
    for believed in wrong {
        assert!(clusters_z(shape(6, 3, 2), PRIOR, believed, false, 0) > LIMIT);
    }
}

#[test]
fn the_independent_sweep_is_exact() {
    let shape = Shape {
        periods: 8,
        units: 1,
        clusters: 0,
        covariates: 0,
    };
    let model = |growth: &[f64]| Independent::new(growth, shape.periods, PRIOR).unwrap();
    let components = tuning(&model(&unrelated_growth(shape)), shape);
    let z = largest_z(shape, PRIOR, 100_000, |rng, at, growth| {
        let model = model(growth);
        let mut chain = model
            .restore(
                &at.values()
                    .chain(components.iter().copied())
                    .collect::<Vec<_>>(),
            )
            .unwrap();
        chain
            .sweep(rng, Stage::Sampling, &Control::default())
            .unwrap();
        at.set(&chain.units[0].0);
        chain.gibbs.path
    });
    println!("largest z {z:.2}");
    assert!(z < LIMIT);
}
