//! Splitting each belief into separate observations, for one block or the other.

use crate::potential::model::belief::Belief;
use crate::potential::model::common::{loadings, sources};
use crate::potential::model::conditioning::row;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::state::State;
use crate::random::Rng;
use crate::simd::{LANES, Lanes};
use crate::state_space::Row;

/// Draws the units' targets, given all the states.
pub fn draw_targets(rng: &mut Rng, model: &PotentialModel, state: &mut State) {
    for (position, belief) in model.beliefs.iter().enumerate() {
        let each_period = |index: usize| {
            belief
                .periods
                .clone()
                .flat_map(move |_| belief.shares(index).0)
        };
        let shares: Vec<f64> = (0..model.groups()).flat_map(each_period).collect();
        let noise = belief.split_noise(rng, state.believed(belief), &shares);
        let mut cells = noise.iter().zip(&shares);
        for group in &mut state.units {
            for (offset, period) in belief.periods.clone().enumerate() {
                let mut target = group.part(&state.common, belief.part, belief.series, period);
                for (target, (noise, &share)) in target.0.iter_mut().zip(&mut cells) {
                    *target = if share > 0.0 {
                        *target + noise / share
                    } else {
                        0.0
                    };
                }
                group.targets[position][offset] = target;
            }
        }
    }
}

/// A belief's coefficients, at each of its periods, on the [`sources`] of that period.
pub fn source_weights(belief: &Belief, state: &State) -> [f64; 3] {
    let mut sums = [0.0; 3];
    for (index, group) in state.units.iter().enumerate() {
        for (sum, loading) in sums.iter_mut().zip(loadings(&group.system, belief.series)) {
            *sum += (belief.shares(index) * loading).sum();
        }
    }
    sums
}

/// For each group of factors, rows that stand for the beliefs, given the units' states.
pub fn factor_rows(rng: &mut Rng, model: &PotentialModel, state: &State) -> Vec<Vec<Row>> {
    let mut rows = vec![Vec::new(); state.factors.len()];
    for belief in &model.beliefs {
        let weights = source_weights(belief, state);
        let at = |period| sources(belief.series, period).into_iter().zip(weights);
        let terms: Vec<_> = belief
            .periods
            .clone()
            .flat_map(at)
            .filter(|x| x.1 != 0.0)
            .collect();
        let shares = vec![(terms.len() as f64).recip(); terms.len()];
        let noise = belief.split_noise(rng, state.believed(belief), &shares);
        for (((factor, period), weight), noise) in terms.into_iter().zip(noise) {
            let (index, value) = (
                factor / LANES,
                state.common.part(belief.part, factor, period),
            );
            rows[index].push(Row {
                value: Lanes::splat(value + noise / weight),
                variance: Lanes::splat(shares[0] * (belief.sd / weight).powi(2)),
                observed: Lanes::from_fn(|lane| f64::from(lane == factor % LANES)),
                ..row(belief.part, &state.factors[index].system, 0, period)
            });
        }
    }
    rows.iter_mut()
        .for_each(|rows| rows.sort_by_key(|row| row.period));
    rows
}
