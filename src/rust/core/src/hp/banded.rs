//! The joint filter as banded least squares, solved by Givens rotations, for any pattern of missing
//! values.
//!
//! The unknowns of a period are the `p` shocks that lead to it, then its `p` levels and `p` slopes.
//! Time is O(N p^3) and memory O(N p^2).

use nalgebra::{DMatrix, DVector};

use crate::banded::rotate_into;
use crate::series::Sample;
use crate::{Control, Error, Result};

/// An upper-triangular system of `3 p` rows, each followed by its right-hand side.
#[derive(Clone)]
struct Triangle {
    p: usize,
    rows: Vec<f64>,
}

impl Triangle {
    fn new(p: usize) -> Self {
        let rows = vec![0.0; 3 * p * (3 * p + 1)];
        Self { p, rows }
    }

    fn width(&self) -> usize {
        3 * self.p + 1
    }

    /// Moves on a period: the old level is `level - slope`, and the old slope `slope - shock`.
    fn advance(&mut self, lambda: f64) {
        let (p, width) = (self.p, self.width());
        let mut old = std::mem::replace(self, Self::new(p));
        for i in 0..p {
            self.rows[i * width + i] = lambda.sqrt();
        }
        for row in old.rows.chunks_mut(width).skip(p) {
            for i in 0..p {
                row[i] = -row[2 * p + i];
                row[2 * p + i] -= row[p + i];
            }
            rotate_into(&mut self.rows, row);
        }
    }

    /// Sets an unknown that the data leave free to zero. Nothing that they determine changes.
    fn pin(&mut self, unknown: usize) {
        let mut equation = vec![0.0; self.width()];
        equation[unknown] = 1.0;
        rotate_into(&mut self.rows, &mut equation);
    }

    /// The mean and variance of the levels and slopes.
    fn state(&self) -> Result<(DVector<f64>, DMatrix<f64>)> {
        let p = self.p;
        let rows = DMatrix::from_row_slice(2 * p, self.width(), &self.rows[p * self.width()..]);
        let root = invert(rows.columns(p, 2 * p).into_owned())?;
        Ok((&root * rows.column(3 * p), &root * root.transpose()))
    }
}

fn singular() -> Error {
    Error::Numerical("The joint filter's equations have no unique solution.".into())
}

fn invert(upper: DMatrix<f64>) -> Result<DMatrix<f64>> {
    let mut inverse = DMatrix::identity(upper.nrows(), upper.nrows());
    let solved = upper.solve_upper_triangular_mut(&mut inverse);
    solved.then_some(inverse).ok_or_else(singular)
}

/// Runs through the periods, showing `visit` the system after each.
fn forward(
    z: Sample,
    rho: &DMatrix<f64>,
    lambda: f64,
    control: &Control,
    mut visit: impl FnMut(usize, &Triangle) -> Result<()>,
) -> Result<Triangle> {
    let p = z.width();
    let mut system = Triangle::new(p);
    let mut equation = vec![0.0; system.width()];
    let (mut seen, mut whitener) = (Vec::new(), DMatrix::zeros(0, 0));
    for t in 0..z.periods {
        control.check()?;
        system.advance(lambda);
        let observed = (0..p).filter(|&i| z.observed(t, i));
        if !observed.clone().eq(seen.iter().copied()) {
            // The observed cycles have their own block of `rho` as variance.
            seen = observed.collect();
            let block = rho.select_rows(&seen).select_columns(&seen);
            whitener = invert(block.cholesky().ok_or_else(singular)?.l().transpose())?;
        }
        for weights in whitener.column_iter() {
            equation.fill(0.0);
            for (&i, weight) in seen.iter().zip(&weights) {
                equation[p + i] = *weight;
                equation[3 * p] += weight * z.at(t, i);
            }
            rotate_into(&mut system.rows, &mut equation);
        }
        visit(t, &system)?;
    }
    Ok(system)
}

/// Writes the one-sided trends of standardised series, and their variances.
pub fn filter(
    z: Sample,
    rho: &DMatrix<f64>,
    lambda: f64,
    trend: &mut [f64],
    variance: &mut [f64],
    control: &Control,
) -> Result<()> {
    let p = z.width();
    let mut counts = vec![0_usize; p];
    forward(z, rho, lambda, control, |t, system| {
        let mut system = system.clone();
        for (i, count) in counts.iter_mut().enumerate() {
            *count += usize::from(z.observed(t, i));
            if *count < 1 {
                system.pin(p + i);
            }
            if *count < 2 {
                system.pin(2 * p + i);
            }
        }
        let (mean, spread) = system.state()?;
        for (i, &count) in counts.iter().enumerate() {
            let at = i * z.periods + t;
            (trend[at], variance[at]) = if count >= 2 || z.observed(t, i) {
                (mean[i], spread[(i, i)])
            } else {
                (f64::NAN, f64::NAN)
            };
        }
        Ok(())
    })?;
    Ok(())
}

/// Shows `visit` each period's two-sided trends and their variance matrix, last period first.
pub fn smooth(
    z: Sample,
    rho: &DMatrix<f64>,
    lambda: f64,
    control: &Control,
    mut visit: impl FnMut(usize, &[f64], &DMatrix<f64>),
) -> Result<()> {
    let (p, width) = (z.width(), 3 * z.width() + 1);
    let mut factor = Vec::with_capacity(z.periods * p * width);
    let last = forward(z, rho, lambda, control, |_, system| {
        factor.extend_from_slice(&system.rows[..p * width]);
        Ok(())
    })?;
    let (mut mean, mut variance) = last.state()?;
    let mut back = DMatrix::<f64>::identity(2 * p, 2 * p);
    back.view_mut((0, p), (p, p)).fill_diagonal(-1.0);
    for (t, rows) in factor.chunks(p * width).enumerate().rev() {
        control.check()?;
        let levels = variance.view((0, 0), (p, p)).into_owned();
        visit(t, &mean.as_slice()[..p], &levels);

        // Given this period's state, the shock is N(root (rhs - coupling state), root root').
        let rows = DMatrix::from_row_slice(p, width, rows);
        let root = invert(rows.columns(0, p).into_owned())?;
        let solved = &root * rows.columns(p, 2 * p + 1);
        back.rows_mut(p, p).copy_from(&solved.columns(0, 2 * p));
        for i in p..2 * p {
            back[(i, i)] += 1.0;
        }
        mean = &back * mean;
        mean.rows_mut(p, p).axpy(-1.0, &solved.column(2 * p), 1.0);
        variance = &back * variance * back.transpose();
        let mut slopes = variance.view_mut((p, p), (p, p));
        slopes += &root * root.transpose();
    }
    Ok(())
}
