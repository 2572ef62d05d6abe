//! Arithmetic on several units at once.
//!
//! [`Lanes`] is a plain array whose operations the compiler turns into vector instructions. A
//! kernel marked with `multiversion` is compiled for each instruction set and chosen at run time.
//! Sums have a fixed order and nothing is fused, so every version gives the same bits.

use std::f64::consts::LOG2_E;
use std::ops::{
    Add, AddAssign, Div, DivAssign, Index, IndexMut, Mul, MulAssign, Neg, Sub, SubAssign,
};

use super::vector::Vector;

pub const LANES: usize = 4;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(align(32))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);
    pub const ONE: Self = Self([1.0; LANES]);

    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        Self([value(0), value(1), value(2), value(3)])
    }

    #[inline(always)]
    pub fn map(self, mut f: impl FnMut(f64) -> f64) -> Self {
        Self::from_fn(|lane| f(self.0[lane]))
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        (self.0[0] + self.0[2]) + (self.0[1] + self.0[3])
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        Self::ONE / self
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.map(f64::sqrt)
    }

    #[inline(always)]
    pub fn square(self) -> Self {
        self * self
    }
}

impl Vector for Lanes {
    #[inline(always)]
    fn like(self, value: f64) -> Self {
        Self::splat(value)
    }

    #[inline(always)]
    fn sum(self) -> f64 {
        self.sum()
    }

    #[inline(always)]
    fn choose_above(self, limit: Self, yes: Self, no: Self) -> Self {
        Self::from_fn(|k| if self[k] > limit[k] { yes[k] } else { no[k] })
    }

    #[inline(always)]
    fn exp(self) -> Self {
        // Adding this rounds to a whole number, and leaves that number in the lowest bits.
        const ROUND: f64 = 6_755_399_441_055_744.0;
        const LN_2_HIGH: f64 = 0.693_147_180_369_123_8;
        const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;
        let x = self.clamp(-700.0, 700.0);
        let rounded = x * LOG2_E + ROUND;
        let rest = x - (rounded - ROUND) * LN_2_HIGH - (rounded - ROUND) * LN_2_LOW;
        rest.exp_series::<13>()
            * rounded.map(|x| f64::from_bits(x.to_bits().wrapping_add(1023) << 52))
    }

    #[inline(always)]
    fn ln_1p(self) -> Self {
        self.ln_1p_series::<15>()
    }
}

macro_rules! operator {
    ($trait:ident $method:ident $op:tt $assign_trait:ident $assign:ident) => {
        impl $trait for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let (a, b) = (self.0, other.0);
                Self([a[0] $op b[0], a[1] $op b[1], a[2] $op b[2], a[3] $op b[3]])
            }
        }
        impl $trait<f64> for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self $op Self::splat(other)
            }
        }
        impl $assign_trait for Lanes {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                *self = $trait::$method(*self, other);
            }
        }
    };
}

operator!(Add add + AddAssign add_assign);
operator!(Sub sub - SubAssign sub_assign);
operator!(Mul mul * MulAssign mul_assign);
operator!(Div div / DivAssign div_assign);

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.map(|x| -x)
    }
}

impl Index<usize> for Lanes {
    type Output = f64;
    #[inline(always)]
    fn index(&self, lane: usize) -> &f64 {
        &self.0[lane]
    }
}

impl IndexMut<usize> for Lanes {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut f64 {
        &mut self.0[lane]
    }
}

/// Passes a value through memory. The compiler vectorises a kernel whole only if it cannot see the
/// lanes being put together before it or taken apart after it.
#[inline(always)]
pub fn opaque<T>(value: T) -> T {
    std::hint::black_box(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_and_ln_1p_match_the_standard_library() {
        for k in 0..=1000 {
            let (x, y) = (1.3999 * f64::from(k - 500), f64::from(k) / 1000.0);
            assert!(
                (Lanes::splat(x).exp()[3] / x.exp() - 1.0).abs() < 2e-15,
                "{x}"
            );
            assert!(
                (Lanes::splat(y).ln_1p()[1] - y.ln_1p()).abs() <= 2e-15 * y,
                "{y}"
            );
        }
        assert!(Lanes::splat(f64::NAN).exp()[0].is_nan());
    }
}
