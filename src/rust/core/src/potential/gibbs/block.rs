//! A block's parameters and scales, with its states integrated out.

use super::coordinates::Coordinates;
use super::prefetch;
use super::redate::redate;
use crate::Result;
use crate::mcmc::{AdaptiveProposal, Move, Proposed, Saved, Stage};
use crate::potential::model::block::Block;
use crate::potential::model::conditioning::log_likelihood;
use crate::potential::model::form::with_form;
use crate::potential::model::state::Group;
use crate::potential::model::system::System;
use crate::random::{Rng, accept};
use crate::simd::{LANES, Lanes};
use crate::state_space::outliers::{self, Filtered};
use crate::state_space::{Gains, Observations, filter};

pub struct BlockSampler<'a> {
    block: &'a Block,
    /// One for each member, or one that copies share.
    pub proposals: Vec<AdaptiveProposal>,
    /// Each group's rows at its present parameters, after [`Self::update`].
    pub rows: Vec<Observations>,
    gains: Vec<Gains>,
    work: Vec<f64>,
}

fn moves(stage: Stage, block: &Block) -> &'static [Move] {
    use Move::*;
    match stage {
        // As for one economy, a region's outliers are found first.
        Stage::Warmup { sweep, of } if block.copies && 60 * sweep < of => &[],
        Stage::Warmup { sweep, of } if block.copies && 3 * sweep < of => {
            &[Single, Single, Walk, Single]
        }
        Stage::Warmup { .. } if block.copies => &[Single, Walk, Fitted, Independent],
        Stage::Sampling if block.copies => &[Fitted, Walk, Independent],
        Stage::Warmup { sweep, of } if 3 * sweep < of => {
            &[Single, Single, Single, Walk, Single, Single, Single, Walk]
        }
        Stage::Warmup { .. } => &[Single, Single, Walk, Fitted, Walk, Fitted],
        // A larger panel's mixing is limited by its hardest unit.
        Stage::Sampling if block.members.len() <= LANES => &[Fitted, Walk, Fitted, Fitted],
        Stage::Sampling => &[
            Fitted, Fitted, Walk, Fitted, Fitted, Fitted, Walk, Fitted, Fitted, Fitted,
        ],
    }
}

fn coordinates(block: &Block, member: usize) -> Coordinates<'_> {
    Coordinates {
        member: &block.members[member],
        lane: member % LANES,
        bounds: block.bounds,
    }
}

/// Draws every scale of a block, each given the rest. `rows` and `gains` have one for each group.
/// Returns each group's new log likelihood.
pub fn draw_scales(
    rng: &mut Rng,
    block: &Block,
    groups: &mut [Group],
    rows: &[Observations],
    gains: &mut [Gains],
) -> Vec<Lanes> {
    let (systems, scales): (Vec<_>, Vec<_>) = groups
        .iter_mut()
        .map(|group| (&group.system, &mut group.scales))
        .unzip();
    with_form!(block.shape.observing(&rows[0]), |form| {
        let forms: Vec<_> = systems.into_iter().map(form).collect();
        let (mut models, mut before) = (Vec::new(), Vec::new());
        for (((form, scales), data), gains) in forms.iter().zip(scales).zip(rows).zip(gains) {
            before.push(filter(form, scales, data, true, Some(gains)));
            models.push(Filtered {
                form,
                data,
                gains,
                scales,
            });
        }
        let added = outliers::draw_scales(rng, &block.outliers(0), models);
        before.iter().zip(added).map(|(&a, b)| a + b).collect()
    })
}

impl<'a> BlockSampler<'a> {
    pub fn new(block: &'a Block, groups: &[Group]) -> Self {
        let proposal = |member: usize| {
            let (coordinates, mut start) = (coordinates(block, member), Vec::new());
            coordinates.read(&groups[member / LANES].system, &mut start);
            AdaptiveProposal::new(&start, &coordinates.spreads())
        };
        let count = if block.copies { 1 } else { block.members.len() };
        Self {
            proposals: (0..count).map(proposal).collect(),
            rows: vec![Observations::default(); groups.len()],
            gains: vec![Gains::default(); groups.len()],
            work: Vec::new(),
            block,
        }
    }

    pub fn save(&self, numbers: &mut Vec<f64>) {
        self.proposals.iter().for_each(|x| x.save(numbers));
    }

    pub fn read(&mut self, saved: &mut Saved) -> Result<()> {
        for (proposal, member) in self.proposals.iter_mut().zip(&self.block.members) {
            *proposal = AdaptiveProposal::read(saved, member.free.len())?;
        }
        Ok(())
    }

    /// Makes Metropolis-Hastings moves of each member's parameters, and then draws the
    /// scales. Copies draw them first, which gives the likelihood that the moves start from.
    /// `set_rows` gives a group's rows at any parameters. Those of a block with one
    /// member do not depend on them.
    pub fn update(
        &mut self,
        rng: &mut Rng,
        groups: &mut [Group],
        stage: Stage,
        set_rows: impl Fn(&mut Observations, usize, &System, &Group),
    ) {
        if self.block.members.len() == 1 {
            let (proposal, group) = (&mut self.proposals[0], &mut groups[0]);
            let (rows, gains) = (&mut self.rows[0], &mut self.gains[0]);
            set_rows(rows, 0, &group.system, group);
            return prefetch::update(rng, self.block, proposal, stage, group, rows, gains);
        }
        let known = self.block.copies.then(|| {
            for (index, (rows, group)) in self.rows.iter_mut().zip(&*groups).enumerate() {
                set_rows(rows, index, &group.system, group);
            }
            draw_scales(rng, self.block, groups, &self.rows, &mut self.gains)
        });
        for (index, group) in groups.iter_mut().enumerate() {
            let mut rows = std::mem::take(&mut self.rows[index]);
            let mut likelihood = |system: &System, group: &Group| {
                set_rows(&mut rows, index, system, group);
                log_likelihood(system, &group.scales, &rows)
            };
            let mut present = match &known {
                Some(known) => known[index],
                None => likelihood(&group.system, group),
            };
            for &kind in moves(stage, self.block) {
                let (proposed, mut tried) = self.propose(rng, kind, index, &group.system);
                let found = likelihood(&proposed, group);
                for (lane, member) in self.block.group(index).iter().enumerate() {
                    tried[lane].log_ratio = tried[lane].log_ratio + found[lane] - present[lane];
                    if accept(rng, tried[lane].log_ratio) {
                        present[lane] = found[lane];
                        for &(term, _) in &member.free {
                            group.system[term][lane] = proposed[term][lane];
                        }
                    }
                    if stage != Stage::Sampling {
                        coordinates(self.block, index * LANES + lane)
                            .read(&group.system, &mut self.work);
                        let position = (index * LANES + lane) % self.proposals.len();
                        self.proposals[position].adapt(&self.work, tried[lane]);
                    }
                }
            }
            set_rows(&mut rows, index, &group.system, group);
            redate(rng, self.block, index, group, &rows, present);
            self.rows[index] = rows;
        }
        if known.is_none() {
            draw_scales(rng, self.block, groups, &self.rows, &mut self.gains);
        }
    }

    /// A proposal for each lane, and its log acceptance ratio but for the likelihood.
    fn propose(
        &mut self,
        rng: &mut Rng,
        kind: Move,
        index: usize,
        system: &System,
    ) -> (System, [Proposed; LANES]) {
        let (mut proposed, mut tried) = (system.clone(), [Proposed::default(); LANES]);
        let lanes = self.block.group(index).len();
        for (lane, tried) in tried[..lanes].iter_mut().enumerate() {
            let (member, x) = (index * LANES + lane, &mut self.work);
            let coordinates = coordinates(self.block, member);
            coordinates.read(system, x);
            let position = member % self.proposals.len();
            *tried = self.proposals[position].propose(rng, kind, x);
            coordinates.write(x, &mut proposed);
            tried.log_ratio = if self.block.allows(&proposed, lane) {
                tried.log_ratio + coordinates.log_prior(&proposed) - coordinates.log_prior(system)
            } else {
                f64::NEG_INFINITY
            };
        }
        (proposed, tried)
    }
}
