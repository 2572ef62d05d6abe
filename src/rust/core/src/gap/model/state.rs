//! The unknowns.

use super::data::{Data, Pair};
use super::terms::{Group, Term, Term::*};
use crate::simd::{LANES, Lanes};

impl Group {
    /// The expected changes in output and unemployment, given the trend shocks and the changes in
    /// the units' cycles at this step and the one before.
    #[inline(always)]
    pub fn expected(&self, factors: &Factors, change: Lanes, lagged: Lanes) -> Pair {
        [
            self[Mu] + self[DeltaY] * factors[TREND_Y] + change,
            self[DeltaU] * factors[TREND_U] + self[Theta1] * change + self[Theta2] * lagged,
        ]
    }
}

/// The common cycle and the two common trend shocks at one step.
pub type Factors = [f64; 3];
pub const CYCLE: usize = 0;
pub const TREND_Y: usize = 1;
pub const TREND_U: usize = 2;

/// The change in the common cycle at `step` and at the step before.
#[inline(always)]
pub fn cycle_changes(factors: &[Factors], step: usize) -> (f64, f64) {
    let cycle = |lag: usize| factors[step - lag][CYCLE];
    (cycle(0) - cycle(1), cycle(1) - cycle(2))
}

/// Everything but the units' own cycles, which each sweep draws afresh.
#[derive(Debug, Clone, PartialEq)]
pub struct State {
    pub phi: [f64; 2],
    pub groups: Vec<Group>,
    /// By step. The trend shocks of steps 0 and 1 are zero.
    pub factors: Vec<Factors>,
    /// By step: one over the square of the period's scale. It is 1 at steps 0 and 1.
    pub relative_precision: Vec<f64>,
    /// The data's changes, with the missing values filled in.
    pub changes: Vec<Pair>,
}

impl State {
    pub fn new(data: &Data) -> Self {
        Self {
            phi: [0.0; 2],
            groups: vec![Group::idle(); data.groups()],
            factors: vec![[0.0; 3]; data.steps],
            relative_precision: vec![1.0; data.steps],
            changes: data.changes.clone(),
        }
    }

    /// Becomes a copy of `other`, without allocating.
    pub fn copy_from(&mut self, data: &Data, other: &Self) {
        self.phi = other.phi;
        self.groups.copy_from_slice(&other.groups);
        self.factors.copy_from_slice(&other.factors);
        self.relative_precision
            .copy_from_slice(&other.relative_precision);
        for (cell, _, _) in data.missing_cells() {
            self.changes[cell] = other.changes[cell];
        }
    }

    #[inline(always)]
    pub fn get(&self, term: Term, unit: usize) -> f64 {
        self.groups[unit / LANES][term][unit % LANES]
    }

    #[inline(always)]
    pub fn at(&mut self, term: Term, unit: usize) -> &mut f64 {
        &mut self.groups[unit / LANES][term][unit % LANES]
    }

    /// The shock to the common cycle at `step`.
    #[inline(always)]
    pub fn cycle_shock(&self, step: usize) -> f64 {
        let cycle = |lag: usize| self.factors[step - lag][CYCLE];
        cycle(0) - self.phi[0] * cycle(1) - self.phi[1] * cycle(2)
    }

    /// A group's expected changes at `step`, given its units' `own` cycles.
    #[inline(always)]
    pub fn expected(&self, group: usize, own: &[Lanes], step: usize) -> Pair {
        let (unit, (change, lagged)) = (&self.groups[group], cycle_changes(&self.factors, step));
        unit.expected(
            &self.factors[step],
            unit[Alpha] * change + (own[step] - own[step - 1]),
            unit[Alpha] * lagged + (own[step - 1] - own[step - 2]),
        )
    }
}
