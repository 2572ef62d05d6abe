//! What `Lanes` and `Wide` share, so that one kernel serves both.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

pub trait Vector:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + AddAssign
    + SubAssign
{
    /// A vector of the same kind with `value` in every lane.
    fn like(self, value: f64) -> Self;
    fn sum(self) -> f64;
    /// `yes` in the lanes that are above `limit`, and `no` in the others.
    fn choose_above(self, limit: Self, yes: Self, no: Self) -> Self;
    /// The exponential, to nearly full precision. Arguments are clamped short of overflow.
    fn exp(self) -> Self;
    /// `ln(1 + x)` for `x` in [0, 1], to within a few roundings of 1.
    fn ln_1p(self) -> Self;

    #[inline(always)]
    fn recip(self) -> Self {
        self.like(1.0) / self
    }

    #[inline(always)]
    fn square(self) -> Self {
        self * self
    }

    /// NaN stays NaN.
    #[inline(always)]
    fn clamp(self, lower: f64, upper: f64) -> Self {
        let (lower, upper) = (self.like(lower), self.like(upper));
        let below = self.choose_above(upper, upper, self);
        lower.choose_above(below, lower, below)
    }

    /// `N` terms of the series of the exponential.
    #[inline(always)]
    fn exp_series<const N: usize>(self) -> Self {
        let mut coefficients = [1.0; N];
        for k in 1..N {
            coefficients[k] = coefficients[k - 1] / k as f64;
        }
        self.polynomial(&coefficients)
    }

    /// `ln(1 + x)` from `N` terms of the series of the inverse hyperbolic tangent.
    #[inline(always)]
    fn ln_1p_series<const N: usize>(self) -> Self {
        let ratio = self / (self + 2.0);
        let mut coefficients = [0.0; N];
        for (k, coefficient) in coefficients.iter_mut().enumerate() {
            *coefficient = 2.0 / (2 * k + 1) as f64;
        }
        ratio * ratio.square().polynomial(&coefficients)
    }

    /// Horner's rule on the even and odd powers side by side, for two or more coefficients.
    #[inline(always)]
    fn polynomial<const N: usize>(self, coefficients: &[f64; N]) -> Self {
        let (square, mut sums) = (self.square(), [self; 2]);
        for k in (0..N).rev() {
            sums[k % 2] = if k + 2 < N {
                sums[k % 2] * square + coefficients[k]
            } else {
                self.like(coefficients[k])
            };
        }
        sums[0] + sums[1] * self
    }
}
