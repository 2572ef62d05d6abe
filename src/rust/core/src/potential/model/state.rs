//! The unknowns.

use super::belief::{Belief, group_lanes};
use super::common::{COMPONENTS, Common, Part};
use super::definition::PotentialModel;
use super::system::{System, scaled_shocks, state_size};
use crate::simd::{LANES, Lanes};

/// The unknowns of four members of a block.
#[derive(Debug, Clone)]
pub struct Group {
    pub system: System,
    /// What multiplies the variance of each scaled shock, by step.
    pub factors: Vec<Lanes>,
    /// The two layers whose product that is.
    layers: Vec<(Lanes, f64)>,
    /// The state vectors, by step.
    pub states: Vec<Lanes>,
    /// For each belief and each of its steps: the units' terms, plus their noise.
    pub targets: Vec<Vec<Lanes>>,
}

impl Group {
    pub fn new(system: &System, steps: usize, beliefs: &[Belief]) -> Self {
        let targets = |belief: &Belief| vec![Lanes::splat(belief.mean); belief.steps.len()];
        Self {
            factors: vec![Lanes::ONE; steps * scaled_shocks(system.series)],
            layers: vec![(Lanes::ONE, 1.0); steps * scaled_shocks(system.series)],
            states: vec![Lanes::ZERO; steps * state_size(system.series)],
            targets: beliefs.iter().map(targets).collect(),
            system: system.clone(),
        }
    }

    pub fn steps(&self) -> usize {
        self.states.len() / state_size(self.system.series)
    }

    #[inline(always)]
    pub fn factors_at(&self, step: usize) -> &[Lanes] {
        let shocks = scaled_shocks(self.system.series);
        &self.factors[step * shocks..][..shocks]
    }

    /// A shock's own factors, and its shared one.
    #[inline(always)]
    pub fn layers(&self, step: usize, shock: usize) -> (Lanes, f64) {
        self.layers[step * scaled_shocks(self.system.series) + shock]
    }

    #[inline(always)]
    pub fn set_layers(&mut self, step: usize, shock: usize, (own, shared): (Lanes, f64)) {
        let cell = step * scaled_shocks(self.system.series) + shock;
        (self.layers[cell], self.factors[cell]) = ((own, shared), own * shared);
    }

    #[inline(always)]
    pub fn states_at(&self, step: usize) -> &[Lanes] {
        let size = state_size(self.system.series);
        &self.states[step * size..][..size]
    }

    /// A part of the units' series: their own and what is common.
    #[inline(always)]
    pub fn part(&self, common: &Common, part: Part, series: usize, step: usize) -> Lanes {
        part.own(&self.system, series, self.states_at(step))
            + common.loaded(part, &self.system, series, step)
    }
}

#[derive(Debug, Clone)]
pub struct State {
    pub units: Vec<Group>,
    /// The signals' parameters and scales. Their `states` are work space for `common`.
    pub signals: Vec<Group>,
    pub common: Common,
    /// Names the random streams from which the units' states were drawn, given all the rest. The
    /// states are too many to keep, and this gives them back.
    pub key: u64,
    /// With a total, the variance of its error; and by step, the tilt that it gave those states.
    pub total_variance: f64,
    pub tilts: Vec<f64>,
}

impl State {
    pub fn new(model: &PotentialModel) -> Self {
        Self::with_groups(model, model.steps, model.groups())
    }

    /// With room for `steps`, which may be more than the model's, and the first `groups` of units.
    pub fn with_groups(model: &PotentialModel, steps: usize, groups: usize) -> Self {
        let units = model.units.systems[..groups].iter();
        let signals = model.signals.iter().flat_map(|block| &block.systems);
        let total = model.total.as_ref();
        Self {
            units: units
                .map(|x| Group::new(x, steps, &model.beliefs))
                .collect(),
            signals: signals.map(|x| Group::new(x, steps, &[])).collect(),
            common: Common::zero(model.series(), steps),
            key: 0,
            total_variance: total.map_or(0.0, |x| x.prior.scale / x.prior.shape),
            tilts: vec![0.0; total.map_or(0, |_| model.steps)],
        }
    }

    /// Sets `common` at these `steps` from the signals' states.
    pub fn collect_common(&mut self, steps: std::ops::Range<usize>) {
        for (signal, path) in self.common.paths.iter_mut().enumerate() {
            let Some(group) = self.signals.get(signal / LANES) else {
                return;
            };
            for step in steps.clone() {
                path[step] = COMPONENTS.map(|state| group.states_at(step)[state][signal % LANES]);
            }
        }
    }

    /// The weighted sum over units of a part of a series.
    pub fn aggregate(&self, weights: &[f64], part: Part, series: usize, step: usize) -> f64 {
        let weighted = |(index, group): (usize, &Group)| {
            let values = group.part(&self.common, part, series, step);
            (group_lanes(weights, index) * values).sum()
        };
        self.units.iter().enumerate().map(weighted).sum()
    }

    /// The mean that a belief is about.
    pub fn believed(&self, belief: &Belief) -> f64 {
        let at = |step| self.aggregate(&belief.weights, belief.part, belief.series, step);
        belief.steps.clone().map(at).sum::<f64>() / belief.steps.len() as f64
    }
}
