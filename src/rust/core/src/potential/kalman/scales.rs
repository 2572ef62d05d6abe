//! The outlier scales with the states integrated out, in one backward pass (after Gerlach, Carter
//! and Kohn 2000). Given the states a scale would hardly ever change, since they would fit the old
//! one.

use multiversion::multiversion;

use super::filter::{Gains, filter, sized};
use super::jumps::draw_jump_or_outlier;
use super::message::Message;
use super::rows::Rows;
use crate::potential::model::block::Block;
use crate::potential::model::state::Group;
use crate::potential::model::system::FIRST_SCALED;
use crate::priors::{MOST_FACTORS, ScaleMixture};
use crate::random::Rng;
use crate::simd::Lanes;

/// Draws every scale of a block, each given the rest. `rows` and `gains` have one for each group.
pub fn draw_scales(
    rng: &mut Rng,
    block: &Block,
    groups: &mut [Group],
    rows: &[Rows],
    gains: &mut [Gains],
) {
    for ((group, rows), gains) in groups.iter().zip(rows).zip(gains.iter_mut()) {
        filter(&group.system, &group.factors, rows, true, Some(gains));
    }
    sized!(
        block.series,
        rows[0],
        sweep_back(rng, block, groups, rows, gains)
    );
}

#[multiversion(targets("x86_64+avx2"))]
fn sweep_back<const N: usize>(
    rng: &mut Rng,
    block: &Block,
    groups: &mut [Group],
    rows: &[Rows],
    gains: &[Gains],
) {
    let mut messages: Vec<_> = rows.iter().map(Message::<N>::new).collect();
    for step in (FIRST_SCALED..rows[0].values.len() / block.series).rev() {
        for (index, (message, group)) in messages.iter_mut().zip(groups.iter_mut()).enumerate() {
            message.step_back(group, &rows[index], &gains[index], step);
            draw_jump_or_outlier(rng, block, index, message, group, step);
            for (shock, prior) in block.scales.iter().enumerate().filter(|x| x.1.own.varies()) {
                let (mut own, shared) = group.layers(step, shock);
                let [information, square] =
                    message.evidence(group, step, shock, Lanes::splat(shared));
                for (lane, member) in block.group(index).iter().enumerate() {
                    if block.is_scaled(member, shock, step) {
                        own[lane] = prior
                            .own
                            .draw_for_shock(rng, information[lane], square[lane]);
                    }
                }
                message.rescale(group, step, shock, (own, shared));
            }
        }
        for (shock, prior) in block
            .scales
            .iter()
            .enumerate()
            .filter(|x| x.1.shared.varies() && !block.is_calm(x.0, step))
        {
            let shared = draw_shared(rng, &prior.shared, &messages, groups, step, shock);
            for (message, group) in messages.iter_mut().zip(groups.iter_mut()) {
                message.rescale(group, step, shock, (group.layers(step, shock).0, shared));
            }
        }
    }
}

#[inline(always)]
fn draw_shared<const N: usize>(
    rng: &mut Rng,
    mixture: &ScaleMixture,
    messages: &[Message<N>],
    groups: &[Group],
    step: usize,
    shock: usize,
) -> f64 {
    let (count, mut logs) = (mixture.factors.len(), [0.0; MOST_FACTORS]);
    // A ratio is at most its factor, so the product of these many cannot overflow.
    for (messages, groups) in messages.chunks(16).zip(groups.chunks(16)) {
        let mut sums = [[Lanes::ZERO, Lanes::ONE]; MOST_FACTORS];
        for (message, group) in messages.iter().zip(groups) {
            let [information, square] =
                message.evidence(group, step, shock, group.layers(step, shock).0);
            for ([squares, product], factor) in sums.iter_mut().zip(&mixture.factors) {
                let ratio = information * (factor - 1.0) + 1.0;
                *squares += square / ratio;
                *product *= ratio;
            }
        }
        for (log, [squares, product]) in logs.iter_mut().zip(&sums[..count]) {
            *log -= 0.5 * (squares.sum() + product.0.iter().product::<f64>().ln());
        }
    }
    mixture.draw_given(rng, &logs[..count])
}
