//! Heavy tails: a normal shock whose variance is multiplied by one of a few factors.

use crate::numerics::largest;
use crate::random::{Rng, categorical, uniform};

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
    #[inline]
    pub fn draw_for_shock(&self, rng: &mut Rng, information: f64, square: f64) -> f64 {
        // No likelihood ratio passes exp(square / 2), so most draws need no exponential.
        let (place, usual) = (uniform(rng), self.probabilities[0]);
        let least = usual * (1.0 - 0.5 * square);
        if least > 0.0 && place * (least + 1.0 - usual) < least {
            return 1.0;
        }
        let mut logs = [0.0; MOST_FACTORS];
        for (log, factor) in logs.iter_mut().zip(&self.factors).skip(1) {
            let ratio = 1.0 + (factor - 1.0) * information;
            *log = 0.5 * (square - square / ratio - ratio.ln());
        }
        self.invert(place, &logs[..self.factors.len()])
    }

    /// The factor at `place` in the posterior's distribution function.
    fn invert(&self, place: f64, log_likelihoods: &[f64]) -> f64 {
        let (top, mut total) = (largest(log_likelihoods), 0.0);
        let mut sums = [f64::INFINITY; MOST_FACTORS];
        for (k, log) in log_likelihoods.iter().enumerate() {
            total += self.probabilities[k] * (log - top).exp();
            sums[k] = total;
        }
        let below = sums.iter().filter(|&&sum| sum <= place * total).count();
        self.factors[below.min(self.factors.len() - 1)]
    }
}
