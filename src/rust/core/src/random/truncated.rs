//! The normal distribution on an interval, by rejection (Robert 1995).

use super::scalar::{exponential, normal, uniform};
use super::streams::Rng;

/// A draw from N(`mean`, `sd`²) on [`lower`, `upper`], in bounded expected time however far out
/// the interval lies. Either bound may be infinite. NaN if the arguments define no distribution.
#[inline]
pub fn truncated_normal(rng: &mut Rng, mean: f64, sd: f64, lower: f64, upper: f64) -> f64 {
    let (a, b) = ((lower - mean) / sd, (upper - mean) / sd);
    if !(a <= b && a < 1e150 && b > -1e150) {
        return f64::NAN;
    }
    let z = if b < -a {
        -standard(rng, -b, -a)
    } else {
        standard(rng, a, b)
    };
    (mean + sd * z).clamp(lower, upper)
}

/// The standard normal on [`a`, `b`], where `b` is the bound further from zero.
#[inline]
fn standard(rng: &mut Rng, a: f64, b: f64) -> f64 {
    let nearest = a.max(0.0);
    if (b - nearest) * (b + nearest) < 2.0 {
        // The density is nearly flat.
        loop {
            let z = a + (b - a) * uniform(rng);
            if (z - nearest) * (z + nearest) <= 2.0 * exponential(rng) {
                return z;
            }
        }
    }
    if a < 0.0 {
        loop {
            let z = normal(rng);
            if a <= z && z <= b {
                return z;
            }
        }
    }
    let rate = 0.5 * (a + (a * a + 4.0).sqrt());
    loop {
        let step = exponential(rng) / rate;
        if a + step <= b && (step - 1.0 / rate).powi(2) <= 2.0 * exponential(rng) {
            return a + step;
        }
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{ContinuousCDF, Normal};

    use super::*;
    use crate::random::streams::stream;
    use crate::random::tests::distance_from_uniform;

    #[test]
    fn draws_follow_the_truncated_distribution() {
        let (mut rng, distribution, inf) = (stream(1, &[]), Normal::standard(), f64::INFINITY);
        let cases = [
            (-inf, inf),
            (-0.5, 1.0),
            (-1.0, 3.0),
            (0.3, inf),
            (5.0, 5.1),
            (-inf, -4.0),
            (1.0, 2.5),
        ];
        for (a, b) in cases {
            let n = 20_000;
            let ranks = (0..n)
                .map(|_| truncated_normal(&mut rng, 1.0, 2.0, 1.0 + 2.0 * a, 1.0 + 2.0 * b))
                .map(|x| {
                    (distribution.cdf((x - 1.0) / 2.0) - distribution.cdf(a))
                        / (distribution.cdf(b) - distribution.cdf(a))
                });
            let distance = distance_from_uniform(ranks.collect());
            assert!(distance < 2.0 / (n as f64).sqrt(), "[{a}, {b}]: {distance}");
        }
    }

    #[test]
    fn extreme_arguments_return() {
        let mut rng = stream(1, &[]);
        assert!(truncated_normal(&mut rng, -1e9, 1e-3, 0.0, f64::INFINITY) >= 0.0);
        assert!(truncated_normal(&mut rng, f64::NAN, 1.0, 0.0, 1.0).is_nan());
        assert!(truncated_normal(&mut rng, -1.0, 0.0, 0.0, 1.0).is_nan());
    }
}
