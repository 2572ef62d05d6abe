//! The logistic regression of each cluster's membership on the covariates.

use multiversion::multiversion;

use crate::numerics::{LogProduct, cholesky, solve_lower, solve_upper, whitened};
use crate::random::{Rng, accept, normal, uniform};
use crate::regimes::model::design::Design;
use crate::regimes::model::shape::Shape;
use crate::simd::{dot, exp, reduce};

/// The log posterior of one cluster's coefficients at a point, with its first two derivatives.
/// Memberships add only a linear term, which is left out, so a point can be kept while they change.
#[derive(Debug, Clone)]
pub(crate) struct Point {
    beta: Vec<f64>,
    log_density: f64,
    gradient: Vec<f64>,
    /// The Cholesky factor L of the negative Hessian, and its log determinant.
    pub factor: Vec<f64>,
    pub log_determinant: f64,
    /// L⁻¹ times the whole gradient.
    slope: Vec<f64>,
}

impl Point {
    /// Sets `slope` and returns the whole log density, given the members' total of each covariate.
    fn complete(&mut self, totals: &[f64]) -> f64 {
        (0..totals.len()).for_each(|j| self.slope[j] = self.gradient[j] + totals[j]);
        solve_lower(&self.factor, &mut self.slope);
        self.log_density + dot(&self.beta, totals)
    }
}

pub(crate) struct Logistic {
    /// Each cluster's latest point.
    points: Vec<Point>,
    proposal: Point,
    totals: Vec<f64>,
    /// Three numbers for each unit.
    work: Vec<f64>,
}

impl Logistic {
    pub fn new(shape: Shape) -> Self {
        let size = shape.covariates;
        let proposal = Point {
            beta: vec![f64::NAN; size],
            log_density: 0.0,
            gradient: vec![0.0; size],
            factor: vec![0.0; size * size],
            log_determinant: 0.0,
            slope: vec![0.0; size],
        };
        let points = vec![proposal.clone(); shape.clusters];
        Self {
            points,
            proposal,
            totals: vec![0.0; size],
            work: vec![0.0; 3 * shape.units],
        }
    }

    /// Moves the point of cluster `k` to `beta`.
    pub fn at(&mut self, design: &Design, k: usize, beta: &[f64]) -> &Point {
        let point = &mut self.points[k];
        if point.beta != beta {
            point.beta.copy_from_slice(beta);
            evaluate(point, design, &mut self.work);
        }
        point
    }

    /// Metropolis-Hastings for `beta | h`. The proposal goes a fraction of a Newton step and adds
    /// the noise that would leave a normal posterior unchanged. A whole step gives a nearly
    /// independent draw; short steps get out of the tails.
    pub fn draw(
        &mut self,
        rng: &mut Rng,
        design: &Design,
        member: &[u16],
        k: usize,
        beta: &mut [f64],
    ) {
        let before = self.begin(design, member, k, beta);
        let step = (2.0 * uniform(rng)).powi(2).clamp(1e-4, 1.0);
        let variance = step * (2.0 - step);
        let mut forward = 0.0;
        for (x, slope) in self.proposal.beta.iter_mut().zip(&self.points[k].slope) {
            let noise = normal(rng);
            forward += noise * noise;
            *x = step * slope + variance.sqrt() * noise;
        }
        let gain = self.take_step(design, k) - before;
        let (here, there) = (&mut self.points[k], &mut self.proposal);
        let noise = |j| whitened(&there.factor, &here.beta, &there.beta, j) - step * there.slope[j];
        let backward = (0..beta.len()).map(|j| noise(j).powi(2)).sum::<f64>() / variance;
        if accept(
            rng,
            gain + there.log_determinant - here.log_determinant + 0.5 * (forward - backward),
        ) {
            beta.copy_from_slice(&there.beta);
            std::mem::swap(here, there);
        }
    }

    /// One Newton step towards the mode of `beta | h`, shortened until it gains.
    pub fn newton_step(&mut self, design: &Design, member: &[u16], k: usize, beta: &mut [f64]) {
        let before = self.begin(design, member, k, beta);
        for step in [1.0, 0.3, 0.1, 0.01] {
            self.proposal
                .beta
                .iter_mut()
                .zip(&self.points[k].slope)
                .for_each(|(x, slope)| *x = step * slope);
            if self.take_step(design, k) > before - 1e-6 {
                beta.copy_from_slice(&self.proposal.beta);
                return std::mem::swap(&mut self.points[k], &mut self.proposal);
            }
        }
    }

    /// Returns the log density at `beta`.
    fn begin(&mut self, design: &Design, member: &[u16], k: usize, beta: &[f64]) -> f64 {
        self.at(design, k, beta);
        let inside = &mut self.work[..member.len()];
        inside
            .iter_mut()
            .zip(member)
            .for_each(|(x, m)| *x = f64::from(m >> k & 1));
        for (total, column) in self
            .totals
            .iter_mut()
            .zip(design.values.chunks_exact(member.len()))
        {
            *total = dot(column, inside);
        }
        self.points[k].complete(&self.totals)
    }

    /// Turns the whitened step in `proposal` into a point, and returns the log density there.
    fn take_step(&mut self, design: &Design, k: usize) -> f64 {
        solve_upper(&self.points[k].factor, &mut self.proposal.beta);
        self.proposal
            .beta
            .iter_mut()
            .zip(&self.points[k].beta)
            .for_each(|(x, from)| *x += from);
        evaluate(&mut self.proposal, design, &mut self.work);
        self.proposal.complete(&self.totals)
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn evaluate(point: &mut Point, design: &Design, work: &mut [f64]) {
    let (units, covariates) = (design.units, design.covariates);
    let (probability, work) = work.split_at_mut(units);
    let (weight, spare) = work.split_at_mut(units);
    let (spare, precision) = (&mut spare[..units], design.beta_variance.recip());
    design.log_odds(&point.beta, probability);
    (0..units).for_each(|n| spare[n] = probability[n].max(0.0));
    point.log_density =
        -reduce(spare, 0.0, |a, b| a + b) - 0.5 * precision * dot(&point.beta, &point.beta);
    for n in 0..units {
        let odds = exp(-probability[n].abs());
        let likelier = 1.0 / (1.0 + odds);
        probability[n] = if probability[n] > 0.0 {
            likelier
        } else {
            odds * likelier
        };
        (weight[n], spare[n]) = (odds * likelier * likelier, likelier);
    }
    let mut product = LogProduct::ONE;
    for some in spare.chunks(256) {
        product.times(reduce(some, 1.0, |a, b| a * b));
    }
    point.log_density += product.ln();
    for (i, column) in design.values.chunks_exact(units).enumerate() {
        point.gradient[i] = -dot(column, probability) - precision * point.beta[i];
        (0..units).for_each(|n| spare[n] = column[n] * weight[n]);
        for j in 0..i + 1 {
            point.factor[i * covariates + j] = dot(spare, &design.values[j * units..][..units]);
        }
        point.factor[i * covariates + i] += precision;
    }
    point.log_determinant = cholesky(&mut point.factor, covariates);
}
