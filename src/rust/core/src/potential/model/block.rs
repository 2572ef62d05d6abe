//! The prior of a block: the units, or the common signals.

use super::system::{MOST_SERIES, System, Term, noise, scaled_shocks, shocked_state};
use crate::priors::{InverseGamma, ScaleMixture};
use crate::random::{Rng, normal};
use crate::simd::{LANES, Lanes};
use crate::{Error, Result, ar2};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Law {
    Fixed(f64),
    Normal { mean: f64, sd: f64 },
    Variance(InverseGamma),
}

impl Law {
    /// Up to a constant. For a variance it is the density of its log.
    pub fn log_density(self, value: f64) -> f64 {
        match self {
            Self::Fixed(_) => 0.0,
            Self::Normal { mean, sd } => -0.5 * ((value - mean) / sd).powi(2),
            Self::Variance(prior) => -prior.shape * value.ln() - prior.scale / value,
        }
    }

    /// With a `spread` below 1, a normal draw stays that much nearer to its mean.
    fn draw(self, rng: &mut Rng, spread: f64) -> f64 {
        match self {
            Self::Fixed(value) => value,
            Self::Normal { mean, sd } => mean + spread * sd * normal(rng),
            Self::Variance(prior) => prior.update(rng, 0.0, 0.0),
        }
    }
}

#[derive(Debug, Clone)]
pub struct MemberPrior {
    /// A term that is not here is 0.
    pub laws: Vec<(Term, Law)>,
    /// Does the shock to its first level have a scale?
    pub jumps: bool,
}

/// A shock's scale is the product of two: its member's own, and one that all members share. A
/// mixture with a single factor stands for none.
#[derive(Debug, Clone)]
pub struct ScalePrior {
    pub own: ScaleMixture,
    pub shared: ScaleMixture,
}

/// Upper limits of the prior.
#[derive(Debug, Clone, Copy)]
pub struct Bounds {
    /// Of `phi1 + phi2`.
    pub persistence: f64,
    /// Of the second series' `theta1 + theta2`. Were it allowed near 0, a unit's cycle could turn
    /// into a second kind of noise in output, in a mode of its own. Infinite if that series is not
    /// unemployment.
    pub okun: f64,
}

#[derive(Debug, Clone)]
pub struct Member {
    pub free: Vec<(Term, Law)>,
    /// Which of its shocks have a scale of their own.
    pub scaled: Vec<bool>,
    /// Is its first series known only by its means? Then that series' noise has no outlier at the
    /// block's `calm` steps.
    pub averaged: bool,
}

#[derive(Debug, Clone)]
pub struct Block {
    pub series: usize,
    pub members: Vec<Member>,
    /// Each group of four members, with its fixed values. Spare lanes repeat the last member.
    pub systems: Vec<System>,
    pub scales: Vec<ScalePrior>,
    pub bounds: Bounds,
    /// By step, or none.
    pub calm: Vec<bool>,
}

impl Block {
    pub fn new(
        series: usize,
        priors: &[MemberPrior],
        scales: Vec<ScalePrior>,
        bounds: Bounds,
    ) -> Result<Self> {
        if series > MOST_SERIES || scales.len() != scaled_shocks(series) {
            return Err(Error::Internal("The block's series do not fit.".into()));
        }
        let systems: Vec<System> = priors.chunks(LANES).map(|x| fixed(series, x)).collect();
        let member = |(index, prior): (usize, &MemberPrior)| {
            let laws = prior.laws.iter().copied();
            let moves = |shock: usize| {
                let variance = systems[index / LANES].shock_variance(shocked_state(shock));
                variance[index % LANES] > 0.0 && scales[shock].own.varies()
            };
            Member {
                free: laws.filter(|x| !matches!(x.1, Law::Fixed(_))).collect(),
                scaled: (0..scales.len())
                    .map(|shock| moves(shock) && (shock != 1 || prior.jumps))
                    .collect(),
                averaged: false,
            }
        };
        Ok(Self {
            members: priors.iter().enumerate().map(member).collect(),
            series,
            systems,
            scales,
            bounds,
            calm: Vec::new(),
        })
    }

    /// Is `shock` that of the first series' noise, at a `calm` step?
    #[inline(always)]
    pub fn is_calm(&self, shock: usize, step: usize) -> bool {
        shocked_state(shock) == noise(0) && self.calm.get(step) == Some(&true)
    }

    /// Has a member's `shock` a scale of its own at `step`?
    #[inline(always)]
    pub fn is_scaled(&self, member: &Member, shock: usize, step: usize) -> bool {
        member.scaled[shock] && !(member.averaged && self.is_calm(shock, step))
    }

    /// The members of a group, by lane.
    pub fn group(&self, group: usize) -> &[Member] {
        &self.members[group * LANES..self.members.len().min((group + 1) * LANES)]
    }

    /// Is a lane's cycle stationary, and is it within the bounds?
    pub fn allows(&self, system: &System, lane: usize) -> bool {
        let phi = system.phi.map(|phi| phi[lane]);
        let theta = system.equations[1].theta.map(|theta| theta[lane]);
        ar2::is_stationary(phi)
            && phi[0] + phi[1] < self.bounds.persistence
            && (self.series < 2 || theta[0] + theta[1] < self.bounds.okun)
    }

    /// A group's parameters from the prior, with its normal laws narrowed by `spread`.
    pub fn draw_system(&self, rng: &mut Rng, group: usize, spread: f64) -> Result<System> {
        let mut system = self.systems[group].clone();
        for (lane, member) in self.group(group).iter().enumerate() {
            let found = (0..100_000).any(|_| {
                for &(term, law) in &member.free {
                    system[term][lane] = law.draw(rng, spread);
                }
                self.allows(&system, lane)
            });
            if !found {
                let message = "The prior gives almost no probability to values within its bounds.";
                return Err(Error::Input(message.into()));
            }
        }
        Ok(system)
    }
}

/// A group's fixed values, with harmless ones for what is free.
fn fixed(series: usize, priors: &[MemberPrior]) -> System {
    let mut system = System {
        series,
        ..System::default()
    };
    for lane in 0..LANES {
        for &(term, law) in &priors[lane.min(priors.len() - 1)].laws {
            system[term][lane] = match law {
                Law::Fixed(value) => value,
                Law::Normal { .. } => 0.0,
                Law::Variance(prior) => prior.scale / prior.shape,
            };
        }
    }
    system.equations[0].theta = [Lanes::ONE, Lanes::ZERO];
    system
}
