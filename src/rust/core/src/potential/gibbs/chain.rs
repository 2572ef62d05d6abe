//! One chain: its sweep, and what it records.

use super::beliefs::{draw_targets, signal_rows};
use super::block::BlockSampler;
use super::exchange::Exchange;
use super::rescale::rescale;
use super::shift::Shift;
use super::total::draw_variance;
use super::total::joint::JointDraw;
use super::total::loosen::Loosened;
use crate::mcmc::{Axis, Chain, Layout, Model, Role, Saved, Stage};
use crate::potential::kalman::rows::Rows;
use crate::potential::kalman::smoother::Smoother;
use crate::potential::model::belief::group_lanes;
use crate::potential::model::common::Part;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::layout::Positions;
use crate::potential::model::state::State;
use crate::potential::model::system::GROWTH;
use crate::random::{Rng, uniform};
use crate::simd::{LANES, Lanes};
use crate::{Control, Result};

/// Starts are drawn from the prior, a little narrowed. A unit that starts with its loading and
/// Okun's law both of the wrong sign can stay in a mode that has no mass.
const START_SPREAD: f64 = 0.5;

pub struct PotentialChain<'a> {
    model: &'a PotentialModel,
    positions: Positions<'a>,
    pub state: State,
    pub units: BlockSampler<'a>,
    pub signals: Option<(BlockSampler<'a>, Shift<'a>)>,
    exchange: Exchange,
    joint: Option<JointDraw<'a>>,
    smoother: Smoother,
}

impl PotentialModel {
    /// Without pooling, the aggregate could hide a unit whose gap has not converged.
    fn watched_units(&self) -> usize {
        let count = self.weights.len();
        if self.signals.is_none() && count > 1 {
            count
        } else {
            0
        }
    }
}

impl Model for PotentialModel {
    fn layout(&self) -> Layout {
        let last = || Axis::periods(self.periods() - 1..self.periods());
        let trends = &["growth", "natural_rate"][..1 + usize::from(self.has_unemployment())];
        Positions::new(self)
            .layout()
            .block(
                &["gap"],
                Role::Monitored,
                &[Axis::periods(0..self.periods())],
            )
            .block(trends, Role::Monitored, &[last()])
            .block(
                &["unit_gap"],
                Role::Monitored,
                &[last(), Axis::units(self.watched_units())],
            )
    }

    fn start(&self, rng: &mut Rng, _: &Control) -> Result<Box<dyn Chain + '_>> {
        let mut state = State::new(self);
        let blocks = [
            (Some(&self.units), &mut state.units),
            (self.signals.as_ref(), &mut state.signals),
        ];
        for (block, groups) in blocks {
            for (index, group) in groups.iter_mut().enumerate() {
                group.system =
                    block
                        .expect("groups have a block")
                        .draw_system(rng, index, START_SPREAD)?;
            }
        }
        // An indicator's responses may have either sign. From 0, the cycle follows output first.
        for group in &mut state.units {
            let indicators = 1 + usize::from(self.has_unemployment())..self.series();
            for equation in &mut group.system.equations[indicators] {
                equation.theta = [Lanes::ZERO; 2];
            }
        }
        let mut chain = PotentialChain::new(self, state);
        // With a total, the update of the parameters starts from states that fit the data.
        if self.total.is_some() {
            chain.draw_states(rng)?;
        }
        chain.update_units(rng, Stage::Sampling)?;
        Ok(Box::new(chain))
    }

    fn resume(&self, numbers: &[f64]) -> Result<Box<dyn Chain + '_>> {
        let (mut saved, mut state) = (Saved(numbers), State::new(self));
        let positions = Positions::new(self);
        let flat = saved.take(positions.width())?;
        positions.read_common(|at| flat[at], &mut state);
        let (mut smoother, mut rows) = (Smoother::default(), Rows::default());
        for index in 0..self.groups() {
            positions.read_group(|at| flat[at], index, &mut state.units[index]);
            smoother.draw_units(self, &mut state, &mut rows, index, index);
        }
        let mut chain = PotentialChain::new(self, state);
        chain.units.read(&mut saved)?;
        if let Some((signals, _)) = &mut chain.signals {
            signals.read(&mut saved)?;
        }
        Ok(Box::new(chain))
    }
}

impl<'a> PotentialChain<'a> {
    pub fn new(model: &'a PotentialModel, state: State) -> Self {
        let signals = model.signals.as_ref();
        Self {
            positions: Positions::new(model),
            units: BlockSampler::new(&model.units, &state.units),
            signals: signals.map(|x| (BlockSampler::new(x, &state.signals), Shift::new(model))),
            exchange: Exchange::new(model),
            joint: model.total.as_ref().map(|x| JointDraw::new(model, x)),
            smoother: Smoother::default(),
            model,
            state,
        }
    }

    /// The units' parameters, scales and states, given what is common. With a total, output's
    /// common signal moves too.
    pub fn update_units(&mut self, rng: &mut Rng, stage: Stage) -> Result<()> {
        let (model, state) = (self.model, &mut self.state);
        let loosened = model.total.as_ref().map(|total| {
            draw_variance(rng, model, total, state);
            Loosened::draw(rng, model, state)
        });
        let State { units, common, .. } = state;
        self.units
            .update(rng, units, stage, |rows, index, system, group| {
                rows.set_units(model, common, index, system, &group.targets);
                if let Some(loosened) = &loosened {
                    loosened.add_to(rows, model, common, index, system);
                }
            });
        self.draw_states(rng)
    }

    fn draw_states(&mut self, rng: &mut Rng) -> Result<()> {
        self.state.key = (uniform(rng) * 2.0_f64.powi(53)) as u64;
        if let Some(joint) = &mut self.joint {
            return joint.draw(rng, &mut self.state);
        }
        for (index, rows) in self.units.rows.iter_mut().enumerate() {
            self.smoother
                .draw_units(self.model, &mut self.state, rows, index, index);
        }
        Ok(())
    }

    /// The signals' parameters, scales and components, given the signals themselves.
    pub fn update_signals(&mut self, rng: &mut Rng, stage: Stage) {
        let Some((sampler, _)) = &mut self.signals else {
            return;
        };
        let (model, state) = (self.model, &mut self.state);
        let (further, common) = (signal_rows(rng, model, state), &state.common);
        for (index, (rows, further)) in sampler.rows.iter_mut().zip(further).enumerate() {
            let live = |lane: usize| index * LANES + lane < common.paths.len();
            let signal = |lane: usize, step| common.part(Part::Whole, index * LANES + lane, step);
            let values = |step| Lanes::from_fn(|x| if live(x) { signal(x, step) } else { 0.0 });
            *rows = Rows {
                values: (0..model.steps).map(values).collect(),
                observed: vec![Lanes::from_fn(|lane| f64::from(live(lane))); model.steps],
                further,
                ..Rows::default()
            };
        }
        if model.years.length > 1 && model.total.is_none() {
            sampler.rows[0].average_signal(model, common);
        }
        sampler.update(rng, &mut state.signals, stage, |_, _, _, _| {});
        for (group, rows) in state.signals.iter_mut().zip(&mut sampler.rows) {
            self.smoother.draw(rng, rows, group);
        }
        state.collect_common(0..model.steps);
    }
}

impl Chain for PotentialChain<'_> {
    fn sweep(&mut self, rng: &mut Rng, stage: Stage, _: &Control) -> Result<()> {
        if let (Some((_, shift)), Some(block)) = (&mut self.signals, &self.model.signals) {
            shift.draw(rng, &mut self.state, Part::Trend);
            shift.draw(rng, &mut self.state, Part::Cycle);
            self.exchange.draw_cycle(rng, &mut self.state);
            self.exchange.draw_growth(rng, &mut self.state);
            self.exchange.draw_lasting(rng, &mut self.state);
            rescale(rng, self.model, block, &mut self.state);
        }
        self.update_signals(rng, stage);
        draw_targets(rng, self.model, &mut self.state);
        self.update_units(rng, stage)
    }

    fn record(&mut self, draw: &mut [f64]) {
        let (model, state) = (self.model, &self.state);
        let (weights, last) = (&model.weights, model.periods());
        let mut numbers = self.positions.write(state);
        numbers.extend((1..=last).map(|step| state.aggregate(weights, Part::Cycle, 0, step)));
        let groups = state.units.iter().enumerate();
        let own = groups.map(|(g, x)| (group_lanes(weights, g) * x.states_at(last)[GROWTH]).sum());
        numbers.push(model.frequency * (state.common.growth(last) + own.sum::<f64>()));
        if model.has_unemployment() {
            numbers.push(state.aggregate(weights, Part::Trend, 1, last));
        }
        let gaps = state
            .units
            .iter()
            .flat_map(|x| x.part(&state.common, Part::Cycle, 0, last).0);
        numbers.extend(gaps.take(model.watched_units()));
        draw.copy_from_slice(&numbers);
    }

    fn save(&self) -> Vec<f64> {
        let mut numbers = self.positions.write(&self.state);
        self.units.save(&mut numbers);
        if let Some((signals, _)) = &self.signals {
            signals.save(&mut numbers);
        }
        numbers
    }
}
