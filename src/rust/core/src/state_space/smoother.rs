//! The state smoother, and the simulation smoother of Durbin and Koopman (2002).

use multiversion::multiversion;

use super::component::{advance, retreat};
use super::filter::{Gains, filter};
use super::form::{Form, each};
use super::matrix::Size;
use super::observations::{Loadings, Observations};
use super::outliers::Scales;
use super::simulate::states_from_shocks;
use crate::simd::Lanes;

#[derive(Debug, Clone, Default)]
pub struct Smoother {
    pub gains: Gains,
    /// The gradient of the log likelihood in each period's predicted state.
    scores: Vec<Lanes>,
}

impl Smoother {
    /// Sets `path` to the states' mean given the data.
    pub fn mean(
        &mut self,
        form: &impl Form,
        scales: &Scales,
        data: &Observations,
        path: &mut [Lanes],
    ) {
        path.fill(Lanes::ZERO);
        self.draw(form, scales, &mut data.clone(), path, || Lanes::ZERO);
    }

    /// Turns the standard normal numbers in `path` into a draw of the states given the data, whose
    /// values it uses up. `normal` gives one more for each further row.
    pub fn draw(
        &mut self,
        form: &impl Form,
        scales: &Scales,
        data: &mut Observations,
        path: &mut [Lanes],
        mut normal: impl FnMut() -> Lanes,
    ) {
        let (periods, stored) = (data.values.len() / form.series(), form.stored());
        states_from_shocks(form, scales, path, 0..periods);
        subtract_series(form, path, data);
        for row in &mut data.further {
            let error = row.variance.sqrt() * normal();
            row.value -= row.loadings.dot(&path[row.period * stored..]) + error;
        }
        filter(form, scales, data, false, Some(&mut self.gains));
        self.scores.resize(periods * stored, Lanes::ZERO);
        add_mean(form, scales, &self.gains, data, &mut self.scores, path);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn subtract_series<F: Form>(form: &F, path: &[Lanes], data: &mut Observations) {
    each!(F::SERIES, form.series(), |series| {
        let (loadings, stored) = (form.loadings(series), form.stored());
        data.subtract(
            series,
            form.series(),
            #[inline(always)]
            |period| loadings.dot(&path[period * stored..][..stored]),
        );
    });
}

/// Takes a row, which the filter kept at `position`, into a `score`. Returns its smoothing error:
/// minus the gradient of the log likelihood in its value.
#[inline(always)]
pub fn absorb(score: &mut [Lanes], loadings: &Loadings, gains: &Gains, position: usize) -> Lanes {
    let (gain, _, mut error) = gains.row(score.len(), position);
    for (gain, score) in gain.iter().zip(score.iter()) {
        error -= *gain * *score;
    }
    loadings.add_to(score, error);
    error
}

/// The backward pass. It gives `error` each row's position and smoothing error, and `score` each
/// period and the gradient in its predicted state.
#[inline(always)]
pub fn smooth_back<F: Form>(
    form: &F,
    gains: &Gains,
    data: &Observations,
    mut error: impl FnMut(usize, Lanes),
    mut score: impl FnMut(usize, &[Lanes]),
) {
    let (mut x, mut position) = (F::Size::vector(form.states()), data.rows());
    let (x, mut further) = (x.as_mut(), data.further.iter().rev().peekable());
    for period in (0..data.values.len() / form.series()).rev() {
        retreat(form, x, data.carried(period + 1));
        while let Some(row) = further.next_if(|row| row.period == period) {
            position -= 1;
            error(position, absorb(x, &row.loadings, gains, position));
        }
        each!(F::SERIES, form.series(), |back| {
            let row = data.row(form, form.series() - 1 - back, period);
            position -= 1;
            error(position, absorb(x, &row.loadings, gains, position));
        });
        if let Some(&multiplier) = data.multipliers.get(period) {
            data.target.add_to(x, multiplier);
        }
        score(period, x);
    }
}

/// Adds the smoothed mean, from a start of mean zero, to `path`.
#[multiversion(targets("x86_64+avx2"))]
fn add_mean<F: Form>(
    form: &F,
    scales: &Scales,
    gains: &Gains,
    data: &Observations,
    scores: &mut [Lanes],
    path: &mut [Lanes],
) {
    let stored = form.stored();
    smooth_back(
        form,
        gains,
        data,
        |_, _| {},
        #[inline(always)]
        |period, x| scores[period * stored..][..stored].copy_from_slice(&x[..stored]),
    );
    let mut x = F::Size::vector(form.states());
    let x = x.as_mut();
    x[..stored].copy_from_slice(&scores[..stored]);
    for state in (0..stored).rev() {
        let start = form.start(state);
        if let Some(correlation) = start.correlation {
            x[state] += correlation * scores[state - 1];
            x[state - 1] += correlation * scores[state];
        }
        x[state] *= start.variance;
    }
    let periods = scores
        .chunks_exact(stored)
        .zip(path.chunks_exact_mut(stored));
    for (period, (scores, states)) in periods.enumerate() {
        if period > 0 {
            advance(form, x, |_| Lanes::ZERO);
            for state in 0..stored {
                x[state] += form.scaled_shock(state, scales.at(period)) * scores[state];
            }
        }
        for state in 0..stored {
            states[state] += x[state];
        }
    }
}
