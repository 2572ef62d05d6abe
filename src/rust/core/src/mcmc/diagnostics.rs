//! Convergence diagnostics: rank-normalised split R-hat and effective sample sizes (Vehtari,
//! Gelman, Simpson, Carpenter and Bürkner 2021), and Geweke's (1992) measures.
//!
//! A variable's draws are its chains one after another. A constant gives NaN throughout.

use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::numerics::{mean, quantiles, variance};
use crate::simd::dot;
use crate::{Control, Result};

/// With fewer draws in a chain, nothing can be said.
const FEWEST_DRAWS: usize = 12;

/// R-hat, bulk ESS and tail ESS of each variable in `values`.
pub fn convergence(
    values: &[f64],
    draws: usize,
    chains: usize,
    control: &Control,
) -> Result<Vec<[f64; 3]>> {
    let half = draws / 2;
    let scores = NormalScores::new(2 * half * chains);
    each_variable(values, draws, chains, control, |x| {
        let mut scratch = x.to_vec();
        let [low, median, high] = quantiles(&mut scratch, [0.05, 0.5, 0.95]);
        let x = split(x, draws);
        let order = sorted(&x);
        let (bulk, folded) = (scores.of(&order), scores.of(&fold(&order, &x, median)));
        let tail = |cut: f64| ess(x.iter().map(|&x| f64::from(x <= cut)).collect(), half);
        [
            rhat(&bulk, half).max(rhat(&folded, half)),
            ess(bulk, half),
            tail(low).min(tail(high)),
        ]
    })
}

/// For each variable: autocorrelations at lags 1 and 50, relative numerical efficiency, and the
/// p-value of Geweke's test that the chains' first tenth and last half have one mean.
pub fn mixing(
    values: &[f64],
    draws: usize,
    chains: usize,
    control: &Control,
) -> Result<Vec<[f64; 4]>> {
    each_variable(values, draws, chains, control, |x| {
        let part = |from: usize, to: usize| {
            let part: Vec<f64> = x
                .chunks(draws)
                .flat_map(|chain| &chain[from..to])
                .copied()
                .collect();
            (mean(&part), variance(&part) / ess(part, to - from))
        };
        let (early, late) = (part(0, draws / 10), part(draws / 2, draws));
        let z = (early.0 - late.0).abs() / (early.1 + late.1).sqrt();
        let p = if z.is_nan() {
            z
        } else {
            2.0 * Normal::standard().sf(z)
        };
        let mut centred = x.to_vec();
        centre(&mut centred, draws);
        let acf = |lag| autocovariance(&centred, draws, lag) / autocovariance(&centred, draws, 0);
        [
            acf(1),
            acf(50),
            ess(split(x, draws), draws / 2) / x.len() as f64,
            p,
        ]
    })
}

fn each_variable<const K: usize>(
    values: &[f64],
    draws: usize,
    chains: usize,
    control: &Control,
    measure: impl Fn(&[f64]) -> [f64; K] + Sync,
) -> Result<Vec<[f64; K]>> {
    values
        .par_chunks(draws * chains)
        .map(|x| {
            control.check()?;
            let usable = draws >= FEWEST_DRAWS && x.iter().any(|&value| value != x[0]);
            Ok(if usable { measure(x) } else { [f64::NAN; K] })
        })
        .collect()
}

/// Each chain as two, without the middle draw of an odd number.
fn split(x: &[f64], draws: usize) -> Vec<f64> {
    let half = draws / 2;
    let halves: Vec<&[f64]> = x
        .chunks(draws)
        .flat_map(|c| [&c[..half], &c[draws - half..]])
        .collect();
    halves.concat()
}

/// An integer in the order of the floats, which sorts faster.
fn key(x: f64) -> i64 {
    let bits = (x + 0.0).to_bits() as i64;
    bits ^ ((bits >> 63) & i64::MAX)
}

/// The key and the position of each value, from the least.
fn sorted(x: &[f64]) -> Vec<(i64, usize)> {
    let mut order: Vec<_> = x.iter().map(|&x| key(x)).zip(0..).collect();
    order.sort_unstable_by_key(|pair| pair.0);
    order
}

/// The same for the distances from `centre`. In the values' `order` those fall and then rise, so the
/// greatest that is left always lies at one end.
fn fold(order: &[(i64, usize)], x: &[f64], centre: f64) -> Vec<(i64, usize)> {
    let distance = |&(_, at): &(i64, usize)| (key((x[at] - centre).abs()), at);
    let distances: Vec<_> = order.iter().map(distance).collect();
    let (mut folded, mut low, mut high) = (distances.clone(), 0, order.len());
    for greatest in folded.iter_mut().rev() {
        let lower = distances[low].0 > distances[high - 1].0;
        *greatest = distances[if lower { low } else { high - 1 }];
        (low, high) = (low + usize::from(lower), high - usize::from(!lower));
    }
    folded
}

/// The normal quantile of every whole and half rank.
struct NormalScores(Vec<f64>);

impl NormalScores {
    fn new(count: usize) -> Self {
        let share = |k: usize| (k as f64 / 2.0 + 0.625) / (count as f64 + 0.25);
        Self(
            (0..2 * count)
                .map(|k| Normal::standard().inverse_cdf(share(k)))
                .collect(),
        )
    }

    /// The score of each position in a [`sorted`] order; ties share their mean rank.
    fn of(&self, order: &[(i64, usize)]) -> Vec<f64> {
        let mut scores = vec![0.0; order.len()];
        let mut first = 0;
        for ties in order.chunk_by(|a, b| a.0 == b.0) {
            for &(_, index) in ties {
                scores[index] = self.0[2 * first + ties.len() - 1];
            }
            first += ties.len();
        }
        scores
    }
}

fn rhat(x: &[f64], draws: usize) -> f64 {
    let means: Vec<f64> = x.chunks(draws).map(mean).collect();
    let within = x.chunks(draws).map(variance).sum::<f64>() / means.len() as f64;
    (variance(&means) / within + 1.0 - 1.0 / draws as f64).sqrt()
}

/// Takes each chain's mean from it, and returns the means.
fn centre(x: &mut [f64], draws: usize) -> Vec<f64> {
    x.chunks_mut(draws)
        .map(|chain| {
            let mean = mean(chain);
            chain.iter_mut().for_each(|x| *x -= mean);
            mean
        })
        .collect()
}

fn autocovariance(centred: &[f64], draws: usize, lag: usize) -> f64 {
    if lag >= draws {
        return f64::NAN;
    }
    let products = centred
        .chunks(draws)
        .map(|chain| dot(&chain[lag..], &chain[..draws - lag]));
    products.sum::<f64>() / centred.len() as f64
}

/// The effective sample size of chains of length `draws`, by Geyer's initial monotone sequence.
pub fn ess(mut x: Vec<f64>, draws: usize) -> f64 {
    if draws < FEWEST_DRAWS / 2 {
        return f64::NAN;
    }
    let means = centre(&mut x, draws);
    let spread = autocovariance(&x, draws, 0);
    let within = spread * draws as f64 / (draws as f64 - 1.0);
    let total = spread
        + if means.len() > 1 {
            variance(&means)
        } else {
            0.0
        };
    if total == 0.0 {
        return f64::NAN;
    }
    let correlation = |lag| 1.0 - (within - autocovariance(&x, draws, lag)) / total;
    let (mut lag, mut even, mut odd) = (0, 1.0, correlation(1));
    let (mut time, mut ceiling) = (-1.0, f64::INFINITY);
    while lag + 5 < draws && even + odd > 0.0 {
        ceiling = ceiling.min(even + odd);
        time += 2.0 * ceiling;
        lag += 2;
        (even, odd) = (correlation(lag), correlation(lag + 1));
    }
    if even > 0.0 || even + odd >= 0.0 {
        time += even;
    }
    let count = x.len() as f64;
    count / time.max(1.0 / count.log10())
}
