//! Bennett's (1976) acceptance-ratio estimate of the relative mass of two modes.

use crate::numerics::log_sum_exp;

/// The log ratio of a jump whose trajectory diverged.
pub const DIVERGED: f64 = -1e6;

/// The log of one mode's mass over another's, from the log ratios of as many jumps there as back:
/// the offset at which both would succeed equally often (Bennett 1976).
pub fn log_mass_ratio(there: &[f64], back: &[f64]) -> f64 {
    let log_flow = |ratios: &[f64], offset: f64| {
        let logs = ratios.iter().map(|ratio| (ratio - offset).min(0.0));
        log_sum_exp(&logs.collect::<Vec<_>>())
    };
    let (mut lower, mut upper) = (DIVERGED, -DIVERGED);
    while upper - lower > 1e-3 {
        let middle = 0.5 * (lower + upper);
        if log_flow(there, middle) > log_flow(back, -middle) {
            lower = middle;
        } else {
            upper = middle;
        }
    }
    lower
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{normal, stream};

    const DISSIPATION: f64 = 4.5;

    #[test]
    fn jumps_weigh_two_modes() {
        // Normal work with twice its mean for a variance obeys detailed balance.
        let rng = &mut stream(1, &[]);
        let [there, back] = [-3.0, 3.0].map(|gain| {
            let ratio = |_| gain - DISSIPATION + (2.0 * DISSIPATION).sqrt() * normal(rng);
            (0..10_000).map(ratio).collect::<Vec<f64>>()
        });
        assert!((log_mass_ratio(&there, &back) + 3.0).abs() < 0.15);
        assert!((log_mass_ratio(&[-5000.0], &[-1000.0]) + 2000.0).abs() < 0.01);
    }
}
