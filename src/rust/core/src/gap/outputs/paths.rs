//! Levels, trends and cycles, past and future, from the kept draws.
//!
//! The own cycles are too many to keep, so they are drawn again here, each draw and group from a
//! stream of its own. The units' paths therefore add up to the aggregate's, draw by draw.
//! A saved fit's intervals depend on how those streams are used, so that must not change.

use std::ops::Range;

use rayon::prelude::*;

use crate::banded::{Pivot, substitute};
use crate::gap::gibbs::own_cycles::shape_own_cycles;
use crate::gap::model::data::{Data, Pair};
use crate::gap::model::definition::GapModel;
use crate::gap::model::factors::cycle_products;
use crate::gap::model::forward::{continue_factors, draw_changes};
use crate::gap::model::state::{CYCLE, State};
use crate::gap::model::terms::Term::*;
use crate::mcmc::{Derived, Draws, Summary};
use crate::random::{fill_normal_serially, stream};
use crate::simd::{LANES, Lanes, sum_by};
use crate::{Control, Result};

pub struct Request {
    pub seed: u64,
    /// The probability inside an interval.
    pub level: f64,
    /// Periods over which each draw's cycle is made to average zero; may be empty.
    pub reference: Range<usize>,
    /// With 0, the sample's periods; otherwise only this many future ones.
    pub horizon: usize,
}

/// A period's level, cycle and the cycle's conditional mean, each for both series.
type Point<T> = [[T; 2]; 3];

struct PathSampler<'a> {
    model: &'a GapModel,
    /// The model's data, with the future missing.
    data: &'a Data,
    request: &'a Request,
    state: State,
    /// The common cycle at its expected level, with no future shocks.
    expected_cycle: Vec<f64>,
    pivots: Vec<Pivot>,
    own: [Vec<Lanes>; 2],
    points: Vec<Point<Lanes>>,
}

impl<'a> PathSampler<'a> {
    fn new(model: &'a GapModel, data: &'a Data, request: &'a Request) -> Self {
        Self {
            model,
            data,
            request,
            state: State::new(data),
            expected_cycle: vec![0.0; data.steps],
            pivots: vec![Pivot::default(); data.steps],
            own: [(); 2].map(|()| vec![Lanes::ZERO; data.steps]),
            points: vec![Point::default(); data.periods()],
        }
    }

    fn load(&mut self, draws: Draws, draw: usize, units: Range<usize>) {
        let (state, past) = (&mut self.state, self.model.data.steps);
        self.model.read_draw(draws, draw, units, state);
        continue_factors(
            self.model,
            state,
            past,
            &mut stream(self.request.seed, &[0, 5, draw as u64]),
        );
        let shift = cycle_products(state, past).expected_shift(state.phi).0;
        let path = &mut self.expected_cycle;
        for step in 0..path.len() {
            path[step] = if step < past {
                state.factors[step][CYCLE] + shift
            } else {
                state.phi[0] * path[step - 1] + state.phi[1] * path[step - 2]
            };
        }
    }

    /// A group's points in the periods asked for.
    fn draw_group(&mut self, draw: usize, group: usize) -> &[Point<Lanes>] {
        let (data, state, reference) = (self.data, &self.state, &self.request.reference);
        let rng = &mut stream(self.request.seed, &[0, 6, draw as u64, group as u64]);
        if !self.model.national {
            fill_normal_serially(rng, &mut self.own[0]);
            shape_own_cycles(data, state, group, &mut self.pivots, &mut self.own[0]);
            self.own[1].fill(Lanes::ZERO);
            substitute(&self.pivots, &mut self.own[1]);
        }
        let unit = &state.groups[group];
        for (kind, own) in self.own.iter().enumerate() {
            let common = |step: usize| {
                if kind == 0 {
                    state.factors[step][CYCLE]
                } else {
                    self.expected_cycle[step]
                }
            };
            let cycle = |step: usize| unit[Alpha] * common(step) + own[step];
            let zero = reference.clone().fold(Lanes::ZERO, |sum, period| {
                sum + cycle(period + 1) / reference.len() as f64
            });
            for (period, point) in self.points.iter_mut().enumerate() {
                let (now, lag) = (cycle(period + 1) - zero, cycle(period) - zero);
                point[1 + kind] = [now, unit[Theta1] * now + unit[Theta2] * lag];
            }
        }

        // Levels add up the changes, which are drawn where a series has not begun or has ended.
        let mut total = Pair::default();
        self.points[0][0] = total;
        for (step, cell) in data.span(group).enumerate().skip(2) {
            let (inside, known) = (data.observed[cell], state.changes[cell]);
            let drawn = if inside == [data.active(group); 2] {
                known
            } else {
                draw_changes(state, group, &self.own[0], step, rng)
            };
            total = [0, 1]
                .map(|k| total[k] + inside[k] * known[k] + (Lanes::ONE - inside[k]) * drawn[k]);
            self.points[step - 1][0] = total;
        }
        for (series, lane) in
            (0..2).flat_map(|series| (0..data.lanes(group)).map(move |lane| (series, lane)))
        {
            let observed = data.levels(group * LANES + lane, series);
            let first = observed.iter().position(|x| !x.is_nan()).unwrap_or(0);
            let offset = observed[first] - self.points[first][0][series][lane];
            for (point, &observed) in self.points.iter_mut().zip(observed) {
                let level = &mut point[0][series][lane];
                *level = if observed.is_nan() {
                    *level + offset
                } else {
                    observed
                };
            }
        }
        &self.points[data.periods() - shown(self.model, self.request)..]
    }
}

fn shown(model: &GapModel, request: &Request) -> usize {
    if request.horizon > 0 {
        request.horizon
    } else {
        model.data.periods()
    }
}

/// The cell of the first column for a period's value at `place` in a flattened [`Point`].
fn cell(period: usize, place: usize, columns: usize) -> usize {
    (6 * period + place) * columns
}

/// Summaries of the level, the trend and the cycle, by series within component and period within
/// series. `draws` gives those of a period and a place; a level that is known may have just one.
/// The level of a cycle has no finite variance, so a `mean` averages conditional means.
fn summarise(
    draws: impl Fn(usize, usize) -> Vec<f64> + Sync,
    periods: usize,
    level: f64,
    control: &Control,
) -> Result<Vec<Summary>> {
    let parts = |index: usize| {
        control.check()?;
        let [mut series, mut cycle, expected] =
            [0, 2, 4].map(|place| draws(index % periods, place + index / periods));
        let mut parts = Summary::of_parts(&mut series, &mut cycle, level);
        parts[2].mean = sum_by(&expected, |x| x) / expected.len() as f64;
        parts[1].mean = parts[0].mean - parts[2].mean;
        Ok(parts)
    };
    let parts: Vec<_> = (0..2 * periods)
        .into_par_iter()
        .map(parts)
        .collect::<Result<_>>()?;
    Ok((0..3)
        .flat_map(|k| parts.iter().map(move |x| x[k]))
        .collect())
}

/// The weighted sum over units, in the order of [`summarise`].
pub fn aggregate_paths(
    model: &GapModel,
    draws: Draws,
    request: &Request,
    control: &Control,
) -> Result<Vec<Summary>> {
    let (data, periods) = (
        &model.data.extended(request.horizon)?,
        shown(model, request),
    );
    let mut derived = Derived::new(cell(periods, 0, 1), draws.count);
    derived.fill(
        || PathSampler::new(model, data, request),
        |sampler, draw, mut cells| {
            sampler.load(draws, draw, 0..data.units);
            for group in 0..data.groups() {
                let (weights, points) =
                    (model.group_weights(group), sampler.draw_group(draw, group));
                for (at, &x) in points.as_flattened().as_flattened().iter().enumerate() {
                    *cells.at(at) += (weights * x).sum();
                }
            }
            control.advance(1)
        },
    )?;
    let draws = |period, place| derived.draws(cell(period, place, 1));
    summarise(draws, periods, request.level, control)
}

/// Each unit in turn, in the order of [`summarise`].
pub fn unit_paths(
    model: &GapModel,
    draws: Draws,
    request: &Request,
    control: &Control,
) -> Result<Vec<Summary>> {
    let (data, periods) = (
        &model.data.extended(request.horizon)?,
        shown(model, request),
    );
    let (columns, mut summaries) = (data.lanes(0), Vec::new());
    let mut derived = Derived::new(cell(periods, 0, columns), draws.count);
    for group in 0..data.groups() {
        let units = group * LANES..group * LANES + data.lanes(group);
        derived.fill(
            || PathSampler::new(model, data, request),
            |sampler, draw, mut cells| {
                sampler.load(draws, draw, units.clone());
                let points = sampler.draw_group(draw, group);
                for (at, x) in points.as_flattened().as_flattened().iter().enumerate() {
                    (0..columns).for_each(|lane| *cells.at(at * columns + lane) = x[lane]);
                }
                control.check()
            },
        )?;
        for unit in units {
            let draws = |period: usize, place: usize| {
                let known = (place < 2)
                    .then(|| data.levels(unit, place)[data.periods() - periods + period]);
                match known.filter(|x| !x.is_nan()) {
                    Some(level) => vec![level],
                    None => derived.draws(cell(period, place, columns) + unit % LANES),
                }
            };
            summaries.extend(summarise(draws, periods, request.level, control)?);
        }
    }
    Ok(summaries)
}
