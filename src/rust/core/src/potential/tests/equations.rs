//! The model's equations, one number at a time. They share no arithmetic with the sampler.

use crate::potential::model::belief::Belief;
use crate::potential::model::common::Part;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::state::{Group, State};
use crate::potential::model::system::{CYCLE, GROWTH, LAG, Term, level, noise};
use crate::simd::LANES;

/// The states of a factor that `Common` keeps, in its order.
const KEPT: [usize; 4] = [CYCLE, GROWTH, level(0), noise(0)];

/// A unit or a factor, at its present parameters and scales. Its path has states within periods.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    group: &'a Group,
    lane: usize,
}

impl<'a> Member<'a> {
    pub fn new(groups: &'a [Group], member: usize) -> Self {
        Self {
            group: &groups[member / LANES],
            lane: member % LANES,
        }
    }

    pub fn get(self, term: Term) -> f64 {
        self.group.system[term][self.lane]
    }

    pub fn size(self) -> usize {
        let shape = self.group.system.shape;
        3 + 2 * shape.series + usize::from(shape.employment)
    }

    /// Which series is employment. Its growth is then the last state.
    fn employment(self) -> Option<usize> {
        let shape = self.group.system.shape;
        shape.employment.then(|| shape.series - 1)
    }

    pub fn path(self) -> Vec<f64> {
        self.group.states.iter().map(|x| x[self.lane]).collect()
    }

    /// The mean and variance of a state, given the periods before. A stationary AR(2) is the same
    /// backwards, so the lag at period 0 is given the two values that follow it.
    fn conditional(self, path: &[f64], period: usize, state: usize) -> (f64, f64) {
        let at = |period: usize, state: usize| path[period * self.size() + state];
        let factor = |shock: usize| {
            let (own, shared) = self.group.scales.layers(period, shock);
            own[self.lane] * shared
        };
        let [phi1, phi2, shock] =
            [Term::Phi1, Term::Phi2, Term::CycleVariance].map(|x| self.get(x));
        let correlation = phi1 / (1.0 - phi2);
        let (k, unexplained) = (state.saturating_sub(3) / 2, shock / (1.0 - phi2 * phi2));
        let (rho, transitory) = (
            self.get(Term::Persistence(k)),
            self.get(Term::NoiseVariance(k)),
        );
        let last = self.size() - 1;
        if self.employment().is_some() && state == last {
            return match period {
                0 => (
                    self.get(Term::EmploymentGrowthMean),
                    self.get(Term::EmploymentGrowthStartVariance),
                ),
                _ => (
                    at(period - 1, last) * (1.0 - self.get(Term::EmploymentGrowthReversion)),
                    self.get(Term::EmploymentGrowthVariance),
                ),
            };
        }
        match (state, period) {
            (CYCLE, 0) => (0.0, unexplained / (1.0 - correlation * correlation)),
            (CYCLE, 1) => (correlation * at(0, CYCLE), unexplained),
            (CYCLE, _) => (
                phi1 * at(period - 1, CYCLE) + phi2 * at(period - 2, CYCLE),
                shock * factor(0),
            ),
            (LAG, 0) => (phi1 * at(0, CYCLE) + phi2 * at(1, CYCLE), shock),
            (LAG, _) => (at(period - 1, CYCLE), 0.0),
            (GROWTH, 0) => (
                self.get(Term::GrowthMean),
                self.get(Term::GrowthStartVariance),
            ),
            (GROWTH, _) => (
                at(period - 1, GROWTH) * (1.0 - self.get(Term::GrowthReversion)),
                self.get(Term::GrowthVariance),
            ),
            (_, 0) if state == noise(k) => (0.0, transitory / (1.0 - rho * rho)),
            _ if state == noise(k) => (rho * at(period - 1, state), transitory * factor(2 + k)),
            (_, 0) => (
                self.get(Term::LevelMean(k)),
                self.get(Term::LevelStartVariance(k)),
            ),
            _ if k == 0 => (
                at(period - 1, state) + at(period - 1, GROWTH),
                self.get(Term::LevelVariance(0)) * factor(1),
            ),
            _ if self.employment() == Some(k) => (
                at(period - 1, state) + at(period - 1, last),
                self.get(Term::LevelVariance(k)),
            ),
            _ => (at(period - 1, state), self.get(Term::LevelVariance(k))),
        }
    }

    /// Writes `path` from period `from` on, out of standardised shocks.
    pub fn fill(self, path: &mut [f64], from: usize, shock: &mut impl FnMut() -> f64) {
        let cells = (from * self.size()..path.len()).filter(|&cell| cell != LAG);
        for cell in cells.chain((from == 0).then_some(LAG)) {
            let (mean, variance) = self.conditional(path, cell / self.size(), cell % self.size());
            path[cell] = mean + variance.sqrt() * shock();
        }
    }

    /// For each state but the lag, the standardised shocks of `path`: none if it is constant.
    pub fn shocks(self, path: &[f64]) -> Vec<Vec<f64>> {
        let shock = |state: usize, period: usize| {
            let (mean, variance) = self.conditional(path, period, state);
            (variance > 0.0).then(|| (path[period * self.size() + state] - mean) / variance.sqrt())
        };
        let periods = path.len() / self.size();
        let states = (0..self.size()).filter(|&state| state != LAG);
        states
            .map(|state| {
                (0..periods)
                    .filter_map(|period| shock(state, period))
                    .collect()
            })
            .collect()
    }

    /// The states that make up a part of the member's own series, with their coefficients.
    pub fn terms(self, part: Part, k: usize) -> Vec<(usize, f64)> {
        let (trend, cycle) = (
            f64::from(part != Part::Cycle),
            f64::from(part != Part::Trend),
        );
        let [theta1, theta2] = self.theta(k);
        let mut terms = vec![
            (CYCLE, cycle * theta1),
            (LAG, cycle * theta2),
            (level(k), trend),
            (noise(k), cycle),
        ];
        match self.employment() {
            Some(employment) if k == 0 => terms.push((level(employment), trend)),
            Some(employment) if k == employment => terms.push((noise(1), -cycle)),
            _ => {}
        }
        terms
    }

    fn theta(self, k: usize) -> [f64; 2] {
        match k {
            0 => [1.0, 0.0],
            _ => [self.get(Term::Theta1(k)), self.get(Term::Theta2(k))],
        }
    }

    /// What the factors' `paths` give to a part of a unit's series.
    pub fn common(self, paths: &[Vec<[f64; 4]>], part: Part, k: usize, period: usize) -> f64 {
        let factor = |factor: usize, period: usize| {
            let [cycle, _, level, noise] = paths[factor][period];
            f64::from(part != Part::Cycle) * level
                + f64::from(part != Part::Trend) * (cycle + noise)
        };
        let [theta1, theta2] = self.theta(k);
        // Only a region has a loading on the transitory part alone.
        let [loading, transitory] =
            [Term::FactorLoading, Term::TransitoryLoading].map(|x| self.get(x(k)));
        let [_, _, level, noise] = paths[k + 1][period];
        let own = match part {
            _ if transitory == 0.0 => loading * factor(k + 1, period),
            Part::Whole => loading * level + transitory * noise,
            Part::Trend => loading * level,
            Part::Cycle => transitory * noise,
        };
        self.get(Term::Loading)
            * (theta1 * factor(0, period) + theta2 * factor(0, period.max(1) - 1))
            + own
    }
}

/// A part of a unit's series.
pub fn value(state: &State, unit: usize, part: Part, k: usize, period: usize) -> f64 {
    let member = Member::new(&state.units, unit);
    let own = |(position, coefficient): (usize, f64)| {
        coefficient * member.group.states[period * member.size() + position][member.lane]
    };
    member.terms(part, k).into_iter().map(own).sum::<f64>()
        + member.common(&state.common.paths, part, k, period)
}

pub fn aggregate(state: &State, weights: &[f64], part: Part, k: usize, period: usize) -> f64 {
    let weighted = |(unit, weight): (usize, &f64)| weight * value(state, unit, part, k, period);
    weights.iter().enumerate().map(weighted).sum()
}

/// The mean that a belief is about.
pub fn believed(state: &State, belief: &Belief) -> f64 {
    let at = |period| aggregate(state, &belief.weights, belief.part, belief.series, period);
    belief.periods.clone().map(at).sum::<f64>() / belief.periods.len() as f64
}

fn factor_count(model: &PotentialModel) -> usize {
    model
        .factors
        .as_ref()
        .map_or(0, |block| block.members.len())
}

fn factor_path(state: &State, factor: usize) -> Vec<f64> {
    let states = |&[cycle, growth, level, noise]: &[f64; 4]| [cycle, 0.0, growth, level, noise];
    state.common.paths[factor].iter().flat_map(states).collect()
}

/// Writes every factor's and unit's states from period `from` on.
pub fn fill_states(
    model: &PotentialModel,
    state: &mut State,
    from: usize,
    mut shock: impl FnMut() -> f64,
) {
    for factor in 0..factor_count(model) {
        let mut path = factor_path(state, factor);
        Member::new(&state.factors, factor).fill(&mut path, from, &mut shock);
        state.common.paths[factor] = path.chunks(5).map(|x| KEPT.map(|state| x[state])).collect();
    }
    for unit in 0..model.weights.len() {
        let member = Member::new(&state.units, unit);
        let mut path = member.path();
        member.fill(&mut path, from, &mut shock);
        for (states, x) in state.units[unit / LANES].states.iter_mut().zip(path) {
            states[unit % LANES] = x;
        }
    }
}

/// The standardised errors of every equation, belief and total. Given the parameters and scales,
/// the log density of the states is minus half the sum of their squares.
pub fn residuals(model: &PotentialModel, state: &State) -> Vec<Vec<f64>> {
    let mut all = Vec::new();
    for factor in 0..factor_count(model) {
        all.extend(Member::new(&state.factors, factor).shocks(&factor_path(state, factor)));
    }
    for unit in 0..model.weights.len() {
        let member = Member::new(&state.units, unit);
        all.extend(member.shocks(&member.path()));
    }
    all.extend(
        model
            .beliefs
            .iter()
            .map(|x| vec![(believed(state, x) - x.mean) / x.sd]),
    );
    if let Some(total) = &model.total {
        let error = |i: usize| {
            total.values[i] - aggregate(state, &model.weights, Part::Whole, 0, total.periods[i])
        };
        let change = |i: usize| {
            let periods = (total.periods[i] - total.periods[i - 1]) as f64;
            (error(i) - error(i - 1)) / (periods * state.total_variance).sqrt()
        };
        all.push((1..total.periods.len()).map(change).collect());
    }
    all.retain(|shocks| !shocks.is_empty());
    all
}
