//! The Gibbs step for the common factors.

use super::factor_precision::Precision;
use super::factor_sums::Sums;
use crate::gap::model::state::State;

/// factors | v, parameters, data, from `sums` over all groups and standard normal `noise`.
pub fn draw_factors(
    state: &mut State,
    cycle_variance: f64,
    sums: &Sums,
    precision: &mut Precision,
    mut noise: impl FnMut() -> f64,
) {
    precision.factor(state, cycle_variance, sums.information());
    sums.scores.write(&mut state.factors);
    precision.solve_transposed(&mut state.factors);
    state
        .factors
        .as_flattened_mut()
        .iter_mut()
        .for_each(|x| *x += noise());
    precision.solve(&mut state.factors);
}
