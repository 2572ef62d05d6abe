//! Each draw's paths, by the user's periods, for one group of units at a time.

use std::ops::Range;

use multiversion::multiversion;
use rayon::prelude::*;

use super::reader::{Future, Reader};
use crate::mcmc::Draws;
use crate::potential::model::belief::group_lanes;
use crate::potential::model::common::{Common, Part};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::layout::Positions;
use crate::potential::model::state::Group;
use crate::simd::Lanes;
use crate::{Control, Error, Result};

/// How far the paths reach beyond the sample.
#[derive(Debug, Clone, Copy, Default)]
pub struct Horizon {
    pub rows: usize,
    pub seed: u64,
}

impl Horizon {
    /// With a future, a draw has two sets of paths: a simulated one, and then the expected one.
    pub fn kinds(self) -> usize {
        1 + usize::from(self.rows > 0)
    }

    pub fn future(self, draw: usize, kind: usize) -> Future {
        (kind == 0).then_some((self.seed, draw as u64))
    }

    pub fn periods(self, model: &PotentialModel) -> Range<usize> {
        model.length..model.length + self.rows * model.subperiods
    }
}

/// Where each path lies in one set. The growth rates are in percent a year.
#[derive(Debug, Clone, Copy)]
pub struct Grid {
    pub series: usize,
    pub rows: usize,
}

impl Grid {
    pub fn new(model: &PotentialModel, horizon: Horizon) -> Self {
        Self {
            series: model.series(),
            rows: model.rows() + horizon.rows,
        }
    }

    fn path(self, position: usize) -> Range<usize> {
        position * self.rows..(position + 1) * self.rows
    }

    pub fn whole(self, series: usize) -> Range<usize> {
        self.path(series)
    }

    pub fn cycle(self, series: usize) -> Range<usize> {
        self.path(self.series + series)
    }

    pub fn growth(self) -> Range<usize> {
        self.path(2 * self.series)
    }

    pub fn employment_growth(self) -> Range<usize> {
        self.path(2 * self.series + 1)
    }

    pub fn cells(self) -> usize {
        self.employment_growth().end
    }

    /// The states give back the data of group `index` only to rounding. This puts them in `paths`.
    pub fn restore_data(self, model: &PotentialModel, index: usize, paths: &mut [Lanes]) {
        let data = &model.data[index];
        for k in (0..self.series).filter(|&k| model.averaged(k) == model.subperiods) {
            for (row, x) in paths[self.whole(k)][..model.rows()].iter_mut().enumerate() {
                let cell = (row + 1) * model.subperiods * self.series + k;
                *x = *x * (Lanes::ONE - data.observed[cell]) + data.values[cell];
            }
        }
    }
}

/// Writes one set of a group's paths.
#[multiversion(targets("x86_64+avx2"))]
pub fn fill_paths(
    grid: Grid,
    model: &PotentialModel,
    group: &Group,
    common: &Common,
    out: &mut [Lanes],
) {
    for k in 0..grid.series {
        for row in 0..grid.rows {
            let cycle = model.row_mean(
                row,
                #[inline(always)]
                |at| group.part(common, Part::Cycle, k, at),
            );
            let trend = model.row_mean(
                row,
                #[inline(always)]
                |at| group.part(common, Part::Trend, k, at),
            );
            out[grid.whole(k).start + row] = trend + cycle;
            out[grid.cycle(k).start + row] = cycle;
        }
    }
    for row in 0..grid.rows {
        let growth = model.row_mean(
            row,
            #[inline(always)]
            |at| group.growth(common, at),
        );
        let employment = model.row_mean(
            row,
            #[inline(always)]
            |at| group.employment_growth(common, at),
        );
        out[grid.growth().start + row] = growth * model.frequency;
        out[grid.employment_growth().start + row] = employment * model.frequency;
    }
}

/// The same count of numbers for each draw.
#[derive(Debug, Clone)]
pub struct Table {
    width: usize,
    values: Vec<f64>,
}

impl Table {
    /// Has `write` fill in each draw's zeros, in parallel, with the help of a `worker`.
    pub fn new<W>(
        [width, count]: [usize; 2],
        worker: impl Fn() -> W + Sync + Send,
        write: impl Fn(&mut W, usize, &mut [f64]) -> Result<()> + Sync + Send,
    ) -> Result<Self> {
        let mut values = vec![0.0; width * count];
        let draws = values.par_chunks_mut(width).enumerate().with_min_len(16);
        draws.try_for_each_init(worker, |worker, (draw, x)| write(worker, draw, x))?;
        Ok(Self { width, values })
    }

    pub fn of_values(values: Vec<f64>, [width, count]: [usize; 2]) -> Result<Self> {
        match values.len() == width * count {
            true => Ok(Self { width, values }),
            false => Err(Error::Internal("A table does not fit the draws.".into())),
        }
    }

    pub fn draw(&self, draw: usize) -> &[f64] {
        &self.values[draw * self.width..][..self.width]
    }

    pub fn into_values(self) -> Vec<f64> {
        self.values
    }
}

/// One thread's place in the draws.
pub trait Cursor {
    /// Writes each set of paths of the group of units at `index`.
    fn read(&mut self, draw: usize, index: usize, out: &mut [Lanes]);
}

/// The draws of a fit.
pub trait Source: Sync {
    fn model(&self) -> &PotentialModel;
    fn count(&self) -> usize;
    fn horizon(&self) -> Horizon;
    fn cursor(&self) -> Box<dyn Cursor + '_>;

    fn grid(&self) -> Grid {
        Grid::new(self.model(), self.horizon())
    }

    /// How many numbers all sets of a draw's paths have.
    fn width(&self) -> usize {
        self.horizon().kinds() * self.grid().cells()
    }

    /// The weighted sum of the units' paths.
    fn aggregate(&self, control: &Control) -> Result<Table> {
        let (model, width) = (self.model(), self.width());
        Table::new(
            [width, self.count()],
            || (self.cursor(), vec![Lanes::ZERO; 2 * width]),
            |(cursor, work), draw, out| {
                let (paths, sums) = work.split_at_mut(width);
                sums.fill(Lanes::ZERO);
                for index in 0..model.groups() {
                    control.check()?;
                    cursor.read(draw, index, paths);
                    let weights = group_lanes(&model.weights, index);
                    (sums.iter_mut().zip(&*paths)).for_each(|(sum, &x)| *sum += weights * x);
                }
                (out.iter_mut().zip(sums)).for_each(|(out, sum)| *out = sum.sum());
                Ok(())
            },
        )
    }

    /// What the units are measured against.
    fn nation(&self, control: &Control) -> Result<Table> {
        self.aggregate(control)
    }
}

/// The draws of one chain runner's model.
pub struct Fitted<'a> {
    model: &'a PotentialModel,
    positions: Positions<'a>,
    draws: Draws<'a>,
    horizon: Horizon,
}

impl<'a> Fitted<'a> {
    pub fn new(model: &'a PotentialModel, draws: Draws<'a>, horizon: Horizon) -> Self {
        Self {
            positions: Positions::new(model),
            model,
            draws,
            horizon,
        }
    }
}

impl Source for Fitted<'_> {
    fn model(&self) -> &PotentialModel {
        self.model
    }

    fn count(&self) -> usize {
        self.draws.count
    }

    fn horizon(&self) -> Horizon {
        self.horizon
    }

    fn cursor(&self) -> Box<dyn Cursor + '_> {
        let future = self.horizon.periods(self.model).len();
        Box::new(FittedCursor {
            reader: Reader::new(self.model, &self.positions, self.draws, future),
            loaded: None,
            source: self,
        })
    }
}

struct FittedCursor<'a> {
    source: &'a Fitted<'a>,
    reader: Reader<'a>,
    loaded: Option<usize>,
}

impl Cursor for FittedCursor<'_> {
    fn read(&mut self, draw: usize, index: usize, out: &mut [Lanes]) {
        let (Fitted { model, horizon, .. }, reader) = (self.source, &mut self.reader);
        if self.loaded.replace(draw) != Some(draw) {
            reader.load_common(draw);
        }
        reader.load_states(index);
        let grid = self.source.grid();
        for (kind, out) in out.chunks_exact_mut(grid.cells()).enumerate() {
            if horizon.rows > 0 {
                reader.simulate_common(horizon.periods(model), horizon.future(draw, kind));
                reader.simulate_own(index, horizon.periods(model), horizon.future(draw, kind));
            }
            fill_paths(grid, model, reader.group(), &reader.state.common, out);
            grid.restore_data(model, index, out);
        }
    }
}
