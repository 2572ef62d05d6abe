//! The data and the prior.

use super::belief::Belief;
use super::block::Block;
use super::common::{COMPONENTS, Part};
use super::output::{OUTPUT_SIGNAL, Total, Years};
use super::system::state_size;
use crate::simd::{LANES, Lanes};
use crate::{Error, Result};

/// A group's observations by step, then series. What is missing is 0 in both.
#[derive(Debug, Clone)]
pub struct Observations {
    pub values: Vec<Lanes>,
    pub observed: Vec<Lanes>,
    /// For each series, the first and the last step with a value.
    pub spans: Vec<[Lanes; 2]>,
}

#[derive(Debug, Clone)]
pub struct PotentialModel {
    /// The periods, and one before them.
    pub steps: usize,
    pub data: Vec<Observations>,
    pub units: Block,
    /// The common signals, if the units are pooled.
    pub signals: Option<Block>,
    /// Each unit's share of the aggregate.
    pub weights: Vec<f64>,
    pub beliefs: Vec<Belief>,
    /// Periods in a year.
    pub frequency: f64,
    pub years: Years,
    /// By step: does any unit have a figure for output there?
    pub published: Vec<bool>,
    pub total: Option<Total>,
}

impl PotentialModel {
    /// `values` has periods within units within series.
    pub fn new(
        values: &[f64],
        units: Block,
        signals: Option<Block>,
        weights: Vec<f64>,
        beliefs: Vec<Belief>,
        frequency: f64,
    ) -> Result<Self> {
        let columns = units.members.len() * units.series;
        let fits = |block: &Block| block.series == 1 && block.members.len() == units.series + 1;
        if values.len().checked_rem(columns).unwrap_or(values.len()) != 0
            || !signals.as_ref().is_none_or(fits)
        {
            return Err(Error::Internal("The data do not fit the prior.".into()));
        }
        let mut model = Self {
            steps: values.len() / columns + 1,
            data: Vec::new(),
            units,
            signals,
            weights,
            beliefs,
            frequency,
            years: Years::default(),
            published: Vec::new(),
            total: None,
        };
        model.set_data(values);
        Ok(model)
    }

    /// The same model, with output averaged over `years`, and perhaps a total.
    pub fn with_output(self, years: Years, total: Option<Total>) -> Result<Self> {
        let placed = |step: usize| !self.published[step] || years.ends(step);
        let usable = |total: &Total| {
            let known = total.steps.len() > 1 && total.steps.last() < Some(&self.steps);
            let beliefs = &self.beliefs;
            known
                && self.signals.is_some()
                && beliefs
                    .iter()
                    .all(|x| x.series > 0 || x.part == Part::Cycle)
        };
        if years.offset >= years.length
            || !(0..self.steps).all(placed)
            || !total.as_ref().is_none_or(usable)
        {
            return Err(Error::Internal("Output does not fit its calendar.".into()));
        }
        Ok(Self {
            years,
            total,
            ..self
        })
    }

    /// Means cannot date an outlier, so averaged output may have one only where another series
    /// does: not in the periods that are `calm`, and never in a pooled unit's own part.
    pub fn with_calm(mut self, calm: impl Iterator<Item = bool>) -> Self {
        let calm: Vec<bool> = [true].into_iter().chain(calm).collect();
        self.units.calm = calm.iter().map(|&x| x || self.signals.is_some()).collect();
        self.units
            .members
            .iter_mut()
            .for_each(|x| x.averaged = true);
        if let Some(signals) = self.signals.as_mut().filter(|_| self.total.is_none()) {
            signals.calm = calm;
            signals.members[OUTPUT_SIGNAL].averaged = true;
        }
        self
    }

    pub fn set_data(&mut self, values: &[f64]) {
        self.data = (0..self.groups())
            .map(|group| self.observations(values, group))
            .collect();
        let known = |data: &Observations, step| data.observed[step * self.series()] != Lanes::ZERO;
        self.published = (0..self.steps)
            .map(|step| self.data.iter().any(|data| known(data, step)))
            .collect();
    }

    /// The periods over which each value of a series is a mean.
    pub fn averaged(&self, series: usize) -> usize {
        if series == 0 { self.years.length } else { 1 }
    }

    /// The first and the last step of a group's series on which any data bear; 0 if there are none.
    pub fn span(&self, group: usize, series: usize) -> [Lanes; 2] {
        let [first, mut last] = self.data[group].spans[series];
        let mut first = first.map(|x| (x + 1.0 - self.averaged(series) as f64).max(0.0));
        if let Some(Total { steps, .. }) = self.total.as_ref().filter(|_| series == 0) {
            let (from, to) = (steps[0] as f64, steps[steps.len() - 1] as f64);
            for lane in 0..self.units.group(group).len() {
                first[lane] = if last[lane] > 0.0 {
                    first[lane].min(from)
                } else {
                    from
                };
                last[lane] = last[lane].max(to);
            }
        }
        [first, last]
    }

    pub fn periods(&self) -> usize {
        self.steps - 1
    }

    pub fn series(&self) -> usize {
        self.units.series
    }

    /// Is the second series unemployment? Any others but the first are indicators.
    pub fn has_unemployment(&self) -> bool {
        self.series() > 1 && self.units.bounds.okun.is_finite()
    }

    pub fn groups(&self) -> usize {
        self.units.systems.len()
    }

    pub fn state_size(&self) -> usize {
        state_size(self.series())
    }

    /// The signal and the position in [`COMPONENTS`] of each common path that moves.
    /// Signal 0 comes last, which keeps the band of their precision narrow.
    pub fn common_paths(&self) -> Vec<(usize, usize)> {
        let Some(block) = &self.signals else {
            return Vec::new();
        };
        let moves = |&(signal, component): &(usize, usize)| {
            let state = COMPONENTS[component];
            block.systems[signal / LANES].shock_variance(state)[signal % LANES] > 0.0
        };
        let signals = (1..block.members.len()).chain([0]);
        let all = signals.flat_map(|signal| (0..4).map(move |component| (signal, component)));
        all.filter(moves).collect()
    }

    fn observations(&self, values: &[f64], group: usize) -> Observations {
        let (units, series) = (self.units.members.len(), self.series());
        let mut data = Observations {
            values: vec![Lanes::ZERO; self.steps * series],
            observed: vec![Lanes::ZERO; self.steps * series],
            spans: vec![[Lanes::ZERO; 2]; series],
        };
        for (k, lane) in (0..series).flat_map(|k| (0..LANES).map(move |lane| (k, lane))) {
            let unit = group * LANES + lane;
            let column = values.chunks(self.periods()).nth(k * units + unit);
            let column = column.filter(|_| unit < units).unwrap_or_default();
            for (step, &value) in (1..).zip(column).filter(|cell| !cell.1.is_nan()) {
                data.values[step * series + k][lane] = value;
                data.observed[step * series + k][lane] = 1.0;
                let [first, last] = &mut data.spans[k];
                if last[lane] == 0.0 {
                    first[lane] = step as f64;
                }
                last[lane] = step as f64;
            }
        }
        data
    }
}
