//! Slice sampling (Neal 2003).

use super::scalar::{exponential, uniform};
use super::streams::Rng;

/// One slice-sampling step from 0, within a window of `width` placed at random around it and shrunk
/// towards 0 after each miss. Stays at 0 if the density there is not finite.
#[inline]
pub fn slice(rng: &mut Rng, width: f64, mut log_density: impl FnMut(f64) -> f64) -> f64 {
    let height = log_density(0.0) - exponential(rng);
    let mut left = -width * uniform(rng);
    let mut right = left + width;
    for _ in 0..200 {
        let x = left + (right - left) * uniform(rng);
        if log_density(x) > height {
            return x;
        }
        *(if x < 0.0 { &mut left } else { &mut right }) = x;
    }
    0.0
}
