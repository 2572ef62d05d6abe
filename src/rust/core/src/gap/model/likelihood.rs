//! The likelihood with the units' own cycles integrated out.

use multiversion::multiversion;

use super::data::{Data, OUTPUT, UNEMPLOYMENT};
use super::own_cycle::{OwnCycle, common_lanes};
use super::state::State;
use super::terms::Term::*;
use crate::banded::Pivot;
use crate::numerics::LaneLogProduct;
use crate::simd::Lanes;

/// The log likelihood of each unit in a group, up to terms in the periods' scales.
#[multiversion(targets("x86_64+avx2"))]
pub fn log_likelihood(data: &Data, state: &State, group: usize, pivots: &mut [Pivot]) -> Lanes {
    let own = OwnCycle::new(data, state, group).opaque();
    let (mut squares, mut variances) = (Lanes::ZERO, LaneLogProduct::ONE);
    own.factor(
        pivots,
        #[inline(always)]
        |step| {
            let residuals = own.residuals(step, &common_lanes(state, step));
            squares += residuals.squares();
            residuals
        },
    );
    for pivot in pivots.iter() {
        squares -= pivot.explained();
        variances.times(pivot.variance * own.precision[2]);
    }
    variances.times(Lanes::ONE - own.unit[Rho].square());
    let shocks = |series: usize| data.counts[group][series] * own.precision[series].map(f64::ln);
    (variances.ln() + shocks(OUTPUT) + shocks(UNEMPLOYMENT) - squares) * 0.5
}
