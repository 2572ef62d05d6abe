//! Proposals for each unit's memberships and variance, with its `mu` integrated out.
//!
//! When a cluster has many periods, a unit's `mu` adapts to its memberships and holds them in
//! place, and a better set can be two flips away. So the clusters are taken in groups of up to
//! four, and every combination within a group is weighed at once, for all units side by side. On
//! the US states this more than triples the least effective sample size.

use std::ops::Range;

use multiversion::multiversion;

use crate::numerics::{LogProduct, log_normal_cdf};
use crate::random::{Rng, accept, inverse_gamma, uniform};
use crate::regimes::model::block::Block;
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::shape::Shape;
use crate::regimes::model::statistics::PathStatistics;
use crate::simd::{exp, ln};

const GROUP: usize = 4;

pub(crate) struct Memberships {
    /// Prior log odds, cluster by cluster.
    odds: Vec<f64>,
    /// For each combination in a group, every unit's proposal probability up to `totals`.
    probabilities: Vec<f64>,
    totals: Vec<f64>,
    /// For each combination, every unit's count and sum in recession.
    counts: Vec<f64>,
    sums: Vec<f64>,
    /// The memberships on which a proposal conditions.
    given: Vec<u16>,
}

/// Groups of nearly equal size.
fn groups(clusters: usize) -> impl Iterator<Item = Range<usize>> {
    let count = clusters.div_ceil(GROUP);
    (0..count).map(move |group| group * clusters / count..(group + 1) * clusters / count)
}

fn combination(member: u16, group: &Range<usize>) -> usize {
    usize::from(member >> group.start) % (1 << group.len())
}

fn with_combination(member: u16, group: &Range<usize>, new: usize) -> u16 {
    member ^ ((combination(member, group) ^ new) << group.start) as u16
}

impl Memberships {
    pub fn new(shape: Shape) -> Self {
        let table = vec![0.0; shape.units << shape.clusters.min(GROUP)];
        Self {
            odds: vec![0.0; shape.units * shape.clusters],
            probabilities: table.clone(),
            totals: vec![0.0; shape.units],
            counts: table.clone(),
            sums: table,
            given: vec![0; shape.units],
        }
    }

    /// Metropolis-Hastings for each unit's `h, sigma2 | z, beta`, group by group. Nearly every
    /// proposal is accepted. The caller must then redraw `mu`.
    pub fn draw(
        &mut self,
        rng: &mut Rng,
        block: &Block,
        statistics: &PathStatistics,
        parameters: &mut Parameters,
    ) {
        let Parameters {
            beta,
            member,
            sigma2,
            ..
        } = parameters;
        self.set_odds(block, beta);
        for group in groups(block.shape.clusters) {
            self.given.copy_from_slice(member);
            weigh_combinations(self, block, statistics, &group);
            for n in 0..block.shape.units {
                let proposed = with_combination(member[n], &group, self.pick(rng, n, &group));
                if proposed == member[n] {
                    continue;
                }
                let variance = propose_variance(rng, block, statistics, n, proposed);
                let gain = self.log_target(block, statistics, n, proposed, variance)
                    - self.log_target(block, statistics, n, member[n], sigma2[n]);
                let reverse =
                    self.probability(n, member[n], &group) / self.probability(n, proposed, &group);
                if accept(rng, gain + reverse.ln()) {
                    (member[n], sigma2[n]) = (proposed, variance);
                }
            }
        }
    }

    /// The log of `p(y, h, sigma2 | z, beta)` over the density of a proposal for `h` and `sigma2`
    /// that depends only on `z` and `beta`. Given `rng`, it first draws them from that proposal.
    ///
    /// With several groups, a greedy pass over them comes before the random one.
    pub fn log_weight(
        &mut self,
        mut rng: Option<&mut Rng>,
        block: &Block,
        statistics: &PathStatistics,
        parameters: &mut Parameters,
    ) -> f64 {
        let Shape {
            units, clusters, ..
        } = block.shape;
        let Parameters {
            beta,
            member,
            sigma2,
            ..
        } = parameters;
        self.set_odds(block, beta);
        self.given.fill(0);
        for group in groups(clusters).filter(|_| clusters > GROUP) {
            weigh_combinations(self, block, statistics, &group);
            for n in 0..units {
                let best = (0..1 << group.len()).find(|c| self.probabilities[c * units + n] == 1.0);
                self.given[n] = with_combination(self.given[n], &group, best.unwrap_or(0));
            }
        }
        let mut divisor = LogProduct::ONE;
        for group in groups(clusters) {
            weigh_combinations(self, block, statistics, &group);
            for (n, &member) in member.iter().enumerate() {
                let chosen = match &mut rng {
                    Some(rng) => self.pick(rng, n, &group),
                    None => combination(member, &group),
                };
                self.given[n] = with_combination(self.given[n], &group, chosen);
                divisor.times(self.probability(n, self.given[n], &group));
            }
        }
        let mut total = 0.0;
        for &odds in &self.odds {
            divisor.times(1.0 + exp(-odds.abs()));
            total -= odds.max(0.0);
        }
        for n in 0..units {
            if let Some(rng) = &mut rng {
                member[n] = self.given[n];
                sigma2[n] = propose_variance(rng, block, statistics, n, member[n]);
            }
            total += self.log_target(block, statistics, n, member[n], sigma2[n]);
        }
        total - divisor.ln()
    }

    fn set_odds(&mut self, block: &Block, beta: &[f64]) {
        let Shape {
            units, covariates, ..
        } = block.shape;
        for (k, odds) in self.odds.chunks_exact_mut(units).enumerate() {
            block
                .design
                .log_odds(&beta[k * covariates..][..covariates], odds);
        }
    }

    fn probability(&self, n: usize, member: u16, group: &Range<usize>) -> f64 {
        self.probabilities[combination(member, group) * self.totals.len() + n] / self.totals[n]
    }

    /// `categorical` on a strided column whose total is known, without branches.
    fn pick(&self, rng: &mut Rng, n: usize, group: &Range<usize>) -> usize {
        let mut rest = uniform(rng) * self.totals[n];
        let passed = (0..(1 << group.len()) - 1).map(|c| {
            rest -= self.probabilities[c * self.totals.len() + n];
            usize::from(rest >= 0.0)
        });
        passed.sum()
    }

    /// A unit's log posterior of `member` and `sigma2` over the density of [`propose_variance`], up
    /// to a term in `beta` alone.
    fn log_target(
        &self,
        block: &Block,
        statistics: &PathStatistics,
        n: usize,
        member: u16,
        sigma2: f64,
    ) -> f64 {
        let (count, sum) = statistics.in_recession(n, member);
        let posterior = block.conjugate(n, count, sum);
        let odds = |k: usize| f64::from(member >> k & 1) * self.odds[k * block.shape.units + n];
        (0..block.shape.clusters).map(odds).sum::<f64>() + 0.5 * posterior.variance.ln()
            - block.units[n].shape * posterior.squares.ln()
            + log_normal_cdf(-posterior.mu1 / (sigma2 * posterior.variance).sqrt())
    }
}

/// `sigma2 | z, h` as it would be without the restriction `mu1 <= 0`.
fn propose_variance(
    rng: &mut Rng,
    block: &Block,
    statistics: &PathStatistics,
    n: usize,
    member: u16,
) -> f64 {
    let (count, sum) = statistics.in_recession(n, member);
    let squares = block.conjugate(n, count, sum).squares;
    inverse_gamma(rng, block.units[n].shape, 0.5 * squares)
}

/// Approximates each unit's posterior over the combinations in `group`, given its other clusters.
#[multiversion(targets("x86_64+avx2"))]
fn weigh_combinations(
    table: &mut Memberships,
    block: &Block,
    statistics: &PathStatistics,
    group: &Range<usize>,
) {
    let (units, size) = (block.shape.units, block.shape.units << group.len());
    let Memberships {
        odds,
        probabilities,
        totals,
        counts,
        sums,
        given,
    } = table;
    for n in 0..units {
        (counts[n], sums[n]) = statistics.in_recession(n, with_combination(given[n], group, 0));
        probabilities[n] = 0.0;
    }
    // Each cluster doubles the table.
    for (bit, k) in group.clone().enumerate() {
        let (count, sum) = statistics.regime(k);
        for (column, step) in [
            (&mut *counts, count),
            (sums, sum),
            (probabilities, &odds[k * units..][..units]),
        ] {
            let (without, with) = column.split_at_mut(units << bit);
            for (without, with) in without
                .chunks_exact(units)
                .zip(with.chunks_exact_mut(units))
            {
                (0..units).for_each(|n| with[n] = without[n] + step[n]);
            }
        }
    }
    let (tops, records) = (&mut totals[..units], &block.units[..units]);
    tops.fill(f64::NEG_INFINITY);
    for (c, logs) in probabilities[..size].chunks_exact_mut(units).enumerate() {
        let (counts, sums) = (&counts[c * units..][..units], &sums[c * units..][..units]);
        for n in 0..units {
            let (posterior, shape) = (
                block.conjugate_of(&records[n], counts[n], sums[n]),
                records[n].shape,
            );
            let ratio =
                -posterior.mu1 * (2.0 * shape / (posterior.squares * posterior.variance)).sqrt();
            // Close to the log of the probability that `mu1 <= 0`.
            let restriction = -0.33 * (ratio - 1.45).min(0.0).powi(2);
            logs[n] += 0.5 * ln(posterior.variance) - shape * ln(posterior.squares) + restriction;
            tops[n] = tops[n].max(logs[n]);
        }
    }
    for logs in probabilities[..size].chunks_exact_mut(units) {
        (0..units).for_each(|n| logs[n] = exp((logs[n] - tops[n]).max(-300.0)));
    }
    tops.fill(0.0);
    for probabilities in probabilities[..size].chunks_exact(units) {
        (0..units).for_each(|n| tops[n] += probabilities[n]);
    }
}
