//! How modes are told apart.

use crate::gap::model::definition::GapModel;
use crate::gap::model::state::{CYCLE, State, TREND_U, TREND_Y};
use crate::gap::model::terms::{COEFFICIENTS, TERMS};

/// The numbers by which modes are told apart: the unit parameters, with variances in logs, and the
/// factors, with the cycle in changes.
pub fn features<'a>(model: &GapModel, state: &'a State) -> impl Iterator<Item = f64> + 'a {
    let units = model.data.units;
    let parameters = TERMS.into_iter().flat_map(move |term| {
        (0..units)
            .map(move |unit| state.get(term, unit))
            .map(move |x| {
                if (term as usize) < COEFFICIENTS {
                    x
                } else {
                    x.ln()
                }
            })
    });
    let factors = state.factors[1..].windows(2).flat_map(|pair| {
        [
            pair[1][CYCLE] - pair[0][CYCLE],
            pair[1][TREND_Y],
            pair[1][TREND_U],
        ]
    });
    parameters.chain(factors)
}
