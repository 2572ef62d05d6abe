//! One chain: its sweep, and what it records.

use super::beliefs::{draw_targets, factor_rows};
use super::block::BlockSampler;
use super::exchange::Exchange;
use super::rescale::rescale;
use super::shift::Shift;
use super::total::auxiliary::Auxiliary;
use super::total::draw_variance;
use super::total::joint::JointDraw;
use crate::mcmc::{Chain, Layout, Model, Saved, Stage};
use crate::potential::model::common::Part;
use crate::potential::model::conditioning::draw_states;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::layout::Positions;
use crate::potential::model::state::State;
use crate::potential::outputs::monitored;
use crate::random::{Rng, uniform};
use crate::simd::{LANES, Lanes};
use crate::state_space::{Observations, Smoother};
use crate::{Control, Result};

/// Starts are drawn from the prior, a little narrowed. A unit that starts with its loading and
/// Okun's law both of the wrong sign can stay in a mode that has no mass.
const START_SPREAD: f64 = 0.5;

pub struct PotentialChain<'a> {
    model: &'a PotentialModel,
    positions: Positions<'a>,
    pub state: State,
    pub units: BlockSampler<'a>,
    pub factors: Option<(BlockSampler<'a>, Shift<'a>)>,
    exchange: Exchange,
    joint: Option<JointDraw<'a>>,
    smoother: Smoother,
}

impl Model for PotentialModel {
    fn layout(&self) -> Layout {
        monitored::layout(self, Positions::new(self).layout())
    }

    fn complete(&self, draws: &mut [f64], count: usize, control: &Control) -> Result<()> {
        match self.samples_states() {
            true => Ok(()),
            false => monitored::complete(self, draws, count, control),
        }
    }

    fn start(&self, rng: &mut Rng, _: &Control) -> Result<Box<dyn Chain + '_>> {
        Ok(Box::new(self.new_chain(rng)?))
    }

    fn resume(&self, numbers: &[f64]) -> Result<Box<dyn Chain + '_>> {
        Ok(Box::new(self.saved_chain(numbers)?))
    }
}

impl PotentialModel {
    pub(in crate::potential) fn new_chain(&self, rng: &mut Rng) -> Result<PotentialChain<'_>> {
        let mut state = State::new(self);
        let blocks = [
            (Some(&self.units), &mut state.units),
            (self.factors.as_ref(), &mut state.factors),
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
            for equation in &mut group.system.equations[self.indicators()] {
                equation.theta = [Lanes::ZERO; 2];
            }
        }
        let mut chain = PotentialChain::new(self, state);
        // With a total, the update of the parameters starts from states that fit the data.
        if self.total.is_some() {
            chain.draw_states(rng)?;
        }
        let stage = match self.weights.len() == 1 || self.units.copies {
            true => Stage::Warmup { sweep: 0, of: 1 },
            false => Stage::Sampling,
        };
        chain.update_units(rng, stage)?;
        Ok(chain)
    }

    pub(in crate::potential) fn saved_chain(&self, numbers: &[f64]) -> Result<PotentialChain<'_>> {
        let (mut saved, mut state) = (Saved(numbers), State::new(self));
        let positions = Positions::new(self);
        let flat = saved.take(positions.width())?;
        positions.read_common(|at| flat[at], &mut state);
        let (mut smoother, mut rows) = (Smoother::default(), Observations::default());
        for index in 0..self.groups() {
            positions.read_group(|at| flat[at], index, &mut state.units[index]);
            self.draw_units(&mut smoother, &mut state, &mut rows, index, index);
        }
        let mut chain = PotentialChain::new(self, state);
        chain.units.read(&mut saved)?;
        if let Some((factors, _)) = &mut chain.factors {
            factors.read(&mut saved)?;
        }
        Ok(chain)
    }
}

impl<'a> PotentialChain<'a> {
    pub fn new(model: &'a PotentialModel, state: State) -> Self {
        let factors = model.factors.as_ref();
        Self {
            positions: Positions::new(model),
            units: BlockSampler::new(&model.units, &state.units),
            factors: factors.map(|x| (BlockSampler::new(x, &state.factors), Shift::new(model))),
            exchange: Exchange::new(model),
            joint: model.total.as_ref().map(|x| JointDraw::new(model, x)),
            smoother: Smoother::default(),
            model,
            state,
        }
    }

    /// The units' parameters, scales and states, given what is common. With a total, output's
    /// common factor moves too.
    pub fn update_units(&mut self, rng: &mut Rng, stage: Stage) -> Result<()> {
        let (model, state) = (self.model, &mut self.state);
        let auxiliary = model.total.as_ref().map(|total| {
            draw_variance(rng, model, total, state);
            Auxiliary::draw(rng, model, state)
        });
        let State { units, common, .. } = state;
        self.units
            .update(rng, units, stage, |rows, index, system, group| {
                model.set_rows(rows, common, index, system, &group.targets);
                if let Some(auxiliary) = &auxiliary {
                    auxiliary.add_to(rows, model, common, index, system);
                }
            });
        self.draw_states(rng)
    }

    fn draw_states(&mut self, rng: &mut Rng) -> Result<()> {
        self.state.key = (uniform(rng) * 2.0_f64.powi(53)) as u64;
        if let Some(joint) = &mut self.joint {
            return joint.draw(rng, &mut self.state);
        }
        if self.model.samples_states() {
            self.draw_unit_states();
        }
        Ok(())
    }

    /// Draws the units' states that the key names.
    pub fn draw_unit_states(&mut self) {
        for (index, rows) in self.units.rows.iter_mut().enumerate() {
            self.model
                .draw_units(&mut self.smoother, &mut self.state, rows, index, index);
        }
    }

    /// The factors' parameters, scales and components, given the factors themselves.
    pub fn update_factors(&mut self, rng: &mut Rng, stage: Stage) {
        let Some((sampler, _)) = &mut self.factors else {
            return;
        };
        let (model, state) = (self.model, &mut self.state);
        let (further, common) = (factor_rows(rng, model, state), &state.common);
        for (index, (rows, further)) in sampler.rows.iter_mut().zip(further).enumerate() {
            let live = |lane: usize| index * LANES + lane < common.paths.len();
            let factor =
                |lane: usize, period| common.part(Part::Whole, index * LANES + lane, period);
            let values = |period| Lanes::from_fn(|x| if live(x) { factor(x, period) } else { 0.0 });
            *rows = Observations {
                values: (0..model.length).map(values).collect(),
                observed: vec![Lanes::from_fn(|lane| f64::from(live(lane))); model.length],
                further,
                ..Observations::default()
            };
        }
        // A total shows output's factor in every period.
        let hidden = |&x: &usize| model.averaged(x) > 1 && (x > 0 || model.total.is_none());
        for series in (0..model.series()).filter(hidden) {
            // The groups' scales are drawn together, so all have the same states.
            for rows in &mut sampler.rows {
                rows.continues.resize(1, vec![Lanes::ZERO; model.length]);
            }
            model.average_factor(&mut sampler.rows[(series + 1) / LANES], common, series);
        }
        sampler.update(rng, &mut state.factors, stage, |_, _, _, _| {});
        for (group, rows) in state.factors.iter_mut().zip(&mut sampler.rows) {
            draw_states(rng, &mut self.smoother, rows, group);
        }
        state.collect_common(0..model.length);
    }
}

impl Chain for PotentialChain<'_> {
    fn sweep(&mut self, rng: &mut Rng, stage: Stage, _: &Control) -> Result<()> {
        if let (Some((_, shift)), Some(block)) = (&mut self.factors, &self.model.factors) {
            shift.draw(rng, &mut self.state, Part::Trend);
            shift.draw(rng, &mut self.state, Part::Cycle);
            self.exchange.draw_cycle(rng, &mut self.state);
            self.exchange.draw_growth(rng, &mut self.state);
            self.exchange.draw_permanent(rng, &mut self.state);
            rescale(rng, self.model, block, &mut self.state);
        }
        self.update_factors(rng, stage);
        draw_targets(rng, self.model, &mut self.state);
        self.update_units(rng, stage)
    }

    fn record(&mut self, draw: &mut [f64]) {
        let (flat, watched) = draw.split_at_mut(self.positions.width());
        flat.copy_from_slice(&self.positions.write(&self.state));
        watched.fill(0.0);
        if self.model.samples_states() {
            for (index, group) in self.state.units.iter().enumerate() {
                let add = |at: usize, x: f64| watched[at] += x;
                monitored::visit(self.model, &self.state.common, index, group, add);
            }
        }
    }

    fn save(&self) -> Vec<f64> {
        let mut numbers = self.positions.write(&self.state);
        self.units.save(&mut numbers);
        if let Some((factors, _)) = &self.factors {
            factors.save(&mut numbers);
        }
        numbers
    }
}
