//! The states of every unit and of output's common signal, given the total.
//!
//! They are drawn without it, and then corrected by kriging. The correction is a tilt that all
//! share, so a kept draw need hold only that for each unit's states to be found again. It solves a
//! system in the covariance of the total's changes, which is never formed: conjugate gradients need
//! only products with it, and those are linear in units and periods.

use super::preconditioner::Preconditioner;
use super::{believed_steps, errors};
use crate::numerics::conjugate_gradients;
use crate::potential::kalman::response::respond;
use crate::potential::kalman::rows::{Row, Rows};
use crate::potential::kalman::smoother::{Smoother, own_stream};
use crate::potential::model::belief::group_lanes;
use crate::potential::model::common::{COMPONENTS, Part};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::output::{OUTPUT_SIGNAL, Total};
use crate::potential::model::state::State;
use crate::random::{Rng, normal};
use crate::simd::Lanes;
use crate::{Error, Result};

/// The error left in the states, in standard deviations, summed in squares over all directions.
const TOLERANCE: f64 = 1e-7;

pub struct JointDraw<'a> {
    model: &'a PotentialModel,
    total: &'a Total,
    /// For each group of units, and then for the signal.
    filtered: Vec<(Rows, Smoother)>,
    preconditioner: Preconditioner<'a>,
    response: Vec<Lanes>,
}

fn signal_lane() -> Lanes {
    Lanes::from_fn(|lane| f64::from(lane == OUTPUT_SIGNAL))
}

/// What the signal keeps: its mean in each published year, and its noise under a belief.
fn signal_rows(model: &PotentialModel, state: &State) -> Rows {
    let mut rows = Rows {
        values: vec![Lanes::ZERO; model.steps],
        observed: vec![Lanes::ZERO; model.steps],
        ..Rows::default()
    };
    rows.average_signal(model, &state.common);
    let held = |step| Row {
        value: Lanes::splat(state.common.part(Part::Cycle, OUTPUT_SIGNAL, step)),
        observed: signal_lane(),
        ..Row::of(Part::Cycle, &state.signals[0].system, 0, step)
    };
    rows.further = believed_steps(model).into_iter().map(held).collect();
    rows
}

impl<'a> JointDraw<'a> {
    pub fn new(model: &'a PotentialModel, total: &'a Total) -> Self {
        Self {
            filtered: vec![Default::default(); model.groups() + 1],
            preconditioner: Preconditioner::new(model, total),
            response: vec![Lanes::ZERO; model.steps],
            model,
            total,
        }
    }

    /// Sets the state's `tilts`, and the states that they and its `key` give.
    pub fn draw(&mut self, rng: &mut Rng, state: &mut State) -> Result<()> {
        let (total, kept) = (self.total, signal_rows(self.model, state));
        state.tilts.fill(0.0);
        self.draw_tilted(&kept, state);
        let variance = state.total_variance;
        let noisy = |(error, steps): (f64, f64)| error + (steps * variance).sqrt() * normal(rng);
        let surprises: Vec<f64> = errors(self.model, total, state)
            .into_iter()
            .map(noisy)
            .collect();
        self.preconditioner.fit(state);
        let Self {
            model,
            filtered,
            preconditioner,
            response,
            ..
        } = self;
        let (mut tilts, mut moved) = (vec![0.0; model.steps], vec![0.0; model.steps]);
        let product = |x: &[f64], product: &mut [f64]| {
            spread(total, x, &mut tilts);
            moved.fill(0.0);
            for (index, (rows, smoother)) in filtered.iter_mut().enumerate() {
                let (group, weights) = match state.units.get(index) {
                    Some(group) => (group, group_lanes(&model.weights, index).square()),
                    None => (&state.signals[0], signal_lane()),
                };
                respond(&group.system, rows, &mut smoother.gains, &tilts, response);
                for (moved, response) in moved.iter_mut().zip(response.iter()) {
                    *moved += (weights * *response).sum();
                }
            }
            for ((product, x), (from, to)) in product.iter_mut().zip(x).zip(total.intervals()) {
                *product = moved[to] - moved[from] + (to - from) as f64 * variance * x;
            }
        };
        let approximate = |x: &[f64], solution: &mut [f64]| preconditioner.solve(x, solution);
        let solution = conjugate_gradients(product, approximate, &surprises, TOLERANCE);
        let solution = solution.ok_or_else(|| {
            let message =
                "The units' output can't be reconciled with the total. Check the scale of both.";
            Error::Numerical(message.into())
        })?;
        spread(total, &solution, &mut state.tilts);
        self.draw_tilted(&kept, state);
        Ok(())
    }

    fn draw_tilted(&mut self, kept: &Rows, state: &mut State) {
        let (model, groups) = (self.model, self.model.groups());
        let ((rows, smoother), group) = (&mut self.filtered[groups], &mut state.signals[0]);
        rows.clone_from(kept);
        rows.set_tilts(&state.tilts, signal_lane());
        smoother.draw(&mut own_stream(state.key, groups), rows, group);
        for (step, components) in state.common.paths[OUTPUT_SIGNAL].iter_mut().enumerate() {
            *components = COMPONENTS.map(|own| group.states_at(step)[own][OUTPUT_SIGNAL]);
        }
        for (index, (rows, smoother)) in self.filtered[..groups].iter_mut().enumerate() {
            smoother.draw_units(model, state, rows, index, index);
        }
    }
}

/// The tilt at each step that has these coefficients on the total's changes.
fn spread(total: &Total, coefficients: &[f64], tilts: &mut [f64]) {
    tilts.fill(0.0);
    for ((from, to), x) in total.intervals().zip(coefficients) {
        tilts[from] -= x;
        tilts[to] += x;
    }
}
