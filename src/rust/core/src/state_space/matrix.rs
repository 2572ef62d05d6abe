//! Vectors and symmetric matrices of states, on the stack or the heap, and the three elementary
//! operations of which every transition is made.

use std::ops::{Index, IndexMut};

use crate::simd::Lanes;

/// Where a model's vectors and matrices live.
pub trait Size {
    /// The number of states, if the compiler knows it.
    const STATES: Option<usize>;
    type Vector: AsRef<[Lanes]> + AsMut<[Lanes]>;
    type Matrix;
    fn vector(states: usize) -> Self::Vector;
    fn matrix(states: usize) -> Self::Matrix;
    fn cells(matrix: &Self::Matrix) -> &[Lanes];
    fn cells_mut(matrix: &mut Self::Matrix) -> &mut [Lanes];
}

pub struct Fixed<const N: usize>;

impl<const N: usize> Size for Fixed<N> {
    const STATES: Option<usize> = Some(N);
    type Vector = [Lanes; N];
    type Matrix = [[Lanes; N]; N];

    #[inline(always)]
    fn vector(_: usize) -> Self::Vector {
        [Lanes::ZERO; N]
    }

    #[inline(always)]
    fn matrix(_: usize) -> Self::Matrix {
        [[Lanes::ZERO; N]; N]
    }

    #[inline(always)]
    fn cells(matrix: &Self::Matrix) -> &[Lanes] {
        matrix.as_flattened()
    }

    #[inline(always)]
    fn cells_mut(matrix: &mut Self::Matrix) -> &mut [Lanes] {
        matrix.as_flattened_mut()
    }
}

pub struct Dynamic;

impl Size for Dynamic {
    const STATES: Option<usize> = None;
    type Vector = Vec<Lanes>;
    type Matrix = Vec<Lanes>;

    fn vector(states: usize) -> Self::Vector {
        vec![Lanes::ZERO; states]
    }

    fn matrix(states: usize) -> Self::Matrix {
        vec![Lanes::ZERO; states * states]
    }

    #[inline(always)]
    fn cells(matrix: &Self::Matrix) -> &[Lanes] {
        matrix
    }

    #[inline(always)]
    fn cells_mut(matrix: &mut Self::Matrix) -> &mut [Lanes] {
        matrix
    }
}

/// It keeps the lower triangle, and takes an index in either order.
pub struct Symmetric<S: Size> {
    cells: S::Matrix,
    states: usize,
}

impl<S: Size> Symmetric<S> {
    #[inline(always)]
    pub fn zero(states: usize) -> Self {
        Self {
            cells: S::matrix(states),
            states,
        }
    }

    #[inline(always)]
    fn states(&self) -> usize {
        S::STATES.unwrap_or(self.states)
    }

    /// Subtracts `left right'`, which must be symmetric.
    #[inline(always)]
    pub fn subtract_product(&mut self, left: &[Lanes], right: &[Lanes]) {
        let states = self.states();
        let (cells, left, right) = (
            S::cells_mut(&mut self.cells),
            &left[..states],
            &right[..states],
        );
        for i in 0..states {
            let row = &mut cells[i * states..][..states];
            // The compiler unrolls only loops of one length.
            for j in 0..S::STATES.unwrap_or(i + 1) {
                if j <= i {
                    row[j] -= left[i] * right[j];
                }
            }
        }
    }

    /// Sets `product` to the matrix times `x`.
    #[inline(always)]
    pub fn times(&self, x: &[Lanes], product: &mut [Lanes]) {
        let states = self.states();
        let (cells, x) = (&S::cells(&self.cells)[..states * states], &x[..states]);
        for (i, product) in product[..states].iter_mut().enumerate() {
            let mut sum = cells[i * states] * x[0];
            for (j, &x) in x.iter().enumerate().skip(1) {
                sum += cells[i.max(j) * states + i.min(j)] * x;
            }
            *product = sum;
        }
    }
}

impl<S: Size> Index<[usize; 2]> for Symmetric<S> {
    type Output = Lanes;
    #[inline(always)]
    fn index(&self, [i, j]: [usize; 2]) -> &Lanes {
        &S::cells(&self.cells)[i.max(j) * self.states() + i.min(j)]
    }
}

impl<S: Size> IndexMut<[usize; 2]> for Symmetric<S> {
    #[inline(always)]
    fn index_mut(&mut self, [i, j]: [usize; 2]) -> &mut Lanes {
        let states = self.states();
        &mut S::cells_mut(&mut self.cells)[i.max(j) * states + i.min(j)]
    }
}

/// What an elementary matrix `E` acts on: a vector `x` becomes `E x`, and a matrix `E M E'`.
pub trait Operand {
    fn exchange(&mut self, i: usize, j: usize);
    /// `x[i] = a x[i]`.
    fn scale(&mut self, i: usize, a: Lanes);
    /// `x[i] = a x[i] + b x[j]`, where `j` is not `i`.
    fn combine(&mut self, i: usize, a: Lanes, j: usize, b: Lanes);
}

impl Operand for [Lanes] {
    #[inline(always)]
    fn exchange(&mut self, i: usize, j: usize) {
        (self[i], self[j]) = (self[j], self[i]);
    }

    #[inline(always)]
    fn scale(&mut self, i: usize, a: Lanes) {
        self[i] *= a;
    }

    #[inline(always)]
    fn combine(&mut self, i: usize, a: Lanes, j: usize, b: Lanes) {
        self[i] = a * self[i] + b * self[j];
    }
}

impl<S: Size> Operand for Symmetric<S> {
    #[inline(always)]
    fn exchange(&mut self, i: usize, j: usize) {
        for k in 0..self.states() {
            if k != i && k != j {
                (self[[i, k]], self[[j, k]]) = (self[[j, k]], self[[i, k]]);
            }
        }
        (self[[i, i]], self[[j, j]]) = (self[[j, j]], self[[i, i]]);
    }

    #[inline(always)]
    fn scale(&mut self, i: usize, a: Lanes) {
        for k in 0..self.states() {
            self[[i, k]] *= a;
        }
        self[[i, i]] *= a;
    }

    #[inline(always)]
    fn combine(&mut self, i: usize, a: Lanes, j: usize, b: Lanes) {
        let half = a * self[[i, i]] + b * self[[i, j]];
        for k in 0..self.states() {
            self[[i, k]] = a * self[[i, k]] + b * self[[j, k]];
        }
        self[[i, i]] = a * half + b * self[[i, j]];
    }
}
