//! Fitting a [`Chart`] to draws of one mode.

use nalgebra::{Cholesky, DMatrix, DMatrixViewMut, Dyn, SMatrix, SVector, SymmetricEigen};

use super::GapModel;
use super::chart::{Chart, GROUP_WIDTH, SHEARS};
use super::factors::{Sums, group_information};
use super::frame::Frame;
use super::state::{CYCLE, TERMS, Term::*};
use crate::lanes::{LANES, Lanes};
use crate::random::{Rng, normal};
use crate::{Control, Result};

/// The three factors can be mixed and shifted in twelve ways that the data barely notice.
const MOST_AXES: usize = 12;

type Square = SMatrix<f64, { TERMS.len() }, { TERMS.len() }>;
type Entries = SVector<f64, { TERMS.len() }>;
/// One unit's rows of a matrix with a column for each draw.
type Rows<'a> = DMatrixViewMut<'a, f64, Dyn, Dyn>;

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
        chart.find_axes(&positions, &forces, rng, control)?;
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
        let covariance = unit_curvature(&positions, &forces).try_inverse();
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

    /// Finds the directions in which the positions' spread most exceeds the forces', by subspace
    /// iteration. Where the chart is good a force is minus its position, so the difference has far
    /// less noise than either. Among these directions, spread and curvature are made to agree.
    fn find_axes(
        &mut self,
        positions: &DMatrix<f64>,
        forces: &DMatrix<f64>,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<()> {
        let rank = MOST_AXES
            .min(positions.ncols() / 10)
            .min(positions.nrows() / 4);
        if rank == 0 || !positions.iter().chain(forces.iter()).all(|x| x.is_finite()) {
            return Ok(());
        }
        let mut axes = DMatrix::from_fn(positions.nrows(), rank, |_, _| normal(rng));
        let scores = |axes: &DMatrix<f64>| [positions, forces].map(|x| axes.transpose() * x);
        for _ in 0..8 {
            control.check()?;
            let [x, f] = scores(&axes);
            axes = (positions * x.transpose() - forces * f.transpose())
                .qr()
                .q();
        }
        let [spread, curvature] = scores(&axes).map(|x| &x * x.transpose());
        let Some(found) = balance(spread, curvature) else {
            return Ok(());
        };
        let axes = axes * found.eigenvectors;
        for (axis, variance) in axes.column_iter().zip(&found.eigenvalues) {
            let stretch = variance.sqrt();
            if stretch > 1.5 && stretch.is_finite() {
                self.axes.extend(axis.iter());
                self.stretches.push(stretch);
            }
        }
        Ok(())
    }
}

/// The mean curvature among a unit's entries is the mean product of their forces. The mean product
/// of forces and positions is known to be minus the identity, so its error corrects the other's.
fn unit_curvature(positions: &Rows, forces: &Rows) -> Square {
    let count = forces.ncols() as f64;
    let (mut products, mut error) = (Square::zeros(), Square::identity());
    for (x, f) in positions.column_iter().zip(forces.column_iter()) {
        let [x, f] = [x, f].map(|column| Entries::from_iterator(column.iter().copied()));
        products += f * f.transpose() / count;
        error += f * x.transpose() / count;
    }
    // A few draws say little about so many pairs.
    let trust = count / (count + 20.0);
    let products = products * trust + Square::from_diagonal(&products.diagonal()) * (1.0 - trust);
    let correction = error * products * (0.5 * trust);
    products + correction + correction.transpose()
}

/// The geometric mean of `spread` and the inverse of `curvature`, by its eigenvectors.
fn balance(spread: DMatrix<f64>, curvature: DMatrix<f64>) -> Option<SymmetricEigen<f64, Dyn>> {
    let decompose = |x: DMatrix<f64>| x.try_symmetric_eigen(f64::EPSILON, 1000);
    let root = curvature.cholesky()?.l();
    let mut middle = decompose(root.transpose() * spread * &root)?;
    middle.eigenvalues.apply(|x| *x = x.max(0.0).sqrt());
    let inverse = root.try_inverse()?;
    decompose(inverse.transpose() * middle.recompose() * inverse)
}
