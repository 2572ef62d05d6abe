//! A random walk seen with noise, for four series at once. Its precision is tridiagonal.

use multiversion::multiversion;

use super::block::Block;
use super::state::Unit;
use crate::numerics::LaneLogProduct;
use crate::random::{Rng, fill_normal};
use crate::regimes::model::shape::MAX_CLUSTERS;
use crate::simd::Lanes;

/// Growth, the factor and an indicator for each cluster.
pub(crate) const MOST_SERIES: usize = MAX_CLUSTERS + 2;

pub(crate) struct LocalLevel {
    /// The variance of the walk's steps.
    step: Lanes,
    /// The Kalman filter's gain, the precision of its error and the variance of its estimate.
    gain: Vec<Lanes>,
    precision: Vec<Lanes>,
    variance: Vec<Lanes>,
    noise: Vec<Lanes>,
}

impl LocalLevel {
    pub fn new(periods: usize) -> Self {
        let path = vec![Lanes::ZERO; periods];
        Self {
            step: Lanes::ONE,
            gain: path.clone(),
            precision: path.clone(),
            variance: path.clone(),
            noise: path,
        }
    }

    /// Sets up for a walk whose first value and steps have the variances `start` and `step`, and
    /// for observations whose precisions are `weights` times `factor`; zero is missing.
    pub fn prepare(&mut self, start: f64, step: Lanes, weights: &[Lanes], factor: Lanes) {
        self.step = step;
        gains(self, start, weights, factor);
    }

    /// Sets up for the own trends of a group of units.
    pub fn prepare_units(&mut self, block: &Block, group: usize, unit: impl Fn(usize) -> Unit) {
        let step = block.gather(group, |n| unit(n).step).square();
        let precision = block.gather(group, |n| unit(n).sigma2.recip());
        self.prepare(
            block.prior.own_start(),
            step,
            &block.weights[block.path_of(group)],
            precision,
        );
    }

    /// The log of the determinant of the walk's posterior covariance over that of its prior's.
    pub fn log_shrinkage(&self) -> Lanes {
        log_shrinkage(self)
    }

    /// The log density of the observations `values`, up to terms in their precisions alone.
    pub fn log_likelihood(&self, values: &[Lanes]) -> Lanes {
        (self.log_shrinkage() - squares(self, values)) * 0.5
    }

    /// The inner products of `values` and the `shared` series in the inverse of the observations'
    /// covariance, the walk being integrated out. `shared` is stored by period, and `out` is the
    /// lower triangle by rows. The product of `values` with itself is left at zero.
    pub fn products(&self, values: &[Lanes], shared: &[f64], out: &mut [Lanes]) {
        products(self, values, shared, out);
    }

    /// Replaces the observations in `values` by a draw of the walk, or without `rng` by its mean.
    pub fn draw(&mut self, rng: Option<&mut Rng>, values: &mut [Lanes]) {
        match rng {
            Some(rng) => fill_normal(rng, &mut self.noise),
            None => self.noise.fill(Lanes::ZERO),
        }
        filter_and_sample(self, values);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn gains(level: &mut LocalLevel, start: f64, weights: &[Lanes], factor: Lanes) {
    // The prediction's variance is `above / below`, which keeps divisions off the critical path.
    let (mut above, mut below, step) = (Lanes::splat(start), Lanes::ONE, level.step);
    let outputs = level
        .gain
        .iter_mut()
        .zip(&mut level.precision)
        .zip(&mut level.variance);
    for (t, (&weight, ((gain, precision), variance))) in weights.iter().zip(outputs).enumerate() {
        let weight = weight * factor;
        let next = below + weight * above;
        let inverse = next.recip();
        (*precision, *variance) = (weight * below * inverse, above * inverse);
        *gain = *variance * weight;
        (above, below) = if t % 8 == 7 {
            (*variance + step, Lanes::ONE)
        } else {
            (step * below + (step * weight + 1.0) * above, next)
        };
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn log_shrinkage(level: &LocalLevel) -> Lanes {
    let mut product = LaneLogProduct::ONE;
    for &gain in &level.gain {
        product.times(Lanes::ONE - gain);
    }
    product.ln()
}

#[multiversion(targets("x86_64+avx2"))]
fn squares(level: &LocalLevel, values: &[Lanes]) -> Lanes {
    let (mut mean, mut total) = (Lanes::ZERO, Lanes::ZERO);
    for ((&value, &gain), &precision) in values.iter().zip(&level.gain).zip(&level.precision) {
        let error = value - mean;
        mean += gain * error;
        total += precision * error.square();
    }
    total
}

#[multiversion(targets("x86_64+avx2"))]
fn products(level: &LocalLevel, values: &[Lanes], shared: &[f64], out: &mut [Lanes]) {
    // With a constant width the loops unroll, which makes them several times faster.
    match shared.len() / values.len() {
        1 => sum_products::<2>(level, values, shared, 1, out),
        2 => sum_products::<3>(level, values, shared, 2, out),
        3 => sum_products::<4>(level, values, shared, 3, out),
        4 => sum_products::<5>(level, values, shared, 4, out),
        5 => sum_products::<6>(level, values, shared, 5, out),
        width => sum_products::<MOST_SERIES>(level, values, shared, width, out),
    }
}

/// `ROOM` is more than `width`, the number of shared series.
#[inline(always)]
fn sum_products<const ROOM: usize>(
    level: &LocalLevel,
    values: &[Lanes],
    shared: &[f64],
    width: usize,
    out: &mut [Lanes],
) {
    let (mut means, mut errors) = ([Lanes::ZERO; ROOM], [Lanes::ZERO; ROOM]);
    let mut sums = [[Lanes::ZERO; ROOM]; ROOM];
    let filter = level.gain.iter().zip(&level.precision);
    for ((&value, row), (&gain, &precision)) in
        values.iter().zip(shared.chunks_exact(width)).zip(filter)
    {
        errors[0] = value - means[0];
        means[0] += gain * errors[0];
        for i in 1..width + 1 {
            errors[i] = Lanes::splat(row[i - 1]) - means[i];
            means[i] += gain * errors[i];
            let weighted = precision * errors[i];
            for j in 0..i + 1 {
                sums[i][j] += weighted * errors[j];
            }
        }
    }
    let triangle = sums.iter().enumerate().flat_map(|(i, row)| &row[..=i]);
    out.iter_mut()
        .zip(triangle)
        .for_each(|(out, &sum)| *out = sum);
}

#[multiversion(targets("x86_64+avx2"))]
fn filter_and_sample(level: &LocalLevel, values: &mut [Lanes]) {
    let mut mean = Lanes::ZERO;
    for (value, &gain) in values.iter_mut().zip(&level.gain) {
        mean += gain * (*value - mean);
        *value = mean;
    }
    let (last, step) = (values.len() - 1, level.step);
    let mut next = mean + level.variance[last].sqrt() * level.noise[last];
    values[last] = next;
    let earlier = values[..last]
        .iter_mut()
        .zip(&level.variance)
        .zip(&level.noise);
    for ((value, &variance), &noise) in earlier.rev() {
        let pull = variance / (variance + step);
        next = (*value - pull * *value + (pull * step).sqrt() * noise) + pull * next;
        *value = next;
    }
}
