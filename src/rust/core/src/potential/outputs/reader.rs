//! From a kept draw back to its states, one group of units at a time, and on into the future.

use std::ops::Range;

use crate::mcmc::Draws;
use crate::potential::kalman::rows::Rows;
use crate::potential::kalman::smoother::Smoother;
use crate::potential::model::block::Block;
use crate::potential::model::common::COMPONENTS;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::forward::{accumulate, simulate_scales, simulate_states};
use crate::potential::model::layout::Positions;
use crate::potential::model::state::{Group, State};
use crate::potential::model::system::{LAG, state_size};
use crate::random::stream;
use crate::simd::{LANES, Lanes};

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
    rows: Rows,
}

impl<'a> Reader<'a> {
    /// With room for `horizon` future steps.
    pub fn new(
        model: &'a PotentialModel,
        positions: &'a Positions<'a>,
        draws: Draws<'a>,
        horizon: usize,
    ) -> Self {
        Self {
            state: State::with_groups(model, model.steps + horizon, 1),
            smoother: Smoother::default(),
            rows: Rows::default(),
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
        self.load_group(index);
        self.smoother
            .draw_units(self.model, &mut self.state, &mut self.rows, index, 0);
    }

    /// Simulates the common paths at `steps`, from what they were before.
    pub fn simulate_common(&mut self, steps: Range<usize>, future: Future) {
        let (Some(block), state) = (&self.model.signals, &mut self.state) else {
            return;
        };
        if let Some(before) = steps.start.checked_sub(1) {
            for (signal, path) in state.common.paths.iter().enumerate() {
                let states = &mut state.signals[signal / LANES].states[before * state_size(1)..];
                for (component, value) in COMPONENTS.into_iter().zip(path[before]) {
                    states[component][signal % LANES] = value;
                }
                states[LAG][signal % LANES] = path[before - 1][0];
            }
        }
        for (index, group) in state.signals.iter_mut().enumerate() {
            simulate_group(block, [0, index], group, steps.clone(), future);
        }
        state.collect_common(steps);
    }

    /// The same for the states of the loaded group.
    pub fn simulate_own(&mut self, index: usize, steps: Range<usize>, future: Future) {
        simulate_group(
            &self.model.units,
            [1, index],
            &mut self.state.units[0],
            steps,
            future,
        );
    }
}

/// `which` holds a number for the block, and the group's index.
fn simulate_group(
    block: &Block,
    which: [usize; 2],
    group: &mut Group,
    steps: Range<usize>,
    future: Future,
) {
    let Some((seed, path)) = future else {
        let size = state_size(block.series);
        group.states[steps.start * size..steps.end * size].fill(Lanes::ZERO);
        return accumulate(&group.system, &group.factors, &mut group.states, steps);
    };
    let shared = &mut stream(seed, &[u64::MAX, path, which[0] as u64]);
    let own = &mut stream(seed, &[u64::MAX, path, which[0] as u64, which[1] as u64]);
    simulate_scales([shared, own], block, which[1], group, steps.clone());
    simulate_states(own, &group.system, &group.factors, &mut group.states, steps);
}
