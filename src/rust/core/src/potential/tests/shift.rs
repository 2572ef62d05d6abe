//! The moves of the common paths against dense algebra.

use nalgebra::DVector;

use super::dense::{Gaussian, LIMIT, affine};
use super::equations::{Member, residuals};
use super::support::{Design, World, assert_close, pooled};
use crate::potential::gibbs::shift::Shift;
use crate::potential::model::state::State;
use crate::potential::model::system::{level, noise};
use crate::potential::{Part, Term};
use crate::random::{normal, stream};
use crate::simd::LANES;

/// The factor, component and period of each common value that can move.
fn cells(design: Design) -> Vec<(usize, usize, usize)> {
    let components = |factor: usize| match factor {
        0 => vec![0, 2],
        1 => vec![1, 2, 3],
        2 => vec![3],
        _ => vec![2, 3],
    };
    let paths = (0..=design.series)
        .flat_map(|factor| components(factor).into_iter().map(move |x| (factor, x)));
    paths
        .flat_map(|(factor, x)| (0..=design.periods).map(move |period| (factor, x, period)))
        .collect()
}

/// The truth with `change` added to the common paths, and taken from the units' levels or noise.
/// Outside a series' span these keep their shocks, unless there are beliefs.
fn shifted(world: &World, absorber: Part, change: &[f64]) -> State {
    let (design, mut state) = (world.design, world.truth.clone());
    let mut moved = vec![vec![[0.0; 4]; design.periods + 1]; design.series + 1];
    for ((factor, component, period), change) in cells(design).into_iter().zip(change) {
        moved[factor][period][component] = *change;
        state.common.paths[factor][period][component] += change;
    }
    for (unit, k, _) in design.cells().filter(|cell| cell.2 == 1) {
        let member = Member::new(&world.truth.units, unit);
        let held = |&period: &usize| design.belief_span > 0 || design.observes(unit, k, period);
        let span: Vec<usize> = (0..=design.periods).filter(held).collect();
        let (Some(&first), Some(&last)) = (span.first(), span.last()) else {
            continue;
        };
        let common = |period| member.common(&moved, Part::Whole, k, period);
        for period in 0..=design.periods {
            let decay = member
                .get(Term::Persistence(k))
                .powi(period.saturating_sub(last) as i32);
            let (own, taken) = match absorber {
                Part::Trend => (level(k), common(period.clamp(first, last))),
                _ => (noise(k), decay * common(period.min(last))),
            };
            state.units[unit / LANES].states[period * member.size() + own][unit % LANES] -= taken;
        }
    }
    state
}

/// Compares each move's changes with the joint density along its map. With `stationary` each starts
/// from a draw of that distribution, and otherwise from the same state.
fn check(design: Design, stationary: bool) {
    let (rng, cells) = (&mut stream(2, &[design.series as u64]), cells(design));
    let world = design.world(rng);
    for absorber in [Part::Trend, Part::Cycle] {
        let (errors, slopes) = affine(cells.len(), |change| {
            residuals(&world.model, &shifted(&world, absorber, change)).concat()
        });
        let covariance = (slopes.transpose() * &slopes).try_inverse().unwrap();
        let root = covariance.clone().cholesky().unwrap().unpack();
        let exact = Gaussian {
            mean: -&covariance * (slopes.transpose() * errors),
            covariance,
        };
        let (mut shift, mut changes) = (Shift::new(&world.model), Vec::new());
        for draw in 0..6000 {
            let mut state = world.truth.clone();
            if stationary {
                let start = &exact.mean + &root * DVector::from_fn(cells.len(), |_, _| normal(rng));
                state = shifted(&world, absorber, start.as_slice());
            }
            shift.draw(rng, &mut state, absorber);
            let difference = |&(factor, component, period): &(usize, usize, usize)| {
                state.common.paths[factor][period][component]
                    - world.truth.common.paths[factor][period][component]
            };
            let change: Vec<f64> = cells.iter().map(difference).collect();
            if draw < 5 {
                world.assert_fits(&state);
                let expected = shifted(&world, absorber, &change);
                for unit in 0..design.units {
                    let [found, expected] =
                        [&state, &expected].map(|x| Member::new(&x.units, unit).path());
                    found
                        .into_iter()
                        .zip(expected)
                        .for_each(|(a, b)| assert_close(a, b));
                }
            }
            changes.push(change);
        }
        let score = exact.score(&changes);
        println!("{design:?}, {absorber:?}: largest z {score:.2}");
        assert!(score < LIMIT);
    }
}

#[test]
fn a_shift_is_a_draw_from_the_dense_conditional() {
    for design in [
        pooled(3, 1, 0),
        pooled(5, 2, 0),
        pooled(5, 3, 0),
        pooled(3, 4, 0),
        pooled(3, 6, 0),
    ] {
        check(design, false);
    }
}

#[test]
fn so_it_is_with_beliefs_about_single_periods() {
    check(pooled(5, 2, 1), false);
}

/// The split of a longer belief's noise depends on the state, so the draw is not an independent
/// one.
#[test]
fn with_longer_beliefs_a_shift_keeps_the_dense_conditional() {
    check(pooled(3, 1, 3), true);
    check(pooled(5, 3, 4), true);
}
