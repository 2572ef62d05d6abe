//! Metropolis-Hastings proposals for a few parameters, which learn their posterior in warm-up.

use nalgebra::{DMatrix, DVector};

use super::saved::Saved;
use crate::Result;
use crate::random::{Rng, inverse_gamma, normal, uniform_index};

const DEGREES_OF_FREEDOM: f64 = 10.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Move {
    /// A random walk in one parameter. Its step does not depend on the fitted covariance, so it
    /// keeps that from collapsing in a direction that the chain has yet to explore.
    Single,
    /// A random walk in all, with the fitted covariance (Haario, Saksman and Tamminen 2001).
    Walk,
    /// A preconditioned Crank-Nicolson step that is reversible under a Student's t with the fitted
    /// moments. Where they fit well, it is an independent draw.
    Fitted,
    /// A draw from that t, which does not depend on where the chain stands.
    Independent,
}

/// A move that has been proposed.
#[derive(Debug, Clone, Copy, Default)]
pub struct Proposed {
    /// The log of q(old | new) / q(new | old), to which the caller adds that of the densities.
    pub log_ratio: f64,
    /// Which of the steps it used.
    step: Option<usize>,
}

#[derive(Debug, Clone)]
pub struct AdaptiveProposal {
    mean: DVector<f64>,
    /// The lower Cholesky factor of the fitted covariance.
    root: DMatrix<f64>,
    /// For each parameter's `Single` move, then for `Walk` and for `Fitted`.
    steps: Vec<f64>,
    /// Running moments, which forget the early draws.
    moments: (DVector<f64>, DMatrix<f64>),
    /// How many moves have been learnt from.
    count: usize,
    work: DVector<f64>,
}

impl AdaptiveProposal {
    /// A proposal around `start`, with a rough standard deviation for each parameter.
    pub fn new(start: &[f64], sds: &[f64]) -> Self {
        let root = DMatrix::from_diagonal(&DVector::from_column_slice(sds));
        let steps = sds.iter().copied().chain([0.5, 0.5]).collect();
        Self::from_fit(DVector::from_column_slice(start), root, steps)
    }

    fn from_fit(mean: DVector<f64>, root: DMatrix<f64>, steps: Vec<f64>) -> Self {
        Self {
            moments: (mean.clone(), &root * root.transpose()),
            work: mean.clone(),
            count: 0,
            mean,
            root,
            steps,
        }
    }

    /// Replaces `x` with a proposal.
    pub fn propose(&mut self, rng: &mut Rng, kind: Move, x: &mut [f64]) -> Proposed {
        let size = x.len();
        let used = match kind {
            Move::Single if size > 0 => Some(uniform_index(rng, size)),
            Move::Single | Move::Walk => Some(size),
            Move::Fitted => Some(size + 1),
            Move::Independent => None,
        };
        let (step, mut log_ratio) = (used.map_or(1.0, |x| self.steps[x]), 0.0);
        match used {
            Some(one) if one < size => x[one] += step * normal(rng),
            Some(walk) if walk == size => {
                for (i, x) in x.iter_mut().enumerate() {
                    self.work[i] = step * normal(rng);
                    *x += self.coloured(i, i + 1);
                }
            }
            _ => {
                let before = self.whiten(x);
                let variance = match kind {
                    Move::Fitted => inverse_gamma(rng, self.shape(), 0.5 * before),
                    _ => inverse_gamma(rng, 0.5 * DEGREES_OF_FREEDOM, 0.5 * DEGREES_OF_FREEDOM),
                };
                let (kept, sd) = ((1.0 - step * step).sqrt(), step * variance.sqrt());
                for (i, x) in x.iter_mut().enumerate() {
                    self.work[i] = kept * self.work[i] + sd * normal(rng);
                    *x = self.mean[i] + self.coloured(i, i + 1);
                }
                log_ratio = self.shape() * (self.spread() / before).ln();
            }
        }
        Proposed {
            log_ratio,
            step: used,
        }
    }

    /// The log density of the fitted t, up to a constant.
    pub fn log_density(&mut self, x: &[f64]) -> f64 {
        -self.shape() * self.whiten(x).ln()
    }

    fn shape(&self) -> f64 {
        0.5 * (DEGREES_OF_FREEDOM + self.mean.len() as f64)
    }

    /// Row `i` of the root times the first `count` of `work`.
    fn coloured(&self, i: usize, count: usize) -> f64 {
        let (size, root) = (self.mean.len(), self.root.as_slice());
        let terms = self.work.as_slice()[..count].iter().enumerate();
        terms.map(|(j, w)| root[j * size + i] * w).sum()
    }

    fn spread(&self) -> f64 {
        DEGREES_OF_FREEDOM + self.work.as_slice().iter().map(|w| w * w).sum::<f64>()
    }

    /// Sets `work` to `x` standardised, and returns its spread.
    fn whiten(&mut self, x: &[f64]) -> f64 {
        for (i, x) in x.iter().enumerate() {
            self.work[i] = (x - self.mean[i] - self.coloured(i, i)) / self.root[(i, i)];
        }
        self.spread()
    }

    /// Learns from a move that ended at `x`, whose `log_ratio` is by now that of acceptance.
    pub fn adapt(&mut self, x: &[f64], proposed: Proposed) {
        let (size, probability) = (x.len(), proposed.log_ratio.exp().clamp(0.0, 1.0));
        let probability = if probability.is_nan() {
            0.0
        } else {
            probability
        };
        self.count += 1;
        if let Some(used) = proposed.step {
            let (acceptance, most, speed) = match used {
                used if used < size => (0.44, f64::MAX, 8.0),
                used if used == size => (0.25, 3.0, 2.0),
                _ => (0.25, 1.0, 2.0),
            };
            let (gain, step) = (
                speed / (self.count as f64 + 50.0).sqrt(),
                &mut self.steps[used],
            );
            *step = (*step * (gain * (probability - acceptance)).exp()).min(most);
        }

        let (weight, (mean, covariance)) = (3.0 / (self.count + 30) as f64, &mut self.moments);
        self.work.copy_from_slice(x);
        self.work -= &*mean;
        mean.axpy(weight, &self.work, 1.0);
        covariance.ger(
            weight * (1.0 - weight),
            &self.work,
            &self.work,
            1.0 - weight,
        );
        if self.count % 50 == 0 {
            // A single move's step is about 2.4 of its parameter's conditional standard deviations.
            let (mut fitted, floor) = (covariance.clone(), 0.01 + 30.0 / self.count as f64);
            for i in 0..size {
                fitted[(i, i)] += floor * self.steps[i].powi(2);
            }
            if let Some(factor) = fitted.cholesky() {
                (self.mean, self.root) = (mean.clone(), factor.unpack());
            }
        }
    }

    pub fn save(&self, numbers: &mut Vec<f64>) {
        numbers.extend(self.mean.iter().chain(&self.root).chain(&self.steps));
    }

    pub fn read(saved: &mut Saved, size: usize) -> Result<Self> {
        let mean = DVector::from_column_slice(saved.take(size)?);
        let root = DMatrix::from_column_slice(size, size, saved.take(size * size)?);
        Ok(Self::from_fit(mean, root, saved.take(size + 2)?.to_vec()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::{mean, variance};
    use crate::random::{accept, exponential, stream};

    const MOVES: [Move; 4] = [Move::Single, Move::Walk, Move::Fitted, Move::Independent];

    /// One Metropolis-Hastings move, and its log acceptance ratio.
    fn step(
        rng: &mut Rng,
        proposal: &mut AdaptiveProposal,
        kind: Move,
        x: &mut [f64; 2],
        log_density: fn([f64; 2]) -> f64,
    ) -> Proposed {
        let mut new = *x;
        let mut proposed = proposal.propose(rng, kind, &mut new);
        proposed.log_ratio += log_density(new) - log_density(*x);
        if accept(rng, proposed.log_ratio) {
            *x = new;
        }
        proposed
    }

    #[test]
    fn each_move_leaves_a_skewed_density_invariant() {
        // The first is the log of an exponential, and the second is normal around it.
        let log_density = |[a, b]: [f64; 2]| a - a.exp() - 0.5 * (b - a).powi(2);
        let statistics = |[a, b]: [f64; 2]| [a, a.exp(), a * a, b, a * b, (b - a).powi(2)];
        // A poor fit gives the proposal's ratio work to do.
        let root = DMatrix::from_row_slice(2, 2, &[0.9, 0.0, 0.7, 1.4]);
        let mut proposal = AdaptiveProposal::from_fit(
            DVector::from_vec(vec![0.3, -1.0]),
            root,
            vec![1.0, 2.0, 0.8, 0.7],
        );
        for kind in MOVES {
            let (rng, mut changes) = (&mut stream(1, &[]), [(); 6].map(|()| Vec::new()));
            for _ in 0..50_000 {
                let first = exponential(rng).ln();
                let mut x = [first, first + normal(rng)];
                let before = statistics(x);
                for _ in 0..4 {
                    step(rng, &mut proposal, kind, &mut x, log_density);
                }
                for (k, after) in statistics(x).into_iter().enumerate() {
                    changes[k].push(after - before[k]);
                }
            }
            for changes in changes {
                let score = mean(&changes) / (variance(&changes) / changes.len() as f64).sqrt();
                assert!(
                    score.abs() < 4.0 && variance(&changes) > 0.1,
                    "{kind:?}: z {score}"
                );
            }
        }
    }

    #[test]
    fn warm_up_learns_a_correlated_normal() {
        // The means are 3 and -20, the standard deviations 0.1 and 5, and the correlation is 0.9.
        let log_density = |[a, b]: [f64; 2]| {
            let (a, b) = ((a - 3.0) / 0.1, (b + 20.0) / 5.0);
            -0.5 * (a * a - 1.8 * a * b + b * b) / 0.19
        };
        let (rng, mut x) = (&mut stream(2, &[]), [0.0; 2]);
        let mut proposal = AdaptiveProposal::new(&x, &[1.0; 2]);
        for kind in MOVES.into_iter().cycle().take(30_000) {
            let proposed = step(rng, &mut proposal, kind, &mut x, log_density);
            proposal.adapt(&x, proposed);
        }
        let fitted = &proposal.root * proposal.root.transpose();
        let sds = fitted.diagonal().map(f64::sqrt);
        for (i, (mean, sd)) in [(3.0, 0.1), (-20.0, 5.0)].into_iter().enumerate() {
            assert!(
                (proposal.mean[i] - mean).abs() < 0.1 * sd,
                "{}",
                proposal.mean
            );
            assert!((sds[i] / sd - 1.0).abs() < 0.1, "{sds}");
        }
        assert!(
            (fitted[(0, 1)] / (sds[0] * sds[1]) - 0.9).abs() < 0.04,
            "{fitted}"
        );
        // So good a fit makes nearly every `Fitted` move an accepted, independent draw.
        assert!(proposal.steps[3] > 0.99);
        let chance = |_| {
            step(rng, &mut proposal, Move::Fitted, &mut x, log_density)
                .log_ratio
                .exp()
                .min(1.0)
        };
        assert!(mean(&(0..2000).map(chance).collect::<Vec<_>>()) > 0.8);
    }
}
