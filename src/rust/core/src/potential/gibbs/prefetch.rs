//! The parameters and scales of one economy, with the vector lanes that it leaves spare put to use.
//!
//! One pass of the filter weighs the present parameters in lane 0 and the next three proposals in
//! the others (prefetching; Brockwell 2006). They are then accepted or refused in turn. Once one is
//! accepted, a later one that started from the old point is dropped and proposed again, while an
//! independent one still stands. So the chain is that of the same moves made one at a time. The
//! gains of the lane that ends as the present one then serve for the scales.

use super::coordinates::Coordinates;
use super::redate::redate;
use crate::mcmc::{AdaptiveProposal, Move, Proposed, Stage};
use crate::potential::model::block::Block;
use crate::potential::model::form::with_form;
use crate::potential::model::state::Group;
use crate::potential::model::system::System;
use crate::random::{Rng, accept};
use crate::simd::{LANES, Lanes};
use crate::state_space::outliers::{Filtered, draw_scales};
use crate::state_space::{Gains, Observations, filter};

fn moves(stage: Stage) -> &'static [Move] {
    use Move::*;
    match stage {
        // The outliers are found first. Parameters that took a collapse for ordinary shocks could
        // stay in a mode that has no mass.
        Stage::Warmup { sweep, of } if 60 * sweep < of => &[],
        Stage::Warmup { sweep, of } if 3 * sweep < of => {
            &[Single, Single, Walk, Single, Single, Walk]
        }
        Stage::Warmup { .. } => &[Single, Walk, Independent, Fitted, Independent],
        Stage::Sampling => &[
            Fitted,
            Independent,
            Independent,
            Walk,
            Independent,
            Independent,
        ],
    }
}

/// Updates lane 0 of `group`, which is the block's one member, given its `rows`.
pub fn update(
    rng: &mut Rng,
    block: &Block,
    proposal: &mut AdaptiveProposal,
    stage: Stage,
    group: &mut Group,
    rows: &mut Observations,
    gains: &mut Gains,
) {
    rows.repeat_lane(0);
    group.scales.repeat_lane(0);
    let mut walker = Walker {
        block,
        proposal,
        adapts: stage != Stage::Sampling,
        lane: 0,
        work: Vec::new(),
    };
    let mut moves = moves(stage);
    let weigh = |group: &Group, gains: Option<&mut Gains>| {
        with_form!(block.shape.observing(rows), |form| {
            filter(&form(&group.system), &group.scales, rows, true, gains)
        })
    };
    let present = loop {
        let batch = &moves[..moves.len().min(LANES - 1)];
        walker.repeat(&mut group.system);
        let tried = walker.propose(rng, batch, &mut group.system);
        let may_be_last = batch.len() == moves.len();
        let found = weigh(group, may_be_last.then_some(&mut *gains));
        moves = &moves[walker.decide(rng, batch, &tried, &group.system, found)..];
        if moves.is_empty() {
            break found[walker.lane];
        }
    };
    let mut lane = walker.lane;
    walker.repeat(&mut group.system);
    if redate(rng, block, 0, group, rows, Lanes::splat(present)) {
        weigh(group, Some(gains));
        lane = 0;
    }
    with_form!(block.shape.observing(rows), |form| {
        let model = Filtered {
            form: &form(&group.system),
            data: rows,
            gains,
            scales: &mut group.scales,
        };
        draw_scales(rng, &block.outliers(lane), vec![model])
    });
    group.scales.repeat_lane(lane);
}

struct Walker<'a> {
    block: &'a Block,
    proposal: &'a mut AdaptiveProposal,
    adapts: bool,
    /// That of the present parameters.
    lane: usize,
    work: Vec<f64>,
}

impl<'a> Walker<'a> {
    fn coordinates(&self, lane: usize) -> Coordinates<'a> {
        Coordinates {
            member: &self.block.members[0],
            lane,
            bounds: self.block.bounds,
        }
    }

    /// Gives every lane the present parameters.
    fn repeat(&mut self, system: &mut System) {
        for &(term, _) in &self.block.members[0].free {
            system[term] = Lanes::splat(system[term][self.lane]);
        }
        self.lane = 0;
    }

    /// Puts a proposal for each move in the lanes from 1, and gives its log acceptance ratio from
    /// lane 0 but for the likelihood.
    fn propose(&mut self, rng: &mut Rng, moves: &[Move], system: &mut System) -> [Proposed; LANES] {
        let (mut tried, mut start) = ([Proposed::default(); LANES], Vec::new());
        let log_prior = self.coordinates(0).log_prior(system);
        self.coordinates(0).read(system, &mut start);
        for (lane, &kind) in (1..).zip(moves) {
            let coordinates = self.coordinates(lane);
            self.work.clone_from(&start);
            tried[lane] = self.proposal.propose(rng, kind, &mut self.work);
            coordinates.write(&self.work, system);
            tried[lane].log_ratio += match self.block.allows(system, lane) {
                true => coordinates.log_prior(system) - log_prior,
                false => f64::NEG_INFINITY,
            };
        }
        tried
    }

    /// The log of the prior over the density of an independent proposal.
    fn log_weight(&mut self, system: &System, lane: usize) -> f64 {
        self.coordinates(lane).read(system, &mut self.work);
        self.coordinates(lane).log_prior(system) - self.proposal.log_density(&self.work)
    }

    /// Accepts or refuses the proposals that stand, and returns how many did.
    fn decide(
        &mut self,
        rng: &mut Rng,
        moves: &[Move],
        tried: &[Proposed; LANES],
        system: &System,
        log_likelihoods: Lanes,
    ) -> usize {
        for (lane, &kind) in (1..).zip(moves) {
            let mut tried = tried[lane];
            if self.lane > 0 {
                if kind != Move::Independent {
                    return lane - 1;
                }
                tried.log_ratio += self.log_weight(system, 0) - self.log_weight(system, self.lane);
            }
            tried.log_ratio += log_likelihoods[lane] - log_likelihoods[self.lane];
            if accept(rng, tried.log_ratio) {
                self.lane = lane;
            }
            if self.adapts {
                self.coordinates(self.lane).read(system, &mut self.work);
                self.proposal.adapt(&self.work, tried);
            }
        }
        moves.len()
    }
}
