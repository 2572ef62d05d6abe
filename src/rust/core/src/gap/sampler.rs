//! The model as the chain runner sees it: a sweep, and what a draw records.

use crate::gap::gibbs::start::dispersed_start;
use crate::gap::model::definition::GapModel;
use crate::gap::model::state::CYCLE;
use crate::gap::model::terms::Term::*;
use crate::gap::modes::chain::GapChain;
use crate::gap::modes::tuning::Tuning;
use crate::mcmc::{Axis, Chain, Layout, Model, Role, Stage};
use crate::numerics::mean;
use crate::random::Rng;
use crate::{Control, Error, Result};

#[derive(Debug, Clone)]
pub struct GapSampler {
    pub model: GapModel,
    /// Without modes, a sweep is the Gibbs sweep alone.
    pub tuning: Tuning,
}

impl Chain for GapChain<'_> {
    fn sweep(&mut self, rng: &mut Rng, _: Stage, control: &Control) -> Result<()> {
        let (model, tuning) = (self.model, self.tuning);
        if tuning.modes.len() > 1 {
            self.try_jump(rng, control)?;
        }
        for _ in 0..tuning.moves_per_sweep() {
            let index = tuning.mode_of(model, &self.state);
            if let Some(mode) = tuning.modes.get(index) {
                let log_ratio =
                    self.proposals
                        .within_mode(model, mode, &self.state, rng, control)?;
                self.decide(index, log_ratio, rng);
            }
            self.gibbs.sweep(model, &mut self.state, rng);
        }
        Ok(())
    }

    /// The flat state; the aggregate gap in each period; the same less its mean; the mode, from 1.
    fn record(&mut self, draw: &mut [f64]) {
        let (model, data) = (self.model, &self.model.data);
        let (numbers, rest) = draw.split_at_mut(model.state_width());
        model.write(&mut self.state, numbers);
        let (gap, rest) = rest.split_at_mut(data.periods());
        gap.fill(0.0);
        for group in 0..data.groups() {
            let weights = model.group_weights(group);
            let (own, alpha) = (
                &self.gibbs.own[data.span(group)],
                self.state.groups[group][Alpha],
            );
            for (period, gap) in gap.iter_mut().enumerate() {
                *gap += (weights
                    * (alpha * self.state.factors[period + 1][CYCLE] + own[period + 1]))
                    .sum();
            }
        }
        let mean = mean(gap);
        rest.iter_mut()
            .zip(&*gap)
            .for_each(|(shape, gap)| *shape = gap - mean);
        rest[gap.len()] = (self.tuning.mode_of(model, &self.state) + 1) as f64;
    }

    fn save(&self) -> Vec<f64> {
        self.model.flatten(&mut self.state.clone())
    }
}

impl Model for GapSampler {
    fn layout(&self) -> Layout {
        let periods = [Axis::periods(0..self.model.data.periods())];
        self.model
            .state_layout()
            .block(&["gap", "gap_centred"], Role::Monitored, &periods)
            .block(&["mode"], Role::Internal, &[])
    }

    fn start(&self, rng: &mut Rng, _: &Control) -> Result<Box<dyn Chain + '_>> {
        let mut chain = GapChain::new(&self.model, &self.tuning, &[]);
        chain.state = dispersed_start(&self.model, &mut chain.gibbs, rng)?;
        Ok(Box::new(chain))
    }

    fn resume(&self, state: &[f64]) -> Result<Box<dyn Chain + '_>> {
        if state.len() != self.model.state_width() {
            return Err(Error::Input(
                "The saved chain does not belong to these data.".into(),
            ));
        }
        Ok(Box::new(GapChain::new(&self.model, &self.tuning, state)))
    }
}
