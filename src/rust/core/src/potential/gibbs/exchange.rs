//! The common cycle against the units' own cycles, and common trend growth against theirs.
//!
//! Only their sums reach the data, so the priors alone divide them. The moves of
//! [`super::shift`] hold the units' cycles and growth, and would take hundreds of sweeps to do so.

use multiversion::multiversion;

use crate::banded::BandedGaussian;
use crate::potential::model::belief::group_lanes;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::output::OUTPUT_SIGNAL;
use crate::potential::model::state::{Group, State};
use crate::potential::model::system::{CYCLE, GROWTH, LAG, level};
use crate::random::Rng;
use crate::simd::{LANES, Lanes};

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
        let lane = Lanes::from_fn(|lane| f64::from(lane == signal % LANES));
        add_sums(&mut self.sums, &state.signals[0], own, path, lane);
        for (index, group) in state.units.iter().enumerate() {
            let loading = -loading(group) * group_lanes(&self.ones, index);
            let path = |step| group.states_at(step)[own];
            add_sums(&mut self.sums, group, own, path, loading);
        }
        self.change.clear();
        for (step, (products, scores)) in self.sums.iter().enumerate() {
            for i in 0..3.min(step + 1) {
                self.change.add_linear(&[(step - i, -1.0)], scores[i].sum());
                for (j, product) in products[i][..=i].iter().enumerate() {
                    let (later, earlier) = ([(step - j, 1.0)], [(step - i, 1.0)]);
                    self.change.add_product(&later, &earlier, product.sum());
                }
            }
        }
        self.change.draw(rng)
    }
}

/// Adds the law of a group's state `own`, whose `path` gains `loading` times the change.
#[multiversion(targets("x86_64+avx2"))]
fn add_sums(
    sums: &mut [Sums],
    group: &Group,
    own: usize,
    path: impl Fn(usize) -> Lanes,
    loading: Lanes,
) {
    let system = &group.system;
    let ([mean, start], correlation) = (system.start(own), system.cycle_moments()[1]);
    // A lane that does not move may have no variance.
    let idle = loading.map(|x| f64::from(x == 0.0));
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
        let coefficients = [loading, -loading * phi[0], -loading * phi[1]];
        for i in 0..3 {
            let weight = precision * coefficients[i];
            scores[i] += weight * shock;
            for j in 0..=i {
                products[i][j] += weight * coefficients[j];
            }
        }
    }
}
