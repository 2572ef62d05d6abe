//! The force at a position on a chart. It only steers proposals, which are then judged exactly, so
//! it is worked out in single precision, two groups at a time. Its rounding is the same whenever a
//! position is visited, and that is all that a reversible move needs.

use fearless_simd::{Simd, dispatch};

use super::GapModel;
use super::chart::{Chart, GROUP_WIDTH, Image, Patch};
use super::common_cycle::add_cycle_gradient;
use super::data::Data;
use super::factors::Precision;
use super::gradient::{Gradient, differentiate};
use super::prior::Prior;
use super::state::{COEFFICIENTS, Group, State, TERMS, TREND_U, TREND_Y};
use crate::lanes::{LANES, Lanes};
use crate::vector::Vector;
use crate::wide::{Wide, level};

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
        self.stretches.clone_from(&chart.stretches);
        self.axes
            .resize(width * chart.stretches.len(), Wide::splat(simd, 0.0));
        let axes = chart.axes.chunks_exact(chart.centre.len());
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

#[inline(always)]
fn join<S: Simd, const N: usize>(simd: S, low: &[Lanes; N], high: &[Lanes; N]) -> [Wide<S>; N] {
    let mut joined = [Wide::splat(simd, 0.0); N];
    for k in 0..N {
        joined[k] = Wide::join(simd, low[k], high[k]);
    }
    joined
}

/// Packs a position of so many `groups`.
#[inline(always)]
fn pack<S: Simd>(simd: S, position: &[f64], groups: usize, packed: &mut [Wide<S>]) {
    let (units, factors) = position.split_at(groups * GROUP_WIDTH);
    let (pairs, rest) = packed.split_at_mut(groups.div_ceil(2) * TERMS.len());
    let cells = units.as_chunks().0.chunks(2 * TERMS.len());
    for (pair, cells) in pairs.chunks_exact_mut(TERMS.len()).zip(cells) {
        for (k, wide) in pair.iter_mut().enumerate() {
            let high = cells.get(TERMS.len() + k).copied().unwrap_or_default();
            *wide = Wide::join(simd, Lanes(cells[k]), Lanes(high));
        }
    }
    let (whole, part) = factors.as_chunks::<{ 2 * LANES }>();
    let mut last = [0.0; 2 * LANES];
    last[..part.len()].copy_from_slice(part);
    for (k, wide) in rest.iter_mut().enumerate() {
        let halves = whole.get(k).unwrap_or(&last).as_chunks().0;
        *wide = Wide::join(simd, Lanes(halves[0]), Lanes(halves[1]));
    }
}

/// Undoes [`pack`].
#[inline(always)]
fn unpack<S: Simd>(packed: &[Wide<S>], groups: usize, position: &mut [f64]) {
    let (units, factors) = position.split_at_mut(groups * GROUP_WIDTH);
    let (pairs, rest) = packed.split_at(groups.div_ceil(2) * TERMS.len());
    let cells = units.as_chunks_mut().0.chunks_mut(2 * TERMS.len());
    for (pair, cells) in pairs.chunks_exact(TERMS.len()).zip(cells) {
        for (k, wide) in pair.iter().enumerate() {
            let [low, high] = wide.halves();
            cells[k] = low.0;
            if let Some(cell) = cells.get_mut(TERMS.len() + k) {
                *cell = high.0;
            }
        }
    }
    let (whole, part) = factors.as_chunks_mut::<{ 2 * LANES }>();
    for (wide, cells) in rest.iter().zip(&mut *whole) {
        let [low, high] = wide.halves();
        cells.copy_from_slice([low.0, high.0].as_flattened());
    }
    for (k, x) in part.iter_mut().enumerate() {
        *x = f64::from(rest[whole.len()].0[k]);
    }
}
