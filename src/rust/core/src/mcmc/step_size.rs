//! Adapting the leapfrog step size in warm-up.

/// The share of Hamiltonian moves that should be accepted.
const ACCEPTANCE: f64 = 0.75;

/// The step size after the move numbered `iteration` had this log acceptance ratio, by stochastic
/// approximation (Robbins and Monro 1951). It suits a density of about unit scale.
pub fn adapt_step_size(step_size: f64, log_ratio: f64, iteration: usize) -> f64 {
    let probability = if log_ratio.is_finite() {
        log_ratio.min(0.0).exp()
    } else {
        0.0
    };
    (step_size * ((probability - ACCEPTANCE) * 3.0 / (iteration + 10) as f64).exp())
        .clamp(0.005, 1.0)
}
