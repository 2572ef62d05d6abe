//! The common cycle against the units' own cycles, and common trend growth and the cycle's lasting
//! part against their growth.
//!
//! Only their sums reach the data, so the priors alone divide them. The moves of
//! [`super::shift`] hold the units' cycles and growth, and would take hundreds of sweeps to do so.

use multiversion::multiversion;

use crate::banded::BandedGaussian;
use crate::potential::model::belief::group_lanes;
use crate::potential::model::common::loadings;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::output::OUTPUT_SIGNAL;
use crate::potential::model::state::{Group, State};
use crate::potential::model::system::{CYCLE, GROWTH, LAG, level};
use crate::random::Rng;
use crate::simd::Lanes;

/// For one step's equations, sums over members of `b b' / variance` and `b shock / variance`, where
/// `b` holds the coefficients on the change at that step and at the two before.
type Sums = ([[Lanes; 3]; 3], [Lanes; 3]);

pub struct Exchange {
    change: BandedGaussian,
    sums: Vec<Sums>,
    /// 1 for each unit.
    ones: Vec<f64>,
}

impl Exchange {
    pub fn new(model: &PotentialModel) -> Self {
        Self {
            change: BandedGaussian::new(model.steps, 3),
            sums: vec![Sums::default(); model.steps],
            ones: vec![1.0; model.weights.len()],
        }
    }

    pub fn draw_cycle(&mut self, rng: &mut Rng, state: &mut State) {
        let change = self.draw(rng, state, (0, 0), CYCLE, |group| group.system.loading);
        for (components, change) in state.common.paths[0].iter_mut().zip(change) {
            components[0] += change;
        }
        let size = state.units[0].states_at(0).len();
        for group in &mut state.units {
            let mut before = Lanes::ZERO;
            for (states, &change) in group.states.chunks_exact_mut(size).zip(change) {
                states[LAG] -= before;
                before = group.system.loading * change;
                states[CYCLE] -= before;
            }
        }
    }

    /// The levels follow, and keep their shocks.
    pub fn draw_growth(&mut self, rng: &mut Rng, state: &mut State) {
        let change = self.draw(rng, state, (OUTPUT_SIGNAL, 1), GROWTH, |_| Lanes::ONE);
        let mut sum = 0.0;
        for (components, change) in state.common.paths[OUTPUT_SIGNAL].iter_mut().zip(change) {
            components[1] += change;
            components[2] += sum;
            sum += change;
        }
        let size = state.units[0].states_at(0).len();
        for group in &mut state.units {
            let mut sum = 0.0;
            for (states, &change) in group.states.chunks_exact_mut(size).zip(change) {
                states[GROWTH] -= Lanes::splat(change);
                states[level(0)] -= Lanes::splat(sum);
                sum += change;
            }
        }
    }

    /// The lasting part of the common cycle. Trend growth takes up its change in output: common
    /// growth as for a loading of 1, and each unit's own the rest. The other series' levels do so.
    pub fn draw_lasting(&mut self, rng: &mut Rng, state: &mut State) {
        if state.signals[0].system.equations[0].level_variance[0] == 0.0 {
            return;
        }
        self.sums.fill(Sums::default());
        let (sums, signals) = (&mut self.sums, &state.signals[0]);
        let common = |signal: usize, component: usize| {
            let path = &state.common.paths[signal];
            move |step: usize| Lanes::splat(path[step][component])
        };
        let (first, output) = (only(0), -only(OUTPUT_SIGNAL));
        add_sums(sums, signals, level(0), common(0, 2), [first, Lanes::ZERO]);
        add_sums(
            &mut sums[..1],
            signals,
            level(0),
            common(OUTPUT_SIGNAL, 2),
            [output, Lanes::ZERO],
        );
        // Growth at a step moves the next one's level.
        add_sums(
            &mut sums[1..],
            signals,
            GROWTH,
            common(OUTPUT_SIGNAL, 1),
            [output, -output],
        );
        for (index, group) in state.units.iter().enumerate() {
            let (live, path) = (group_lanes(&self.ones, index), |own| {
                move |step| group.states_at(step)[own]
            });
            for series in 0..group.system.series {
                let [now, lag] = lasting_loadings(group, series).map(|x| x * live);
                let steps = if series == 0 { 1 } else { sums.len() };
                add_sums(
                    &mut sums[..steps],
                    group,
                    level(series),
                    path(level(series)),
                    [now, lag],
                );
                if series == 0 {
                    add_sums(&mut sums[1..], group, GROWTH, path(GROWTH), [now, -now]);
                }
            }
        }
        let change = self.solve(rng);
        // The last growth has no level to move, and keeps its shock.
        let slope = |step: usize| {
            let next = (step + 1).min(change.len() - 1);
            change[next] - change[next - 1]
        };
        for (step, &change) in change.iter().enumerate() {
            state.common.paths[0][step][2] += change;
            state.common.paths[OUTPUT_SIGNAL][step][2] -= change;
            state.common.paths[OUTPUT_SIGNAL][step][1] -= slope(step);
        }
        for group in &mut state.units {
            let size = group.states_at(0).len();
            for series in 0..group.system.series {
                let [now, lag] = lasting_loadings(group, series);
                for (step, states) in group.states.chunks_exact_mut(size).enumerate() {
                    states[level(series)] +=
                        now * change[step] + lag * change[step.saturating_sub(1)];
                    if series == 0 {
                        states[GROWTH] += now * slope(step);
                    }
                }
            }
        }
    }

    /// The change in a signal's component, which is its state `own`. Each unit's loses `loading`
    /// times as much.
    fn draw(
        &mut self,
        rng: &mut Rng,
        state: &State,
        (signal, component): (usize, usize),
        own: usize,
        loading: impl Fn(&Group) -> Lanes,
    ) -> &[f64] {
        self.sums.fill(Sums::default());
        let path = |step: usize| Lanes::splat(state.common.paths[signal][step][component]);
        add_sums(
            &mut self.sums,
            &state.signals[0],
            own,
            path,
            [only(signal), Lanes::ZERO],
        );
        for (index, group) in state.units.iter().enumerate() {
            let loading = -loading(group) * group_lanes(&self.ones, index);
            let path = |step| group.states_at(step)[own];
            add_sums(&mut self.sums, group, own, path, [loading, Lanes::ZERO]);
        }
        self.solve(rng)
    }

    /// Draws the change that `sums` describe. Step 0 stands in for its own lags.
    fn solve(&mut self, rng: &mut Rng) -> &[f64] {
        self.change.clear();
        for (step, (products, scores)) in self.sums.iter().enumerate() {
            let term = |lag: usize| [(step.saturating_sub(lag), 1.0)];
            for (i, score) in scores.iter().enumerate() {
                self.change.add_linear(&term(i), -score.sum());
                for j in 0..3 {
                    self.change
                        .add_product(&term(i), &term(j), products[i.max(j)][i.min(j)].sum());
                }
            }
        }
        self.change.draw(rng)
    }
}

fn only(lane: usize) -> Lanes {
    Lanes::from_fn(|other| f64::from(other == lane))
}

/// What a series' own level gains from a change in the lasting part, and from its lag.
fn lasting_loadings(group: &Group, series: usize) -> [Lanes; 2] {
    let [now, lag, _] = loadings(&group.system, series);
    [-now + f64::from(series == 0), -lag]
}

/// Adds the law of a group's state `own`, whose `path` gains `now` times the change and `lag` times
/// the one before. The cycle has no `lag`.
#[multiversion(targets("x86_64+avx2"))]
fn add_sums(
    sums: &mut [Sums],
    group: &Group,
    own: usize,
    path: impl Fn(usize) -> Lanes,
    [now, lag]: [Lanes; 2],
) {
    let system = &group.system;
    let ([mean, start], correlation) = (system.start(own), system.cycle_moments()[1]);
    // A lane that does not move may have no variance.
    let idle = now.map(|x| f64::from(x == 0.0));
    let mut lags = [Lanes::ZERO; 2];
    for (step, (products, scores)) in sums.iter_mut().enumerate() {
        let usual = system.scaled_variance(own, group.factors_at(step));
        let (mean, phi, variance) = match (own, step) {
            (_, 0) => (mean, [Lanes::ZERO; 2], start),
            (CYCLE, 1) => {
                let unexplained = start * (Lanes::ONE - correlation.square());
                (Lanes::ZERO, [correlation, Lanes::ZERO], unexplained)
            }
            (CYCLE, _) => (Lanes::ZERO, system.phi, usual),
            _ => (Lanes::ZERO, [Lanes::ONE, Lanes::ZERO], usual),
        };
        let shock = path(step) - mean - phi[0] * lags[0] - phi[1] * lags[1];
        lags = [path(step), lags[0]];
        let precision = (variance + idle).recip();
        let coefficients = [now, lag - now * phi[0], -(now * phi[1] + lag * phi[0])];
        for i in 0..3 {
            let weight = precision * coefficients[i];
            scores[i] += weight * shock;
            for j in 0..=i {
                products[i][j] += weight * coefficients[j];
            }
        }
    }
}
