//! Random models of every component, against dense algebra that shares no code with the kernels.

use nalgebra::{DMatrix, DVector};

use super::outliers::Scales;
use super::*;
use crate::random::{Rng, normal, stream, uniform, uniform_index};
use crate::simd::{LANES, Lanes};

type Terms = Vec<(usize, Lanes)>;

/// A model, and the same written out: each stored state's terms in the period before, and each
/// row's period, window and terms.
#[derive(Default)]
struct Case {
    model: StateSpace,
    transition: Vec<Terms>,
    data: Observations,
    rows: Vec<(Row, usize, Terms)>,
    periods: usize,
}

fn between(rng: &mut Rng, low: f64, high: f64) -> Lanes {
    Lanes::from_fn(|_| low + (high - low) * uniform(rng))
}

fn loadings(terms: &Terms) -> Loadings {
    let add = |loadings: Loadings, &(state, x): &(usize, Lanes)| loadings.and(state, x);
    terms.iter().fold(Loadings::default(), add)
}

impl Case {
    fn add_component(&mut self, rng: &mut Rng) {
        let (shock, one, at) = (between(rng, 0.1, 1.0), Lanes::ONE, self.transition.len());
        let start = Start::normal(between(rng, -1.0, 1.0), between(rng, 0.5, 2.0));
        let phi = [between(rng, -0.3, 1.2), between(rng, -0.6, -0.3)];
        let (model, equations) = (&mut self.model, &mut self.transition);
        match uniform_index(rng, 5) {
            0 => {
                let slope = model.add_random_walk(start, shock * 0.1);
                model.add_trend(start, shock, slope);
                equations.extend([vec![(at, one)], vec![(at, one), (at + 1, one)]]);
            }
            1 => {
                let slope = model.add_autoregression(&phi[1..], shock);
                model.add_trend(start, shock, slope);
                equations.extend([vec![(at, phi[1])], vec![(at, one), (at + 1, one)]]);
            }
            2 => {
                model.add_autoregression(&phi, shock);
                equations.extend([vec![(at, phi[0]), (at + 1, phi[1])], vec![(at, one)]]);
            }
            3 => {
                let seasons = 2 + uniform_index(rng, 4);
                model.add_seasonal(seasons, one, shock);
                equations.push((at..at + seasons - 1).map(|x| (x, -one)).collect());
                equations.extend((at..at + seasons - 2).map(|x| vec![(x, one)]));
            }
            _ => {
                model.add_random_walk(start, shock);
                equations.push(vec![(at, one)]);
            }
        }
        model.set_scale(at, uniform_index(rng, 2));
    }

    fn terms(&self, rng: &mut Rng, most: usize) -> Terms {
        let count = 1 + uniform_index(rng, most);
        let term = |_| {
            (
                uniform_index(rng, self.transition.len()),
                between(rng, -1.5, 1.5),
            )
        };
        (0..count).map(term).collect()
    }

    /// Each series has white noise of its own, so that its exact values are not singular.
    fn random(rng: &mut Rng) -> (Self, Scales) {
        let mut case = Self {
            periods: 4 + uniform_index(rng, 7),
            ..Self::default()
        };
        (0..=uniform_index(rng, 4)).for_each(|_| case.add_component(rng));
        let mut series: Vec<_> = (0..=uniform_index(rng, 3))
            .map(|_| (case.terms(rng, 4), Window::SINGLE))
            .collect();
        for (terms, window) in &mut series {
            let noise = case.model.add_autoregression(&[], between(rng, 0.2, 1.0));
            terms.push((noise, Lanes::ONE));
            case.transition.push(Vec::new());
            window.length = 1 + uniform_index(rng, 3);
            window.offset = uniform_index(rng, window.length);
        }
        for (terms, window) in &series {
            case.model.add_series(loadings(terms), window.length > 1);
            let periods = 0..if window.length > 1 { case.periods } else { 0 };
            let continues = periods.map(|x| Lanes::splat(f64::from(window.continues(x))));
            case.data.continues.push(continues.collect());
        }
        let mut scales = Scales::new(2, case.periods);
        for period in 0..case.periods {
            scales.set_layers(period, period % 2, (between(rng, 1.0, 4.0), 1.5));
            case.observe(rng, &series, period);
        }
        (case, scales)
    }

    fn observe(&mut self, rng: &mut Rng, series: &[(Terms, Window)], period: usize) {
        let row = |rng: &mut Rng, terms: &Terms, chance: f64, variance| Row {
            period,
            loadings: loadings(terms),
            value: Lanes::from_fn(|_| normal(rng)),
            variance,
            observed: Lanes::from_fn(|_| f64::from(uniform(rng) < chance)),
        };
        for (terms, window) in series {
            let row = row(
                rng,
                terms,
                0.8 * f64::from(window.ends(period)),
                Lanes::ZERO,
            );
            self.data.values.push(row.value);
            self.data.observed.push(row.observed);
            self.rows.push((row, window.length, terms.clone()));
        }
        for _ in 0..uniform_index(rng, 3) {
            let (terms, variance) = (self.terms(rng, 6), between(rng, 0.1, 1.0));
            self.data.further.push(row(rng, &terms, 0.6, variance));
            self.rows
                .push((*self.data.further.last().unwrap(), 1, terms));
        }
    }
}

/// One lane's posterior over its whole path, with states within periods.
struct Dense {
    mean: DVector<f64>,
    covariance: DMatrix<f64>,
    /// The mean's gradient in every row's value.
    weights: DMatrix<f64>,
    log_likelihood: f64,
}

impl Dense {
    fn new(case: &Case, scales: &Scales, lane: usize) -> Self {
        let (form, size) = (&case.model, case.transition.len());
        let cells = size * case.periods;
        let (mut lags, mut shocks) = (
            DMatrix::identity(cells, cells),
            DMatrix::zeros(cells, cells),
        );
        let mut mean = DVector::zeros(cells);
        for (cell, period, state) in (0..cells).map(|x| (x, x / size, x % size)) {
            if period == 0 {
                let start = form.start(state);
                (mean[cell], shocks[(cell, cell)]) = (start.mean[lane], start.variance[lane]);
                if let Some(correlation) = start.correlation {
                    let covariance = (correlation * start.variance)[lane];
                    (shocks[(cell, cell - 1)], shocks[(cell - 1, cell)]) = (covariance, covariance);
                }
                continue;
            }
            shocks[(cell, cell)] = form.scaled_shock(state, scales.at(period))[lane];
            for &(other, x) in &case.transition[state] {
                lags[(cell, (period - 1) * size + other)] -= x[lane];
            }
        }
        let inverse: DMatrix<f64> = lags.try_inverse().unwrap();
        let (mean, prior) = (&inverse * mean, &inverse * shocks * inverse.transpose());
        // A missing row is replaced by a zero that is independent of everything.
        let count = case.rows.len();
        let (mut design, mut values) = (DMatrix::<f64>::zeros(count, cells), DVector::zeros(count));
        let mut noise = DMatrix::identity(count, count);
        for (i, (row, length, terms)) in case.rows.iter().enumerate() {
            if row.observed[lane] > 0.0 {
                (values[i], noise[(i, i)]) = (row.value[lane], row.variance[lane]);
                for period in row.period + 1 - length..=row.period {
                    for &(state, x) in terms {
                        design[(i, period * size + state)] += x[lane];
                    }
                }
            }
        }
        let (errors, cross) = (values - &design * &mean, &design * &prior);
        let factor = (&cross * design.transpose() + noise).cholesky().unwrap();
        let weights = factor.solve(&cross).transpose();
        Self {
            log_likelihood: -0.5 * (errors.dot(&factor.solve(&errors)) + factor.determinant().ln()),
            mean: mean + &weights * errors,
            covariance: prior - &weights * cross,
            weights,
        }
    }
}

#[track_caller]
fn assert_lane<'a>(found: &[Lanes], lane: usize, expected: impl IntoIterator<Item = &'a f64>) {
    let expected: Vec<f64> = expected.into_iter().copied().collect();
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        let error = (found[lane] - expected).abs();
        assert!(
            error < 1e-8 * (1.0 + expected.abs()),
            "{found:?} against {expected}"
        );
    }
}

fn each_case(mut check: impl FnMut(&mut Rng, &Case, &Scales, &[Dense])) {
    for seed in 0..60 {
        let rng = &mut stream(seed, &[]);
        let (case, scales) = Case::random(rng);
        let dense: Vec<_> = (0..LANES).map(|x| Dense::new(&case, &scales, x)).collect();
        check(rng, &case, &scales, &dense);
    }
}

#[test]
fn the_likelihood_and_the_smoothed_mean_are_the_dense_ones() {
    each_case(|_, case, scales, dense| {
        let found = log_likelihood(&case.model, scales, &case.data);
        let mut path = vec![Lanes::ONE; dense[0].mean.len()];
        Smoother::default().mean(&case.model, scales, &case.data, &mut path);
        for (lane, dense) in dense.iter().enumerate() {
            assert_lane(&[found], lane, [&dense.log_likelihood]);
            assert_lane(&path, lane, &dense.mean);
        }
    });
}

/// A draw is affine in its normal numbers, so its covariance is found exactly, one number at a
/// time.
#[test]
fn the_simulation_smoother_has_the_dense_covariance() {
    each_case(|_, case, scales, dense| {
        let (cells, mut smoother) = (dense[0].mean.len(), Smoother::default());
        let mut sums = vec![Lanes::ZERO; cells * cells];
        for one in 0..cells + case.data.further.len() {
            let mut numbers = (0..).map(|x| Lanes::splat(f64::from(x == one)));
            let mut path: Vec<_> = numbers.by_ref().take(cells).collect();
            let (data, errors) = (&mut case.data.clone(), || numbers.next().unwrap());
            smoother.draw(&case.model, scales, data, &mut path, errors);
            for (cell, x) in path.iter_mut().enumerate() {
                *x -= Lanes::from_fn(|lane| dense[lane].mean[cell]);
            }
            for (cell, sum) in sums.iter_mut().enumerate() {
                *sum += path[cell / cells] * path[cell % cells];
            }
        }
        for (lane, dense) in dense.iter().enumerate() {
            assert_lane(&sums, lane, &dense.covariance);
        }
    });
}

#[test]
fn weights_and_covariance_products_are_the_dense_ones() {
    each_case(|rng, case, scales, dense| {
        let (terms, size) = (case.terms(rng, 3), case.transition.len());
        let coefficients: Vec<_> = (0..case.periods).map(|_| between(rng, -1.0, 1.0)).collect();
        let found = weights(
            &case.model,
            scales,
            &case.data,
            loadings(&terms),
            &coefficients,
        );
        let mut data = Observations {
            multipliers: vec![Lanes::ONE; case.periods],
            target: loadings(&terms),
            ..case.data.clone()
        };
        let (mut gains, mut product) = (Gains::default(), vec![Lanes::ZERO; case.periods]);
        filter(&case.model, scales, &data, true, Some(&mut gains));
        data.multipliers.clone_from(&coefficients);
        covariance_product(&case.model, &data, &mut gains, &mut product);
        for (lane, dense) in dense.iter().enumerate() {
            let mut target = DMatrix::<f64>::zeros(dense.mean.len(), case.periods);
            for period in 0..case.periods {
                for &(state, x) in &terms {
                    target[(period * size + state, period)] += x[lane];
                }
            }
            let sum = &target * DVector::from_fn(case.periods, |x, _| coefficients[x][lane]);
            assert_lane(&found, lane, &(dense.weights.transpose() * &sum));
            assert_lane(
                &product,
                lane,
                &(target.transpose() * &dense.covariance * sum),
            );
        }
    });
}

#[test]
fn an_autoregression_starts_from_its_stationary_distribution() {
    let mut model = StateSpace::default();
    model.add_autoregression(&[Lanes::splat(0.5)], Lanes::splat(3.0));
    let state = model.add_autoregression(&[1.0, -0.5].map(Lanes::splat), Lanes::ONE);
    let lag = model.start(state + 1);
    let found = [
        model.start(0).variance,
        lag.variance,
        lag.correlation.unwrap(),
    ];
    assert_lane(&found, 0, &[4.0, 2.4, 2.0 / 3.0]);
}
