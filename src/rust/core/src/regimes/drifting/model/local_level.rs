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
    let mut ahead = Lanes::splat(start);
    for (t, &weight) in weights.iter().enumerate() {
        let weight = weight * factor;
        let shrink = (weight * ahead + 1.0).recip();
        level.precision[t] = weight * shrink;
        level.variance[t] = ahead * shrink;
        level.gain[t] = level.variance[t] * weight;
        ahead = level.variance[t] + level.step;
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
    let width = shared.len() / values.len();
    let (mut means, mut errors) = ([Lanes::ZERO; MOST_SERIES], [Lanes::ZERO; MOST_SERIES]);
    out.fill(Lanes::ZERO);
    for (t, (&value, row)) in values.iter().zip(shared.chunks_exact(width)).enumerate() {
        let (gain, precision, mut sums) = (level.gain[t], level.precision[t], out.iter_mut());
        errors[0] = value - means[0];
        means[0] += gain * errors[0];
        sums.next();
        for (i, &x) in (1..MOST_SERIES).zip(row) {
            errors[i] = Lanes::splat(x) - means[i];
            means[i] += gain * errors[i];
            let weighted = precision * errors[i];
            for (&error, sum) in errors[..=i].iter().zip(&mut sums) {
                *sum += weighted * error;
            }
        }
    }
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
