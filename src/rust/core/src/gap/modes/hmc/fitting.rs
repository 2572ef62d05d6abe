//! Fitting a [`Chart`] to draws of one mode.

use nalgebra::{Cholesky, DMatrix};

use super::reparameterisation::{Chart, GROUP_WIDTH, SHEARS};
use super::target::Frame;
use crate::gap::gibbs::factor_sums::{Sums, group_information};
use crate::gap::model::definition::GapModel;
use crate::gap::model::state::CYCLE;
use crate::gap::model::terms::{TERMS, Term::*};
use crate::mcmc::{LowRankMetric, mean_curvature};
use crate::random::Rng;
use crate::simd::{LANES, Lanes};
use crate::{Control, Result};

/// The three factors can be mixed and shifted in twelve ways that the data barely notice.
const MOST_AXES: usize = 12;

impl Chart {
    /// The chart for `samples` of one mode, as flat states.
    pub fn fit(
        model: &GapModel,
        frame: &mut Frame,
        samples: &[Vec<f64>],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        let mut chart = Self::from_curvature(model, frame, samples, control)?;
        let (width, count) = (chart.centre.len(), samples.len());
        let mut position = vec![0.0; width];
        for sample in samples {
            model.read(sample, &mut frame.state);
            // The cycle's level is left at zero: its law is in the factors' precision already.
            let level = frame
                .state
                .factors
                .iter()
                .map(|factors| factors[CYCLE])
                .sum::<f64>()
                / model.data.steps as f64;
            frame
                .state
                .factors
                .iter_mut()
                .for_each(|factors| factors[CYCLE] -= level);
            chart.unbounded(model, &frame.state, &mut position);
            chart
                .centre
                .iter_mut()
                .zip(&position)
                .for_each(|(centre, z)| *centre += z / count as f64);
        }

        let (mut positions, mut forces) =
            (DMatrix::zeros(width, count), DMatrix::zeros(width, count));
        for (column, sample) in samples.iter().enumerate() {
            control.check()?;
            model.read(sample, &mut frame.state);
            frame.adopt(model, &chart);
            frame.locate(model, &chart, &mut position);
            frame.steer(model, &position);
            positions.column_mut(column).copy_from_slice(&position);
            forces.column_mut(column).copy_from_slice(&frame.force);
        }
        for unit in 0..model.data.units {
            control.check()?;
            chart.whiten_unit(unit, &mut positions, &mut forces);
        }
        chart.metric = LowRankMetric::fit(&positions, &forces, MOST_AXES, rng, control)?;
        Ok(chart)
    }

    /// Scales and information from the posterior's mean curvature, with no centre or axes yet.
    fn from_curvature(
        model: &GapModel,
        frame: &mut Frame,
        samples: &[Vec<f64>],
        control: &Control,
    ) -> Result<Self> {
        let (data, count) = (&model.data, samples.len() as f64);
        let mut curvature = vec![Lanes::ZERO; data.groups() * TERMS.len()];
        let mut sums = Sums::new(data.steps);
        for sample in samples {
            control.check()?;
            model.read(sample, &mut frame.state);
            let gradients = frame.steering.group_gradients(model, &frame.state);
            for (group, unit) in frame.state.groups.iter().enumerate() {
                for (k, gradient) in gradients[group].0.into_iter().enumerate() {
                    curvature[group * TERMS.len() + k] += gradient.square() / count;
                }
                // An own cycle blurs the view of the factors much as more noise would.
                let blur = unit[Sigma2Cycle] * 0.75;
                let noise = [
                    unit[Sigma2Y] + blur,
                    unit[Sigma2U] + blur * (unit[Theta1].square() + unit[Theta2].square()),
                ];
                let information =
                    group_information(unit, noise.map(|noise| (noise * count).recip()));
                sums.add_information(data, group, &information);
            }
        }
        let (mut scale, mut softness) = (Vec::new(), Vec::new());
        for (index, curvature) in curvature.into_iter().enumerate() {
            // Between close bounds, the bounds set the scale.
            let room = model
                .prior
                .coefficients
                .get(index % TERMS.len())
                .map_or(f64::INFINITY, |prior| prior.upper - prior.lower);
            let (sd, live) = (
                (curvature + 12.0 / (room * room)).sqrt().recip(),
                data.live(index / TERMS.len()),
            );
            scale.extend(Lanes::from_fn(|lane| if live[lane] > 0.0 { sd[lane] } else { 0.0 }).0);
            softness.extend(Lanes::from_fn(|lane| if live[lane] > 0.0 { sd[lane] } else { 1.0 }).0);
        }
        let information = (0..data.steps).flat_map(sums.information()).collect();
        Ok(Self {
            centre: vec![0.0; Self::width(data)],
            scale,
            softness,
            shear: vec![0.0; data.groups() * SHEARS * LANES],
            information,
            ..Self::default()
        })
    }

    /// Makes the mean curvature among one unit's entries the identity, and carries the draws'
    /// positions and forces over to the new entries.
    fn whiten_unit(
        &mut self,
        unit: usize,
        positions: &mut DMatrix<f64>,
        forces: &mut DMatrix<f64>,
    ) {
        let (group, lane) = (unit / LANES, unit % LANES);
        let first = group * GROUP_WIDTH + lane;
        let mut positions = positions.rows_with_step_mut(first, TERMS.len(), LANES - 1);
        let mut forces = forces.rows_with_step_mut(first, TERMS.len(), LANES - 1);
        let covariance = mean_curvature::<{ TERMS.len() }>(&positions, &forces).try_inverse();
        let Some(root) = covariance.and_then(Cholesky::new).map(|root| root.l()) else {
            return;
        };
        root.solve_lower_triangular_mut(&mut positions);
        forces.copy_from(&root.tr_mul(&forces));
        let mut shares = self.shear[group * SHEARS * LANES + lane..]
            .iter_mut()
            .step_by(LANES);
        for k in 0..TERMS.len() {
            self.scale[first + k * LANES] *= root[(k, k)];
            for (j, share) in (0..k).zip(&mut shares) {
                *share = root[(k, j)] / root[(k, k)];
            }
        }
    }
}
