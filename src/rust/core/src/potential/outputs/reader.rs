//! From a kept draw back to its states, one group of units at a time, and on into the future.

use std::ops::Range;

use crate::mcmc::Draws;
use crate::potential::model::block::Block;
use crate::potential::model::common::COMPONENTS;
use crate::potential::model::conditioning::{condition, own_stream};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::forward::{simulate_scales, simulate_states};
use crate::potential::model::layout::Positions;
use crate::potential::model::state::{Group, State};
use crate::potential::model::system::LAG;
use crate::random::{fill_normal_by_lane, stream};
use crate::simd::{LANES, Lanes};
use crate::state_space::{Observations, Smoother};

/// Names the streams of one simulated path: a seed and a number. `None` stands for no shocks.
pub type Future = Option<(u64, u64)>;

pub struct Reader<'a> {
    model: &'a PotentialModel,
    positions: &'a Positions<'a>,
    draws: Draws<'a>,
    draw: usize,
    /// Its one group of units is the one that was last loaded.
    pub state: State,
    smoother: Smoother,
    rows: Observations,
    /// For one economy: the first of four draws, and a group that has one in each lane.
    batch: Option<(usize, Group)>,
}

impl<'a> Reader<'a> {
    /// With room for `horizon` future periods.
    pub fn new(
        model: &'a PotentialModel,
        positions: &'a Positions<'a>,
        draws: Draws<'a>,
        horizon: usize,
    ) -> Self {
        Self {
            state: State::with_groups(model, model.length + horizon, 1),
            smoother: Smoother::default(),
            rows: Observations::default(),
            batch: None,
            draw: 0,
            model,
            positions,
            draws,
        }
    }

    pub fn group(&self) -> &Group {
        &self.state.units[0]
    }

    pub fn load_common(&mut self, draw: usize) {
        let draws = self.draws;
        self.draw = draw;
        self.positions
            .read_common(|at| draws.variable(at)[draw], &mut self.state);
    }

    /// A group's parameters and scales.
    pub fn load_group(&mut self, index: usize) {
        let (draws, draw) = (self.draws, self.draw);
        self.positions.read_group(
            |at| draws.variable(at)[draw],
            index,
            &mut self.state.units[0],
        );
    }

    /// The same, and the states that the chain had.
    pub fn load_states(&mut self, index: usize) {
        if self.model.weights.len() == 1 && !self.model.samples_states() {
            return self.load_from_batch();
        }
        self.load_group(index);
        self.model.draw_units(
            &mut self.smoother,
            &mut self.state,
            &mut self.rows,
            index,
            0,
        );
    }

    /// The same for one economy, whose spare lanes serve for the neighbouring draws.
    fn load_from_batch(&mut self) {
        let (draw, lane) = (self.draw, self.draw % LANES);
        if self.batch.as_ref().is_none_or(|x| x.0 != draw - lane) {
            self.draw_batch(draw - lane);
            self.load_common(draw);
        }
        if let Some((_, batch)) = &self.batch {
            let (group, cells) = (&mut self.state.units[0], batch.states.len());
            group.copy_lane(&self.model.units.members[0], 0, batch, lane);
            for (x, states) in group.states[..cells].iter_mut().zip(&batch.states) {
                *x = Lanes::splat(states[lane]);
            }
        }
    }

    fn draw_batch(&mut self, first: usize) {
        let model = self.model;
        let mut batch = match self.batch.take() {
            Some((_, batch)) => batch,
            None => Group::new(&model.units.systems[0], model.length, &[]),
        };
        let streams = std::array::from_fn(|lane| {
            self.load_common((first + lane).min(self.draws.count - 1));
            self.load_group(0);
            batch.copy_lane(&model.units.members[0], lane, self.group(), 0);
            own_stream(self.state.key, 0)
        });
        model.set_rows(&mut self.rows, &self.state.common, 0, &batch.system, &[]);
        self.rows.repeat_lane(0);
        fill_normal_by_lane(streams, &mut batch.states);
        condition(&mut self.smoother, &mut self.rows, &mut batch, || {
            Lanes::ZERO
        });
        self.batch = Some((first, batch));
    }

    /// Simulates the common paths at `periods`, from what they were before.
    pub fn simulate_common(&mut self, periods: Range<usize>, future: Future) {
        let (Some(block), state) = (&self.model.factors, &mut self.state) else {
            return;
        };
        if let Some(before) = periods.start.checked_sub(1) {
            for (factor, path) in state.common.paths.iter().enumerate() {
                let states =
                    &mut state.factors[factor / LANES].states[before * block.shape.stored()..];
                for (component, value) in COMPONENTS.into_iter().zip(path[before]) {
                    states[component][factor % LANES] = value;
                }
                states[LAG][factor % LANES] = path[before - 1][0];
            }
        }
        for (index, group) in state.factors.iter_mut().enumerate() {
            simulate_group(block, [0, index], group, periods.clone(), future);
        }
        state.collect_common(periods);
    }

    /// The same for the states of the loaded group.
    pub fn simulate_own(&mut self, index: usize, periods: Range<usize>, future: Future) {
        simulate_group(
            &self.model.units,
            [1, index],
            &mut self.state.units[0],
            periods,
            future,
        );
    }
}

/// `which` holds a number for the block, and the group's index.
pub fn simulate_group(
    block: &Block,
    which: [usize; 2],
    group: &mut Group,
    periods: Range<usize>,
    future: Future,
) {
    let Some((seed, path)) = future else {
        return simulate_states(None, group, periods);
    };
    let shared = &mut stream(seed, &[u64::MAX, path, which[0] as u64]);
    let own = &mut stream(seed, &[u64::MAX, path, which[0] as u64, which[1] as u64]);
    simulate_scales([shared, own], block, which[1], group, periods.clone());
    simulate_states(Some(own), group, periods);
}
