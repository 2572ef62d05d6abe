//! The fast solvers against each other, a dense solve and a double-double one.

mod boosted;
mod exact;

use nalgebra::{DMatrix, DVector};

use super::estimate::{Request, Target, estimate};
use super::information::{smoothed_variances, trace};
use super::joint::Joint;
use super::paths::Model;
use super::refusal::Refusal;
use super::smoothness::Smoothness;
use super::{banded, kalman};
use crate::Control;
use crate::bootstrap::Bootstrap;
use crate::numerics::{correlation, or_zero};
use crate::random::{Rng, normal, stream, uniform};
use crate::series::Sample;

/// Random walks, with a share of `missing` but three observations each.
fn walks(rng: &mut Rng, n: usize, p: usize, missing: f64) -> Vec<f64> {
    let mut values = Vec::new();
    for _ in 0..p {
        let mut level = 10.0 * normal(rng);
        for t in 0..n {
            level += 0.5 + normal(rng);
            let hidden = uniform(rng) < missing && t.abs_diff(n / 2) > 1;
            values.push(if hidden { f64::NAN } else { level });
        }
    }
    values
}

fn random_joint(rng: &mut Rng, p: usize) -> Joint {
    let root = DMatrix::from_fn(p, p + 2, |_, _| normal(rng));
    Joint {
        lambda: 10_f64.powf(6.0 * uniform(rng) - 2.0),
        rho: correlation(&(&root * root.transpose())),
        scale: (0..p).map(|_| normal(rng).exp()).collect(),
    }
}

/// The trends of standardised series and their variance matrix, from the normal equations.
fn dense(z: Sample, rho: &DMatrix<f64>, lambda: f64) -> (DVector<f64>, DMatrix<f64>) {
    let (n, p) = (z.periods, z.width());
    let k = DMatrix::from_fn(n - 2, n, |row, t| {
        *[1.0, -2.0, 1.0].get(t.wrapping_sub(row)).unwrap_or(&0.0)
    });
    let mut weights = DMatrix::zeros(n * p, n * p);
    for t in 0..n {
        let seen: Vec<usize> = (0..p).filter(|&i| z.observed(t, i)).collect();
        let block = rho.select_rows(&seen).select_columns(&seen);
        let block = block.try_inverse().unwrap();
        for (a, i) in seen.iter().enumerate() {
            for (b, j) in seen.iter().enumerate() {
                weights[(i * n + t, j * n + t)] = block[(a, b)];
            }
        }
    }
    let penalty = DMatrix::identity(p, p).kronecker(&(k.transpose() * k)) * lambda;
    let variance = (&weights + penalty).cholesky().unwrap().inverse();
    let data = DVector::from_column_slice(z.values).map(or_zero);
    (&variance * (weights * data), variance)
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, tolerance: f64) {
    let near = (found - wanted).abs() <= tolerance * wanted.abs().max(1.0);
    assert!(near, "{found} is not {wanted}");
}

#[test]
fn the_banded_solve_and_the_kalman_smoother_equal_a_dense_solve() {
    let control = Control::default();
    for case in 0..180 {
        let mut rng = stream(1, &[case as u64]);
        let (n, p) = (3 + case % 37, 1 + case % 4);
        let mut values = walks(&mut rng, n, p, [0.0, 0.3, 0.3][case % 3]);
        if case % 3 == 1 {
            // The same missing values in every series, which takes the Kalman smoother.
            for at in n..n * p {
                values[at] = values[at % n] + normal(&mut rng);
            }
        }
        let z = Sample::new(&values, n);
        let mut joint = random_joint(&mut rng, p);
        joint.scale.fill(1.0);
        let (mean, variance) = dense(z, &joint.rho, joint.lambda);
        let mut visits = 0;
        let mut check = |t: usize, levels: &[f64], spread: &DMatrix<f64>| {
            visits += 1;
            for i in 0..p {
                assert_near(levels[i], mean[i * n + t], 1e-7);
                for j in 0..p {
                    assert_near(spread[(i, j)], variance[(i * n + t, j * n + t)], 1e-8);
                }
            }
        };
        banded::smooth(z, &joint.rho, joint.lambda, &control, &mut check).unwrap();
        let mut trend = vec![0.0; n * p];
        joint.smooth(z, &mut trend, &control, &mut check).unwrap();
        assert_eq!(visits, 2 * n);
    }
}

#[test]
fn the_one_sided_filter_equals_expanding_windows() {
    let control = Control::default();
    for case in 0..60 {
        let mut rng = stream(2, &[case as u64]);
        let (n, p) = (20, 1 + case % 3);
        let values = walks(&mut rng, n, p, [0.0, 0.4][case % 2]);
        let y = Sample::new(&values, n);
        let Joint { lambda, rho, scale } = random_joint(&mut rng, p);
        let model = Model {
            lambda,
            lambda0: None,
            covariance: rho.clone(),
            rho,
            scale,
            joint: case % 4 < 2,
        };
        let (trend, error) = model.trends(y, true, &control).unwrap();
        for end in 1..=n {
            let window: Vec<f64> = y.iter().flat_map(|y| y[..end].to_vec()).collect();
            let window = Sample::new(&window, end);
            let counts = window.counts();
            for (i, &count) in counts.iter().enumerate() {
                let known = count >= 2 || y.observed(end - 1, i);
                assert_eq!(trend[i * n + end - 1].is_finite(), known);
            }
            if counts.iter().all(|&count| count >= 2) {
                let (wanted, wanted_error) = model.trends(window, false, &control).unwrap();
                for i in 0..p {
                    assert_near(trend[i * n + end - 1], wanted[(i + 1) * end - 1], 1e-9);
                    assert_near(
                        error[i * n + end - 1],
                        wanted_error[(i + 1) * end - 1],
                        1e-9,
                    );
                }
            }
        }
    }
}

#[test]
fn long_spans_between_missing_values_equal_the_banded_solve() {
    let (n, rho) = (30_001, DMatrix::identity(1, 1));
    let mut y = walks(&mut stream(3, &[]), n, 1, 0.0);
    for t in [0, 700, 701, 15_000, n - 1] {
        y[t] = f64::NAN;
    }
    for lambda in [1e-6, 0.3, 1600.0, 129_600.0] {
        let mut trend = vec![0.0; n];
        let mut shocks = vec![f64::NAN; n];
        kalman::smooth(&y, lambda, &mut trend, |t, _, shock| shocks[t] = shock);
        let check = |t: usize, level: &[f64], _: &_| assert_near(trend[t], level[0], 1e-11);
        banded::smooth(Sample::new(&y, n), &rho, lambda, &Control::default(), check).unwrap();
        for (shock, trend) in shocks[1..].iter().zip(trend.windows(3)) {
            assert_near(*shock, trend[0] - 2.0 * trend[1] + trend[2], 1e-10);
        }
    }
}

#[test]
fn a_huge_lambda_agrees_with_a_double_double_solve() {
    let (n, rho) = (60_000, DMatrix::identity(1, 1));
    for (lambda, missing) in [(1e12, 0.0), (1e12, 0.2), (1e8, 0.0), (1e16, 0.0)] {
        let y = walks(&mut stream(4, &[]), n, 1, missing);
        let wanted = exact::trend(&y, lambda);
        let scale = wanted.iter().fold(0.0, |top, x| x.abs().max(top));
        let check = |t: usize, found: f64| assert!((found - wanted[t]).abs() < 1e-11 * scale);
        let mut trend = vec![0.0; n];
        kalman::smooth(&y, lambda, &mut trend, |_, _, _| ());
        (0..n).for_each(|t| check(t, trend[t]));
        let visit = |t: usize, level: &[f64], _: &_| check(t, level[0]);
        banded::smooth(Sample::new(&y, n), &rho, lambda, &Control::default(), visit).unwrap();
    }
}

#[test]
fn the_trace_is_the_sum_of_the_variances() {
    let control = Control::default();
    for n in [3, 4, 50, 20_000] {
        for lambda in [1e-15, 1e-3, 1.0, 1600.0, 1e9, 1e12, 1e30, 1e100] {
            let variances = smoothed_variances(&vec![0.0; n], lambda, &control).unwrap();
            let found = trace(lambda, n, &control).unwrap();
            assert_near(found, variances.iter().sum(), 1e-10);
        }
        assert_near(trace(1e100, n, &control).unwrap(), 2.0, 1e-11);
    }
}

#[test]
fn lambda_inverts_the_smoothness() {
    let control = Control::default();
    for case in 0..100 {
        let mut rng = stream(5, &[case as u64]);
        let index = Smoothness::new(3 + case * case, &random_joint(&mut rng, 1 + case % 4).rho);
        for share in [1e-6, uniform(&mut rng), 1.0 - 1e-9] {
            let target = share * index.highest();
            let lambda = index.lambda(target, &control).unwrap();
            assert_near(index.at(lambda, &control).unwrap(), target, 1e-12);
        }
        let refusal = index.lambda(index.highest(), &control);
        assert!(matches!(refusal, Err(Refusal::Unreachable { .. })));
    }
}

#[test]
fn the_bootstrap_gives_the_textbook_interval_for_a_mean() {
    let (n, mut rng) = (1_000_000, stream(6, &[]));
    let above: Vec<f64> = (0..n).map(|_| 3.0 + 2.0 * normal(&mut rng)).collect();
    let bootstrap = Bootstrap {
        replicates: 1999,
        level: 0.9,
        seed: 1,
    };
    let found = bootstrap.ratio(&above, &vec![1.0; n], 1.0, &Control::default());
    let found = found.unwrap();
    assert_near(found.std_error * (n as f64).sqrt(), 2.0, 0.08);
    assert_near(found.margin / found.std_error, 1.645, 0.06);
}

#[test]
fn a_cancelled_fit_stops() {
    let control = Control::default();
    control.cancel();
    let values = walks(&mut stream(7, &[]), 50, 2, 0.1);
    let request = Request {
        target: Target::Lambda(1600.0),
        rho: None,
        joint: true,
    };
    let found = estimate(
        Sample::new(&values, 50),
        &request,
        &mut [0.0; 100],
        &control,
    );
    assert_eq!(found.err(), Some(crate::Error::Cancelled.into()));
}
