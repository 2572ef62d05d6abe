//! The model: its data, its prior and which form it takes.

use super::data::Data;
use super::prior::Prior;
use super::state::State;
use super::terms::{Term, Term::*};
use crate::simd::{LANES, Lanes};

#[derive(Debug, Clone)]
pub struct GapModel {
    pub data: Data,
    pub prior: Prior,
    /// One unit with no own cycle or common trends, `alpha = 1`, and a free variance for the cycle.
    pub national: bool,
    /// Each unit's share of the aggregate.
    pub weights: Vec<f64>,
}

impl GapModel {
    /// The free coefficients of the two observation equations.
    pub(crate) fn coefficients(&self) -> &'static [Term] {
        if self.national {
            &[Mu, Theta1, Theta2]
        } else {
            &[Mu, Alpha, DeltaY, DeltaU, Theta1, Theta2]
        }
    }

    pub(crate) fn group_weights(&self, group: usize) -> Lanes {
        Lanes::from_fn(|lane| {
            self.weights
                .get(group * LANES + lane)
                .copied()
                .unwrap_or(0.0)
        })
    }

    /// The variance of the common cycle's shock.
    pub(crate) fn cycle_variance(&self, state: &State) -> f64 {
        if self.national {
            state.get(Sigma2Cycle, 0)
        } else {
            1.0
        }
    }
}
