//! Series, trends, cycles and trend growth, past or future.

use std::ops::Range;

use rayon::prelude::*;

use super::reader::Reader;
use crate::mcmc::{Draws, Summary};
use crate::potential::model::belief::group_lanes;
use crate::potential::model::common::Part;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::layout::Positions;
use crate::potential::model::system::GROWTH;
use crate::simd::Lanes;
use crate::{Control, Result};

pub struct Request {
    pub by_unit: bool,
    /// The probability inside an interval.
    pub level: f64,
    /// With 0, the sample's periods; otherwise only this many future ones.
    pub horizon: usize,
    pub seed: u64,
}

/// Summaries by period within path within unit, or for the aggregate alone. The paths are each
/// series, each trend, each cycle, and output's trend growth in percent a year.
///
/// Rare outliers make the mean of simulated futures noisy, so a forecast's `mean` averages the
/// draws' expected paths.
pub fn paths(
    model: &PotentialModel,
    draws: Draws,
    request: &Request,
    control: &Control,
) -> Result<Vec<Summary>> {
    let job = Job {
        model,
        positions: Positions::new(model),
        draws,
        request,
        control,
    };
    if !request.by_unit {
        return job.summarise(0..model.groups(), 1, |index, x, sums| {
            sums[0] += (group_lanes(&model.weights, index) * x).sum();
        });
    }
    let mut summaries = Vec::new();
    for index in 0..model.groups() {
        let units = model.units.group(index).len();
        let copy = |_, x: Lanes, cells: &mut [f64]| cells.copy_from_slice(&x.0[..units]);
        summaries.extend(job.summarise(index..index + 1, units, copy)?);
    }
    Ok(summaries)
}

struct Job<'a> {
    model: &'a PotentialModel,
    positions: Positions<'a>,
    draws: Draws<'a>,
    request: &'a Request,
    control: &'a Control,
}

impl Job<'_> {
    fn steps(&self) -> Range<usize> {
        match self.request.horizon {
            0 => 1..self.model.steps,
            horizon => self.model.steps..self.model.steps + horizon,
        }
    }

    /// Summarises `columns` sets of paths, which `put` makes from those of the `groups`.
    fn summarise(
        &self,
        groups: Range<usize>,
        columns: usize,
        put: impl Fn(usize, Lanes, &mut [f64]) + Sync,
    ) -> Result<Vec<Summary>> {
        let (steps, horizon) = (self.steps(), self.request.horizon);
        let cells = (3 * self.model.series() + 1) * steps.len();
        // A forecast has each draw's simulated paths, and then its expected ones.
        let (kinds, size) = (1 + usize::from(horizon > 0), cells * columns);
        let mut values = vec![0.0; self.draws.count * kinds * size];
        values
            .par_chunks_mut(kinds * size)
            .enumerate()
            .try_for_each_init(
                || Reader::new(self.model, &self.positions, self.draws, horizon),
                |reader, (draw, values)| {
                    reader.load_common(draw);
                    let futures = [Some((self.request.seed, draw as u64)), None];
                    for index in groups.clone() {
                        reader.load_states(index);
                        for (values, future) in values.chunks_mut(size).zip(futures) {
                            if horizon > 0 {
                                reader.simulate_common(steps.clone(), future);
                                reader.simulate_own(index, steps.clone(), future);
                            }
                            self.visit(reader, index, |cell, x| {
                                put(index, x, &mut values[cell * columns..][..columns]);
                            });
                        }
                    }
                    self.control.advance(1)
                },
            )?;
        let summary = |position: usize| {
            self.control.check()?;
            let at = position % cells * columns + position / cells;
            let column = |at: usize| values[at..].iter().step_by(kinds * size).copied();
            let expected: f64 = column(at + (kinds - 1) * size).sum();
            Ok(Summary {
                mean: expected / self.draws.count as f64,
                ..Summary::new(&mut column(at).collect::<Vec<_>>(), self.request.level)
            })
        };
        (0..size).into_par_iter().map(summary).collect()
    }

    /// Gives each value of the loaded group's paths, with its position.
    fn visit(&self, reader: &Reader, index: usize, mut give: impl FnMut(usize, Lanes)) {
        let (group, common, data) = (
            reader.group(),
            &reader.state.common,
            &self.model.data[index],
        );
        let (series, periods) = (self.model.series(), self.steps().len());
        for (period, step) in self.steps().enumerate() {
            for k in 0..series {
                let cycle = group.part(common, Part::Cycle, k, step);
                let mut whole = group.part(common, Part::Whole, k, step);
                // The states give back the data only to rounding.
                let observed = data.observed.get(step * series + k);
                if let Some(&observed) = observed.filter(|_| self.model.averaged(k) == 1) {
                    whole = whole * (Lanes::ONE - observed) + data.values[step * series + k];
                }
                for (component, x) in [whole, whole - cycle, cycle].into_iter().enumerate() {
                    give((component * series + k) * periods + period, x);
                }
            }
            let growth = group.states_at(step)[GROWTH] + common.growth(step);
            give(3 * series * periods + period, growth * self.model.frequency);
        }
    }
}
