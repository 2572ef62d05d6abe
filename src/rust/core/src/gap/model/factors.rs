//! The common factors' prior density.
//!
//! The data see only the cycle's changes, so its level is known from its AR(2) process alone.

use super::state::{CYCLE, Factors, State};
use crate::ar2;

/// The sum of squared standardised shocks behind the cycle, its stationary start included.
pub fn cycle_squares(state: &State) -> f64 {
    ar2::sum_of_squares(
        state.phi,
        |step| state.factors[step][CYCLE],
        &state.relative_precision,
    )
}

/// The sum of squared standardised shocks of one factor.
pub fn factor_squares(state: &State, factor: usize) -> f64 {
    if factor == CYCLE {
        return cycle_squares(state);
    }
    state
        .factors
        .iter()
        .zip(&state.relative_precision)
        .map(|(f, relative_precision)| relative_precision * f[factor].powi(2))
        .sum()
}

/// The sufficient statistics of the cycle's first `steps` steps.
pub fn cycle_products(state: &State, steps: usize) -> ar2::PathProducts {
    ar2::PathProducts::new(
        |step| state.factors[step][CYCLE],
        &state.relative_precision[..steps],
    )
}

/// Adds the gradient of `-cycle_squares / 2`.
#[inline(always)]
pub fn add_cycle_gradient(state: &State, gradient: &mut [Factors]) {
    let [diagonal, corner] = ar2::stationary_precision(state.phi);
    let (first, second) = (state.factors[0][CYCLE], state.factors[1][CYCLE]);
    gradient[0][CYCLE] -= diagonal * first + corner * second;
    gradient[1][CYCLE] -= diagonal * second + corner * first;
    for step in 2..gradient.len() {
        let shock = state.relative_precision[step] * state.cycle_shock(step);
        gradient[step][CYCLE] -= shock;
        gradient[step - 1][CYCLE] += shock * state.phi[0];
        gradient[step - 2][CYCLE] += shock * state.phi[1];
    }
}
