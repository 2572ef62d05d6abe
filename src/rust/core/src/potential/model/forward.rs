//! Running the model forwards.

use std::ops::Range;

use super::block::Block;
use super::form::with_form;
use super::state::Group;
use super::system::FIRST_SCALED;
use crate::random::{Rng, fill_normal};
use crate::simd::Lanes;
use crate::state_space::states_from_shocks;

/// Draws a group's states in `periods`, given those before. Without `rng` they have no shocks.
pub fn simulate_states(rng: Option<&mut Rng>, group: &mut Group, periods: Range<usize>) {
    let (system, size) = (&group.system, group.system.shape.stored());
    let shocks = &mut group.states[periods.start * size..periods.end * size];
    match rng {
        Some(rng) => fill_normal(rng, shocks),
        None => shocks.fill(Lanes::ZERO),
    }
    with_form!(system.shape, |form| {
        states_from_shocks(&form(system), &group.scales, &mut group.states, periods)
    });
}

/// Draws a group's scales at `periods` from the prior. Every group of a block must be given the
/// same `shared` stream, in the same condition.
pub fn simulate_scales(
    [shared, own]: [&mut Rng; 2],
    block: &Block,
    index: usize,
    group: &mut Group,
    periods: Range<usize>,
) {
    for period in periods.filter(|&period| period >= FIRST_SCALED) {
        for (shock, prior) in block.scales.iter().enumerate() {
            let mut factors = Lanes::ONE;
            for (lane, member) in block.group(index).iter().enumerate() {
                if block.is_scaled(member, shock, period) {
                    factors[lane] = prior.own.draw(own);
                }
            }
            let shared = match block.is_shared(shock, period) {
                true => prior.shared.draw(shared),
                false => 1.0,
            };
            group.scales.set_layers(period, shock, (factors, shared));
        }
    }
}
