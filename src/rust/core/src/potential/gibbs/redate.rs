//! The move that puts a large jump a period earlier or later.
//!
//! A boom of a few quarters may be a jump in any of them, with an outlier beside it. One scale at a
//! time could change that date only by way of two jumps or none. The prior treats all periods
//! alike, so exchanging two periods' scales needs only the likelihood.

use crate::potential::model::block::Block;
use crate::potential::model::conditioning::log_likelihood;
use crate::potential::model::state::Group;
use crate::potential::model::system::FIRST_SCALED;
use crate::random::{Rng, accept, uniform_index};
use crate::simd::{LANES, Lanes};
use crate::state_space::Observations;

/// The level's shock.
const JUMP: usize = 1;

/// Tries to move each member's large jump, if it has one. `present` is the log likelihood.
/// Returns whether any moved.
pub fn redate(
    rng: &mut Rng,
    block: &Block,
    index: usize,
    group: &mut Group,
    rows: &Observations,
    present: Lanes,
) -> bool {
    let mut periods = [None; LANES];
    for (lane, period) in periods[..block.group(index).len()].iter_mut().enumerate() {
        *period = pick(rng, block, index, group, lane);
        if let Some(period) = *period {
            exchange(block, group, lane, period);
        }
    }
    if periods == [None; LANES] {
        return false;
    }
    let found = log_likelihood(&group.system, &group.scales, rows);
    let mut moved = false;
    for (lane, period) in periods.into_iter().enumerate() {
        match period {
            Some(_) if accept(rng, found[lane] - present[lane]) => moved = true,
            Some(period) => exchange(block, group, lane, period),
            None => {}
        }
    }
    moved
}

/// Picks one of a member's large jumps and a side, and gives the earlier of those two periods. The
/// reverse is as likely.
fn pick(rng: &mut Rng, block: &Block, index: usize, group: &Group, lane: usize) -> Option<usize> {
    let (member, periods) = (&block.group(index)[lane], FIRST_SCALED..group.periods());
    let small = *block.scales[JUMP].own.factors.get(1)?;
    let mut large = periods
        .clone()
        .filter(|&period| group.scales.layers(period, JUMP).0[lane] > small);
    let count = large.clone().count();
    if count == 0 {
        return None;
    }
    let period = large.nth(uniform_index(rng, count))? - uniform_index(rng, 2);
    let alike = |shock| {
        block.is_scaled(member, shock, period) == block.is_scaled(member, shock, period + 1)
    };
    let inside = periods.contains(&period) && periods.contains(&(period + 1));
    (inside && (0..block.scales.len()).all(alike)).then_some(period)
}

/// Exchanges a lane's own scales at `period` with those at the next.
fn exchange(block: &Block, group: &mut Group, lane: usize, period: usize) {
    for shock in 0..block.scales.len() {
        let (mut first, mut second) = (
            group.scales.layers(period, shock),
            group.scales.layers(period + 1, shock),
        );
        std::mem::swap(&mut first.0[lane], &mut second.0[lane]);
        group.scales.set_layers(period, shock, first);
        group.scales.set_layers(period + 1, shock, second);
    }
}
