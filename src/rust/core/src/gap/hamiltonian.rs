//! Hamiltonian moves of all factors and unit parameters at once, within a mode and between two.

use multiversion::multiversion;

use super::GapModel;
use super::atlas::Mode;
use super::chart::Chart;
use super::frame::Frame;
use super::state::State;
use crate::lanes::{LANES, Lanes, dot};
use crate::random::{Rng, fill_normal, uniform};
use crate::{Control, Result};

/// The rate at which a jump forgets its momentum, and the leaps between its refreshes.
const FRICTION: f64 = 0.2;
const REFRESH_EVERY: usize = 5;

pub struct Hamiltonian {
    /// Holds the proposed state after a move.
    pub frame: Frame,
    /// Follows the mode that a jump leaves.
    origin: Option<Frame>,
    position: Vec<f64>,
    momentum: Vec<f64>,
    /// 1 for each entry of a position that stands for an unknown, else 0.
    live: Vec<f64>,
    noise: Vec<Lanes>,
}

#[multiversion(targets("x86_64+avx2"))]
fn add(sum: &mut [f64], weight: f64, x: &[f64]) {
    for (sum, x) in sum.iter_mut().zip(x) {
        *sum += weight * x;
    }
}

/// The leapfrog's half step for the momentum, lengthened so that it keeps the energy exactly in a
/// direction of typical curvature. Any length gives a reversible map that keeps volume.
fn half_kick(step: f64) -> f64 {
    0.5 * step / (1.0 - 0.25 * 1.2 * step * step)
}

impl Hamiltonian {
    pub fn new(model: &GapModel) -> Self {
        let (data, width) = (&model.data, Chart::width(&model.data));
        let units = (0..data.groups())
            .flat_map(|group| [data.live(group).0; super::state::TERMS.len()])
            .flatten();
        let factors =
            (0..data.steps).flat_map(|step| [1.0, f64::from(step >= 2), f64::from(step >= 2)]);
        Self {
            frame: Frame::new(model),
            origin: None,
            position: vec![0.0; width],
            momentum: vec![0.0; width],
            live: units.chain(factors).collect(),
            noise: vec![Lanes::ZERO; width.div_ceil(LANES)],
        }
    }

    fn kinetic(&self) -> f64 {
        0.5 * dot(&self.momentum, &self.momentum)
    }

    /// Mixes fresh noise into the momentum, keeping the share `memory` of it.
    fn refresh(&mut self, memory: f64, rng: &mut Rng) {
        let fresh = (1.0 - memory * memory).sqrt();
        if memory == 0.0 {
            // A trajectory that blew up may have left NaN.
            self.momentum.fill(0.0);
        }
        fill_normal(rng, &mut self.noise);
        let cells = self.momentum.chunks_mut(LANES).zip(self.live.chunks(LANES));
        for ((momenta, live), noise) in cells.zip(&self.noise) {
            for ((momentum, live), noise) in momenta.iter_mut().zip(live).zip(noise.0) {
                *momentum = memory * *momentum + fresh * live * noise;
            }
        }
    }

    /// Puts the frame at `state` with a new momentum, and returns the energy.
    fn launch(&mut self, model: &GapModel, chart: &Chart, state: &State, rng: &mut Rng) -> f64 {
        self.frame.state.copy_from(model, state);
        self.frame.adopt(model, chart);
        self.frame.locate(model, chart, &mut self.position);
        self.frame.place(model, chart, &self.position);
        self.refresh(0.0, rng);
        self.kinetic() - self.frame.log_density(model, chart)
    }

    /// Proposes the end of a leapfrog trajectory of random length, and returns the log acceptance ratio.
    pub fn travel(
        &mut self,
        model: &GapModel,
        mode: &Mode,
        state: &State,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<f64> {
        let step = mode.step * (0.8 + 0.4 * uniform(rng));
        let leaps = (mode.travel_leaps() * (0.5 + uniform(rng))).ceil() as usize;
        let before = self.launch(model, &mode.chart, state, rng);
        let half = half_kick(step);
        for _ in 0..leaps {
            control.check()?;
            add(&mut self.momentum, half, &self.frame.force);
            add(&mut self.position, step, &self.momentum);
            self.frame.steer(model, &self.position);
            add(&mut self.momentum, half, &self.frame.force);
        }
        self.frame.settle(model, &mode.chart, &self.position);
        Ok(before - self.kinetic() + self.frame.log_density(model, &mode.chart))
    }

    /// Proposes a state in the second of `modes`, and returns the log acceptance ratio.
    ///
    /// One position is read on both modes' charts, which lays the modes on top of each other with no
    /// valley between. Over `leaps` steps of Langevin dynamics the force fades from the first mode's
    /// to the second's. The path run backwards is the reverse jump, so the ratio is minus the work
    /// done: the change in energy, less the heat that the refreshes brought in (Nilmeier, Crooks,
    /// Minh and Chodera 2011).
    pub fn jump(
        &mut self,
        model: &GapModel,
        modes: [&Mode; 2],
        leaps: usize,
        state: &State,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<f64> {
        let [from, to] = modes;
        // The refreshes must fall alike when the path is run backwards.
        let leaps = leaps.next_multiple_of(REFRESH_EVERY);
        // Rounding time into steps also wastes work, as leaps times the fifth power of the step.
        let step = from.step.min(to.step) * (150.0 / leaps as f64).powf(0.2).min(1.0);
        let memory = (-FRICTION * step * REFRESH_EVERY as f64).exp();
        let mut log_ratio = self.launch(model, &from.chart, state, rng);
        let mut origin = self.origin.take().unwrap_or_else(|| Frame::new(model));
        std::mem::swap(&mut origin, &mut self.frame);
        self.frame.state.copy_from(model, state);
        log_ratio += carry_over(model, modes, &mut self.frame.state);
        self.frame.adopt(model, &to.chart);
        self.frame.steer(model, &self.position);
        let half = half_kick(step);
        for leap in 0..leaps {
            control.check()?;
            if leap > 0 && leap % REFRESH_EVERY == 0 {
                log_ratio -= self.kinetic();
                self.refresh(memory, rng);
                log_ratio += self.kinetic();
            }
            // The fade is slowest at its ends, where a mode's loose directions stiffen.
            let time = (leap as f64 + 0.5) / leaps as f64;
            let faded = 0.5 * time * (1.0 + time * (3.0 - 2.0 * time));
            let kick = |momentum: &mut [f64], from: &Frame, to: &Frame| {
                add(momentum, half * (1.0 - faded), &from.force);
                add(momentum, half * faded, &to.force);
            };
            kick(&mut self.momentum, &origin, &self.frame);
            add(&mut self.position, step, &self.momentum);
            origin.steer(model, &self.position);
            self.frame.steer(model, &self.position);
            kick(&mut self.momentum, &origin, &self.frame);
        }
        self.origin = Some(origin);
        self.frame.settle(model, &to.chart, &self.position);
        Ok(log_ratio - self.kinetic() + self.frame.log_density(model, &to.chart))
    }
}

/// Carries what a chart does not cover, `phi` and the holes, from one mode's mean to the other's.
/// Returns the log Jacobian.
fn carry_over(model: &GapModel, [from, to]: [&Mode; 2], state: &mut State) -> f64 {
    let pull = |phi: &[f64]| 1.0 - phi[0] - phi[1];
    let ratio = pull(&to.mean) / pull(&from.mean);
    let phi2 = state.phi[1] + to.mean[1] - from.mean[1];
    state.phi = [1.0 - phi2 - ratio * pull(&state.phi), phi2];
    let shifts = model
        .hole_numbers(&to.mean)
        .iter()
        .zip(model.hole_numbers(&from.mean));
    for ((cell, series, lane), (to, from)) in model.data.hole_cells().zip(shifts) {
        state.changes[cell][series][lane] += to - from;
    }
    ratio.ln()
}
