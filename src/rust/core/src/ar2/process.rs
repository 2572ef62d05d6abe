//! The stationary distribution of an AR(2) process.

use crate::random::{Rng, normal};

/// How near a root may come to the unit circle. Nearer, the precision is singular to rounding.
const MARGIN: f64 = 1e-9;

pub fn is_stationary([phi1, phi2]: [f64; 2]) -> bool {
    phi1.abs() + phi2 < 1.0 - MARGIN && phi2 > MARGIN - 1.0
}

/// The diagonal and off-diagonal precision of two neighbouring values, for unit shocks.
#[inline(always)]
pub fn stationary_precision([phi1, phi2]: [f64; 2]) -> [f64; 2] {
    [1.0 - phi2 * phi2, -phi1 * (1.0 + phi2)]
}

/// The autocovariances at lags 0 and 1, for unit shocks.
pub fn autocovariances([phi1, phi2]: [f64; 2]) -> [f64; 2] {
    let variance = (1.0 - phi2) / ((1.0 + phi2) * (1.0 - phi2 - phi1) * (1.0 - phi2 + phi1));
    [variance, variance * phi1 / (1.0 - phi2)]
}

/// The variance of the first difference, for unit shocks. It stays accurate near a unit root.
pub fn variance_of_change([phi1, phi2]: [f64; 2]) -> f64 {
    2.0 / ((1.0 + phi2) * (1.0 - phi2 + phi1))
}

/// The sum of squared standardised shocks behind `path`, its stationary start included. Each step
/// from 2 on has the relative precision in `weights`.
#[inline]
pub fn sum_of_squares(phi: [f64; 2], path: impl Fn(usize) -> f64, weights: &[f64]) -> f64 {
    let [diagonal, corner] = stationary_precision(phi);
    let (first, second) = (path(0), path(1));
    let shock = |step: usize| path(step) - phi[0] * path(step - 1) - phi[1] * path(step - 2);
    let shocks = (2..weights.len()).map(|step| weights[step] * shock(step).powi(2));
    diagonal * (first * first + second * second)
        + 2.0 * corner * first * second
        + shocks.sum::<f64>()
}

/// Two neighbouring values from the stationary distribution, for shocks of this `variance`.
pub fn draw_start(rng: &mut Rng, phi: [f64; 2], variance: f64) -> [f64; 2] {
    let [diagonal, corner] = stationary_precision(phi).map(|x| x / variance);
    let first = normal(rng) / (diagonal - corner * corner / diagonal).sqrt();
    [
        first,
        normal(rng) / diagonal.sqrt() - first * corner / diagonal,
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_autocovariances_invert_the_stationary_precision() {
        for phi in [[1.5, -0.6], [-0.3, 0.4], [0.9, 0.0]] {
            let ([variance, lagged], [diagonal, corner]) =
                (autocovariances(phi), stationary_precision(phi));
            assert!((variance * diagonal + lagged * corner - 1.0).abs() < 1e-12);
            assert!((variance * corner + lagged * diagonal).abs() < 1e-12);
            assert!((2.0 * (variance - lagged) - variance_of_change(phi)).abs() < 1e-12);
        }
    }
}
