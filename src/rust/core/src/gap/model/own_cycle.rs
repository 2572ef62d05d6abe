//! Each unit's own cycle `v`, given the common factors: a Gaussian with a pentadiagonal precision,
//! factored for a group of units at once.

use super::data::{Data, OUTPUT, Pair, UNEMPLOYMENT};
use super::state::{State, TREND_U, TREND_Y, cycle_changes};
use super::terms::{Group, Term::*};
use crate::banded::{Block, Message, Pivot};
use crate::simd::{Lanes, Vector, opaque};

/// What a step says about a group's own cycles.
#[derive(Debug, Clone, Copy)]
pub struct Residuals<V = Lanes> {
    /// The changes that the common factors leave unexplained.
    pub residual: Pair<V>,
    /// The precisions of the two series' shocks; zero where a series is not observed.
    pub weight: Pair<V>,
    /// The precision of the shock to the own cycle.
    pub own_weight: V,
}

impl<V: Vector> Residuals<V> {
    #[inline(always)]
    pub fn squares(&self) -> V {
        self.weight[0] * self.residual[0].square() + self.weight[1] * self.residual[1].square()
    }
}

/// What all units share at one step.
#[derive(Debug, Clone, Copy, Default)]
pub struct Common<T> {
    /// The change in the common cycle at this step, and at the one before.
    pub change: T,
    pub lagged: T,
    /// The shocks to the two common trends.
    pub trends: Pair<T>,
    pub relative_precision: T,
}

impl Common<f64> {
    #[inline(always)]
    pub fn at(state: &State, step: usize) -> Self {
        let (factors, (change, lagged)) =
            (&state.factors[step], cycle_changes(&state.factors, step));
        Self {
            change,
            lagged,
            trends: [factors[TREND_Y], factors[TREND_U]],
            relative_precision: state.relative_precision[step],
        }
    }
}

impl<T: Copy> Common<T> {
    #[inline(always)]
    pub fn map<U>(&self, f: impl Fn(T) -> U) -> Common<U> {
        Common {
            change: f(self.change),
            lagged: f(self.lagged),
            trends: [f(self.trends[0]), f(self.trends[1])],
            relative_precision: f(self.relative_precision),
        }
    }
}

/// A group of units with its data: the model of its own cycles.
#[derive(Clone, Copy)]
pub struct OwnCycle<'a, V = Lanes> {
    pub unit: Group<V>,
    pub precision: [V; 3],
    /// The weights of the three values in unemployment's change.
    taps: [V; 3],
    /// Unemployment's loadings on the common cycle's change and its lag.
    through: [V; 2],
    changes: &'a [Pair<V>],
    observed: &'a [Pair<V>],
}

impl<'a> OwnCycle<'a> {
    #[inline(always)]
    pub fn new(data: &'a Data, state: &'a State, group: usize) -> Self {
        let span = data.span(group);
        Self::from_parts(
            state.groups[group],
            &state.changes[span.clone()],
            &data.observed[span],
        )
    }
}

impl<'a, V: Vector> OwnCycle<'a, V> {
    #[inline(always)]
    pub fn from_parts(unit: Group<V>, changes: &'a [Pair<V>], observed: &'a [Pair<V>]) -> Self {
        Self {
            unit,
            precision: [
                unit[Sigma2Y].recip(),
                unit[Sigma2U].recip(),
                unit[Sigma2Cycle].recip(),
            ],
            taps: [-unit[Theta2], unit[Theta2] - unit[Theta1], unit[Theta1]],
            through: [unit[Alpha] * unit[Theta1], unit[Alpha] * unit[Theta2]],
            changes,
            observed: &observed[..changes.len()],
        }
    }

    #[inline(always)]
    pub fn residuals(&self, step: usize, common: &Common<V>) -> Residuals<V> {
        let (unit, [y, u], observed) = (&self.unit, self.changes[step], &self.observed[step]);
        let [now, lag] = self.through;
        Residuals {
            residual: [
                (y - unit[Mu]) - (unit[DeltaY] * common.trends[0] + unit[Alpha] * common.change),
                (u - unit[DeltaU] * common.trends[1]) - (now * common.change + lag * common.lagged),
            ],
            weight: [
                observed[0] * self.precision[0] * common.relative_precision,
                observed[1] * self.precision[1] * common.relative_precision,
            ],
            own_weight: self.precision[2] * common.relative_precision,
        }
    }

    #[inline(always)]
    pub fn block(&self, residuals: &Residuals<V>) -> Block<V> {
        let (rho, [h0, h1, h2]) = (self.unit[Rho], self.taps);
        let ([wy, wu], wz) = (residuals.weight, residuals.own_weight);
        let (u0, u1, u2, zr) = (wu * h0, wu * h1, wu * h2, wz * rho);
        let (y, u) = (
            wy * residuals.residual[OUTPUT],
            residuals.residual[UNEMPLOYMENT],
        );
        Block {
            head: Message {
                m00: u0 * h0,
                m01: u0 * h1,
                m11: wy + u1 * h1 + zr * rho,
                b0: u0 * u,
                b1: u1 * u - y,
            },
            m02: u0 * h2,
            m12: u1 * h2 - wy - zr,
            m22: wy + u2 * h2 + wz,
            b2: u2 * u + y,
        }
    }

    /// The stationary distribution of the first two values.
    #[inline(always)]
    pub fn start(&self) -> Message<V> {
        Message::stationary_ar1(self.unit[Rho], self.unit[Sigma2Cycle])
    }

    /// A copy whose constants come from memory, for use in a loop.
    #[inline(always)]
    pub fn opaque(mut self) -> Self {
        (self.unit, self.precision, self.taps, self.through) =
            opaque((self.unit, self.precision, self.taps, self.through));
        self
    }

    /// Factors the precision into one pivot a step, given each step's `residuals`.
    #[inline(always)]
    pub fn factor(
        &self,
        pivots: &mut [Pivot<V>],
        mut residuals: impl FnMut(usize) -> Residuals<V>,
    ) {
        let steps = self.changes.len();
        let pivots = &mut pivots[..steps];
        let mut message = opaque(self.start());
        for step in 2..steps {
            (pivots[step - 2], message) = self.block(&residuals(step)).eliminate(message);
        }
        pivots[steps - 2..].copy_from_slice(&opaque(message).finish());
    }
}

/// What all units share at `step`, in every lane.
#[inline(always)]
pub fn common_lanes(state: &State, step: usize) -> Common<Lanes> {
    Common::at(state, step).map(Lanes::splat)
}
