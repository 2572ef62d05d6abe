//! The output gap of a panel of regions (Gonzalez-Astudillo 2019), or of one nation.
//!
//! A panel's chain repeats three moves, each of which leaves the posterior exact:
//! a jump between modes and a Hamiltonian move within one ([`hamiltonian`]), both with the units'
//! own cycles integrated out, and then a Gibbs sweep ([`gibbs`]). The first two read an [`Atlas`]
//! of the modes, which a [`survey`] makes once for all chains. The national model needs only the
//! Gibbs sweep.

mod atlas;
mod chain;
mod chart;
mod charting;
mod common_cycle;
mod data;
pub mod derived;
mod elimination;
mod factors;
mod frame;
mod gibbs;
mod gradient;
mod hamiltonian;
mod holes;
mod jump_tuning;
mod layout;
mod marginal;
mod modes;
mod own_cycle;
pub mod paths;
mod prior;
mod products;
mod ridges;
pub mod simulate;
mod start;
mod state;
mod steering;
pub mod survey;
#[cfg(test)]
mod tests;
mod unit_parameters;
mod volatility;

pub use atlas::Atlas;
pub use data::Data;
pub use layout::Draws;
pub use prior::{BoundedNormal, InverseGamma, Prior};

use crate::lanes::{LANES, Lanes};
use state::{State, Term, Term::*};

#[derive(Debug, Clone)]
pub struct GapModel {
    pub data: Data,
    pub prior: Prior,
    /// One unit with no own cycle or common trends, `alpha = 1`, and a free variance for the cycle.
    pub national: bool,
    /// Each unit's share of the aggregate.
    pub weights: Vec<f64>,
    /// Without modes, a sweep is the Gibbs sweep alone.
    pub atlas: Atlas,
}

impl GapModel {
    /// The free coefficients of the two observation equations.
    fn coefficients(&self) -> &'static [Term] {
        if self.national {
            &[Mu, Theta1, Theta2]
        } else {
            &[Mu, Alpha, DeltaY, DeltaU, Theta1, Theta2]
        }
    }

    fn group_weights(&self, group: usize) -> Lanes {
        Lanes::from_fn(|lane| {
            self.weights
                .get(group * LANES + lane)
                .copied()
                .unwrap_or(0.0)
        })
    }

    /// The variance of the common cycle's shock.
    fn cycle_variance(&self, state: &State) -> f64 {
        if self.national {
            state.get(Sigma2Cycle, 0)
        } else {
            1.0
        }
    }
}
