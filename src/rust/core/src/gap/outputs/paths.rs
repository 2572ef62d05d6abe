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
use crate::mcmc::{Draws, Summary};
use crate::numerics::mean;
use crate::random::{fill_normal_serially, stream};
use crate::simd::{LANES, Lanes};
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

/// Summaries of the level, the trend and the cycle, by series within component and period within
/// series. The level of a cycle has no finite variance, so a `mean` averages conditional means.
fn summarise(
    points: &[Point<f64>],
    periods: usize,
    level: f64,
    control: &Control,
) -> Result<Vec<Summary>> {
    let summary = |index: usize| {
        control.check()?;
        let (component, series, period) =
            (index / (2 * periods), index / periods % 2, index % periods);
        let values = |cycle: usize| -> Vec<f64> {
            let value = |point: &Point<f64>| {
                [
                    point[0][series],
                    point[0][series] - point[cycle][series],
                    point[cycle][series],
                ][component]
            };
            points[period..]
                .iter()
                .step_by(periods)
                .map(value)
                .collect()
        };
        Ok(Summary {
            mean: mean(&values(2)),
            ..Summary::new(&mut values(1), level)
        })
    };
    (0..6 * periods).into_par_iter().map(summary).collect()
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
    let mut points = vec![Point::default(); draws.count * periods];
    points
        .par_chunks_mut(periods)
        .enumerate()
        .try_for_each_init(
            || PathSampler::new(model, data, request),
            |sampler, (draw, sums)| {
                sampler.load(draws, draw, 0..data.units);
                for group in 0..data.groups() {
                    let weights = model.group_weights(group);
                    for (sum, point) in sums.iter_mut().zip(sampler.draw_group(draw, group)) {
                        sum.as_flattened_mut()
                            .iter_mut()
                            .zip(point.as_flattened())
                            .for_each(|(sum, &x)| *sum += (weights * x).sum());
                    }
                }
                control.advance(1)
            },
        )?;
    summarise(&points, periods, request.level, control)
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
    let groups = (0..data.groups()).into_par_iter().map_init(
        || PathSampler::new(model, data, request),
        |sampler, group| {
            let mut units = vec![Vec::new(); data.lanes(group)];
            for draw in 0..draws.count {
                control.check()?;
                sampler.load(
                    draws,
                    draw,
                    group * LANES..group * LANES + data.lanes(group),
                );
                let points = sampler.draw_group(draw, group);
                for (lane, unit) in units.iter_mut().enumerate() {
                    unit.extend(
                        points
                            .iter()
                            .map(|point| point.map(|pair| pair.map(|x| x[lane]))),
                    );
                }
            }
            let summaries = units
                .iter()
                .map(|points| summarise(points, periods, request.level, control));
            Ok(summaries.collect::<Result<Vec<_>>>()?.concat())
        },
    );
    Ok(groups.collect::<Result<Vec<_>>>()?.concat())
}
