//! The filter against enumeration of every path.

use super::support::{PRIOR, block, draw_from_prior, growth_along, shape, simulate};
use crate::numerics::log_sum_exp;
use crate::random::{Rng, stream};
use crate::regimes::model::filter::Filter;
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::prior::Prior;
use crate::regimes::model::shape::Shape;

/// The log of `p(z, y)` for every path through the first `periods`, numbered with the first period
/// as the lowest digit.
fn enumerate(growth: &[f64], at: &Parameters, prior: &Prior, periods: usize) -> Vec<f64> {
    let (shape, regimes) = (at.shape, at.shape.regimes());
    let log_density = |t: usize, regime: usize| -> f64 {
        let unit = |n: usize| {
            let inside = regime == shape.recession()
                || (regime < shape.clusters && at.member[n] >> regime & 1 == 1);
            let error =
                growth[n * shape.periods + t] - at.mu0[n] - if inside { at.mu1[n] } else { 0.0 };
            -0.5 * ((std::f64::consts::TAU * at.sigma2[n]).ln() + error * error / at.sigma2[n])
        };
        (0..shape.units).map(unit).filter(|x| !x.is_nan()).sum()
    };
    let table: Vec<f64> = (0..periods * regimes)
        .map(|at| log_density(at / regimes, at % regimes))
        .collect();
    let joint = |number: usize| {
        let z = |t: usize| number / regimes.pow(t as u32) % regimes;
        let first = if prior.starts_in_expansion {
            f64::from(z(0) == shape.expansion())
        } else {
            1.0 / regimes as f64
        };
        let moves: f64 = (1..periods)
            .map(|t| at.transition[z(t - 1) * regimes + z(t)].ln())
            .sum();
        first.ln() + moves + (0..periods).map(|t| table[t * regimes + z(t)]).sum::<f64>()
    };
    (0..regimes.pow(periods as u32)).map(joint).collect()
}

fn marginal(joint: &[f64], regimes: usize, t: usize, regime: usize) -> f64 {
    let total = log_sum_exp(joint);
    let paths =
        (0..joint.len()).filter(|number| number / regimes.pow(t as u32) % regimes == regime);
    paths.map(|number| (joint[number] - total).exp()).sum()
}

fn check(rng: &mut Rng, growth: &[f64], at: &Parameters, prior: Prior) {
    let (Shape { periods, .. }, regimes) = (at.shape, at.shape.regimes());
    let (block, mut filter) = (block(growth, at.shape, prior), Filter::new(at.shape));
    filter.run(&block, at);
    let joint = enumerate(growth, at, &prior, periods);
    let total = log_sum_exp(&joint);
    assert!((filter.log_likelihood(&block, at) - total).abs() < 1e-10 * total.abs());
    let (mut filtered, mut smoothed) = (vec![0.0; periods * regimes], vec![0.0; periods * regimes]);
    filter
        .hamilton
        .probabilities(&at.transition, &mut filtered, &mut smoothed);
    for t in 0..periods {
        let so_far = enumerate(growth, at, &prior, t + 1);
        for r in 0..regimes {
            assert!((filtered[r * periods + t] - marginal(&so_far, regimes, t, r)).abs() < 1e-8);
            assert!((smoothed[r * periods + t] - marginal(&joint, regimes, t, r)).abs() < 1e-8);
        }
    }
    let (draws, mut counts, mut path) = (10_000, vec![0.0; joint.len()], vec![0; periods]);
    for _ in 0..draws {
        filter.hamilton.draw_path(rng, &at.transition, &mut path);
        counts[path
            .iter()
            .rev()
            .fold(0, |number, &z| number * regimes + usize::from(z))] += 1.0;
    }
    for (count, log) in counts.iter().zip(joint) {
        let expected = f64::from(draws) * (log - total).exp();
        let allowed = if expected < 1e-9 {
            1e-9
        } else {
            5.0 * expected.sqrt() + 3.0
        };
        assert!(
            (count - expected).abs() <= allowed,
            "{count} for {expected}"
        );
    }
}

#[test]
fn small_cases_match_enumeration() {
    let mut rng = stream(1, &[]);
    for (periods, units, clusters) in [(9, 1, 0), (6, 3, 1), (5, 5, 2), (5, 4, 3), (3, 6, 12)] {
        for starts_in_expansion in [false, true] {
            let prior = Prior {
                starts_in_expansion,
                ..PRIOR
            };
            let at = draw_from_prior(&mut rng, shape(periods, units, clusters), &prior);
            let (_, mut growth) = simulate(&mut rng, &at, &prior);
            growth[2..]
                .iter_mut()
                .step_by(periods)
                .for_each(|y| *y = f64::NAN);
            check(&mut rng, &growth, &at, prior);
        }
    }
}

#[test]
fn thousands_of_units_match_even_when_the_data_demand_a_forbidden_move() {
    let mut rng = stream(2, &[]);
    let at = draw_from_prior(&mut rng, shape(5, 3000, 2), &PRIOR);
    for path in [[3, 0, 1, 1, 2], [0, 1, 0, 1, 0], [3, 2, 2, 3, 2]] {
        let growth = growth_along(&mut rng, &at, &path);
        for starts_in_expansion in [false, true] {
            check(
                &mut rng,
                &growth,
                &at,
                Prior {
                    starts_in_expansion,
                    ..PRIOR
                },
            );
        }
    }
}

#[test]
fn a_long_series_matches_a_filter_in_logs() {
    let mut rng = stream(3, &[]);
    let at = draw_from_prior(&mut rng, shape(1000, 7, 1), &PRIOR);
    // A path that ignores the transition matrix makes the scaled filter rescale often.
    let path: Vec<usize> = (0..1000).map(|t| t * t % 7 % 3).collect();
    let growth = growth_along(&mut rng, &at, &path);
    let (mut ahead, mut now) = (vec![-(3.0_f64.ln()); 3], Vec::new());
    for t in 0..1000 {
        let period: Vec<f64> = growth[t..].iter().step_by(1000).copied().collect();
        let single = Parameters {
            shape: shape(1, 7, 1),
            ..at.clone()
        };
        let densities = enumerate(&period, &single, &PRIOR, 1);
        now = (0..3)
            .map(|r| ahead[r] + densities[r] + 3.0_f64.ln())
            .collect();
        ahead = (0..3)
            .map(|to| log_sum_exp(&[0, 1, 2].map(|r| now[r] + at.transition[3 * r + to].ln())))
            .collect();
    }
    let (block, mut filter) = (block(&growth, at.shape, PRIOR), Filter::new(at.shape));
    filter.run(&block, &at);
    assert!((filter.log_likelihood(&block, &at) - log_sum_exp(&now)).abs() < 1e-7);
}
