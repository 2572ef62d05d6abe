//! The posterior as seen through a [`Chart`], with the units' own cycles integrated out.

use multiversion::multiversion;

use super::gradient::{Steering, new_steering};
use super::reparameterisation::{Chart, GROUP_WIDTH, Image, of_group};
use crate::banded::Pivot;
use crate::gap::gibbs::factor_precision::Precision;
use crate::gap::model::definition::GapModel;
use crate::gap::model::posterior::log_posterior;
use crate::gap::model::state::State;
use crate::gap::model::terms::{COEFFICIENTS, Group};
use crate::mcmc::Density;
use crate::numerics::LaneLogProduct;
use crate::simd::Lanes;

/// A state that follows a position on a chart.
pub struct Frame {
    pub state: State,
    /// The gradient of the log density at the last position steered from.
    pub force: Vec<f64>,
    pub steering: Box<dyn Steering>,
    /// Work space: a position with the stretches applied.
    stretched: Vec<f64>,
    slopes: Vec<Group>,
    precision: Precision,
    pivots: Vec<Pivot>,
}

impl Frame {
    pub fn new(model: &GapModel) -> Self {
        let (data, steps) = (&model.data, model.data.steps);
        Self {
            state: State::new(data),
            force: vec![0.0; Chart::width(data)],
            steering: new_steering(data),
            stretched: vec![0.0; Chart::width(data)],
            slopes: vec![Group::default(); data.groups()],
            precision: Precision::new(steps),
            pivots: vec![Pivot::default(); steps],
        }
    }

    /// Fixes the chart's map for the state's `phi`, scales and holes, which must then stay as they are.
    pub fn adopt(&mut self, model: &GapModel, chart: &Chart) {
        self.steering.adopt(model, chart, &self.state);
        let information = chart.information.as_chunks::<9>().0;
        self.precision
            .factor(&self.state, 1.0, |step| information[step]);
    }

    /// Writes the state's position.
    pub fn locate(&self, model: &GapModel, chart: &Chart, position: &mut [f64]) {
        chart.unbounded(model, &self.state, position);
        position
            .iter_mut()
            .zip(&chart.centre)
            .for_each(|(x, centre)| *x -= centre);
        let (units, factors) = position.split_at_mut(chart.scale.len());
        units
            .iter_mut()
            .zip(&chart.scale)
            .for_each(|(x, &scale)| *x = if scale > 0.0 { *x / scale } else { 0.0 });
        for (group, cells) in units.chunks_exact_mut(GROUP_WIDTH).enumerate() {
            let mut entries = of_group(cells, 0);
            chart.patch(&model.prior, group).unshear(&mut entries);
            cells.copy_from_slice(entries.map(|lanes| lanes.0).as_flattened());
        }
        self.precision.bleach(factors.as_chunks_mut().0);
        chart.metric.apply(position, f64::recip);
    }

    /// Works out the force at `position`. The state means nothing until it is settled again.
    pub fn steer(&mut self, model: &GapModel, position: &[f64]) {
        let (state, force) = (&mut self.state, &mut self.force);
        self.steering
            .steer(model, &self.precision, state, position, force);
    }

    /// Moves the state to `position`.
    pub fn settle(&mut self, model: &GapModel, chart: &Chart, position: &[f64]) {
        settle(self, model, chart, position);
    }

    /// The log density of the state as it was last settled, Jacobian included.
    pub fn log_density(&mut self, model: &GapModel, chart: &Chart) -> f64 {
        let mut volume = LaneLogProduct::ONE;
        for (group, slopes) in self.slopes.iter().enumerate() {
            let live = model.data.live(group);
            for (&slope, &scale) in slopes
                .0
                .iter()
                .zip(chart.scale[group * GROUP_WIDTH..].as_chunks().0)
            {
                volume.times(slope * Lanes(scale) + (Lanes::ONE - live));
            }
        }

        log_posterior(model, &self.state, &mut self.pivots)
            + volume.ln().sum()
            + self.precision.log_volume()
            + chart.metric.log_determinant()
    }
}

/// A [`Frame`] as the sampler sees it. Its state follows the last position whose density was asked for.
pub struct TargetDensity<'a> {
    pub model: &'a GapModel,
    pub chart: &'a Chart,
    pub frame: &'a mut Frame,
}

impl Density for TargetDensity<'_> {
    fn update_gradient(&mut self, position: &[f64]) {
        self.frame.steer(self.model, position);
    }

    fn gradient(&self) -> &[f64] {
        &self.frame.force
    }

    fn log_density(&mut self, position: &[f64]) -> f64 {
        self.frame.settle(self.model, self.chart, position);
        self.frame.log_density(self.model, self.chart)
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn settle(frame: &mut Frame, model: &GapModel, chart: &Chart, position: &[f64]) {
    let (state, mut image) = (&mut frame.state, Image::new(Lanes::ZERO));
    frame.stretched.copy_from_slice(position);
    chart.metric.apply(&mut frame.stretched, |scale| scale);
    let (units, factors) = frame.stretched.split_at(chart.scale.len());
    state.factors.as_flattened_mut().copy_from_slice(factors);
    frame.precision.colour(&mut state.factors);
    let centres = &chart.centre[units.len()..];
    for (x, centre) in state.factors.as_flattened_mut().iter_mut().zip(centres) {
        *x += centre;
    }
    for (group, (unit, slopes)) in state.groups.iter_mut().zip(&mut frame.slopes).enumerate() {
        let patch = chart.patch(&model.prior, group);
        patch.map(&model.prior, &of_group(units, group), &mut image);
        (*unit, *slopes) = (image.unit, image.slopes);
        for x in &mut unit.0[..COEFFICIENTS] {
            *x *= model.data.live(group);
        }
    }
}
