//! The draws that a total calls for, against dense algebra.

use nalgebra::{DMatrix, DVector};

use super::dense::{Gaussian, LIMIT, affine, condition, unit_observations};
use super::equations::{Member, aggregate, fill_states, value};
use super::support::{Design, World, assert_close, pooled};
use crate::potential::Part;
use crate::potential::gibbs::total::joint::JointDraw;
use crate::potential::kalman::filter::{Gains, filter};
use crate::potential::kalman::response::respond;
use crate::potential::kalman::rows::Rows;
use crate::potential::model::state::State;
use crate::random::{normal, stream};
use crate::simd::Lanes;

#[test]
fn the_response_to_a_tilt_is_the_dense_covariance_times_it() {
    for design in [pooled(3, 2, 4).averaged(3, 1), pooled(3, 3, 0)] {
        let rng = &mut stream(1, &[]);
        let world = design.world(rng);
        let (World { model, truth, .. }, group) = (&world, &world.truth.units[0]);
        let tilts: Vec<f64> = (0..model.steps).map(|_| normal(rng)).collect();
        let (mut rows, mut gains) = (Rows::default(), Gains::default());
        rows.set_units(model, &truth.common, 0, &group.system, &group.targets);
        rows.set_tilts(&tilts, Lanes::ZERO);
        filter(&group.system, &group.factors, &rows, true, Some(&mut gains));
        let mut found = vec![Lanes::ZERO; model.steps];
        respond(&group.system, &rows, &mut gains, &tilts, &mut found);
        for unit in 0..design.units {
            let member = Member::new(&truth.units, unit);
            let law = condition(member, &unit_observations(&world, truth, unit)).0;
            let mut output = DMatrix::<f64>::zeros(model.steps, law.mean.len());
            for step in 0..model.steps {
                for (state, coefficient) in member.terms(Part::Whole, 0) {
                    output[(step, step * member.size() + state)] = coefficient;
                }
            }
            let covariance = &output * law.covariance * output.transpose();
            let expected = covariance * DVector::from_column_slice(&tilts);
            for (found, expected) in found.iter().zip(&expected) {
                assert_close(found[unit], *expected);
            }
        }
    }
}

/// What a joint draw must leave as it is, besides the other signals: the data, and the mean of
/// output's signal in each published year.
fn kept(world: &World, state: &State) -> Vec<f64> {
    let (design, paths) = (world.design, &state.common.paths);
    let cells = design.cells().filter(|x| design.observes(x.0, x.1, x.2));
    let mut kept: Vec<f64> = cells
        .map(|(unit, k, step)| design.datum(state, unit, k, step))
        .collect();
    for step in
        (0..=design.periods).filter(|&x| (0..design.units).any(|i| design.observes(i, 0, x)))
    {
        kept.push(
            design
                .steps(0, step)
                .map(|x| paths[1][x][2] + paths[1][x][3])
                .sum(),
        );
    }
    kept
}

/// Each unit's output and gap, and the components of output's signal.
fn unknowns(design: Design, state: &State) -> Vec<f64> {
    let cells = design.cells().filter(|cell| cell.1 == 0);
    let parts =
        |(unit, k, step)| [Part::Whole, Part::Cycle].map(|x| value(state, unit, x, k, step));
    let signal = state.common.paths[1].iter().flat_map(|x| &x[1..]).copied();
    cells.flat_map(parts).chain(signal).collect()
}

/// The law of the [`unknowns`] given what is [`kept`] and the total's changes.
fn dense_law(world: &World) -> Gaussian {
    let (
        World {
            model,
            truth,
            design,
        },
        mut count,
    ) = (world, 0);
    let total = model.total.as_ref().unwrap();
    fill_states(model, &mut truth.clone(), 0, || {
        count += 1;
        0.0
    });
    let from_shocks = |shocks: &[f64]| {
        let (mut state, mut shocks) = (truth.clone(), shocks.iter());
        fill_states(model, &mut state, 0, || *shocks.next().unwrap());
        for signal in (0..=design.series).filter(|&signal| signal != 1) {
            state.common.paths[signal].clone_from(&truth.common.paths[signal]);
        }
        state
    };
    let changes = |levels: Vec<f64>| levels.windows(2).map(|x| x[1] - x[0]).collect::<Vec<_>>();
    let (expected, observed) = affine(count, |shocks| {
        let state = from_shocks(shocks);
        let level = |&step: &usize| aggregate(&state, &model.weights, Part::Whole, 0, step);
        [
            changes(total.steps.iter().map(level).collect()),
            kept(world, &state),
        ]
        .concat()
    });
    let (mean, root) = affine(count, |shocks| unknowns(*design, &from_shocks(shocks)));
    let data = [changes(total.values.clone()), kept(world, truth)].concat();
    let mut variance = &observed * observed.transpose();
    for (i, pair) in total.steps.windows(2).enumerate() {
        variance[(i, i)] += (pair[1] - pair[0]) as f64 * truth.total_variance;
    }
    let (factor, cross) = (variance.cholesky().unwrap(), &observed * root.transpose());
    Gaussian {
        mean: mean + cross.transpose() * factor.solve(&(DVector::from_vec(data) - expected)),
        covariance: &root * root.transpose() - cross.transpose() * factor.solve(&cross),
    }
}

#[test]
fn the_joint_draw_is_from_the_dense_conditional() {
    let designs = [
        pooled(5, 2, 0).averaged(3, 0),
        pooled(2, 1, 0).averaged(4, 2),
        pooled(3, 3, 0),
    ];
    for design in designs.map(Design::with_total) {
        let rng = &mut stream(3, &[]);
        let world = design.world(rng);
        let mut joint = JointDraw::new(&world.model, world.model.total.as_ref().unwrap());
        let draw = |key: u64| {
            let mut state = State {
                key,
                ..world.truth.clone()
            };
            joint.draw(rng, &mut state).unwrap();
            world.assert_fits(&state);
            unknowns(design, &state)
        };
        let score = dense_law(&world).score(&(0..10_000).map(draw).collect::<Vec<_>>());
        assert!(score < LIMIT, "{design:?}: z {score}");
    }
}
