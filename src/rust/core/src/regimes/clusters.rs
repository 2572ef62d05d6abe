//! The cluster model's chain.
//!
//! A draw is the parameters, the path and the log likelihood. A saved state is the parameters and
//! the mixture of modes: every sweep begins by drawing the path, so it need not be kept.

use super::outputs::labels::Labelled;
use crate::mcmc::{Axis, Chain, Layout, Model, Role, Saved, Stage};
use crate::random::{Rng, uniform};
use crate::regimes::gibbs::collapsed::Collapsed;
use crate::regimes::gibbs::sweep::Gibbs;
use crate::regimes::model::block::Block;
use crate::regimes::model::parameters::Parameters;
use crate::regimes::modes::climber::Sampler;
use crate::regimes::modes::mixture::ModeMixture;
use crate::regimes::modes::mode::Mode;
use crate::regimes::modes::search::{Climber, Pooled, Search};
use crate::{Control, Result};

/// The share of sweeps that try to jump between modes, and how often they then try. Tries come in
/// runs because a run weighs the present state only once.
const JUMPING: f64 = 0.5;
const JUMPS: usize = 4;

/// What a chain does besides the basic sweep.
#[derive(Debug, Clone, Copy)]
pub struct Moves {
    /// Each warm-up sweep is a trial of the search.
    pub search: bool,
    /// Add the moves that integrate part of the state out, among them the jumps between modes.
    pub collapsed: bool,
}

pub struct Clusters {
    pub block: Block,
    pub moves: Moves,
}

pub(crate) struct ClusterChain<'a> {
    model: &'a Clusters,
    pub gibbs: Gibbs,
    pub collapsed: Collapsed,
    pub mixture: ModeMixture,
    search: Option<Search<Parameters>>,
}

impl Clusters {
    fn chain(&self) -> ClusterChain<'_> {
        let shape = self.block.shape;
        let (gibbs, collapsed) = (Gibbs::new(shape), Collapsed::new(shape));
        ClusterChain {
            model: self,
            gibbs,
            collapsed,
            mixture: ModeMixture::new(shape, Vec::new()),
            search: None,
        }
    }

    pub(crate) fn restore(&self, state: &[f64]) -> Result<ClusterChain<'_>> {
        let (mut chain, mut saved, mut modes) = (self.chain(), Saved(state), Vec::new());
        chain.gibbs.parameters = Parameters::restore(self.block.shape, &mut saved)?;
        while !saved.0.is_empty() {
            modes.push(Mode::restore(&self.block, &mut chain.gibbs, &mut saved)?);
        }
        chain.mixture = ModeMixture::new(self.block.shape, modes);
        Ok(chain)
    }

    /// Gives every chain the modes that any of them found. The chains are dealt out over those
    /// modes, so that they agree later only if the jumps work.
    pub fn pool(&self, states: &[Vec<f64>], control: &Control) -> Result<Pooled> {
        let (shape, mut bests) = (self.block.shape, Vec::new());
        let mut mixture = ModeMixture::new(shape, Vec::new());
        for state in states {
            control.check()?;
            let own = self.restore(state)?.mixture.modes;
            bests.push(own.first().map_or(f64::NAN, |mode| mode.log_mass));
            mixture = ModeMixture::select(shape, mixture.modes.into_iter().chain(own).collect());
        }
        let starts = mixture
            .modes
            .iter()
            .map(|mode| (mode.log_mass, save(&mode.centre, &mixture)));
        Ok(Pooled::deal(
            states,
            &bests,
            starts.take(states.len()).collect(),
        ))
    }
}

fn save(parameters: &Parameters, mixture: &ModeMixture) -> Vec<f64> {
    let mut state = parameters.values().collect();
    mixture.modes.iter().for_each(|mode| mode.save(&mut state));
    state
}

impl Model for Clusters {
    fn layout(&self) -> Layout {
        let shape = self.block.shape;
        Parameters::layout(shape, None)
            .block(
                &["regime"],
                Role::Internal,
                &[Axis::numbered(shape.periods)],
            )
            .block(&["log_likelihood"], Role::Monitored, &[])
            .subset("labelled", &Labelled::TERMS)
    }

    fn start(&self, rng: &mut Rng, _: &Control) -> Result<Box<dyn Chain + '_>> {
        let mut chain = self.chain();
        Sampler {
            block: &self.block,
            gibbs: &mut chain.gibbs,
            collapsed: &mut chain.collapsed,
        }
        .restart(rng);
        Ok(Box::new(chain))
    }

    fn resume(&self, state: &[f64]) -> Result<Box<dyn Chain + '_>> {
        Ok(Box::new(self.restore(state)?))
    }
}

impl Chain for ClusterChain<'_> {
    fn sweep(&mut self, rng: &mut Rng, stage: Stage, control: &Control) -> Result<()> {
        let Self {
            model,
            gibbs,
            collapsed,
            mixture,
            search,
        } = self;
        let block = &model.block;
        if let (true, Stage::Warmup { sweep, of }) = (model.moves.search, stage) {
            let mut sampler = Sampler {
                block,
                gibbs,
                collapsed,
            };
            let search = search.get_or_insert_with(|| {
                let known = mixture.modes.iter().map(|mode| &mode.centre);
                Search::new(&sampler, known.chain([sampler.point()]).cloned().collect())
            });
            search.trial(rng, &mut sampler, control)?;
            if sweep + 1 == of {
                *mixture = sampler.finish(rng, search, of, control)?;
            }
            return Ok(());
        }
        gibbs.draw_path(rng, block);
        if model.moves.collapsed {
            collapsed.draw_memberships(rng, block, gibbs);
            if uniform(rng) < JUMPING {
                for _ in 0..JUMPS {
                    mixture.jump(rng, block, gibbs, collapsed);
                }
            }
        }
        gibbs.draw_parameters(rng, block);
        if model.moves.collapsed {
            gibbs.shift_coefficient(rng, block);
        }
        Ok(())
    }

    fn record(&mut self, draw: &mut [f64]) {
        let Gibbs {
            parameters,
            path,
            filter,
            ..
        } = &mut self.gibbs;
        filter.run(&self.model.block, parameters);
        let log_likelihood = filter.log_likelihood(&self.model.block, parameters);
        let values = parameters
            .values()
            .chain(path.iter().map(|&z| f64::from(z)))
            .chain([log_likelihood]);
        draw.iter_mut()
            .zip(values)
            .for_each(|(x, value)| *x = value);
    }

    fn save(&self) -> Vec<f64> {
        save(&self.gibbs.parameters, &self.mixture)
    }
}
