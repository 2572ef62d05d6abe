//! The coordinates in which a member's free parameters are moved. Variances are in logs. `phi1` and
//! `theta1` give way to their sums with `phi2` and `theta2`, which the data fix far better; and a
//! sum with a bound, against which the data often press it, to the log of its distance from that.

use crate::potential::model::block::{Bounds, Member, Prior};
use crate::potential::model::system::{System, Term};

pub struct Coordinates<'a> {
    pub member: &'a Member,
    pub lane: usize,
    pub bounds: Bounds,
}

/// The term with which `term` is summed.
fn partner(term: Term) -> Option<Term> {
    match term {
        Term::Phi1 => Some(Term::Phi2),
        Term::Theta1(k) => Some(Term::Theta2(k)),
        _ => None,
    }
}

impl Coordinates<'_> {
    fn bound(&self, term: Term) -> Option<f64> {
        match term {
            Term::Phi1 => Some(self.bounds.persistence),
            Term::Theta1(1) => Some(self.bounds.okun).filter(|bound| bound.is_finite()),
            _ => None,
        }
    }

    fn coordinate(&self, system: &System, term: Term, prior: Prior) -> f64 {
        let sum = system[term][self.lane] + partner(term).map_or(0.0, |x| system[x][self.lane]);
        match (prior, self.bound(term)) {
            (Prior::Variance(_), _) => sum.ln(),
            (_, Some(bound)) => (bound - sum).ln(),
            _ => sum,
        }
    }

    pub fn read(&self, system: &System, x: &mut Vec<f64>) {
        x.clear();
        x.extend(
            self.member
                .free
                .iter()
                .map(|&(term, prior)| self.coordinate(system, term, prior)),
        );
    }

    pub fn write(&self, x: &[f64], system: &mut System) {
        for (&(term, prior), &x) in self.member.free.iter().zip(x) {
            system[term][self.lane] = match (prior, self.bound(term)) {
                (Prior::Variance(_), _) => x.exp(),
                (_, Some(bound)) => bound - x.exp(),
                _ => x,
            };
        }
        for &(term, _) in &self.member.free {
            system[term][self.lane] -= partner(term).map_or(0.0, |x| system[x][self.lane]);
        }
    }

    /// The log prior density of the coordinates, up to a constant.
    pub fn log_prior(&self, system: &System) -> f64 {
        let density = |&(term, prior): &(Term, Prior)| {
            let jacobian = self
                .bound(term)
                .map_or(0.0, |_| self.coordinate(system, term, prior));
            prior.log_density(system[term][self.lane]) + jacobian
        };
        self.member.free.iter().map(density).sum()
    }

    /// Roughly the prior standard deviation of each coordinate.
    pub fn spreads(&self) -> Vec<f64> {
        let spread = |&(term, prior): &(Term, Prior)| match (prior, self.bound(term)) {
            (Prior::Variance(prior), _) => prior.shape.sqrt().recip().min(2.0),
            (Prior::Normal { sd, .. }, None) => sd,
            _ => 1.0,
        };
        self.member.free.iter().map(spread).collect()
    }
}
