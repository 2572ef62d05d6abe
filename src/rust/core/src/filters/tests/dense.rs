//! Each filter as its paper writes it.

use nalgebra::{DMatrix, DVector};

use super::walk;
use crate::Control;
use crate::filters::{Band, BaxterKing, ChristianoFitzgerald, Hamilton};
use crate::series::{Filtered, Sample, SeriesFilter};

const BAND: Band = Band {
    shortest: 6.0,
    longest: 32.0,
};

fn run(mut filter: impl SeriesFilter, y: &[f64]) -> Filtered {
    filter
        .apply_all(Sample::new(y, y.len()), &Control::default())
        .unwrap()
}

#[test]
fn hamiltons_trend_is_the_least_squares_forecast() {
    for (horizon, lags) in [(8, 4), (2, 1), (1, 3)] {
        let mut y = walk(70, lags as u64);
        y[40] = f64::NAN;
        let found = run(Hamilton { horizon, lags }, &y);
        let regressor = |t: usize, j: usize| if j == 0 { 1.0 } else { y[t + 1 - horizon - j] };
        let known =
            (horizon + lags - 1..70).filter(|&t| (0..=lags).all(|j| !regressor(t, j).is_nan()));
        let known: Vec<usize> = known.collect();
        let rows: Vec<usize> = known.iter().copied().filter(|&t| t != 40).collect();
        let x = DMatrix::from_fn(rows.len(), lags + 1, |i, j| regressor(rows[i], j));
        let (q, r) = x.qr().unpack();
        let right = q.transpose() * DVector::from_fn(rows.len(), |i, _| y[rows[i]]);
        let beta = r.solve_upper_triangular(&right).unwrap();
        assert!((DVector::from_vec(found.facts) - &beta).amax() < 1e-8);
        for (t, trend) in found.trend.iter().enumerate() {
            let forecast = || (0..=lags).map(|j| beta[j] * regressor(t, j)).sum::<f64>();
            assert!(if known.contains(&t) {
                (trend - forecast()).abs() < 1e-9
            } else {
                trend.is_nan()
            });
        }
    }
}

#[test]
fn a_line_is_its_own_hamilton_trend_and_has_no_coefficients() {
    let y: Vec<f64> = (0..40).map(|t| 3.0 + 0.1 * f64::from(t)).collect();
    let found = run(
        Hamilton {
            horizon: 8,
            lags: 4,
        },
        &y,
    );
    assert!((11..40).all(|t| (found.trend[t] - y[t]).abs() < 1e-12));
    assert!(found.facts.iter().all(|x| x.is_nan()));
    assert_eq!(
        [16, 17].map(|n| run(
            Hamilton {
                horizon: 8,
                lags: 4
            },
            &walk(n, 1)
        )
        .fitted[0]),
        [false, true]
    );
}

/// Equation (1.2) of Christiano and Fitzgerald, on the series less its drift.
#[test]
fn the_random_walk_filter_has_the_papers_weights() {
    for periods in [3, 4, 31, 32, 33, 150, 1024, 1025] {
        let y = walk(periods, 2);
        let (found, last) = (run(ChristianoFitzgerald::new(BAND), &y), periods - 1);
        let x = |t: usize| y[t] - t as f64 * (y[last] - y[0]) / last as f64;
        let end =
            |away: usize| -0.5 * BAND.weight(0) - (1..away).map(|j| BAND.weight(j)).sum::<f64>();
        for (t, trend) in found.trend.iter().enumerate() {
            let inside = (1..last)
                .filter(|&s| s != t)
                .map(|s| BAND.weight(s.abs_diff(t)) * x(s));
            let cycle = inside.sum::<f64>()
                + BAND.weight(0) * x(t)
                + end(t) * x(0)
                + end(last - t) * x(last);
            assert!((y[t] - trend - cycle).abs() < 1e-9);
        }
    }
}

#[test]
fn baxter_and_kings_weights_are_those_of_their_table() {
    let mut impulse = vec![0.0; 49];
    impulse[24] = 1.0;
    let found = run(BaxterKing::new(BAND, 12), &impulse).trend;
    // Table 4 of Baxter and King (1999), BP12(6, 32).
    let published = [0.2777, 0.2204, 0.0838, -0.0521, -0.1184, -0.1012, -0.0422];
    for (lag, weight) in published.iter().enumerate() {
        for t in [24 - lag, 24 + lag] {
            assert!((impulse[t] - found[t] - weight).abs() < 6e-5);
        }
    }
    assert!((0..49).all(|t| found[t].is_nan() != (12..37).contains(&t)));
}

#[test]
fn each_series_is_filtered_over_its_own_span() {
    let (short, long) = (walk(40, 3), walk(90, 4));
    let padded = [
        &[f64::NAN; 20][..],
        &short,
        &[f64::NAN; 30],
        &[f64::NAN; 90],
        &long,
    ]
    .concat();
    let all = ChristianoFitzgerald::new(BAND)
        .apply_all(Sample::new(&padded, 90), &Control::default())
        .unwrap();
    assert_eq!(all.fitted, [true, false, true]);
    assert_eq!(
        all.trend[20..60],
        run(ChristianoFitzgerald::new(BAND), &short).trend
    );
    assert_eq!(
        all.trend[180..],
        run(ChristianoFitzgerald::new(BAND), &long).trend
    );
    assert!(
        all.trend[..20]
            .iter()
            .chain(&all.trend[60..180])
            .all(|x| x.is_nan())
    );
}
