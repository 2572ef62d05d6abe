//! The common factors given everything else: a Gaussian with a banded precision.
//!
//! Each trend shock meets the cycle only through its own step, so eliminating the trend shocks
//! leaves a pentadiagonal precision for the cycle.

use multiversion::multiversion;

use super::common_cycle::stationary_precision;
use super::data::{Data, Pair};
use super::state::{CYCLE, Factors, Group, State, TREND_U, TREND_Y, Term::*, cycle_changes};
use crate::lanes::{Lanes, opaque};
use crate::vector::Vector;

/// What the units' data say of the precision at one step, before its calm is applied: the products
/// of the loadings of output on (ηy, Δc), then of unemployment on (ηu, Δc, lagged Δc).
pub type Information<T = f64> = [T; 9];

/// A group's part of the information, where both series are seen.
#[inline(always)]
pub fn group_information(unit: &Group, precision: Pair) -> Information<Lanes> {
    let (alpha, dy, du) = (unit[Alpha], unit[DeltaY], unit[DeltaU]);
    let (now, lag, [y, u]) = (alpha * unit[Theta1], alpha * unit[Theta2], precision);
    [
        y * dy * dy,
        y * dy * alpha,
        y * alpha * alpha,
        u * du * du,
        u * du * now,
        u * du * lag,
        u * now * now,
        u * now * lag,
        u * lag * lag,
    ]
}

/// By step: the scores of ηy, ηu, Δc and lagged Δc, kept in lanes until all units are in.
#[derive(Debug, Clone)]
pub struct Scores<V>(Vec<[V; 4]>);

impl<V: Vector> Scores<V> {
    pub fn new(steps: usize, zero: V) -> Self {
        Self(vec![[zero; 4]; steps])
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        let zero = self.0[0][0].like(0.0);
        for scores in &mut self.0 {
            *scores = [zero; 4];
        }
    }

    /// Adds a step's residuals, already weighted by their precisions.
    #[inline(always)]
    pub fn add(&mut self, step: usize, unit: &Group<V>, [y, u]: Pair<V>) {
        let scores = &mut self.0[step];
        scores[0] += y * unit[DeltaY];
        scores[1] += u * unit[DeltaU];
        scores[2] += (y + u * unit[Theta1]) * unit[Alpha];
        scores[3] += u * (unit[Theta2] * unit[Alpha]);
    }

    /// Writes the scores of the factors themselves.
    #[inline(always)]
    pub fn write(&self, out: &mut [Factors]) {
        out[..2].fill([0.0; 3]);
        for step in 2..out.len() {
            let scores = &self.0[step];
            let (change, lagged) = (scores[2].sum(), scores[3].sum());
            out[step] = [change, scores[0].sum(), scores[1].sum()];
            out[step - 1][CYCLE] += lagged - change;
            out[step - 2][CYCLE] -= lagged;
        }
    }
}

/// The information and the scores, summed over groups.
#[derive(Debug, Clone)]
pub struct Sums {
    /// From the groups that are seen at every step.
    complete: Information<Lanes>,
    /// From the others, by step; empty until there is one.
    ragged: Vec<Information<Lanes>>,
    scores: Scores<Lanes>,
}

impl Sums {
    pub fn new(steps: usize) -> Self {
        Self {
            complete: Default::default(),
            ragged: Vec::with_capacity(steps),
            scores: Scores::new(steps, Lanes::ZERO),
        }
    }

    pub fn clear(&mut self) {
        self.complete = Default::default();
        self.ragged.clear();
        self.scores.clear();
    }

    #[inline(always)]
    pub fn add_information(&mut self, data: &Data, group: usize, information: &Information<Lanes>) {
        let add = |sums: &mut Information<Lanes>, seen: &Pair| {
            for k in 0..9 {
                sums[k] += information[k] * seen[usize::from(k >= 3)];
            }
        };
        if data.is_complete(group) {
            add(&mut self.complete, &[data.live(group); 2]);
        } else {
            self.ragged.resize(data.steps, Default::default());
            self.ragged
                .iter_mut()
                .zip(&data.seen[data.span(group)])
                .for_each(|(sums, seen)| add(sums, seen));
        }
    }

    /// The information as a function of the step.
    #[inline(always)]
    pub fn information(&self) -> impl Fn(usize) -> Information {
        let complete = self.complete.map(Lanes::sum);
        move |step| match self.ragged.get(step) {
            Some(ragged) => std::array::from_fn(|k| complete[k] + ragged[k].sum()),
            None => complete,
        }
    }
}

/// Adds what a group's data say about the factors, given its units' `own` cycles.
#[multiversion(targets("x86_64+avx2"))]
pub fn add_group(sums: &mut Sums, data: &Data, state: &State, group: usize, own: &[Lanes]) {
    let unit = state.groups[group];
    let precision = opaque([unit[Sigma2Y].recip(), unit[Sigma2U].recip()]);
    let (changes, seen) = (
        &state.changes[data.span(group)],
        &data.seen[data.span(group)],
    );
    sums.add_information(data, group, &group_information(&unit, precision));
    let mut lagged = own[1] - own[0];
    let rows = own
        .windows(2)
        .skip(1)
        .zip(&changes[2..])
        .zip(&seen[2..])
        .zip(&state.calm[2..]);
    for (step, (((own, [y, u]), seen), &calm)) in (2..).zip(rows) {
        let change = own[1] - own[0];
        let weighted = [
            (*y - unit[Mu] - change) * seen[0] * precision[0] * calm,
            (*u - unit[Theta1] * change - unit[Theta2] * lagged) * seen[1] * precision[1] * calm,
        ];
        lagged = change;
        sums.scores.add(step, &unit, weighted);
    }
}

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
        let [diagonal, corner] = stationary_precision(state.phi).map(|x| x * prior);
        (rows[0].band, rows[1].band[0]) = ([diagonal, corner, 0.0], diagonal);
        let shock = [-state.phi[1], -state.phi[0], 1.0];
        for step in 2..rows.len() {
            let (calm, [yy, yc, cc, uu, un, ul, nn, nl, ll]) =
                (state.calm[step], information(step));
            let (y, u) = ((1.0 + yy).recip(), (1.0 + uu).recip());
            rows[step].slopes = [yc * y, un * u, ul * u];
            rows[step].sd = [0.0, (y / calm).sqrt(), (u / calm).sqrt()];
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
                        calm * (block[i][j - i] + prior * shock[i] * shock[j]);
                }
            }
        }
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
    pub fn whiten(&self, x: &mut [Factors]) {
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

    /// Multiplies by `R` in place, undoing [`Self::colour`].
    pub fn bleach(&self, x: &mut [Factors]) {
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

    /// The log determinant of [`Self::colour`].
    pub fn log_volume(&self) -> f64 {
        let volume = |(step, row): (usize, &Row)| {
            if step < 2 {
                row.sd[CYCLE]
            } else {
                row.sd.iter().product()
            }
        };
        self.0.iter().enumerate().map(volume).map(f64::ln).sum()
    }

    /// Solves `Rx = noise` in place.
    #[inline(always)]
    pub fn colour(&self, x: &mut [Factors]) {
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

/// factors | v, parameters, data, from `sums` over all groups and standard normal `noise`.
pub fn draw_factors(
    state: &mut State,
    cycle_variance: f64,
    sums: &Sums,
    precision: &mut Precision,
    mut noise: impl FnMut() -> f64,
) {
    precision.factor(state, cycle_variance, sums.information());
    sums.scores.write(&mut state.factors);
    precision.whiten(&mut state.factors);
    state
        .factors
        .as_flattened_mut()
        .iter_mut()
        .for_each(|x| *x += noise());
    precision.colour(&mut state.factors);
}
