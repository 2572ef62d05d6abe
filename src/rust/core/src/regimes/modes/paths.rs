//! Starts for a regime path, bold changes to it, and whether two paths belong to one mode.

use crate::markov::MAX_REGIMES;
use crate::numerics::best_assignment;
use crate::random::{Rng, uniform, uniform_index};
use crate::regimes::model::shape::Shape;

/// Recession is where growth, averaged over `reach` periods on either side, is at or below its
/// quantile `share`. `totals` holds growth summed up to each period, from 0 to the end.
pub(crate) fn low_growth_path(
    shape: Shape,
    totals: &[f64],
    reach: usize,
    share: f64,
    path: &mut [u8],
) {
    let smooth = |t: usize| {
        let (from, to) = (t.saturating_sub(reach), (t + reach + 1).min(shape.periods));
        (totals[to] - totals[from]) / (to - from) as f64
    };
    let mut sorted: Vec<f64> = (0..shape.periods).map(smooth).collect();
    let rank = (share * shape.periods as f64) as usize;
    let cut = *sorted.select_nth_unstable_by(rank, f64::total_cmp).1;
    for (t, regime) in path.iter_mut().enumerate() {
        *regime = shape.recession() as u8 + u8::from(smooth(t) > cut);
    }
}

fn random_span(rng: &mut Rng, periods: usize) -> std::ops::Range<usize> {
    let start = uniform_index(rng, periods);
    start..(start + 1 + uniform_index(rng, 6)).min(periods)
}

/// Gives each cluster a few random periods.
pub(crate) fn scatter_clusters(rng: &mut Rng, shape: Shape, path: &mut [u8]) {
    for k in 0..shape.clusters {
        path[random_span(rng, shape.periods)].fill(k as u8);
    }
}

/// Changes the path boldly. Most often it rebuilds a cluster around a few periods, and returns it.
pub(crate) fn perturb_path(rng: &mut Rng, shape: Shape, path: &mut [u8]) -> Option<usize> {
    let (recession, expansion) = (shape.recession() as u8, shape.expansion() as u8);
    let kind = if shape.clusters == 0 {
        1.0
    } else {
        uniform(rng)
    };
    let k = uniform_index(rng, shape.clusters) as u8;
    let mut span = random_span(rng, shape.periods);
    if uniform(rng) < 0.5 {
        // Spells are few, and the regimes' borders are where a cluster is most often missing.
        let spell = uniform_index(rng, path.chunk_by(|a, b| a == b).count());
        let start: usize = path
            .chunk_by(|a, b| a == b)
            .take(spell)
            .map(<[u8]>::len)
            .sum();
        let length = path[start..]
            .iter()
            .take_while(|&&z| z == path[start])
            .count();
        span = match uniform_index(rng, 3) {
            0 => start.saturating_sub(span.len())..start.max(1),
            1 => start..(start + span.len()).min(shape.periods),
            _ => start..start + length,
        };
    }
    if kind < 0.7 {
        path.iter_mut()
            .filter(|z| **z == k)
            .for_each(|z| *z = expansion);
        path[span].fill(k);
        return Some(usize::from(k));
    }
    if kind < 0.75 {
        for z in path.iter_mut().filter(|z| **z == k || **z == recession) {
            *z = k + recession - *z;
        }
    } else {
        path[span].fill(uniform_index(rng, shape.regimes()) as u8);
    }
    None
}

/// Does each regime of either path share most of its periods with one regime of the other?
pub(crate) fn are_alike(shape: Shape, a: &[u8], b: &[u8]) -> bool {
    let mut shared = [[0_u32; MAX_REGIMES]; MAX_REGIMES];
    let mut sizes = [[0_u32; MAX_REGIMES]; 2];
    for (&a, &b) in a.iter().zip(b) {
        shared[usize::from(a)][usize::from(b)] += 1;
        sizes[0][usize::from(a)] += 1;
        sizes[1][usize::from(b)] += 1;
    }
    let matches = |i: usize, j: usize| {
        let same_kind = i == j || i.max(j) < shape.clusters;
        same_kind && 10 * shared[i][j] >= 7 * (sizes[0][i] + sizes[1][j] - shared[i][j])
    };
    let regimes = || 0..shape.regimes();
    regimes().all(|i| regimes().any(|j| matches(i, j)) && regimes().any(|j| matches(j, i)))
}

/// The number of periods that two modes put firmly in different regimes, under the best labels.
/// Each gives the share of each period that it spends in each regime.
pub(crate) fn firm_differences(shape: Shape, a: &[f64], b: &[f64]) -> usize {
    let (clusters, regimes) = (shape.clusters, shape.regimes());
    let periods = || a.chunks_exact(regimes).zip(b.chunks_exact(regimes));
    let overlap = |at: usize| {
        periods()
            .map(|(a, b)| a[at / clusters].min(b[at % clusters]))
            .sum()
    };
    let mut label = best_assignment(
        &(0..clusters * clusters).map(overlap).collect::<Vec<f64>>(),
        clusters,
    );
    label.extend([clusters, clusters + 1]);
    periods()
        .filter(|(a, b)| (0..regimes).map(|r| a[r].min(b[label[r]])).sum::<f64>() < 0.35)
        .count()
}
