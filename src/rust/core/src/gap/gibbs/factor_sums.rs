//! What the units' data say about the common factors: information and scores, summed over groups.

use multiversion::multiversion;

use crate::gap::model::data::{Data, Pair};
use crate::gap::model::state::{CYCLE, Factors, State};
use crate::gap::model::terms::{Group, Term::*};
use crate::simd::{Lanes, Vector, opaque};

/// What the units' data say of the precision at one step, at a scale of 1: the products
/// of the loadings of output on (ηy, Δc), then of unemployment on (ηu, Δc, lagged Δc).
pub type Information<T = f64> = [T; 9];

/// A group's part of the information, where both series are observed.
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
    /// From the groups that are observed at every step.
    complete: Information<Lanes>,
    /// From the others, by step; empty until there is one.
    ragged: Vec<Information<Lanes>>,
    pub scores: Scores<Lanes>,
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
        let add = |sums: &mut Information<Lanes>, observed: &Pair| {
            for k in 0..9 {
                sums[k] += information[k] * observed[usize::from(k >= 3)];
            }
        };
        if data.is_complete(group) {
            add(&mut self.complete, &[data.active(group); 2]);
        } else {
            self.ragged.resize(data.steps, Default::default());
            self.ragged
                .iter_mut()
                .zip(&data.observed[data.span(group)])
                .for_each(|(sums, observed)| add(sums, observed));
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
    let (changes, observed) = (
        &state.changes[data.span(group)],
        &data.observed[data.span(group)],
    );
    sums.add_information(data, group, &group_information(&unit, precision));
    let mut lagged = own[1] - own[0];
    let rows = own
        .windows(2)
        .skip(1)
        .zip(&changes[2..])
        .zip(&observed[2..])
        .zip(&state.relative_precision[2..]);
    for (step, (((own, [y, u]), observed), &relative_precision)) in (2..).zip(rows) {
        let change = own[1] - own[0];
        let weighted = [
            (*y - unit[Mu] - change) * observed[0] * precision[0] * relative_precision,
            (*u - unit[Theta1] * change - unit[Theta2] * lagged)
                * observed[1]
                * precision[1]
                * relative_precision,
        ];
        lagged = change;
        sums.scores.add(step, &unit, weighted);
    }
}
