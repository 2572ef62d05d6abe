//! A model's dimensions, and the transitions that they allow.

use crate::markov::MAX_REGIMES;
use crate::{Error, Result};

pub const MAX_CLUSTERS: usize = MAX_REGIMES - 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub periods: usize,
    pub units: usize,
    pub clusters: usize,
    /// Columns of the membership design, the intercept included.
    pub covariates: usize,
}

impl Shape {
    /// One unit with no clusters.
    pub(crate) fn lone_unit(periods: usize) -> Self {
        Self {
            periods,
            units: 1,
            clusters: 0,
            covariates: 0,
        }
    }

    /// Fails unless `growth` is periods by units and `design` units by covariates.
    pub(crate) fn check(&self, growth: &[f64], design: &[f64]) -> Result<()> {
        let fits = growth.len() == self.periods * self.units
            && design.len() == self.units * self.covariates;
        if !fits || growth.is_empty() || self.clusters > MAX_CLUSTERS {
            return Err(Error::Internal(
                "The panel does not have its stated shape.".into(),
            ));
        }
        Ok(())
    }

    pub fn regimes(&self) -> usize {
        self.clusters + 2
    }

    pub fn recession(&self) -> usize {
        self.clusters
    }

    pub fn expansion(&self) -> usize {
        self.clusters + 1
    }

    /// The chain never moves from one cluster straight to another.
    #[inline(always)]
    pub fn allows(&self, from: usize, to: usize) -> bool {
        from == to || from >= self.clusters || to >= self.clusters
    }

    /// The allowed transitions, row by row.
    pub fn transitions(self) -> impl Iterator<Item = (usize, usize)> {
        let all = (0..self.regimes()).flat_map(move |i| (0..self.regimes()).map(move |j| (i, j)));
        all.filter(move |&(from, to)| self.allows(from, to))
    }
}
