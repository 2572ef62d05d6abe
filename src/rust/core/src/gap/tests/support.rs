//! Models and data for the tests.

use crate::gap::model::data::Data;
use crate::gap::model::definition::GapModel;
use crate::gap::model::forward::{draw_parameters, simulate_factors, simulate_levels};
use crate::gap::model::prior::Prior;
use crate::gap::model::state::State;
use crate::priors::{BoundedNormal, InverseGamma};
use crate::random::Rng;

/// The default prior on empty data. `missing` lists (series, unit, period).
pub fn blank_model(
    units: usize,
    periods: usize,
    missing: &[(usize, usize, usize)],
    outlier_probability: f64,
) -> GapModel {
    let inf = f64::INFINITY;
    let free = |mean, sd| BoundedNormal {
        mean,
        sd,
        lower: -inf,
        upper: inf,
    };
    let positive = |mean, sd| BoundedNormal {
        lower: 0.0,
        ..free(mean, sd)
    };
    let rho = BoundedNormal {
        lower: -1.0,
        upper: 1.0,
        ..free(0.0, 1.0)
    };
    let mut levels = vec![0.0; 2 * units * periods];
    for (series, unit, period) in missing {
        levels[(series * units + unit) * periods + period] = f64::NAN;
    }
    GapModel {
        data: Data::new(&levels, periods).unwrap(),
        prior: Prior {
            phi: [free(1.5, 0.5), free(-0.6, 0.2)],
            coefficients: [
                positive(0.8, 0.8),
                free(1.0, 1.0),
                positive(1.0, 1.0),
                positive(1.0, 1.0),
                free(-0.4, 0.1),
                free(-0.1, 0.1),
                rho,
            ],
            variances: [InverseGamma {
                shape: 2.0,
                scale: 1.0,
            }; 3],
            anchor: units - 1,
            outlier_probability,
        },
        national: units == 1,
        weights: vec![1.0 / units as f64; units],
    }
}

/// Draws everything from the prior, gives the model the data that follow, and returns the truth.
pub fn draw_world(model: &mut GapModel, rng: &mut Rng) -> State {
    let mut state = draw_parameters(model, rng).unwrap();
    simulate_factors(model, &mut state, rng);
    model.data = Data::new(
        &simulate_levels(model, &mut state, rng),
        model.data.periods(),
    )
    .unwrap();
    model.state_from(&model.flatten(&mut state))
}
