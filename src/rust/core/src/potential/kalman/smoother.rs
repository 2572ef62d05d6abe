//! The simulation smoother of Durbin and Koopman (2002).

use multiversion::multiversion;

use super::filter::{Gains, filter, room, sized};
use super::rows::{Row, Rows};
use crate::potential::model::belief::group_lanes;
use crate::potential::model::common::Part;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::forward::simulate_states;
use crate::potential::model::state::{Group, State};
use crate::potential::model::system::{CYCLE, LAG, scaled_shocks, state_size};
use crate::random::{Rng, normal, stream};
use crate::simd::Lanes;

/// The stream from which a group of units' states are drawn. A saved fit's paths depend on it.
pub fn own_stream(key: u64, group: usize) -> Rng {
    stream(key, &[group as u64])
}

#[derive(Debug, Clone, Default)]
pub struct Smoother {
    pub gains: Gains,
    /// The gradient of the log likelihood in each step's predicted state.
    scores: Vec<Lanes>,
}

impl Smoother {
    /// Draws a group's states given `rows`, whose values it uses up.
    pub fn draw(&mut self, rng: &mut Rng, rows: &mut Rows, group: &mut Group) {
        let (series, steps) = (group.system.series, rows.values.len() / group.system.series);
        simulate_states(
            rng,
            &group.system,
            &group.factors,
            &mut group.states,
            0..steps,
        );
        subtract_series(group, rows);
        for row in &mut rows.further {
            let error = row.variance.sqrt() * Lanes::from_fn(|_| normal(rng));
            row.value -= row.dot(group.states_at(row.step)) + error;
        }
        let gains = Some(&mut self.gains);
        filter(&group.system, &group.factors, rows, false, gains);
        self.scores.resize(steps * state_size(series), Lanes::ZERO);
        sized!(
            series,
            rows,
            add_mean(&self.gains, rows, &mut self.scores, group)
        );
    }

    /// Draws the states that the `key` and the `tilts` of `state` name, for group `index` of the
    /// units, which `state` holds at `place`.
    pub fn draw_units(
        &mut self,
        model: &PotentialModel,
        state: &mut State,
        rows: &mut Rows,
        index: usize,
        place: usize,
    ) {
        let group = &mut state.units[place];
        rows.set_units(model, &state.common, index, &group.system, &group.targets);
        rows.set_tilts(&state.tilts, group_lanes(&model.weights, index));
        self.draw(&mut own_stream(state.key, index), rows, group);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn subtract_series(group: &Group, rows: &mut Rows) {
    for series in 0..group.system.series {
        rows.subtract(
            series,
            group.system.series,
            #[inline(always)]
            |step| Part::Whole.own(&group.system, series, group.states_at(step)),
        );
    }
}

/// Takes a row, which the filter kept at `position`, into a `score`.
#[inline(always)]
pub fn absorb<const N: usize>(score: &mut [Lanes; N], row: &Row, gains: &Gains, position: usize) {
    let (gain, _, mut weight) = gains.row::<N>(position);
    for (gain, score) in gain.iter().zip(score.iter()) {
        weight -= *gain * *score;
    }
    row.add_to(score, weight);
}

/// Adds the smoothed mean, from a start of mean zero, to the group's states.
#[multiversion(targets("x86_64+avx2"))]
fn add_mean<const N: usize>(gains: &Gains, rows: &Rows, scores: &mut [Lanes], group: &mut Group) {
    let system = &group.system;
    let (size, shocks) = (state_size(system.series), scaled_shocks(system.series));
    let (mut x, mut position) = ([Lanes::ZERO; N], rows.count());
    let mut further = rows.further.iter().rev().peekable();
    for (step, scores) in scores.chunks_exact_mut(size).enumerate().rev() {
        rows.retreat(system, &mut x, step);
        while let Some(row) = further.next_if(|row| row.step == step) {
            position -= 1;
            absorb(&mut x, row, gains, position);
        }
        for series in (0..room(N).min(system.series)).rev() {
            position -= 1;
            absorb(
                &mut x,
                &rows.series::<N>(system, series, step),
                gains,
                position,
            );
        }
        if let Some(&tilt) = rows.tilts.get(step) {
            Row::of(Part::Whole, system, 0, step).add_to(&mut x, tilt);
        }
        scores.iter_mut().zip(&x).for_each(|(score, x)| *score = *x);
    }
    let correlation = system.cycle_moments()[1];
    (x[CYCLE], x[LAG]) = (
        x[CYCLE] + correlation * x[LAG],
        x[LAG] + correlation * x[CYCLE],
    );
    for (state, x) in x[..size].iter_mut().enumerate() {
        *x *= system.start(state)[1];
    }
    let steps = scores
        .chunks_exact(size)
        .zip(group.states.chunks_exact_mut(size));
    for (step, (scores, states)) in steps.enumerate() {
        if step > 0 {
            system.advance(room(N), &mut x);
            let factors = &group.factors[step * shocks..][..shocks];
            for state in 0..N.min(size) {
                x[state] += system.scaled_variance(state, factors) * scores[state];
            }
        }
        states
            .iter_mut()
            .zip(&x)
            .for_each(|(state, x)| *state += *x);
    }
}
