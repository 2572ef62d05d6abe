//! An approximate inverse of the covariance of the total's changes. It decides only how soon the
//! conjugate gradients end.
//!
//! It is exact for an economy whose output is a random walk plus AR(1) noise, each as variable as
//! the aggregate's, and whose published years' means are known. The inverse times some changes is
//! then the smoothed error in them, over its variance.

use crate::banded::BandedGaussian;
use crate::potential::model::belief::group_lanes;
use crate::potential::model::common::OUTPUT_FACTOR;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::state::State;
use crate::potential::model::system::{CYCLE, level, noise};
use crate::potential::model::total::Total;
use crate::simd::Lanes;

// The unknowns at each period.
const LEVEL: usize = 0;
const NOISE: usize = 1;
const ERROR: usize = 2;

/// The variance of what should be exact, as a share of the error's.
const SLACK: f64 = 1e-3;

const fn at(period: usize, unknown: usize) -> usize {
    3 * period + unknown
}

pub struct Preconditioner<'a> {
    model: &'a PotentialModel,
    total: &'a Total,
    equations: BandedGaussian,
    variance: f64,
}

impl<'a> Preconditioner<'a> {
    pub fn new(model: &'a PotentialModel, total: &'a Total) -> Self {
        let width = at(model.windows[0].length.max(2), 0);
        Self {
            equations: BandedGaussian::new(at(model.length, 0), width),
            variance: 1.0,
            model,
            total,
        }
    }

    pub fn fit(&mut self, state: &State) {
        let (model, equations, factor) = (self.model, &mut self.equations, &state.factors[0]);
        let (variance, length) = (state.total_variance, model.windows[0].length as f64);
        let persistence = factor.system.equations[0].persistence[OUTPUT_FACTOR];
        equations.clear();
        equations.add(&[(at(0, LEVEL), 1.0)], 0.0, 1.0);
        equations.add(&[(at(0, NOISE), 1.0)], 0.0, 1.0);
        for period in 1..model.length {
            let common = |own| factor.system.scaled_variance(own, factor.scales.at(period));
            let [mut permanent, mut transitory] =
                [level(0), noise(0)].map(|x| common(x)[OUTPUT_FACTOR]);
            let mut unpublished = 0.0;
            for (index, group) in state.units.iter().enumerate() {
                let squares = group_lanes(&model.weights, index).square();
                let own =
                    |own| squares * group.system.scaled_variance(own, group.scales.at(period));
                let [cycle, level, noise] = [CYCLE, level(0), noise(0)].map(own);
                let lacking = Lanes::ONE - model.data[index].observed[period * model.series()];
                permanent += (cycle + level).sum();
                transitory += noise.sum();
                unpublished += (lacking * (cycle + level + noise)).sum();
            }
            let processes = [
                (LEVEL, 1.0, permanent),
                (NOISE, persistence, transitory),
                (ERROR, 1.0, variance),
            ];
            for (unknown, lag, variance) in processes {
                let terms = [(at(period, unknown), 1.0), (at(period - 1, unknown), -lag)];
                equations.add(&terms, 0.0, variance);
            }
            if model.published[0][period] {
                let both = |period| [LEVEL, NOISE].map(|x| (at(period, x), length.recip()));
                let terms: Vec<_> = model.windows[0].ending(period).flat_map(both).collect();
                equations.add(&terms, 0.0, SLACK * variance + length * unpublished);
            }
        }
        for &period in &self.total.periods {
            equations.add(&sum(period), 0.0, SLACK * variance);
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

fn sum(period: usize) -> [(usize, f64); 3] {
    [LEVEL, NOISE, ERROR].map(|unknown| (at(period, unknown), 1.0))
}
