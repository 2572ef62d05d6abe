//! The scales' backward pass against enumeration of all their paths.

use std::collections::HashMap;

use super::dense::{condition, unit_observations};
use super::equations::Member;
use super::support::{Design, World, no_outliers, outliers, pooled, separate};
use crate::potential::gibbs::beliefs::draw_targets;
use crate::potential::gibbs::block::draw_scales;
use crate::potential::gibbs::redate::redate;
use crate::potential::model::conditioning::log_likelihood;
use crate::potential::model::state::State;
use crate::potential::model::system::noise;
use crate::priors::ScaleMixture;
use crate::random::{categorical, stream};
use crate::simd::{LANES, Lanes};
use crate::state_space::outliers::ScalePrior;
use crate::state_space::{Gains, Observations};

/// One scale: a unit's own, or a shared one.
struct Scale<'a> {
    period: usize,
    shock: usize,
    unit: Option<usize>,
    mixture: &'a ScaleMixture,
}

impl Scale<'_> {
    fn set(&self, state: &mut State, factor: f64) {
        for (index, group) in state.units.iter_mut().enumerate() {
            let (mut own, mut shared) = group.scales.layers(self.period, self.shock);
            match self.unit {
                Some(unit) if unit / LANES == index => own[unit % LANES] = factor,
                Some(_) => {}
                None => shared = factor,
            }
            group
                .scales
                .set_layers(self.period, self.shock, (own, shared));
        }
    }

    /// The position of its factor. A shared one is read from the last group.
    fn get(&self, state: &State) -> usize {
        let index = self.unit.map_or(state.units.len() - 1, |unit| unit / LANES);
        let (own, shared) = state.units[index].scales.layers(self.period, self.shock);
        let factor = self.unit.map_or(shared, |unit| own[unit % LANES]);
        self.mixture
            .factors
            .iter()
            .position(|&x| x == factor)
            .unwrap()
    }
}

fn list(world: &World) -> Vec<Scale<'_>> {
    let mut scales = Vec::new();
    for period in 2..world.model.length {
        for (shock, prior) in world.model.units.scales.iter().enumerate() {
            let own = (0..world.design.units).map(|unit| (Some(unit), &prior.own));
            let layers = own
                .chain([(None, &prior.shared)])
                .filter(|x| x.1.factors.len() > 1);
            scales.extend(layers.map(|(unit, mixture)| Scale {
                period,
                shock,
                unit,
                mixture,
            }));
        }
    }
    scales
}

fn set(scales: &[Scale], path: &[usize], state: &mut State) {
    for (scale, &position) in scales.iter().zip(path) {
        scale.set(state, scale.mixture.factors[position]);
    }
}

/// Every path of the scales, and its posterior probability.
fn enumerate(world: &World, scales: &[Scale]) -> (Vec<Vec<usize>>, Vec<f64>) {
    let paths = scales
        .iter()
        .fold(vec![Vec::new()], |paths: Vec<Vec<usize>>, scale| {
            let longer = |x| paths.iter().map(move |path| [&path[..], &[x]].concat());
            (0..scale.mixture.factors.len()).flat_map(longer).collect()
        });
    let (mut state, mut known) = (world.truth.clone(), HashMap::new());
    let weight = |path: &Vec<usize>| {
        set(scales, path, &mut state);
        let likelihood = |unit: usize| {
            let mine = scales
                .iter()
                .zip(path)
                .filter(|x| x.0.unit.is_none_or(|x| x == unit));
            let key = (unit, mine.map(|x| *x.1).collect::<Vec<_>>());
            *known.entry(key).or_insert_with(|| {
                condition(
                    Member::new(&state.units, unit),
                    &unit_observations(world, &state, unit),
                )
                .1
            })
        };
        let prior: f64 = scales
            .iter()
            .zip(path)
            .map(|(x, &k)| x.mixture.probabilities[k])
            .product();
        prior * (0..world.design.units).map(likelihood).sum::<f64>().exp()
    };
    let weights: Vec<f64> = paths.iter().map(weight).collect();
    let total: f64 = weights.iter().sum();
    (paths, weights.iter().map(|x| x / total).collect())
}

/// A pass from an exact draw must end in one. It is checked on the chance that each scale, and each
/// pair, is not 1, and that each takes its largest value. Only the `varying` shocks have scales.
fn check(design: Design, varying: &[(usize, ScaleMixture, ScaleMixture)]) {
    check_world(design, varying, 0.0);
}

/// The same, after the first series has leapt by `leap` in the last period.
fn check_world(design: Design, varying: &[(usize, ScaleMixture, ScaleMixture)], leap: f64) {
    const PASSES: usize = 30_000;
    let rng = &mut stream(3, &[design.series as u64]);
    let mut priors = vec![
        ScalePrior {
            own: no_outliers(),
            shared: no_outliers()
        };
        2 + design.series
    ];
    for (shock, own, shared) in varying.iter().cloned() {
        priors[shock] = ScalePrior { own, shared };
    }
    let mut world = design.world_with(priors, rng);
    let (last, size) = (world.model.length - 1, world.model.units.shape.stored());
    for (group, data) in world.truth.units.iter_mut().zip(&mut world.model.data) {
        group.states[last * size + noise(0)] += Lanes::splat(leap);
        data.values[last * design.series] += data.observed[last * design.series] * leap;
    }
    draw_targets(rng, &world.model, &mut world.truth);
    let (scales, mut state) = (list(&world), world.truth.clone());
    let (paths, probabilities) = enumerate(&world, &scales);
    let mut rows = vec![Observations::default(); state.units.len()];
    for (index, (rows, group)) in rows.iter_mut().zip(&state.units).enumerate() {
        world
            .model
            .set_rows(rows, &state.common, index, &group.system, &group.targets);
    }
    let (mut gains, mut ends, mut moved) = (
        vec![Gains::default(); rows.len()],
        Vec::new(),
        vec![false; scales.len()],
    );
    for _ in 0..PASSES {
        let start = &paths[categorical(rng, &probabilities)];
        set(&scales, start, &mut state);
        draw_scales(rng, &world.model.units, &mut state.units, &rows, &mut gains);
        let end: Vec<usize> = scales.iter().map(|x| x.get(&state)).collect();
        (0..scales.len()).for_each(|i| moved[i] |= start[i] != end[i]);
        ends.push(end);
    }
    assert!(!moved.contains(&false), "a scale never moved");
    let score = |event: &dyn Fn(&[usize]) -> bool| {
        let exact: f64 = paths
            .iter()
            .zip(&probabilities)
            .filter(|x| event(x.0))
            .map(|x| x.1)
            .sum();
        let found = ends.iter().filter(|x| event(x)).count() as f64 / PASSES as f64;
        // On this scale a share's standard error does not depend on its mean.
        2.0 * (PASSES as f64).sqrt() * (found.sqrt().asin() - exact.sqrt().asin()).abs()
    };
    let mut worst = 0.0_f64;
    for (i, scale) in scales.iter().enumerate() {
        worst = worst.max(score(&|path| path[i] + 1 == scale.mixture.factors.len()));
        for j in 0..=i {
            worst = worst.max(score(&|path| path[i] > 0 && path[j] > 0));
        }
    }
    println!("{design:?}: largest z {worst:.2}");
    assert!(worst < 4.5);
}

fn own(shock: usize) -> (usize, ScaleMixture, ScaleMixture) {
    (
        shock,
        outliers(3.0 + 0.5 * shock as f64, 0.3),
        no_outliers(),
    )
}

fn short(periods: usize, design: Design) -> Design {
    Design { periods, ..design }
}

#[test]
fn own_scales_keep_their_exact_posterior() {
    check(short(4, separate(1, 1, 0)), &[own(0), own(1), own(2)]);
    check(
        short(3, separate(1, 2, 2)),
        &[own(0), own(1), own(2), own(3)],
    );
    check(short(3, pooled(2, 3, 2)), &[own(1), own(4)]);
    check(short(3, separate(1, 4, 0)), &[own(0), own(3), own(5)]);
    check(short(3, separate(1, 6, 0)), &[own(1), own(7)]);
}

#[test]
fn a_leap_is_shared_out_exactly_between_a_jump_and_an_outlier() {
    let rare = |scales: [f64; 2]| ScaleMixture::new(&[1.0, scales[0], scales[1]], &[0.7, 0.2, 0.1]);
    let (jumps, noise) = (rare([3.0, 25.0]), rare([4.0, 15.0]));
    let own = [
        (1, jumps.clone(), no_outliers()),
        (2, noise.clone(), no_outliers()),
    ];
    check_world(short(3, separate(1, 2, 0)), &own, 12.0);
    let layered = [(1, jumps, no_outliers()), (2, noise, outliers(2.0, 0.3))];
    check_world(short(2, pooled(2, 1, 0)), &layered, 12.0);
}

#[test]
fn two_layers_of_scales_keep_their_exact_posterior() {
    let three = ScaleMixture::new(&[1.0, 2.0, 5.0], &[0.5, 0.3, 0.2]);
    check(
        short(3, pooled(5, 1, 0)),
        &[(2, outliers(3.0, 0.3), outliers(2.0, 0.4))],
    );
    check(
        short(3, pooled(2, 2, 2)),
        &[
            (2, outliers(3.0, 0.3), three.clone()),
            (3, no_outliers(), three),
        ],
    );
}

/// The shared scale's likelihood is summed 16 groups at a time.
#[test]
fn a_scale_that_many_units_share_keeps_its_exact_posterior() {
    check(
        short(2, pooled(70, 1, 0)),
        &[(2, no_outliers(), outliers(1.15, 0.5))],
    );
}

#[test]
fn moving_a_large_jump_keeps_the_exact_posterior() {
    const PASSES: usize = 40_000;
    let (rng, design) = (&mut stream(4, &[]), short(4, separate(1, 1, 0)));
    let prior = |own| ScalePrior {
        own,
        shared: no_outliers(),
    };
    let jumps = ScaleMixture::new(&[1.0, 2.0, 9.0], &[0.5, 0.2, 0.3]);
    let priors = vec![
        prior(no_outliers()),
        prior(jumps),
        prior(outliers(5.0, 0.3)),
    ];
    let world = design.world_with(priors, rng);
    let (scales, mut state, block) = (list(&world), world.truth.clone(), &world.model.units);
    let (paths, probabilities) = enumerate(&world, &scales);
    let mut rows = Observations::default();
    world
        .model
        .set_rows(&mut rows, &state.common, 0, &state.units[0].system, &[]);
    let (mut counts, mut moved) = (vec![0.0; paths.len()], 0);
    for _ in 0..PASSES {
        let start = &paths[categorical(rng, &probabilities)];
        set(&scales, start, &mut state);
        let group = &mut state.units[0];
        let present = log_likelihood(&group.system, &group.scales, &rows);
        redate(rng, block, 0, group, &rows, present);
        let end: Vec<usize> = scales.iter().map(|x| x.get(&state)).collect();
        counts[paths.iter().position(|path| *path == end).unwrap()] += 1.0;
        moved += usize::from(end != *start);
    }
    assert!(moved > PASSES / 50);
    for (count, exact) in counts.iter().zip(probabilities) {
        let distance = (count / PASSES as f64).sqrt().asin() - exact.sqrt().asin();
        assert!(2.0 * (PASSES as f64).sqrt() * distance.abs() < 4.5);
    }
}
