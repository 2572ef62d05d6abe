//! Updates of one cluster's memberships, given what each unit's data say for joining it.

use crate::numerics::LogProduct;
use crate::random::{Rng, accept, normal, uniform};
use crate::regimes::model::design::Design;
use crate::regimes::model::parameters::Parameters;
use crate::simd::{exp, exp_in_place};

/// Work space of one number for each unit.
pub(crate) struct Odds(Vec<f64>);

impl Odds {
    pub fn new(units: usize) -> Self {
        Self(vec![0.0; units])
    }

    /// `h_k | beta`: the prior odds times each unit's likelihood ratio, whose log is `evidence`.
    pub fn draw_members(
        &mut self,
        rng: &mut Rng,
        design: &Design,
        at: &mut Parameters,
        k: usize,
        evidence: impl Fn(&Parameters, usize) -> f64,
    ) {
        design.log_odds(&at.beta[design.of_cluster(k)], &mut self.0);
        for (n, odds) in self.0.iter_mut().enumerate() {
            *odds += evidence(at, n);
        }
        exp_in_place(&mut self.0);
        for (member, odds) in at.member.iter_mut().zip(&self.0) {
            *member = *member & !(1 << k) | u16::from(uniform(rng) * (1.0 + odds) < *odds) << k;
        }
    }

    /// The log probability that [`Self::draw_members`] gives the present members.
    pub fn log_probability(
        &mut self,
        design: &Design,
        at: &Parameters,
        k: usize,
        evidence: impl Fn(&Parameters, usize) -> f64,
    ) -> f64 {
        design.log_odds(&at.beta[design.of_cluster(k)], &mut self.0);
        let (mut total, mut divisor) = (0.0, LogProduct::ONE);
        for (n, prior) in self.0.iter().enumerate() {
            let odds = prior + evidence(at, n);
            total += f64::from(at.member[n] >> k & 1) * odds - odds.max(0.0);
            divisor.times(1.0 + exp(-odds.abs()));
        }
        total - divisor.ln()
    }

    /// A random-walk step in the coefficient at `position`, with its cluster's memberships summed
    /// out. It crosses the flat stretches that a wide prior leaves when a covariate separates the
    /// units.
    pub fn shift_coefficient(
        &mut self,
        rng: &mut Rng,
        design: &Design,
        at: &mut Parameters,
        position: usize,
        evidence: impl Fn(&Parameters, usize) -> f64,
    ) {
        let (k, old) = (position / design.covariates, at.beta[position]);
        let step = 2.0 * uniform(rng) * design.beta_variance.sqrt() * normal(rng);
        design.log_odds(&at.beta[design.of_cluster(k)], &mut self.0);
        let mut gain = -step * (old + 0.5 * step) / design.beta_variance;
        let mut factors = LogProduct::ONE;
        let column = &design.values[position % design.covariates * design.units..][..design.units];
        for (n, x) in column.iter().enumerate() {
            // A unit's likelihood is (1 + odds * ratio) / (1 + odds).
            let ratio = evidence(at, n);
            let (before, after) = (self.0[n], self.0[n] + step * x);
            let terms = [after + ratio, before, after, before + ratio];
            let (large, small) = (
                terms.map(|x| x.max(0.0)),
                terms.map(|x| 1.0 + exp(-x.abs())),
            );
            gain += large[0] + large[1] - large[2] - large[3];
            factors.times(small[0] * small[1] / (small[2] * small[3]));
        }
        if accept(rng, gain + factors.ln()) {
            at.beta[position] += step;
            self.draw_members(rng, design, at, k, evidence);
        }
    }
}
