//! Observations of each unit that stand for the total, while its parameters and scales are drawn.
//!
//! Hold the aggregate's output, and let output's common noise take up any change in the units'
//! weighted sum. The total then says nothing more, and that noise's own distribution ties the
//! units, far more loosely. An auxiliary vector makes its values independent (Geman and Yang
//! 1995), which leaves a noisy observation of the sum at each period. That noise is split among the
//! units, as a belief's is. In a year for which any unit's output is published, every unit keeps
//! its mean, so that the common noise keeps its own and disturbs no figure.
//!
//! If the change `d` in the common path has the log density `g' d - d' Q d / 2`, let `D` be the
//! diagonal matrix for which `D - Q` is a sum of squares of neighbours. With weights `w`,
//!
//! ```text
//! a ~ N(0, D - Q)          d(t) | a ~ N((g(t) + a(t)) / D(t), 1 / D(t))
//! d(t) = -Σ w(i) (change in unit i's output in period t)
//! ```

use super::believed_periods;
use crate::potential::model::belief::group_lanes;
use crate::potential::model::common::{Common, OUTPUT_FACTOR, Part};
use crate::potential::model::conditioning::row;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::state::State;
use crate::potential::model::system::{System, level, noise};
use crate::random::{Rng, fill_normal, normal};
use crate::simd::{LANES, Lanes};
use crate::state_space::{Observations, Row};

pub struct Auxiliary {
    /// By group, then period: the sum of a published year's output, and the noisy observations.
    held: Vec<Vec<Lanes>>,
    targets: Vec<Vec<Lanes>>,
    /// By period, the variance of that noise.
    variances: Vec<f64>,
}

/// For each period, the mean and the precision of the change in the path that takes up the units'.
/// With a belief about the gap, that path is the common level.
fn separate_periods(rng: &mut Rng, model: &PotentialModel, state: &State) -> Vec<(f64, f64)> {
    let (group, path) = (&state.factors[0], &state.common.paths[OUTPUT_FACTOR]);
    let (own, component, persistence, drift) = if believed_periods(model).is_empty() {
        let persistence = group.system.equations[0].persistence[OUTPUT_FACTOR];
        (noise(0), 3, persistence, 0.0)
    } else {
        (level(0), 2, 1.0, 1.0)
    };
    let mut periods = vec![(0.0, 0.0); model.length];
    for period in 1..model.length {
        let variance = group.system.scaled_variance(own, group.scales.at(period))[OUTPUT_FACTOR];
        let before = persistence * path[period - 1][component] + drift * path[period - 1][1];
        let score = (before - path[period][component]) / variance;
        // The auxiliary has the precision that cancels the product of the two periods' changes.
        let coupling = persistence / variance * f64::from(period > 1);
        let auxiliary = coupling.sqrt() * normal(rng);
        periods[period] = (score + auxiliary, variance.recip() + coupling);
        periods[period - 1].0 += auxiliary - persistence * score;
        periods[period - 1].1 += coupling + persistence * persistence / variance;
    }
    periods.iter().map(|&(x, p)| (x / p, p)).collect()
}

impl Auxiliary {
    pub fn draw(rng: &mut Rng, model: &PotentialModel, state: &State) -> Self {
        let periods = separate_periods(rng, model, state);
        // Shares of the noise in proportion to the squared weights leave all units equally free.
        let squares: f64 = model.weights.iter().map(|w| w * w).sum();
        let variances: Vec<f64> = periods.iter().map(|x| (x.1 * squares).recip()).collect();
        let mut rest: Vec<f64> = periods.iter().map(|x| -x.0).collect();
        let mut targets = vec![vec![Lanes::ZERO; model.length]; model.groups()];
        for (index, targets) in targets.iter_mut().enumerate() {
            fill_normal(rng, targets);
            let weights = group_lanes(&model.weights, index);
            for (period, target) in targets.iter_mut().enumerate().skip(1) {
                *target = *target * variances[period].sqrt();
                rest[period] -= (weights * *target).sum();
            }
        }
        let mut held = vec![vec![Lanes::ZERO; model.length]; model.groups()];
        for (index, group) in state.units.iter().enumerate() {
            let (shares, mut sum) = (group_lanes(&model.weights, index) / squares, Lanes::ZERO);
            for period in 1..model.length {
                let output = group.part(&state.common, Part::Whole, 0, period);
                sum = sum * f64::from(model.windows[0].continues(period)) + output;
                held[index][period] = sum;
                targets[index][period] += output + shares * rest[period];
            }
        }
        Self {
            held,
            targets,
            variances,
        }
    }

    /// Adds these observations to a group's `rows`, less what is common.
    pub fn add_to(
        &self,
        rows: &mut Observations,
        model: &PotentialModel,
        common: &Common,
        index: usize,
        system: &System,
    ) {
        let observed = group_lanes(&model.weights, index).map(|w| f64::from(w > 0.0));
        let live = Lanes::from_fn(|lane| f64::from(index * LANES + lane < model.weights.len()));
        let (beliefs, mut sum) = (rows.further.len(), Lanes::ZERO);
        for period in 1..model.length {
            let common = common.loaded(Part::Whole, system, 0, period);
            sum = sum * f64::from(model.windows[0].continues(period)) + common;
            if model.published[0][period] {
                rows.values[period * system.shape.series] = self.held[index][period] - sum;
                rows.observed[period * system.shape.series] = live;
            }
            // A period that is held by itself needs no target.
            if model.windows[0].length > 1 || !model.published[0][period] {
                rows.further.push(Row {
                    value: self.targets[index][period] - common,
                    variance: Lanes::splat(self.variances[period]),
                    observed,
                    ..row(Part::Whole, system, 0, period)
                });
            }
        }
        if beliefs > 0 {
            rows.further.sort_by_key(|row| row.period);
        }
    }
}
