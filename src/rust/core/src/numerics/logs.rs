//! Arithmetic on the log scale.

use statrs::function::erf::erfc;

use crate::simd::{Lanes, Vector};

/// The log of a product of positive factors between 1e-150 and 1e150, with few calls of `ln`.
pub struct LogProduct {
    log: f64,
    product: f64,
}

impl LogProduct {
    pub const ONE: Self = Self {
        log: 0.0,
        product: 1.0,
    };

    #[inline(always)]
    pub fn times(&mut self, factor: f64) {
        self.product *= factor;
        if !(1e-150..1e150).contains(&self.product) {
            self.log += self.product.ln();
            self.product = 1.0;
        }
    }

    #[inline(always)]
    pub fn ln(&self) -> f64 {
        self.log + self.product.ln()
    }
}

/// The same in each lane. It counts its factors, because testing each lane's range would branch.
#[derive(Debug, Clone, Copy)]
pub struct LaneLogProduct {
    product: Lanes,
    factors: usize,
    log: Lanes,
}

impl LaneLogProduct {
    pub const ONE: Self = Self {
        product: Lanes::ONE,
        factors: 0,
        log: Lanes::ZERO,
    };

    /// Each factor must lie within 1e±18.
    #[inline(always)]
    pub fn times(&mut self, factor: Lanes) {
        self.product *= factor;
        self.factors += 1;
        if self.factors == 16 {
            *self = Self {
                log: self.ln(),
                ..Self::ONE
            };
        }
    }

    #[inline(always)]
    pub fn ln(&self) -> Lanes {
        self.log + self.product.map(f64::ln)
    }
}

pub fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NEG_INFINITY, f64::max)
}

pub fn log_sum_exp(values: &[f64]) -> f64 {
    let top = largest(values);
    if top.is_infinite() {
        return top;
    }
    top + values.iter().map(|x| (x - top).exp()).sum::<f64>().ln()
}

/// The log of the standard normal distribution function.
#[inline]
pub fn log_normal_cdf(x: f64) -> f64 {
    if x > 7.0 {
        0.0
    } else if x > -30.0 {
        (0.5 * erfc(-x * std::f64::consts::FRAC_1_SQRT_2)).ln()
    } else {
        let s = (x * x).recip();
        -0.5 * (x * x + (std::f64::consts::TAU / s).ln()) + (s * (3.0 * s - 1.0)).ln_1p()
    }
}

/// `ln(1 + exp(x))` and its derivative.
#[inline(always)]
pub fn softplus<V: Vector>(x: V) -> (V, V) {
    let (zero, one) = (x.like(0.0), x.like(1.0));
    let small = x.choose_above(zero, -x, x).exp();
    (
        x.choose_above(zero, x, zero) + small.ln_1p(),
        x.choose_above(zero, one, small) / (small + 1.0),
    )
}
