//! A Gaussian vector with a banded precision, built up from linear equations.

use multiversion::multiversion;

use crate::random::{Rng, normal};

/// A linear combination: each term's position and coefficient. A position may come twice.
pub type Terms<'a> = &'a [(usize, f64)];

pub struct BandedGaussian {
    /// One more than the greatest distance between two positions in an equation.
    width: usize,
    /// The lower triangle by columns, each from its diagonal down.
    precision: Vec<f64>,
    linear: Vec<f64>,
}

impl BandedGaussian {
    pub fn new(size: usize, width: usize) -> Self {
        Self {
            width,
            precision: vec![0.0; (size + width) * width],
            linear: vec![0.0; size + width],
        }
    }

    pub fn clear(&mut self) {
        self.precision.fill(0.0);
        self.linear.fill(0.0);
    }

    /// Adds the equation `terms ~ N(mean, variance)`.
    pub fn add(&mut self, terms: Terms, mean: f64, variance: f64) {
        self.add_product(terms, terms, variance.recip());
        self.add_linear(terms, mean / variance);
    }

    /// Adds `weight a b'` to the precision. Unless `a` is `b`, add `weight b a'` as well.
    pub fn add_product(&mut self, a: Terms, b: Terms, weight: f64) {
        for &(row, x) in a {
            for &(column, y) in b.iter().filter(|term| term.0 <= row) {
                debug_assert!(row - column < self.width);
                self.precision[column * self.width + row - column] += weight * x * y;
            }
        }
    }

    pub fn add_linear(&mut self, terms: Terms, weight: f64) {
        for &(row, x) in terms {
            self.linear[row] += weight * x;
        }
    }

    /// A draw, which uses up the equations. It holds NaN unless the precision is positive definite.
    pub fn draw(&mut self, rng: &mut Rng) -> &[f64] {
        let (width, size) = (self.width, self.linear.len() - self.width);
        eliminate(&mut self.precision, &mut self.linear, width, size);
        for (i, column) in self.precision.chunks(width).take(size).enumerate().rev() {
            let later = column[1..].iter().zip(&self.linear[i + 1..]);
            let known: f64 = later.map(|(l, x)| l * x).sum();
            self.linear[i] = (self.linear[i] - known) / column[0] + normal(rng) / column[0].sqrt();
        }
        &self.linear[..size]
    }

    /// Readies the precision for any number of calls to [`Self::solve`].
    pub fn factor(&mut self) {
        let size = self.linear.len() - self.width;
        eliminate(&mut self.precision, &mut self.linear, self.width, size);
    }

    pub fn clear_linear(&mut self) {
        self.linear.fill(0.0);
    }

    /// The mean, for a linear term that was set after [`Self::factor`]. It uses that term up.
    pub fn solve(&mut self) -> &[f64] {
        let size = self.linear.len() - self.width;
        let columns = self.precision.chunks(self.width).take(size).enumerate();
        for (i, column) in columns.clone() {
            let ratio = self.linear[i] / column[0];
            for (x, l) in self.linear[i + 1..].iter_mut().zip(&column[1..]) {
                *x -= ratio * l;
            }
        }
        for (i, column) in columns.rev() {
            let later = column[1..].iter().zip(&self.linear[i + 1..]);
            let known: f64 = later.map(|(l, x)| l * x).sum();
            self.linear[i] = (self.linear[i] - known) / column[0];
        }
        &self.linear[..size]
    }
}

/// Integrates out each unknown in turn, leaving its column as its law given the later ones.
#[multiversion(targets("x86_64+avx2"))]
fn eliminate(precision: &mut [f64], linear: &mut [f64], width: usize, size: usize) {
    for i in 0..size {
        let (column, rest) = precision[i * width..].split_at_mut(width);
        let inverse = column[0].recip();
        for (k, other) in (1..width).zip(rest.chunks_exact_mut(width)) {
            let ratio = column[k] * inverse;
            if ratio != 0.0 {
                linear[i + k] -= ratio * linear[i];
                for (x, l) in other.iter_mut().zip(&column[k..]) {
                    *x -= ratio * l;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;
    use crate::random::{stream, uniform_index};

    /// Adds random equations, and returns their dense precision and linear term.
    fn fill(
        rng: &mut Rng,
        banded: &mut BandedGaussian,
        size: usize,
    ) -> (DMatrix<f64>, DVector<f64>) {
        let (mut precision, mut linear) = (DMatrix::zeros(size, size), DVector::zeros(size));
        for first in (0..size).chain(0..size) {
            let reach = banded.width.min(size - first);
            let positions = [first + reach - 1, first, first + uniform_index(rng, reach)];
            let (terms, mut row) = (positions.map(|x| (x, normal(rng))), DVector::zeros(size));
            terms.iter().for_each(|&(position, x)| row[position] += x);
            let (mean, variance) = (normal(rng), normal(rng).exp());
            banded.add(&terms, mean, variance);
            precision += &row * row.transpose() / variance;
            linear += row * (mean / variance);
        }
        (precision, linear)
    }

    /// With a precision of `L L'`, a draw is the mean plus `L'⁻¹ z`, where `z` is drawn from its
    /// end.
    #[test]
    fn a_draw_is_the_dense_one_from_the_same_normals() {
        for (size, width) in [(1, 1), (6, 1), (3, 5), (12, 2), (30, 7)] {
            let mut banded = BandedGaussian::new(size, width);
            for seed in 0..3 {
                banded.clear();
                let (precision, linear) = fill(&mut stream(seed, &[0]), &mut banded, size);
                let (factor, rng) = (precision.cholesky().unwrap(), &mut stream(seed, &[1]));
                let mut normals = DVector::from_fn(size, |_, _| normal(rng));
                normals.as_mut_slice().reverse();
                let noise = factor.l().tr_solve_lower_triangular(&normals).unwrap();
                let found = DVector::from_column_slice(banded.draw(&mut stream(seed, &[1])));
                let error = found - factor.solve(&linear) - noise;
                assert!(
                    error.iter().all(|x| x.abs() < 1e-8),
                    "{size}, {width}: {error}"
                );
            }
        }
    }

    #[test]
    fn an_indefinite_precision_gives_nan() {
        let mut banded = BandedGaussian::new(2, 2);
        banded.add(&[(0, 1.0), (1, 1.0)], 0.0, 1.0);
        banded.add_product(&[(1, 1.0)], &[(1, 1.0)], -0.5);
        assert!(banded.draw(&mut stream(0, &[])).iter().all(|x| x.is_nan()));
    }
}
