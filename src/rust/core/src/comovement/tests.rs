//! The statistics against their textbook formulas, and the cases in which they are undefined.

use super::{Comovement, Cycle, Settings};
use crate::random::{normal, stream};

fn compare(x: &[f64], y: &[f64], lags: usize) -> Comovement {
    compare_as(x, y, lags, false)
}

fn compare_as(x: &[f64], y: &[f64], lags: usize, alike: bool) -> Comovement {
    let cycle = |values| Cycle {
        values,
        rounding: 1e-9,
    };
    Settings { lags, fewest: 8 }.compare(cycle(x), cycle(y), alike)
}

fn autoregression(periods: usize, seed: u64) -> Vec<f64> {
    let (mut rng, mut x) = (stream(seed, &[]), 0.0);
    let step = |_| {
        x = 0.7 * x + normal(&mut rng);
        x
    };
    (0..periods).map(step).collect()
}

/// Twice the covariance is the mean product of differences, over all pairs of points.
fn covariance(points: &[(f64, f64)]) -> f64 {
    let mut sum = 0.0;
    for a in points {
        for b in points {
            sum += (a.0 - b.0) * (a.1 - b.1);
        }
    }
    sum / (2 * points.len() * (points.len() - 1)) as f64
}

#[test]
fn statistics_match_their_definitions() {
    for seed in 0..200 {
        let (mut x, mut y) = (autoregression(50, seed), autoregression(50, 1000 + seed));
        x[..seed as usize % 7].fill(f64::NAN);
        y[10 + seed as usize % 40] = f64::NAN;
        let both: Vec<i32> = (0..50)
            .filter(|&t| !(x[t as usize] + y[t as usize]).is_nan())
            .collect();
        let moment = |a: &[f64], i: i32, b: &[f64], j: i32, shift: i32| {
            let times = both.iter().filter(|&t| both.contains(&(t + shift)));
            let points = times.map(|t| (a[(t + i) as usize], b[(t + j) as usize]));
            covariance(&points.collect::<Vec<_>>())
        };
        let correlation = |a: &[f64], b: &[f64], k: i32| {
            moment(a, 0, b, k, k) / (moment(a, 0, a, 0, k) * moment(b, k, b, k, k)).sqrt()
        };
        let alike = seed % 2 == 0;
        let size = |k: &i32| match correlation(&x, &y, *k) {
            r if alike && correlation(&x, &y, 0) >= -0.5 => r,
            r => r.abs(),
        };
        let lead = (-4..=4).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap();
        let same = |s: &i32, t: &i32| f64::from(x[*s as usize] * y[*t as usize] > 0.0);
        let n = both.len() as f64;
        let any_pair = both.iter().flat_map(|s| both.iter().map(|t| same(s, t)));
        let sd = |a: &[f64]| moment(a, 0, a, 0, 0).sqrt();

        let found = compare_as(&x, &y, 4, alike);
        for (found, wanted) in [
            (found.periods as f64, n),
            (found.sd, sd(&x)),
            (found.relative_sd, sd(&x) / sd(&y)),
            (found.autocorrelation, correlation(&x, &x, 1)),
            (found.correlation, correlation(&x, &y, 0)),
            (found.lead, lead.into()),
            (found.lead_correlation, correlation(&x, &y, lead)),
            (
                found.concordance,
                both.iter().map(|t| same(t, t)).sum::<f64>() / n,
            ),
            (found.expected_concordance, any_pair.sum::<f64>() / n / n),
        ] {
            assert!((found - wanted).abs() < 1e-10, "{seed}: {found} {wanted}");
        }
    }
}

#[test]
fn an_earlier_copy_leads_whatever_its_sign() {
    let y = autoregression(60, 1);
    let opposite: Vec<f64> = y.iter().map(|y| -y).collect();
    let found = compare(&opposite[3..], &y[..57], 4);
    assert_eq!(found.lead, 3.0);
    assert!((found.lead_correlation + 1.0).abs() < 1e-12);
    assert_eq!(compare(&y[..57], &y[3..], 4).lead, -3.0);
}

#[test]
fn ties_go_to_the_shortest_shift_or_to_none() {
    let wave: Vec<f64> = [0.0, 1.0, 0.0, -1.0].repeat(10);
    assert_eq!(compare(&wave, &wave, 4).lead, 0.0);
    assert!(compare(&wave[1..], &wave[..39], 4).lead.is_nan());
}

#[test]
fn short_or_constant_cycles_have_no_statistics() {
    let y = autoregression(11, 2);
    assert!(compare(&y[..7], &y[..7], 0).sd.is_nan());
    assert_eq!(compare(&y, &y, 3).lead, 0.0);
    assert!(compare(&y, &y, 4).lead.is_nan());
    assert!(compare(&y, &y, 400).lead.is_nan());
    let noise: Vec<f64> = y.iter().map(|y| 1e-12 * y).collect();
    let found = compare(&noise, &y, 1);
    assert_eq!((found.sd, found.relative_sd), (0.0, 0.0));
    assert!(found.correlation.is_nan() && found.lead.is_nan() && found.concordance.is_nan());
    assert!(compare(&y, &noise, 1).relative_sd.is_nan());
}
