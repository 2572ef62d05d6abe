//! What a group's states are conditioned on.

use multiversion::multiversion;

use crate::potential::model::belief::Belief;
use crate::potential::model::common::{Common, Part};
use crate::potential::model::definition::{Observations, PotentialModel};
use crate::potential::model::system::{CYCLE, LAG, System, level, noise};
use crate::simd::Lanes;

/// One observation of a linear combination of the states at a step.
#[derive(Debug, Clone, Copy)]
pub struct Row {
    pub step: usize,
    pub series: usize,
    /// On the cycle, its lag, the series' level and its noise.
    pub coefficients: [Lanes; 4],
    pub value: Lanes,
    /// That of its error.
    pub variance: Lanes,
    /// 1, or 0 in lanes that lack it.
    pub observed: Lanes,
}

impl Row {
    /// An exact observation of a part of a series.
    #[inline(always)]
    pub fn of(part: Part, system: &System, series: usize, step: usize) -> Self {
        let (theta, [cycle, _, level, noise]) =
            (system.equations[series].theta, part.coefficients());
        Self {
            step,
            series,
            coefficients: [
                theta[0] * cycle,
                theta[1] * cycle,
                Lanes::splat(level),
                Lanes::splat(noise),
            ],
            value: Lanes::ZERO,
            variance: Lanes::ZERO,
            observed: Lanes::ONE,
        }
    }

    #[inline(always)]
    pub fn states(&self) -> [usize; 4] {
        [CYCLE, LAG, level(self.series), noise(self.series)]
    }

    #[inline(always)]
    pub fn dot(&self, x: &[Lanes]) -> Lanes {
        let ([a, b, c, d], [i, j, k, l]) = (self.coefficients, self.states());
        (a * x[i] + b * x[j]) + (c * x[k] + d * x[l])
    }

    /// Adds `weight` times the coefficients to `x`.
    #[inline(always)]
    pub fn add_to(&self, x: &mut [Lanes], weight: Lanes) {
        for (state, coefficient) in self.states().into_iter().zip(self.coefficients) {
            x[state] += weight * coefficient;
        }
    }
}

/// A value of each series at each step, and any further rows in the order of their steps.
#[derive(Debug, Clone, Default)]
pub struct Rows {
    pub values: Vec<Lanes>,
    pub observed: Vec<Lanes>,
    pub further: Vec<Row>,
}

impl Rows {
    pub fn count(&self) -> usize {
        self.values.len() + self.further.len()
    }

    #[inline(always)]
    pub fn series(&self, system: &System, series: usize, step: usize) -> Row {
        let cell = step * system.series + series;
        Row {
            value: self.values[cell],
            observed: self.observed[cell],
            ..Row::of(Part::Whole, system, series, step)
        }
    }

    /// Sets the rows to a group's data and `targets`, less what is common.
    pub fn set_units(
        &mut self,
        model: &PotentialModel,
        common: &Common,
        index: usize,
        system: &System,
        targets: &[Vec<Lanes>],
    ) {
        let data = &model.data[index];
        self.observed.clone_from(&data.observed);
        self.values.clone_from(&data.values);
        if model.signals.is_some() {
            subtract_common(data, common, system, &mut self.values);
        }
        self.further.clear();
        for (belief, targets) in model.beliefs.iter().zip(targets) {
            let rows = belief.steps.clone().zip(targets);
            let row = |(step, &target)| belief_row(belief, common, index, system, step, target);
            self.further.extend(rows.map(row));
        }
        self.further.sort_by_key(|row| row.step);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn subtract_common(data: &Observations, common: &Common, system: &System, values: &mut [Lanes]) {
    for series in 0..system.series {
        for step in 0..data.values.len() / system.series {
            values[step * system.series + series] -=
                common.loaded(Part::Whole, system, series, step);
        }
    }
}

fn belief_row(
    belief: &Belief,
    common: &Common,
    index: usize,
    system: &System,
    step: usize,
    target: Lanes,
) -> Row {
    let shares = belief.shares(index);
    Row {
        value: target - common.loaded(belief.part, system, belief.series, step),
        variance: shares.map(|share| {
            if share > 0.0 {
                belief.sd.powi(2) / share
            } else {
                1.0
            }
        }),
        observed: shares.map(|share| f64::from(share > 0.0)),
        ..Row::of(belief.part, system, belief.series, step)
    }
}
