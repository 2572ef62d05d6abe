//! Given the history, each unit is a regression whose intercept is a random walk.

use multiversion::multiversion;

use crate::random::Rng;
use crate::regimes::drifting::model::block::Block;
use crate::regimes::drifting::model::local_level::{LocalLevel, MOST_SERIES};
use crate::regimes::drifting::model::state::{History, State, Unit};
use crate::regimes::model::shape::Shape;
use crate::simd::{LANES, Lanes};

pub(crate) struct Trends {
    clusters: usize,
    pub level: LocalLevel,
    /// For each period, the factor and then an indicator of each cluster's recession.
    regressors: Vec<f64>,
    /// For each group of units, [`LocalLevel::products`] of growth and the regressors.
    products: Vec<Lanes>,
    /// Growth less the part that the regressors explain.
    pub rest: Vec<Lanes>,
}

/// The place of a product in a lower triangle.
fn cell(i: usize, j: usize) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

impl Trends {
    pub fn new(shape: Shape) -> Self {
        Self {
            clusters: shape.clusters,
            level: LocalLevel::new(shape.periods),
            regressors: vec![0.0; shape.periods * (shape.clusters + 1)],
            products: vec![Lanes::ZERO; shape.units.div_ceil(LANES) * cell(shape.clusters + 2, 0)],
            rest: vec![Lanes::ZERO; shape.periods],
        }
    }

    /// `share` gives the indicator of a period and a cluster, or its mean.
    pub fn set_regressors(&mut self, factor: &[f64], share: impl Fn(usize, usize) -> f64) {
        for (t, row) in self
            .regressors
            .chunks_exact_mut(self.clusters + 1)
            .enumerate()
        {
            row[0] = factor[t];
            row[1..]
                .iter_mut()
                .enumerate()
                .for_each(|(k, x)| *x = share(t, k));
        }
    }

    pub fn set_history(&mut self, history: &History) {
        self.set_regressors(&history.factor, |t, k| {
            f64::from(usize::from(history.path[t]) == k)
        });
    }

    /// Integrates every unit's own trend out, for [`Self::evidence`] and [`Self::regression`].
    pub fn integrate(&mut self, block: &Block, state: &State) {
        let all = self.products.chunks_exact_mut(cell(self.clusters + 2, 0));
        for (group, products) in all.enumerate() {
            self.level.prepare_units(block, group, |n| state.unit(n));
            self.level.products(
                &block.growth[block.path_of(group)],
                &self.regressors,
                products,
            );
        }
    }

    /// The product of series `i` (growth, the factor, the clusters) with what `mu1` multiplies for
    /// a unit in the clusters of `member`.
    fn with_exposure(&self, n: usize, i: usize, member: u16) -> f64 {
        let products = &self.products[n / LANES * cell(self.clusters + 2, 0)..];
        exposures(member, self.clusters)
            .map(|j| products[cell(i, j)][n % LANES])
            .sum()
    }

    /// Returns `score` and `information` of unit `n`'s log likelihood, which is
    /// `mu1 * score - mu1² * information / 2`.
    pub fn regression(&self, n: usize, member: u16) -> (f64, f64) {
        let information =
            exposures(member, self.clusters).map(|i| self.with_exposure(n, i, member));
        (self.with_exposure(n, 0, member), information.sum())
    }

    /// The log likelihood ratio for unit `n` being in cluster `k`, given its other clusters.
    pub fn evidence(&self, n: usize, k: usize, mu1: f64, member: u16) -> f64 {
        let products = &self.products[n / LANES * cell(self.clusters + 2, 0)..];
        let [score, own] = [0, k + 2].map(|i| products[cell(i, k + 2)][n % LANES]);
        mu1 * (score - mu1 * (self.with_exposure(n, k + 2, member & !(1 << k)) + 0.5 * own))
    }

    /// Sets `rest` for a group of units.
    pub fn set_rest(&mut self, block: &Block, group: usize, unit: impl Fn(usize) -> Unit) {
        let mut loadings = [Lanes::ZERO; MOST_SERIES];
        for n in block.units_of(group) {
            let Unit { mu1, member, .. } = unit(n);
            exposures(member, self.clusters).for_each(|j| loadings[j - 1][n % LANES] = mu1);
        }
        let growth = &block.growth[block.path_of(group)];
        subtract(
            &mut self.rest,
            growth,
            &self.regressors,
            &loadings[..=self.clusters],
        );
    }

    /// Writes a draw of a group's own trends, or without `rng` their mean.
    pub fn draw(
        &mut self,
        rng: Option<&mut Rng>,
        block: &Block,
        group: usize,
        unit: impl Fn(usize) -> Unit,
        own: &mut [Lanes],
    ) {
        self.set_rest(block, group, &unit);
        self.level.prepare_units(block, group, unit);
        own.copy_from_slice(&self.rest);
        self.level.draw(rng, own);
    }

    /// The same, in and for `state`.
    pub fn draw_at(
        &mut self,
        rng: Option<&mut Rng>,
        block: &Block,
        group: usize,
        state: &mut State,
    ) {
        let mut own = std::mem::take(&mut state.own);
        self.draw(
            rng,
            block,
            group,
            |n| state.unit(n),
            &mut own[block.path_of(group)],
        );
        state.own = own;
    }
}

/// The series that `mu1` multiplies: the factor, and each cluster in `member`.
fn exposures(member: u16, clusters: usize) -> impl Iterator<Item = usize> {
    (1..clusters + 2).filter(move |&j| j == 1 || member >> (j - 2) & 1 == 1)
}

#[multiversion(targets("x86_64+avx2"))]
fn subtract(rest: &mut [Lanes], growth: &[Lanes], regressors: &[f64], loadings: &[Lanes]) {
    for ((rest, &y), row) in rest
        .iter_mut()
        .zip(growth)
        .zip(regressors.chunks_exact(loadings.len()))
    {
        *rest = row
            .iter()
            .zip(loadings)
            .fold(y, |rest, (&x, &loading)| rest - loading * x);
    }
}
