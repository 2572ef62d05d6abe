//! Fitting a [`Reparameterisation`] to draws of one mode.

use nalgebra::{Cholesky, DMatrix};

use super::reparameterisation::{GROUP_WIDTH, Reparameterisation, SHEARS};
use super::target::Target;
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

impl Reparameterisation {
    /// The reparameterisation for `samples` of one mode, as flat states.
    pub fn fit(
        model: &GapModel,
        target: &mut Target,
        samples: &[Vec<f64>],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        let mut reparam = Self::from_curvature(model, target, samples, control)?;
        let (width, count) = (reparam.centre.len(), samples.len());
        let mut position = vec![0.0; width];
        for sample in samples {
            model.read(sample, &mut target.state);
            // The cycle's level is left at zero: its distribution is in the factors' precision
            // already.
            let level = target
                .state
                .factors
                .iter()
                .map(|factors| factors[CYCLE])
                .sum::<f64>()
                / model.data.steps as f64;
            target
                .state
                .factors
                .iter_mut()
                .for_each(|factors| factors[CYCLE] -= level);
            reparam.unconstrained(model, &target.state, &mut position);
            reparam
                .centre
                .iter_mut()
                .zip(&position)
                .for_each(|(centre, z)| *centre += z / count as f64);
        }

        let (mut positions, mut gradients) =
            (DMatrix::zeros(width, count), DMatrix::zeros(width, count));
        for (column, sample) in samples.iter().enumerate() {
            control.check()?;
            model.read(sample, &mut target.state);
            target.prepare(model, &reparam);
            target.write_position(model, &reparam, &mut position);
            target.update_gradient(model, &position);
            positions.column_mut(column).copy_from_slice(&position);
            gradients
                .column_mut(column)
                .copy_from_slice(&target.gradient);
        }
        for unit in 0..model.data.units {
            control.check()?;
            reparam.whiten_unit(unit, &mut positions, &mut gradients);
        }
        reparam.metric = LowRankMetric::fit(&positions, &gradients, MOST_AXES, rng, control)?;
        Ok(reparam)
    }

    /// Scales and information from the posterior's mean curvature, with no centre or axes yet.
    fn from_curvature(
        model: &GapModel,
        target: &mut Target,
        samples: &[Vec<f64>],
        control: &Control,
    ) -> Result<Self> {
        let (data, count) = (&model.data, samples.len() as f64);
        let mut curvature = vec![Lanes::ZERO; data.groups() * TERMS.len()];
        let mut sums = Sums::new(data.steps);
        for sample in samples {
            control.check()?;
            model.read(sample, &mut target.state);
            let gradients = target.kernel.group_gradients(model, &target.state);
            for (group, unit) in target.state.groups.iter().enumerate() {
                for (k, gradient) in gradients[group].0.into_iter().enumerate() {
                    curvature[group * TERMS.len() + k] += gradient.square() / count;
                }
                // An own cycle blurs the view of the factors much as more noise would.
                let extra_noise = unit[Sigma2Cycle] * 0.75;
                let noise = [
                    unit[Sigma2Y] + extra_noise,
                    unit[Sigma2U] + extra_noise * (unit[Theta1].square() + unit[Theta2].square()),
                ];
                let information =
                    group_information(unit, noise.map(|noise| (noise * count).recip()));
                sums.add_information(data, group, &information);
            }
        }
        let (mut scale, mut softplus_width) = (Vec::new(), Vec::new());
        for (index, curvature) in curvature.into_iter().enumerate() {
            // Between close bounds, the bounds set the scale.
            let room = model
                .prior
                .coefficients
                .get(index % TERMS.len())
                .map_or(f64::INFINITY, |prior| prior.upper - prior.lower);
            let (sd, active) = (
                (curvature + 12.0 / (room * room)).sqrt().recip(),
                data.active(index / TERMS.len()),
            );
            scale.extend(Lanes::from_fn(|lane| if active[lane] > 0.0 { sd[lane] } else { 0.0 }).0);
            softplus_width
                .extend(Lanes::from_fn(|lane| if active[lane] > 0.0 { sd[lane] } else { 1.0 }).0);
        }
        let information = (0..data.steps).flat_map(sums.information()).collect();
        Ok(Self {
            centre: vec![0.0; Self::width(data)],
            scale,
            softplus_width,
            shear: vec![0.0; data.groups() * SHEARS * LANES],
            information,
            ..Self::default()
        })
    }

    /// Makes the mean curvature among one unit's entries the identity, and carries the draws'
    /// positions and gradients over to the new entries.
    fn whiten_unit(
        &mut self,
        unit: usize,
        positions: &mut DMatrix<f64>,
        gradients: &mut DMatrix<f64>,
    ) {
        let (group, lane) = (unit / LANES, unit % LANES);
        let first = group * GROUP_WIDTH + lane;
        let mut positions = positions.rows_with_step_mut(first, TERMS.len(), LANES - 1);
        let mut gradients = gradients.rows_with_step_mut(first, TERMS.len(), LANES - 1);
        let covariance = mean_curvature::<{ TERMS.len() }>(&positions, &gradients).try_inverse();
        let Some(root) = covariance.and_then(Cholesky::new).map(|root| root.l()) else {
            return;
        };
        root.solve_lower_triangular_mut(&mut positions);
        gradients.copy_from(&root.tr_mul(&gradients));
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
