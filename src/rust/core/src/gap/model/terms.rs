//! A unit's parameters.

use std::ops::{Index, IndexMut};

use crate::simd::Lanes;
use Term::*;

/// A unit's parameters: the coefficients, then the variances.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Term {
    Mu,
    Alpha,
    DeltaY,
    DeltaU,
    Theta1,
    Theta2,
    Rho,
    Sigma2Y,
    Sigma2U,
    Sigma2Cycle,
}

impl Term {
    pub fn name(self) -> &'static str {
        match self {
            Mu => "mu",
            Alpha => "alpha",
            DeltaY => "delta_y",
            DeltaU => "delta_u",
            Theta1 => "theta1",
            Theta2 => "theta2",
            Rho => "rho",
            Sigma2Y => "sigma2_y",
            Sigma2U => "sigma2_u",
            Sigma2Cycle => "sigma2_cycle",
        }
    }
}

/// The coefficients of the common cycle.
pub const PHI_NAMES: [&str; 2] = ["phi1", "phi2"];

pub const COEFFICIENTS: usize = 7;

pub const TERMS: [Term; 10] = [
    Mu,
    Alpha,
    DeltaY,
    DeltaU,
    Theta1,
    Theta2,
    Rho,
    Sigma2Y,
    Sigma2U,
    Sigma2Cycle,
];

/// A value of each term for a group of units.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Group<V = Lanes>(pub [V; TERMS.len()]);

impl<V> Index<Term> for Group<V> {
    type Output = V;
    #[inline(always)]
    fn index(&self, term: Term) -> &V {
        &self.0[term as usize]
    }
}

impl<V> IndexMut<Term> for Group<V> {
    #[inline(always)]
    fn index_mut(&mut self, term: Term) -> &mut V {
        &mut self.0[term as usize]
    }
}

impl Group {
    /// Units that load on nothing and have unit variances.
    pub fn idle() -> Self {
        Self(TERMS.map(|term| Lanes::splat(f64::from(term as usize >= COEFFICIENTS))))
    }
}
