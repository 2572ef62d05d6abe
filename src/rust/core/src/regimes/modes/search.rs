//! The warm-up's search for the posterior's modes. Nothing here needs to be exact. Without it,
//! about one chain in six on the US states stays in a mode of next to no mass.
//!
//! Each round starts afresh from the data. Each trial in a round breaks the current clustering
//! (most often by rebuilding a cluster around a few random periods), lets it settle for a few
//! sweeps and scores it by its posterior mass. The best distinct results are kept.

use super::mixture::MOST_MODES;
use super::paths::are_alike;
use crate::random::{Rng, accept};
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

/// What the search asks of a model's sampler.
pub(crate) trait Climber {
    /// All that a trial starts from, besides the path.
    type Point: Clone;

    fn shape(&self) -> Shape;
    fn point(&self) -> &Self::Point;
    fn path(&self) -> &[u8];
    fn go_to(&mut self, point: &Self::Point, path: Option<&[u8]>);
    /// A random start, with each cluster built around a few random periods.
    fn restart(&mut self, rng: &mut Rng);
    /// Changes the path boldly, and fits the memberships to it.
    fn perturb(&mut self, rng: &mut Rng);
    /// A sweep that adapts faster than the exact one, with less noise.
    fn greedy_sweep(&mut self, rng: &mut Rng);
    /// Roughly the log posterior mass near the present point, up to a constant.
    fn score(&mut self) -> f64;
}

pub(crate) struct Candidate<P> {
    score: f64,
    pub point: P,
    pub path: Vec<u8>,
}

impl<P: Clone> Candidate<P> {
    fn of(climber: &impl Climber<Point = P>, score: f64) -> Self {
        Self {
            score,
            point: climber.point().clone(),
            path: climber.path().to_vec(),
        }
    }
}

pub(crate) struct Search<P> {
    current: Candidate<P>,
    /// The best distinct candidates, best first.
    found: Vec<Candidate<P>>,
    /// Points to try before anything else.
    starts: Vec<P>,
    /// Trials since the round began or last made a clear gain, and the score that it then reached.
    idle: usize,
    record: f64,
}

impl<P: Clone> Search<P> {
    pub fn new(climber: &impl Climber<Point = P>, starts: Vec<P>) -> Self {
        Self {
            current: Candidate::of(climber, f64::NEG_INFINITY),
            found: Vec::new(),
            starts,
            idle: 0,
            record: f64::NEG_INFINITY,
        }
    }

    pub fn trial(
        &mut self,
        rng: &mut Rng,
        climber: &mut impl Climber<Point = P>,
        control: &Control,
    ) -> Result<()> {
        let shape = climber.shape();
        if let Some(start) = self.starts.pop() {
            climber.go_to(&start, None);
        } else if self.idle > PATIENCE * shape.clusters + 3 {
            climber.restart(rng);
            (self.current.score, self.record) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        } else {
            climber.go_to(&self.current.point, Some(&self.current.path));
            climber.perturb(rng);
        }
        // A trial goes on only while it might still catch up.
        let hopeless = shape.units.max(50) as f64;
        let mut score = f64::NEG_INFINITY;
        for _ in 0..5 {
            control.check()?;
            (0..2).for_each(|_| climber.greedy_sweep(rng));
            let before = std::mem::replace(&mut score, climber.score());
            if score < before + 2.0 || score < self.current.score - hopeless {
                break;
            }
        }
        self.idle += 1;
        if score > self.record + TEMPERATURE {
            (self.idle, self.record) = (0, score);
        }
        if accept(rng, (score - self.current.score) / TEMPERATURE) {
            self.current = Candidate::of(climber, score);
        }
        self.keep(climber, score);
        Ok(())
    }

    fn keep(&mut self, climber: &impl Climber<Point = P>, score: f64) {
        let best = self
            .found
            .first()
            .map_or(score, |best| best.score.max(score));
        let near = |other: &Candidate<P>| are_alike(climber.shape(), &other.path, climber.path());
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
        let rank = self.found.partition_point(|other| other.score > score);
        self.found.insert(rank, Candidate::of(climber, score));
        self.found.truncate(MOST_MODES);
    }

    /// What `trials` trials found that is worth describing, and for how many sweeps each.
    pub fn worth_exploring(&self, trials: usize) -> (&[Candidate<P>], usize) {
        let count = if trials >= FEWEST_TRIALS {
            self.found.len()
        } else {
            0
        };
        (&self.found[..count], (trials / 8).clamp(50, 400))
    }

    pub fn best(&self) -> &P {
        &self.found.first().unwrap_or(&self.current).point
    }
}

/// What the chains' searches found between them.
pub struct Pooled {
    pub states: Vec<Vec<f64>>,
    /// How far each chain's own best mode falls below the best of all, in log mass. NaN if its
    /// search was too short to tell.
    pub shortfalls: Vec<f64>,
}

impl Pooled {
    /// Deals the chains out over `starts`: the log mass of each mode, best first, and a state in
    /// it. With none they keep their `states`. `bests` has the log mass of each chain's own best.
    pub(crate) fn deal(states: &[Vec<f64>], bests: &[f64], starts: Vec<(f64, Vec<f64>)>) -> Self {
        let best = starts.first().map_or(f64::NAN, |start| start.0);
        let dealt = starts.iter().map(|start| &start.1).cycle().chain(states);
        Self {
            states: dealt.take(states.len()).cloned().collect(),
            shortfalls: bests.iter().map(|own| best - own).collect(),
        }
    }
}
