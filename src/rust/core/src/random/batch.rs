//! Many normal draws at once, by the Box-Muller transform in vector lanes.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2};

use multiversion::multiversion;
use rand::RngExt;

use super::scalar::{gamma, uniform};
use super::streams::Rng;
use crate::simd::{Arrays, LANES, Lanes, Simd, Vector, dispatch, opaque};

const MANTISSA: u64 = (1 << 52) - 1;

/// Four of [`Rng`]'s generators, xoshiro256++ (Blackman and Vigna 2021), side by side.
struct Generators([[u64; LANES]; 4]);

/// Fills `out` with uniforms on [1, 2): random bits in the mantissa of 1.
fn fill_uniform(generators: &mut Generators, out: &mut [Lanes]) {
    dispatch!(simd => fill_uniform_with(simd, generators, out));
}

#[inline(always)]
fn fill_uniform_with<S: Simd>(simd: S, generators: &mut Generators, out: &mut [Lanes]) {
    let [a, b, c, d] = generators.0;
    let [mut a, mut b, mut c, mut d] = [simd.words(a), simd.words(b), simd.words(c), simd.words(d)];
    let one = simd.words([1.0_f64.to_bits(); LANES]);
    // The parts that each `xor` of two shifts joins have no bit in common.
    for lanes in out {
        let sum = simd.wrapping_add(a, d);
        let rotated = simd.xor(simd.shift_left::<23>(sum), simd.shift_right::<41>(sum));
        let mantissa = simd.shift_right::<12>(simd.wrapping_add(rotated, a));
        lanes.0 = pulp::cast(simd.word_array(simd.xor(mantissa, one)));
        let (ac, bd) = (simd.xor(a, c), simd.xor(b, d));
        c = simd.xor(ac, simd.shift_left::<17>(b));
        (a, b) = (simd.xor(a, bd), simd.xor(b, ac));
        d = simd.xor(simd.shift_left::<45>(bd), simd.shift_right::<19>(bd));
    }
    generators.0 = [a, b, c, d].map(|x| simd.word_array(x));
}

impl Generators {
    fn new(rng: &mut Rng) -> Self {
        let mut words = [[0; LANES]; 4];
        words.as_flattened_mut().fill_with(|| rng.random());
        Self(words)
    }
}

/// Fills `out` with standard normal draws.
pub fn fill_normal(rng: &mut Rng, out: &mut [Lanes]) {
    fill_normal_from(Generators::new(rng), out);
}

/// Gives each lane of `out` the draws that [`fill_normal`] gives lane 0 from that lane's stream.
pub fn fill_normal_by_lane(streams: [Rng; LANES], out: &mut [Lanes]) {
    let each = streams.map(|mut rng| Generators::new(&mut rng));
    let words = std::array::from_fn(|word| each.each_ref().map(|x| x.0[word][0]));
    fill_normal_from(Generators(words), out);
}

#[multiversion(targets("x86_64+avx2"))]
fn fill_normal_from(mut generators: Generators, out: &mut [Lanes]) {
    let (pairs, odd) = out.arrays_mut::<2>();
    // Each stage works on a few pairs, which the processor can overlap.
    for pairs in pairs.chunks_mut(32) {
        fill_uniform(&mut generators, pairs.as_flattened_mut());
        for pair in pairs.iter_mut() {
            let pair = opaque(pair);
            pair[0] = radius(pair[0]);
        }
        for pair in pairs {
            let pair = opaque(pair);
            *pair = turn(*pair);
        }
    }
    if let [last] = odd {
        let mut pair = [Lanes::ZERO; 2];
        fill_uniform(&mut generators, &mut pair);
        *last = box_muller(pair)[0];
    }
}

/// The same, more slowly, from `rng` itself. Its draws are the same in every release.
#[multiversion(targets("x86_64+avx2"))]
pub fn fill_normal_serially(rng: &mut Rng, out: &mut [Lanes]) {
    for pair in out.chunks_mut(2) {
        let mut uniforms = [Lanes::ZERO; 2];
        for x in uniforms.iter_mut().flat_map(|lanes| &mut lanes.0) {
            *x = f64::from_bits(rng.random::<u64>() >> 12 | 1.0_f64.to_bits());
        }
        pair.copy_from_slice(&opaque(box_muller(opaque(uniforms)))[..pair.len()]);
    }
}

/// Gamma draws with unit scale (Marsaglia and Tsang 2000). Standard normal `noise` makes a first
/// try for all lanes at once; a lane whose try is refused draws again alone.
#[inline(always)]
pub fn gamma_lanes(rng: &mut Rng, shape: Lanes, noise: Lanes) -> Lanes {
    let centre = shape - 1.0 / 3.0;
    let root = noise / (centre * 9.0).sqrt() + 1.0;
    let cube = root * root.square();
    // The log probability of acceptance is at least minus this.
    let loss = noise.square().square() / (centre * 108.0 * root.map(|x| x.min(1.0)));
    let [mut draws, cube, loss] = opaque([centre * cube, cube, loss]);
    for k in 0..LANES {
        let u = uniform(rng);
        let exact = || 0.5 * noise[k] * noise[k] + centre[k] * (1.0 - cube[k] + cube[k].ln());
        if !(shape[k] >= 1.0 && cube[k] > 0.0 && (u < 1.0 - loss[k] || u.ln() < exact())) {
            draws[k] = gamma(rng, shape[k]);
        }
    }
    draws
}

#[inline(always)]
fn box_muller([first, second]: [Lanes; 2]) -> [Lanes; 2] {
    turn([radius(first), second])
}

/// `sqrt(-2 ln(2 - uniform))`.
#[inline(always)]
fn radius(uniform: Lanes) -> Lanes {
    // Splits off a power of two, leaving a mantissa within a factor of √2 of 1.
    let (least, shift) = (FRAC_1_SQRT_2.to_bits(), (1_u64 << 52) as f64);
    let moved = (Lanes::splat(2.0) - uniform)
        .map(|x| f64::from_bits(x.to_bits().wrapping_add(1.0_f64.to_bits() - least)));
    // The exponent's bits, placed in the mantissa of 2^52, read as a number.
    let exponent =
        moved.map(|x| f64::from_bits(x.to_bits() >> 52 | shift.to_bits())) - (shift + 1023.0);
    let mantissa = moved.map(|x| f64::from_bits((x.to_bits() & MANTISSA) + least));
    ((exponent * LN_2 + (mantissa - 1.0).ln_1p_series::<9>()) * 2.0)
        .map(f64::abs)
        .sqrt()
}

/// The point at `radius`, at the angle that a `uniform` stands for.
#[inline(always)]
fn turn([radius, uniform]: [Lanes; 2]) -> [Lanes; 2] {
    // A Taylor series at a quarter of the angle, which is then doubled twice.
    let quarter = (uniform - 1.5) * FRAC_PI_2;
    let mut sine = [1.0; 8];
    for k in 1..8 {
        sine[k] = -sine[k - 1] / (2 * k * (2 * k + 1)) as f64;
    }
    let sin = quarter * quarter.square().polynomial(&sine);
    let (sin, cos) = (
        sin * (Lanes::ONE - sin.square()).sqrt() * 2.0,
        Lanes::ONE - sin.square() * 2.0,
    );
    [
        radius * (cos.square() - sin.square()),
        radius * cos * sin * 2.0,
    ]
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use rand::SeedableRng;
    use statrs::distribution::{ContinuousCDF, Gamma};

    use super::*;
    use crate::numerics::{mean, variance};
    use crate::random::streams::stream;
    use crate::random::tests::distance_from_uniform;

    #[test]
    fn each_lane_follows_the_library_generator() {
        let mut generators = Generators(stream(3, &[]).random());
        let mut alone = [0, 1, 2, 3].map(|lane| {
            let bytes = generators.0.map(|words| words[lane].to_le_bytes());
            Rng::from_seed(bytes.as_flattened().try_into().unwrap())
        });
        let mut found = [Lanes::ZERO; 50];
        fill_uniform(&mut generators, &mut found);
        for lanes in found {
            let bits = alone.each_mut().map(|rng| rng.random::<u64>() >> 12);
            assert_eq!(lanes.0, bits.map(|bits| 1.0 + bits as f64 * f64::EPSILON));
        }
    }

    #[test]
    fn gamma_draws_follow_their_distribution() {
        let (rng, shapes, n) = (&mut stream(4, &[]), Lanes([0.4, 1.0, 2.5, 28.5]), 200_000);
        let mut noise = vec![Lanes::ZERO; n];
        fill_normal(rng, &mut noise);
        let draws: Vec<Lanes> = noise.iter().map(|&z| gamma_lanes(rng, shapes, z)).collect();
        for lane in 0..LANES {
            let distribution = Gamma::new(shapes[lane], 1.0).unwrap();
            let distance =
                distance_from_uniform(draws.iter().map(|x| distribution.cdf(x[lane])).collect());
            assert!(distance < 2.0 / (n as f64).sqrt(), "{lane}: {distance}");
        }
    }

    #[test]
    fn the_transform_matches_the_standard_library() {
        let rng = &mut stream(1, &[]);
        for k in 0..2000 {
            let (u, v) = (
                0.5_f64.powf(50.0 * uniform(rng).powi(k % 3 + 1)).min(0.999),
                uniform(rng),
            );
            let (first, second) = (2.0 - u, 1.0 + v);
            let (radius, angle) = (
                (-2.0 * (2.0 - first).ln()).sqrt(),
                2.0 * PI * (second - 1.5),
            );
            let [x, y] = box_muller([first, second].map(Lanes::splat));
            assert!(
                (x[0] - radius * angle.cos()).abs() + (y[3] - radius * angle.sin()).abs() < 1e-12
            );
        }
    }

    #[test]
    fn every_place_of_an_odd_batch_is_standard_and_uncorrelated() {
        let (rng, mut batch) = (&mut stream(2, &[]), [Lanes::ZERO; 3]);
        let draws: Vec<Vec<f64>> = (0..40_000)
            .map(|_| {
                fill_normal(rng, &mut batch);
                batch.iter().flat_map(|lanes| lanes.0).collect()
            })
            .collect();
        for (i, j) in (0..12).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let sums: Vec<f64> = draws.iter().map(|x| x[i] + x[j]).collect();
            let expected = if i == j { 4.0 } else { 2.0 };
            assert!(mean(&sums).abs() < 0.04 && (variance(&sums) / expected - 1.0).abs() < 0.03);
        }
    }
}
