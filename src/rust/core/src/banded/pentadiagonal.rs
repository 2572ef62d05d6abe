//! Gaussian elimination along a path with a pentadiagonal precision.
//!
//! A step ties together three values: two steps back, one back and now. Eliminating the
//! oldest leaves a message about the other two, which the next step takes up.

use crate::simd::{Lanes, Vector};

/// The log density `b'x - x'Mx / 2` of two neighbouring values.
#[derive(Debug, Clone, Copy, Default)]
pub struct Message<V = Lanes> {
    pub m00: V,
    pub m01: V,
    pub m11: V,
    pub b0: V,
    pub b1: V,
}

/// The same for three.
#[derive(Debug, Clone, Copy)]
pub struct Block<V = Lanes> {
    /// The terms without the third value.
    pub head: Message<V>,
    pub m02: V,
    pub m12: V,
    pub m22: V,
    pub b2: V,
}

/// A value given the two after it: N(`mean - next x₁ - after x₂`, `variance`).
#[derive(Debug, Clone, Copy, Default)]
pub struct Pivot<V = Lanes> {
    pub mean: V,
    pub next: V,
    pub after: V,
    pub variance: V,
}

impl<V: Vector> Pivot<V> {
    #[inline(always)]
    pub fn given(&self, next: V, after: V) -> V {
        (self.mean - self.after * after) - self.next * next
    }

    /// What eliminating the value adds to twice the log likelihood, besides its log variance.
    #[inline(always)]
    pub fn explained(&self) -> V {
        self.mean.square() / self.variance
    }
}

impl<V: Vector> Message<V> {
    /// The stationary distribution of two neighbouring values of an AR(1) process.
    #[inline(always)]
    pub fn stationary_ar1(rho: V, variance: V) -> Self {
        let precision = variance.recip();
        Self {
            m00: precision,
            m01: -rho * precision,
            m11: precision,
            b0: precision.like(0.0),
            b1: precision.like(0.0),
        }
    }

    /// Eliminates both values.
    #[inline(always)]
    pub fn finish(self) -> [Pivot<V>; 2] {
        let zero = self.b0.like(0.0);
        let nothing = Block {
            head: Self {
                m00: zero,
                m01: zero,
                m11: zero,
                b0: zero,
                b1: zero,
            },
            m02: zero,
            m12: zero,
            m22: zero,
            b2: zero,
        };
        let (first, rest) = nothing.eliminate(self);
        [first, nothing.eliminate(rest).0]
    }
}

impl<V: Vector> Block<V> {
    /// Adds `earlier`, a message about the first two values, and eliminates the first.
    #[inline(always)]
    pub fn eliminate(&self, earlier: Message<V>) -> (Pivot<V>, Message<V>) {
        let head = &self.head;
        let (m01, b0) = (head.m01 + earlier.m01, head.b0 + earlier.b0);
        let variance = (head.m00 + earlier.m00).recip();
        let pivot = Pivot {
            mean: b0 * variance,
            next: m01 * variance,
            after: self.m02 * variance,
            variance,
        };
        let rest = Message {
            m00: (head.m11 + earlier.m11) - m01.square() * variance,
            m01: self.m12 - m01 * pivot.after,
            m11: self.m22 - self.m02 * pivot.after,
            b0: (head.b1 + earlier.b1) - pivot.next * b0,
            b1: self.b2 - pivot.after * b0,
        };
        (pivot, rest)
    }

    /// The same block with time running backwards.
    #[inline(always)]
    pub fn reversed(&self) -> Self {
        let head = Message {
            m00: self.m22,
            m01: self.m12,
            m11: self.head.m11,
            b0: self.b2,
            b1: self.head.b1,
        };
        Self {
            head,
            m02: self.m02,
            m12: self.head.m01,
            m22: self.head.m00,
            b2: self.head.b0,
        }
    }

    /// Eliminates all three values, given the messages from the past and (reversed) the future.
    #[inline(always)]
    pub fn between(&self, earlier: Message<V>, later: Message<V>) -> [Pivot<V>; 3] {
        let (first, rest) = self.eliminate(earlier);
        let [second, third] = Message {
            m00: rest.m00 + later.m11,
            m01: rest.m01 + later.m01,
            m11: rest.m11 + later.m00,
            b0: rest.b0 + later.b1,
            b1: rest.b1 + later.b0,
        }
        .finish();
        [first, second, third]
    }
}

/// Turns standard normal noise into the path, from the last step back. Zeros give its mean.
#[inline(always)]
pub fn substitute(pivots: &[Pivot], path: &mut [Lanes]) {
    let (mut next, mut after) = (Lanes::ZERO, Lanes::ZERO);
    for (pivot, value) in pivots.iter().zip(path).rev() {
        *value = pivot.given(next, after) + pivot.variance.sqrt() * *value;
        (next, after) = (*value, next);
    }
}
