//! Tests of the streams and scalar draws, and the check that the other tests share.

use super::scalar::{categorical, uniform};
use super::streams::stream;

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
