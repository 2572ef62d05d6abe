//! What the data from a period on say about its predicted state.
//!
//! Let `r` and `N` be the gradient and the curvature of the log likelihood in that state. Adding
//! `d` to the variance of the shock to state `i` multiplies the likelihood by
//! `exp(d r_i² / 2g) / √g`, with `g = 1 + d N_ii`. It changes `r` and `N` by a term of rank one,
//! and leaves the filter's earlier periods as they are.

use super::draw::Filtered;
use crate::numerics::LaneLogProduct;
use crate::simd::Lanes;
use crate::state_space::component::retreat;
use crate::state_space::form::{Form, each};
use crate::state_space::matrix::{Size, Symmetric};
use crate::state_space::observations::Row;
use crate::state_space::smoother::absorb;

/// A scaled shock in one period.
#[derive(Debug, Clone, Copy)]
pub struct Shock {
    pub period: usize,
    pub scale: usize,
    pub state: usize,
}

pub struct Information<'a, F: Form> {
    pub model: Filtered<'a, F>,
    pub score: <F::Size as Size>::Vector,
    pub curvature: Symmetric<F::Size>,
    work: [<F::Size as Size>::Vector; 2],
    /// How many of all rows, and of the further ones, are still to be taken in.
    left: [usize; 2],
    /// Over the changes so far, the sum of `d r_i² / g` and the product of `g`.
    squares: Lanes,
    determinant: LaneLogProduct,
}

impl<'a, F: Form> Information<'a, F> {
    /// What lies after the last period.
    pub fn new(model: Filtered<'a, F>) -> Self {
        let states = model.form.states();
        Self {
            score: F::Size::vector(states),
            curvature: Symmetric::zero(states),
            work: [(); 2].map(|()| F::Size::vector(states)),
            left: [model.data.rows(), model.data.further.len()],
            squares: Lanes::ZERO,
            determinant: LaneLogProduct::ONE,
            model,
        }
    }

    /// What the changes so far have added to the log likelihood.
    pub fn gain(&self) -> Lanes {
        (self.squares - self.determinant.ln()) * 0.5
    }

    /// From the next period's predicted state to this one's.
    #[inline(always)]
    pub fn move_back(&mut self, period: usize) {
        let (form, data) = (self.model.form, self.model.data);
        retreat(form, self.score.as_mut(), data.carried(period + 1));
        retreat(form, &mut self.curvature, data.carried(period + 1));
        while let Some(row) = data.further[..self.left[1]]
            .last()
            .filter(|x| x.period == period)
        {
            self.left[1] -= 1;
            self.take(row);
        }
        each!(F::SERIES, form.series(), |back| {
            self.take(&data.row(form, form.series() - 1 - back, period));
        });
    }

    #[inline(always)]
    fn take(&mut self, row: &Row) {
        self.left[0] -= 1;
        if row.observed == Lanes::ZERO {
            return;
        }
        let (score, change) = (self.score.as_mut(), self.work[0].as_mut());
        absorb(score, &row.loadings, self.model.gains, self.left[0]);
        let (gain, mut weight, _) = self.model.gains.row(score.len(), self.left[0]);
        self.curvature.times(gain, change);
        for (change, &gain) in change.iter_mut().zip(gain) {
            weight += gain * *change;
            *change = -*change;
        }
        // With loadings z and gain K, N gains z w' + w z', where w = weight z / 2 - N K.
        row.loadings.add_to(change, weight * 0.5);
        row.loadings.each(
            #[inline(always)]
            |state, coefficient| {
                for (other, &x) in change.iter().enumerate() {
                    self.curvature[[state, other]] += coefficient * x;
                }
                self.curvature[[state, state]] += coefficient * change[state];
            },
        );
    }

    #[inline(always)]
    pub fn layers(&self, shock: Shock) -> (Lanes, f64) {
        self.model.scales.layers(shock.period, shock.scale)
    }

    /// The arguments of `ScaleMixture::draw_for_shock` for one layer, where the other has the
    /// factors `other`.
    #[inline(always)]
    pub fn evidence(&self, shock: Shock, other: Lanes) -> [Lanes; 2] {
        let (state, present) = (shock.state, self.model.scales.at(shock.period)[shock.scale]);
        let unscaled = self.model.form.shock(state);
        let curvature = self.curvature[[state, state]].map(|x| x.max(1e-300));
        let information = unscaled * other * curvature;
        // Rounding can leave a trace of a score where nothing is known.
        let known = information.map(|x| f64::from(x > 1e-12));
        let square = known * self.score.as_ref()[state].square();
        if other == present {
            return [information, square / curvature];
        }
        let ratio = unscaled * curvature * (other - present) + 1.0;
        [information / ratio, square / (curvature * ratio)]
    }

    #[inline(always)]
    pub fn rescale(&mut self, shock: Shock, layers: (Lanes, f64)) {
        let (state, scales) = (shock.state, &mut *self.model.scales);
        let (old, new) = (scales.at(shock.period)[shock.scale], layers.0 * layers.1);
        scales.set_layers(shock.period, shock.scale, layers);
        if new == old {
            return;
        }
        let change = self.model.form.shock(state) * (new - old);
        let ratio = change * self.curvature[[state, state]] + 1.0;
        let weight = change / ratio;
        let ([column, weighted], score) = (&mut self.work, self.score.as_mut());
        let (column, weighted, own) = (column.as_mut(), weighted.as_mut(), score[state]);
        self.squares += weight * own * own;
        self.determinant.times(ratio);
        for i in 0..score.len() {
            column[i] = self.curvature[[i, state]];
            weighted[i] = column[i] * weight;
            score[i] -= weighted[i] * own;
        }
        self.curvature.subtract_product(weighted, column);
    }
}
