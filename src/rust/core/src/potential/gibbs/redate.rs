//! The move that puts a large jump a period earlier or later.
//!
//! A boom of a few quarters may be a jump in any of them, with an outlier beside it. One scale at a
//! time could change that date only by way of two jumps or none. The prior treats all periods
//! alike, so exchanging two periods' scales needs only the likelihood.

use crate::potential::kalman::filter::log_likelihood;
use crate::potential::kalman::rows::Rows;
use crate::potential::model::block::Block;
use crate::potential::model::state::Group;
use crate::potential::model::system::FIRST_SCALED;
use crate::random::{Rng, accept, uniform_index};
use crate::simd::{LANES, Lanes};

/// The level's shock.
const JUMP: usize = 1;

/// Tries to move each member's large jump, if it has one. `present` is the log likelihood.
pub fn redate(
    rng: &mut Rng,
    block: &Block,
    index: usize,
    group: &mut Group,
    rows: &Rows,
    present: Lanes,
) {
    let mut steps = [None; LANES];
    for (lane, step) in steps[..block.group(index).len()].iter_mut().enumerate() {
        *step = pick(rng, block, index, group, lane);
        if let Some(step) = *step {
            exchange(block, group, lane, step);
        }
    }
    if steps == [None; LANES] {
        return;
    }
    let found = log_likelihood(&group.system, &group.factors, rows);
    for (lane, step) in steps.into_iter().enumerate() {
        if let Some(step) = step.filter(|_| !accept(rng, found[lane] - present[lane])) {
            exchange(block, group, lane, step);
        }
    }
}

/// Picks one of a member's large jumps and a side, and gives the earlier of those two steps. The
/// reverse is as likely.
fn pick(rng: &mut Rng, block: &Block, index: usize, group: &Group, lane: usize) -> Option<usize> {
    let (member, steps) = (&block.group(index)[lane], FIRST_SCALED..group.steps());
    let small = *block.scales[JUMP].own.factors.get(1)?;
    let mut large = steps
        .clone()
        .filter(|&step| group.layers(step, JUMP).0[lane] > small);
    let count = large.clone().count();
    if count == 0 {
        return None;
    }
    let step = large.nth(uniform_index(rng, count))? - uniform_index(rng, 2);
    let alike =
        |shock| block.is_scaled(member, shock, step) == block.is_scaled(member, shock, step + 1);
    let inside = steps.contains(&step) && steps.contains(&(step + 1));
    (inside && (0..block.scales.len()).all(alike)).then_some(step)
}

/// Exchanges a lane's own scales at `step` with those at the next.
fn exchange(block: &Block, group: &mut Group, lane: usize, step: usize) {
    for shock in 0..block.scales.len() {
        let (mut first, mut second) = (group.layers(step, shock), group.layers(step + 1, shock));
        std::mem::swap(&mut first.0[lane], &mut second.0[lane]);
        group.set_layers(step, shock, first);
        group.set_layers(step + 1, shock, second);
    }
}
