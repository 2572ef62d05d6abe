//! Observations of each unit that stand for the total, while its parameters and scales are drawn.
//!
//! Hold the aggregate's output, and let output's common noise take up any change in the units'
//! weighted sum. The total then says nothing more, and that noise's own law ties the units, far
//! more loosely. An auxiliary vector makes its steps independent (Geman and Yang 1995), which
//! leaves a noisy observation of the sum at each step. That noise is split among the units, as a
//! belief's is. In a year for which any unit's output is published, every unit keeps its mean, so
//! that the common noise keeps its own and disturbs no figure.

use super::believed_steps;
use crate::potential::kalman::rows::{Row, Rows};
use crate::potential::model::belief::group_lanes;
use crate::potential::model::common::{Common, Part};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::output::OUTPUT_SIGNAL;
use crate::potential::model::state::State;
use crate::potential::model::system::{System, level, noise};
use crate::random::{Rng, fill_normal, normal};
use crate::simd::{LANES, Lanes};

pub struct Loosened {
    /// By group, then step: the sum of a published year's output, and the noisy observations.
    held: Vec<Vec<Lanes>>,
    targets: Vec<Vec<Lanes>>,
    /// By step, the variance of that noise.
    variances: Vec<f64>,
}

/// For each step, the mean and the precision of the change in the path that takes up the units'.
/// With a belief about the gap, that path is the common level.
fn separate_steps(rng: &mut Rng, model: &PotentialModel, state: &State) -> Vec<(f64, f64)> {
    let (group, path) = (&state.signals[0], &state.common.paths[OUTPUT_SIGNAL]);
    let (own, component, persistence, drift) = if believed_steps(model).is_empty() {
        let persistence = group.system.equations[0].persistence[OUTPUT_SIGNAL];
        (noise(0), 3, persistence, 0.0)
    } else {
        (level(0), 2, 1.0, 1.0)
    };
    let mut steps = vec![(0.0, 0.0); model.steps];
    for step in 1..model.steps {
        let variance = group.system.scaled_variance(own, group.factors_at(step))[OUTPUT_SIGNAL];
        let before = persistence * path[step - 1][component] + drift * path[step - 1][1];
        let score = (before - path[step][component]) / variance;
        // The auxiliary has the precision that cancels the product of the two steps' changes.
        let coupling = persistence / variance * f64::from(step > 1);
        let auxiliary = coupling.sqrt() * normal(rng);
        steps[step] = (score + auxiliary, variance.recip() + coupling);
        steps[step - 1].0 += auxiliary - persistence * score;
        steps[step - 1].1 += coupling + persistence * persistence / variance;
    }
    steps.iter().map(|&(x, p)| (x / p, p)).collect()
}

impl Loosened {
    pub fn draw(rng: &mut Rng, model: &PotentialModel, state: &State) -> Self {
        let steps = separate_steps(rng, model, state);
        // Shares of the noise in proportion to the squared weights leave all units equally free.
        let squares: f64 = model.weights.iter().map(|w| w * w).sum();
        let variances: Vec<f64> = steps.iter().map(|x| (x.1 * squares).recip()).collect();
        let mut rest: Vec<f64> = steps.iter().map(|x| -x.0).collect();
        let mut targets = vec![vec![Lanes::ZERO; model.steps]; model.groups()];
        for (index, targets) in targets.iter_mut().enumerate() {
            fill_normal(rng, targets);
            let weights = group_lanes(&model.weights, index);
            for (step, target) in targets.iter_mut().enumerate().skip(1) {
                *target = *target * variances[step].sqrt();
                rest[step] -= (weights * *target).sum();
            }
        }
        let mut held = vec![vec![Lanes::ZERO; model.steps]; model.groups()];
        for (index, group) in state.units.iter().enumerate() {
            let (shares, mut sum) = (group_lanes(&model.weights, index) / squares, Lanes::ZERO);
            for step in 1..model.steps {
                let output = group.part(&state.common, Part::Whole, 0, step);
                sum = sum * f64::from(model.years.continues(step)) + output;
                held[index][step] = sum;
                targets[index][step] += output + shares * rest[step];
            }
        }
        Self {
            held,
            targets,
            variances,
        }
    }

    /// Adds these observations to a group's `rows`, less what is common.
    pub fn add_to(
        &self,
        rows: &mut Rows,
        model: &PotentialModel,
        common: &Common,
        index: usize,
        system: &System,
    ) {
        let observed = group_lanes(&model.weights, index).map(|w| f64::from(w > 0.0));
        let live = Lanes::from_fn(|lane| f64::from(index * LANES + lane < model.weights.len()));
        let (beliefs, mut sum) = (rows.further.len(), Lanes::ZERO);
        for step in 1..model.steps {
            let common = common.loaded(Part::Whole, system, 0, step);
            sum = sum * f64::from(model.years.continues(step)) + common;
            if model.published[step] {
                rows.values[step * system.series] = self.held[index][step] - sum;
                rows.observed[step * system.series] = live;
            }
            // A period that is held by itself needs no target.
            if model.years.length > 1 || !model.published[step] {
                rows.further.push(Row {
                    value: self.targets[index][step] - common,
                    variance: Lanes::splat(self.variances[step]),
                    observed,
                    ..Row::of(Part::Whole, system, 0, step)
                });
            }
        }
        if beliefs > 0 {
            rows.further.sort_by_key(|row| row.step);
        }
    }
}
