//! Weighted cross-products for a regression in each lane.

use crate::simd::{Lanes, opaque};

/// The weighted cross-products of `K` columns, in each lane.
pub struct Gram<const K: usize>([[Lanes; K]; K]);

impl<const K: usize> Gram<K> {
    pub const ZERO: Self = Self([[Lanes::ZERO; K]; K]);

    /// Sums some rows over `steps`, from the weight and columns that `row` gives. About ten sums
    /// can stay in registers.
    #[inline(always)]
    pub fn sum_rows<const FROM: usize, const TO: usize>(
        &mut self,
        steps: std::ops::Range<usize>,
        row: impl Fn(usize) -> (Lanes, [Lanes; K]),
    ) {
        let mut sums = [[Lanes::ZERO; K]; K];
        for step in steps {
            let (weight, columns) = row(step);
            for i in FROM..TO {
                let weighted = weight * columns[i];
                for j in 0..=i {
                    sums[i][j] += weighted * columns[j];
                }
            }
        }
        for (i, sums) in (FROM..TO).zip(&sums[FROM..]) {
            for (total, sum) in self.0[i].iter_mut().zip(&sums[..=i]) {
                *total = opaque(Lanes::from_fn(|lane| sum[lane]));
            }
        }
    }

    #[inline(always)]
    pub fn at(&self, i: usize, j: usize) -> Lanes {
        self.0[i.max(j)][i.min(j)]
    }

    /// The weighted inner product of one column with a combination of them.
    #[inline(always)]
    fn product(&self, column: usize, combination: &[Lanes; K]) -> Lanes {
        let mut sum = Lanes::ZERO;
        for (j, &weight) in combination.iter().enumerate() {
            sum += self.at(column, j) * weight;
        }
        sum
    }

    /// The weighted sum of squares of a combination.
    #[inline(always)]
    pub fn squares(&self, combination: &[Lanes; K]) -> Lanes {
        let mut sum = Lanes::ZERO;
        for (i, &weight) in combination.iter().enumerate() {
            sum += self.product(i, combination) * weight;
        }
        sum
    }

    /// The precision that this equation lends to a coefficient, and the score at its present value.
    /// The regressor is a weighted sum of a few columns.
    #[inline(always)]
    pub fn likelihood<const N: usize>(
        &self,
        regressor: [(usize, Lanes); N],
        shock: &[Lanes; K],
        shock_precision: Lanes,
    ) -> [Lanes; 2] {
        let (mut precision, mut score) = (Lanes::ZERO, Lanes::ZERO);
        for (i, weight) in regressor {
            score += self.product(i, shock) * weight;
            for (j, other) in regressor {
                precision += self.at(i, j) * weight * other;
            }
        }
        [precision * shock_precision, score * shock_precision]
    }
}
