//! Random streams, and the draws that the samplers share.

mod batch;
mod slice;
mod truncated;

use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Exp1, Gamma, StandardNormal};

pub use batch::{fill_normal, fill_normal_serially, gamma_lanes};
pub use slice::slice;
pub use truncated::truncated_normal;

pub type Rng = rand::rngs::Xoshiro256PlusPlus;

/// The stream named by a seed and a path, such as `[chain, leg]`. Work that owns its stream gives
/// the same result on any thread or machine.
pub fn stream(seed: u64, path: &[u64]) -> Rng {
    path.iter().fold(Rng::seed_from_u64(seed), |mut rng, step| {
        Rng::seed_from_u64(rng.random::<u64>() ^ step)
    })
}

/// Uniform on [0, 1).
#[inline(always)]
pub fn uniform(rng: &mut Rng) -> f64 {
    rng.random()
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

/// A Metropolis-Hastings decision. A NaN ratio is refused.
#[inline(always)]
pub fn accept(rng: &mut Rng, log_ratio: f64) -> bool {
    log_ratio > -exponential(rng)
}

/// An index, with chances in proportion to `weights`.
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The Kolmogorov-Smirnov distance of `ranks` from the uniform distribution.
    pub fn distance_from_uniform(mut ranks: Vec<f64>) -> f64 {
        ranks.sort_by(f64::total_cmp);
        (0..ranks.len())
            .map(|k| (ranks[k] - k as f64 / ranks.len() as f64).abs())
            .fold(0.0, f64::max)
    }

    #[test]
    fn a_stream_depends_on_every_step_and_their_order() {
        let first = |seed, path: &[u64]| uniform(&mut stream(seed, path));
        assert_eq!(first(1, &[2, 3]), first(1, &[2, 3]));
        for other in [first(2, &[2, 3]), first(1, &[3, 2]), first(1, &[2, 4])] {
            assert_ne!(first(1, &[2, 3]), other);
        }
    }

    #[test]
    fn categorical_follows_its_weights() {
        let mut rng = stream(1, &[]);
        let mut counts = [0.0_f64; 4];
        for _ in 0..40_000 {
            counts[categorical(&mut rng, &[1.0, 0.0, 3.0, 0.0])] += 1.0;
        }
        assert_eq!(counts[1] + counts[3], 0.0);
        assert!((counts[0] / 40_000.0 - 0.25).abs() < 0.01);
    }
}
