//! The common cycle against the units' own cycles, and common trend growth and the cycle's
//! permanent part against their growth.
//!
//! Only their sums reach the data, so the priors alone divide them. The moves of
//! [`super::shift`] hold the units' cycles and growth, and would take hundreds of sweeps to do so.
//!
//! Let a common path `f` gain `d`, and each unit's own path `x(i)` lose `b(i) d`. The likelihood is
//! unchanged and the Jacobian is 1, so `d` is drawn from a Gaussian with a banded precision:
//!
//! ```text
//! p(d | rest) ∝ p(f + d) Π p(x(i) - b(i) d)
//! ```

use multiversion::multiversion;

use crate::banded::BandedGaussian;
use crate::potential::model::belief::group_lanes;
use crate::potential::model::common::{OUTPUT_FACTOR, loadings};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::state::{Group, State};
use crate::potential::model::system::{CYCLE, GROWTH, LAG, level};
use crate::random::Rng;
use crate::simd::Lanes;

/// For one period's equations, sums over members of `b b' / variance` and `b shock / variance`,
/// where `b` holds the coefficients on the change at that period and at the two before.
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
            change: BandedGaussian::new(model.length, 3),
            sums: vec![Sums::default(); model.length],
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
        let change = self.draw(rng, state, (OUTPUT_FACTOR, 1), GROWTH, |_| Lanes::ONE);
        let mut sum = 0.0;
        for (components, change) in state.common.paths[OUTPUT_FACTOR].iter_mut().zip(change) {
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

    /// The permanent part of the common cycle. Trend growth takes up its change in output: common
    /// growth as for a loading of 1, and each unit's own the rest. The other series' levels do so.
    pub fn draw_permanent(&mut self, rng: &mut Rng, state: &mut State) {
        if state.factors[0].system.equations[0].level_variance[0] == 0.0 {
            return;
        }
        self.sums.fill(Sums::default());
        let (sums, factors) = (&mut self.sums, &state.factors[0]);
        let common = |factor: usize, component: usize| {
            let path = &state.common.paths[factor];
            move |period: usize| Lanes::splat(path[period][component])
        };
        let (first, output) = (only(0), -only(OUTPUT_FACTOR));
        add_sums(sums, factors, level(0), common(0, 2), [first, Lanes::ZERO]);
        add_sums(
            &mut sums[..1],
            factors,
            level(0),
            common(OUTPUT_FACTOR, 2),
            [output, Lanes::ZERO],
        );
        // Growth at a period moves the next one's level.
        add_sums(
            &mut sums[1..],
            factors,
            GROWTH,
            common(OUTPUT_FACTOR, 1),
            [output, -output],
        );
        for (index, group) in state.units.iter().enumerate() {
            let (live, path) = (group_lanes(&self.ones, index), |own| {
                move |period| group.states_at(period)[own]
            });
            for series in 0..group.system.shape.series {
                let [now, lag] = permanent_loadings(group, series).map(|x| x * live);
                let periods = if series == 0 { 1 } else { sums.len() };
                add_sums(
                    &mut sums[..periods],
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
        let slope = |period: usize| {
            let next = (period + 1).min(change.len() - 1);
            change[next] - change[next - 1]
        };
        for (period, &change) in change.iter().enumerate() {
            state.common.paths[0][period][2] += change;
            state.common.paths[OUTPUT_FACTOR][period][2] -= change;
            state.common.paths[OUTPUT_FACTOR][period][1] -= slope(period);
        }
        for group in &mut state.units {
            let size = group.states_at(0).len();
            for series in 0..group.system.shape.series {
                let [now, lag] = permanent_loadings(group, series);
                for (period, states) in group.states.chunks_exact_mut(size).enumerate() {
                    states[level(series)] +=
                        now * change[period] + lag * change[period.saturating_sub(1)];
                    if series == 0 {
                        states[GROWTH] += now * slope(period);
                    }
                }
            }
        }
    }

    /// The change in a factor's component, which is its state `own`. Each unit's loses `loading`
    /// times as much.
    fn draw(
        &mut self,
        rng: &mut Rng,
        state: &State,
        (factor, component): (usize, usize),
        own: usize,
        loading: impl Fn(&Group) -> Lanes,
    ) -> &[f64] {
        self.sums.fill(Sums::default());
        let path = |period: usize| Lanes::splat(state.common.paths[factor][period][component]);
        add_sums(
            &mut self.sums,
            &state.factors[0],
            own,
            path,
            [only(factor), Lanes::ZERO],
        );
        for (index, group) in state.units.iter().enumerate() {
            let loading = -loading(group) * group_lanes(&self.ones, index);
            let path = |period| group.states_at(period)[own];
            add_sums(&mut self.sums, group, own, path, [loading, Lanes::ZERO]);
        }
        self.solve(rng)
    }

    /// Draws the change that `sums` describe. Period 0 stands in for its own lags.
    fn solve(&mut self, rng: &mut Rng) -> &[f64] {
        self.change.clear();
        for (period, (products, scores)) in self.sums.iter().enumerate() {
            let term = |lag: usize| [(period.saturating_sub(lag), 1.0)];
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

/// What a series' own level gains from a change in the permanent part, and from its lag.
fn permanent_loadings(group: &Group, series: usize) -> [Lanes; 2] {
    let [now, lag, _] = loadings(&group.system, series);
    [-now + f64::from(series == 0), -lag]
}

/// Adds the prior of a group's state `own`, whose `path` gains `now` times the change and `lag`
/// times the one before. The cycle has no `lag`.
#[multiversion(targets("x86_64+avx2"))]
fn add_sums(
    sums: &mut [Sums],
    group: &Group,
    own: usize,
    path: impl Fn(usize) -> Lanes,
    [now, lag]: [Lanes; 2],
) {
    let system = &group.system;
    let (start, correlation) = (system.start(own), system.autocorrelation());
    // A lane that does not move may have no variance.
    let idle = now.map(|x| f64::from(x == 0.0));
    let mut lags = [Lanes::ZERO; 2];
    for (period, (products, scores)) in sums.iter_mut().enumerate() {
        let usual = system.scaled_variance(own, group.scales.at(period));
        let (mean, phi, variance) = match (own, period) {
            (_, 0) => (start.mean, [Lanes::ZERO; 2], start.variance),
            (CYCLE, 1) => {
                let unexplained = start.variance * (Lanes::ONE - correlation.square());
                (Lanes::ZERO, [correlation, Lanes::ZERO], unexplained)
            }
            (CYCLE, _) => (Lanes::ZERO, system.phi, usual),
            _ => (Lanes::ZERO, [Lanes::ONE, Lanes::ZERO], usual),
        };
        let shock = path(period) - mean - phi[0] * lags[0] - phi[1] * lags[1];
        lags = [path(period), lags[0]];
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
