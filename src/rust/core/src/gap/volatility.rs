//! The scale of each period's shocks.

use multiversion::multiversion;

use super::GapModel;
use super::data::{Data, OUTPUT, UNEMPLOYMENT};
use super::elimination::Message;
use super::marginal::LogProduct;
use super::own_cycle::{OwnCycle, common_lanes};
use super::prior::SCALES;
use super::state::{State, TREND_U, TREND_Y, Term::*};
use crate::lanes::Lanes;
use crate::random::{Rng, accept, categorical, uniform};

pub fn calm_of(scale: f64) -> f64 {
    (scale * scale).recip()
}

/// How many shocks a step's scale multiplies, and the sum of the common ones' squares.
fn common_shocks(model: &GapModel, state: &State, step: usize) -> (f64, f64) {
    let data = &model.data;
    let seen = data.seen[step..]
        .iter()
        .step_by(data.steps)
        .map(|seen| (seen[0] + seen[1]).sum());
    let own = if model.national { 0 } else { data.units };
    let factors = &state.factors[step];
    let cycle = state.cycle_shock(step).powi(2) / model.cycle_variance(state);
    (
        seen.sum::<f64>() + (own + 3) as f64,
        cycle + factors[TREND_Y].powi(2) + factors[TREND_U].powi(2),
    )
}

/// Each scale | all shocks, which is discrete.
pub fn draw_scales(model: &GapModel, state: &mut State, own: &[Lanes], rng: &mut Rng) {
    let (data, chances) = (&model.data, model.prior.scale_chances());
    let (log_chances, log_scales) = (chances.map(f64::ln), SCALES.map(f64::ln));
    for step in 2..data.steps {
        let (count, mut squares) = common_shocks(model, state, step);
        for (group, unit) in state.groups.iter().enumerate() {
            let (own, cell) = (&own[data.span(group)], data.span(group).start + step);
            let expected = state.expected(group, own, step);
            let series =
                |k: usize| data.seen[cell][k] * (state.changes[cell][k] - expected[k]).square();
            let cycle = data.live(group) * (own[step] - unit[Rho] * own[step - 1]).square();
            squares += (series(OUTPUT) / unit[Sigma2Y]
                + series(UNEMPLOYMENT) / unit[Sigma2U]
                + cycle / unit[Sigma2Cycle])
                .sum();
        }
        let logs: [f64; SCALES.len()] = std::array::from_fn(|k| {
            log_chances[k] - count * log_scales[k] - 0.5 * squares * calm_of(SCALES[k])
        });
        let top = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        state.calm[step] = calm_of(SCALES[categorical(rng, &logs.map(|log| (log - top).exp()))]);
    }
}

/// Proposes for each period in turn the next scale up or down, with the units' own cycles
/// integrated out (Gerlach, Carter and Kohn 2000). Given those cycles, the many shocks of a panel
/// would hold a scale where it is. `messages` is work space for groups by steps.
#[multiversion(targets("x86_64+avx2"))]
pub fn step_scales(model: &GapModel, state: &mut State, messages: &mut [Message], rng: &mut Rng) {
    let (data, chances) = (&model.data, model.prior.scale_chances());
    // A group's first place holds the message from the past, and each step's place its future's.
    for (group, messages) in messages.chunks_exact_mut(data.steps).enumerate() {
        let own = OwnCycle::new(data, state, group);
        let mut later = Message::default();
        for step in (2..data.steps).rev() {
            messages[step] = later;
            later = own
                .block(&own.evidence(step, &common_lanes(state, step)))
                .reversed()
                .eliminate(later)
                .1;
        }
        messages[0] = Message::stationary(&own.unit);
    }
    for step in 2..data.steps {
        let old = SCALES
            .iter()
            .rposition(|&scale| calm_of(scale) >= state.calm[step] * 0.99)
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
                let calm = calm_of(SCALES[index]);
                let units = unit_evidence(data, state, messages, step, calm);
                log_ratio += sign
                    * (chances[index].ln() + 0.5 * (count * calm.ln() - calm * squares + units));
            }
            if accept(rng, log_ratio) {
                state.calm[step] = calm_of(SCALES[new]);
            }
        }
        for (group, messages) in messages.chunks_exact_mut(data.steps).enumerate() {
            let own = OwnCycle::new(data, state, group);
            messages[0] = own
                .block(&own.evidence(step, &common_lanes(state, step)))
                .eliminate(messages[0])
                .1;
        }
    }
}

/// Twice the units' log likelihood if `step` had this `calm`, without its shocks' normalisers.
#[inline(always)]
fn unit_evidence(data: &Data, state: &State, messages: &[Message], step: usize, calm: f64) -> f64 {
    let (mut sum, mut variances) = (Lanes::ZERO, LogProduct::EMPTY);
    let mut common = common_lanes(state, step);
    common.calm = Lanes::splat(calm);
    for (group, messages) in messages.chunks_exact(data.steps).enumerate() {
        let (own, live) = (OwnCycle::new(data, state, group), data.live(group));
        let evidence = own.evidence(step, &common);
        sum -= evidence.squares();
        for pivot in own.block(&evidence).between(messages[0], messages[step]) {
            sum += pivot.explained();
            variances.multiply(pivot.variance * own.precision[2] * live + (Lanes::ONE - live));
        }
    }
    (sum + variances.log()).sum()
}

/// The terms of the log posterior that depend on the scales alone.
pub fn log_scale_terms(model: &GapModel, state: &State) -> f64 {
    let chances = model.prior.scale_chances();
    let outliers = (2..model.data.steps).filter(|&step| state.calm[step] < 1.0);
    outliers
        .map(|step| {
            (chances[1] / chances[0]).ln()
                + 0.5 * common_shocks(model, state, step).0 * state.calm[step].ln()
        })
        .sum()
}
