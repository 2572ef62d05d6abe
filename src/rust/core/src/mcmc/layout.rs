//! The names of the numbers in a draw.
//!
//! A model lists its blocks in the order in which it records them:
//!
//! ```text
//! Layout::default()
//!     .block(&["phi1", "phi2"], Role::Parameter, &[])
//!     .block(&["mu", "sigma2"], Role::Parameter, &[Axis::units(units)])
//!     .block(&["cycle"], Role::Latent, &[Axis::periods(0..periods)])
//! ```

use std::ops::Range;

/// What a variable is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Continuous and free: summarised, exported and tested for convergence.
    Parameter,
    /// Exported and tested for convergence.
    Monitored,
    /// Tested for convergence.
    Tested,
    /// Exported.
    Latent,
    /// Only for the model's own methods.
    Internal,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Parameter => "parameter",
            Self::Monitored => "monitored",
            Self::Tested => "tested",
            Self::Latent => "latent",
            Self::Internal => "internal",
        }
    }
}

/// Something that a block runs over. Whoever shows the draws looks its labels up by `name`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Axis {
    pub name: &'static str,
    pub positions: Range<usize>,
}

impl Axis {
    pub fn new(name: &'static str, positions: Range<usize>) -> Self {
        Self { name, positions }
    }

    /// The panel's units.
    pub fn units(count: usize) -> Self {
        Self::new("unit", 0..count)
    }

    pub fn periods(positions: Range<usize>) -> Self {
        Self::new("period", positions)
    }

    /// Things that have no label but their number.
    pub fn numbered(count: usize) -> Self {
        Self::new("number", 0..count)
    }
}

/// A term's value at every combination of its axes, the last varying fastest.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DrawBlock {
    pub term: &'static str,
    pub role: Role,
    pub axes: Vec<Axis>,
}

impl DrawBlock {
    pub fn size(&self) -> usize {
        self.axes.iter().map(|axis| axis.positions.len()).product()
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Layout {
    pub blocks: Vec<DrawBlock>,
    /// Named sets of terms, for the calls that take only part of a draw, in the draw's order.
    pub subsets: Vec<(&'static str, Vec<&'static str>)>,
}

impl Layout {
    /// Appends a block for each of `terms`. With no axes, a block is one number.
    pub fn block(mut self, terms: &[&'static str], role: Role, axes: &[Axis]) -> Self {
        self.blocks.extend(terms.iter().map(|&term| DrawBlock {
            term,
            role,
            axes: axes.to_vec(),
        }));
        self
    }

    pub fn subset(mut self, name: &'static str, terms: &[&'static str]) -> Self {
        self.subsets.push((name, terms.to_vec()));
        self
    }

    /// How many numbers make one draw.
    pub fn width(&self) -> usize {
        self.blocks.iter().map(DrawBlock::size).sum()
    }

    /// The values of `term` in one draw.
    pub fn select(&self, draw: &[f64], term: &str) -> Vec<f64> {
        let terms = self
            .blocks
            .iter()
            .flat_map(|block| std::iter::repeat_n(block.term, block.size()));
        terms
            .zip(draw)
            .filter(|pair| pair.0 == term)
            .map(|pair| *pair.1)
            .collect()
    }
}
