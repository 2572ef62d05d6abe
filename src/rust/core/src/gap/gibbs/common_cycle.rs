//! The Gibbs step for the common cycle's coefficients and level.

use crate::gap::model::factors::cycle_products;
use crate::gap::model::prior::Prior;
use crate::gap::model::state::{CYCLE, State};
use crate::random::Rng;

/// phi | the cycle's changes; then the cycle's level | phi.
pub fn draw_cycle_dynamics(state: &mut State, prior: &Prior, variance: f64, rng: &mut Rng) {
    let products = cycle_products(state, state.relative_precision.len());
    let (phi, shift) = products.draw(rng, &prior.phi, state.phi, variance);
    state.phi = phi;
    state
        .factors
        .iter_mut()
        .for_each(|factors| factors[CYCLE] += shift);
}
