//! What a group's states are conditioned on.

use multiversion::multiversion;

use super::filter::{room, sums};
use crate::potential::model::belief::Belief;
use crate::potential::model::common::{Common, Part};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::output::{OUTPUT_SIGNAL, Years};
use crate::potential::model::system::{CYCLE, LAG, System, level, noise};
use crate::simd::Lanes;

/// One observation of a linear combination of the states at a step.
#[derive(Debug, Clone, Copy)]
pub struct Row {
    pub step: usize,
    pub series: usize,
    /// On the cycle, its lag, the series' level and its noise.
    pub coefficients: [Lanes; 4],
    /// Does it add the last state, which sums the year's earlier periods?
    pub summed: bool,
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
        let [cycle, _, level, noise] = part.coefficients();
        // As constants, the first series' responses spare the kernels some products.
        let theta = match series {
            0 => [Lanes::ONE, Lanes::ZERO],
            _ => system.equations[series].theta,
        };
        Self {
            step,
            series,
            coefficients: [
                theta[0] * cycle,
                theta[1] * cycle,
                Lanes::splat(level),
                Lanes::splat(noise),
            ],
            summed: false,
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
        let sum = (a * x[i] + b * x[j]) + (c * x[k] + d * x[l]);
        if self.summed {
            sum + x[x.len() - 1]
        } else {
            sum
        }
    }

    /// Adds `weight` times the coefficients to `x`.
    #[inline(always)]
    pub fn add_to(&self, x: &mut [Lanes], weight: Lanes) {
        for (state, coefficient) in self.states().into_iter().zip(self.coefficients) {
            x[state] += weight * coefficient;
        }
        if self.summed {
            x[x.len() - 1] += weight;
        }
    }
}

/// A value of each series at each step, and any further rows in the order of their steps.
#[derive(Debug, Clone, Default)]
pub struct Rows {
    pub values: Vec<Lanes>,
    pub observed: Vec<Lanes>,
    pub further: Vec<Row>,
    /// In the lanes where `summing` is 1, the first series' values are sums over the year so far.
    pub years: Years,
    pub summing: Lanes,
    /// By step, or none; see [`super::response`].
    pub tilts: Vec<Lanes>,
}

impl Rows {
    pub fn count(&self) -> usize {
        self.values.len() + self.further.len()
    }

    #[inline(always)]
    pub fn series<const N: usize>(&self, system: &System, series: usize, step: usize) -> Row {
        let cell = step * system.series + series;
        Row {
            summed: sums(N) && series == 0,
            value: self.values[cell],
            observed: self.observed[cell],
            ..Row::of(Part::Whole, system, series, step)
        }
    }

    /// 1 in the lanes whose sum goes on from the step before into `step`.
    #[inline(always)]
    pub fn carried(&self, step: usize) -> Lanes {
        self.summing * f64::from(self.years.continues(step))
    }

    /// Multiplies `x` by the matrix of the transition into `step`.
    #[inline(always)]
    pub fn advance<const N: usize>(&self, system: &System, x: &mut [Lanes; N], step: usize) {
        if sums(N) {
            x[N - 1] = self.carried(step) * ((x[N - 1] + x[CYCLE]) + (x[level(0)] + x[noise(0)]));
        }
        system.advance(room(N), x);
    }

    /// Multiplies `x` by the transpose of the matrix of the transition out of `step`.
    #[inline(always)]
    pub fn retreat<const N: usize>(&self, system: &System, x: &mut [Lanes; N], step: usize) {
        system.retreat(room(N), x);
        if sums(N) {
            let sum = self.carried(step + 1) * x[N - 1];
            x[N - 1] = sum;
            for state in [CYCLE, level(0), noise(0)] {
                x[state] += sum;
            }
        }
    }

    /// Takes a path from the values of one of `count` series.
    #[inline(always)]
    pub fn subtract(&mut self, series: usize, count: usize, path: impl Fn(usize) -> Lanes) {
        let steps = 0..self.values.len() / count;
        if series > 0 || self.years.length == 1 {
            return steps.for_each(
                #[inline(always)]
                |step| self.values[step * count + series] -= path(step),
            );
        }
        let mut sum = Lanes::ZERO;
        for step in steps {
            sum = self.carried(step) * sum + path(step);
            self.values[step * count] -= sum;
        }
    }

    /// Gives each lane its `weights` times the `tilts`.
    pub fn set_tilts(&mut self, tilts: &[f64], weights: Lanes) {
        self.tilts.clear();
        self.tilts.extend(tilts.iter().map(|&tilt| weights * tilt));
    }

    /// In the first group of signals, makes output's known only by its sum over each published
    /// year, which is all that the units' data see of it.
    pub fn average_signal(&mut self, model: &PotentialModel, common: &Common) {
        self.years = model.years;
        self.summing[OUTPUT_SIGNAL] = 1.0;
        let mut sum = 0.0;
        for step in 0..model.steps {
            sum *= f64::from(model.years.continues(step));
            sum += common.part(Part::Whole, OUTPUT_SIGNAL, step);
            self.values[step][OUTPUT_SIGNAL] = sum;
            self.observed[step][OUTPUT_SIGNAL] = f64::from(model.published[step]);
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
        (self.years, self.summing) = (model.years, Lanes::ONE);
        if model.years.length > 1 {
            for mean in self.values.iter_mut().step_by(system.series) {
                *mean = *mean * model.years.length as f64;
            }
        }
        if model.signals.is_some() {
            subtract_common(common, system, self);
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
fn subtract_common(common: &Common, system: &System, rows: &mut Rows) {
    for series in 0..system.series {
        rows.subtract(
            series,
            system.series,
            #[inline(always)]
            |step| common.loaded(Part::Whole, system, series, step),
        );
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
