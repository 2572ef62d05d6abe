//! Series, trends, cycles and trend growth, past or future.

use std::ops::Range;

use rayon::prelude::*;

use super::reader::Reader;
use crate::mcmc::{Cells, Derived, Draws, Summary};
use crate::numerics::mean;
use crate::potential::model::belief::group_lanes;
use crate::potential::model::common::Part;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::layout::Positions;
use crate::potential::model::system::GROWTH;
use crate::simd::{LANES, Lanes};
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
    // A forecast has each draw's simulated paths, and then its expected ones.
    let columns = if request.by_unit {
        model.weights.len().min(LANES)
    } else {
        1
    };
    let kinds = 1 + usize::from(request.horizon > 0);
    let mut derived = Derived::new(kinds * columns * job.cells(), draws.count);
    if !request.by_unit {
        job.fill(
            &mut derived,
            0..model.groups(),
            1,
            |index, cell, x, cells| {
                *cells.at(cell) += (group_lanes(&model.weights, index) * x).sum();
            },
        )?;
        return job.summarise(&derived, 0, 1, |_, _| None);
    }
    let mut summaries = Vec::new();
    for (index, data) in model.data.iter().enumerate() {
        job.fill(
            &mut derived,
            index..index + 1,
            columns,
            |_, cell, x, cells| {
                (0..columns).for_each(|lane| *cells.at(cell + lane) = x[lane]);
            },
        )?;
        for lane in 0..model.units.group(index).len() {
            summaries.extend(job.summarise(&derived, lane, columns, |k, step| {
                let cell = step * model.series() + k;
                let known = data.observed.get(cell)?[lane] > 0.0 && model.averaged(k) == 1;
                known.then(|| data.values[cell][lane])
            })?);
        }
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

    /// How many values [`Self::visit`] gives.
    fn cells(&self) -> usize {
        (2 * self.model.series() + 1) * self.steps().len()
    }

    /// Has `put` make `columns` sets of paths from those of the `groups`. It is given the group,
    /// and the first of a value's cells.
    fn fill(
        &self,
        derived: &mut Derived,
        groups: Range<usize>,
        columns: usize,
        put: impl Fn(usize, usize, Lanes, &mut Cells) + Sync,
    ) -> Result<()> {
        let (steps, horizon, size) = (self.steps(), self.request.horizon, self.cells());
        derived.fill(
            || Reader::new(self.model, &self.positions, self.draws, horizon),
            |reader, draw, mut cells| {
                reader.load_common(draw);
                let futures = [Some((self.request.seed, draw as u64)), None];
                for index in groups.clone() {
                    reader.load_states(index);
                    for (kind, &future) in futures[..=usize::from(horizon > 0)].iter().enumerate() {
                        if horizon > 0 {
                            reader.simulate_common(steps.clone(), future);
                            reader.simulate_own(index, steps.clone(), future);
                        }
                        self.visit(reader, index, |cell, x| {
                            put(index, (kind * size + cell) * columns, x, &mut cells);
                        });
                    }
                }
                self.control.advance(1)
            },
        )
    }

    /// Summarises one of the `columns`. `known` gives a series' value at a step, if that is data.
    fn summarise(
        &self,
        derived: &Derived,
        column: usize,
        columns: usize,
        known: impl Fn(usize, usize) -> Option<f64> + Sync,
    ) -> Result<Vec<Summary>> {
        let (steps, level) = (self.steps(), self.request.level);
        let (size, future) = (self.model.series() * steps.len(), self.request.horizon > 0);
        let draws = |cell: usize| derived.draws(cell * columns + column);
        let expected = |cell: usize| mean(&draws(self.cells() + cell));
        let parts = |cell: usize| {
            self.control.check()?;
            let known = known(cell / steps.len(), steps.start + cell % steps.len());
            let mut series = known.map_or_else(|| draws(cell), |x| vec![x]);
            let mut parts = Summary::of_parts(&mut series, &mut draws(size + cell), level);
            if future {
                (parts[0].mean, parts[2].mean) = (expected(cell), expected(size + cell));
                parts[1].mean = parts[0].mean - parts[2].mean;
            }
            Ok(parts)
        };
        let growth = |cell: usize| {
            let summary = Summary::new(&mut draws(cell), level);
            let mean = if future { expected(cell) } else { summary.mean };
            Summary { mean, ..summary }
        };
        let parts: Vec<_> = (0..size)
            .into_par_iter()
            .map(parts)
            .collect::<Result<_>>()?;
        let mut summaries: Vec<_> = (0..3)
            .flat_map(|k| parts.iter().map(move |x| x[k]))
            .collect();
        summaries.par_extend((2 * size..self.cells()).into_par_iter().map(growth));
        Ok(summaries)
    }

    /// Gives each value of the loaded group's series, cycles and trend growth, with its position.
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
                for (component, x) in [whole, cycle].into_iter().enumerate() {
                    give((component * series + k) * periods + period, x);
                }
            }
            let growth = group.states_at(step)[GROWTH] + common.growth(step);
            give(2 * series * periods + period, growth * self.model.frequency);
        }
    }
}
