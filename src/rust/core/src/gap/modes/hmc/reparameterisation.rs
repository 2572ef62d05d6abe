//! Coordinates in which one mode looks roughly like a standard normal.
//!
//! A position lists each group's terms, lane fastest, and then each step's factors. It is stretched
//! along a few axes. Then a unit's entries are sheared against each other, scaled, centred and bent
//! into their bounds (or, for a variance, exponentiated), and the factors are given their banded
//! covariance and centred. A poor chart slows the sampler and cannot bias it.

use crate::gap::model::data::Data;
use crate::gap::model::definition::GapModel;
use crate::gap::model::prior::Prior;
use crate::gap::model::state::State;
use crate::gap::model::terms::{COEFFICIENTS, Group, TERMS};
use crate::mcmc::LowRankMetric;
use crate::numerics::softplus;
use crate::priors::BoundedNormal;
use crate::simd::{LANES, Lanes, Vector};

pub const GROUP_WIDTH: usize = TERMS.len() * LANES;
/// How many pairs of terms a unit has.
pub const SHEARS: usize = TERMS.len() * (TERMS.len() - 1) / 2;

#[derive(Debug, Clone, Default)]
pub struct Chart {
    pub centre: Vec<f64>,
    /// For the units' entries; zero in idle lanes.
    pub scale: Vec<f64>,
    /// For the units' entries: the width of the bend at a bound.
    pub softness: Vec<f64>,
    /// By group, term and earlier term, lane fastest: the share of the earlier entry that is added.
    pub shear: Vec<f64>,
    /// By step: what the data typically say about the factors.
    pub information: Vec<f64>,
    pub metric: LowRankMetric,
}

/// The `N` vectors that `list` holds for a group.
#[inline(always)]
pub fn of_group<const N: usize>(list: &[f64], group: usize) -> [Lanes; N] {
    let cells = &list.as_chunks().0[group * N..][..N];
    std::array::from_fn(|k| Lanes(cells[k]))
}

impl Chart {
    pub fn width(data: &Data) -> usize {
        data.groups() * GROUP_WIDTH + 3 * data.steps
    }

    /// The chart's part for one group of units.
    #[inline(always)]
    pub fn patch(&self, prior: &Prior, group: usize) -> Patch<Lanes> {
        let lower = |k: usize| {
            Lanes::from_fn(|lane| prior.coefficient(TERMS[k], group * LANES + lane).lower)
        };
        let lower: [Lanes; COEFFICIENTS] = std::array::from_fn(lower);
        Patch {
            centre: of_group(&self.centre, group),
            scale: of_group(&self.scale, group),
            softness: of_group(&self.softness, group),
            shear: of_group(&self.shear, group),
            has_lower: lower.map(|lower| lower != Lanes::splat(f64::NEG_INFINITY)),
            lower,
        }
    }

    /// The state with its parameters in unbounded form, in the order of a position.
    pub fn unbounded(&self, model: &GapModel, state: &State, out: &mut [f64]) {
        let (units, factors) = out.split_at_mut(self.softness.len());
        for (index, z) in units.iter_mut().enumerate() {
            let (unit, k) = (
                index / GROUP_WIDTH * LANES + index % LANES,
                index / LANES % TERMS.len(),
            );
            let x = state.get(TERMS[k], unit);
            *z = match k {
                _ if unit >= model.data.units => 0.0,
                0..COEFFICIENTS => unbend(
                    x,
                    self.softness[index],
                    &model.prior.coefficient(TERMS[k], unit),
                ),
                _ => x.ln(),
            };
        }
        factors.copy_from_slice(state.factors.as_flattened());
    }
}

/// A chart's part for the units in one vector.
#[derive(Debug, Clone, Copy)]
pub struct Patch<V> {
    pub centre: [V; TERMS.len()],
    pub scale: [V; TERMS.len()],
    pub softness: [V; TERMS.len()],
    pub shear: [V; SHEARS],
    pub lower: [V; COEFFICIENTS],
    /// Whether any lane has a lower bound.
    pub has_lower: [bool; COEFFICIENTS],
}

/// The parameters that some entries of a position stand for.
pub struct Image<V> {
    pub unit: Group<V>,
    /// The derivative of each parameter in its unbounded form, over itself for a variance.
    pub slopes: Group<V>,
    /// The derivative of each slope's log.
    pub bends: Group<V>,
}

impl<V: Copy> Image<V> {
    #[inline(always)]
    pub fn new(zero: V) -> Self {
        let blank = Group([zero; TERMS.len()]);
        Self {
            unit: blank,
            slopes: blank,
            bends: blank,
        }
    }
}

impl<V: Vector> Patch<V> {
    /// The shares of the entries before term `k` that are added to it.
    #[inline(always)]
    fn shares(&self, k: usize) -> &[V] {
        &self.shear[(k * k - k) / 2..][..k]
    }

    /// Writes the image of `entries`, which are already stretched.
    #[inline(always)]
    pub fn map(&self, prior: &Prior, entries: &[V; TERMS.len()], image: &mut Image<V>) {
        for (k, z) in image.unit.0.iter_mut().enumerate() {
            let mut sheared = entries[k];
            for (&share, &earlier) in self.shares(k).iter().zip(entries) {
                sheared += share * earlier;
            }
            *z = self.centre[k] + self.scale[k] * sheared;
        }
        for (k, x) in image.unit.0.iter_mut().enumerate() {
            (image.slopes.0[k], image.bends.0[k]) = (x.like(1.0), x.like(0.0));
            let Some(prior) = prior.coefficients.get(k) else {
                *x = x.exp();
                continue;
            };
            // A parameter is its unbounded form, except within a few `softness` of a bound.
            let (z, softness) = (*x, self.softness[k]);
            for (bounded, bound, inward) in [
                (self.has_lower[k], self.lower[k], 1.0),
                (prior.upper < f64::INFINITY, z.like(prior.upper), -1.0),
            ] {
                if bounded {
                    let sharpness = z.like(inward) / softness;
                    let (push, share) = softplus((bound - z) * sharpness);
                    *x += push * softness * inward;
                    image.slopes.0[k] -= share;
                    image.bends.0[k] += share * sharpness;
                }
            }
        }
    }

    /// Turns a gradient in the unbounded forms into one in the entries.
    #[inline(always)]
    pub fn pull_back(&self, gradient: &mut [V; TERMS.len()]) {
        for k in 0..TERMS.len() {
            let scaled = gradient[k] * self.scale[k];
            gradient[k] = scaled;
            for (&share, earlier) in self.shares(k).iter().zip(gradient.iter_mut()) {
                *earlier += share * scaled;
            }
        }
    }

    /// Undoes the shear.
    pub fn unshear(&self, entries: &mut [V; TERMS.len()]) {
        for k in 0..TERMS.len() {
            for (j, &share) in self.shares(k).iter().enumerate() {
                entries[k] -= share * entries[j];
            }
        }
    }
}

/// The unbounded form of a coefficient.
fn unbend(x: f64, softness: f64, prior: &BoundedNormal) -> f64 {
    let push = |room: f64| {
        if room > 40.0 * softness {
            0.0
        } else {
            softness * (-(-room / softness).exp_m1()).ln()
        }
    };
    x + push(x - prior.lower) - push(prior.upper - x)
}
