//! The warm-up's search for the posterior's modes. Nothing here needs to be exact. Without it,
//! about one chain in six on the US states stays in a mode of next to no mass.
//!
//! Each round starts afresh from the data. Each trial in a round breaks the current clustering
//! (most often by rebuilding a cluster around a few random periods), lets it settle for a few
//! sweeps and scores it by the collapsed posterior. The best distinct results are kept.

use super::mixture::{MOST_MODES, ModeMixture};
use super::mode::Mode;
use crate::markov::MAX_REGIMES;
use crate::random::{Rng, accept, uniform, uniform_index};
use crate::regimes::gibbs::collapsed::Collapsed;
use crate::regimes::gibbs::sweep::Gibbs;
use crate::regimes::model::block::Block;
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::shape::Shape;
use crate::{Control, Result};

/// A shorter search finds too little for its modes to be worth describing.
const FEWEST_TRIALS: usize = 100;
/// A trial that scores this much below the current clustering replaces it with probability 1/e.
const TEMPERATURE: f64 = 3.0;
/// A round ends after this many trials for each cluster have made no clear gain.
const PATIENCE: usize = 40;

/// How far below the best score a candidate may fall and still be explored.
const WITHIN_REACH: f64 = 25.0;

#[derive(Clone)]
struct Candidate {
    score: f64,
    parameters: Parameters,
    path: Vec<u8>,
}

pub(crate) struct Search {
    current: Candidate,
    /// The best distinct candidates, best first.
    found: Vec<Candidate>,
    /// Points to try before anything else.
    starts: Vec<Parameters>,
    /// Trials since the round began or last made a clear gain, and the score that it then reached.
    idle: usize,
    record: f64,
}

impl Search {
    pub fn new(gibbs: &Gibbs, starts: Vec<Parameters>) -> Self {
        let (parameters, path) = (gibbs.parameters.clone(), gibbs.path.clone());
        let score = f64::NEG_INFINITY;
        Self {
            current: Candidate {
                score,
                parameters,
                path,
            },
            found: Vec::new(),
            starts,
            idle: 0,
            record: score,
        }
    }

    pub fn trial(
        &mut self,
        rng: &mut Rng,
        block: &Block,
        gibbs: &mut Gibbs,
        collapsed: &mut Collapsed,
        control: &Control,
    ) -> Result<()> {
        if let Some(start) = self.starts.pop() {
            gibbs.parameters.set(&start);
        } else if self.idle > PATIENCE * block.shape.clusters + 3 {
            start_clusters(rng, block, gibbs);
            (self.current.score, self.record) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        } else {
            self.restore(gibbs);
            perturb(rng, block, gibbs);
        }
        // A trial goes on only while it might still catch up.
        let hopeless = block.shape.units.max(50) as f64;
        let mut score = f64::NEG_INFINITY;
        for _ in 0..5 {
            control.check()?;
            (0..2).for_each(|_| greedy_sweep(rng, block, gibbs, collapsed));
            let before = std::mem::replace(&mut score, collapsed.weight(block, gibbs));
            if score < before + 2.0 || score < self.current.score - hopeless {
                break;
            }
        }
        self.idle += 1;
        if score > self.record + TEMPERATURE {
            (self.idle, self.record) = (0, score);
        }
        if accept(rng, (score - self.current.score) / TEMPERATURE) {
            self.current.score = score;
            self.current.parameters.set(&gibbs.parameters);
            self.current.path.copy_from_slice(&gibbs.path);
        }
        self.keep(block.shape, gibbs, score);
        Ok(())
    }

    fn restore(&self, gibbs: &mut Gibbs) {
        gibbs.parameters.set(&self.current.parameters);
        gibbs.path.copy_from_slice(&self.current.path);
    }

    fn keep(&mut self, shape: Shape, gibbs: &Gibbs, score: f64) {
        let best = self
            .found
            .first()
            .map_or(score, |best| best.score.max(score));
        let near = |other: &Candidate| are_alike(shape, &other.path, &gibbs.path);
        let matters = score > best - WITHIN_REACH;
        if !matters
            || self
                .found
                .iter()
                .any(|other| other.score >= score && near(other))
        {
            return;
        }
        self.found
            .retain(|other| other.score > best - WITHIN_REACH && !near(other));
        let (parameters, path) = (gibbs.parameters.clone(), gibbs.path.clone());
        let rank = self.found.partition_point(|other| other.score > score);
        self.found.insert(
            rank,
            Candidate {
                score,
                parameters,
                path,
            },
        );
        self.found.truncate(MOST_MODES);
    }

    /// Explores what `trials` trials found, and leaves the chain in the best mode.
    pub fn finish(
        &self,
        rng: &mut Rng,
        block: &Block,
        gibbs: &mut Gibbs,
        collapsed: &mut Collapsed,
        trials: usize,
        control: &Control,
    ) -> Result<ModeMixture> {
        let mut modes = Vec::new();
        for candidate in self.found.iter().filter(|_| trials >= FEWEST_TRIALS) {
            gibbs.parameters.set(&candidate.parameters);
            modes.push(Mode::explore(
                rng,
                block,
                gibbs,
                collapsed,
                (trials / 8).clamp(50, 400),
                control,
            )?);
        }
        let mixture = ModeMixture::select(block.shape, modes);
        let fallback = &self.found.first().unwrap_or(&self.current).parameters;
        gibbs
            .parameters
            .set(mixture.modes.first().map_or(fallback, |mode| &mode.centre));
        Ok(mixture)
    }
}

/// A random start, with each cluster built around a few random periods.
pub(crate) fn start_clusters(rng: &mut Rng, block: &Block, gibbs: &mut Gibbs) {
    gibbs.random_start(rng, block);
    for k in 0..block.shape.clusters {
        let span = random_span(rng, block.shape.periods);
        gibbs.path[span].fill(k as u8);
    }
    gibbs.statistics.count(block, &gibbs.path);
    (0..block.shape.clusters).for_each(|k| gibbs.draw_membership(rng, block, k));
    gibbs.smooth_transitions(block);
}

fn random_span(rng: &mut Rng, periods: usize) -> std::ops::Range<usize> {
    let start = uniform_index(rng, periods);
    start..(start + 1 + uniform_index(rng, 6)).min(periods)
}

/// Changes the path boldly, and fits the memberships to it.
fn perturb(rng: &mut Rng, block: &Block, gibbs: &mut Gibbs) {
    let (shape, path) = (block.shape, &mut gibbs.path);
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
        gibbs.parameters.beta[usize::from(k) * shape.covariates..][..shape.covariates].fill(0.0);
    } else if kind < 0.75 {
        for z in path.iter_mut().filter(|z| **z == k || **z == recession) {
            *z = k + recession - *z;
        }
    } else {
        path[span].fill(uniform_index(rng, shape.regimes()) as u8);
    }
    gibbs.statistics.count(block, &gibbs.path);
    if kind >= 0.7 {
        gibbs.draw_units(rng, block);
    }
    (0..shape.clusters).for_each(|k| gibbs.draw_membership(rng, block, k));
    gibbs.smooth_transitions(block);
}

/// A sweep that adapts faster than the exact one, with less noise.
fn greedy_sweep(rng: &mut Rng, block: &Block, gibbs: &mut Gibbs, collapsed: &mut Collapsed) {
    gibbs.draw_path(rng, block);
    collapsed.draw_memberships(rng, block, gibbs);
    gibbs.draw_units(rng, block);
    gibbs.smooth_transitions(block);
    let size = block.shape.covariates;
    for k in 0..block.shape.clusters {
        let Parameters { beta, member, .. } = &mut gibbs.parameters;
        gibbs
            .logistic
            .newton_step(block, member, k, &mut beta[k * size..][..size]);
    }
}

/// Does each regime of either path share most of its periods with one regime of the other?
fn are_alike(shape: Shape, a: &[u8], b: &[u8]) -> bool {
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
