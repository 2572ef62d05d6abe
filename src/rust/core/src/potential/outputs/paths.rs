//! Series, trends, cycles and trend growth, past or future: their summaries, or their draws.

use rayon::prelude::*;

use super::source::{Cursor, Source, Table};
use super::view::View;
use crate::mcmc::{Cells, Derived, Summary};
use crate::numerics::mean;
use crate::potential::model::belief::group_lanes;
use crate::simd::{LANES, Lanes};
use crate::{Control, Result};

/// Some units that are reported as one. Both lists have a number for every unit.
#[derive(Debug, Clone)]
pub struct Set {
    pub weights: Vec<f64>,
    /// Those of paths in levels.
    pub level_weights: Vec<f64>,
}

/// Whose paths are wanted.
#[derive(Debug, Clone)]
pub enum Columns {
    Units,
    Sets(Vec<Set>),
    Aggregate,
    Nation,
}

#[derive(Debug, Clone)]
pub struct Request {
    pub columns: Columns,
    /// Is the nation's path taken from each?
    pub relative: bool,
    pub view: View,
}

/// Summaries by period within path within column, with intervals of probability `level`. The paths
/// are each series, each trend, each cycle, and then the [`View`]'s growth rates.
///
/// Rare outliers make the mean of simulated futures noisy, so a forecast's `mean` averages the
/// draws' expected paths.
pub fn paths(
    source: &dyn Source,
    request: &Request,
    level: f64,
    control: &Control,
) -> Result<Vec<Summary>> {
    let (job, mut summaries) = (Job::new(source, request, control)?, Vec::new());
    let size = source.model().series() * request.view.periods;
    let future = source.horizon().rows > 0;
    job.each_column(|draws| {
        let expected = |cell: usize| mean(&draws(job.cells + cell));
        let parts = |cell: usize| {
            control.check()?;
            let mut series = draws(cell);
            if series.iter().all(|&x| x == series[0]) {
                series.truncate(1);
            }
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
        let parts = (0..size).into_par_iter().map(parts);
        let parts: Vec<_> = parts.collect::<Result<_>>()?;
        summaries.extend((0..3).flat_map(|k| parts.iter().map(move |x| x[k])));
        summaries.par_extend((2 * size..job.cells).into_par_iter().map(growth));
        Ok(())
    })?;
    Ok(summaries)
}

/// The draws of the paths at these `positions`, within period within path within column.
pub fn path_draws(
    source: &dyn Source,
    request: &Request,
    positions: &[usize],
    control: &Control,
) -> Result<Vec<f64>> {
    let (series, periods) = (source.model().series(), request.view.periods);
    let mut values = Vec::new();
    Job::new(source, request, control)?.each_column(|draws| {
        for (&position, period) in positions
            .iter()
            .flat_map(|x| (0..periods).map(move |y| (x, y)))
        {
            let path = |position: usize| draws(position * periods + period);
            match position / series {
                0 => values.extend(path(position)),
                1 => {
                    let pairs = path(position - series).into_iter().zip(path(position));
                    values.extend(pairs.map(|(whole, cycle)| whole - cycle));
                }
                _ => values.extend(path(position - series)),
            }
        }
        Ok(())
    })?;
    Ok(values)
}

/// Gives a cell's draws.
type Column<'a> = &'a (dyn Fn(usize) -> Vec<f64> + Sync);

struct Viewer<'a> {
    cursor: Box<dyn Cursor + 'a>,
    room: [Vec<Lanes>; 2],
}

struct Job<'a> {
    source: &'a dyn Source,
    request: &'a Request,
    control: &'a Control,
    /// Those of the view of one set of paths, and of all sets.
    cells: usize,
    width: usize,
    /// The view of what is taken from every column.
    baseline: Option<Table>,
}

impl<'a> Job<'a> {
    fn new(source: &'a dyn Source, request: &'a Request, control: &'a Control) -> Result<Self> {
        let cells = request.view.cells(source.model().series());
        let mut job = Self {
            width: cells * source.horizon().kinds(),
            baseline: None,
            source,
            request,
            control,
            cells,
        };
        if request.relative {
            job.baseline = Some(job.view_table(&source.nation(control)?)?);
        }
        Ok(job)
    }

    /// Room for a draw's paths, and for their view.
    fn room(&self) -> [Vec<Lanes>; 2] {
        [self.source.width(), self.width].map(|cells| vec![Lanes::ZERO; cells])
    }

    fn view(&self, [paths, viewed]: &mut [Vec<Lanes>; 2]) {
        let (model, grid) = (self.source.model(), self.source.grid());
        for (paths, out) in paths
            .chunks(grid.cells())
            .zip(viewed.chunks_mut(self.cells))
        {
            self.request.view.apply(model, grid, paths, out);
        }
    }

    fn view_table(&self, table: &Table) -> Result<Table> {
        Table::new(
            [self.width, self.source.count()],
            || self.room(),
            |room, draw, out| {
                (room[0].iter_mut().zip(table.draw(draw))).for_each(|x| *x.0 = Lanes::splat(*x.1));
                self.view(room);
                (out.iter_mut().zip(&room[1])).for_each(|(out, x)| *out = x[0]);
                self.control.check()
            },
        )
    }

    /// What a draw's cell starts from: minus the baseline.
    #[inline(always)]
    fn start(&self, draw: usize, cell: usize) -> f64 {
        self.baseline.as_ref().map_or(0.0, |x| -x.draw(draw)[cell])
    }

    /// Gives `write` each draw's cells, and what it needs to [`Self::read`] any group.
    fn fill(
        &self,
        derived: &mut Derived,
        write: impl Fn(usize, &mut Cells, &mut Viewer) -> Result<()> + Sync,
    ) -> Result<()> {
        derived.fill(
            || Viewer {
                cursor: self.source.cursor(),
                room: self.room(),
            },
            |viewer, draw, mut cells| write(draw, &mut cells, viewer),
        )
    }

    fn read<'b>(&self, viewer: &'b mut Viewer, draw: usize, index: usize) -> Result<&'b [Lanes]> {
        self.control.check()?;
        viewer.cursor.read(draw, index, &mut viewer.room[0]);
        self.view(&mut viewer.room);
        Ok(&viewer.room[1])
    }

    fn each_column(&self, mut take: impl FnMut(Column) -> Result<()>) -> Result<()> {
        let (source, count) = (self.source, self.source.count());
        let table = match &self.request.columns {
            Columns::Units => return self.each_unit(take),
            Columns::Sets(sets) => return self.each_set(sets, take),
            Columns::Aggregate => source.aggregate(self.control)?,
            Columns::Nation => source.nation(self.control)?,
        };
        let (table, mut derived) = (self.view_table(&table)?, Derived::new(self.width, count));
        derived.fill(
            || (),
            |(), draw, mut cells| {
                for (cell, x) in table.draw(draw).iter().enumerate() {
                    *cells.at(cell) = self.start(draw, cell) + x;
                }
                Ok(())
            },
        )?;
        take(&|cell| derived.draws(cell))
    }

    fn each_unit(&self, mut take: impl FnMut(Column) -> Result<()>) -> Result<()> {
        let model = self.source.model();
        let columns = model.weights.len().min(LANES);
        let mut derived = Derived::new(columns * self.width, self.source.count());
        for index in 0..model.groups() {
            self.fill(&mut derived, |draw, cells, viewer| {
                for (cell, &x) in self.read(viewer, draw, index)?.iter().enumerate() {
                    let x = x + self.start(draw, cell);
                    (0..columns).for_each(|lane| *cells.at(cell * columns + lane) = x[lane]);
                }
                Ok(())
            })?;
            for lane in 0..model.units.group(index).len() {
                take(&|cell| derived.draws(cell * columns + lane))?;
            }
        }
        Ok(())
    }

    fn each_set(&self, sets: &[Set], mut take: impl FnMut(Column) -> Result<()>) -> Result<()> {
        let (model, view) = (self.source.model(), &self.request.view);
        let mut derived = Derived::new(self.width, self.source.count());
        for set in sets {
            let lanes = |index| [&set.weights, &set.level_weights].map(|x| group_lanes(x, index));
            let groups = (0..model.groups()).filter(|&index| lanes(index) != [Lanes::ZERO; 2]);
            let groups: Vec<_> = groups.collect();
            self.fill(&mut derived, |draw, cells, viewer| {
                (0..self.width).for_each(|cell| *cells.at(cell) = self.start(draw, cell));
                for &index in &groups {
                    let paths = self.read(viewer, draw, index)?.chunks(view.periods);
                    for (path, values) in paths.enumerate() {
                        let is_level = view.is_level(model, path % (self.cells / view.periods));
                        let weights = lanes(index)[usize::from(is_level)];
                        for (period, &x) in values.iter().enumerate() {
                            *cells.at(path * view.periods + period) += (weights * x).sum();
                        }
                    }
                }
                Ok(())
            })?;
            take(&|cell| derived.draws(cell))?;
        }
        Ok(())
    }
}
