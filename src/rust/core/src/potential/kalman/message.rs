//! What the data from a step on say about its predicted state.
//!
//! Let `r` and `N` be the gradient and the curvature of the log likelihood in a step's predicted
//! state. Adding `d` to the variance of the shock to state `i` multiplies the likelihood by
//! `exp(d r_i² / 2g) / √g`, with `g = 1 + d N_ii`. It changes `r` and `N` by a term of rank one,
//! and leaves the filter's earlier steps as they are.

use super::filter::{Gains, room};
use super::rows::{Row, Rows};
use super::smoother::absorb;
use crate::potential::model::state::Group;
use crate::potential::model::system::shocked_state;
use crate::simd::Lanes;

pub struct Message<const N: usize> {
    pub score: [Lanes; N],
    /// Its lower triangle alone.
    pub curvature: [[Lanes; N]; N],
    /// How many of all rows, and of the further ones, are still to be taken in.
    left: [usize; 2],
}

impl<const N: usize> Message<N> {
    /// What lies after the last step.
    pub fn new(rows: &Rows) -> Self {
        Self {
            score: [Lanes::ZERO; N],
            curvature: [[Lanes::ZERO; N]; N],
            left: [rows.count(), rows.further.len()],
        }
    }

    /// From the next step's predicted state to this one's.
    #[inline(always)]
    pub fn step_back(&mut self, group: &Group, rows: &Rows, gains: &Gains, step: usize) {
        let system = &group.system;
        rows.retreat(system, &mut self.score, step);
        sandwich(
            &mut self.curvature,
            #[inline(always)]
            |x| rows.retreat(system, x, step),
        );
        while let Some(row) = rows.further[..self.left[1]]
            .last()
            .filter(|x| x.step == step)
        {
            self.left[1] -= 1;
            self.take(row, gains);
        }
        for series in (2..room(N).min(system.series)).rev() {
            self.take(&rows.series::<N>(system, series, step), gains);
        }
        // Written out, the usual series have constant positions.
        if room(N) > 1 && system.series > 1 {
            self.take(&rows.series::<N>(system, 1, step), gains);
        }
        self.take(&rows.series::<N>(system, 0, step), gains);
    }

    #[inline(always)]
    fn take(&mut self, row: &Row, gains: &Gains) {
        self.left[0] -= 1;
        absorb(&mut self.score, row, gains, self.left[0]);
        let (gain, mut weight, _) = gains.row::<N>(self.left[0]);
        let mut product = [Lanes::ZERO; N];
        for (i, product) in product.iter_mut().enumerate() {
            *product = gain[0] * self.curvature[i][0];
            for (j, &gain) in gain.iter().enumerate().skip(1) {
                *product += gain * self.curvature[i.max(j)][i.min(j)];
            }
            weight += gain[i] * *product;
        }
        // The change is z w' + w z', with w = weight z / 2 - N K.
        product.iter_mut().for_each(|x| *x = -*x);
        row.add_to(&mut product, weight * 0.5);
        for (state, coefficient) in row.states().into_iter().zip(row.coefficients) {
            self.add_both_ways(state, coefficient, &product);
        }
        if row.summed {
            self.add_both_ways(N - 1, Lanes::ONE, &product);
        }
    }

    #[inline(always)]
    fn add_both_ways(&mut self, state: usize, coefficient: Lanes, vector: &[Lanes; N]) {
        for (other, &x) in vector.iter().enumerate() {
            self.curvature[state.max(other)][state.min(other)] += coefficient * x;
        }
        self.curvature[state][state] += coefficient * vector[state];
    }

    /// The arguments of `ScaleMixture::draw_for_shock` for one layer, where the other has the
    /// factors `other`.
    #[inline(always)]
    pub fn evidence(&self, group: &Group, step: usize, shock: usize, other: Lanes) -> [Lanes; 2] {
        let state = shocked_state(shock);
        let (unscaled, curvature) = (
            group.system.shock_variance(state),
            self.curvature[state][state],
        );
        let (variance, curvature) = (unscaled * other, curvature.map(|x| x.max(1e-300)));
        let ratio = unscaled * curvature * (other - group.factors_at(step)[shock]) + 1.0;
        // Rounding can leave a trace of a score where nothing is known.
        let known = (variance * curvature).map(|x| f64::from(x > 1e-12));
        [
            variance * curvature / ratio,
            known * self.score[state].square() / (curvature * ratio),
        ]
    }

    #[inline(always)]
    pub fn rescale(&mut self, group: &mut Group, step: usize, shock: usize, layers: (Lanes, f64)) {
        let (state, old) = (shocked_state(shock), group.factors_at(step)[shock]);
        let factors = layers.0 * layers.1;
        group.set_layers(step, shock, layers);
        if factors == old {
            return;
        }
        let change = group.system.shock_variance(state) * (factors - old);
        let weight = change / (change * self.curvature[state][state] + 1.0);
        let (column, score) = (column(&self.curvature, state), self.score[state]);
        for (i, row) in self.curvature.iter_mut().enumerate() {
            let weighted = column[i] * weight;
            self.score[i] -= weighted * score;
            for (x, &other) in row[..=i].iter_mut().zip(&column) {
                *x -= weighted * other;
            }
        }
    }
}

/// A column of the symmetric matrix that has this lower triangle.
#[inline(always)]
fn column<const N: usize>(lower: &[[Lanes; N]; N], j: usize) -> [Lanes; N] {
    let mut column = [Lanes::ZERO; N];
    for (i, x) in column.iter_mut().enumerate() {
        *x = lower[i.max(j)][i.min(j)];
    }
    column
}

/// Replaces that matrix M with A M A', where `apply` multiplies a vector by A.
#[inline(always)]
fn sandwich<const N: usize>(lower: &mut [[Lanes; N]; N], apply: impl Fn(&mut [Lanes; N])) {
    let mut half = [[Lanes::ZERO; N]; N];
    for (j, half) in half.iter_mut().enumerate() {
        *half = column(lower, j);
        apply(half);
    }
    for (i, lower) in lower.iter_mut().enumerate() {
        let mut row = [Lanes::ZERO; N];
        for (x, half) in row.iter_mut().zip(&half) {
            *x = half[i];
        }
        apply(&mut row);
        for j in 0..N {
            if j <= i {
                lower[j] = row[j];
            }
        }
    }
}
