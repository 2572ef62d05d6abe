//! The scale of each period's shocks.

use multiversion::multiversion;

use crate::banded::Message;
use crate::gap::model::data::{Data, OUTPUT, UNEMPLOYMENT};
use crate::gap::model::definition::GapModel;
use crate::gap::model::own_cycle::{OwnCycle, common_lanes};
use crate::gap::model::posterior::common_shocks;
use crate::gap::model::state::State;
use crate::gap::model::terms::Term::*;
use crate::numerics::LaneLogProduct;
use crate::priors::{SCALES, ScaleSampler, relative_precision_of, scale_probabilities};
use crate::random::{Rng, accept, uniform};
use crate::simd::Lanes;

/// Each scale | all shocks, which is discrete.
pub fn draw_scales(model: &GapModel, state: &mut State, own: &[Lanes], rng: &mut Rng) {
    let (data, scales) = (
        &model.data,
        ScaleSampler::new(model.prior.outlier_probability),
    );
    for step in 2..data.steps {
        let (count, mut squares) = common_shocks(model, state, step);
        for (group, unit) in state.groups.iter().enumerate() {
            let (own, cell) = (&own[data.span(group)], data.span(group).start + step);
            let expected = state.expected(group, own, step);
            let series =
                |k: usize| data.observed[cell][k] * (state.changes[cell][k] - expected[k]).square();
            let cycle = data.active(group) * (own[step] - unit[Rho] * own[step - 1]).square();
            squares += (series(OUTPUT) / unit[Sigma2Y]
                + series(UNEMPLOYMENT) / unit[Sigma2U]
                + cycle / unit[Sigma2Cycle])
                .sum();
        }
        state.relative_precision[step] = relative_precision_of(scales.draw(rng, count, squares));
    }
}

/// Proposes for each period in turn the next scale up or down, with the units' own cycles
/// integrated out (Gerlach, Carter and Kohn 2000). Given those cycles, the many shocks of a panel
/// would hold a scale where it is. `messages` is work space for groups by steps.
#[multiversion(targets("x86_64+avx2"))]
pub fn step_scales(model: &GapModel, state: &mut State, messages: &mut [Message], rng: &mut Rng) {
    let (data, probabilities) = (
        &model.data,
        scale_probabilities(model.prior.outlier_probability),
    );
    // A group's first place holds the message from the past, and each step's place its future's.
    for (group, messages) in messages.chunks_exact_mut(data.steps).enumerate() {
        let own = OwnCycle::new(data, state, group);
        let mut later = Message::default();
        for step in (2..data.steps).rev() {
            messages[step] = later;
            later = own
                .block(&own.residuals(step, &common_lanes(state, step)))
                .reversed()
                .eliminate(later)
                .1;
        }
        messages[0] = own.start();
    }
    for step in 2..data.steps {
        let old = SCALES
            .iter()
            .rposition(|&scale| {
                relative_precision_of(scale) >= state.relative_precision[step] * 0.99
            })
            .unwrap_or(0);
        let new = if uniform(rng) < 0.5 {
            old + 1
        } else {
            old.wrapping_sub(1)
        };
        if new < SCALES.len() {
            let (count, squares) = common_shocks(model, state, step);
            let mut log_ratio = 0.0;
            for (index, sign) in [(new, 1.0), (old, -1.0)] {
                let relative_precision = relative_precision_of(SCALES[index]);
                let units = twice_log_likelihood(data, state, messages, step, relative_precision);
                log_ratio += sign
                    * (probabilities[index].ln()
                        + 0.5
                            * (count * relative_precision.ln() - relative_precision * squares
                                + units));
            }
            if accept(rng, log_ratio) {
                state.relative_precision[step] = relative_precision_of(SCALES[new]);
            }
        }
        for (group, messages) in messages.chunks_exact_mut(data.steps).enumerate() {
            let own = OwnCycle::new(data, state, group);
            messages[0] = own
                .block(&own.residuals(step, &common_lanes(state, step)))
                .eliminate(messages[0])
                .1;
        }
    }
}

/// Twice the units' log likelihood if `step` had this `relative_precision`, without its shocks'
/// normalisers.
#[inline(always)]
fn twice_log_likelihood(
    data: &Data,
    state: &State,
    messages: &[Message],
    step: usize,
    relative_precision: f64,
) -> f64 {
    let (mut sum, mut variances) = (Lanes::ZERO, LaneLogProduct::ONE);
    let mut common = common_lanes(state, step);
    common.relative_precision = Lanes::splat(relative_precision);
    for (group, messages) in messages.chunks_exact(data.steps).enumerate() {
        let (own, active) = (OwnCycle::new(data, state, group), data.active(group));
        let residuals = own.residuals(step, &common);
        sum -= residuals.squares();
        for pivot in own.block(&residuals).between(messages[0], messages[step]) {
            sum += pivot.explained();
            variances.times(pivot.variance * own.precision[2] * active + (Lanes::ONE - active));
        }
    }
    (sum + variances.ln()).sum()
}
