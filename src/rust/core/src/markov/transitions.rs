//! The Gibbs step for a transition matrix.

use super::filter::MAX_REGIMES;
use crate::random::{Rng, exponential, gamma};
use crate::simd::exp;

/// No allowed transition is less likely than this, which the filter's scaling relies on.
pub const LEAST_TRANSITION: f64 = 1e-60;

/// Draws the entries of `row` that `allows` names from a Dirichlet distribution: `concentration`
/// plus the `counts` of transitions. The other entries must be zero, and stay so.
#[inline(always)]
pub fn draw_transition_row(
    rng: &mut Rng,
    row: &mut [f64],
    counts: &[f64],
    concentration: f64,
    allows: impl Fn(usize) -> bool,
) {
    let allowed = || (0..counts.len()).filter(|&to| allows(to));
    // A gamma variate of small shape underflows, so it is kept as a factor and a log.
    let (mut logs, mut top) = ([0.0; MAX_REGIMES], f64::NEG_INFINITY);
    for to in allowed() {
        let weight = counts[to] + concentration;
        (row[to], logs[to]) = if weight < 1.0 {
            (gamma(rng, weight + 1.0), -exponential(rng) / weight)
        } else {
            (gamma(rng, weight), 0.0)
        };
        top = top.max(logs[to]);
    }
    allowed().for_each(|to| row[to] *= exp(logs[to] - top));
    let scale = row.iter().sum::<f64>().recip();
    allowed().for_each(|to| row[to] = (row[to] * scale).max(LEAST_TRANSITION));
}
