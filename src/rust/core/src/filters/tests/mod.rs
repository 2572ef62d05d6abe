//! The filters against dense algebra, and the dating against its rules.

mod dense;
mod turning_points;

use crate::random::{normal, stream};

/// A random walk with drift, from a level like that of 100 times log output.
fn walk(periods: usize, seed: u64) -> Vec<f64> {
    let (mut rng, mut level) = (stream(seed, &[]), 800.0);
    let step = |_| {
        level += 0.3 + normal(&mut rng);
        level
    };
    (0..periods).map(step).collect()
}
