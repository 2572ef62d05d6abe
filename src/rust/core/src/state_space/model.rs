//! A model as a list of components.

use super::component::Component;
use super::form::{Form, Start};
use super::matrix::Dynamic;
use super::observations::Loadings;
use crate::ar2;
use crate::simd::Lanes;

#[derive(Debug, Clone, Copy)]
struct State {
    start: Start,
    shock: Lanes,
    scale: Option<usize>,
}

/// The methods that add a component return its first state. Add the series after all of them.
#[derive(Debug, Clone, Default)]
pub struct StateSpace {
    stored: Vec<State>,
    components: Vec<Component>,
    series: Vec<(Loadings, Option<usize>)>,
    sums: usize,
}

impl Start {
    pub fn normal(mean: Lanes, variance: Lanes) -> Self {
        Self {
            mean,
            variance,
            correlation: None,
        }
    }

    /// The stationary distribution of an AR(2) and of its lag.
    pub fn stationary(phi: [Lanes; 2], shock: Lanes) -> [Self; 2] {
        let moments = |lane: usize| ar2::autocovariances(phi.map(|phi| phi[lane]));
        let start = Self::normal(Lanes::ZERO, Lanes::from_fn(|x| moments(x)[0]) * shock);
        let correlation = Some(Lanes::from_fn(|x| moments(x)[1] / moments(x)[0]));
        [
            start,
            Self {
                correlation,
                ..start
            },
        ]
    }
}

impl StateSpace {
    /// The same model as `form`.
    pub fn of(form: &impl Form) -> Self {
        let state = |state| State {
            start: form.start(state),
            shock: form.shock(state),
            scale: form.scale(state),
        };
        let series = |series| (form.loadings(series), form.sum(series));
        Self {
            stored: (0..form.stored()).map(state).collect(),
            components: (0..form.components()).map(|x| form.component(x)).collect(),
            series: (0..form.series()).map(series).collect(),
            sums: form.states() - form.stored(),
        }
    }

    pub fn add_random_walk(&mut self, start: Start, shock: Lanes) -> usize {
        assert!(self.series.is_empty(), "states come before series");
        self.stored.push(State {
            start,
            shock,
            scale: None,
        });
        self.stored.len() - 1
    }

    /// A level that grows by the lag of the state `slope`.
    pub fn add_trend(&mut self, start: Start, shock: Lanes, slope: usize) -> usize {
        let level = self.add_random_walk(start, shock);
        self.components.insert(0, Component::Trend { level, slope });
        level
    }

    /// A stationary autoregression of order 0, 1 or 2.
    pub fn add_autoregression(&mut self, coefficients: &[Lanes], shock: Lanes) -> usize {
        let mut phi = [Lanes::ZERO; 2];
        phi[..coefficients.len()].copy_from_slice(coefficients);
        let [start, lag] = Start::stationary(phi, shock);
        let state = self.add_random_walk(start, shock);
        let component = if coefficients.len() < 2 {
            Component::Autoregression1 { state, phi: phi[0] }
        } else {
            self.add_random_walk(lag, Lanes::ZERO);
            Component::Autoregression2 { state, phi }
        };
        self.components.push(component);
        state
    }

    /// Effects of two or more `seasons`, each of which starts with `variance`.
    pub fn add_seasonal(&mut self, seasons: usize, variance: Lanes, shock: Lanes) -> usize {
        let start = Start::normal(Lanes::ZERO, variance);
        let state = self.add_random_walk(start, shock);
        for _ in 2..seasons {
            self.add_random_walk(start, Lanes::ZERO);
        }
        self.components.push(Component::Seasonal { state, seasons });
        state
    }

    /// Lets one of the [`super::outliers::Scales`] multiply the variance of a state's shock.
    pub fn set_scale(&mut self, state: usize, scale: usize) {
        self.stored[state].scale = Some(scale);
    }

    /// A series, which if `averaged` is observed through its sums over windows.
    pub fn add_series(&mut self, loadings: Loadings, averaged: bool) {
        let (state, series) = (self.states(), self.series.len());
        if averaged {
            self.components.insert(0, Component::Mean { state, series });
            self.sums += 1;
        }
        self.series.push((loadings, averaged.then_some(state)));
    }
}

impl Form for StateSpace {
    type Size = Dynamic;

    #[inline(always)]
    fn states(&self) -> usize {
        self.stored.len() + self.sums
    }

    #[inline(always)]
    fn stored(&self) -> usize {
        self.stored.len()
    }

    #[inline(always)]
    fn start(&self, state: usize) -> Start {
        self.stored[state].start
    }

    #[inline(always)]
    fn shock(&self, state: usize) -> Lanes {
        self.stored[state].shock
    }

    #[inline(always)]
    fn scale(&self, state: usize) -> Option<usize> {
        self.stored[state].scale
    }

    #[inline(always)]
    fn components(&self) -> usize {
        self.components.len()
    }

    #[inline(always)]
    fn component(&self, index: usize) -> Component {
        self.components[index]
    }

    #[inline(always)]
    fn series(&self) -> usize {
        self.series.len()
    }

    #[inline(always)]
    fn loadings(&self, series: usize) -> Loadings {
        self.series[series].0
    }

    #[inline(always)]
    fn sum(&self, series: usize) -> Option<usize> {
        self.series[series].1
    }
}
