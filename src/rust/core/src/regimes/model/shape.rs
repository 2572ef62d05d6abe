//! A model's dimensions, and the transitions that they allow.

use crate::markov::MAX_REGIMES;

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
