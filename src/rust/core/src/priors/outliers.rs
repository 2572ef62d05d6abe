//! Outliers in volatility: all of a period's shocks are multiplied by a scale from a fixed grid.

use crate::random::{Rng, categorical_from_logs};

/// The values that a period's scale can take.
pub const SCALES: [f64; 10] = [1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 24.0, 32.0];

/// The factor by which a `scale` multiplies the precision of a shock.
pub fn relative_precision_of(scale: f64) -> f64 {
    (scale * scale).recip()
}

/// The prior probability of each of [`SCALES`], given the probability of a scale above 1.
pub fn scale_probabilities(outlier_probability: f64) -> [f64; SCALES.len()] {
    let mut probabilities = [outlier_probability / (SCALES.len() - 1) as f64; SCALES.len()];
    probabilities[0] = 1.0 - outlier_probability;
    probabilities
}

/// The Gibbs step for a period's scale.
pub struct ScaleSampler {
    log_probabilities: [f64; SCALES.len()],
    log_scales: [f64; SCALES.len()],
}

impl ScaleSampler {
    pub fn new(outlier_probability: f64) -> Self {
        Self {
            log_probabilities: scale_probabilities(outlier_probability).map(f64::ln),
            log_scales: SCALES.map(f64::ln),
        }
    }

    /// A scale, after seeing `count` standardised shocks with this sum of `squares`.
    #[inline]
    pub fn draw(&self, rng: &mut Rng, count: f64, squares: f64) -> f64 {
        let logs: [f64; SCALES.len()] = std::array::from_fn(|k| {
            self.log_probabilities[k]
                - count * self.log_scales[k]
                - 0.5 * squares * relative_precision_of(SCALES[k])
        });
        SCALES[categorical_from_logs(rng, logs)]
    }
}
