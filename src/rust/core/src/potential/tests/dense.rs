//! Gaussian distributions by dense algebra.

use std::ops::RangeInclusive;

use nalgebra::{DMatrix, DVector};

use super::equations::Member;
use super::support::World;
use crate::potential::Part;
use crate::potential::model::state::State;
use crate::simd::LANES;

/// The largest of 50,000 z-scores passes this about once in 300 exact runs.
pub const LIMIT: f64 = 5.5;

pub struct Observation {
    pub part: Part,
    pub series: usize,
    /// It is their sum.
    pub periods: RangeInclusive<usize>,
    pub value: f64,
    pub variance: f64,
}

pub struct Gaussian {
    pub mean: DVector<f64>,
    pub covariance: DMatrix<f64>,
}

/// The constant and the matrix of an affine function of `size` numbers.
pub fn affine(size: usize, f: impl Fn(&[f64]) -> Vec<f64>) -> (DVector<f64>, DMatrix<f64>) {
    let at = |one: usize| {
        let x: Vec<f64> = (0..size).map(|i| f64::from(i == one)).collect();
        DVector::from_vec(f(&x))
    };
    let constant = at(size);
    let columns: Vec<_> = (0..size).map(|i| at(i) - &constant).collect();
    (constant, DMatrix::from_columns(&columns))
}

/// The distribution of a member's path given `observations`, and their log density but for the powers of
/// 2π.
pub fn condition(member: Member, observations: &[Observation]) -> (Gaussian, f64) {
    let cells = member.path().len();
    let (mean, root) = affine(cells, |shocks| {
        let (mut path, mut shocks) = (vec![0.0; cells], shocks.iter());
        member.fill(&mut path, 0, &mut || *shocks.next().unwrap());
        path
    });
    let (prior, count) = (&root * root.transpose(), observations.len());
    let mut design = DMatrix::<f64>::zeros(count, cells);
    for (row, x) in observations.iter().enumerate() {
        for (state, coefficient) in member.terms(x.part, x.series) {
            for period in x.periods.clone() {
                design[(row, period * member.size() + state)] = coefficient;
            }
        }
    }
    let column =
        |f: fn(&Observation) -> f64| DVector::from_iterator(count, observations.iter().map(f));
    let (errors, cross) = (column(|x| x.value) - &design * &mean, &design * &prior);
    let variance = &cross * design.transpose() + DMatrix::from_diagonal(&column(|x| x.variance));
    let factor = variance.cholesky().unwrap();
    let weights = factor.solve(&errors);
    let posterior = Gaussian {
        mean: mean + cross.transpose() * &weights,
        covariance: prior - cross.transpose() * factor.solve(&cross),
    };
    (
        posterior,
        -0.5 * (errors.dot(&weights) + factor.determinant().ln()),
    )
}

/// A unit's data and targets, less what is common in `state`.
pub fn unit_observations(world: &World, state: &State, unit: usize) -> Vec<Observation> {
    let member = Member::new(&state.units, unit);
    let own = |part, series, periods: RangeInclusive<usize>, value: f64, variance| {
        let common = |period| member.common(&state.common.paths, part, series, period);
        Observation {
            value: periods.clone().map(|period| value - common(period)).sum(),
            part,
            series,
            periods,
            variance,
        }
    };
    let cells = world
        .design
        .cells()
        .filter(|x| x.0 == unit && world.design.observes(unit, x.1, x.2));
    let data = |(_, k, period)| {
        own(
            Part::Whole,
            k,
            world.design.periods(k, period),
            world.design.datum(&world.truth, unit, k, period),
            0.0,
        )
    };
    let mut all: Vec<_> = cells.map(data).collect();
    let beliefs = world
        .model
        .beliefs
        .iter()
        .zip(&state.units[unit / LANES].targets);
    for (belief, targets) in beliefs.filter(|x| x.0.weights[unit] > 0.0) {
        let variance = belief.sd.powi(2) * belief.periods.len() as f64 / belief.weights[unit];
        for (period, target) in belief.periods.clone().zip(targets) {
            all.push(own(
                belief.part,
                belief.series,
                period..=period,
                target[unit % LANES],
                variance,
            ));
        }
    }
    all
}

impl Gaussian {
    /// The largest z-score of the means and covariances of `draws` along the principal axes. Panics
    /// if a draw strays along an axis that has no variance.
    pub fn score(&self, draws: &[Vec<f64>]) -> f64 {
        let (size, count) = (self.mean.len(), draws.len() as f64);
        let eigen = self.covariance.clone().symmetric_eigen();
        let centred = DMatrix::from_fn(draws.len(), size, |draw, i| draws[draw][i] - self.mean[i]);
        assert!(centred.iter().all(|x| x.is_finite()));
        let (rotated, mut white) = (centred * eigen.eigenvectors, Vec::new());
        for (axis, &variance) in rotated.column_iter().zip(eigen.eigenvalues.iter()) {
            if variance > 1e-9 {
                white.push(axis / variance.sqrt());
            } else {
                assert!(
                    axis.amax() < 2e-4,
                    "a fixed combination moved by {}",
                    axis.amax()
                );
            }
        }
        if white.is_empty() {
            return 0.0;
        }
        let white = DMatrix::from_columns(&white);
        let products = white.transpose() * &white;
        let scores = products.map_with_location(|i, j, sum: f64| {
            let same = f64::from(i == j);
            (sum - same * count) / (count * (1.0 + same)).sqrt()
        });
        scores.amax().max(white.row_sum().amax() / count.sqrt())
    }
}
