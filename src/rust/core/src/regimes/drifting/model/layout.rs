//! A draw. Its parameters are in the data's units and refer to the last period, so `mu0` is trend
//! growth there. The units' own trends are not kept: they are drawn again from the rest.

use super::block::Block;
use super::state::{History, State, Unit};
use crate::mcmc::{Axis, Layout, Role};
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::shape::Shape;
use crate::regimes::outputs::labels::Labelled;
use crate::simd::LANES;

/// An independent unit's path is kept as the bits of numbers, this many periods in each.
const PACKED: usize = 48;

pub(crate) fn independent_layout(shape: Shape, units: usize) -> Layout {
    let packed = [
        Axis::numbered(shape.periods.div_ceil(PACKED)),
        Axis::units(units),
    ];
    Parameters::layout(shape, Some(units))
        .block(&["sigma2_trend"], Role::Parameter, &[Axis::units(units)])
        .block(&["packed_regimes"], Role::Internal, &packed)
}

pub(crate) fn clusters_layout(block: &Block) -> Layout {
    let (layout, mut paths) = (Parameters::layout(block.shape, None), vec!["regime"]);
    let layout = if block.is_panel() {
        paths.extend(["factor", "common_trend"]);
        layout.block(&["depth", "sigma2_common"], Role::Parameter, &[])
    } else {
        layout.block(&["sigma2_trend"], Role::Parameter, &[Axis::units(1)])
    };
    layout
        .block(
            &paths,
            Role::Internal,
            &[Axis::numbered(block.shape.periods)],
        )
        .block(&["log_likelihood"], Role::Monitored, &[])
        .subset("labelled", &Labelled::TERMS)
}

/// Appends a block's draw, all but the log likelihood.
pub(crate) fn record(
    block: &Block,
    state: &State,
    history: &History,
    packed: bool,
    out: &mut Vec<f64>,
) {
    let (mut at, last) = (state.parameters.clone(), block.shape.periods - 1);
    for n in 0..block.shape.units {
        let own = state.own[block.path_of(n / LANES)][last][n % LANES];
        let scale = block.last_scale(n);
        at.mu0[n] = block.centre[n] + scale * (own + at.mu1[n] * state.common[last]);
        at.mu1[n] *= scale;
        at.sigma2[n] *= scale * scale;
    }
    out.extend(at.values());
    if block.is_panel() {
        out.extend([state.depth, state.sigma2_common]);
    } else {
        out.push((state.step * block.last_scale(0)).powi(2));
    }
    if packed {
        let pack = |some: &[u8]| {
            some.iter()
                .rev()
                .fold(0.0, |sum, &z| 2.0 * sum + f64::from(z))
        };
        out.extend(history.path.chunks(PACKED).map(pack));
    } else {
        out.extend(history.path.iter().map(|&z| f64::from(z)));
    }
    if block.is_panel() {
        out.extend(history.factor.iter().chain(&state.common));
    }
}

/// The inverse of [`record`], for a draw of `periods` periods. The block may have more.
pub(crate) struct Draw<'a, F> {
    pub block: &'a Block,
    pub periods: usize,
    pub packed: bool,
    /// Gives the number at a position in the draw.
    pub value: F,
}

impl<F: Fn(usize) -> f64> Draw<'_, F> {
    pub fn unit(&self, n: usize) -> Unit {
        let (shape, scale, value) = (self.block.shape, self.block.last_scale(n), &self.value);
        let width = Parameters::width(shape);
        Unit {
            mu1: value(shape.units + n) / scale,
            sigma2: value(2 * shape.units + n) / (scale * scale),
            step: if self.block.is_panel() {
                self.block.prior.step
            } else {
                value(width).sqrt() / scale
            },
            member: if shape.clusters > 0 {
                value(width - shape.units + n) as u16
            } else {
                0
            },
        }
    }

    /// Reads `parameters` and `step`, standardised but for `mu0`.
    pub fn read_parameters(&self, state: &mut State) {
        let at = &mut state.parameters;
        at.read(&self.value);
        for n in 0..at.shape.units {
            let unit = self.unit(n);
            (at.mu1[n], at.sigma2[n], state.step) = (unit.mu1, unit.sigma2, unit.step);
        }
    }

    /// Reads what the units share. Beyond the draw's periods the common trend stands still.
    pub fn read_paths(&self, state: &mut State, history: &mut History) {
        let (block, value) = (self.block, &self.value);
        let mut at = Parameters::width(block.shape) + 1;
        if block.is_panel() {
            (state.depth, state.sigma2_common) = (value(at - 1), value(at));
            at += 1;
        }
        for t in 0..self.periods {
            history.path[t] = match self.packed {
                true => (value(at + t / PACKED) as u64 >> (t % PACKED) & 1) as u8,
                false => value(at + t) as u8,
            };
            if block.is_panel() {
                history.factor[t] = value(at + self.periods + t);
                state.common[t] = value(at + 2 * self.periods + t);
            } else {
                history.factor[t] =
                    f64::from(usize::from(history.path[t]) == block.shape.recession());
            }
        }
        let last = state.common[self.periods - 1];
        state.common[self.periods..].fill(last);
    }
}
