//! Paths over longer periods, on other scales, for sets of units and against the aggregate.

use super::equations::{aggregate, value};
use super::support::{assert_close, pooled, separate};
use crate::Control;
use crate::mcmc::Draws;
use crate::potential::{Columns, Fitted, Horizon, Part, Request, Scale, Set, View, path_draws};
use crate::random::stream;

const PARTS: [Part; 3] = [Part::Whole, Part::Trend, Part::Cycle];

#[test]
fn sets_are_weighted_sums_and_relative_paths_lack_the_aggregate() {
    let (design, rng) = (pooled(6, 2, 0), &mut stream(20, &[]));
    let world = design.world(rng);
    let mut chain = world.chain(rng);
    let values = &world.record(&mut chain);
    let source = Fitted::new(&world.model, Draws { values, count: 1 }, Horizon::default());
    let weights = vec![0.0, 0.25, 0.0, 0.0, 0.0, 0.75];
    for relative in [false, true] {
        let request = Request {
            columns: Columns::Sets(vec![Set {
                weights: weights.clone(),
                level_weights: weights.clone(),
            }]),
            relative,
            view: View::of_rows(0..design.periods),
        };
        let found = path_draws(&source, &request, &[0, 1, 2, 3, 4, 5], &Control::default());
        for (cell, found) in found.unwrap().into_iter().enumerate() {
            let (path, period) = (cell / design.periods, cell % design.periods + 1);
            let sum = |x: &[f64]| aggregate(&chain.state, x, PARTS[path / 2], path % 2, period);
            let expected = sum(&weights) - f64::from(relative) * sum(&world.model.weights);
            assert_close(found, expected);
        }
    }
}

#[test]
fn levels_and_growth_rates_are_those_of_each_year_s_mean() {
    // Output is published in each period, and employment as the mean of three.
    let design = separate(1, 3, 0).with_employment().also_averaged(2, 3, 0);
    let design = super::support::Design {
        periods: 12,
        ..design
    };
    let rng = &mut stream(21, &[]);
    let world = design.world(rng);
    let mut chain = world.chain(rng);
    let values = &world.record(&mut chain);
    let source = Fitted::new(&world.model, Draws { values, count: 1 }, Horizon::default());
    let year = |part, k: usize, year: usize| {
        let logs = (4..7).map(|period| value(&chain.state, 0, part, k, 3 * year + period));
        match k {
            0 => logs.map(|x| (x / 100.0).exp()).sum::<f64>() / 3.0,
            1 => logs.sum::<f64>() / 3.0,
            _ => (logs.sum::<f64>() / 300.0).exp(),
        }
    };
    for scale in [Scale::Level, Scale::Growth] {
        let request = Request {
            columns: Columns::Units,
            relative: false,
            view: View {
                length: 3,
                scale,
                ..View::of_rows(3..6)
            },
        };
        let positions: Vec<usize> = (0..9).collect();
        let found = path_draws(&source, &request, &positions, &Control::default()).unwrap();
        for (cell, found) in found.into_iter().enumerate() {
            let (part, k, at) = (PARTS[cell / 9], cell / 3 % 3, cell % 3);
            let is_growth = scale == Scale::Growth && k != 1;
            if is_growth && at == 0 {
                assert!(found.is_nan());
                continue;
            }
            let scaled = |part| match is_growth {
                true => 400.0 / 3.0 * (year(part, k, at) / year(part, k, at - 1)).ln(),
                false => year(part, k, at),
            };
            let expected = match part {
                Part::Cycle => scaled(Part::Whole) - scaled(Part::Trend),
                part => scaled(part),
            };
            assert_close(found, expected);
        }
    }
}
