//! `exp` and `ln` without branches, for plain loops that the compiler is to vectorise.
//!
//! They round differently from `Vector::exp` and `Vector::ln_1p`, so exchanging them changes draws.

use multiversion::multiversion;

/// `exp(x)` to a relative error of 1e-14, with `x` held within ±690. It has no branch, so that a
/// loop over it vectorises.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    // Adding this leaves the nearest whole number in the low bits.
    const ROUND: f64 = 6_755_399_441_055_744.0;
    const LN_2_HIGH: f64 = 0.693_145_751_953_125;
    const LN_2_LOW: f64 = 1.428_606_820_309_417_3e-6;
    let x = x.clamp(-690.0, 690.0);
    let shifted = x * std::f64::consts::LOG2_E + ROUND;
    let power = shifted - ROUND;
    let r = (x - power * LN_2_HIGH) - power * LN_2_LOW;
    let (r2, r4) = (r * r, (r * r) * (r * r));
    let low = (1.0 + r) + r2 * (1.0 / 2.0 + r * (1.0 / 6.0));
    let middle = (1.0 / 24.0 + r * (1.0 / 120.0)) + r2 * (1.0 / 720.0 + r * (1.0 / 5_040.0));
    let high = (1.0 / 40_320.0 + r * (1.0 / 362_880.0))
        + r2 * (1.0 / 3_628_800.0 + r * (1.0 / 39_916_800.0));
    (low + r4 * (middle + r4 * high)) * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52)
}

/// The log of a positive normal number to within 1e-10, with no branch.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    // `x` is a power of two times a number between the square roots of 1/2 and 2.
    const TWO_52: f64 = 4_503_599_627_370_496.0;
    let biased = x
        .to_bits()
        .wrapping_add(1.0_f64.to_bits() - std::f64::consts::FRAC_1_SQRT_2.to_bits())
        >> 52;
    let power = f64::from_bits(biased | TWO_52.to_bits()) - (TWO_52 + 1023.0);
    let rest = f64::from_bits(x.to_bits().wrapping_sub(biased.wrapping_sub(1023) << 52));
    let r = (rest - 1.0) / (rest + 1.0);
    let (r2, r4) = (r * r, (r * r) * (r * r));
    let series = (2.0 + r2 * (2.0 / 3.0))
        + r4 * ((2.0 / 5.0 + r2 * (2.0 / 7.0)) + r4 * (2.0 / 9.0 + r2 * (2.0 / 11.0)));
    power * std::f64::consts::LN_2 + r * series
}

#[multiversion(targets("x86_64+avx2"))]
pub fn exp_in_place(values: &mut [f64]) {
    for value in values {
        *value = exp(*value);
    }
}
