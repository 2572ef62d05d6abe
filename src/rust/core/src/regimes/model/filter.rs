//! The regimes' log densities, and the Hamilton filter run on them.

use multiversion::multiversion;

use super::block::{Block, TILE, TILE_PERIODS};
use super::parameters::Parameters;
use super::shape::Shape;
use crate::markov::{HamiltonFilter, MAX_REGIMES, ROW_ALIGNMENT};
use crate::simd::{LANES, Lanes};

const _: () = assert!(TILE_PERIODS == ROW_ALIGNMENT);

pub(crate) struct Filter {
    shape: Shape,
    pub hamilton: HamiltonFilter,
    /// For each regime, the units in recession and their slopes.
    terms: Vec<(usize, f64)>,
}

impl Filter {
    pub fn new(shape: Shape) -> Self {
        Self {
            shape,
            hamilton: HamiltonFilter::new(shape.periods, shape.regimes()),
            terms: vec![(0, 0.0); (shape.clusters + 1) * shape.units],
        }
    }

    /// The forward pass, on which every other method depends.
    pub fn run(&mut self, block: &Block, parameters: &Parameters) {
        log_densities(self, block, parameters);
        run_forwards(
            &mut self.hamilton,
            parameters,
            block.prior.starts_in_expansion,
        );
    }

    /// The log likelihood with the regimes summed out.
    pub fn log_likelihood(&self, block: &Block, parameters: &Parameters) -> f64 {
        let in_expansion = block.units.iter().enumerate().map(|(n, unit)| {
            let squares = unit.squares + unit.count * (parameters.mu0[n] - unit.centre).powi(2);
            let sigma2 = parameters.sigma2[n];
            -0.5 * (unit.count * (std::f64::consts::TAU * sigma2).ln() + squares / sigma2)
        });
        self.hamilton.log_likelihood(in_expansion.sum())
    }
}

/// Runs a filter whose log densities are set.
pub(crate) fn run_forwards(hamilton: &mut HamiltonFilter, at: &Parameters, in_expansion: bool) {
    let mut first = [1.0 / at.shape.regimes() as f64; MAX_REGIMES];
    if in_expansion {
        first = std::array::from_fn(|regime| f64::from(regime == at.shape.expansion()));
        let rows = hamilton.log_density.chunks_mut(hamilton.stride);
        rows.for_each(|row| row[0] = 0.0);
    }
    hamilton.run(&at.transition, first);
}

/// Recession adds `slope * y + offset` to a unit's log density, so a regime's is a sum over its
/// members. All regimes use a tile of data while it is in the cache.
#[multiversion(targets("x86_64+avx2"))]
fn log_densities(filter: &mut Filter, block: &Block, parameters: &Parameters) {
    let Shape {
        units, clusters, ..
    } = filter.shape;
    let (mut sizes, mut offsets) = ([0; MAX_REGIMES], [0.0; MAX_REGIMES]);
    let line = |n: usize| {
        let slope = parameters.mu1[n] / parameters.sigma2[n];
        (
            slope,
            slope * (block.units[n].centre - parameters.mu0[n] - 0.5 * parameters.mu1[n]),
        )
    };
    for n in 0..units {
        let (slope, offset) = line(n);
        for regime in 0..clusters + 1 {
            let inside = parameters.in_recession(n, regime);
            filter.terms[regime * units + sizes[regime]] = (n, slope);
            sizes[regime] += usize::from(inside);
            offsets[regime] += f64::from(inside) * offset;
        }
    }
    for (at, tile) in block.tiles.chunks_exact(units).enumerate() {
        for regime in 0..clusters + 1 {
            let mut sums = [Lanes::splat(offsets[regime]); TILE];
            for &(n, slope) in &filter.terms[regime * units..][..sizes[regime]] {
                for (sum, &y) in sums.iter_mut().zip(&tile[n]) {
                    *sum += y * slope;
                }
            }
            let out = &mut filter.hamilton.log_density
                [regime * filter.hamilton.stride + at * TILE_PERIODS..];
            for (out, sum) in out[..TILE_PERIODS].chunks_exact_mut(LANES).zip(sums) {
                out.copy_from_slice(&sum.0);
            }
        }
    }
    for (n, unit) in block
        .units
        .iter()
        .enumerate()
        .filter(|(_, unit)| !unit.missing.is_empty())
    {
        let offset = line(n).1;
        for regime in (0..clusters + 1).filter(|&regime| parameters.in_recession(n, regime)) {
            let row = &mut filter.hamilton.log_density[regime * filter.hamilton.stride..];
            unit.missing.iter().for_each(|&t| row[t] -= offset);
        }
    }
}
