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
use crate::random::{Rng, uniform, uniform_index};
use crate::simd::{Lanes, opaque};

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
                if own != group.layers(step, shock).0 {
                    message.rescale(group, step, shock, (own, shared));
                }
            }
        }
        for (shock, prior) in block
            .scales
            .iter()
            .enumerate()
            .filter(|x| x.1.shared.varies() && !block.is_calm(x.0, step))
        {
            let shared = draw_shared(rng, &prior.shared, &messages, groups, step, shock);
            if shared == groups[0].layers(step, shock).1 {
                continue;
            }
            for (message, group) in messages.iter_mut().zip(groups.iter_mut()) {
                message.rescale(group, step, shock, (group.layers(step, shock).0, shared));
            }
        }
    }
}

/// A shared scale is nearly always 1, and each factor that is weighed costs a pass over the groups.
/// So it is drawn first between 1 and one other factor, and then, unless it is 1, among the others.
#[inline(always)]
fn draw_shared<const N: usize>(
    rng: &mut Rng,
    mixture: &ScaleMixture,
    messages: &[Message<N>],
    groups: &[Group],
    step: usize,
    shock: usize,
) -> f64 {
    let (factors, mut factor) = (&mixture.factors, groups[0].layers(step, shock).1);
    let other = if uniform(rng) < 0.5 {
        1
    } else {
        1 + uniform_index(rng, factors.len() - 1)
    };
    let mut logs = [f64::NEG_INFINITY; MOST_FACTORS];
    if factor == 1.0 || factor == factors[other] {
        weigh_shared(
            &factors[other..=other],
            messages,
            groups,
            (step, shock),
            &mut logs[other..],
        );
        let odds = logs[other].exp() * mixture.probabilities[other] / mixture.probabilities[0];
        factor = if uniform(rng) * (1.0 + odds) < 1.0 {
            1.0
        } else {
            factors[other]
        };
    }
    if factor == 1.0 {
        return factor;
    }
    weigh_shared(
        &factors[1..],
        messages,
        groups,
        (step, shock),
        &mut logs[1..],
    );
    mixture.draw_given(rng, &logs)
}

/// Writes the log likelihood of each shared factor, less that of 1.
#[inline(always)]
fn weigh_shared<const N: usize>(
    factors: &[f64],
    messages: &[Message<N>],
    groups: &[Group],
    (step, shock): (usize, usize),
    logs: &mut [f64],
) {
    logs[..factors.len()].fill(0.0);
    // A ratio is at most its factor, so the product of these many cannot overflow.
    for (messages, groups) in messages.chunks(16).zip(groups.chunks(16)) {
        let mut evidence = [[Lanes::ZERO; 2]; 16];
        for ((x, message), group) in evidence.iter_mut().zip(messages).zip(groups) {
            *x = message.evidence(group, step, shock, group.layers(step, shock).0);
        }
        for (log, factor) in logs.iter_mut().zip(factors) {
            let (mut gain, mut product) = (Lanes::ZERO, Lanes::ONE);
            for &[information, square] in &evidence[..groups.len()] {
                let ratio = information * (factor - 1.0) + 1.0;
                gain += square - square / ratio;
                product *= ratio;
            }
            let [gain, product] = opaque([gain, product]);
            *log += 0.5 * (gain.sum() - product.0.iter().product::<f64>().ln());
        }
    }
}
