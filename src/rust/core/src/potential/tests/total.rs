//! The draws that a total calls for, against dense algebra.

use nalgebra::DVector;

use super::dense::{Gaussian, LIMIT, affine};
use super::equations::{aggregate, fill_states, value};
use super::support::{Design, World, pooled};
use crate::potential::Part;
use crate::potential::gibbs::total::joint::JointDraw;
use crate::potential::model::state::State;
use crate::random::stream;

/// What a joint draw must leave as it is, besides the other factors: the data, and the mean of
/// output's factor in each published year.
fn kept(world: &World, state: &State) -> Vec<f64> {
    let (design, paths) = (world.design, &state.common.paths);
    let cells = design.cells().filter(|x| design.observes(x.0, x.1, x.2));
    let mut kept: Vec<f64> = cells
        .map(|(unit, k, period)| design.datum(state, unit, k, period))
        .collect();
    for period in
        (0..=design.periods).filter(|&x| (0..design.units).any(|i| design.observes(i, 0, x)))
    {
        kept.push(
            design
                .periods(0, period)
                .map(|x| paths[1][x][2] + paths[1][x][3])
                .sum(),
        );
    }
    kept
}

/// Each unit's output and gap, and the components of output's factor.
fn unknowns(design: Design, state: &State) -> Vec<f64> {
    let cells = design.cells().filter(|cell| cell.1 == 0);
    let parts =
        |(unit, k, period)| [Part::Whole, Part::Cycle].map(|x| value(state, unit, x, k, period));
    let factor = state.common.paths[1].iter().flat_map(|x| &x[1..]).copied();
    cells.flat_map(parts).chain(factor).collect()
}

/// The distribution of the [`unknowns`] given what is [`kept`] and the total's changes.
fn dense_conditional(world: &World) -> Gaussian {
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
        for factor in (0..=design.series).filter(|&factor| factor != 1) {
            state.common.paths[factor].clone_from(&truth.common.paths[factor]);
        }
        state
    };
    let changes = |levels: Vec<f64>| levels.windows(2).map(|x| x[1] - x[0]).collect::<Vec<_>>();
    let (expected, observed) = affine(count, |shocks| {
        let state = from_shocks(shocks);
        let level = |&period: &usize| aggregate(&state, &model.weights, Part::Whole, 0, period);
        [
            changes(total.periods.iter().map(level).collect()),
            kept(world, &state),
        ]
        .concat()
    });
    let (mean, root) = affine(count, |shocks| unknowns(*design, &from_shocks(shocks)));
    let data = [changes(total.values.clone()), kept(world, truth)].concat();
    let mut variance = &observed * observed.transpose();
    for (i, pair) in total.periods.windows(2).enumerate() {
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
        let score = dense_conditional(&world).score(&(0..10_000).map(draw).collect::<Vec<_>>());
        assert!(score < LIMIT, "{design:?}: z {score}");
    }
}
