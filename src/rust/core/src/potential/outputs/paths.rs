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
use crate::simd::{LANES, Lanes};
use crate::{Control, Result};

pub struct Request {
    pub by_unit: bool,
    /// The probability inside an interval.
    pub level: f64,
    /// With 0, the sample's periods; otherwise only this many future ones.
    pub horizon: usize,
    pub seed: u64,
    /// With employment, its trend's share in labour's contribution to growth; or `None` for no
    /// sources of growth.
    pub labour_share: Option<f64>,
}

/// Summaries by period within path within unit, or for the aggregate alone. The paths are each
/// series, each trend, each cycle, and output's trend growth in percent a year; and then, if asked,
/// labour's contribution to that and the rest. Periods are the user's.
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
            summaries.extend(job.summarise(&derived, lane, columns, |k, row| {
                let cell = job.datum(k, row)?;
                let known = data.observed[cell][lane] > 0.0;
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
    /// The user's periods that are wanted, from 0.
    fn rows(&self) -> Range<usize> {
        match self.request.horizon {
            0 => 0..self.model.rows(),
            horizon => self.model.rows()..self.model.rows() + horizon,
        }
    }

    /// Where a group's data would hold a series' value for just that row.
    fn datum(&self, series: usize, row: usize) -> Option<usize> {
        let model = self.model;
        let own = row < model.rows() && model.averaged(series) == model.subperiods;
        own.then(|| (row + 1) * model.subperiods * model.series() + series)
    }

    /// How many values [`Self::visit`] gives.
    fn cells(&self) -> usize {
        let rates = if self.request.labour_share.is_some() {
            3
        } else {
            1
        };
        (2 * self.model.series() + rates) * self.rows().len()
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
        let (horizon, size) = (self.request.horizon * self.model.subperiods, self.cells());
        let periods = self.model.length..self.model.length + horizon;
        derived.fill(
            || Reader::new(self.model, &self.positions, self.draws, horizon),
            |reader, draw, mut cells| {
                reader.load_common(draw);
                let futures = [Some((self.request.seed, draw as u64)), None];
                for index in groups.clone() {
                    reader.load_states(index);
                    for (kind, &future) in futures[..=usize::from(horizon > 0)].iter().enumerate() {
                        if horizon > 0 {
                            reader.simulate_common(periods.clone(), future);
                            reader.simulate_own(index, periods.clone(), future);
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

    /// Summarises one of the `columns`. `known` gives a series' value at a period, if that is data.
    fn summarise(
        &self,
        derived: &Derived,
        column: usize,
        columns: usize,
        known: impl Fn(usize, usize) -> Option<f64> + Sync,
    ) -> Result<Vec<Summary>> {
        let (rows, level) = (self.rows(), self.request.level);
        let (size, future) = (self.model.series() * rows.len(), self.request.horizon > 0);
        let draws = |cell: usize| derived.draws(cell * columns + column);
        let expected = |cell: usize| mean(&draws(self.cells() + cell));
        let parts = |cell: usize| {
            self.control.check()?;
            let known = known(cell / rows.len(), rows.start + cell % rows.len());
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
        let (model, series, count) = (self.model, self.model.series(), self.rows().len());
        for (place, row) in self.rows().enumerate() {
            let mut give = |path: usize, x: Lanes| give(path * count + place, x);
            for k in 0..series {
                let part = |part| model.row_mean(row, |at| group.part(common, part, k, at));
                let mut whole = part(Part::Whole);
                // The states give back the data only to rounding.
                if let Some(cell) = self.datum(k, row) {
                    whole = whole * (Lanes::ONE - data.observed[cell]) + data.values[cell];
                }
                give(k, whole);
                give(series + k, part(Part::Cycle));
            }
            let growth = model.row_mean(row, |at| group.growth(common, at)) * model.frequency;
            give(2 * series, growth);
            if let Some(share) = self.request.labour_share {
                let rate = model.row_mean(row, |at| group.employment_growth(at));
                let labour = rate * (share * model.frequency);
                give(2 * series + 1, labour);
                give(2 * series + 2, growth - labour);
            }
        }
    }
}
