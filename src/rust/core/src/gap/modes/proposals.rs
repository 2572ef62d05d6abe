//! Hamiltonian proposals for all factors and unit parameters at once, within a mode and between
//! two.

use super::hmc::target::{Target, TargetDensity};
use super::tuning::Mode;
use crate::gap::model::definition::GapModel;
use crate::gap::model::state::State;
use crate::gap::model::terms::TERMS;
use crate::mcmc::Hamiltonian;
use crate::random::Rng;
use crate::{Control, Result};

pub struct Proposals {
    /// Holds the proposed state after a move.
    pub target: Target,
    /// Follows the mode that a jump leaves.
    origin: Option<Target>,
    sampler: Hamiltonian,
}

impl Proposals {
    pub fn new(model: &GapModel) -> Self {
        let data = &model.data;
        let units = (0..data.groups())
            .flat_map(|group| [data.active(group).0; TERMS.len()])
            .flatten();
        let factors =
            (0..data.steps).flat_map(|step| [1.0, f64::from(step >= 2), f64::from(step >= 2)]);
        Self {
            target: Target::new(model),
            origin: None,
            sampler: Hamiltonian::new(units.chain(factors).collect()),
        }
    }

    /// Proposes the end of a trajectory from `state`, and returns the log acceptance ratio.
    pub fn within_mode(
        &mut self,
        model: &GapModel,
        mode: &Mode,
        state: &State,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<f64> {
        let density = &mut start_at(model, mode, state, &mut self.target, &mut self.sampler);
        self.sampler
            .trajectory(density, mode.step_size, rng, control)
    }

    /// Proposes a state in the second of `modes`, and returns the log acceptance ratio.
    ///
    /// One position is read through both modes' reparameterisations, which lays the modes on top of
    /// each other, so the depth of the valley between them does not matter. A path through the
    /// valley itself is accepted under one time in twenty on the US states, even at 800 leapfrog
    /// steps.
    pub fn jump(
        &mut self,
        model: &GapModel,
        modes: [&Mode; 2],
        leapfrog_steps: usize,
        state: &State,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<f64> {
        let [from, to] = modes;
        let origin = self.origin.get_or_insert_with(|| Target::new(model));
        let first = &mut start_at(model, from, state, origin, &mut self.sampler);
        let (target, reparam) = (&mut self.target, &to.reparam);
        target.state.copy_from(&model.data, state);
        let log_jacobian = shift_between_modes(model, modes, &mut target.state);
        target.prepare(model, reparam);
        let second = &mut TargetDensity {
            model,
            reparam,
            target,
        };
        let step_size = from.step_size.min(to.step_size);
        self.sampler.switch(
            [first, second],
            step_size,
            leapfrog_steps,
            log_jacobian,
            rng,
            control,
        )
    }
}

/// Puts the `sampler` at `state`, and returns the density in the coordinates of `mode`.
fn start_at<'a>(
    model: &'a GapModel,
    mode: &'a Mode,
    state: &State,
    target: &'a mut Target,
    sampler: &mut Hamiltonian,
) -> TargetDensity<'a> {
    let reparam = &mode.reparam;
    target.state.copy_from(&model.data, state);
    target.prepare(model, reparam);
    target.write_position(model, reparam, &mut sampler.position);
    TargetDensity {
        model,
        reparam,
        target,
    }
}

/// Carries what a reparameterisation does not cover, `phi` and the missing values, from one mode's
/// mean to the other's. Returns the log Jacobian.
fn shift_between_modes(model: &GapModel, [from, to]: [&Mode; 2], state: &mut State) -> f64 {
    let reversion = |phi: &[f64]| 1.0 - phi[0] - phi[1];
    let ratio = reversion(&to.mean) / reversion(&from.mean);
    let phi2 = state.phi[1] + to.mean[1] - from.mean[1];
    state.phi = [1.0 - phi2 - ratio * reversion(&state.phi), phi2];
    let shifts = model
        .missing_numbers(&to.mean)
        .iter()
        .zip(model.missing_numbers(&from.mean));
    for ((cell, series, lane), (to, from)) in model.data.missing_cells().zip(shifts) {
        state.changes[cell][series][lane] += to - from;
    }
    ratio.ln()
}
