//! Numbers that are worked out draw by draw, and then summarised one by one.

use rayon::prelude::*;

use crate::Result;

/// Draws lie in tiles of this many, so that neither writing nor reading strays from the cache.
const TILE: usize = 32;

pub struct Derived {
    cells: usize,
    count: usize,
    values: Vec<f64>,
}

/// One draw's cells.
pub struct Cells<'a>(&'a mut [f64]);

impl Cells<'_> {
    #[inline(always)]
    pub fn at(&mut self, cell: usize) -> &mut f64 {
        &mut self.0[cell * TILE]
    }
}

impl Derived {
    /// Room for `count` draws, all zero.
    pub fn new(cells: usize, count: usize) -> Self {
        Self {
            values: vec![0.0; cells * count.next_multiple_of(TILE)],
            cells,
            count,
        }
    }

    /// Has `write` fill in each draw, in parallel, with the help of a `worker`. What it does not
    /// write stays as it was.
    pub fn fill<W>(
        &mut self,
        worker: impl Fn() -> W + Sync + Send,
        write: impl Fn(&mut W, usize, Cells) -> Result<()> + Sync + Send,
    ) -> Result<()> {
        let tiles = self.values.par_chunks_mut(self.cells * TILE).enumerate();
        tiles.try_for_each_init(worker, |worker, (tile, values)| {
            let mut draws = tile * TILE..self.count.min((tile + 1) * TILE);
            draws.try_for_each(|draw| write(worker, draw, Cells(&mut values[draw % TILE..])))
        })
    }

    /// A cell's draws.
    pub fn draws(&self, cell: usize) -> Vec<f64> {
        let mut draws = Vec::with_capacity(self.count + TILE);
        for tile in self.values.chunks_exact(self.cells * TILE) {
            draws.extend_from_slice(&tile[cell * TILE..][..TILE]);
        }
        draws.truncate(self.count);
        draws
    }
}
