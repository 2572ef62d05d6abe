//! The constant-trend model's part in the search for modes.

use super::mixture::ModeMixture;
use super::mode::Mode;
use super::paths::{perturb_path, scatter_clusters};
use super::search::{Climber, Search};
use crate::random::Rng;
use crate::regimes::gibbs::collapsed::Collapsed;
use crate::regimes::gibbs::sweep::Gibbs;
use crate::regimes::model::block::Block;
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::shape::Shape;
use crate::{Control, Result};

pub(crate) struct Sampler<'a> {
    pub block: &'a Block,
    pub gibbs: &'a mut Gibbs,
    pub collapsed: &'a mut Collapsed,
}

impl Sampler<'_> {
    /// Explores what `trials` trials found, and leaves the chain in the best mode.
    pub fn finish(
        &mut self,
        rng: &mut Rng,
        search: &Search<Parameters>,
        trials: usize,
        control: &Control,
    ) -> Result<ModeMixture> {
        let Self {
            block,
            gibbs,
            collapsed,
        } = self;
        let (candidates, sweeps) = search.worth_exploring(trials);
        let mut modes = Vec::new();
        for candidate in candidates {
            gibbs.parameters.set(&candidate.point);
            modes.push(Mode::explore(
                rng, block, gibbs, collapsed, sweeps, control,
            )?);
        }
        let mixture = ModeMixture::select(block.shape, modes);
        let best = mixture.modes.first().map(|mode| &mode.centre);
        gibbs.parameters.set(best.unwrap_or(search.best()));
        Ok(mixture)
    }

    fn fit_memberships(&mut self, rng: &mut Rng) {
        for k in 0..self.block.shape.clusters {
            self.gibbs.draw_membership(rng, self.block, k);
        }
        self.gibbs.smooth_transitions(self.block);
    }
}

impl Climber for Sampler<'_> {
    type Point = Parameters;

    fn shape(&self) -> Shape {
        self.block.shape
    }

    fn point(&self) -> &Parameters {
        &self.gibbs.parameters
    }

    fn path(&self) -> &[u8] {
        &self.gibbs.path
    }

    fn go_to(&mut self, point: &Parameters, path: Option<&[u8]>) {
        self.gibbs.parameters.set(point);
        if let Some(path) = path {
            self.gibbs.path.copy_from_slice(path);
        }
    }

    fn restart(&mut self, rng: &mut Rng) {
        self.gibbs.random_start(rng, self.block);
        scatter_clusters(rng, self.block.shape, &mut self.gibbs.path);
        self.gibbs.statistics.count(self.block, &self.gibbs.path);
        self.fit_memberships(rng);
    }

    fn perturb(&mut self, rng: &mut Rng) {
        let Self { block, gibbs, .. } = self;
        let rebuilt = perturb_path(rng, block.shape, &mut gibbs.path);
        gibbs.statistics.count(block, &gibbs.path);
        match rebuilt {
            Some(k) => gibbs.parameters.beta[block.design.of_cluster(k)].fill(0.0),
            None => gibbs.draw_units(rng, block),
        }
        self.fit_memberships(rng);
    }

    fn greedy_sweep(&mut self, rng: &mut Rng) {
        let Self {
            block,
            gibbs,
            collapsed,
        } = self;
        gibbs.draw_path(rng, block);
        collapsed.draw_memberships(rng, block, gibbs);
        gibbs.draw_units(rng, block);
        gibbs.smooth_transitions(block);
        let (design, Parameters { beta, member, .. }) = (&block.design, &mut gibbs.parameters);
        for k in 0..block.shape.clusters {
            gibbs
                .logistic
                .newton_step(design, member, k, &mut beta[design.of_cluster(k)]);
        }
    }

    fn score(&mut self) -> f64 {
        self.collapsed.weight(self.block, self.gibbs)
    }
}
