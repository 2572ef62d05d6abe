//! Intervals for the cycles' covariance and for Okun's coefficient.
//!
//! Each entry of the covariance is a sum of one term per period, and the bootstrap resamples blocks
//! of those terms. Filtering resampled series instead would add a jump at every join, which the
//! filter would take for cycle. `lambda` is held fixed.

use std::ops::Range;

use nalgebra::DMatrix;

use super::joint::Joint;
use super::paths::Model;
use super::separate;
use crate::bootstrap::{Bootstrap, Interval};
use crate::series::Sample;
use crate::{Control, Result};

/// The length of the longest cycle that the filter passes.
fn cutoff_period(lambda: f64) -> f64 {
    std::f64::consts::TAU * lambda.powf(0.25)
}

/// The entries `(i, j)`, `i <= j`, of a symmetric matrix, column by column.
fn entries(p: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..p).flat_map(|j| (0..=j).map(move |i| (i, j)))
}

fn position(i: usize, j: usize) -> usize {
    j * (j + 1) / 2 + i
}

/// The terms of the covariance of separately filtered series.
struct Separate {
    residuals: Vec<Vec<f64>>,
    counts: Vec<usize>,
}

impl Separate {
    fn new(y: Sample, lambda: f64, control: &Control) -> Result<Self> {
        let mut trend = vec![0.0; y.values.len()];
        Ok(Self {
            residuals: separate::residuals(y, lambda, &mut trend, control)?,
            counts: y.counts(),
        })
    }

    fn terms(&self, i: usize, j: usize) -> Vec<f64> {
        let (a, b) = (&self.residuals[i], &self.residuals[j]);
        let n = a.len() / 2;
        let divisor = ((self.counts[i] - 2) as f64 * (self.counts[j] - 2) as f64).sqrt();
        (0..n)
            .map(|t| (a[t] * b[t] + a[n + t] * b[n + t]) / divisor)
            .collect()
    }

    /// Each period's effect on the logarithm of a cycle's standard deviation.
    fn effects_on_scale(&self, y: Sample, i: usize) -> Vec<f64> {
        let terms = self.terms(i, i);
        let variance: f64 = terms.iter().sum();
        let share = |t| f64::from(y.observed(t, i)) / self.counts[i] as f64;
        let effect = |(t, term): (usize, &f64)| (term / variance - share(t)) / 2.0;
        terms.iter().enumerate().map(effect).collect()
    }

    /// Each period's effect on the correlation of two cycles.
    fn effects_on_correlation(&self, i: usize, j: usize) -> Vec<f64> {
        let terms = [self.terms(i, i), self.terms(j, j), self.terms(i, j)];
        let [ii, jj, ij] = [0, 1, 2].map(|k| terms[k].iter().sum::<f64>());
        let effect = |t: usize| {
            let growth = (terms[0][t] / ii + terms[1][t] / jj) / 2.0;
            (terms[2][t] - ij * growth) / (ii.sqrt() * jj.sqrt())
        };
        (0..terms[0].len()).map(effect).collect()
    }
}

/// The terms of every entry of the joint filter's covariance.
///
/// That filter's scales, and its correlations unless given, come from the same data. So a period's
/// term includes, to first order, what the period does to the covariance through them.
fn joint_terms(y: Sample, model: &Model, control: &Control) -> Result<Vec<Vec<f64>>> {
    let (p, counts, joint) = (y.width(), y.counts(), model.as_joint());
    let mut trend = vec![0.0; y.values.len()];
    let mut terms = vec![vec![0.0; y.periods]; position(0, p)];
    joint.products(y, &mut trend, control, |t, i, j, term| {
        terms[position(i, j)][t] = term / (counts[i] as f64 * counts[j] as f64).sqrt();
    })?;
    let mut add = |moved: Joint, step: f64, effects: Vec<f64>| -> Result<()> {
        let slopes: DMatrix<f64> =
            (moved.covariance(y, &mut trend, control)? - &model.covariance) / step;
        for (entry, terms) in entries(p).zip(&mut terms) {
            for (term, effect) in terms.iter_mut().zip(&effects) {
                *term += slopes[entry] * effect;
            }
        }
        Ok(())
    };
    let separate = Separate::new(y, model.lambda, control)?;
    for i in 0..p {
        let mut moved = joint.clone();
        moved.scale[i] *= 1.0 + 1e-4;
        add(moved, 1e-4, separate.effects_on_scale(y, i))?;
    }
    if let Some(lambda0) = model.lambda0 {
        let preliminary = Separate::new(y, lambda0, control)?;
        // Small enough to leave the matrix positive definite.
        let step = 1e-3 * model.rho.symmetric_eigenvalues().min();
        for (i, j) in entries(p).filter(|(i, j)| i != j) {
            let mut moved = joint.clone();
            moved.rho[(i, j)] += step;
            moved.rho[(j, i)] += step;
            add(moved, step, preliminary.effects_on_correlation(i, j))?;
        }
    }
    Ok(terms)
}

type Terms = Box<dyn Fn(usize, usize) -> Vec<f64>>;

/// A function that gives the terms of an entry.
fn terms(y: Sample, model: &Model, control: &Control) -> Result<Terms> {
    if model.joint {
        let terms = joint_terms(y, model, control)?;
        return Ok(Box::new(move |i, j| terms[position(i, j)].clone()));
    }
    let separate = Separate::new(y, model.lambda, control)?;
    Ok(Box::new(move |i, j| separate.terms(i, j)))
}

/// The periods outside which an entry's terms are zero. Resampling those would give empty blocks.
fn support(y: Sample, model: &Model, i: usize, j: usize) -> Range<usize> {
    if model.joint {
        return y.span();
    }
    let [a, b] = [i, j].map(|k| Sample::new(y.series(k), y.periods).span());
    let start = a.start.max(b.start);
    start..a.end.min(b.end).max(start)
}

/// For the entries `(i, j)`, `i <= j`, of the covariance, column by column.
pub fn covariance_intervals(
    y: Sample,
    model: &Model,
    bootstrap: &Bootstrap,
    control: &Control,
) -> Result<Vec<Interval>> {
    let terms = terms(y, model, control)?;
    let interval = |(i, j): (usize, usize)| {
        let span = support(y, model, i, j);
        let both = |t| f64::from(y.observed(t, i) && y.observed(t, j));
        let count: f64 = span.clone().map(both).sum();
        let shares: Vec<f64> = span.clone().map(|t| both(t) / count).collect();
        bootstrap.ratio(
            &terms(i, j)[span],
            &shares,
            cutoff_period(model.lambda),
            control,
        )
    };
    entries(y.width()).map(interval).collect()
}

/// For the covariance of the first two cycles over the variance of the `regressor`, 0 or 1.
pub fn okun_interval(
    y: Sample,
    model: &Model,
    regressor: usize,
    bootstrap: &Bootstrap,
    control: &Control,
) -> Result<Interval> {
    let terms = terms(y, model, control)?;
    let span = support(y, model, regressor, regressor);
    let (above, below) = (terms(0, 1), terms(regressor, regressor));
    bootstrap.ratio(
        &above[span.clone()],
        &below[span],
        cutoff_period(model.lambda),
        control,
    )
}

/// For the least-squares slope of one of the first two cycles on the other, the `regressor`, where
/// both are observed.
pub fn two_step_interval(
    cycles: Sample,
    regressor: usize,
    lambda: f64,
    bootstrap: &Bootstrap,
    control: &Control,
) -> Result<Interval> {
    bootstrap.slope(
        cycles.series(1 - regressor),
        cycles.series(regressor),
        cutoff_period(lambda),
        control,
    )
}
