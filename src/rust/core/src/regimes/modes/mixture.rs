//! Exact jumps between the modes that the search found.
//!
//! A jump draws a path and `beta` from a mixture of the modes' proposals, under random labels, and
//! is accepted by Metropolis-Hastings. So each mode is visited in proportion to its posterior
//! probability, however good or bad the proposals are. Whole paths are proposed, because under 1%
//! of proposals to move a span of the path are accepted.

use super::mode::{Mode, Transitions};
use crate::numerics::log_sum_exp;
use crate::random::{Rng, categorical};
use crate::regimes::gibbs::collapsed::Collapsed;
use crate::regimes::gibbs::sweep::Gibbs;
use crate::regimes::model::block::Block;
use crate::regimes::model::shape::Shape;

pub(crate) const MOST_MODES: usize = 16;
/// A mode this far below the best in log mass is dropped.
const NEGLIGIBLE: f64 = 12.0;

/// The modes that a chain jumps among, best first.
pub(crate) struct ModeMixture {
    pub modes: Vec<Mode>,
    probabilities: Vec<f64>,
    scratch: Vec<f64>,
    transitions: Transitions,
}

impl ModeMixture {
    /// Keeps the best distinct modes and then, while there is room, further runs in the same ones,
    /// which make the proposal smoother.
    pub fn select(shape: Shape, mut found: Vec<Mode>) -> Self {
        found.retain(|mode| mode.log_mass.is_finite());
        found.sort_by(|a, b| b.log_mass.total_cmp(&a.log_mass));
        let floor = found.first().map_or(0.0, |best| best.log_mass - NEGLIGIBLE);
        let (mut modes, mut repeats) = (Vec::<Mode>::new(), Vec::new());
        for mode in found.into_iter().filter(|mode| mode.log_mass >= floor) {
            let is_new = modes.iter().all(|kept| kept.distance(&mode) > 0);
            if is_new { &mut modes } else { &mut repeats }.push(mode);
        }
        Self::new(
            shape,
            modes.into_iter().chain(repeats).take(MOST_MODES).collect(),
        )
    }

    pub fn new(shape: Shape, modes: Vec<Mode>) -> Self {
        // The masses are rough, so the proposal is flatter than they are.
        let probabilities = modes
            .iter()
            .map(|mode| ((mode.log_mass - modes[0].log_mass) / 3.0).exp());
        Self {
            probabilities: probabilities.collect(),
            modes,
            scratch: vec![0.0; 1 << shape.clusters],
            transitions: Transitions::default(),
        }
    }

    pub fn jump(
        &mut self,
        rng: &mut Rng,
        block: &Block,
        gibbs: &mut Gibbs,
        collapsed: &mut Collapsed,
    ) -> bool {
        if self.modes.is_empty() {
            return false;
        }
        let mode = &self.modes[categorical(rng, &self.probabilities)];
        mode.propose(rng, &mut collapsed.path, &mut collapsed.parameters.beta);
        let known = collapsed.proposal_density;
        let present =
            known.unwrap_or_else(|| self.log_density(&gibbs.path, &gibbs.parameters.beta));
        let proposed = self.log_density(&collapsed.path, &collapsed.parameters.beta);
        let accepted = collapsed.try_move(rng, block, gibbs, present - proposed);
        collapsed.proposal_density = Some(if accepted { proposed } else { present });
        accepted
    }

    fn log_density(&mut self, path: &[u8], beta: &[f64]) -> f64 {
        let mut total = f64::NEG_INFINITY;
        self.transitions.read(self.modes[0].centre.shape, path);
        for (mode, probability) in self.modes.iter().zip(&self.probabilities) {
            let term = mode.log_density(&self.transitions, beta, total - 30.0, &mut self.scratch);
            if term > total - 30.0 {
                total = log_sum_exp(&[total, term + probability.ln()]);
            }
        }
        total
    }
}
