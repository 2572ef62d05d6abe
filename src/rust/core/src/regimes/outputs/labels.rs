//! Cluster labels. The posterior is the same under any labels, so draws must be aligned.

use crate::numerics::best_assignment;
use crate::regimes::model::shape::Shape;
use crate::{Control, Result};

/// The part of the draws that labels affect: the transitions, `beta`, the memberships and the path,
/// the draw varying fastest.
pub struct Labelled {
    pub shape: Shape,
    pub draws: usize,
    pub values: Vec<f64>,
}

impl Labelled {
    /// The terms of a draw that `values` holds.
    pub const TERMS: [&str; 4] = ["p", "beta", "member", "regime"];

    /// Relabels every draw to agree best with the average of all, in members and in periods
    /// (Stephens 2000, with squared error), and numbers the clusters by the average date of their
    /// own recessions. Clusters with no period in most draws come last.
    pub fn align(&mut self, control: &Control) -> Result<()> {
        let (clusters, draws) = (self.shape.clusters, self.draws);
        let sets: Vec<Vec<u16>> = (0..draws).map(|draw| self.sets(draw)).collect();
        let mut labels = vec![(0..clusters).collect::<Vec<_>>(); draws];
        let mut best = (f64::NEG_INFINITY, labels.clone());
        for pivot in (0..4).map(|quarter| (2 * quarter + 1) * draws / 8) {
            let mut centre = average(&sets[pivot..=pivot], &labels[pivot..=pivot], clusters);
            for _ in 0..20 {
                let mut changed = false;
                for (sets, label) in sets.iter().zip(&mut labels) {
                    control.check()?;
                    let closest = closest(sets, &centre, clusters);
                    changed |= closest != *label;
                    *label = closest;
                }
                centre = average(&sets, &labels, clusters);
                if !changed {
                    break;
                }
            }
            let sharpness = centre.iter().map(|x| x * x).sum::<f64>();
            if sharpness > best.0 {
                best = (sharpness, labels.clone());
            }
        }
        let rank = self.ranks(&sets, &best.1);
        for (draw, label) in best.1.iter().enumerate() {
            control.check()?;
            let national = [clusters, clusters + 1];
            self.relabel(
                draw,
                &label
                    .iter()
                    .map(|&k| rank[k])
                    .chain(national)
                    .collect::<Vec<_>>(),
            );
        }
        Ok(())
    }

    /// Where `beta`, the memberships and the path begin.
    fn offsets(&self) -> [usize; 3] {
        let Shape {
            clusters,
            covariates,
            units,
            ..
        } = self.shape;
        let members = 4 + clusters * (5 + covariates);
        [4 + 5 * clusters, members, members + units]
    }

    /// For each unit and then each period, the set of clusters that it belongs to.
    fn sets(&self, draw: usize) -> Vec<u16> {
        let [_, members, path] = self.offsets();
        let value = |at: usize| self.values[at * self.draws + draw] as u16;
        let periods = (path..path + self.shape.periods)
            .map(|at| 1 << value(at) & !(!0 << self.shape.clusters));
        (members..path).map(value).chain(periods).collect()
    }

    fn ranks(&self, sets: &[Vec<u16>], labels: &[Vec<usize>]) -> Vec<usize> {
        let clusters = self.shape.clusters;
        let (mut used, mut periods, mut dates) =
            (vec![0; clusters], vec![1e-9; clusters], vec![0.0; clusters]);
        for (sets, label) in sets.iter().zip(labels) {
            let path = &sets[self.shape.units..];
            for (t, set) in path.iter().enumerate().filter(|(_, set)| **set != 0) {
                periods[label[set.trailing_zeros() as usize]] += 1.0;
                dates[label[set.trailing_zeros() as usize]] += t as f64;
            }
            members(path.iter().fold(0, |all, set| all | set)).for_each(|k| used[label[k]] += 1);
        }
        let key = |k: usize| (2 * used[k] < self.draws, dates[k] / periods[k], k);
        (0..clusters)
            .map(|k| (0..clusters).filter(|&other| key(other) < key(k)).count())
            .collect()
    }

    /// Renames each regime `r` of a draw `label[r]`.
    fn relabel(&mut self, draw: usize, label: &[usize]) {
        let ([beta, member, path], shape) = (self.offsets(), self.shape);
        let old: Vec<f64> = self.values[draw..]
            .iter()
            .step_by(self.draws)
            .copied()
            .collect();
        let mut set = |at: usize, value: f64| self.values[at * self.draws + draw] = value;
        let cells: Vec<_> = shape.transitions().collect();
        for (&(from, to), &p) in cells.iter().zip(&old) {
            set(
                cells.partition_point(|&cell| cell < (label[from], label[to])),
                p,
            );
        }
        for (at, &value) in old[beta..member].iter().enumerate() {
            set(
                beta + label[at / shape.covariates] * shape.covariates + at % shape.covariates,
                value,
            );
        }
        for (at, &value) in old.iter().enumerate().skip(member) {
            let renamed = if at < path {
                members(value as u16).map(|k| 1 << label[k]).sum()
            } else {
                label[value as usize]
            };
            set(at, renamed as f64);
        }
    }
}

fn members(mut set: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        first
    })
}

/// The share of draws that put each unit or period in each cluster.
fn average(sets: &[Vec<u16>], labels: &[Vec<usize>], clusters: usize) -> Vec<f64> {
    let (mut centre, share) = (vec![0.0; sets[0].len() * clusters], 1.0 / sets.len() as f64);
    for (sets, label) in sets.iter().zip(labels) {
        for (&set, row) in sets.iter().zip(centre.chunks_exact_mut(clusters)) {
            members(set).for_each(|k| row[label[k]] += share);
        }
    }
    centre
}

fn closest(sets: &[u16], centre: &[f64], clusters: usize) -> Vec<usize> {
    let mut gains = vec![0.0; clusters * clusters];
    for (&set, row) in sets.iter().zip(centre.chunks_exact(clusters)) {
        for k in members(set) {
            gains[k * clusters..]
                .iter_mut()
                .zip(row)
                .for_each(|(gain, x)| *gain += x);
        }
    }
    best_assignment(&gains, clusters)
}
