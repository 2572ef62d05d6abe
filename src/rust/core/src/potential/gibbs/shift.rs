//! The common paths, drawn against the units' own.
//!
//! The series have no measurement error, so a change in what is common must be taken up by one of
//! each unit's own states for every series: its level, or its noise. With the other states fixed,
//! the change is Gaussian with a banded precision. The levels take up slow changes cheaply, and the
//! noise quick ones and outliers, so a sweep makes both moves.
//!
//! Let the factors gain `d`, and let unit `i` load on them by `b(i)`. Its state, which has the
//! persistence `r` and shocks `e(i, t)` of variance `v(i, t)`, then loses `b(i)' d(t)`, and
//!
//! ```text
//! p(d | rest) ∝ p(factors + d) Π N(e(i, t) - b(i)' (d(t) - r d(t - 1)); 0, v(i, t))
//! ```

use multiversion::multiversion;

use super::beliefs::source_weights;
use crate::banded::BandedGaussian;
use crate::potential::model::common::{COMPONENTS, Common, Part, loadings, sources};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::state::{Group, State};
use crate::potential::model::system::{CYCLE, GROWTH, level, noise};
use crate::random::Rng;
use crate::simd::{LANES, Lanes};

/// Sums over units of `b b' / variance` and `b shock / variance`, where `b` holds their loadings.
type Sums = ([[Lanes; 3]; 3], [Lanes; 3]);

pub struct Shift<'a> {
    model: &'a PotentialModel,
    paths: Vec<(usize, usize)>,
    change: BandedGaussian,
    /// For one series, by period: the sums for shocks, and for the starts of the levels.
    sums: Vec<[Sums; 2]>,
    moved: Common,
}

/// The own state that takes up a change in a series, and the periods over which it does so.
///
/// Outside a series' observed span nothing need be taken up. There the state keeps its shocks,
/// which would otherwise hold the common paths in place.
struct Absorber {
    state: usize,
    persistence: Lanes,
    first: Lanes,
    last: Lanes,
}

impl Absorber {
    fn new(model: &PotentialModel, part: Part, index: usize, group: &Group, series: usize) -> Self {
        let [mut first, mut last] = model.span(index, series);
        // A belief may be about any period.
        if !model.beliefs.is_empty() {
            let live = model.units.group(index).len();
            (first, last) = (
                Lanes::ZERO,
                Lanes::from_fn(|lane| f64::from(lane < live) * 1e18),
            );
        }
        let (state, persistence, first) = match part {
            Part::Trend => (level(series), Lanes::ONE, first),
            _ => (
                noise(series),
                group.system.equations[series].persistence,
                Lanes::ZERO,
            ),
        };
        // A series with no values takes up nothing.
        let first = Lanes::from_fn(|lane| if last[lane] > 0.0 { first[lane] } else { -1.0 });
        Self {
            state,
            persistence,
            first,
            last,
        }
    }

    /// 1 in the lanes whose shock at `period` takes up the change.
    #[inline(always)]
    fn takes(&self, period: usize) -> Lanes {
        let period = period as f64;
        Lanes::from_fn(|lane| f64::from(self.first[lane] < period && period <= self.last[lane]))
    }

    /// 1 in the lanes whose start takes up the change at `period`.
    #[inline(always)]
    fn starts(&self, period: usize) -> Lanes {
        self.first.map(|first| f64::from(first == period as f64))
    }
}

impl<'a> Shift<'a> {
    pub fn new(model: &'a PotentialModel) -> Self {
        let paths = model.common_paths();
        let lagged = paths.iter().filter(|path| path.0 == 0).count();
        Self {
            change: BandedGaussian::new(paths.len() * model.length, 2 * paths.len() + lagged),
            sums: vec![Default::default(); model.length],
            moved: Common::zero(model.series(), model.length),
            model,
            paths,
        }
    }

    /// Draws the common paths, with the units' levels (`Trend`) or noise (`Cycle`) taking up the
    /// change.
    pub fn draw(&mut self, rng: &mut Rng, state: &mut State, absorber: Part) {
        self.change.clear();
        self.add_prior(state);
        for series in 0..self.model.series() {
            self.add_units(state, absorber, series);
        }
        self.add_beliefs(rng, state, absorber);
        let change = self.change.draw(rng);
        for (period, changes) in change.chunks_exact(self.paths.len()).enumerate() {
            for (&(factor, component), &change) in self.paths.iter().zip(changes) {
                self.moved.paths[factor][period][component] = change;
                state.common.paths[factor][period][component] += change;
            }
        }
        for (index, group) in state.units.iter_mut().enumerate() {
            for series in 0..self.model.series() {
                let absorber = Absorber::new(self.model, absorber, index, group, series);
                take_up(group, &absorber, &self.moved, series);
            }
        }
    }

    /// Appends the terms of `weight` times a part of a factor at a period.
    fn push(&self, terms: &mut Vec<(usize, f64)>, part: Part, source: (usize, usize), weight: f64) {
        let (coefficients, (factor, period)) = (part.coefficients(), source);
        for (position, path) in self.paths.iter().enumerate() {
            if path.0 == factor && coefficients[path.1] != 0.0 {
                terms.push((period * self.paths.len() + position, weight));
            }
        }
    }

    fn add_prior(&mut self, state: &State) {
        let count = self.paths.len();
        for (position, &(factor, component)) in self.paths.iter().enumerate() {
            let (group, lane) = (&state.factors[factor / LANES], factor % LANES);
            let (system, own) = (&group.system, COMPONENTS[component]);
            let start = system.start(own);
            let growth = self.paths.iter().position(|&path| path == (factor, 1));
            for period in 0..self.model.length {
                let (mut mean, mut variance) = (start.mean[lane], start.variance[lane]);
                let mut lags = [(position, 1, 0.0), (position, 2, 0.0)];
                if period > 0 {
                    (mean, variance) = (
                        0.0,
                        system.scaled_variance(own, group.scales.at(period))[lane],
                    );
                    lags[0].2 = 1.0;
                }
                match (own, period) {
                    (_, 0) | (GROWTH, _) => {}
                    (CYCLE, 1) => {
                        let correlation = system.autocorrelation()[lane];
                        (lags[0].2, variance) = (
                            correlation,
                            start.variance[lane] * (1.0 - correlation.powi(2)),
                        );
                    }
                    (CYCLE, _) => {
                        (lags[0].2, lags[1].2) = (system.phi[0][lane], system.phi[1][lane])
                    }
                    _ if own == noise(0) => lags[0].2 = system.equations[0].persistence[lane],
                    _ => lags[1] = growth.map_or(lags[1], |growth| (growth, 1, 1.0)),
                }
                let (mut terms, mut used) = ([(period * count + position, 1.0); 3], 1);
                mean -= state.common.paths[factor][period][component];
                for (position, lag, coefficient) in lags.into_iter().filter(|lag| lag.2 != 0.0) {
                    mean += coefficient
                        * state.common.paths[factor][period - lag][self.paths[position].1];
                    terms[used] = ((period - lag) * count + position, -coefficient);
                    used += 1;
                }
                self.change.add(&terms[..used], mean, variance);
            }
        }
    }

    fn add_units(&mut self, state: &State, part: Part, series: usize) {
        self.sums.fill(Default::default());
        for (index, group) in state.units.iter().enumerate() {
            let absorber = Absorber::new(self.model, part, index, group, series);
            add_sums(&mut self.sums, group, &absorber, series);
        }
        // All units have one persistence for a series.
        let persistence =
            Absorber::new(self.model, part, 0, &state.units[0], series).persistence[0];
        let mut terms = [(); 3].map(|()| Vec::new());
        for (period, kind) in (0..self.model.length).flat_map(|period| [(period, 0), (period, 1)]) {
            let (products, scores) = self.sums[period][kind];
            if (0..3).all(|i| products[i][i].sum() == 0.0) {
                continue;
            }
            for (i, terms) in terms.iter_mut().enumerate() {
                terms.clear();
                if products[i][i].sum() > 0.0 {
                    self.push(terms, Part::Whole, sources(series, period)[i], 1.0);
                    if kind == 0 {
                        self.push(
                            terms,
                            Part::Whole,
                            sources(series, period - 1)[i],
                            -persistence,
                        );
                    }
                }
            }
            for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
                let product = products[i.max(j)][i.min(j)].sum();
                self.change.add_product(&terms[i], &terms[j], product);
            }
            for (terms, score) in terms.iter().zip(scores) {
                self.change.add_linear(terms, score.sum());
            }
        }
    }

    fn add_beliefs(&mut self, rng: &mut Rng, state: &State, absorber: Part) {
        for belief in &self.model.beliefs {
            // The part that takes up the whole change is left with minus the other part's.
            let (part, sign) = match (absorber == belief.part, belief.part) {
                (false, part) => (part, 1.0),
                (true, Part::Trend) => (Part::Cycle, -1.0),
                (true, _) => (Part::Trend, -1.0),
            };
            let shares = vec![(belief.periods.len() as f64).recip(); belief.periods.len()];
            let noise = belief.split_noise(rng, state.believed(belief), &shares);
            let weights = source_weights(belief, state);
            for (period, noise) in belief.periods.clone().zip(noise) {
                let mut terms = Vec::new();
                for (source, weight) in sources(belief.series, period).into_iter().zip(weights) {
                    self.push(&mut terms, part, source, sign * weight);
                }
                self.change
                    .add(&terms, noise, shares[0] * belief.sd.powi(2));
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_sums(sums: &mut [[Sums; 2]], group: &Group, absorber: &Absorber, series: usize) {
    let (system, own) = (&group.system, absorber.state);
    let (loadings, start) = (loadings(system, series), system.start(own));
    for (period, [shocks, starts]) in sums.iter_mut().enumerate() {
        if absorber.starts(period) != Lanes::ZERO {
            add(
                starts,
                loadings,
                absorber.starts(period) / start.variance,
                group.states[own] - start.mean,
            );
        }
        if period > 0 {
            let before = group.states_at(period - 1);
            let drift = before[GROWTH] * f64::from(own == level(0));
            let shock = group.states_at(period)[own] - absorber.persistence * before[own] - drift;
            let variance = system.scaled_variance(own, group.scales.at(period));
            add(shocks, loadings, absorber.takes(period) / variance, shock);
        }
    }
}

#[inline(always)]
fn add((products, scores): &mut Sums, loadings: [Lanes; 3], precision: Lanes, shock: Lanes) {
    for i in 0..3 {
        let weight = precision * loadings[i];
        scores[i] += weight * shock;
        for j in 0..=i {
            products[i][j] += weight * loadings[j];
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn take_up(group: &mut Group, absorber: &Absorber, moved: &Common, series: usize) {
    let size = group.system.shape.stored();
    let change = |period: usize| moved.loaded(Part::Whole, &group.system, series, period);
    let mut taken = Lanes::from_fn(|lane| match absorber.first[lane] {
        first if first < 0.0 => 0.0,
        first => change(first as usize)[lane],
    });
    for (period, states) in group.states.chunks_exact_mut(size).enumerate() {
        if period > 0 {
            let takes = absorber.takes(period);
            taken = takes * change(period) + (Lanes::ONE - takes) * absorber.persistence * taken;
        }
        states[absorber.state] -= taken;
    }
}
