//! The fast functions against the standard ones, and the assignments against enumeration.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use statrs::distribution::{ContinuousCDF, Normal};

use super::assignment::{best_assignment, permanent};
use super::logs::log_normal_cdf;
use crate::simd::{exp, ln};

#[test]
fn fast_functions_match_the_standard_ones() {
    for step in -6900..6900 {
        let x = f64::from(step) * 0.099_97;
        assert!((exp(x) / x.exp() - 1.0).abs() < 2e-14, "{x}");
        assert!((ln(x.exp()) - x).abs() < 1e-10, "{x}");
    }
    for x in [-35.0, -30.0, -5.0, 0.0, 2.0, 7.5] {
        assert!(
            (log_normal_cdf(x) - Normal::standard().cdf(x).ln()).abs() < 1e-7,
            "{x}"
        );
    }
}

#[test]
fn assignments_match_enumeration() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let orders = (0..256).map(|number| [0, 1, 2, 3].map(|digit| number >> (2 * digit) & 3));
    let orders: Vec<[usize; 4]> = orders
        .filter(|order| (0..4).all(|k| order.contains(&k)))
        .collect();
    for _ in 0..100 {
        let matrix: Vec<f64> = (0..16).map(|_| rng.random()).collect();
        let entries = |order: &[usize; 4]| {
            [0, 1, 2, 3]
                .map(|row| matrix[4 * row + order[row]])
                .into_iter()
        };
        let best = orders
            .iter()
            .max_by(|a, b| entries(a).sum::<f64>().total_cmp(&entries(b).sum()))
            .unwrap();
        assert_eq!(best_assignment(&matrix, 4), best);
        let total: f64 = orders
            .iter()
            .map(|order| entries(order).product::<f64>())
            .sum();
        assert!((permanent(&matrix, 4, &mut [0.0; 16]) - total).abs() < 1e-12);
    }
}
