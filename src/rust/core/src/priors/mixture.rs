//! Heavy tails: a normal shock whose variance is multiplied by one of a few factors.

use multiversion::multiversion;

use crate::numerics::largest;
use crate::random::{Rng, categorical, uniform};
use crate::simd::{Arrays, LANES, Lanes, Vector, opaque};

/// The most factors that a mixture has.
pub const MOST_FACTORS: usize = 16;

#[derive(Debug, Clone, PartialEq)]
pub struct ScaleMixture {
    /// The squares of the scales. The first is 1, and the rest are larger.
    pub factors: Vec<f64>,
    pub probabilities: Vec<f64>,
}

impl ScaleMixture {
    pub fn new(scales: &[f64], probabilities: &[f64]) -> Self {
        assert!(scales[0] == 1.0 && scales.len() <= MOST_FACTORS);
        Self {
            factors: scales.iter().map(|scale| scale * scale).collect(),
            probabilities: probabilities.to_vec(),
        }
    }

    pub fn varies(&self) -> bool {
        self.factors.len() > 1
    }

    pub fn draw(&self, rng: &mut Rng) -> f64 {
        self.factors[categorical(rng, &self.probabilities)]
    }

    pub fn position(&self, factor: f64) -> usize {
        self.factors.iter().position(|&x| x == factor).unwrap_or(0)
    }

    /// A log likelihood for each factor, and then minus infinity.
    pub fn each(&self, log_likelihood: impl Fn(&f64) -> f64) -> [f64; MOST_FACTORS] {
        std::array::from_fn(|k| {
            self.factors
                .get(k)
                .map_or(f64::NEG_INFINITY, &log_likelihood)
        })
    }

    /// A factor, given each one's log likelihood.
    pub fn draw_given(&self, rng: &mut Rng, log_likelihoods: &[f64]) -> f64 {
        self.invert(uniform(rng), log_likelihoods)
    }

    /// The log of the prior mean of the likelihood.
    pub fn log_mean(&self, log_likelihoods: &[f64]) -> f64 {
        let (top, terms) = (
            largest(log_likelihoods),
            self.probabilities.iter().zip(log_likelihoods),
        );
        top + terms
            .map(|(p, log)| p * (log - top).exp())
            .sum::<f64>()
            .ln()
    }

    /// A factor for one shock, which the data measure with error. With a factor of 1, `information`
    /// is the shock's share of the variance of that measure, and `square` the measure's squared
    /// z-score.
    #[inline(always)]
    pub fn draw_for_shock(&self, rng: &mut Rng, information: f64, square: f64) -> f64 {
        // No likelihood ratio passes exp(square / 2), so most draws need no exponential.
        let (place, usual) = (uniform(rng), self.probabilities[0]);
        let least = usual * (1.0 - square / 32.0).powi(16);
        if square < 32.0 && place * (least + 1.0 - usual) < least {
            return 1.0;
        }
        factor_for_shock(self, place, information, square)
    }

    /// The factor at `place` in the posterior's distribution function.
    fn invert(&self, place: f64, log_likelihoods: &[f64]) -> f64 {
        let (top, mut likelihoods) = (largest(log_likelihoods), [0.0; MOST_FACTORS]);
        for (x, log) in likelihoods
            .iter_mut()
            .zip(&log_likelihoods[..self.factors.len()])
        {
            *x = (log - top).exp();
        }
        self.invert_likelihoods(place, &mut likelihoods[..self.factors.len()])
    }

    #[inline(always)]
    fn invert_likelihoods(&self, place: f64, likelihoods: &mut [f64]) -> f64 {
        let mut total = 0.0;
        for (x, probability) in likelihoods.iter_mut().zip(&self.probabilities) {
            total += probability * *x;
            *x = total;
        }
        let below = likelihoods
            .iter()
            .filter(|&&sum| sum <= place * total)
            .count();
        self.factors[below.min(self.factors.len() - 1)]
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn factor_for_shock(mixture: &ScaleMixture, place: f64, information: f64, square: f64) -> f64 {
    let (count, mut values) = (mixture.factors.len(), [1.0; MOST_FACTORS]);
    values
        .iter_mut()
        .zip(&mixture.factors)
        .for_each(|(x, factor)| *x = *factor);
    let widest = mixture
        .factors
        .iter()
        .fold(1.0, |a, &b| if b > a { b } else { a });
    let top = -0.5 * square / (1.0 + (widest - 1.0) * information);
    for values in &mut values.arrays_mut::<LANES>().0[..count.div_ceil(LANES)] {
        let precision = ((Lanes(*values) - 1.0) * information + 1.0).recip();
        *values = opaque((precision * (-0.5 * square) - top).exp() * precision.sqrt()).0;
    }
    mixture.invert_likelihoods(place, &mut values[..count])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::stream;

    /// The factor at `place` in the distribution with these weights.
    fn quantile(mixture: &ScaleMixture, weights: &[f64], place: f64) -> f64 {
        let mut left = place * weights.iter().sum::<f64>();
        let position = weights.iter().position(|weight| {
            left -= weight;
            left < 0.0
        });
        mixture.factors[position.unwrap()]
    }

    /// A draw inverts one uniform, so the short cut must agree with the exact law draw by draw.
    #[test]
    fn a_shock_s_factor_has_its_exact_posterior() {
        for probabilities in [[0.98, 0.015, 0.005], [0.5, 0.2, 0.3]] {
            let mixture = ScaleMixture::new(&[1.0, 1.5, 10.0], &probabilities);
            for information in [0.0, 0.01, 0.4, 1.0] {
                for square in [0.0, 0.5, 1.5, 1.99, 2.0, 9.0, 100.0] {
                    let weight = |k: usize| {
                        let variance = 1.0 - information + information * mixture.factors[k];
                        probabilities[k] * (-0.5 * square / variance).exp() / variance.sqrt()
                    };
                    let weights = [0, 1, 2].map(weight);
                    let (rng, twin) = (&mut stream(1, &[]), &mut stream(1, &[]));
                    for _ in 0..5000 {
                        let exact = quantile(&mixture, &weights, uniform(twin));
                        assert_eq!(mixture.draw_for_shock(rng, information, square), exact);
                    }
                }
            }
        }
    }

    #[test]
    fn likelihoods_that_would_underflow_still_weigh_the_factors() {
        let mixture = ScaleMixture::new(&[1.0, 2.0, 5.0], &[0.7, 0.2, 0.1]);
        let logs = [1.0_f64, 4.0, 3.0].map(|x| x.ln() - 5000.0);
        let (rng, twin) = (&mut stream(2, &[]), &mut stream(2, &[]));
        for _ in 0..5000 {
            let exact = quantile(&mixture, &[0.7, 0.8, 0.3], uniform(twin));
            assert_eq!(mixture.draw_given(rng, &logs), exact);
        }
    }
}
