//! New panels from the posterior predictive distribution.

use crate::gap::model::definition::GapModel;
use crate::gap::model::forward::{simulate_factors, simulate_levels};
use crate::gap::model::state::State;
use crate::mcmc::Draws;
use crate::random::{stream, uniform_index};
use crate::{Control, Result};

/// `count` new panels, one after another in the layout of `Data::new`, each from the parameters
/// of a random draw.
pub fn simulate(
    model: &GapModel,
    draws: Draws,
    count: usize,
    seed: u64,
    control: &Control,
) -> Result<Vec<f64>> {
    let data = &model.data;
    let (mut state, mut levels) = (State::new(data), Vec::new());
    for sample in 0..count {
        control.check()?;
        let rng = &mut stream(seed, &[0, 4, sample as u64]);
        model.read_draw(
            draws,
            uniform_index(rng, draws.count),
            0..data.units,
            &mut state,
        );
        simulate_factors(model, &mut state, rng);
        levels.extend(simulate_levels(model, &mut state, rng));
    }
    Ok(levels)
}
