//! The prior of a block: the units, or the common factors.

use std::ops::Range;

use super::form::Shape;
use super::system::{FIRST_SCALED, MOST_SERIES, System, Term, scaled_shocks, shocked_state};
use crate::priors::InverseGamma;
use crate::random::{Rng, normal};
use crate::simd::{LANES, Lanes};
use crate::state_space::outliers::{OutlierPrior, ScalePrior, Scales};
use crate::{Error, Result, ar2};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Prior {
    Fixed(f64),
    Normal { mean: f64, sd: f64 },
    Variance(InverseGamma),
}

impl Prior {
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
    pub priors: Vec<(Term, Prior)>,
    /// Does the shock to its first level have a scale?
    pub jumps: bool,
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
    pub prior: MemberPrior,
    pub free: Vec<(Term, Prior)>,
    /// Which of its shocks have a scale of their own.
    pub scaled: Vec<bool>,
    /// Which of them enter the noise of a series that is known only by its means. Those have no
    /// outlier in the block's `outlier_free` periods.
    pub averaged: Vec<bool>,
}

#[derive(Debug, Clone)]
pub struct Block {
    pub shape: Shape,
    pub members: Vec<Member>,
    /// Each group of four members, with its fixed values. Spare lanes repeat the last member.
    pub systems: Vec<System>,
    pub scales: Vec<ScalePrior>,
    pub bounds: Bounds,
    /// By period, or none.
    pub outlier_free: Vec<bool>,
    /// Known factors of the transitory shocks' variances, by period from 1 within series; or none.
    /// They stand in for a shared scale.
    pub turbulence: Vec<f64>,
    /// Are the members the chains of one region?
    pub copies: bool,
}

impl Block {
    pub fn new(
        shape: Shape,
        priors: &[MemberPrior],
        scales: Vec<ScalePrior>,
        bounds: Bounds,
    ) -> Result<Self> {
        if shape.series > MOST_SERIES || scales.len() != scaled_shocks(shape.series) {
            return Err(Error::Internal("The block's series do not fit.".into()));
        }
        let systems: Vec<System> = priors.chunks(LANES).map(|x| fixed(shape, x)).collect();
        let member = |(index, prior): (usize, &MemberPrior)| {
            let priors = prior.priors.iter().copied();
            let moves = |shock: usize| {
                let variance = systems[index / LANES].shock_variance(shocked_state(shock));
                variance[index % LANES] > 0.0 && scales[shock].own.varies()
            };
            Member {
                prior: prior.clone(),
                free: priors.filter(|x| !matches!(x.1, Prior::Fixed(_))).collect(),
                scaled: (0..scales.len())
                    .map(|shock| moves(shock) && (shock != 1 || prior.jumps))
                    .collect(),
                averaged: vec![false; scales.len()],
            }
        };
        Ok(Self {
            members: priors.iter().enumerate().map(member).collect(),
            shape,
            systems,
            scales,
            bounds,
            outlier_free: Vec::new(),
            turbulence: Vec::new(),
            copies: false,
        })
    }

    /// A block of one member, repeated to fill some `groups`.
    pub fn repeat(&self, member: usize, groups: usize) -> Self {
        let member = &self.members[member];
        Self {
            members: vec![member.clone(); groups * LANES],
            systems: vec![fixed(self.shape, std::slice::from_ref(&member.prior)); groups],
            scales: self.scales.clone(),
            outlier_free: self.outlier_free.clone(),
            turbulence: self.turbulence.clone(),
            copies: true,
            ..*self
        }
    }

    /// Gives `scales` the block's turbulence.
    pub fn set_turbulence(&self, scales: &mut Scales) {
        let periods = self.turbulence.len() / self.shape.series;
        for (cell, &factor) in self.turbulence.iter().enumerate() {
            scales.set_layers(1 + cell % periods, 2 + cell / periods, (Lanes::ONE, factor));
        }
    }

    /// May a member's `shock` be an outlier in `period`?
    #[inline(always)]
    fn may_be_outlier(&self, member: &Member, shock: usize, period: usize) -> bool {
        self.outlier_free.get(period) != Some(&true) || !member.averaged[shock]
    }

    /// Has a member's `shock` a scale of its own in `period`?
    #[inline(always)]
    pub fn is_scaled(&self, member: &Member, shock: usize, period: usize) -> bool {
        member.scaled[shock] && self.may_be_outlier(member, shock, period)
    }

    /// May a shared scale differ from 1? Members that share one are alike.
    #[inline(always)]
    pub fn is_shared(&self, shock: usize, period: usize) -> bool {
        self.may_be_outlier(&self.members[0], shock, period)
    }

    pub fn outliers(&self, first: usize) -> Outliers<'_> {
        Outliers { block: self, first }
    }

    /// The members of a group, by lane.
    #[inline(always)]
    pub fn group(&self, group: usize) -> &[Member] {
        &self.members[group * LANES..self.members.len().min((group + 1) * LANES)]
    }

    /// Is a lane's cycle stationary, and is it within the bounds?
    pub fn allows(&self, system: &System, lane: usize) -> bool {
        let phi = system.phi.map(|phi| phi[lane]);
        let theta = system.equations[1].theta.map(|theta| theta[lane]);
        ar2::is_stationary(phi)
            && phi[0] + phi[1] < self.bounds.persistence
            && (self.shape.series < 2 || theta[0] + theta[1] < self.bounds.okun)
    }

    /// A group's parameters from the prior, with its normal priors narrowed by `spread`.
    pub fn draw_system(&self, rng: &mut Rng, group: usize, spread: f64) -> Result<System> {
        let mut system = self.systems[group].clone();
        for (lane, member) in self.group(group).iter().enumerate() {
            let found = (0..100_000).any(|_| {
                for &(term, prior) in &member.free {
                    system[term][lane] = prior.draw(rng, spread);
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

/// A block's prior of outliers, for groups whose first member stands in the lane `first`.
pub struct Outliers<'a> {
    block: &'a Block,
    first: usize,
}

impl OutlierPrior for Outliers<'_> {
    const FIRST: usize = FIRST_SCALED;
    const RIVALS: Option<[usize; 2]> = Some([1, 2]);

    #[inline(always)]
    fn priors(&self) -> &[ScalePrior] {
        &self.block.scales
    }

    #[inline(always)]
    fn state(&self, shock: usize) -> usize {
        shocked_state(shock)
    }

    #[inline(always)]
    fn lanes(&self, group: usize) -> Range<usize> {
        self.first..self.first + self.block.group(group).len()
    }

    #[inline(always)]
    fn own(&self, group: usize, lane: usize, shock: usize, period: usize) -> bool {
        let member = &self.block.members[group * LANES + lane - self.first];
        self.block.is_scaled(member, shock, period)
    }

    #[inline(always)]
    fn shared(&self, shock: usize, period: usize) -> bool {
        self.block.is_shared(shock, period)
    }
}

/// A group's fixed values, with harmless ones for what is free.
fn fixed(shape: Shape, priors: &[MemberPrior]) -> System {
    let mut system = System {
        shape,
        ..System::default()
    };
    for lane in 0..LANES {
        for &(term, prior) in &priors[lane.min(priors.len() - 1)].priors {
            system[term][lane] = match prior {
                Prior::Fixed(value) => value,
                Prior::Normal { .. } => 0.0,
                Prior::Variance(prior) => prior.scale / prior.shape,
            };
        }
    }
    system.equations[0].theta = [Lanes::ONE, Lanes::ZERO];
    system
}
