//! The likelihood with the units' own cycles integrated out.

use multiversion::multiversion;

use super::data::{Data, OUTPUT, UNEMPLOYMENT};
use super::elimination::Pivot;
use super::own_cycle::{OwnCycle, common_lanes};
use super::state::{State, Term::*};
use crate::lanes::Lanes;

/// The log of a long product, taking few logs.
#[derive(Debug, Clone, Copy)]
pub struct LogProduct {
    product: Lanes,
    factors: usize,
    log: Lanes,
}

impl LogProduct {
    pub const EMPTY: Self = Self {
        product: Lanes::ONE,
        factors: 0,
        log: Lanes::ZERO,
    };

    /// Each factor must lie within 1e±18.
    #[inline(always)]
    pub fn multiply(&mut self, factor: Lanes) {
        self.product *= factor;
        self.factors += 1;
        if self.factors == 16 {
            *self = Self {
                log: self.log(),
                ..Self::EMPTY
            };
        }
    }

    #[inline(always)]
    pub fn log(&self) -> Lanes {
        self.log + self.product.map(f64::ln)
    }
}

/// The log likelihood of each unit in a group, up to terms in the periods' scales.
#[multiversion(targets("x86_64+avx2"))]
pub fn log_likelihood(data: &Data, state: &State, group: usize, pivots: &mut [Pivot]) -> Lanes {
    let own = OwnCycle::new(data, state, group).opaque();
    let (mut squares, mut variances) = (Lanes::ZERO, LogProduct::EMPTY);
    own.factor(
        pivots,
        #[inline(always)]
        |step| {
            let evidence = own.evidence(step, &common_lanes(state, step));
            squares += evidence.squares();
            evidence
        },
    );
    for pivot in pivots.iter() {
        squares -= pivot.explained();
        variances.multiply(pivot.variance * own.precision[2]);
    }
    variances.multiply(Lanes::ONE - own.unit[Rho].square());
    let shocks = |series: usize| data.counts[group][series] * own.precision[series].map(f64::ln);
    (variances.log() + shocks(OUTPUT) + shocks(UNEMPLOYMENT) - squares) * 0.5
}
