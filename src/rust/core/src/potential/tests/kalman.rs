//! The filter and the simulation smoother against dense algebra.

use super::dense::{Observation, affine, condition, unit_observations};
use super::equations::Member;
use super::support::{Design, World, assert_close, pooled, regional, separate};
use crate::potential::Part;
use crate::potential::gibbs::beliefs::draw_targets;
use crate::potential::model::conditioning::{log_likelihood, row};
use crate::potential::model::form::with_form;
use crate::potential::model::state::Group;
use crate::random::{Rng, normal, stream};
use crate::simd::{LANES, Lanes};
use crate::state_space::{Observations, Row, Smoother};

/// Every shape that has kernels of its own, some that have none, and groups with spare lanes.
const DESIGNS: [Design; 21] = [
    regional(5, 2, 2),
    regional(2, 3, 0).with_employment().averaged(4, 0),
    regional(1, 4, 0).with_employment(),
    separate(1, 1, 0),
    pooled(5, 1, 2),
    pooled(5, 2, 4),
    separate(3, 2, 0),
    pooled(3, 3, 4),
    pooled(2, 4, 4),
    separate(1, 5, 0),
    pooled(2, 6, 2),
    separate(1, 1, 0).averaged(4, 0),
    pooled(5, 2, 4).averaged(3, 1),
    pooled(2, 3, 0).averaged(2, 0),
    separate(1, 4, 2).averaged(2, 1),
    separate(1, 5, 0).averaged(2, 0),
    separate(2, 2, 0).averaged(4, 0).also_averaged(1, 4, 0),
    pooled(3, 3, 2).averaged(4, 1).also_averaged(2, 2, 1),
    separate(5, 3, 2).with_employment(),
    separate(1, 4, 0).with_employment(),
    separate(2, 3, 0)
        .with_employment()
        .averaged(2, 0)
        .also_averaged(2, 3, 1),
];

/// A group, its rows, and the same observations for each of its members.
struct Case {
    group: Group,
    rows: Observations,
    observations: Vec<Vec<Observation>>,
}

fn unit_cases(design: Design, rng: &mut Rng) -> Vec<Case> {
    let mut world = design.world(rng);
    draw_targets(rng, &world.model, &mut world.truth);
    let World { model, truth, .. } = &world;
    let case = |(index, group): (usize, &Group)| {
        let mut rows = Observations::default();
        model.set_rows(
            &mut rows,
            &truth.common,
            index,
            &group.system,
            &group.targets,
        );
        let units = index * LANES..design.units.min((index + 1) * LANES);
        let observations = units
            .map(|unit| unit_observations(&world, truth, unit))
            .collect();
        Case {
            group: group.clone(),
            rows,
            observations,
        }
    };
    truth.units.iter().enumerate().map(case).collect()
}

/// The four kinds of factor, each known at every period, with noisy observations of their parts.
fn factor_case(rng: &mut Rng) -> Case {
    let world = pooled(2, 3, 0).world(rng);
    let (group, common) = (world.truth.factors[0].clone(), &world.truth.common);
    let mut rows = Observations::default();
    let mut observations: Vec<Vec<_>> = (0..LANES).map(|_| Vec::new()).collect();
    for period in 0..world.model.length {
        let mut observe = |factor: usize, part, value, variance| {
            observations[factor].push(Observation {
                part,
                series: 0,
                periods: period..=period,
                value,
                variance,
            });
            value
        };
        rows.observed.push(Lanes::ONE);
        rows.values.push(Lanes::from_fn(|factor| {
            let [cycle, _, level, noise] = common.paths[factor][period];
            observe(factor, Part::Whole, cycle + level + noise, 0.0)
        }));
        for (factor, part) in [(period % LANES, Part::Cycle), (period % 2, Part::Trend)] {
            rows.further.push(Row {
                value: Lanes::splat(observe(factor, part, normal(rng), 0.3)),
                variance: Lanes::splat(0.3),
                observed: Lanes::from_fn(|lane| f64::from(lane == factor)),
                ..row(part, &group.system, 0, period)
            });
        }
    }
    Case {
        group,
        rows,
        observations,
    }
}

fn cases(rng: &mut Rng) -> Vec<Case> {
    let mut cases = vec![factor_case(rng)];
    cases.extend(
        DESIGNS
            .into_iter()
            .flat_map(|design| unit_cases(design, rng)),
    );
    cases
}

#[test]
fn the_log_likelihood_is_the_dense_one() {
    for Case {
        group,
        rows,
        observations,
    } in (0..5).flat_map(|seed| cases(&mut stream(seed, &[])))
    {
        let (found, groups) = (log_likelihood(&group.system, &group.scales, &rows), [group]);
        for lane in 0..LANES {
            let dense = |x: &Vec<_>| condition(Member::new(&groups, lane), x).1;
            assert_close(found[lane], observations.get(lane).map_or(0.0, dense));
        }
    }
}

/// A draw is affine in its normal numbers, so its moments are found exactly.
#[test]
fn the_smoother_draws_from_the_dense_conditional() {
    for case in cases(&mut stream(1, &[])) {
        let (cells, groups) = (case.group.states.len(), [case.group]);
        let (system, scales) = (&groups[0].system, &groups[0].scales);
        for (lane, observations) in case.observations.iter().enumerate() {
            let (mean, root) = affine(cells + case.rows.further.len(), |numbers| {
                let mut numbers = numbers.iter().map(|&x| Lanes::splat(x));
                let mut path: Vec<_> = numbers.by_ref().take(cells).collect();
                let (rows, errors) = (&mut case.rows.clone(), || numbers.next().unwrap());
                with_form!(system.shape.observing(rows), |form| {
                    Smoother::default().draw(&form(system), scales, rows, &mut path, errors)
                });
                path.iter().map(|x| x[lane]).collect()
            });
            let dense = condition(Member::new(&groups, lane), observations).0;
            assert!((mean - dense.mean).amax() < 1e-8);
            assert!((&root * root.transpose() - dense.covariance).amax() < 1e-8);
        }
    }
}
