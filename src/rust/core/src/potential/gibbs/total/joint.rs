//! The states of every unit and of output's common factor, given the total.
//!
//! They are drawn without it, and then corrected by kriging. With `A` the total's changes as a
//! function of the states, `C` the states' covariance and `V` that of the total's errors,
//!
//! ```text
//! states += C A' m          (A C A' + V) m = total's changes - A states - drawn errors
//! ```
//!
//! All units share the multipliers `A' m`, so a kept draw need hold only those for each unit's
//! states to be found again. `A C A'` is never formed: conjugate gradients need only products with
//! it, and those are linear in units and periods.

use super::preconditioner::Preconditioner;
use super::{believed_periods, errors};
use crate::numerics::conjugate_gradients;
use crate::potential::model::belief::group_lanes;
use crate::potential::model::common::{COMPONENTS, OUTPUT_FACTOR, Part};
use crate::potential::model::conditioning::{draw_states, own_stream, row, set_multipliers};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::form::with_form;
use crate::potential::model::state::State;
use crate::potential::model::total::Total;
use crate::random::{Rng, normal};
use crate::simd::Lanes;
use crate::state_space::{Observations, Row, Smoother, covariance_product};
use crate::{Error, Result};

/// The error left in the states, in standard deviations, summed in squares over all directions.
const TOLERANCE: f64 = 1e-7;

pub struct JointDraw<'a> {
    model: &'a PotentialModel,
    total: &'a Total,
    /// For each group of units, and then for the factor.
    filtered: Vec<(Observations, Smoother)>,
    preconditioner: Preconditioner<'a>,
    response: Vec<Lanes>,
}

fn factor_lane() -> Lanes {
    Lanes::from_fn(|lane| f64::from(lane == OUTPUT_FACTOR))
}

/// What the factor keeps: its mean in each published year, and its noise under a belief.
fn factor_rows(model: &PotentialModel, state: &State) -> Observations {
    let mut rows = Observations {
        values: vec![Lanes::ZERO; model.length],
        observed: vec![Lanes::ZERO; model.length],
        ..Observations::default()
    };
    model.average_factor(&mut rows, &state.common, 0);
    let held = |period| Row {
        value: Lanes::splat(state.common.part(Part::Cycle, OUTPUT_FACTOR, period)),
        observed: factor_lane(),
        ..row(Part::Cycle, &state.factors[0].system, 0, period)
    };
    rows.further = believed_periods(model).into_iter().map(held).collect();
    rows
}

impl<'a> JointDraw<'a> {
    pub fn new(model: &'a PotentialModel, total: &'a Total) -> Self {
        Self {
            filtered: vec![Default::default(); model.groups() + 1],
            preconditioner: Preconditioner::new(model, total),
            response: vec![Lanes::ZERO; model.length],
            model,
            total,
        }
    }

    /// Sets the state's `multipliers`, and the states that they and its `key` give.
    pub fn draw(&mut self, rng: &mut Rng, state: &mut State) -> Result<()> {
        let (total, kept) = (self.total, factor_rows(self.model, state));
        state.multipliers.fill(0.0);
        self.draw_given_multipliers(&kept, state);
        let variance = state.total_variance;
        let noisy =
            |(error, periods): (f64, f64)| error + (periods * variance).sqrt() * normal(rng);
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
        let (mut multipliers, mut moved) = (vec![0.0; model.length], vec![0.0; model.length]);
        let product = |x: &[f64], product: &mut [f64]| {
            spread(total, x, &mut multipliers);
            moved.fill(0.0);
            for (index, (rows, smoother)) in filtered.iter_mut().enumerate() {
                let (group, weights) = match state.units.get(index) {
                    Some(group) => (group, group_lanes(&model.weights, index).square()),
                    None => (&state.factors[0], factor_lane()),
                };
                set_multipliers(rows, &group.system, &multipliers, Lanes::ONE);
                with_form!(group.system.shape.observing(rows), |form| {
                    covariance_product(&form(&group.system), rows, &mut smoother.gains, response)
                });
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
        spread(total, &solution, &mut state.multipliers);
        self.draw_given_multipliers(&kept, state);
        Ok(())
    }

    fn draw_given_multipliers(&mut self, kept: &Observations, state: &mut State) {
        let (model, groups) = (self.model, self.model.groups());
        let ((rows, smoother), group) = (&mut self.filtered[groups], &mut state.factors[0]);
        rows.clone_from(kept);
        set_multipliers(rows, &group.system, &state.multipliers, factor_lane());
        draw_states(&mut own_stream(state.key, groups), smoother, rows, group);
        for (period, components) in state.common.paths[OUTPUT_FACTOR].iter_mut().enumerate() {
            *components = COMPONENTS.map(|own| group.states_at(period)[own][OUTPUT_FACTOR]);
        }
        for (index, (rows, smoother)) in self.filtered[..groups].iter_mut().enumerate() {
            model.draw_units(smoother, state, rows, index, index);
        }
    }
}

/// The multiplier in each period that has these coefficients on the total's changes.
fn spread(total: &Total, coefficients: &[f64], multipliers: &mut [f64]) {
    multipliers.fill(0.0);
    for ((from, to), x) in total.intervals().zip(coefficients) {
        multipliers[from] -= x;
        multipliers[to] += x;
    }
}
