//! Draws of one number.

use rand::RngExt;
use rand_distr::{Distribution, Exp1, Gamma, StandardNormal};

use super::streams::Rng;
use crate::numerics::largest;

/// Uniform on [0, 1).
#[inline(always)]
pub fn uniform(rng: &mut Rng) -> f64 {
    rng.random()
}

/// Uniform on `0..n`.
#[inline]
pub fn uniform_index(rng: &mut Rng, n: usize) -> usize {
    (uniform(rng) * n as f64) as usize
}

#[inline(always)]
pub fn normal(rng: &mut Rng) -> f64 {
    StandardNormal.sample(rng)
}

#[inline(always)]
pub fn exponential(rng: &mut Rng) -> f64 {
    Exp1.sample(rng)
}

/// Gamma with unit scale; NaN unless `shape` is positive.
#[inline]
pub fn gamma(rng: &mut Rng, shape: f64) -> f64 {
    Gamma::new(shape, 1.0).map_or(f64::NAN, |gamma| gamma.sample(rng))
}

#[inline]
pub fn inverse_gamma(rng: &mut Rng, shape: f64, scale: f64) -> f64 {
    scale / gamma(rng, shape)
}

/// A Metropolis-Hastings decision. A NaN ratio is refused.
#[inline(always)]
pub fn accept(rng: &mut Rng, log_ratio: f64) -> bool {
    log_ratio > -exponential(rng)
}

/// An index, with probabilities in proportion to `weights`.
#[inline]
pub fn categorical(rng: &mut Rng, weights: &[f64]) -> usize {
    let mut rest = uniform(rng) * weights.iter().sum::<f64>();
    for (index, weight) in weights.iter().enumerate() {
        rest -= weight;
        if rest < 0.0 {
            return index;
        }
    }
    weights.iter().rposition(|&w| w > 0.0).unwrap_or(0)
}

/// The same, from the logs of the weights.
#[inline]
pub fn categorical_from_logs<const N: usize>(rng: &mut Rng, logs: [f64; N]) -> usize {
    let top = largest(&logs);
    categorical(rng, &logs.map(|log| (log - top).exp()))
}
