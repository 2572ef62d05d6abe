//! An approximate inverse of the covariance of the total's changes. It decides only how soon the
//! conjugate gradients end.
//!
//! It is exact for an economy whose output is a random walk plus AR(1) noise, each as variable as
//! the aggregate's, and whose published years' means are known. The inverse times some changes is
//! then the smoothed error in them, over its variance.

use crate::banded::BandedGaussian;
use crate::potential::model::belief::group_lanes;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::output::{OUTPUT_SIGNAL, Total};
use crate::potential::model::state::State;
use crate::potential::model::system::{CYCLE, level, noise};
use crate::simd::Lanes;

// The unknowns at each step.
const LEVEL: usize = 0;
const NOISE: usize = 1;
const ERROR: usize = 2;

/// The variance of what should be exact, as a share of the error's.
const SLACK: f64 = 1e-3;

const fn at(step: usize, unknown: usize) -> usize {
    3 * step + unknown
}

pub struct Preconditioner<'a> {
    model: &'a PotentialModel,
    total: &'a Total,
    equations: BandedGaussian,
    variance: f64,
}

impl<'a> Preconditioner<'a> {
    pub fn new(model: &'a PotentialModel, total: &'a Total) -> Self {
        let width = at(model.years.length.max(2), 0);
        Self {
            equations: BandedGaussian::new(at(model.steps, 0), width),
            variance: 1.0,
            model,
            total,
        }
    }

    pub fn fit(&mut self, state: &State) {
        let (model, equations, signal) = (self.model, &mut self.equations, &state.signals[0]);
        let (variance, length) = (state.total_variance, model.years.length as f64);
        let persistence = signal.system.equations[0].persistence[OUTPUT_SIGNAL];
        equations.clear();
        equations.add(&[(at(0, LEVEL), 1.0)], 0.0, 1.0);
        equations.add(&[(at(0, NOISE), 1.0)], 0.0, 1.0);
        for step in 1..model.steps {
            let common = |own| signal.system.scaled_variance(own, signal.factors_at(step));
            let [mut lasting, mut passing] = [level(0), noise(0)].map(|x| common(x)[OUTPUT_SIGNAL]);
            let mut unpublished = 0.0;
            for (index, group) in state.units.iter().enumerate() {
                let squares = group_lanes(&model.weights, index).square();
                let own = |own| squares * group.system.scaled_variance(own, group.factors_at(step));
                let [cycle, level, noise] = [CYCLE, level(0), noise(0)].map(own);
                let lacking = Lanes::ONE - model.data[index].observed[step * model.series()];
                lasting += (cycle + level).sum();
                passing += noise.sum();
                unpublished += (lacking * (cycle + level + noise)).sum();
            }
            let laws = [
                (LEVEL, 1.0, lasting),
                (NOISE, persistence, passing),
                (ERROR, 1.0, variance),
            ];
            for (unknown, lag, variance) in laws {
                let terms = [(at(step, unknown), 1.0), (at(step - 1, unknown), -lag)];
                equations.add(&terms, 0.0, variance);
            }
            if model.published[step] {
                let both = |step| [LEVEL, NOISE].map(|x| (at(step, x), length.recip()));
                let terms: Vec<_> = model.years.ending(step).flat_map(both).collect();
                equations.add(&terms, 0.0, SLACK * variance + length * unpublished);
            }
        }
        for &step in &self.total.steps {
            equations.add(&sum(step), 0.0, SLACK * variance);
        }
        equations.factor();
        self.variance = variance;
    }

    pub fn solve(&mut self, changes: &[f64], solution: &mut [f64]) {
        let mut level = 0.0;
        self.equations.clear_linear();
        for ((_, to), change) in self.total.intervals().zip(changes) {
            level += change;
            let weight = level / (SLACK * self.variance);
            self.equations.add_linear(&sum(to), weight);
        }
        let mean = self.equations.solve();
        for ((from, to), x) in self.total.intervals().zip(solution) {
            let error = mean[at(to, ERROR)] - mean[at(from, ERROR)];
            *x = error / ((to - from) as f64 * self.variance);
        }
    }
}

fn sum(step: usize) -> [(usize, f64); 3] {
    [LEVEL, NOISE, ERROR].map(|unknown| (at(step, unknown), 1.0))
}
