//! From the draws of one economy to the paths that its regions are given.

use super::nation::{CYCLE, EMPLOYMENT_GROWTH, GROWTH, transitory, trend};
use crate::mcmc::Draws;
use crate::potential::model::common::Part;
use crate::potential::model::conditioning::own_stream;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::form::general;
use crate::potential::model::layout::Positions;
use crate::potential::model::state::State;
use crate::potential::model::system;
use crate::potential::outputs::reader::Reader;
use crate::potential::outputs::source::Table;
use crate::random::fill_normal;
use crate::simd::Lanes;
use crate::state_space::{Loadings, Observations, Smoother, Window};
use crate::{Control, Error, Result};

/// A path that the states must have, besides the data.
#[derive(Debug, Clone)]
pub struct Given {
    /// Is it the output gap, or else the cycle alone?
    pub is_gap: bool,
    pub window: Window,
    /// Each window's mean at its last period, and NaN elsewhere. They run from period 0, once for
    /// all draws or once for each.
    pub values: Vec<f64>,
}

#[derive(Debug, Clone)]
pub struct Extract {
    /// The regions' period 1 is the mean of `step` of the economy's, from its period `first`. Their
    /// `periods` start with period 0, and may reach beyond the economy's sample.
    pub first: usize,
    pub step: usize,
    pub periods: usize,
    /// With 2, each draw has a simulated future and then its expected one.
    pub kinds: usize,
    pub seed: u64,
    /// Is the whole sample simulated anew?
    pub afresh: bool,
    /// See [`super::Nation`].
    pub theta: Vec<[f64; 2]>,
    pub given: Option<Given>,
}

/// The values of a [`super::Nation`].
pub fn national_paths(
    model: &PotentialModel,
    draws: Draws,
    extract: &Extract,
    control: &Control,
) -> Result<Vec<f64>> {
    let whole = |given: &Given| [1, draws.count].contains(&(given.values.len() / model.length));
    if model.weights.len() != 1
        || extract.theta.len() != model.series()
        || !extract.given.iter().all(whole)
    {
        return Err(Error::Internal("The nation is not one economy.".into()));
    }
    let end = (extract.first + (extract.periods - 1) * extract.step).max(model.length);
    let simulated = if extract.afresh { 0 } else { model.length }..end;
    let (positions, width) = (
        Positions::new(model),
        trend(model.series()) * extract.periods,
    );
    let table = Table::new(
        [extract.kinds * width, draws.count],
        || Reader::new(model, &positions, draws, end - model.length),
        |reader, draw, out| {
            reader.load_common(draw);
            if extract.afresh || extract.given.is_some() {
                reader.load_group(0);
            } else {
                reader.load_states(0);
            }
            if let Some(given) = extract.given.as_ref().filter(|_| !extract.afresh) {
                draw_given(model, &mut reader.state, given, draw);
            }
            for (kind, out) in out.chunks_mut(width).enumerate() {
                if !simulated.is_empty() {
                    let future = (kind == 0).then_some((extract.seed, draw as u64));
                    reader.simulate_own(0, simulated.clone(), future);
                }
                write(&reader.state, extract, out);
            }
            control.check()
        },
    )?;
    Ok(table.into_values())
}

fn write(state: &State, extract: &Extract, out: &mut [f64]) {
    let (group, common, periods) = (&state.units[0], &state.common, extract.periods);
    for period in 0..periods {
        let mean = |value: &dyn Fn(usize) -> Lanes| {
            let end = extract.first + period * extract.step;
            let each = (1..=extract.step).map(|back| value(end.saturating_sub(back))[0]);
            each.sum::<f64>() / extract.step as f64
        };
        let (at, step) = (|path: usize| path * periods + period, extract.step as f64);
        out[at(CYCLE)] = mean(&|x| group.states_at(x)[system::CYCLE]);
        out[at(GROWTH)] = step * mean(&|x| group.growth(common, x));
        out[at(EMPLOYMENT_GROWTH)] = step * mean(&|x| group.employment_growth(common, x));
        let cycles = [out[at(CYCLE)], out[at(CYCLE) - period.min(1)]];
        for (k, theta) in extract.theta.iter().enumerate() {
            let explained = theta[0] * cycles[0] + theta[1] * cycles[1];
            out[at(trend(k))] = mean(&|x| group.part(common, Part::Trend, k, x));
            out[at(transitory(k))] = mean(&|x| group.part(common, Part::Cycle, k, x)) - explained;
        }
    }
}

/// Draws the states given the data and one more series, at the loaded parameters and scales.
fn draw_given(model: &PotentialModel, state: &mut State, given: &Given, draw: usize) {
    let (group, mut data) = (&mut state.units[0], Observations::default());
    model.set_rows(&mut data, &state.common, 0, &group.system, &[]);
    let shape = group.system.shape.observing(&data);
    let (mut form, window) = (general(&group.system, shape), given.window);
    let loadings = match given.is_gap {
        true => shape.loadings(&group.system, Part::Cycle, 0),
        false => Loadings::default().and(system::CYCLE, Lanes::ONE),
    };
    form.add_series(loadings, window.length > 1);
    let values = &given.values[draw * model.length % given.values.len()..][..model.length];
    let in_first_lane = |x: f64| Lanes::from_fn(|lane| if lane == 0 { x } else { f64::NAN });
    let values: Vec<_> = values.iter().map(|&x| in_first_lane(x)).collect();
    data.add_series(&values, window);
    let cells = model.length * shape.stored();
    fill_normal(&mut own_stream(state.key, 0), &mut group.states[..cells]);
    Smoother::default().draw(&form, &group.scales, &mut data, &mut group.states, || {
        Lanes::ZERO
    });
}
