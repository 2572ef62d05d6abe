//! The data and the prior.

use super::belief::Belief;
use super::block::Block;
use super::common::{COMPONENTS, Common, Part};
use super::total::Total;
use crate::simd::{LANES, Lanes};
use crate::state_space::Window;
use crate::{Error, Result};

/// A group's observations by period, then series. What is missing is 0 in both.
#[derive(Debug, Clone)]
pub struct Data {
    pub values: Vec<Lanes>,
    pub observed: Vec<Lanes>,
    /// For each series, the first and the last period with a value.
    pub spans: Vec<[Lanes; 2]>,
}

#[derive(Debug, Clone)]
pub struct PotentialModel {
    /// How many periods there are, with the one before the sample.
    pub length: usize,
    pub data: Vec<Data>,
    pub units: Block,
    /// The common factors, if the units are pooled.
    pub factors: Option<Block>,
    /// The nation's paths, if the units are regions that are sampled given those.
    pub nation: Option<Common>,
    /// Each unit's share of the aggregate.
    pub weights: Vec<f64>,
    pub beliefs: Vec<Belief>,
    /// Periods in a year.
    pub frequency: f64,
    /// For each series, the periods over which its values are means.
    pub windows: Vec<Window>,
    /// The same as the filter reads them.
    pub continues: Vec<Vec<Lanes>>,
    /// By series, then period: does any unit have a figure there?
    pub published: Vec<Vec<bool>>,
    /// How many periods make one of the user's. Results are means over them.
    pub subperiods: usize,
    pub total: Option<Total>,
}

impl PotentialModel {
    /// `values` has periods within units within series.
    pub fn new(
        values: &[f64],
        units: Block,
        factors: Option<Block>,
        weights: Vec<f64>,
        beliefs: Vec<Belief>,
        frequency: f64,
    ) -> Result<Self> {
        let series = units.shape.series;
        let columns = units.members.len() * series;
        let fits = |block: &Block| {
            block.shape.series == 1 && block.members.len() == series + 1 && !units.shape.employment
        };
        if values.len().checked_rem(columns).unwrap_or(values.len()) != 0
            || !factors.as_ref().is_none_or(fits)
        {
            return Err(Error::Internal("The data do not fit the prior.".into()));
        }
        let mut model = Self {
            length: values.len() / columns + 1,
            data: Vec::new(),
            units,
            factors,
            nation: None,
            weights,
            beliefs,
            frequency,
            windows: vec![Window::SINGLE; series],
            continues: Vec::new(),
            subperiods: 1,
            published: Vec::new(),
            total: None,
        };
        model.set_data(values);
        Ok(model)
    }

    /// The same model, with each series averaged over its window, and results over `subperiods`.
    pub fn with_windows(mut self, windows: Vec<Window>, subperiods: usize) -> Result<Self> {
        let fits = |(window, published): (&Window, &Vec<bool>)| {
            let placed = |period: usize| !published[period] || window.ends(period);
            window.offset < window.length && (0..self.length).all(placed)
        };
        if windows.len() != self.series()
            || !windows.iter().zip(&self.published).all(fits)
            || self.last().checked_rem(subperiods) != Some(0)
        {
            return Err(Error::Internal(
                "A series does not fit its calendar.".into(),
            ));
        }
        let continues = |window: &Window| window.continuations(self.length);
        self.continues = windows.iter().map(continues).collect();
        (self.windows, self.subperiods) = (windows, subperiods);
        Ok(self)
    }

    pub fn with_total(mut self, total: Total) -> Result<Self> {
        let known = total.periods.len() > 1 && total.periods.last() < Some(&self.length);
        let allowed = |belief: &Belief| belief.series > 0 || belief.part == Part::Cycle;
        if !known || self.factors.is_none() || !self.beliefs.iter().all(allowed) {
            return Err(Error::Internal("The total does not fit the model.".into()));
        }
        self.total = Some(total);
        Ok(self)
    }

    /// Means cannot date an outlier, so an averaged series may have one only where another series
    /// does: not in the periods that are `free` of them, and never in a pooled unit's own part.
    pub fn with_outlier_free(mut self, free: impl Iterator<Item = bool>) -> Self {
        let free: Vec<bool> = [true].into_iter().chain(free).collect();
        self.units.outlier_free = free.iter().map(|&x| x || self.factors.is_some()).collect();
        for series in (0..self.series()).filter(|&x| self.windows[x].length > 1) {
            for member in &mut self.units.members {
                member.averaged[2 + series] = true;
            }
            let hidden = series > 0 || self.total.is_none();
            if let Some(factors) = self.factors.as_mut().filter(|_| hidden) {
                factors.outlier_free.clone_from(&free);
                factors.members[series + 1].averaged[2] = true;
            }
        }
        self
    }

    pub fn set_data(&mut self, values: &[f64]) {
        self.data = (0..self.groups())
            .map(|group| self.observations(values, group))
            .collect();
        let published = |series: usize| {
            let known = |cell: usize| self.data.iter().any(|x| x.observed[cell] != Lanes::ZERO);
            let cells = (0..self.length).map(|period| period * self.series() + series);
            cells.map(known).collect()
        };
        self.published = (0..self.series()).map(published).collect();
    }

    /// The periods over which each value of a series is a mean.
    pub fn averaged(&self, series: usize) -> usize {
        self.windows[series].length
    }

    /// The periods that make up one of the user's, which are numbered from 0.
    pub fn reported(&self, row: usize) -> std::ops::Range<usize> {
        1 + row * self.subperiods..1 + (row + 1) * self.subperiods
    }

    /// The mean over them of a `value` by period.
    #[inline(always)]
    pub fn row_mean(&self, row: usize, value: impl Fn(usize) -> Lanes) -> Lanes {
        if self.subperiods == 1 {
            return value(row + 1);
        }
        let sum = self
            .reported(row)
            .fold(Lanes::ZERO, |sum, x| sum + value(x));
        sum / self.subperiods as f64
    }

    /// How many periods the user's data have.
    pub fn rows(&self) -> usize {
        self.last() / self.subperiods
    }

    /// The first and the last period of a group's series on which any data bear; 0 if there are
    /// none.
    pub fn span(&self, group: usize, series: usize) -> [Lanes; 2] {
        let [first, mut last] = self.data[group].spans[series];
        let mut first = first.map(|x| (x + 1.0 - self.averaged(series) as f64).max(0.0));
        if let Some(Total { periods, .. }) = self.total.as_ref().filter(|_| series == 0) {
            let (from, to) = (periods[0] as f64, periods[periods.len() - 1] as f64);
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

    /// The last period.
    pub fn last(&self) -> usize {
        self.length - 1
    }

    pub fn series(&self) -> usize {
        self.units.shape.series
    }

    /// Is the second series unemployment? Any others but the first and employment are indicators.
    pub fn has_unemployment(&self) -> bool {
        self.series() > 1 && self.units.bounds.okun.is_finite()
    }

    pub fn indicators(&self) -> std::ops::Range<usize> {
        let employment = usize::from(self.units.shape.employment);
        1 + usize::from(self.has_unemployment())..self.series() - employment
    }

    /// Does any update read the units' states? If not, they are drawn only for the kept draws.
    pub fn samples_states(&self) -> bool {
        self.factors.is_some() || !self.beliefs.is_empty()
    }

    pub fn groups(&self) -> usize {
        self.units.systems.len()
    }

    /// The factor and the position in [`COMPONENTS`] of each common path that moves.
    /// Factor 0 comes last, which keeps the band of their precision narrow.
    pub fn common_paths(&self) -> Vec<(usize, usize)> {
        let Some(block) = &self.factors else {
            return Vec::new();
        };
        let moves = |&(factor, component): &(usize, usize)| {
            let state = COMPONENTS[component];
            block.systems[factor / LANES].shock_variance(state)[factor % LANES] > 0.0
        };
        let factors = (1..block.members.len()).chain([0]);
        let all = factors.flat_map(|factor| (0..4).map(move |component| (factor, component)));
        all.filter(moves).collect()
    }

    fn observations(&self, values: &[f64], group: usize) -> Data {
        let (units, series) = (self.units.members.len(), self.series());
        let mut data = Data {
            values: vec![Lanes::ZERO; self.length * series],
            observed: vec![Lanes::ZERO; self.length * series],
            spans: vec![[Lanes::ZERO; 2]; series],
        };
        for (k, lane) in (0..series).flat_map(|k| (0..LANES).map(move |lane| (k, lane))) {
            let unit = group * LANES + lane;
            let column = values.chunks(self.last()).nth(k * units + unit);
            let column = column.filter(|_| unit < units).unwrap_or_default();
            for (period, &value) in (1..).zip(column).filter(|cell| !cell.1.is_nan()) {
                data.values[period * series + k][lane] = value;
                data.observed[period * series + k][lane] = 1.0;
                let [first, last] = &mut data.spans[k];
                if last[lane] == 0.0 {
                    first[lane] = period as f64;
                }
                last[lane] = period as f64;
            }
        }
        data
    }
}
