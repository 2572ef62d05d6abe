//! A sweep, and the space that it works in.

use super::trends::Trends;
use crate::markov::{MAX_REGIMES, draw_transition_row};
use crate::random::{Rng, normal, uniform};
use crate::regimes::drifting::model::block::Block;
use crate::regimes::drifting::model::filter::Filter;
use crate::regimes::drifting::model::state::{History, State};
use crate::regimes::gibbs::logistic::Logistic;
use crate::regimes::gibbs::odds::Odds;
use crate::regimes::modes::paths::low_growth_path;
use crate::simd::Lanes;

/// A cluster's periods pin the common trend and the depth, which in turn hold those periods in
/// place. These steps cost little beside the units', so a sweep makes them this often.
const ROUNDS: usize = 3;

/// The search for modes sets continuous unknowns near their conditional means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pace {
    Exact,
    Greedy,
}

impl Pace {
    pub fn noise(self, rng: &mut Rng) -> Option<&mut Rng> {
        (self == Self::Exact).then_some(rng)
    }
}

pub(crate) struct Gibbs {
    pub state: State,
    pub history: History,
    /// Counts of the path's transitions, row by row.
    pub counts: Vec<f64>,
    /// The mean variance that a greedy sweep's factor lacks. Without it one unit would take the
    /// factor over, and its `sigma2` would shrink to nothing.
    pub unseen: f64,
    pub filter: Filter,
    /// For a proposal.
    pub other_filter: Filter,
    pub trends: Trends,
    pub logistic: Logistic,
    pub odds: Odds,
    /// Two paths of work space.
    pub values: Vec<Lanes>,
    pub weights: Vec<Lanes>,
}

impl Gibbs {
    pub fn new(block: &Block) -> Self {
        let shape = block.shape;
        Self {
            state: State::new(block),
            history: History::new(block),
            counts: vec![0.0; shape.regimes().pow(2)],
            unseen: 0.0,
            filter: Filter::new(shape),
            other_filter: Filter::new(shape),
            trends: Trends::new(shape),
            logistic: Logistic::new(shape),
            odds: Odds::new(shape.units),
            values: vec![Lanes::ZERO; shape.periods],
            weights: vec![Lanes::ZERO; shape.periods],
        }
    }

    /// `jump` may replace the state while the history is summed out. It must leave `filter` run.
    pub fn sweep(
        &mut self,
        rng: &mut Rng,
        block: &Block,
        pace: Pace,
        jump: impl FnOnce(&mut Self, &mut Rng),
    ) {
        if block.is_panel() {
            self.split_trends(pace.noise(rng), block);
        }
        self.filter.run(block, &self.state);
        jump(self, rng);
        let rounds = if pace == Pace::Exact && block.shape.clusters > 0 {
            ROUNDS
        } else {
            1
        };
        for round in 0..rounds {
            if round > 0 {
                self.filter.run_measured(block, &self.state);
            }
            if block.is_panel() {
                self.rescale(rng, block);
            }
            let transition = &self.state.parameters.transition;
            self.filter
                .hamilton
                .draw_path(rng, transition, &mut self.history.path);
            if block.is_panel() {
                self.draw_common_trend(pace.noise(rng), block);
            }
        }
        self.draw_transitions(rng, block, pace);
        self.draw_factor(rng, block, pace);
        self.draw_units(rng, block, pace);
    }

    /// Each row of `P | z` is Dirichlet: the prior's weights plus the counts of transitions.
    pub fn draw_transitions(&mut self, rng: &mut Rng, block: &Block, pace: Pace) {
        let regimes = block.shape.regimes();
        self.counts.fill(0.0);
        for pair in self.history.path.windows(2) {
            self.counts[usize::from(pair[0]) * regimes + usize::from(pair[1])] += 1.0;
        }
        let (counts, transition) = (&self.counts, &mut self.state.parameters.transition);
        posterior_transitions(pace.noise(rng), block, transition, |from, to| {
            counts[from * regimes + to]
        });
    }

    /// A start from the data alone: recession is where average growth, smoothed over a random
    /// span, is below a random quantile. The units' parameters and trends are then drawn.
    pub fn random_start(&mut self, rng: &mut Rng, block: &Block) {
        let mut totals = vec![0.0; block.shape.periods + 1];
        for t in 0..block.shape.periods {
            let period = block.growth[t..].iter().step_by(block.shape.periods);
            totals[t + 1] = totals[t] + period.map(|y| y.sum()).sum::<f64>();
        }
        let (reach, rank) = (
            (uniform(rng).powi(3) * 0.1 * block.shape.periods as f64) as usize,
            0.6 * uniform(rng).powi(2),
        );
        low_growth_path(block.shape, &totals, reach, rank, &mut self.history.path);
        self.state = State::new(block);
        if block.is_panel() {
            let factor = (0.25 * normal(rng)).exp();
            self.state.depth *= factor;
            self.state.parameters.mu1.fill(-self.state.depth);
        }
        self.filter.section.measure(block, &self.state);
        self.draw_transitions(rng, block, Pace::Greedy);
        self.draw_factor(rng, block, Pace::Greedy);
        self.draw_units(rng, block, Pace::Exact);
    }
}

/// Draws `P` given `counts` of transitions, or without `rng` sets it to its mean.
pub(crate) fn posterior_transitions(
    mut rng: Option<&mut Rng>,
    block: &Block,
    transition: &mut [f64],
    counts: impl Fn(usize, usize) -> f64,
) {
    let shape = block.shape;
    let mut weights = [0.0; MAX_REGIMES];
    let weights = &mut weights[..shape.regimes()];
    for (from, row) in transition.chunks_exact_mut(shape.regimes()).enumerate() {
        for (to, weight) in weights.iter_mut().enumerate() {
            let prior = block.prior.transition[from * shape.regimes() + to];
            *weight = f64::from(shape.allows(from, to)) * (prior + counts(from, to));
        }
        if let Some(rng) = &mut rng {
            draw_transition_row(rng, row, weights, 0.0, |to| shape.allows(from, to));
        } else {
            let total: f64 = weights.iter().sum();
            row.iter_mut()
                .zip(&*weights)
                .for_each(|(p, weight)| *p = weight / total);
        }
    }
}
