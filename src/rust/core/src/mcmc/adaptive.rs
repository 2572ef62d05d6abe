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
    /// How many moves have been learnt from, and which of the steps the last one used.
    count: usize,
    used: usize,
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
            used: 0,
            mean,
            root,
            steps,
        }
    }

    /// Replaces `x` with a proposal, and returns the log of q(old | new) / q(new | old).
    pub fn propose(&mut self, rng: &mut Rng, kind: Move, x: &mut [f64]) -> f64 {
        let (size, root, white) = (x.len(), self.root.as_slice(), self.work.as_mut_slice());
        let row = |i: usize, white: &[f64]| -> f64 {
            let terms = white.iter().enumerate();
            terms.map(|(j, w)| root[j * size + i] * w).sum()
        };
        self.used = match kind {
            Move::Single if size > 0 => uniform_index(rng, size),
            Move::Fitted => size + 1,
            _ => size,
        };
        let step = self.steps[self.used];
        if self.used < size {
            x[self.used] += step * normal(rng);
            return 0.0;
        }
        if kind != Move::Fitted {
            for i in 0..size {
                white[i] = step * normal(rng);
                x[i] += row(i, &white[..=i]);
            }
            return 0.0;
        }
        for i in 0..size {
            white[i] = (x[i] - self.mean[i] - row(i, &white[..i])) / root[i * size + i];
        }
        let spread = |white: &[f64]| DEGREES_OF_FREEDOM + white.iter().map(|w| w * w).sum::<f64>();
        let (shape, before) = (0.5 * (DEGREES_OF_FREEDOM + size as f64), spread(white));
        let sd = step * inverse_gamma(rng, shape, 0.5 * before).sqrt();
        for i in 0..size {
            white[i] = (1.0 - step * step).sqrt() * white[i] + sd * normal(rng);
            x[i] = self.mean[i] + row(i, &white[..=i]);
        }
        shape * (spread(white) / before).ln()
    }

    /// Learns from a move that ended at `x`, after a proposal with this log acceptance ratio.
    pub fn adapt(&mut self, x: &[f64], log_ratio: f64) {
        let (size, probability) = (x.len(), log_ratio.exp().clamp(0.0, 1.0));
        let probability = if probability.is_nan() {
            0.0
        } else {
            probability
        };
        let (acceptance, most, speed) = match self.used {
            used if used < size => (0.44, f64::MAX, 8.0),
            used if used == size => (0.25, 3.0, 2.0),
            _ => (0.25, 1.0, 2.0),
        };
        self.count += 1;
        let gain = speed / (self.count as f64 + 50.0).sqrt();
        let step = &mut self.steps[self.used];
        *step = (*step * (gain * (probability - acceptance)).exp()).min(most);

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
