//! The outlier scales with the states integrated out, in one backward pass (after Gerlach, Carter
//! and Kohn 2000). Given the states a scale would hardly ever change, since they would fit the old
//! one.
//!
//! Let `r` and `N` be the gradient and the curvature of the log likelihood in a step's predicted
//! state. Adding `d` to the variance of the shock to state `i` multiplies the likelihood by
//! `exp(d r_i² / 2g) / √g`, with `g = 1 + d N_ii`. It changes `r` and `N` by a term of rank one,
//! and leaves the filter's earlier steps as they are.

use multiversion::multiversion;

use super::filter::{Gains, downdate, filter, room, sandwich, sized};
use super::rows::{Row, Rows};
use super::smoother::absorb;
use crate::potential::model::block::Block;
use crate::potential::model::state::Group;
use crate::potential::model::system::{FIRST_SCALED, shocked_state};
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
    sized!(block.series, sweep_back(rng, block, groups, rows, gains));
}

struct Message<const N: usize> {
    score: [Lanes; N],
    curvature: [[Lanes; N]; N],
    /// How many of all rows, and of the further ones, are still to be taken in.
    left: [usize; 2],
}

#[multiversion(targets("x86_64+avx2"))]
fn sweep_back<const N: usize>(
    rng: &mut Rng,
    block: &Block,
    groups: &mut [Group],
    rows: &[Rows],
    gains: &[Gains],
) {
    let start = |rows: &Rows| Message::<N> {
        score: [Lanes::ZERO; N],
        curvature: [[Lanes::ZERO; N]; N],
        left: [rows.count(), rows.further.len()],
    };
    let mut messages: Vec<_> = rows.iter().map(start).collect();
    for step in (FIRST_SCALED..rows[0].values.len() / block.series).rev() {
        for (index, (message, group)) in messages.iter_mut().zip(groups.iter_mut()).enumerate() {
            message.step_back(group, &rows[index], &gains[index], step);
            for (shock, prior) in block.scales.iter().enumerate().filter(|x| x.1.own.varies()) {
                let (mut own, shared) = group.layers(step, shock);
                let [information, square] =
                    message.evidence(group, step, shock, Lanes::splat(shared));
                for (lane, member) in block.group(index).iter().enumerate() {
                    if member.scaled[shock] {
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
            .filter(|x| x.1.shared.varies())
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

impl<const N: usize> Message<N> {
    /// From the next step's predicted state to this one's.
    #[inline(always)]
    fn step_back(&mut self, group: &Group, rows: &Rows, gains: &Gains, step: usize) {
        let system = &group.system;
        system.retreat(room(N), &mut self.score);
        sandwich(
            &mut self.curvature,
            #[inline(always)]
            |x| system.retreat(room(N), x),
        );
        while let Some(row) = rows.further[..self.left[1]]
            .last()
            .filter(|x| x.step == step)
        {
            self.left[1] -= 1;
            self.take(row, gains);
        }
        for series in (0..room(N).min(system.series)).rev() {
            self.take(&rows.series(system, series, step), gains);
        }
    }

    #[inline(always)]
    fn take(&mut self, row: &Row, gains: &Gains) {
        self.left[0] -= 1;
        absorb(&mut self.score, row, gains, self.left[0]);
        let (gain, mut weight, _) = gains.row::<N>(self.left[0]);
        let mut product = [Lanes::ZERO; N];
        for (i, curvature) in self.curvature.iter().enumerate() {
            for (gain, curvature) in gain.iter().zip(curvature) {
                product[i] += *gain * *curvature;
            }
            weight += gain[i] * product[i];
        }
        // The change is z w' + w z', with w = weight z / 2 - N K.
        product.iter_mut().for_each(|x| *x = -*x);
        row.add_to(&mut product, weight * 0.5);
        for (state, coefficient) in row.states().into_iter().zip(row.coefficients) {
            for (other, &product) in product.iter().enumerate() {
                self.curvature[state][other] += coefficient * product;
                self.curvature[other][state] += coefficient * product;
            }
        }
    }

    /// The arguments of [`ScaleMixture::draw_for_shock`] for one layer, where the other has the
    /// factors `other`.
    #[inline(always)]
    fn evidence(&self, group: &Group, step: usize, shock: usize, other: Lanes) -> [Lanes; 2] {
        let state = shocked_state(shock);
        let (unscaled, curvature) = (
            group.system.shock_variance(state),
            self.curvature[state][state],
        );
        let (variance, curvature) = (unscaled * other, curvature.map(|x| x.max(1e-300)));
        let ratio = unscaled * curvature * (other - group.factors_at(step)[shock]) + 1.0;
        // Rounding can leave a trace of a score where nothing is known.
        let known = (variance * curvature).map(|x| f64::from(x > 1e-12));
        [
            variance * curvature / ratio,
            known * self.score[state].square() / (curvature * ratio),
        ]
    }

    #[inline(always)]
    fn rescale(&mut self, group: &mut Group, step: usize, shock: usize, layers: (Lanes, f64)) {
        let (state, old) = (shocked_state(shock), group.factors_at(step)[shock]);
        let factors = layers.0 * layers.1;
        group.set_layers(step, shock, layers);
        if factors == old {
            return;
        }
        let change = group.system.shock_variance(state) * (factors - old);
        let weight = change / (change * self.curvature[state][state] + 1.0);
        let (column, score) = (self.curvature[state], self.score[state]);
        let weighted = column.map(|x| x * weight);
        for (x, weighted) in self.score.iter_mut().zip(weighted) {
            *x -= weighted * score;
        }
        downdate(&mut self.curvature, &weighted, &column);
    }
}
