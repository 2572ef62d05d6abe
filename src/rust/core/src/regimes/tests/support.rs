//! Models and data for the tests.

use crate::markov::LEAST_TRANSITION;
use crate::random::{Rng, gamma, normal, uniform};
use crate::regimes::model::block::Block;
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::prior::Prior;
use crate::regimes::model::shape::Shape;

/// Proper, and with enough mass near `mu1 = 0` for the restriction to matter.
pub const PRIOR: Prior = Prior {
    mu_mean: [0.5, -1.0],
    mu_variance: [0.7, 2.0],
    sigma2_df: 8.0,
    sigma2_sum: 6.0,
    beta_variance: 1.5,
    concentration: 0.4,
    starts_in_expansion: false,
};

pub fn shape(periods: usize, units: usize, clusters: usize) -> Shape {
    Shape {
        periods,
        units,
        clusters,
        covariates: 2,
    }
}

/// An intercept and a skewed covariate.
fn design(units: usize) -> Vec<f64> {
    let covariate = (0..units).map(|n| 2.0 * (n as f64 / units as f64).powi(2));
    std::iter::repeat_n(1.0, units).chain(covariate).collect()
}

pub fn block(growth: &[f64], shape: Shape, prior: Prior) -> Block {
    Block::new(growth, &design(shape.units), shape, prior).unwrap()
}

pub fn draw_from_prior(rng: &mut Rng, shape: Shape, prior: &Prior) -> Parameters {
    let (mut at, x) = (Parameters::new(shape), design(shape.units));
    at.beta
        .fill_with(|| prior.beta_variance.sqrt() * normal(rng));
    for n in 0..shape.units {
        at.mu1[n] = 1.0;
        while at.mu1[n] > 0.0 {
            at.sigma2[n] = 0.5 * prior.sigma2_sum / gamma(rng, 0.5 * prior.sigma2_df);
            [at.mu0[n], at.mu1[n]] = [0, 1].map(|i| {
                prior.mu_mean[i] + (at.sigma2[n] * prior.mu_variance[i]).sqrt() * normal(rng)
            });
        }
        for k in 0..shape.clusters {
            let odds = (at.beta[2 * k] + at.beta[2 * k + 1] * x[shape.units + n]).exp();
            at.member[n] |= u16::from(uniform(rng) < odds / (1.0 + odds)) << k;
        }
    }
    for (from, to) in shape.transitions() {
        at.transition[from * shape.regimes() + to] =
            gamma(rng, prior.concentration).max(LEAST_TRANSITION);
    }
    for row in at.transition.chunks_mut(shape.regimes()) {
        let total: f64 = row.iter().sum();
        row.iter_mut().for_each(|p| *p /= total);
    }
    at
}

pub fn growth_along(rng: &mut Rng, at: &Parameters, path: &[usize]) -> Vec<f64> {
    let cells = 0..at.shape.units * path.len();
    cells
        .map(|cell| at.simulate_growth(rng, cell / path.len(), path[cell % path.len()]))
        .collect()
}

/// A path and growth, with the second value missing.
pub fn simulate(rng: &mut Rng, at: &Parameters, prior: &Prior) -> (Vec<usize>, Vec<f64>) {
    let mut path = vec![0; at.shape.periods];
    at.simulate_path(rng, prior.starts_in_expansion, &mut path);
    let mut growth = growth_along(rng, at, &path);
    growth[1] = f64::NAN;
    (path, growth)
}
