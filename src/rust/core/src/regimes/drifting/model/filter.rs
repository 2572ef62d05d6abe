//! The regime filter given the trends, with the common shock integrated out.

use multiversion::multiversion;

use super::block::Block;
use super::state::State;
use crate::markov::HamiltonFilter;
use crate::regimes::model::filter::run_forwards;
use crate::regimes::model::shape::Shape;
use crate::simd::{Lanes, ln};

/// What the units' growth, less their own trends, says about the factor. Raising the factor of all
/// units (or of one cluster's) by `x` adds `x * score - x² * information / 2` to a period's log
/// likelihood.
#[derive(Clone)]
pub(crate) struct CrossSection {
    periods: usize,
    /// A row for each cluster, and then one for all units.
    score: Vec<f64>,
    information: Vec<f64>,
    /// The log likelihood with a factor of zero.
    at_zero: f64,
    sums: Vec<[Lanes; 2]>,
}

impl CrossSection {
    pub fn new(shape: Shape) -> Self {
        let cells = (shape.clusters + 1) * shape.periods;
        Self {
            periods: shape.periods,
            score: vec![0.0; cells],
            information: vec![0.0; cells],
            at_zero: 0.0,
            sums: vec![[Lanes::ZERO; 2]; cells],
        }
    }

    pub fn measure(&mut self, block: &Block, state: &State) {
        let squares = sum_units(&mut self.sums, block, state);
        for (cell, [score, information]) in self.sums.iter().enumerate() {
            (self.score[cell], self.information[cell]) = (score.sum(), information.sum());
        }
        let variances = block.counts.iter().zip(&state.parameters.sigma2);
        let constant =
            variances.map(|(count, sigma2)| count * (std::f64::consts::TAU * sigma2).ln());
        self.at_zero = -0.5 * (constant.sum::<f64>() + squares);
    }

    /// Becomes what `other` would be, were every `mu1` multiplied by `factor`.
    pub fn rescale(&mut self, other: &Self, factor: f64) {
        for cell in 0..self.score.len() {
            self.score[cell] = factor * other.score[cell];
            self.information[cell] = factor * factor * other.information[cell];
        }
        self.at_zero = other.at_zero;
    }

    /// The score and information of the factor in period `t`, which is in `regime`.
    #[inline(always)]
    pub fn of_factor(&self, t: usize, regime: usize) -> (f64, f64) {
        let all = self.score.len() - self.periods;
        let own = regime * self.periods;
        let members = if own < all {
            self.information[own + t]
        } else {
            0.0
        };
        (self.score[all + t] - members, self.information[all + t])
    }
}

/// Returns the sum of squares over the variances.
#[multiversion(targets("x86_64+avx2"))]
fn sum_units(sums: &mut [[Lanes; 2]], block: &Block, state: &State) -> f64 {
    let (at, mut total) = (&state.parameters, 0.0);
    sums.fill([Lanes::ZERO; 2]);
    for group in 0..block.groups() {
        let cells = || {
            let path = block.path_of(group);
            let errors = block.growth[path.clone()]
                .iter()
                .zip(&state.own[path.clone()]);
            errors.map(|(&y, &own)| y - own).zip(&block.weights[path])
        };
        let precision = block.gather(group, |n| at.sigma2[n].recip());
        let squares = cells().fold(Lanes::ZERO, |sum, (error, &weight)| {
            sum + error.square() * weight
        });
        total += (precision * squares).sum();
        for (regime, row) in sums.chunks_exact_mut(block.shape.periods).enumerate() {
            let loading =
                block.gather(group, |n| f64::from(at.in_recession(n, regime)) * at.mu1[n]);
            if loading == Lanes::ZERO {
                continue;
            }
            let (slope, curvature) = (loading * precision, loading.square() * precision);
            for (sum, (error, &weight)) in row.iter_mut().zip(cells()) {
                sum[0] += slope * (error * weight);
                sum[1] += curvature * weight;
            }
        }
    }
    total
}

pub(crate) struct Filter {
    pub section: CrossSection,
    pub hamilton: HamiltonFilter,
    in_expansion: Vec<f64>,
    /// Later periods are forecasts. They follow `P` alone, without the prior's weight on a
    /// cluster's shock, because `P` already describes the spells that were seen.
    pub sampled: usize,
}

impl Filter {
    pub fn new(shape: Shape) -> Self {
        Self {
            section: CrossSection::new(shape),
            hamilton: HamiltonFilter::new(shape.periods, shape.regimes()),
            in_expansion: vec![0.0; shape.periods],
            sampled: shape.periods,
        }
    }

    /// The forward pass, on which every other method depends.
    pub fn run(&mut self, block: &Block, state: &State) {
        self.section.measure(block, state);
        self.run_measured(block, state);
    }

    /// The same, when `section` is already that of `state`.
    pub fn run_measured(&mut self, block: &Block, state: &State) {
        log_densities(self, block, state);
        run_forwards(
            &mut self.hamilton,
            &state.parameters,
            block.prior.starts_in_expansion,
        );
    }

    /// The log likelihood of standardised growth, with the regimes and the common shock summed out.
    pub fn log_likelihood(&self) -> f64 {
        self.hamilton
            .log_likelihood(self.section.at_zero + self.in_expansion.iter().sum::<f64>())
    }
}

/// The log of the mean of `exp(x * score - x² * information / 2)` over a normal `x`.
#[inline(always)]
fn log_average(score: f64, information: f64, mean: f64, variance: f64) -> f64 {
    let (slope, spread) = (score - mean * information, 1.0 + variance * information);
    mean * (score - 0.5 * mean * information)
        + 0.5 * (slope * slope * variance / spread - ln(spread))
}

#[multiversion(targets("x86_64+avx2"))]
fn log_densities(filter: &mut Filter, block: &Block, state: &State) {
    let Shape {
        periods, clusters, ..
    } = block.shape;
    let Filter {
        section,
        hamilton,
        in_expansion,
        sampled,
    } = filter;
    let row = |regime: usize| {
        let cells = regime * periods..(regime + 1) * periods;
        (
            &section.score[cells.clone()][..periods],
            &section.information[cells][..periods],
        )
    };
    let ((score, information), common) = (row(clusters), &state.common[..periods]);
    let in_expansion = &mut in_expansion[..periods];
    for t in 0..periods {
        in_expansion[t] = log_average(score[t], information[t], common[t], state.sigma2_common);
    }
    for regime in 0..=clusters {
        let (shift, variance) = state.shock(block, regime);
        let (cluster, (own_score, own_information)) = (1.0 - shift, row(regime));
        let log_weight = state.shock_weight(block, regime).ln();
        let out = &mut hamilton.log_density[regime * hamilton.stride..][..periods];
        for t in 0..periods {
            let rest = score[t] - cluster * own_information[t];
            out[t] = log_weight
                + cluster * (own_score[t] - 0.5 * own_information[t])
                + log_average(rest, information[t], common[t] + shift, variance)
                - in_expansion[t];
        }
        out[*sampled..].fill(0.0);
    }
}
