//! The force at a position on a chart. It only steers proposals, which are then judged exactly, so
//! it is worked out in single precision, two groups at a time. Its rounding is the same whenever a
//! position is visited, and that is all that a reversible move needs.

use fearless_simd::{Simd, dispatch};

use super::likelihood_gradient::{Gradient, differentiate};
use super::packing::{join, pack, unpack};
use super::reparameterisation::{Chart, GROUP_WIDTH, Image, Patch};
use crate::gap::gibbs::factor_precision::Precision;
use crate::gap::model::data::Data;
use crate::gap::model::definition::GapModel;
use crate::gap::model::factors::add_cycle_gradient;
use crate::gap::model::prior::Prior;
use crate::gap::model::state::{State, TREND_U, TREND_Y};
use crate::gap::model::terms::{COEFFICIENTS, Group, TERMS};
use crate::simd::{LANES, Vector, Wide, level};

/// Hides which instruction set does the work.
pub trait Steering {
    /// Takes up a chart, and the values that `state` has in the holes.
    fn adopt(&mut self, model: &GapModel, chart: &Chart, state: &State);

    /// Writes the `force` at `position`, using the factors of `state` as work space.
    fn steer(
        &mut self,
        model: &GapModel,
        precision: &Precision,
        state: &mut State,
        position: &[f64],
        force: &mut [f64],
    );

    /// The gradient of the log posterior in each group's coefficients and log variances.
    fn group_gradients(&mut self, model: &GapModel, state: &State) -> Vec<Group>;
}

pub fn new_steering(data: &Data) -> Box<dyn Steering> {
    dispatch!(level(), simd => Box::new(Packed::new(simd, data)))
}

/// A chart in single precision, and work space. A packed position lists the terms of each pair of
/// groups and then the factors, padded with zeros.
struct Packed<S: Simd> {
    simd: S,
    gradient: Gradient<S>,
    patches: Vec<Patch<Wide<S>>>,
    /// The factors' centre.
    centre: Vec<f64>,
    axes: Vec<Wide<S>>,
    stretches: Vec<f64>,
    position: Vec<Wide<S>>,
}

impl<S: Simd> Steering for Packed<S> {
    fn adopt(&mut self, model: &GapModel, chart: &Chart, state: &State) {
        self.gradient.fill_holes(&model.data, state);
        self.simd.vectorize(
            #[inline(always)]
            || self.copy_chart(model, chart),
        );
    }

    fn steer(
        &mut self,
        model: &GapModel,
        precision: &Precision,
        state: &mut State,
        position: &[f64],
        force: &mut [f64],
    ) {
        self.simd.vectorize(
            #[inline(always)]
            || self.find_force(model, precision, state, position, force),
        );
    }

    fn group_gradients(&mut self, model: &GapModel, state: &State) -> Vec<Group> {
        self.gradient.fill_holes(&model.data, state);
        self.gradient.begin(state);
        let mut found = Vec::new();
        for (pair, groups) in state.groups.chunks(2).enumerate() {
            let unit = Group(join(self.simd, &groups[0].0, &groups[groups.len() - 1].0));
            let sum = unit_gradient(&mut self.gradient, &model.prior, pair, &unit);
            found.extend((0..groups.len()).map(|half| Group(sum.map(|x| x.halves()[half]))));
        }
        found
    }
}

impl<S: Simd> Packed<S> {
    fn new(simd: S, data: &Data) -> Self {
        let width = data.groups().div_ceil(2) * TERMS.len() + (3 * data.steps).div_ceil(2 * LANES);
        Self {
            simd,
            gradient: Gradient::new(simd, data),
            patches: Vec::new(),
            centre: vec![0.0; 3 * data.steps],
            axes: Vec::new(),
            stretches: Vec::new(),
            position: vec![Wide::splat(simd, 0.0); width],
        }
    }

    #[inline(always)]
    fn copy_chart(&mut self, model: &GapModel, chart: &Chart) {
        let (simd, groups, width) = (self.simd, model.data.groups(), self.position.len());
        self.patches.clear();
        for group in (0..groups).step_by(2) {
            // An odd group is joined with a copy that sees no data and feels no force.
            let low = chart.patch(&model.prior, group);
            let mut high = chart.patch(&model.prior, (group + 1).min(groups - 1));
            if group + 1 == groups {
                high.scale = Default::default();
            }
            self.patches.push(Patch {
                centre: join(simd, &low.centre, &high.centre),
                scale: join(simd, &low.scale, &high.scale),
                softness: join(simd, &low.softness, &high.softness),
                shear: join(simd, &low.shear, &high.shear),
                lower: join(simd, &low.lower, &high.lower),
                has_lower: std::array::from_fn(|k| low.has_lower[k] || high.has_lower[k]),
            });
        }
        self.centre
            .copy_from_slice(&chart.centre[chart.scale.len()..]);
        self.stretches.clone_from(&chart.metric.scales);
        self.axes
            .resize(width * chart.metric.scales.len(), Wide::splat(simd, 0.0));
        let axes = chart.metric.axes.chunks_exact(chart.centre.len());
        for (axis, packed) in axes.zip(self.axes.chunks_exact_mut(width)) {
            pack(simd, axis, groups, packed);
        }
    }

    #[inline(always)]
    fn stretch(&mut self) {
        let (x, zero) = (&mut self.position[..], Wide::splat(self.simd, 0.0));
        for (axis, stretch) in self.axes.chunks_exact(x.len()).zip(&self.stretches) {
            // Four running sums, so that an addition need not wait for the one before.
            let (mut sums, (fours, rest)) = ([zero; 4], axis.as_chunks::<4>());
            for (axis, x) in fours.iter().zip(x.as_chunks::<4>().0) {
                for k in 0..4 {
                    sums[k] += axis[k] * x[k];
                }
            }
            for (&axis, &x) in rest.iter().zip(&x[4 * fours.len()..]) {
                sums[0] += axis * x;
            }
            let extra = (stretch - 1.0) * ((sums[0] + sums[1]) + (sums[2] + sums[3])).sum();
            for (x, &axis) in x.iter_mut().zip(axis) {
                *x += axis * extra;
            }
        }
    }

    #[inline(always)]
    fn find_force(
        &mut self,
        model: &GapModel,
        precision: &Precision,
        state: &mut State,
        position: &[f64],
        force: &mut [f64],
    ) {
        let (simd, groups) = (self.simd, model.data.groups());
        pack(simd, position, groups, &mut self.position);
        self.stretch();
        let (units, rest) = self.position.split_at_mut(self.patches.len() * TERMS.len());
        unpack(rest, 0, state.factors.as_flattened_mut());
        precision.colour(&mut state.factors);
        for (x, centre) in state
            .factors
            .as_flattened_mut()
            .iter_mut()
            .zip(&self.centre)
        {
            *x += centre;
        }

        self.gradient.begin(state);
        let mut image = Image::new(Wide::splat(simd, 0.0));
        let pairs = units.as_chunks_mut().0.iter_mut().zip(&self.patches);
        for (pair, (entries, patch)) in pairs.enumerate() {
            patch.map(&model.prior, entries, &mut image);
            let sum = unit_gradient(&mut self.gradient, &model.prior, pair, &image.unit);
            for k in 0..TERMS.len() {
                entries[k] = sum[k] * image.slopes.0[k] + image.bends.0[k];
            }
            patch.pull_back(entries);
        }

        let factors = force[groups * GROUP_WIDTH..].as_chunks_mut().0;
        self.gradient.scores.write(factors);
        add_cycle_gradient(state, factors);
        for ((force, at), calm) in factors.iter_mut().zip(&state.factors).zip(&state.calm) {
            force[TREND_Y] -= calm * at[TREND_Y];
            force[TREND_U] -= calm * at[TREND_U];
        }
        precision.whiten(factors);
        pack(simd, factors.as_flattened(), 0, rest);
        self.stretch();
        unpack(&self.position, groups, force);
    }
}

/// The gradient of the log posterior in the coefficients and log variances of a `pair` of groups.
#[inline(always)]
fn unit_gradient<S: Simd>(
    gradient: &mut Gradient<S>,
    prior: &Prior,
    pair: usize,
    unit: &Group<Wide<S>>,
) -> [Wide<S>; TERMS.len()] {
    let simd = unit.0[0].0.simd;
    let mut sum = simd.vectorize(
        #[inline(always)]
        || differentiate(gradient, pair, unit).0,
    );
    for (k, prior) in prior.coefficients.iter().enumerate() {
        sum[k] -= (unit.0[k] - prior.mean) * prior.precision();
    }
    for (k, prior) in (COEFFICIENTS..).zip(&prior.variances) {
        sum[k] += unit.0[k].recip() * prior.scale - prior.shape;
    }
    sum
}
