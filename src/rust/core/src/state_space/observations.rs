//! What the states are conditioned on.

use std::ops::Range;

use super::form::Form;
use crate::simd::Lanes;

const MOST_TERMS: usize = 6;

/// A linear combination of a few states.
#[derive(Debug, Clone, Copy, Default)]
pub struct Loadings {
    coefficients: [Lanes; MOST_TERMS],
    states: [u16; MOST_TERMS],
    count: u16,
}

impl Loadings {
    /// With one more term. Panics past six, of which a series with a mean needs one for its sum.
    #[inline(always)]
    pub fn and(mut self, state: usize, coefficient: Lanes) -> Self {
        self.coefficients[usize::from(self.count)] = coefficient;
        self.states[usize::from(self.count)] = state as u16;
        self.count += 1;
        self
    }

    #[inline(always)]
    fn term(&self, k: usize) -> Option<(usize, Lanes)> {
        match k < usize::from(self.count) {
            true => Some((self.states[k].into(), self.coefficients[k])),
            false => None,
        }
    }

    /// Visits each state and its coefficient. Written out, a constant count costs no loop.
    #[inline(always)]
    pub fn each(&self, mut visit: impl FnMut(usize, Lanes)) {
        macro_rules! visit {
            ($($k:literal)+) => {$(
                let Some((state, coefficient)) = self.term($k) else { return };
                visit(state, coefficient);
            )+};
        }
        visit!(0 1 2 3 4 5);
    }

    /// The combination of the values `at` each state. Summing in pairs shortens the chain of adds.
    #[inline(always)]
    pub fn apply(&self, at: impl Fn(usize) -> Lanes) -> Lanes {
        macro_rules! pair {
            ($k:literal) => {
                match (self.term($k), self.term($k + 1)) {
                    (Some((i, a)), Some((j, b))) => Some(a * at(i) + b * at(j)),
                    (Some((i, a)), None) => Some(a * at(i)),
                    _ => None,
                }
            };
        }
        let Some(first) = pair!(0) else {
            return Lanes::ZERO;
        };
        let Some(second) = pair!(2) else { return first };
        match pair!(4) {
            Some(third) => first + second + third,
            None => first + second,
        }
    }

    #[inline(always)]
    pub fn dot(&self, x: &[Lanes]) -> Lanes {
        self.apply(
            #[inline(always)]
            |state| x[state],
        )
    }

    /// Adds `weight` times the coefficients to `x`.
    #[inline(always)]
    pub fn add_to(&self, x: &mut [Lanes], weight: Lanes) {
        self.each(
            #[inline(always)]
            |state, coefficient| x[state] += weight * coefficient,
        );
    }
}

/// One observation.
#[derive(Debug, Clone, Copy)]
pub struct Row {
    pub period: usize,
    pub loadings: Loadings,
    pub value: Lanes,
    /// That of its error.
    pub variance: Lanes,
    /// 1, or 0 in lanes that lack it.
    pub observed: Lanes,
}

/// The runs of periods over which a series is averaged, such as years of quarters. The sample
/// starts in period 1, and a window's figure stands in its last period.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Window {
    pub length: usize,
    /// How many periods of the first window lie before the sample.
    pub offset: usize,
}

impl Window {
    /// Each period stands alone.
    pub const SINGLE: Self = Self {
        length: 1,
        offset: 0,
    };

    /// Is `period` in the same window as the one before it?
    pub fn continues(self, period: usize) -> bool {
        period > 1 && (period - 1 + self.offset) % self.length != 0
    }

    /// The same as [`Observations::continues`] holds it for so many `periods`.
    pub fn continuations(self, periods: usize) -> Vec<Lanes> {
        let periods = 0..if self.length > 1 { periods } else { 0 };
        let lanes = |period| Lanes::splat(f64::from(self.continues(period)));
        periods.map(lanes).collect()
    }

    /// The periods of the window that ends in `last`.
    pub fn ending(self, last: usize) -> Range<usize> {
        last + 1 - self.length..last + 1
    }

    /// Does a window that lies wholly in the sample end in `period`?
    pub fn ends(self, period: usize) -> bool {
        period >= self.length && !self.continues(period + 1)
    }
}

/// An exact value of each series in each period from 0, and any further rows.
#[derive(Debug, Clone, Default)]
pub struct Observations {
    /// By period, then series. A series with a [`super::Component::Mean`] has its sums over the
    /// window so far.
    pub values: Vec<Lanes>,
    pub observed: Vec<Lanes>,
    /// For each such series, by period: 1 in the lanes whose window goes on from the period before.
    /// Other series have an empty entry or none.
    pub continues: Vec<Vec<Lanes>>,
    /// In the order of their periods, and about stored states.
    pub further: Vec<Row>,
    /// By period, or none. They multiply the states' density by `exp(Σ multiplier(t) y(t))`, where
    /// `y` is the `target`. That leaves the covariance `C` of `y` as it is, and adds `C` times the
    /// multipliers to its mean, which is how a constraint on several models' sum is imposed.
    pub multipliers: Vec<Lanes>,
    pub target: Loadings,
}

impl Observations {
    pub fn rows(&self) -> usize {
        self.values.len() + self.further.len()
    }

    pub fn is_summed(&self, series: usize) -> bool {
        self.continues.get(series).is_some_and(|x| !x.is_empty())
    }

    /// Adds a last series from its `means` over each window, by period, with NaN where it has none.
    pub fn add_series(&mut self, means: &[Lanes], window: Window) {
        let count = self.values.len() / means.len();
        let append = |old: &[Lanes], known: &dyn Fn(f64) -> f64| {
            let new = |mean: &Lanes| mean.map(|x| if x.is_nan() { 0.0 } else { known(x) });
            let periods = old.chunks(count).zip(means);
            (periods.flat_map(|(old, mean)| old.iter().copied().chain([new(mean)]))).collect()
        };
        self.values = append(&self.values, &|mean| mean * window.length as f64);
        self.observed = append(&self.observed, &|_| 1.0);
        self.continues.resize(count, Vec::new());
        self.continues.push(window.continuations(means.len()));
    }

    /// Gives every lane the values of one, and their errors' variances.
    pub fn repeat_lane(&mut self, lane: usize) {
        let repeat = |x: &mut Lanes| *x = Lanes::splat(x[lane]);
        self.values.iter_mut().for_each(repeat);
        self.observed.iter_mut().for_each(repeat);
        for row in &mut self.further {
            [&mut row.value, &mut row.variance, &mut row.observed]
                .into_iter()
                .for_each(repeat);
        }
    }

    /// For each series, the lanes whose window goes on into `period`.
    #[inline(always)]
    pub(super) fn carried(&self, period: usize) -> impl Fn(usize) -> Lanes {
        #[inline(always)]
        move |series| match self.continues[series].get(period) {
            Some(&lanes) => lanes,
            None => Lanes::ZERO,
        }
    }

    #[inline(always)]
    pub(super) fn row(&self, form: &impl Form, series: usize, period: usize) -> Row {
        let cell = period * form.series() + series;
        Row {
            period,
            loadings: match form.sum(series) {
                Some(state) => form.loadings(series).and(state, Lanes::ONE),
                None => form.loadings(series),
            },
            value: self.values[cell],
            variance: Lanes::ZERO,
            observed: self.observed[cell],
        }
    }

    /// Takes a path from the values of one of `count` series.
    #[inline(always)]
    pub fn subtract(&mut self, series: usize, count: usize, path: impl Fn(usize) -> Lanes) {
        let periods = 0..self.values.len() / count;
        if !self.is_summed(series) {
            for period in periods {
                self.values[period * count + series] -= path(period);
            }
            return;
        }
        let mut sum = Lanes::ZERO;
        for period in periods {
            sum = self.continues[series][period] * sum + path(period);
            self.values[period * count + series] -= sum;
        }
    }
}
