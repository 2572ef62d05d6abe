//! Sampling each region until it has converged. Its chains are the lanes of one [`Chain`], and
//! learn their proposals together. Its random streams depend only on its place in the whole panel.

use rayon::prelude::*;

use super::layout::RegionLayout;
use crate::mcmc::{Axis, Chain, Layout, Leg, Model, Role, Stage, diagnostics, run_leg};
use crate::numerics::variance;
use crate::potential::gibbs::chain::PotentialChain;
use crate::potential::model::belief::Belief;
use crate::potential::model::common::Part;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::state::State;
use crate::random::Rng;
use crate::simd::{LANES, Lanes};
use crate::state_space::{Observations, Smoother};
use crate::{Control, Result};

/// What a variable must reach.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    pub rhat: f64,
    pub ess: f64,
    /// A volatile region's gap passes those with a Monte Carlo error that shows in print. So a run
    /// also goes on while that error is above this, if a longer one could make it much smaller.
    pub error: f64,
}

impl Limits {
    /// At most 1 if R-hat, the bulk ESS and the tail ESS all pass.
    fn shortfall(self, [rhat, bulk, tail]: [f64; 3]) -> f64 {
        let each = [
            (rhat - 1.0) / (self.rhat - 1.0),
            self.ess / bulk,
            self.ess / tail,
        ];
        let known = each.map(|x| if x.is_nan() { f64::INFINITY } else { x });
        known.into_iter().fold(0.0, f64::max)
    }

    fn is_precise(self, draws: &[f64], ess: f64) -> bool {
        variance(draws) <= ess * self.error.powi(2) || ess >= 0.75 * draws.len() as f64
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Plan {
    pub seed: u64,
    /// The place of the first region in the whole panel.
    pub first: usize,
    pub chains: usize,
    pub warmup: usize,
    /// How many each chain ends with.
    pub draws: usize,
    /// A run that has not converged grows by a quarter, up to this many sweeps after warm-up.
    pub most_sweeps: usize,
    pub limits: Limits,
    /// See [`RegionLayout`].
    pub targets: usize,
}

/// A region's run so far. A new one has only its `thin`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct RegionRun {
    /// Draws within chains within the numbers of [`RegionLayout`].
    pub draws: Vec<f64>,
    pub state: Vec<f64>,
    pub legs: usize,
    /// The sweeps between its draws, rounded up.
    pub thin: usize,
    pub sweeps: usize,
    /// R-hat, bulk ESS and tail ESS of each parameter, and then of the gap in its `worst_row`.
    pub diagnostics: Vec<[f64; 3]>,
    /// The draws hold the gap only in this row. If it has converged there, it has in all.
    pub worst_row: usize,
}

/// Continues each region's run, side by side, and counts the regions on `control`. A region that
/// fails gives its own error.
pub fn run_regions(
    model: &PotentialModel,
    plan: &Plan,
    runs: Vec<RegionRun>,
    control: &Control,
) -> Vec<Result<RegionRun>> {
    let run = |(unit, run): (usize, RegionRun)| {
        let copies = model.copies_of(unit, plan.chains.div_ceil(LANES));
        let region = Region {
            layout: RegionLayout::new(&copies, plan.targets),
            model: &copies,
            plan,
            stream: (1 << 32) + (plan.first + unit) as u64,
        };
        let run = region.converge(run, &control.silent())?;
        control.advance(1).map(|()| run)
    };
    let runs = runs.into_par_iter().enumerate().with_max_len(1);
    runs.map(run).collect()
}

impl PotentialModel {
    /// A model whose units, which fill these `groups`, are all one of this model's.
    pub(in crate::potential) fn copies_of(&self, unit: usize, groups: usize) -> Self {
        let (count, mut data) = (groups * LANES, self.data[unit / LANES].clone());
        let cells = data.values.iter_mut().chain(&mut data.observed);
        for x in cells.chain(data.spans.as_flattened_mut()) {
            *x = Lanes::splat(x[unit % LANES]);
        }
        let beliefs = self.beliefs.iter().filter(|x| x.weights[unit] > 0.0);
        let copy = |(belief, copy): (&Belief, usize)| Belief {
            weights: (0..count).map(|x| f64::from(x == copy)).collect(),
            ..belief.clone()
        };
        let pairs = beliefs.flat_map(|belief| (0..count).map(move |copy| (belief, copy)));
        Self {
            data: vec![data; groups],
            units: self.units.repeat(unit, groups),
            factors: None,
            nation: self.nation.clone(),
            weights: vec![1.0 / count as f64; count],
            beliefs: pairs.map(copy).collect(),
            windows: self.windows.clone(),
            continues: self.continues.clone(),
            published: self.published.clone(),
            total: None,
            ..*self
        }
    }
}

struct Region<'a> {
    model: &'a PotentialModel,
    layout: RegionLayout<'a>,
    plan: &'a Plan,
    stream: u64,
}

impl Region<'_> {
    fn converge(&self, mut run: RegionRun, control: &Control) -> Result<RegionRun> {
        let Plan {
            draws,
            limits,
            chains,
            ..
        } = *self.plan;
        let passes = |x: &[[f64; 3]]| x.iter().all(|&x| limits.shortfall(x) <= 1.0);
        // Each chain's values of each number, `run.thin` sweeps apart.
        let mut columns = vec![Vec::new(); self.layout.width() * chains];
        let had = run.draws.len() / columns.len();
        (columns.iter_mut().zip(run.draws.chunks(had.max(1)))).for_each(|x| x.0.extend(x.1));
        let mut more = draws - had;
        loop {
            self.advance(&mut run, &mut columns, more, control)?;
            let count = columns[0].len();
            let kept: Vec<usize> = (1..=draws).map(|draw| draw * count / draws - 1).collect();
            run.draws = (columns.iter().flat_map(|x| kept.iter().map(|&at| x[at]))).collect();
            let tested = &run.draws[..self.layout.parameters() * chains * draws];
            run.diagnostics = diagnostics::convergence(tested, draws, chains, control)?;
            more = count.div_ceil(4);
            let last = run.thin * (count + more) > self.plan.most_sweeps;
            if last || passes(&run.diagnostics) {
                let is_precise = self.test_gap(&mut run, control)?;
                if last || is_precise && passes(&run.diagnostics) {
                    run.thin = (run.thin * count).div_ceil(draws);
                    return Ok(run);
                }
            }
            if count >= 4 * draws {
                columns
                    .iter_mut()
                    .for_each(|x| *x = x[(count + 1) % 2..].iter().step_by(2).copied().collect());
                (run.thin, more) = (2 * run.thin, more.div_ceil(2));
            }
        }
    }

    /// Adds so many `draws` to the `columns`.
    fn advance(
        &self,
        run: &mut RegionRun,
        columns: &mut [Vec<f64>],
        draws: usize,
        control: &Control,
    ) -> Result<()> {
        let leg = Leg {
            seed: self.plan.seed,
            chain: self.stream,
            index: run.legs as u64,
            state: std::mem::take(&mut run.state),
            warmup: if run.legs == 0 { self.plan.warmup } else { 0 },
            thin: run.thin,
            draws,
        };
        let new = run_leg(self, &leg, control)?;
        (columns.iter_mut().zip(new.draws.chunks(draws))).for_each(|x| x.0.extend(x.1));
        run.state = new.state;
        run.legs += 1;
        run.sweeps += leg.warmup + draws * leg.thin;
        Ok(())
    }

    /// Adds the test of the gap's path, given the nation's mean paths, and says if it is precise.
    fn test_gap(&self, run: &mut RegionRun, control: &Control) -> Result<bool> {
        let (model, Plan { chains, draws, .. }) = (self.model, *self.plan);
        let (mut state, mut gaps) = (State::new(model), vec![0.0; model.rows() * chains * draws]);
        let (mut smoother, mut rows) = (Smoother::default(), Observations::default());
        for (index, draw) in (0..model.groups()).flat_map(|x| (0..draws).map(move |y| (x, y))) {
            control.check()?;
            self.layout
                .read(index, &mut state.units[index], |chain, at| {
                    run.draws[(at * chains + chain.min(chains - 1)) * draws + draw]
                });
            // Any parameter's bits are a random key.
            state.key = run.draws[draw].to_bits() ^ draw as u64;
            model.draw_units(&mut smoother, &mut state, &mut rows, index, index);
            for row in 0..model.rows() {
                let gap = |at| state.units[index].part(&state.common, Part::Cycle, 0, at);
                for (chain, gap) in (index * LANES..chains).zip(model.row_mean(row, gap).0) {
                    gaps[(row * chains + chain) * draws + draw] = gap;
                }
            }
        }
        let found = diagnostics::convergence(&gaps, draws, chains, control)?;
        let shortfall = |row: &usize| self.plan.limits.shortfall(found[*row]);
        let rows = 0..found.len();
        run.worst_row = (rows.max_by(|a, b| shortfall(a).total_cmp(&shortfall(b)))).unwrap_or(0);
        run.diagnostics.push(found[run.worst_row]);
        let size = chains * draws;
        run.draws[self.layout.parameters() * size..][..size]
            .copy_from_slice(&gaps[run.worst_row * size..][..size]);
        let mut rows = gaps.chunks(size).zip(found);
        Ok(rows.all(|(gaps, found)| self.plan.limits.is_precise(gaps, found[1])))
    }

    fn chains<'a>(&'a self, copies: PotentialChain<'a>) -> Box<dyn Chain + 'a> {
        Box::new(Chains {
            region: self,
            copies,
            numbers: Vec::new(),
        })
    }
}

impl Model for Region<'_> {
    fn layout(&self) -> Layout {
        let axes = [self.layout.width(), self.plan.chains].map(Axis::numbered);
        Layout::default().block(&["chains"], Role::Internal, &axes)
    }

    fn start(&self, rng: &mut Rng, _: &Control) -> Result<Box<dyn Chain + '_>> {
        Ok(self.chains(self.model.new_chain(rng)?))
    }

    fn resume(&self, state: &[f64]) -> Result<Box<dyn Chain + '_>> {
        Ok(self.chains(self.model.saved_chain(state)?))
    }
}

struct Chains<'a> {
    region: &'a Region<'a>,
    copies: PotentialChain<'a>,
    numbers: Vec<f64>,
}

impl Chain for Chains<'_> {
    fn sweep(&mut self, rng: &mut Rng, stage: Stage, control: &Control) -> Result<()> {
        self.copies.sweep(rng, stage, control)
    }

    fn record(&mut self, draw: &mut [f64]) {
        let (Region { layout, plan, .. }, groups) = (self.region, &self.copies.state.units);
        for chain in 0..plan.chains {
            layout.write(chain, &groups[chain / LANES], &mut self.numbers);
            let places = draw[chain..].iter_mut().step_by(plan.chains);
            places.zip(&self.numbers).for_each(|(x, value)| *x = *value);
        }
    }

    fn save(&self) -> Vec<f64> {
        self.copies.save()
    }
}
