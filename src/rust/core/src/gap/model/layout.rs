//! A state as a flat list of numbers, which is both a chain's saved state and the start of a draw.

use std::ops::Range;

use super::definition::GapModel;
use super::state::{CYCLE, State, TREND_U, TREND_Y};
use super::terms::{PHI_NAMES, TERMS, Term};
use crate::mcmc::{Axis, Draws, Layout, Role};
use crate::priors::relative_precision_of;
use crate::simd::LANES;

impl GapModel {
    /// The flat state by name. Its subset `parameters` is enough to start a chain from.
    pub(crate) fn state_layout(&self) -> Layout {
        let (data, periods) = (&self.data, self.data.periods());
        // The national model records, but does not estimate, the terms that only a panel has.
        let in_panel = |role| if self.national { Role::Internal } else { role };
        let mut layout = Layout::default().block(&PHI_NAMES, Role::Parameter, &[]);
        for term in TERMS {
            let role = match term {
                Term::Alpha | Term::DeltaY | Term::DeltaU | Term::Rho => in_panel(Role::Parameter),
                _ => Role::Parameter,
            };
            layout = layout.block(&[term.name()], role, &[Axis::units(data.units)]);
        }
        let parameters: Vec<_> = layout.blocks.iter().map(|block| block.term).collect();
        let changes = [Axis::periods(1..periods)];
        layout = layout
            .subset("parameters", &parameters)
            .block(&["c_before"], Role::Internal, &[])
            .block(&["c"], Role::Latent, &[Axis::periods(0..periods)])
            .block(&["eta_y", "eta_u"], in_panel(Role::Latent), &changes);
        if self.prior.has_outliers() {
            layout = layout.block(&["scale"], Role::Latent, &changes);
        }
        // The changes inside runs of missing values, under the name that saved fits hold.
        layout.block(
            &["hole"],
            Role::Internal,
            &[Axis::numbered(data.missing_changes())],
        )
    }

    pub fn parameter_width(&self) -> usize {
        2 + TERMS.len() * self.data.units
    }

    pub fn state_width(&self) -> usize {
        let paths = 2 + usize::from(self.prior.has_outliers());
        self.parameter_width()
            + self.data.steps
            + paths * (self.data.steps - 2)
            + self.data.missing_changes()
    }

    /// Shows `visit` the common numbers and those of `units`: each one's index, its place in the
    /// state, and whether it is a relative precision. `state` may belong to `data` extended into
    /// the future.
    fn each_number(
        &self,
        state: &mut State,
        units: Range<usize>,
        mut visit: impl FnMut(usize, &mut f64, bool),
    ) {
        let (data, steps) = (&self.data, self.data.steps);
        state
            .phi
            .iter_mut()
            .enumerate()
            .for_each(|(k, phi)| visit(k, phi, false));
        for (k, term) in TERMS.into_iter().enumerate() {
            units
                .clone()
                .for_each(|unit| visit(2 + k * data.units + unit, state.at(term, unit), false));
        }
        let mut index = self.parameter_width();
        let mut next = |x: &mut f64, is_scale: bool| {
            visit(index, x, is_scale);
            index += 1;
        };
        for (factor, first) in [(CYCLE, 0), (TREND_Y, 2), (TREND_U, 2)] {
            state.factors[first..steps]
                .iter_mut()
                .for_each(|factors| next(&mut factors[factor], false));
        }
        if self.prior.has_outliers() {
            state.relative_precision[2..steps]
                .iter_mut()
                .for_each(|relative_precision| next(relative_precision, true));
        }
        let first = data
            .missing_runs
            .partition_point(|run| run.unit < units.start);
        for run in data.missing_runs[first..]
            .iter()
            .take_while(|run| run.unit < units.end)
        {
            let changes = &mut state.changes[run.unit / LANES * state.relative_precision.len()..];
            for (k, change) in changes[run.steps.clone()].iter_mut().enumerate() {
                visit(
                    index + run.offset + k,
                    &mut change[run.series][run.unit % LANES],
                    false,
                );
            }
        }
    }

    pub(crate) fn write(&self, state: &mut State, numbers: &mut [f64]) {
        self.each_number(state, 0..self.data.units, |index, x, is_scale| {
            numbers[index] = if is_scale {
                x.sqrt().recip().round()
            } else {
                *x
            };
        });
    }

    pub(crate) fn flatten(&self, state: &mut State) -> Vec<f64> {
        let mut numbers = vec![0.0; self.state_width()];
        self.write(state, &mut numbers);
        numbers
    }

    /// Reads as many numbers as there are, so the parameters alone will do.
    pub(crate) fn read(&self, numbers: &[f64], state: &mut State) {
        self.read_units(state, 0..self.data.units, |index| {
            numbers.get(index).copied()
        });
    }

    fn read_units(
        &self,
        state: &mut State,
        units: Range<usize>,
        number: impl Fn(usize) -> Option<f64>,
    ) {
        self.each_number(state, units, |index, x, is_scale| {
            if let Some(number) = number(index) {
                *x = if is_scale {
                    relative_precision_of(number)
                } else {
                    number
                };
            }
        });
    }

    /// Reads the common numbers of one kept draw, and those of `units`.
    pub(crate) fn read_draw(
        &self,
        draws: Draws,
        draw: usize,
        units: Range<usize>,
        state: &mut State,
    ) {
        self.read_units(state, units, |index| {
            Some(draws.values[index * draws.count + draw])
        });
    }

    pub(crate) fn term_draws<'a>(&self, draws: Draws<'a>, term: Term, unit: usize) -> &'a [f64] {
        draws.variable(2 + term as usize * self.data.units + unit)
    }

    pub(crate) fn state_from(&self, numbers: &[f64]) -> State {
        let mut state = State::new(&self.data);
        self.read(numbers, &mut state);
        state
    }

    /// The part of a flat state that fills the missing values.
    pub(crate) fn missing_numbers<'a>(&self, numbers: &'a [f64]) -> &'a [f64] {
        &numbers[numbers.len() - self.data.missing_changes()..]
    }
}
