//! Regions that make up the nation: in every draw, their weighted gap, natural rate and trend
//! growth are the nation's.
//!
//! Let `D` be the nation's path less the regions' weighted one. Region `i`, with weight `w[i]` and
//! own variance `s[i]`, gains `D` times
//!
//! ```text
//! common + (1 - common) w[i] s[i] / sum(w² s)
//! ```
//!
//! The second term is what conditioning independent regions on their sum would give. But only the
//! part of `D` that differs between draws is their independent error. The rest is an error that
//! they have in common, and would otherwise fall on the largest regions. So `common` is the share
//! of the mean of `D²` that comes from the posterior mean of `D`.
//!
//! The data stay as they are: what a gap gains, potential loses. Firm beliefs stay too.

use super::discrepancy::Discrepancy;
use super::source::Regions;
use crate::potential::model::belief::{Belief, group_lanes};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::system::{CYCLE, System, noise};
use crate::potential::outputs::source::{Cursor, Grid, Horizon, Source, Table};
use crate::simd::Lanes;
use crate::{Control, Result};

/// The paths that add up.
const GAP: usize = 0;
const NATURAL_RATE: usize = 1;
const GROWTH: usize = 2;
const EMPLOYMENT_GROWTH: usize = 3;
const TIED: usize = 4;

/// How a group of regions takes each draw's corrections.
struct Shares {
    tied: [Lanes; TIED],
    /// For each of the followed series and each row, the share of a window's mean.
    of_means: Vec<Vec<Lanes>>,
}

pub struct AddedUp<'a> {
    regions: Regions<'a>,
    /// Output, unemployment and employment, whose estimates follow the nation's series.
    followed: Vec<usize>,
    shares: Vec<Shares>,
    /// For each set of a draw's paths: `D` of each tied path, and for each followed series the two
    /// parts of [`Discrepancy::correct`].
    corrections: Table,
    /// The regions' weighted paths before those.
    sums: Table,
}

/// A tied path in one set.
fn tied(model: &PotentialModel, grid: Grid, paths: &[f64], path: usize, row: usize) -> f64 {
    let at = |range: std::ops::Range<usize>| paths[range.start + row];
    match path {
        GAP => at(grid.cycle(0)),
        NATURAL_RATE if model.has_unemployment() => at(grid.whole(1)) - at(grid.cycle(1)),
        NATURAL_RATE => 0.0,
        GROWTH => at(grid.growth()),
        _ => at(grid.employment_growth()),
    }
}

/// The tied path whose shares a followed series uses.
fn leader(model: &PotentialModel, series: usize) -> usize {
    match series == 1 && model.has_unemployment() {
        true => NATURAL_RATE,
        false => GAP,
    }
}

/// `s` for each tied path.
fn own_variances(system: &System) -> [Lanes; TIED] {
    let [productivity, employment] = system.growth.map(|x| x.variance);
    [
        system.start(CYCLE).variance + system.start(noise(0)).variance,
        system.equations[1].level_variance,
        productivity + employment,
        employment,
    ]
}

impl<'a> AddedUp<'a> {
    /// `sums` is the regions' own [`Source::aggregate`].
    pub fn new(regions: Regions<'a>, sums: Table, control: &Control) -> Result<Self> {
        let (model, grid) = (regions.model(), regions.grid());
        let nation = regions.nation(control)?;
        let followed = (0..model.series()).filter(|k| !model.indicators().contains(k));
        let followed: Vec<usize> = followed.collect();
        let discrepancy = |&k: &usize| Discrepancy::new(model, k, grid.rows);
        let discrepancies: Vec<_> = followed.iter().map(discrepancy).collect();
        let width = (TIED + 2 * followed.len()) * grid.rows;
        let corrections = Table::new(
            [regions.horizon().kinds() * width, regions.count()],
            Vec::new,
            |excess, draw, out| {
                for (kind, out) in out.chunks_mut(width).enumerate() {
                    let [sums, nation] =
                        [&sums, &nation].map(|x| &x.draw(draw)[kind * grid.cells()..]);
                    let (ties, rest) = out.split_at_mut(TIED * grid.rows);
                    for (cell, x) in ties.iter_mut().enumerate() {
                        let at =
                            |paths| tied(model, grid, paths, cell / grid.rows, cell % grid.rows);
                        *x = at(nation) - at(sums);
                    }
                    for (at, out) in rest.chunks_mut(2 * grid.rows).enumerate() {
                        excess.clear();
                        excess.extend(grid.whole(followed[at]).map(|x| sums[x] - nation[x]));
                        let (within, mean) = out.split_at_mut(grid.rows);
                        discrepancies[at].correct(excess, within, mean);
                    }
                }
                control.check()
            },
        )?;
        let shares = |(index, tied): (usize, [Lanes; TIED])| {
            let of_means = |(&k, discrepancy): (&usize, &Discrepancy)| {
                let uncovered = discrepancy.uncovered(model, index).into_iter();
                uncovered.map(|x| x * tied[leader(model, k)]).collect()
            };
            let of_means = followed.iter().zip(&discrepancies).map(of_means).collect();
            Shares { tied, of_means }
        };
        let tied = tied_shares(&regions, &corrections).into_iter();
        Ok(Self {
            shares: tied.enumerate().map(shares).collect(),
            regions,
            followed,
            corrections,
            sums,
        })
    }

    /// Corrects every set of a draw's `paths`.
    fn correct(&self, draw: usize, shares: &Shares, paths: &mut [Lanes]) {
        let (model, grid, corrections) = (self.model(), self.grid(), self.corrections.draw(draw));
        let sets = corrections.chunks(corrections.len() / self.horizon().kinds());
        for (paths, corrections) in paths.chunks_mut(grid.cells()).zip(sets) {
            let correction = |path: usize| &corrections[path * grid.rows..][..grid.rows];
            let mut add = |cells: std::ops::Range<usize>, share: Lanes, path: usize| {
                (paths[cells].iter_mut().zip(correction(path))).for_each(|(x, d)| *x += share * *d);
            };
            add(grid.cycle(0), shares.tied[GAP], GAP);
            add(grid.growth(), shares.tied[GROWTH], GROWTH);
            let employment = shares.tied[EMPLOYMENT_GROWTH];
            add(grid.employment_growth(), employment, EMPLOYMENT_GROWTH);
            if model.has_unemployment() {
                add(grid.cycle(1), -shares.tied[NATURAL_RATE], NATURAL_RATE);
            }
            for (at, &k) in self.followed.iter().enumerate() {
                let (within, mean) = (correction(TIED + 2 * at), correction(TIED + 2 * at + 1));
                let leader = leader(model, k);
                for row in 0..grid.rows {
                    let change =
                        shares.tied[leader] * within[row] + shares.of_means[at][row] * mean[row];
                    paths[grid.whole(k).start + row] += change;
                    // Unemployment's trend is tied, so its cycle takes the change.
                    if leader == NATURAL_RATE {
                        paths[grid.cycle(k).start + row] += change;
                    }
                }
            }
        }
    }
}

/// Each group's shares of each tied path's `D`.
fn tied_shares(regions: &Regions, corrections: &Table) -> Vec<[Lanes; TIED]> {
    let (model, count, mut group) = (regions.model(), regions.count(), regions.new_group());
    let weighted = |index: usize| {
        let mut sums = [Lanes::ZERO; TIED];
        for draw in (0..count).step_by(count.div_ceil(64)) {
            regions.load(draw, index, &mut group);
            (sums.iter_mut().zip(own_variances(&group.system))).for_each(|(sum, x)| *sum += x);
        }
        sums.map(|x| x * group_lanes(&model.weights, index))
    };
    let mut shares: Vec<_> = (0..model.groups()).map(weighted).collect();
    for path in 0..TIED {
        let (mut of_means, mut squares) = (0.0, 0.0);
        for cell in (path * regions.grid().rows..).take(model.rows()) {
            let each = || (0..count).map(|draw| corrections.draw(draw)[cell]);
            of_means += each().sum::<f64>().powi(2) / count as f64;
            squares += each().map(|x| x * x).sum::<f64>();
        }
        let weighted_sum = |shares: &[[Lanes; TIED]]| -> f64 {
            let each = |index: usize| group_lanes(&model.weights, index) * shares[index][path];
            (0..shares.len()).map(|index| each(index).sum()).sum()
        };
        let total = weighted_sum(&shares);
        let (common, own) = match total > 0.0 && squares > 0.0 {
            true => (of_means / squares, (1.0 - of_means / squares) / total),
            false => (1.0, 0.0),
        };
        for (index, x) in shares.iter_mut().enumerate() {
            x[path] = (x[path] * own + common) * unpinned(model, index, path);
        }
        let total = weighted_sum(&shares);
        shares.iter_mut().for_each(|x| x[path] = x[path] / total);
    }
    shares
}

/// A firm belief about a region's gap or natural rate must still hold afterwards. This is the share
/// of a variance of 1 that the firmest such belief leaves to each region of a group.
fn unpinned(model: &PotentialModel, index: usize, path: usize) -> Lanes {
    let about = |belief: &&Belief| path == [GAP, NATURAL_RATE][belief.series];
    model
        .beliefs
        .iter()
        .filter(about)
        .fold(Lanes::ONE, |least, belief| {
            let (weights, left) = (group_lanes(&belief.weights, index), belief.sd.powi(2));
            Lanes::from_fn(|lane| match weights[lane] > 0.0 {
                true => least[lane].min(left / (1.0 + left)),
                false => least[lane],
            })
        })
}

impl Source for AddedUp<'_> {
    fn model(&self) -> &PotentialModel {
        self.regions.model()
    }

    fn count(&self) -> usize {
        self.regions.count()
    }

    fn horizon(&self) -> Horizon {
        self.regions.horizon()
    }

    fn cursor(&self) -> Box<dyn Cursor + '_> {
        Box::new(Corrected(self, self.regions.cursor()))
    }

    /// The corrections are linear, so their weighted sum needs no second pass over the regions.
    fn aggregate(&self, control: &Control) -> Result<Table> {
        let mut whole = Shares {
            tied: [Lanes::ONE; TIED],
            of_means: vec![vec![Lanes::ZERO; self.grid().rows]; self.followed.len()],
        };
        for (index, shares) in self.shares.iter().enumerate() {
            let weights = group_lanes(&self.model().weights, index);
            let sums = whole.of_means.iter_mut().flatten();
            for (sum, &x) in sums.zip(shares.of_means.iter().flatten()) {
                *sum = *sum + (weights * x).sum();
            }
        }
        Table::new(
            [self.width(), self.count()],
            Vec::new,
            |paths, draw, out| {
                paths.clear();
                paths.extend(self.sums.draw(draw).iter().map(|&x| Lanes::splat(x)));
                self.correct(draw, &whole, paths);
                (out.iter_mut().zip(paths)).for_each(|(out, x)| *out = x[0]);
                control.check()
            },
        )
    }

    fn nation(&self, control: &Control) -> Result<Table> {
        self.regions.nation(control)
    }
}

struct Corrected<'a>(&'a AddedUp<'a>, Box<dyn Cursor + 'a>);

impl Cursor for Corrected<'_> {
    fn read(&mut self, draw: usize, index: usize, out: &mut [Lanes]) {
        self.1.read(draw, index, out);
        self.0.correct(draw, &self.0.shares[index], out);
    }
}
