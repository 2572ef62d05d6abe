//! What a group's states are conditioned on, and their draw given that.

use multiversion::multiversion;

use super::belief::{Belief, group_lanes};
use super::common::{Common, Part};
use super::definition::PotentialModel;
use super::form::with_form;
use super::state::{Group, State};
use super::system::System;
use crate::random::{Rng, fill_normal, normal, stream};
use crate::simd::{LANES, Lanes};
use crate::state_space::outliers::Scales;
use crate::state_space::{self, Observations, Row, Smoother};

/// The stream from which a group of units' states are drawn. A saved fit's paths depend on it.
pub fn own_stream(key: u64, group: usize) -> Rng {
    stream(key, &[group as u64])
}

/// Each lane's log likelihood, up to a constant.
pub fn log_likelihood(system: &System, scales: &Scales, data: &Observations) -> Lanes {
    with_form!(system.shape.observing(data), |form| {
        state_space::log_likelihood(&form(system), scales, data)
    })
}

/// Draws a group's states given `data`, whose values it uses up.
pub fn draw_states(
    rng: &mut Rng,
    smoother: &mut Smoother,
    data: &mut Observations,
    group: &mut Group,
) {
    let periods = data.values.len() / group.system.shape.series;
    fill_normal(
        rng,
        &mut group.states[..periods * group.system.shape.stored()],
    );
    condition(smoother, data, group, || Lanes::from_fn(|_| normal(rng)));
}

/// The same, from the standard normal numbers that the states hold and those that `errors` gives.
pub fn condition(
    smoother: &mut Smoother,
    data: &mut Observations,
    group: &mut Group,
    errors: impl FnMut() -> Lanes,
) {
    let system = &group.system;
    with_form!(system.shape.observing(data), |form| {
        smoother.draw(
            &form(system),
            &group.scales,
            data,
            &mut group.states,
            errors,
        )
    });
}

/// An exact observation of a part of a series in every lane, with a value of zero.
#[inline(always)]
pub fn row(part: Part, system: &System, series: usize, period: usize) -> Row {
    Row {
        period,
        loadings: system.shape.loadings(system, part, series),
        value: Lanes::ZERO,
        variance: Lanes::ZERO,
        observed: Lanes::ONE,
    }
}

/// Gives each lane's own output its `weights` times the `multipliers`.
pub fn set_multipliers(data: &mut Observations, system: &System, x: &[f64], weights: Lanes) {
    data.target = system.shape.loadings(system, Part::Whole, 0);
    data.multipliers.clear();
    data.multipliers.extend(x.iter().map(|&x| weights * x));
}

impl PotentialModel {
    /// Sets `rows` to a group's data and `targets`, less what is common.
    pub fn set_rows(
        &self,
        rows: &mut Observations,
        common: &Common,
        index: usize,
        system: &System,
        targets: &[Vec<Lanes>],
    ) {
        let data = &self.data[index];
        rows.observed.clone_from(&data.observed);
        rows.values.clone_from(&data.values);
        rows.continues.clone_from(&self.continues);
        for (series, window) in self.windows.iter().enumerate().filter(|x| x.1.length > 1) {
            for mean in rows.values[series..].iter_mut().step_by(self.series()) {
                *mean = *mean * window.length as f64;
            }
        }
        if self.factors.is_some() || common.is_nation {
            subtract_common(common, system, rows);
        }
        rows.further.clear();
        for (belief, targets) in self.beliefs.iter().zip(targets) {
            let row = |(period, &x)| belief_row(belief, common, index, system, period, x);
            rows.further
                .extend(belief.periods.clone().zip(targets).map(row));
        }
        rows.further.sort_by_key(|row| row.period);
    }

    /// In the `rows` of its group, makes a series' common factor known only by its sum over each
    /// published window, which is all that the units' data see of it.
    pub fn average_factor(&self, rows: &mut Observations, common: &Common, series: usize) {
        let (window, lane, mut sum) = (self.windows[series], (series + 1) % LANES, 0.0);
        if window.length > 1 {
            rows.continues.resize(1, vec![Lanes::ZERO; self.length]);
        }
        for period in 0..self.length {
            let continues = f64::from(window.continues(period));
            sum = sum * continues + common.part(Part::Whole, series + 1, period);
            rows.values[period][lane] = sum;
            rows.observed[period][lane] = f64::from(self.published[series][period]);
            if window.length > 1 {
                rows.continues[0][period][lane] = continues;
            }
        }
    }

    /// Draws the states that the `key` and the `multipliers` of `state` name, for group `index` of
    /// the units, which `state` holds at `place`.
    pub fn draw_units(
        &self,
        smoother: &mut Smoother,
        state: &mut State,
        rows: &mut Observations,
        index: usize,
        place: usize,
    ) {
        let (group, weights) = (&mut state.units[place], group_lanes(&self.weights, index));
        self.set_rows(rows, &state.common, index, &group.system, &group.targets);
        set_multipliers(rows, &group.system, &state.multipliers, weights);
        draw_states(&mut own_stream(state.key, index), smoother, rows, group);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn subtract_common(common: &Common, system: &System, rows: &mut Observations) {
    for series in 0..system.shape.series {
        rows.subtract(
            series,
            system.shape.series,
            #[inline(always)]
            |period| common.loaded(Part::Whole, system, series, period),
        );
    }
}

fn belief_row(
    belief: &Belief,
    common: &Common,
    index: usize,
    system: &System,
    period: usize,
    target: Lanes,
) -> Row {
    let shares = belief.shares(index);
    Row {
        value: target - common.loaded(belief.part, system, belief.series, period),
        variance: shares.map(|share| {
            if share > 0.0 {
                belief.sd.powi(2) / share
            } else {
                1.0
            }
        }),
        observed: shares.map(|share| f64::from(share > 0.0)),
        ..row(belief.part, system, belief.series, period)
    }
}
