//! Hamilton's (2018) regression filter.

use nalgebra::{DMatrix, DVector};

use crate::banded::rotate_into;
use crate::series::SeriesFilter;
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

impl Hamilton {
    /// Writes the regressors for period `t`, and returns the latest value known, or NaN if any is
    /// missing. Lags of a trending series are nearly collinear, so these are a constant, that value
    /// less `centre`, and the changes before it.
    fn regressors(&self, y: &[f64], t: usize, centre: f64, row: &mut [f64]) -> f64 {
        let known = &y[t + 1 - self.horizon - self.lags..][..self.lags];
        let latest = known[self.lags - 1];
        (row[0], row[1]) = (1.0, latest - centre);
        for (change, pair) in row[2..].iter_mut().zip(known.windows(2).rev()) {
            *change = pair[1] - pair[0];
        }
        if known.iter().any(|y| y.is_nan()) {
            f64::NAN
        } else {
            latest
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
        let (first, width) = (self.horizon + self.lags - 1, self.lags + 1);
        if y.len() <= first + width {
            return Ok(false);
        }
        // A power of two keeps squares in range, and changes no digit.
        let largest = y
            .iter()
            .fold(f64::MIN_POSITIVE, |largest, y| largest.max(y.abs()));
        let size = largest.log2().floor().exp2();
        let y: Vec<f64> = y.iter().map(|y| y / size).collect();
        let (centre, mut rows) = (0.5 * (y[0] + y[y.len() - 1]), 0_usize);
        let (mut triangle, mut row) = (vec![0.0; width * (width + 1)], vec![0.0; width + 1]);
        for t in first..y.len() {
            control.check()?;
            row[width] = y[t] - self.regressors(&y, t, centre, &mut row[..width]);
            if !row[width].is_nan() {
                rotate_into(&mut triangle, &mut row);
                rows += 1;
            }
        }
        if rows <= width {
            return Ok(false);
        }
        let (solution, unique) = solve(&triangle, width, rows);
        for (t, trend) in trend.iter_mut().enumerate().skip(first) {
            let latest = self.regressors(&y, t, centre, &mut row[..width]);
            *trend = size * (latest + row.iter().zip(&solution).map(|(x, b)| x * b).sum::<f64>());
        }
        if unique {
            self.coefficients(solution.as_slice(), centre, size, facts);
        }
        Ok(true)
    }
}

/// The least-squares solution of a triangular system whose rows end in their right-hand sides, and
/// whether it is unique. The data were at most two in size, which sets the level of rounding error.
fn solve(triangle: &[f64], width: usize, rows: usize) -> (DVector<f64>, bool) {
    let system = DMatrix::from_row_slice(width, width + 1, triangle);
    let (mut upper, right) = (system.columns(0, width).into_owned(), system.column(width));
    let least = 1e-14 * (rows as f64).sqrt() / COLLINEAR;
    let lengths = DVector::from_iterator(width, upper.column_iter().map(|x| x.norm().max(least)));
    upper
        .column_iter_mut()
        .zip(&lengths)
        .for_each(|(mut x, &length)| x /= length);
    let unique = upper.diagonal().iter().all(|x| x.abs() > COLLINEAR);
    let solution = match unique {
        true => upper.solve_upper_triangular(&right),
        false => upper.svd(true, true).solve(&right, COLLINEAR).ok(),
    };
    let solution = solution.unwrap_or_else(|| DVector::zeros(width));
    (solution.component_div(&lengths), unique)
}
