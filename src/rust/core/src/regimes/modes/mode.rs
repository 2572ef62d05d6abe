//! One mode of the posterior, as a proposal for the path (a Markov chain that varies by period)
//! and for `beta` (normal), fitted to a short run in that mode.

use super::paths::firm_differences;
use crate::markov::MAX_REGIMES;
use crate::mcmc::Saved;
use crate::numerics::{largest, log_sum_exp, permanent, solve_upper, whitened};
use crate::random::{Rng, categorical, normal, uniform_index};
use crate::regimes::gibbs::collapsed::Collapsed;
use crate::regimes::gibbs::sweep::Gibbs;
use crate::regimes::model::block::Block;
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::shape::{MAX_CLUSTERS, Shape};
use crate::{Control, Result};

#[derive(Clone)]
pub(crate) struct Mode {
    /// An estimate of the log posterior probability, up to a constant.
    pub log_mass: f64,
    /// A point in the mode, with `beta` at its mean.
    pub centre: Parameters,
    /// How often each transition was made into each period. The first is entered from expansion.
    counts: Vec<f32>,
    /// The proposal probabilities of the same transitions, and their logs.
    probability: Vec<f32>,
    log_probability: Vec<f32>,
    /// That of a path that never leaves expansion.
    log_expanding: f64,
    /// The share of each period spent in each regime.
    shares: Vec<f64>,
    /// For each cluster, a factor of the precision of `beta` and its log determinant.
    factors: Vec<(Vec<f64>, f64)>,
    /// How many times wider `beta` ranges than that precision, which takes the members as known.
    spreads: Vec<f64>,
}

/// The position of each of a path's transitions in a table by period, origin and destination.
fn cells(shape: Shape, path: &[u8]) -> impl Iterator<Item = usize> {
    let (regimes, mut from) = (shape.regimes(), shape.expansion());
    path.iter().enumerate().map(move |(t, &to)| {
        (t * regimes + std::mem::replace(&mut from, usize::from(to))) * regimes + usize::from(to)
    })
}

/// A path's transitions, but for those from expansion to itself, which are most of them.
#[derive(Default)]
pub(crate) struct Transitions {
    /// For each: its cell, and that period's cell for staying in expansion.
    national: Vec<[usize; 2]>,
    /// The same as if the cluster were the first; then the cluster, and the distance to the next's.
    regional: Vec<[usize; 4]>,
}

impl Transitions {
    pub fn read(&mut self, shape: Shape, path: &[u8]) {
        let (regimes, mut from) = (shape.regimes(), shape.expansion());
        self.national.clear();
        self.regional.clear();
        for (t, to) in path.iter().map(|&to| usize::from(to)).enumerate() {
            let (k, cell) = (from.min(to), (t * regimes + from) * regimes + to);
            let staying = (t + 1) * regimes * regimes - 1;
            if k < shape.clusters {
                let stride = usize::from(from == k) * regimes + usize::from(to == k);
                self.regional.push([cell - k * stride, staying, k, stride]);
            } else if cell != staying {
                self.national.push([cell, staying]);
            }
            from = to;
        }
    }
}

impl Mode {
    /// Describes the mode that the chain is in, from a run of `sweeps`.
    pub fn explore(
        rng: &mut Rng,
        block: &Block,
        gibbs: &mut Gibbs,
        collapsed: &mut Collapsed,
        sweeps: usize,
        control: &Control,
    ) -> Result<Self> {
        let shape = block.shape;
        let mut counts = vec![0.0; shape.periods * shape.regimes().pow(2)];
        let (mut mean, mut visits) = (vec![0.0; gibbs.parameters.beta.len()], Vec::new());
        for sweep in 0..sweeps + sweeps / 5 {
            control.check()?;
            gibbs.draw_path(rng, block);
            collapsed.draw_memberships(rng, block, gibbs);
            gibbs.draw_parameters(rng, block);
            gibbs.shift_coefficient(rng, block);
            if sweep < sweeps / 5 {
                continue;
            }
            cells(shape, &gibbs.path).for_each(|cell| counts[cell] += 1.0);
            mean.iter_mut()
                .zip(&gibbs.parameters.beta)
                .for_each(|(m, b)| *m += b / sweeps as f64);
            if sweep % sweeps.div_ceil(50) == 0 {
                visits.push((
                    collapsed.weight(block, gibbs),
                    gibbs.path.clone(),
                    gibbs.parameters.beta.clone(),
                ));
            }
        }
        let centre = Parameters {
            beta: mean,
            ..gibbs.parameters.clone()
        };
        let mut mode = Self::new(block, gibbs, centre, counts, vec![1.0; shape.clusters]);
        for k in 0..shape.clusters {
            let squares: f64 = visits
                .iter()
                .map(|visit| mode.squared_distance(&visit.2, k, k))
                .sum();
            mode.spreads[k] = (squares / (visits.len() * shape.covariates) as f64)
                .sqrt()
                .max(1.1);
        }
        // The proposal's density over the weight averages to one over the mass. This estimate,
        // unlike the mean of the logs, is not flattered by a poor proposal.
        let mut scratch = vec![0.0; 1 << shape.clusters];
        let mut moves = Transitions::default();
        let ratios = visits.iter().map(|(weight, path, beta)| {
            moves.read(shape, path);
            mode.log_density(&moves, beta, f64::NEG_INFINITY, &mut scratch) - weight
        });
        mode.log_mass = (visits.len() as f64).ln() - log_sum_exp(&ratios.collect::<Vec<_>>());
        Ok(mode)
    }

    fn new(
        block: &Block,
        gibbs: &mut Gibbs,
        centre: Parameters,
        counts: Vec<f32>,
        spreads: Vec<f64>,
    ) -> Self {
        let (shape, regimes) = (block.shape, block.shape.regimes());
        let (mut log_probability, mut shares) = (Vec::with_capacity(counts.len()), Vec::new());
        for table in counts.chunks_exact(regimes * regimes) {
            let total: f32 = table.iter().sum();
            let share = |to: usize| table[to..].iter().step_by(regimes).sum::<f32>() / total;
            let share: Vec<f32> = (0..regimes).map(share).collect();
            for (from, row) in table.chunks_exact(regimes).enumerate() {
                // What the run never saw stays possible.
                let unseen = |to: usize| share[to] + 0.1 / regimes as f32;
                let weight = |to: usize| f32::from(shape.allows(from, to)) * (row[to] + unseen(to));
                let sum: f32 = (0..regimes).map(weight).sum();
                log_probability.extend((0..regimes).map(|to| (weight(to) / sum).ln()));
            }
            shares.extend(share.into_iter().map(f64::from));
        }
        let factor = |k: usize| {
            let beta = &centre.beta[k * shape.covariates..][..shape.covariates];
            // Where the cluster seldom has a period, `beta` follows its prior.
            if shares[k..].iter().step_by(regimes).sum::<f64>() < 0.5 {
                let (size, sd) = (shape.covariates, block.prior.beta_variance.sqrt());
                let diagonal = (0..size * size).map(|at| f64::from(at % (size + 1) == 0) * sd);
                return (diagonal.collect(), -(size as f64) * sd.ln());
            }
            let curvature = gibbs.logistic.at(&block.design, k, beta);
            (curvature.factor.clone(), curvature.log_determinant)
        };
        let factors = (0..shape.clusters).map(factor).collect();
        let expanding = log_probability[regimes * regimes - 1..].iter();
        Self {
            log_expanding: expanding
                .step_by(regimes * regimes)
                .map(|&x| f64::from(x))
                .sum(),
            probability: log_probability.iter().map(|x| x.exp()).collect(),
            log_mass: 0.0,
            centre,
            counts,
            log_probability,
            shares,
            factors,
            spreads,
        }
    }

    pub fn save(&self, state: &mut Vec<f64>) {
        let seen = || {
            self.counts
                .iter()
                .enumerate()
                .filter(|(_, count)| **count > 0.0)
        };
        state.extend(self.centre.values());
        state.extend(&self.spreads);
        state.extend([self.log_mass, seen().count() as f64]);
        state.extend(seen().flat_map(|(cell, &count)| [cell as f64, f64::from(count)]));
    }

    /// On a panel of another length only the centre means anything, as a start for the search.
    pub fn restore(block: &Block, gibbs: &mut Gibbs, saved: &mut Saved) -> Result<Self> {
        let (shape, size) = (block.shape, block.shape.regimes().pow(2));
        let centre = Parameters::restore(shape, saved)?;
        let spreads = saved.take(shape.clusters)?.to_vec();
        let (log_mass, seen) = (saved.number()?, saved.number()? as usize);
        let mut counts = vec![0.0; shape.periods * size];
        for pair in saved.take(seen.saturating_mul(2))?.chunks_exact(2) {
            if let Some(count) = counts.get_mut(pair[0] as usize) {
                *count = pair[1] as f32;
            }
        }
        for table in counts
            .chunks_exact_mut(size)
            .filter(|table| table.iter().all(|&x| x == 0.0))
        {
            table[size - 1] = 1.0;
        }
        Ok(Self {
            log_mass,
            ..Self::new(block, gibbs, centre, counts, spreads)
        })
    }

    pub fn distance(&self, other: &Self) -> usize {
        firm_differences(self.centre.shape, &self.shares, &other.shares)
    }

    pub fn propose(&self, rng: &mut Rng, path: &mut [u8], beta: &mut [f64]) {
        let (shape, regimes) = (self.centre.shape, self.centre.shape.regimes());
        let mut label: [usize; MAX_REGIMES] = std::array::from_fn(|regime| regime);
        (1..shape.clusters).for_each(|k| label.swap(k, uniform_index(rng, k + 1)));
        let (mut from, mut probabilities) = (shape.expansion(), [0.0; MAX_REGIMES]);
        for (regime, table) in path
            .iter_mut()
            .zip(self.probability.chunks_exact(regimes * regimes))
        {
            (0..regimes).for_each(|to| probabilities[to] = f64::from(table[from * regimes + to]));
            from = categorical(rng, &probabilities[..regimes]);
            *regime = label[from] as u8;
        }
        for (k, (factor, _)) in self.factors.iter().enumerate() {
            let beta = &mut beta[label[k] * shape.covariates..][..shape.covariates];
            beta.fill_with(|| self.spreads[k] * normal(rng));
            solve_upper(factor, beta);
            beta.iter_mut()
                .zip(&self.centre.beta[k * shape.covariates..])
                .for_each(|(x, mean)| *x += mean);
        }
    }

    /// From cluster `k` of `beta` to this mode's cluster `l`, in the latter's precision.
    fn squared_distance(&self, beta: &[f64], k: usize, l: usize) -> f64 {
        let size = self.centre.shape.covariates;
        let (beta, mean) = (
            &beta[k * size..][..size],
            &self.centre.beta[l * size..][..size],
        );
        (0..size)
            .map(|j| whitened(&self.factors[l].0, beta, mean, j).powi(2))
            .sum()
    }

    /// The log density of [`Self::propose`], up to a constant; minus infinity if plainly below
    /// `floor`. Clusters never adjoin, so under any labels the density is a product over clusters,
    /// and its sum over all labels is a permanent.
    pub fn log_density(
        &self,
        path: &Transitions,
        beta: &[f64],
        floor: f64,
        scratch: &mut [f64],
    ) -> f64 {
        let (clusters, size) = (self.centre.shape.clusters, self.centre.shape.covariates);
        let log = |cell: usize| f64::from(self.log_probability[cell]);
        let national = path.national.iter().map(|x| log(x[0]) - log(x[1]));
        let mut total = self.log_expanding + national.sum::<f64>();
        let mut matrix = [0.0; MAX_CLUSTERS * MAX_CLUSTERS];
        for &[first, staying, k, stride] in &path.regional {
            total -= log(staying);
            for (l, entry) in matrix[k * clusters..][..clusters].iter_mut().enumerate() {
                *entry += log(first + l * stride);
            }
        }
        let mut heights = [0.0; MAX_CLUSTERS];
        for ((height, factor), spread) in heights.iter_mut().zip(&self.factors).zip(&self.spreads) {
            *height = factor.1 - size as f64 * spread.ln();
        }
        // The permanent has `clusters!` terms, which is under `exp(clusters (clusters - 1))`.
        let rows = matrix.chunks(clusters.max(1)).take(clusters);
        let most = rows
            .map(|row| largest(row) + clusters as f64 - 1.0)
            .sum::<f64>();
        if total + most + heights.iter().sum::<f64>() < floor {
            return f64::NEG_INFINITY;
        }
        for k in 0..clusters {
            let row = &mut matrix[k * clusters..][..clusters];
            for (l, (entry, spread)) in row.iter_mut().zip(&self.spreads).enumerate() {
                *entry += heights[l] - 0.5 * self.squared_distance(beta, k, l) / (spread * spread);
            }
            let top = largest(row);
            row.iter_mut().for_each(|x| *x = (*x - top).exp());
            total += top;
        }
        total + permanent(&matrix, clusters, scratch).ln()
    }
}
