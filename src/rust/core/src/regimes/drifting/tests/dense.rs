//! The trends and the regime filter against dense algebra and enumeration.

use nalgebra::{DMatrix, DVector};

use super::support::{block, draw_from_prior, empty_block, prior, shape, simulate};
use crate::numerics::log_sum_exp;
use crate::random::stream;
use crate::regimes::drifting::Block;
use crate::regimes::drifting::gibbs::trends::Trends;
use crate::regimes::drifting::model::filter::Filter;
use crate::regimes::drifting::model::state::{History, State};
use crate::regimes::model::shape::Shape;

fn example(shape: Shape, seed: u64) -> (Block, State, History, Vec<f64>) {
    let (mut rng, empty) = (stream(seed, &[]), empty_block(shape, &prior(shape)));
    let (state, history) = draw_from_prior(&mut rng, &empty);
    let mut growth = simulate(&mut rng, &empty, &state, &history);
    growth[shape.units * shape.periods - 1] = f64::NAN;
    (block(&growth, shape, &prior(shape)), state, history, growth)
}

fn log_normal(errors: &DVector<f64>, covariance: DMatrix<f64>) -> f64 {
    let factor = covariance.cholesky().unwrap();
    let constant = errors.len() as f64 * std::f64::consts::TAU.ln() + factor.determinant().ln();
    -0.5 * (constant + errors.dot(&factor.solve(errors)))
}

/// One unit's observed periods, with the covariance of its own trend over all periods.
struct DenseUnit {
    seen: Vec<usize>,
    walk: DMatrix<f64>,
    covariance: DMatrix<f64>,
}

impl DenseUnit {
    fn new(block: &Block, state: &State, growth: &[f64], n: usize) -> Self {
        let periods = block.shape.periods;
        let seen: Vec<usize> = (0..periods)
            .filter(|t| !growth[n * periods + t].is_nan())
            .collect();
        let walk = DMatrix::from_fn(periods, periods, |s, t| {
            block.prior.own_start() + s.min(t) as f64 * state.step.powi(2)
        });
        let noise = |t: usize| state.parameters.sigma2[n] * block.dispersion[t];
        let covariance = DMatrix::from_fn(seen.len(), seen.len(), |i, j| {
            walk[(seen[i], seen[j])] + f64::from(i == j) * noise(seen[i])
        });
        Self {
            seen,
            walk,
            covariance,
        }
    }

    fn errors(&self, growth: &[f64], history: &History, mu1: f64, member: u16) -> DVector<f64> {
        let error = |&t: &usize| {
            growth[t] - mu1 * (history.factor[t] + f64::from(member >> history.path[t] & 1))
        };
        DVector::from_iterator(self.seen.len(), self.seen.iter().map(error))
    }
}

#[test]
fn integrating_the_own_trends_out_matches_dense_algebra() {
    for clusters in 0..7 {
        let (block, state, history, growth) = example(shape(12, 6, clusters), clusters as u64);
        let mut trends = Trends::new(block.shape);
        trends.set_history(&history);
        trends.integrate(&block, &state);
        for n in 0..6 {
            let (dense, unit) = (DenseUnit::new(&block, &state, &growth, n), state.unit(n));
            let density = |mu1, member| {
                log_normal(
                    &dense.errors(&growth[12 * n..], &history, mu1, member),
                    dense.covariance.clone(),
                )
            };
            let (score, information) = trends.regression(n, unit.member);
            for mu1 in [-0.5, -2.0] {
                let expected = density(mu1, unit.member) - density(0.0, 0);
                assert!((mu1 * score - 0.5 * mu1 * mu1 * information - expected).abs() < 1e-9);
            }
            for k in 0..clusters {
                let expected = density(unit.mu1, unit.member | 1 << k)
                    - density(unit.mu1, unit.member & !(1 << k));
                assert!((trends.evidence(n, k, unit.mu1, unit.member) - expected).abs() < 1e-9);
            }
        }
    }
}

#[test]
fn own_trends_have_their_exact_moments() {
    let (block, mut state, history, growth) = example(shape(7, 5, 2), 3);
    let (mut trends, mut rng, draws) = (Trends::new(block.shape), stream(4, &[]), 40_000);
    trends.set_history(&history);
    for n in [0, 4] {
        let (dense, unit) = (DenseUnit::new(&block, &state, &growth, n), state.unit(n));
        let cross = dense.walk.select_columns(&dense.seen);
        let gain = &cross * dense.covariance.clone().try_inverse().unwrap();
        let mean = &gain * dense.errors(&growth[7 * n..], &history, unit.mu1, unit.member);
        let covariance = &dense.walk - &gain * cross.transpose();
        let mut error = |rng: Option<&mut _>| {
            trends.draw_at(rng, &block, n / 4, &mut state);
            DVector::from_iterator(7, block.series(&state.own, n)) - &mean
        };
        assert!(error(None).amax() < 1e-10);
        let outer = |_| {
            let error = error(Some(&mut rng));
            &error * error.transpose()
        };
        let found = (0..draws).map(outer).sum::<DMatrix<f64>>() / f64::from(draws);
        assert!((found - &covariance).amax() < 0.03 * covariance.amax());
    }
}

/// The log density of period `t` in `regime`, with the prior's weight on a cluster's shock taken as
/// one more observation.
fn period_density(block: &Block, state: &State, growth: &[f64], t: usize, regime: usize) -> f64 {
    let (shape, at) = (block.shape, &state.parameters);
    let seen = (0..shape.units).filter(|n| !growth[n * shape.periods + t].is_nan());
    let row = |n: usize| {
        let depth = state.common[t] + f64::from(at.in_recession(n, regime));
        let mean = block.series(&state.own, n).nth(t).unwrap() + at.mu1[n] * depth;
        let scale = block.scale_of(n)[t];
        let error = growth[n * shape.periods + t] - mean;
        [
            scale * error,
            scale * at.mu1[n],
            scale * scale * at.sigma2[n] * block.dispersion[t],
        ]
    };
    let (mut rows, mut constant) = (seen.map(row).collect::<Vec<_>>(), 0.0);
    if regime < shape.clusters {
        rows.push([0.0, 1.0, block.prior.cluster_shock]);
        constant = 0.5 * (std::f64::consts::TAU * block.prior.cluster_shock).ln();
    }
    let covariance = DMatrix::from_fn(rows.len(), rows.len(), |i, j| {
        rows[i][1] * rows[j][1] * state.sigma2_common + f64::from(i == j) * rows[i][2]
    });
    constant + log_normal(&DVector::from_fn(rows.len(), |i, _| rows[i][0]), covariance)
}

#[test]
fn the_filter_matches_the_sum_over_all_paths() {
    for shape in [shape(5, 6, 2), shape(6, 3, 0), shape(8, 1, 0)] {
        let (block, state, _, growth) = example(shape, 5);
        let (regimes, periods) = (shape.regimes(), shape.periods);
        let density =
            |cell: usize| period_density(&block, &state, &growth, cell % periods, cell / periods);
        let densities: Vec<f64> = (0..regimes * periods).map(density).collect();
        let regime = |path: usize, t: usize| path / regimes.pow(t as u32) % regimes;
        let weight = |path: usize| {
            let moves = (1..periods).map(|t| {
                state.parameters.transition[regime(path, t - 1) * regimes + regime(path, t)].ln()
            });
            let data = (0..periods).map(|t| densities[regime(path, t) * periods + t]);
            moves.chain(data).sum::<f64>() - (regimes as f64).ln()
        };
        let weights: Vec<f64> = (0..regimes.pow(periods as u32)).map(weight).collect();
        let (total, mut filter) = (log_sum_exp(&weights), Filter::new(shape));
        filter.run(&block, &state);
        assert!((filter.log_likelihood() + block.log_jacobian - total).abs() < 1e-8);
        let [mut filtered, mut smoothed] = [0, 1].map(|_| vec![0.0; regimes * periods]);
        filter
            .hamilton
            .probabilities(&state.parameters.transition, &mut filtered, &mut smoothed);
        for (cell, found) in smoothed.iter().enumerate() {
            let paths = weights
                .iter()
                .enumerate()
                .filter(|(path, _)| regime(*path, cell % periods) == cell / periods);
            assert!((paths.map(|(_, w)| (w - total).exp()).sum::<f64>() - found).abs() < 1e-8);
        }
    }
}
