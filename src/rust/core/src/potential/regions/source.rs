//! The regions' paths, each draw given one of the nation's.

use super::layout::RegionLayout;
use super::nation::Nation;
use crate::mcmc::Draws;
use crate::potential::model::common::Common;
use crate::potential::model::conditioning::draw_states;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::state::Group;
use crate::potential::outputs::reader::{Future, simulate_group};
use crate::potential::outputs::simulate::{observe, sample_size};
use crate::potential::outputs::source::{Cursor, Horizon, Source, Table, fill_paths};
use crate::random::stream;
use crate::simd::Lanes;
use crate::state_space::{Observations, Smoother};
use crate::{Control, Error, Result};

/// Keeps the regions' random streams apart from the nation's.
const STREAM: usize = 2;

/// Regions that need not make up the nation.
pub struct Regions<'a> {
    model: &'a PotentialModel,
    layout: RegionLayout<'a>,
    draws: Draws<'a>,
    nation: Nation<'a>,
    /// That of the states within the sample.
    seed: u64,
    horizon: Horizon,
}

impl<'a> Regions<'a> {
    /// The `draws` start with the regions' numbers.
    pub fn new(
        model: &'a PotentialModel,
        layout: RegionLayout<'a>,
        draws: Draws<'a>,
        nation: Nation<'a>,
        seed: u64,
        horizon: Horizon,
    ) -> Result<Self> {
        nation.check(model, draws.count)?;
        if draws.values.len() < layout.width() * model.weights.len() * draws.count
            || (nation.periods, nation.kinds) != (horizon.periods(model).end, horizon.kinds())
        {
            return Err(Error::Internal("The draws do not fit the regions.".into()));
        }
        Ok(Self {
            model,
            layout,
            draws,
            nation,
            seed,
            horizon,
        })
    }

    pub(super) fn new_group(&self) -> Group {
        let model = self.model;
        let mut group = Group::new(&model.units.systems[0], self.nation.periods, &model.beliefs);
        model.units.set_turbulence(&mut group.scales);
        group
    }

    /// Sets `group` to the parameters and scales of the regions at `index`.
    pub(super) fn load(&self, draw: usize, index: usize, group: &mut Group) {
        let (units, Draws { values, count }) = (self.model.weights.len(), self.draws);
        self.layout.read(index, group, |unit, position| {
            values[(position * units + unit) * count + draw]
        });
    }

    fn simulate_own(&self, index: usize, group: &mut Group, from: usize, future: Future) {
        let periods = from..self.nation.periods;
        simulate_group(&self.model.units, [STREAM, index], group, periods, future);
    }

    /// A new panel from each draw, as [`crate::potential::simulate`] gives them. The nation's paths
    /// must be new too.
    pub fn simulate(&self, control: &Control) -> Result<Vec<f64>> {
        let table = Table::new(
            [sample_size(self.model), self.draws.count],
            || (self.new_group(), self.nation.common()),
            |(group, common), draw, out| {
                out.fill(f64::NAN);
                self.nation.load(draw, 0, 0..self.model.length, common);
                for index in 0..self.model.groups() {
                    control.check()?;
                    self.load(draw, index, group);
                    self.simulate_own(index, group, 0, self.horizon.future(draw, 0));
                    observe(self.model, group, common, index, out);
                }
                Ok(())
            },
        )?;
        Ok(table.into_values())
    }
}

impl Source for Regions<'_> {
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
        Box::new(RegionCursor {
            source: self,
            group: self.new_group(),
            common: self.nation.common(),
            loaded: None,
            smoother: Smoother::default(),
            rows: Observations::default(),
        })
    }

    fn nation(&self, control: &Control) -> Result<Table> {
        let (grid, mirror) = (self.grid(), self.nation.mirror(self.model));
        Table::new(
            [self.width(), self.count()],
            || (self.nation.common(), vec![Lanes::ZERO; grid.cells()]),
            |(common, paths), draw, out| {
                for (kind, out) in out.chunks_mut(grid.cells()).enumerate() {
                    self.nation.load(draw, kind, 0..self.nation.periods, common);
                    fill_paths(grid, self.model, &mirror, common, paths);
                    (out.iter_mut().zip(&*paths)).for_each(|(out, x)| *out = x[0]);
                }
                control.check()
            },
        )
    }
}

struct RegionCursor<'a> {
    source: &'a Regions<'a>,
    group: Group,
    common: Common,
    loaded: Option<usize>,
    smoother: Smoother,
    rows: Observations,
}

impl Cursor for RegionCursor<'_> {
    fn read(&mut self, draw: usize, index: usize, out: &mut [Lanes]) {
        let (source, group, common) = (self.source, &mut self.group, &mut self.common);
        let (model, horizon, grid) = (source.model, source.horizon, source.grid());
        if self.loaded.replace(draw) != Some(draw) {
            source.nation.load(draw, 0, 0..model.length, common);
        }
        source.load(draw, index, group);
        model.set_rows(&mut self.rows, common, index, &group.system, &group.targets);
        let rng = &mut stream(source.seed, &[u64::MAX - 1, draw as u64, index as u64]);
        draw_states(rng, &mut self.smoother, &mut self.rows, group);
        for (kind, out) in out.chunks_exact_mut(grid.cells()).enumerate() {
            if horizon.rows > 0 {
                source
                    .nation
                    .load(draw, kind, horizon.periods(model), common);
                source.simulate_own(index, group, model.length, horizon.future(draw, kind));
            }
            fill_paths(grid, model, group, common, out);
            grid.restore_data(model, index, out);
        }
    }
}
