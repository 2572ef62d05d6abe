//! The boosted filter against powers of the dense smoother.

use nalgebra::{DMatrix, DVector};

use crate::Control;
use crate::hp::Boosted;
use crate::hp::boosted::penalty_eigenvalues;
use crate::random::{normal, stream};
use crate::series::{BATCH, Sample, SeriesFilter};

fn penalty(periods: usize) -> DMatrix<f64> {
    let weight = |i: usize, j: usize| *[1.0, -2.0, 1.0].get(j.wrapping_sub(i)).unwrap_or(&0.0);
    let differences = DMatrix::from_fn(periods - 2, periods, weight);
    differences.transpose() * differences
}

#[test]
fn the_penalty_has_the_eigenvalues_of_its_closed_form() {
    for periods in [3, 4, 5, 6, 11, 60, 121] {
        let mut dense: Vec<f64> = penalty(periods).symmetric_eigenvalues().as_slice().to_vec();
        dense.sort_by(f64::total_cmp);
        let found: Vec<f64> = penalty_eigenvalues(periods).collect();
        assert_eq!(found.len(), periods - 2);
        assert!(
            found
                .iter()
                .zip(&dense[2..])
                .all(|(a, b)| (a - b).abs() < 1e-12)
        );
    }
}

#[test]
fn passes_and_their_criterion_match_dense_algebra() {
    let mut chosen = Vec::new();
    for seed in 0..24 {
        let (periods, mut rng) = (30 + 3 * seed, stream(seed as u64, &[]));
        let (lambda, mut level) = ([6.25, 100.0, 1600.0][seed % 3], 0.0);
        let mut y: Vec<f64> = (0..periods)
            .map(|_| {
                level += normal(&mut rng);
                level
            })
            .collect();
        (0..seed % 4).for_each(|gap| y[5 + gap * gap] = f64::NAN);
        let seen: Vec<usize> = (0..periods).filter(|&t| !y[t].is_nan()).collect();
        let weights = DMatrix::from_fn(periods, periods, |i, j| {
            f64::from(i == j && seen.contains(&i))
        });
        let inverse = (weights + penalty(periods) * lambda).try_inverse().unwrap();
        let (count, values) = (
            seen.len(),
            DVector::from_iterator(seen.len(), seen.iter().map(|&t| y[t])),
        );
        let rest =
            DMatrix::identity(count, count) - inverse.select_rows(&seen).select_columns(&seen);
        let criterion = |passes: u32| {
            let (power, n) = (rest.pow(passes), count as f64);
            (&power * &values).norm_squared() / (&rest * &values).norm_squared()
                + n.ln() * (n - power.trace()) / rest.trace()
        };
        let best = (1..).find(|&m| criterion(m + 1) > criterion(m)).unwrap();
        chosen.push(best);
        for (mut filter, passes) in [
            (Boosted::new(lambda, 1000, true), best),
            (Boosted::new(lambda, 7, false), 7),
        ] {
            let found = filter
                .apply_all(Sample::new(&y, periods), &Control::default())
                .unwrap();
            assert_eq!(found.facts, [f64::from(passes)]);
            let cycle = DVector::from_iterator(count, seen.iter().map(|&t| y[t] - found.trend[t]));
            assert!((cycle - rest.pow(passes) * &values).amax() < 1e-8);
        }
    }
    assert!(chosen.contains(&1) && chosen.iter().any(|&passes| passes > 8));
}

#[test]
fn a_batch_gives_what_each_series_does_alone() {
    let (rng, periods, control) = (&mut stream(9, &[]), 60, Control::default());
    let mut values = Vec::new();
    for series in 0..2 * BATCH + 3 {
        let (mut level, mut slope) = (1000.0, 0.0);
        values.extend((0..periods).map(|_| {
            slope += 0.1 * (series % 5) as f64 * normal(rng);
            level += slope + normal(rng);
            level
        }));
    }
    // The second batch must be taken one by one.
    values[(BATCH + 1) * periods + 7] = f64::NAN;
    for (passes, by_criterion) in [(1000, true), (4, true), (7, false)] {
        let run = |y: &[f64]| {
            let mut filter = Boosted::new(1600.0, passes, by_criterion);
            filter.apply_all(Sample::new(y, periods), &control).unwrap()
        };
        let all = run(&values);
        assert_eq!(all.fitted, vec![true; 2 * BATCH + 3]);
        for (i, y) in values.chunks(periods).enumerate() {
            let alone = run(y);
            assert_eq!(all.facts[i], alone.facts[0]);
            let mut pairs = all.trend[i * periods..].iter().zip(&alone.trend);
            assert!(pairs.all(|(a, b)| (a - b).abs() < 1e-9));
        }
    }
}
