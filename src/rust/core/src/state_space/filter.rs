//! The Kalman filter.

use multiversion::multiversion;

use super::component::advance;
use super::form::{Form, each};
use super::matrix::{Size, Symmetric};
use super::observations::{Loadings, Observations, Row};
use super::outliers::Scales;
use crate::numerics::LaneLogProduct;
use crate::simd::Lanes;

/// What the filter learnt.
#[derive(Debug, Clone, Default)]
pub struct Gains {
    /// For each row, in order: its gain, its precision and its scaled innovation.
    rows: Vec<Lanes>,
    /// With multipliers, for each period: the covariance of the predicted state with their target.
    crosses: Vec<Lanes>,
}

impl Gains {
    #[inline(always)]
    pub(super) fn row(&self, states: usize, row: usize) -> (&[Lanes], Lanes, Lanes) {
        let numbers = &self.rows[row * (states + 2)..][..states + 2];
        (&numbers[..states], numbers[states], numbers[states + 1])
    }

    #[inline(always)]
    pub(super) fn cross(&self, states: usize, period: usize) -> &[Lanes] {
        &self.crosses[period * states..][..states]
    }

    /// Gives a row another innovation, and takes that into `mean`.
    #[inline(always)]
    pub(super) fn refilter(&mut self, row: usize, innovation: Lanes, mean: &mut [Lanes]) {
        let states = mean.len();
        let numbers = &mut self.rows[row * (states + 2)..][..states + 2];
        numbers[states + 1] = numbers[states] * innovation;
        for (mean, gain) in mean.iter_mut().zip(numbers.iter()) {
            *mean += *gain * innovation;
        }
    }
}

/// Each lane's log likelihood, up to a constant.
pub fn log_likelihood(form: &impl Form, scales: &Scales, data: &Observations) -> Lanes {
    filter(form, scales, data, true, None)
}

/// The same, keeping the gains if asked, and only then heeding the multipliers. Unless `centred`,
/// the states start with a mean of zero.
#[multiversion(targets("x86_64+avx2"))]
pub fn filter<F: Form>(
    form: &F,
    scales: &Scales,
    data: &Observations,
    centred: bool,
    gains: Option<&mut Gains>,
) -> Lanes {
    let (mut at, states) = (Moments::start(form, centred), form.states());
    let (mut kept, mut crosses) = gains
        .map(|Gains { rows, crosses }| {
            rows.resize(data.rows() * (states + 2), Lanes::ZERO);
            crosses.resize(data.multipliers.len() * states, Lanes::ZERO);
            (
                rows.chunks_exact_mut(states + 2),
                crosses.chunks_exact_mut(states),
            )
        })
        .unzip();
    let mut further = data.further.iter().peekable();
    for period in 0..data.values.len() / form.series() {
        if period > 0 {
            at.predict(form, data, period, scales.at(period));
        }
        if let Some(keep) = crosses.as_mut().and_then(Iterator::next) {
            at.set_cross(&data.target);
            for (mean, &cross) in at.mean.as_mut().iter_mut().zip(at.cross.as_ref()) {
                *mean += cross * data.multipliers[period];
            }
            keep.copy_from_slice(at.cross.as_ref());
        }
        each!(F::SERIES, form.series(), |series| {
            let row = data.row(form, series, period);
            at.update(&row, kept.as_mut().and_then(Iterator::next));
        });
        while let Some(row) = further.next_if(|row| row.period == period) {
            at.update(row, kept.as_mut().and_then(Iterator::next));
        }
    }
    (at.squares + at.determinant.ln()) * -0.5
}

struct Moments<S: Size> {
    mean: S::Vector,
    covariance: Symmetric<S>,
    /// Each state's covariance with the row in hand, and its gain.
    cross: S::Vector,
    gain: S::Vector,
    squares: Lanes,
    determinant: LaneLogProduct,
}

impl<S: Size> Moments<S> {
    #[inline(always)]
    fn start(form: &impl Form<Size = S>, centred: bool) -> Self {
        let states = form.states();
        let (mut mean, mut covariance) = (S::vector(states), Symmetric::zero(states));
        for state in 0..form.stored() {
            let start = form.start(state);
            mean.as_mut()[state] = start.mean * f64::from(centred);
            covariance[[state, state]] = start.variance;
            if let Some(correlation) = start.correlation {
                covariance[[state, state - 1]] = start.variance * correlation;
            }
        }
        Self {
            mean,
            covariance,
            cross: S::vector(states),
            gain: S::vector(states),
            squares: Lanes::ZERO,
            determinant: LaneLogProduct::ONE,
        }
    }

    #[inline(always)]
    fn predict(&mut self, form: &impl Form, data: &Observations, period: usize, scales: &[Lanes]) {
        advance(form, self.mean.as_mut(), data.carried(period));
        advance(form, &mut self.covariance, data.carried(period));
        for state in 0..form.stored() {
            self.covariance[[state, state]] += form.scaled_shock(state, scales);
        }
    }

    #[inline(always)]
    fn set_cross(&mut self, loadings: &Loadings) {
        for (state, cross) in self.cross.as_mut().iter_mut().enumerate() {
            *cross = loadings.apply(
                #[inline(always)]
                |other| self.covariance[[state, other]],
            );
        }
    }

    #[inline(always)]
    fn update(&mut self, row: &Row, keep: Option<&mut [Lanes]>) {
        // Most rows of a series that is averaged are missing.
        if row.observed == Lanes::ZERO {
            self.determinant.times(Lanes::ONE);
            if let Some(keep) = keep {
                keep.fill(Lanes::ZERO);
            }
            return;
        }
        self.set_cross(&row.loadings);
        let (mean, cross, gain) = (self.mean.as_mut(), self.cross.as_ref(), self.gain.as_mut());
        let variance =
            (row.loadings.dot(cross) + row.variance) * row.observed + (Lanes::ONE - row.observed);
        let (precision, innovation) = (row.observed / variance, row.value - row.loadings.dot(mean));
        for state in 0..mean.len() {
            gain[state] = cross[state] * precision;
            mean[state] += gain[state] * innovation;
        }
        self.covariance.subtract_product(gain, cross);
        self.squares += precision * innovation * innovation;
        self.determinant.times(variance);
        if let Some(keep) = keep {
            let states = gain.len();
            keep[..states].copy_from_slice(gain);
            (keep[states], keep[states + 1]) = (precision, precision * innovation);
        }
    }
}
