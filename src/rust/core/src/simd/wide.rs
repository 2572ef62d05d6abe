//! Twice as many lanes at half the precision, for work whose rounding cannot bias a result.
//!
//! The compiler does not vectorise long kernels on eight lanes reliably, so these are explicit
//! vectors. `S` names the instruction set. As with [`Lanes`], every set gives the same bits.

use std::f64::consts::{LN_2, LOG2_E};
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use fearless_simd::{Level, f32x8, f64x4, prelude::*, u32x8};

use super::lanes::Lanes;
use super::vector::Vector;

#[derive(Clone, Copy)]
pub struct Wide<S: Simd>(pub f32x8<S>);

/// The instruction set to use.
pub fn level() -> Level {
    if cfg!(feature = "dispatch") {
        Level::new()
    } else {
        Level::baseline()
    }
}

impl<S: Simd> Wide<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f32) -> Self {
        Self(f32x8::splat(simd, value))
    }

    #[inline(always)]
    pub fn join(simd: S, low: Lanes, high: Lanes) -> Self {
        Self(f64x4::simd_from(simd, low.0).narrow(f64x4::simd_from(simd, high.0)))
    }

    #[inline(always)]
    pub fn halves(self) -> [Lanes; 2] {
        let (low, high) = self.0.widen();
        [Lanes(low.to_array()), Lanes(high.to_array())]
    }
}

impl<S: Simd> Vector for Wide<S> {
    #[inline(always)]
    fn like(self, value: f64) -> Self {
        Self::splat(self.0.simd, value as f32)
    }

    #[inline(always)]
    fn sum(self) -> f64 {
        let (low, high) = self.0.split();
        let four = low + high;
        let two = four + four.rotate_elements_left::<2>();
        f64::from(two[0] + two[1])
    }

    #[inline(always)]
    fn choose_above(self, limit: Self, yes: Self, no: Self) -> Self {
        Self(self.0.simd_gt(limit.0).select(yes.0, no.0))
    }

    #[inline(always)]
    fn exp(self) -> Self {
        // Adding this rounds to a whole number, and leaves that number in the lowest bits.
        const ROUND: f64 = 12_582_912.0;
        let x = self.clamp(-80.0, 80.0);
        let rounded = x * LOG2_E + ROUND;
        let power = (rounded.0.bitcast::<u32x8<S>>() + 127) << 23;
        (x - (rounded - ROUND) * LN_2).exp_series::<6>() * Self(power.bitcast())
    }

    #[inline(always)]
    fn ln_1p(self) -> Self {
        // Tiny values are rounded to zero: their powers would be subnormal, and slow.
        ((self + 1.0) - 1.0).ln_1p_series::<5>()
    }
}

macro_rules! operator {
    ($trait:ident $method:ident $op:tt $($assign_trait:ident $assign:ident)?) => {
        impl<S: Simd> $trait for Wide<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0 $op other.0)
            }
        }
        impl<S: Simd> $trait<f64> for Wide<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self $op self.like(other)
            }
        }
        $(impl<S: Simd> $assign_trait for Wide<S> {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                *self = $trait::$method(*self, other);
            }
        })?
    };
}

operator!(Add add + AddAssign add_assign);
operator!(Sub sub - SubAssign sub_assign);
operator!(Mul mul *);
operator!(Div div /);

impl<S: Simd> Neg for Wide<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;

    #[test]
    fn exp_and_ln_1p_match_the_standard_library() {
        for k in 0..=1000 {
            let (x, y) = (f64::from(k - 500) / 8.0, f64::from(k) / 1024.0);
            let [exp, ln] = dispatch!(level(), simd => {
                let both = Wide::join(simd, Lanes::splat(x), Lanes::splat(y));
                [both.exp().halves()[0][1], both.ln_1p().halves()[1][2]]
            });
            assert!((exp / x.exp() - 1.0).abs() < 1e-5, "{x}");
            assert!((ln - y.ln_1p()).abs() <= 1e-5 * y, "{y}");
        }
    }
}
