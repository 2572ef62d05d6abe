//! How an estimate depends on the data (Koopman and Harvey 2003), and on the multipliers.

use multiversion::multiversion;

use super::component::advance;
use super::filter::{Gains, filter};
use super::form::{Form, each};
use super::matrix::Size;
use super::observations::{Loadings, Observations};
use super::outliers::Scales;
use super::smoother::smooth_back;
use crate::simd::Lanes;

/// The weight of each row in the smoothed mean of `Σ coefficients(t) target(t)`. They are in the
/// filter's order: for each period its series, and then its further rows. A missing row has none.
///
/// With multipliers `a`, data of zero and a start of zero, the smoothing errors are
/// `-Var(rows)⁻¹ Cov(rows, target) a`, which are the weights but for their sign.
pub fn weights(
    form: &impl Form,
    scales: &Scales,
    data: &Observations,
    target: Loadings,
    coefficients: &[Lanes],
) -> Vec<Lanes> {
    let mut data = Observations {
        multipliers: coefficients.to_vec(),
        target,
        ..data.clone()
    };
    data.values.fill(Lanes::ZERO);
    data.further.iter_mut().for_each(|x| x.value = Lanes::ZERO);
    let (mut gains, mut weights) = (Gains::default(), vec![Lanes::ZERO; data.rows()]);
    filter(form, scales, &data, false, Some(&mut gains));
    let keep = |row: usize, error: Lanes| weights[row] = -error;
    smooth_back(form, &gains, &data, keep, |_, _| {});
    weights
}

/// Sets `product`, by period, to the covariance of the data's target given its rows, times its
/// multipliers. The `gains` may come from filtering those rows with any other multipliers, and
/// their innovations are overwritten. So a product costs two passes over vectors, and no matrix.
#[multiversion(targets("x86_64+avx2"))]
pub fn covariance_product<F: Form>(
    form: &F,
    data: &Observations,
    gains: &mut Gains,
    product: &mut [Lanes],
) {
    let (states, mut position) = (form.states(), 0);
    let (mut x, mut further) = (F::Size::vector(states), data.further.iter().peekable());
    let x = x.as_mut();
    for (period, &multiplier) in data.multipliers.iter().enumerate() {
        advance(form, x, data.carried(period));
        product[period] = data.target.dot(x);
        for (x, &cross) in x.iter_mut().zip(gains.cross(states, period)) {
            *x += cross * multiplier;
        }
        each!(F::SERIES, form.series(), |series| {
            let innovation = -data.row(form, series, period).loadings.dot(x);
            gains.refilter(position, innovation, x);
            position += 1;
        });
        while let Some(row) = further.next_if(|row| row.period == period) {
            gains.refilter(position, -row.loadings.dot(x), x);
            position += 1;
        }
    }
    smooth_back(
        form,
        gains,
        data,
        |_, _| {},
        #[inline(always)]
        |period, score| {
            let mut sum = product[period];
            for (&score, &cross) in score.iter().zip(gains.cross(states, period)) {
                sum += cross * score;
            }
            product[period] = sum;
        },
    );
}
