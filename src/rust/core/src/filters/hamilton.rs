//! Hamilton's (2018) regression filter.

use std::ops::Range;

use multiversion::multiversion;
use nalgebra::{DMatrix, DVector};

use crate::series::SeriesFilter;
use crate::simd::{LANES, dot, reduce, sum_by};
use crate::{Control, Result};

/// With columns of length one, a singular value below this is rounding error.
const COLLINEAR: f64 = 1e-10;

/// The trend is the least-squares forecast of a value from a constant and the `lags` latest values
/// known `horizon` periods before. Its facts are the coefficients: the constant, and then the lags
/// from the latest back. They are NaN if the regressors are collinear, though the trend is not.
pub struct Hamilton {
    pub horizon: usize,
    pub lags: usize,
}

/// The rows of the regression are reduced this many at a time.
const ROWS: usize = 256;

impl Hamilton {
    /// Writes the regressors for these `periods`, a column after another, and then the change over
    /// the horizon. Lags of a trending series are nearly collinear, so they are a constant, the
    /// latest value known less `centre`, and the changes before it. The columns' length is a whole
    /// number of vectors, and the rest of each is zero.
    #[inline(always)]
    fn regressors(&self, y: &[f64], periods: Range<usize>, centre: f64, out: &mut Vec<f64>) {
        let length = periods.len().next_multiple_of(4 * LANES);
        let back = |lag: usize| &y[periods.start - lag..periods.end - lag];
        out.clear();
        for column in 0..self.lags + 2 {
            let change = |later, earlier| back(later).iter().zip(back(earlier)).map(|(a, b)| a - b);
            match column {
                0 => out.resize(periods.len(), 1.0),
                1 => out.extend(back(self.horizon).iter().map(|y| y - centre)),
                _ if column > self.lags => out.extend(change(0, self.horizon)),
                _ => out.extend(change(self.horizon + column - 2, self.horizon + column - 1)),
            }
            out.resize((column + 1) * length, 0.0);
        }
    }

    /// From the coefficients of the regressors in the change over the horizon to those of the lags.
    fn coefficients(&self, solution: &[f64], centre: f64, size: f64, out: &mut [f64]) {
        out[0] = size * (solution[0] - solution[1] * centre);
        let change = |lag: usize| solution.get(lag + 2).copied().unwrap_or(0.0);
        out[1] = 1.0 + solution[1] + change(0);
        (1..self.lags).for_each(|lag| out[lag + 1] = change(lag) - change(lag - 1));
    }
}

impl SeriesFilter for Hamilton {
    fn facts(&self) -> usize {
        self.lags + 1
    }

    fn apply(
        &mut self,
        y: &[f64],
        trend: &mut [f64],
        facts: &mut [f64],
        control: &Control,
    ) -> Result<bool> {
        regress(self, y, trend, facts, control)
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn regress(
    filter: &Hamilton,
    y: &[f64],
    trend: &mut [f64],
    facts: &mut [f64],
    control: &Control,
) -> Result<bool> {
    let (first, width) = (filter.horizon + filter.lags - 1, filter.lags + 1);
    if y.len() <= first + width {
        return Ok(false);
    }
    // A power of two keeps squares in range, and changes no digit.
    let largest = reduce(
        y,
        f64::MIN_POSITIVE,
        |a, b| if b.abs() > a { b.abs() } else { a },
    );
    let size = f64::from_bits(largest.to_bits() >> 52 << 52);
    let y: Vec<f64> = y.iter().map(|y| y * size.recip()).collect();
    let (centre, complete) = (0.5 * (y[0] + y[y.len() - 1]), !sum_by(&y, |y| y).is_nan());
    let blocks = (first..y.len())
        .step_by(ROWS)
        .map(|start| start..y.len().min(start + ROWS));
    let (mut triangle, mut rows) = (vec![0.0; width * (width + 1)], y.len() - first);
    let mut columns = Vec::with_capacity((width + 1) * rows.min(ROWS).next_multiple_of(4 * LANES));
    for periods in blocks.clone() {
        control.check()?;
        filter.regressors(&y, periods.clone(), centre, &mut columns);
        let length = columns.len() / (width + 1);
        for row in 0..if complete { 0 } else { periods.len() } {
            if columns[row..].iter().step_by(length).any(|x| x.is_nan()) {
                columns[row..]
                    .iter_mut()
                    .step_by(length)
                    .for_each(|x| *x = 0.0);
                rows -= 1;
            }
        }
        reflect_into(&mut triangle, &mut columns, length);
    }
    if rows <= width {
        return Ok(false);
    }
    let (solution, unique) = solve(&triangle, width, rows);
    for periods in blocks {
        filter.regressors(&y, periods.clone(), centre, &mut columns);
        let (latest, trend) = (&y[periods.start - filter.horizon..], &mut trend[periods]);
        trend.fill(0.0);
        for (column, b) in columns.chunks(columns.len() / (width + 1)).zip(&solution) {
            trend
                .iter_mut()
                .zip(column)
                .for_each(|(sum, x)| *sum += x * b);
        }
        trend
            .iter_mut()
            .zip(latest)
            .for_each(|(x, y)| *x = size * (y + *x));
    }
    if unique {
        filter.coefficients(&solution, centre, size, facts);
    }
    Ok(true)
}

/// Takes rows, stored as `columns` of this `length`, into a triangular system whose rows end in
/// their right-hand sides, by Householder reflections.
#[inline(always)]
fn reflect_into(triangle: &mut [f64], columns: &mut [f64], length: usize) {
    for (j, row) in triangle
        .chunks_exact_mut(columns.len() / length)
        .enumerate()
    {
        let (column, later) = columns[j * length..].split_at_mut(length);
        let norm = (row[j] * row[j] + dot(column, column)).sqrt();
        if norm < 1e-140 {
            continue;
        }
        let lead = std::mem::replace(&mut row[j], norm) + norm;
        let scale = (norm * lead).recip();
        for (x, other) in row[j + 1..].iter_mut().zip(later.chunks_exact_mut(length)) {
            let share = (lead * *x + dot(column, other)) * scale;
            *x = share * lead - *x;
            other
                .iter_mut()
                .zip(&*column)
                .for_each(|(y, x)| *y -= share * x);
        }
    }
}

/// The least-squares solution of a triangular system whose rows end in their right-hand sides, and
/// whether it is unique. The data were at most two in size, which sets the level of rounding error.
fn solve(triangle: &[f64], width: usize, rows: usize) -> (Vec<f64>, bool) {
    let (least, stride) = (1e-14 * (rows as f64).sqrt() / COLLINEAR, width + 1);
    let length = |j: usize| {
        let squares: f64 = triangle[j..].iter().step_by(stride).map(|x| x * x).sum();
        squares.sqrt().max(least)
    };
    if (0..width).all(|j| triangle[j * stride + j] > COLLINEAR * length(j)) {
        let mut solution = vec![0.0; width];
        for (j, row) in triangle.chunks_exact(stride).enumerate().rev() {
            let known: f64 = (j + 1..width).map(|k| row[k] * solution[k]).sum();
            solution[j] = (row[width] - known) / row[j];
        }
        return (solution, true);
    }
    let lengths = DVector::from_fn(width, |j, _| length(j));
    let upper = DMatrix::from_fn(width, width, |i, j| triangle[i * stride + j] / lengths[j]);
    let right = DVector::from_fn(width, |i, _| triangle[i * stride + width]);
    let solution = upper.svd(true, true).solve(&right, COLLINEAR);
    let solution = solution.unwrap_or_else(|_| DVector::zeros(width));
    (solution.component_div(&lengths).as_slice().to_vec(), false)
}
