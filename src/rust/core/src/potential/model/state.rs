//! The unknowns.

use super::belief::{Belief, group_lanes};
use super::block::Member;
use super::common::{COMPONENTS, Common, Part};
use super::definition::PotentialModel;
use super::system::{GROWTH, System, scaled_shocks};
use crate::simd::{LANES, Lanes};
use crate::state_space::outliers::Scales;

/// The unknowns of four members of a block.
#[derive(Debug, Clone)]
pub struct Group {
    pub system: System,
    pub scales: Scales,
    /// The state vectors, by period.
    pub states: Vec<Lanes>,
    /// For each belief and each of its periods: the units' terms, plus their noise.
    pub targets: Vec<Vec<Lanes>>,
}

impl Group {
    pub fn new(system: &System, periods: usize, beliefs: &[Belief]) -> Self {
        let targets = |belief: &Belief| vec![Lanes::splat(belief.mean); belief.periods.len()];
        Self {
            scales: Scales::new(scaled_shocks(system.shape.series), periods),
            states: vec![Lanes::ZERO; periods * system.shape.stored()],
            targets: beliefs.iter().map(targets).collect(),
            system: system.clone(),
        }
    }

    pub fn periods(&self) -> usize {
        self.states.len() / self.system.shape.stored()
    }

    #[inline(always)]
    pub fn states_at(&self, period: usize) -> &[Lanes] {
        let size = self.system.shape.stored();
        &self.states[period * size..][..size]
    }

    /// Gives a lane the parameters and scales that a `member` has in a lane of another group.
    pub fn copy_lane(&mut self, member: &Member, lane: usize, other: &Self, from: usize) {
        for &(term, _) in &member.free {
            self.system[term][lane] = other.system[term][from];
        }
        self.scales.copy_lane(lane, &other.scales, from);
    }

    /// The growth of the units' trend employment, or 0 without it.
    #[inline(always)]
    pub fn employment_growth(&self, common: &Common, period: usize) -> Lanes {
        let shape = self.system.shape;
        match self.states_at(period).get(shape.employment_growth()) {
            Some(&own) => own + common.growth(shape.series - 1, period),
            None => Lanes::ZERO,
        }
    }

    /// That of their potential output.
    #[inline(always)]
    pub fn growth(&self, common: &Common, period: usize) -> Lanes {
        let productivity = self.states_at(period)[GROWTH] + common.growth(0, period);
        productivity + self.employment_growth(common, period)
    }

    /// A part of the units' series: their own and what is common.
    #[inline(always)]
    pub fn part(&self, common: &Common, part: Part, series: usize, period: usize) -> Lanes {
        part.own(&self.system, series, self.states_at(period))
            + common.loaded(part, &self.system, series, period)
    }
}

#[derive(Debug, Clone)]
pub struct State {
    pub units: Vec<Group>,
    /// The factors' parameters and scales. Their `states` are work space for `common`.
    pub factors: Vec<Group>,
    pub common: Common,
    /// Names the random streams from which the units' states were drawn, given all the rest. The
    /// states are too many to keep, and this gives them back.
    pub key: u64,
    /// With a total, the variance of its error; and by period, its multiplier on the units' output.
    pub total_variance: f64,
    pub multipliers: Vec<f64>,
}

impl State {
    pub fn new(model: &PotentialModel) -> Self {
        let mut state = Self::with_groups(model, model.length, model.groups());
        if let Some(nation) = &model.nation {
            state.common.clone_from(nation);
            (state.units.iter_mut()).for_each(|x| model.units.set_turbulence(&mut x.scales));
        }
        state
    }

    /// With room for `periods`, which may be more than the model's, and the first `groups` of
    /// units.
    pub fn with_groups(model: &PotentialModel, periods: usize, groups: usize) -> Self {
        let units = model.units.systems[..groups].iter();
        let factors = model.factors.iter().flat_map(|block| &block.systems);
        let total = model.total.as_ref();
        Self {
            units: units
                .map(|x| Group::new(x, periods, &model.beliefs))
                .collect(),
            factors: factors.map(|x| Group::new(x, periods, &[])).collect(),
            common: Common::zero(model.series(), periods),
            key: 0,
            total_variance: total.map_or(0.0, |x| x.prior.scale / x.prior.shape),
            multipliers: vec![0.0; total.map_or(0, |_| model.length)],
        }
    }

    /// Sets `common` at these `periods` from the factors' states.
    pub fn collect_common(&mut self, periods: std::ops::Range<usize>) {
        for (factor, path) in self.common.paths.iter_mut().enumerate() {
            let Some(group) = self.factors.get(factor / LANES) else {
                return;
            };
            for period in periods.clone() {
                path[period] =
                    COMPONENTS.map(|state| group.states_at(period)[state][factor % LANES]);
            }
        }
    }

    /// The weighted sum over units of a part of a series.
    pub fn aggregate(&self, weights: &[f64], part: Part, series: usize, period: usize) -> f64 {
        let weighted = |(index, group): (usize, &Group)| {
            let values = group.part(&self.common, part, series, period);
            (group_lanes(weights, index) * values).sum()
        };
        self.units.iter().enumerate().map(weighted).sum()
    }

    /// The mean that a belief is about.
    pub fn believed(&self, belief: &Belief) -> f64 {
        let at = |period| self.aggregate(&belief.weights, belief.part, belief.series, period);
        belief.periods.clone().map(at).sum::<f64>() / belief.periods.len() as f64
    }
}
