//! The boosted filter of Phillips and Shi (2021), which filters the cycle again and again.
//!
//! With `S` the smoother, the cycle after `m` passes is `(I - S)^m y`. Their criterion is its sum
//! of squares over that after one pass, plus `log(n) trace(I - (I - S)^m) / trace(I - S)`.

use std::collections::HashMap;
use std::f64::consts::FRAC_PI_2;

use super::batch::{Batch, Period};
use super::kalman::smooth;
use crate::numerics::or_zero;
use crate::series::{BATCH, Sample, SeriesFilter, is_straight};
use crate::simd::{LANES, sum_by};
use crate::{Control, Result};

/// Its one fact is the number of passes.
pub struct Boosted {
    lambda: f64,
    passes: usize,
    /// Stop at the criterion's first minimum, if that comes within `passes`?
    by_criterion: bool,
    /// For complete series, by length.
    spectra: HashMap<usize, Spectrum>,
    batch: Batch,
    /// The batch's cycles after one more pass.
    next: Vec<Period>,
}

/// The traces of the powers of `I - S` so far, from its eigenvalues.
struct Spectrum {
    eigenvalues: Vec<f64>,
    powers: Vec<f64>,
    traces: Vec<f64>,
}

impl Spectrum {
    fn new(lambda: f64, periods: usize) -> Self {
        let kept = |mu: f64| lambda * mu / (1.0 + lambda * mu);
        let eigenvalues: Vec<f64> = penalty_eigenvalues(periods).map(kept).collect();
        Self {
            powers: eigenvalues.clone(),
            eigenvalues,
            traces: Vec::new(),
        }
    }

    fn trace(&mut self, passes: usize) -> f64 {
        while self.traces.len() < passes {
            self.traces.push(self.powers.iter().sum());
            // Dropping what has all but vanished keeps subnormal numbers out.
            let next = |(power, x): (&mut f64, &f64)| {
                *power = if *power > 1e-100 { *power * x } else { 0.0 }
            };
            self.powers.iter_mut().zip(&self.eigenvalues).for_each(next);
        }
        self.traces[passes - 1]
    }
}

/// The `periods - 2` eigenvalues of `K'K` that are not zero, where `K` takes second differences.
///
/// They are those of `KK'`, whose eigenvectors are a sinusoid of frequency `theta` plus a
/// hyperbolic one of rate `phi`, with `sinh(phi / 2) = sin(theta / 2)`, that vanish at two places
/// beyond each end. That condition gives a fixed point for each `theta`, and the eigenvalue `16
/// sin⁴(theta / 2)`.
pub(super) fn penalty_eigenvalues(periods: usize) -> impl Iterator<Item = f64> {
    let half = 0.5 * periods as f64;
    (1..periods - 1).map(move |j| {
        let mut theta = (j as f64 + 0.5) * FRAC_PI_2 / half;
        for _ in 0..200 {
            let (sine, cosine) = (0.5 * theta).sin_cos();
            let ends = (2.0 * sine.asinh() * half).tanh();
            let ends = if j % 2 == 1 { ends } else { ends.recip() };
            let next =
                ((j + 1) as f64 * FRAC_PI_2 - (ends * cosine / sine.hypot(1.0)).atan()) / half;
            if (std::mem::replace(&mut theta, next) - next).abs() <= 2.0 * f64::EPSILON * next {
                break;
            }
        }
        16.0 * (0.5 * theta).sin().powi(4)
    })
}

/// One pass: leaves the cycle's trend in `change`, and takes it from the cycle.
fn pass(cycle: &mut [f64], lambda: f64, change: &mut [f64]) {
    smooth(cycle, lambda, change, |_, _, _| {});
    cycle
        .iter_mut()
        .zip(&*change)
        .for_each(|(cycle, change)| *cycle -= change);
}

/// The first `passes` traces for a series with missing values, one observation at a time.
fn traces_with_gaps(y: &[f64], lambda: f64, passes: usize, control: &Control) -> Result<Vec<f64>> {
    let (mut traces, mut change) = (vec![0.0; passes], vec![0.0; y.len()]);
    for t in (0..y.len()).filter(|&t| !y[t].is_nan()) {
        let mut column: Vec<f64> = y
            .iter()
            .map(|y| if y.is_nan() { f64::NAN } else { 0.0 })
            .collect();
        column[t] = 1.0;
        for trace in &mut traces {
            control.check()?;
            pass(&mut column, lambda, &mut change);
            *trace += column[t];
        }
    }
    Ok(traces)
}

impl Boosted {
    pub fn new(lambda: f64, passes: usize, by_criterion: bool) -> Self {
        Self {
            lambda,
            passes,
            by_criterion,
            spectra: HashMap::new(),
            batch: Batch::default(),
            next: Vec::new(),
        }
    }

    /// `trace((I - S)^passes)`. `known` keeps the traces of a series with missing values.
    fn trace(
        &mut self,
        y: &[f64],
        count: usize,
        passes: usize,
        known: &mut Vec<f64>,
        control: &Control,
    ) -> Result<f64> {
        if count == y.len() {
            let spectrum = self
                .spectra
                .entry(count)
                .or_insert_with(|| Spectrum::new(self.lambda, count));
            return Ok(spectrum.trace(passes));
        }
        if known.len() < passes {
            *known = traces_with_gaps(y, self.lambda, (2 * passes).max(8), control)?;
        }
        Ok(known[passes - 1])
    }

    /// The criterion's second term, for `count` observations.
    fn penalty(
        &mut self,
        y: &[f64],
        count: usize,
        passes: usize,
        known: &mut Vec<f64>,
        control: &Control,
    ) -> Result<f64> {
        let mut trace = |passes| self.trace(y, count, passes, known, control);
        Ok((count as f64).ln() * (count as f64 - trace(passes)?) / trace(1)?)
    }
}

impl SeriesFilter for Boosted {
    fn facts(&self) -> usize {
        1
    }

    fn apply(
        &mut self,
        y: &[f64],
        trend: &mut [f64],
        facts: &mut [f64],
        control: &Control,
    ) -> Result<bool> {
        let count = y.iter().filter(|y| !y.is_nan()).count();
        if count < 3 {
            return Ok(false);
        }
        let (mut cycle, mut change, mut known) = (y.to_vec(), vec![0.0; y.len()], Vec::new());
        pass(&mut cycle, self.lambda, trend);
        let size = cycle.iter().fold(0.0, |size: f64, x| size.max(x.abs()));
        let squares = |cycle: &[f64]| cycle.iter().map(|x| or_zero(x / size).powi(2)).sum::<f64>();
        let first = squares(&cycle);
        let mut criterion = |this: &mut Self, cycle: &[f64], passes: usize| -> Result<f64> {
            Ok(squares(cycle) / first + this.penalty(y, count, passes, &mut known, control)?)
        };
        facts[0] = 1.0;
        if self.by_criterion && (size == 0.0 || is_straight(y)) {
            return Ok(true);
        }
        let mut best = if self.by_criterion {
            criterion(self, &cycle, 1)?
        } else {
            f64::NAN
        };
        for passes in 2..=self.passes {
            control.check()?;
            pass(&mut cycle, self.lambda, &mut change);
            if self.by_criterion {
                let next = criterion(self, &cycle, passes)?;
                if next.is_nan() || next > std::mem::replace(&mut best, next) {
                    break;
                }
            }
            trend
                .iter_mut()
                .zip(&change)
                .for_each(|(trend, change)| *trend += change);
            facts[0] = passes as f64;
        }
        Ok(true)
    }

    fn apply_batch(
        &mut self,
        sample: Sample,
        trend: &mut [f64],
        facts: &mut [f64],
        control: &Control,
    ) -> Result<bool> {
        // These have no missing value, and squares that stay in range.
        let usual = |y: &[f64]| (1e-100..1e100).contains(&sum_by(y, f64::abs)) && !is_straight(y);
        if !(3..=10_000).contains(&sample.periods) || !sample.iter().all(usual) {
            return Ok(false);
        }
        self.batch.load(sample, self.lambda);
        let (mut first, mut best) = ([0.0; BATCH], [f64::INFINITY; BATCH]);
        let mut finish = |batch: &Batch, i: usize, passes: usize| {
            let values = sample.series(i).iter().zip(batch.series(i));
            for (trend, (y, cycle)) in trend[i * sample.periods..].iter_mut().zip(values) {
                *trend = y - cycle;
            }
            facts[i] = passes as f64;
        };
        let mut running: Vec<usize> = (0..BATCH).collect();
        for passes in 1..=self.passes {
            control.check()?;
            let squares = self.batch.pass(&mut self.next);
            if self.by_criterion {
                let y = sample.series(0);
                let penalty = self.penalty(y, y.len(), passes, &mut Vec::new(), control)?;
                running.retain(|&i| {
                    let squares = squares[i / LANES][i % LANES];
                    if passes == 1 {
                        first[i] = squares;
                    }
                    let next = squares / first[i] + penalty;
                    let falls = next <= std::mem::replace(&mut best[i], next) || passes == 1;
                    if !falls {
                        finish(&self.batch, i, passes - 1);
                    }
                    falls
                });
            }
            std::mem::swap(&mut self.batch.cycle, &mut self.next);
            if running.is_empty() {
                break;
            }
        }
        running
            .iter()
            .for_each(|&i| finish(&self.batch, i, self.passes));
        Ok(true)
    }
}
