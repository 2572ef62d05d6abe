//! The common factors' banded precision, given everything else.
//!
//! Each trend shock meets the cycle only through its own step, so eliminating the trend shocks
//! leaves a pentadiagonal precision for the cycle.

use super::factor_sums::Information;
use crate::ar2;
use crate::gap::model::state::{CYCLE, Factors, State, TREND_U, TREND_Y, cycle_changes};

#[derive(Debug, Clone, Copy, Default)]
struct Row {
    /// The conditional standard deviation of each factor.
    sd: Factors,
    /// ηy's slope on Δc, and ηu's on Δc and lagged Δc.
    slopes: [f64; 3],
    /// The cycle's row of the precision from the diagonal on; then its pivot and multipliers.
    band: [f64; 3],
}

/// The factors' precision, as `R'R` with `R` triangular.
#[derive(Debug, Clone)]
pub struct Precision(Vec<Row>);

impl Precision {
    pub fn new(steps: usize) -> Self {
        Self(vec![Row::default(); steps])
    }

    /// Factors the sum of the prior's precision and the data's `information` at each step.
    #[inline(always)]
    pub fn factor(
        &mut self,
        state: &State,
        cycle_variance: f64,
        information: impl Fn(usize) -> Information,
    ) {
        let (rows, prior) = (&mut self.0, cycle_variance.recip());
        rows.fill(Row::default());
        let [diagonal, corner] = ar2::stationary_precision(state.phi).map(|x| x * prior);
        (rows[0].band, rows[1].band[0]) = ([diagonal, corner, 0.0], diagonal);
        let shock = [-state.phi[1], -state.phi[0], 1.0];
        for step in 2..rows.len() {
            let (relative_precision, [yy, yc, cc, uu, un, ul, nn, nl, ll]) =
                (state.relative_precision[step], information(step));
            let (y, u) = ((1.0 + yy).recip(), (1.0 + uu).recip());
            rows[step].slopes = [yc * y, un * u, ul * u];
            rows[step].sd = [
                0.0,
                (y / relative_precision).sqrt(),
                (u / relative_precision).sqrt(),
            ];
            // What is left for (Δc, lagged Δc), and then for the three values of the cycle.
            let (now, both, lag) = (
                cc - yc * yc * y + nn - un * un * u,
                nl - un * ul * u,
                ll - ul * ul * u,
            );
            let block = [
                [lag, both - lag, -both],
                [now - 2.0 * both + lag, both - now, 0.0],
                [now, 0.0, 0.0],
            ];
            for i in 0..3 {
                for j in i..3 {
                    rows[step - 2 + i].band[j - i] +=
                        relative_precision * (block[i][j - i] + prior * shock[i] * shock[j]);
                }
            }
        }
        // Not `crate::banded`: its order of operations rounds differently, which would change
        // draws.
        for step in 0..rows.len() {
            let [pivot, next, after] = rows[step].band;
            rows[step].band = [pivot, next / pivot, after / pivot];
            rows[step].sd[CYCLE] = pivot.sqrt().recip();
            if let Some(row) = rows.get_mut(step + 1) {
                row.band[0] -= next * next / pivot;
                row.band[1] -= next * after / pivot;
            }
            if let Some(row) = rows.get_mut(step + 2) {
                row.band[0] -= after * after / pivot;
            }
        }
    }

    /// Solves `R'x = scores` in place.
    #[inline(always)]
    pub fn solve_transposed(&self, x: &mut [Factors]) {
        for (step, row) in self.0.iter().enumerate().skip(2) {
            let change = row.slopes[0] * x[step][TREND_Y] + row.slopes[1] * x[step][TREND_U];
            let lagged = row.slopes[2] * x[step][TREND_U];
            x[step][CYCLE] -= change;
            x[step - 1][CYCLE] += change - lagged;
            x[step - 2][CYCLE] += lagged;
        }
        let (mut due, mut due_next) = (0.0, 0.0);
        for (row, x) in self.0.iter().zip(x) {
            x[CYCLE] -= due;
            (due, due_next) = (due_next + row.band[1] * x[CYCLE], row.band[2] * x[CYCLE]);
            *x = [0, 1, 2].map(|k| x[k] * row.sd[k]);
        }
    }

    /// Multiplies by `R` in place, undoing [`Self::solve`].
    pub fn multiply(&self, x: &mut [Factors]) {
        for (step, row) in self.0.iter().enumerate().skip(2) {
            let (change, lagged) = cycle_changes(x, step);
            x[step][TREND_Y] = (x[step][TREND_Y] + row.slopes[0] * change) / row.sd[TREND_Y];
            x[step][TREND_U] = (x[step][TREND_U] + row.slopes[1] * change + row.slopes[2] * lagged)
                / row.sd[TREND_U];
        }
        for (step, row) in self.0.iter().enumerate() {
            let cycle = |ahead: usize| x.get(step + ahead).map_or(0.0, |x| x[CYCLE]);
            x[step][CYCLE] =
                (cycle(0) + row.band[1] * cycle(1) + row.band[2] * cycle(2)) / row.sd[CYCLE];
        }
    }

    /// The log determinant of [`Self::solve`].
    pub fn log_jacobian(&self) -> f64 {
        let jacobian = |(step, row): (usize, &Row)| {
            if step < 2 {
                row.sd[CYCLE]
            } else {
                row.sd.iter().product()
            }
        };
        self.0.iter().enumerate().map(jacobian).map(f64::ln).sum()
    }

    /// Solves `Rx = noise` in place.
    #[inline(always)]
    pub fn solve(&self, x: &mut [Factors]) {
        let (mut next, mut after) = (0.0, 0.0);
        for (row, x) in self.0.iter().zip(x.iter_mut()).rev() {
            *x = [0, 1, 2].map(|k| x[k] * row.sd[k]);
            x[CYCLE] = (x[CYCLE] - row.band[2] * after) - row.band[1] * next;
            (next, after) = (x[CYCLE], next);
        }
        for (step, row) in self.0.iter().enumerate().skip(2) {
            let (change, lagged) = cycle_changes(x, step);
            x[step][TREND_Y] -= row.slopes[0] * change;
            x[step][TREND_U] -= row.slopes[1] * change + row.slopes[2] * lagged;
        }
    }
}
