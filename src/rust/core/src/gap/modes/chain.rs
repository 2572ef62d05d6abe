//! One chain, and its Metropolis-Hastings moves within and between modes.

use super::proposals::Proposals;
use super::tuning::Tuning;
use crate::gap::gibbs::sweep::Gibbs;
use crate::gap::model::definition::GapModel;
use crate::gap::model::state::State;
use crate::random::{Rng, accept, uniform};
use crate::{Control, Result};

pub struct GapChain<'a> {
    pub model: &'a GapModel,
    pub tuning: &'a Tuning,
    pub state: State,
    pub gibbs: Gibbs,
    pub proposals: Proposals,
}

impl<'a> GapChain<'a> {
    pub fn new(model: &'a GapModel, tuning: &'a Tuning, numbers: &[f64]) -> Self {
        Self {
            model,
            tuning,
            state: model.state_from(numbers),
            gibbs: Gibbs::new(model),
            proposals: Proposals::new(model),
        }
    }

    /// Takes the Hamiltonian proposal by Metropolis-Hastings. A move uses the reparameterisation of
    /// the mode it starts in, so it can be reversed only if it ends in the `mode` it aimed at.
    pub fn decide(&mut self, mode: usize, log_ratio: f64, rng: &mut Rng) {
        let proposal = &mut self.proposals.target.state;
        let accepted = log_ratio.is_finite()
            && accept(rng, log_ratio)
            && self.tuning.mode_of(self.model, proposal) == mode;
        if accepted {
            std::mem::swap(&mut self.state, proposal);
        }
    }

    /// From a lesser mode, always tries a jump to the first. From the first, tries for each other
    /// with that mode's probability.
    pub fn try_jump(&mut self, rng: &mut Rng, control: &Control) -> Result<()> {
        let (model, modes) = (self.model, &self.tuning.modes);
        let from = self.tuning.mode_of(model, &self.state);
        let mut rest = uniform(rng);
        let mut chosen = |&to: &usize| {
            rest -= modes[to].probability;
            rest < 0.0
        };
        let Some(to) = (if from > 0 {
            Some(0)
        } else {
            (1..modes.len()).find(&mut chosen)
        }) else {
            return Ok(());
        };
        let lesser = &modes[from.max(to)];
        let odds = if to == 0 {
            lesser.probability
        } else {
            lesser.probability.recip()
        };
        let log_ratio = self.proposals.jump(
            model,
            [&modes[from], &modes[to]],
            lesser.leapfrog_steps,
            &self.state,
            rng,
            control,
        )?;
        self.decide(to, log_ratio + odds.ln(), rng);
        Ok(())
    }
}
