//! Running the model forwards.

use std::ops::Range;

use multiversion::multiversion;

use super::block::Block;
use super::state::Group;
use super::system::{CYCLE, FIRST_SCALED, LAG, MOST_SERIES, System, scaled_shocks, state_size};
use crate::random::{Rng, fill_normal};
use crate::simd::Lanes;

/// Draws the states at `steps`, given those before.
pub fn simulate_states(
    rng: &mut Rng,
    system: &System,
    factors: &[Lanes],
    states: &mut [Lanes],
    steps: Range<usize>,
) {
    let size = state_size(system.series);
    fill_normal(rng, &mut states[steps.start * size..steps.end * size]);
    if steps.start == 0 {
        let correlation = system.cycle_moments()[1];
        states[LAG] =
            correlation * states[CYCLE] + (Lanes::ONE - correlation.square()).sqrt() * states[LAG];
        for (state, x) in states[..size].iter_mut().enumerate() {
            let [mean, variance] = system.start(state);
            *x = mean + variance.sqrt() * *x;
        }
    }
    accumulate(system, factors, states, steps.start.max(1)..steps.end);
}

/// Turns the standardised shocks at `steps` into states.
#[multiversion(targets("x86_64+avx2"))]
pub fn accumulate(system: &System, factors: &[Lanes], states: &mut [Lanes], steps: Range<usize>) {
    let (size, shocks) = (state_size(system.series), scaled_shocks(system.series));
    let mut x = [Lanes::ZERO; state_size(MOST_SERIES)];
    x[..size].copy_from_slice(&states[(steps.start - 1) * size..][..size]);
    for step in steps {
        system.advance(system.series, &mut x);
        let factors = &factors[step * shocks..][..shocks];
        for (state, value) in states[step * size..][..size].iter_mut().enumerate() {
            x[state] += system.scaled_variance(state, factors).sqrt() * *value;
            *value = x[state];
        }
    }
}

/// Draws a group's scales at `steps` from the prior. Every group of a block must be given the same
/// `shared` stream, in the same condition.
pub fn simulate_scales(
    [shared, own]: [&mut Rng; 2],
    block: &Block,
    index: usize,
    group: &mut Group,
    steps: Range<usize>,
) {
    for step in steps.filter(|&step| step >= FIRST_SCALED) {
        for (shock, prior) in block.scales.iter().enumerate() {
            let mut factors = Lanes::ONE;
            for (lane, member) in block.group(index).iter().enumerate() {
                if block.is_scaled(member, shock, step) {
                    factors[lane] = prior.own.draw(own);
                }
            }
            let calm = block.is_calm(shock, step);
            let shared = if calm { 1.0 } else { prior.shared.draw(shared) };
            group.set_layers(step, shock, (factors, shared));
        }
    }
}
