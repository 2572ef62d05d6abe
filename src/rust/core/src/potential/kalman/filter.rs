//! The Kalman filter.

use multiversion::multiversion;

use super::rows::{Row, Rows};
use crate::numerics::LaneLogProduct;
use crate::potential::model::system::{CYCLE, LAG, System, scaled_shocks, state_size};
use crate::simd::Lanes;

/// Calls `$function::<N>`, where `N` is the size of the state, or more for the rarer sizes.
macro_rules! sized {
    ($series:expr, $function:ident($($argument:expr),*)) => {
        match $series {
            1 => $function::<5>($($argument),*),
            2 => $function::<7>($($argument),*),
            3 => $function::<9>($($argument),*),
            4 | 5 => $function::<13>($($argument),*),
            _ => $function::<19>($($argument),*),
        }
    };
}
pub(super) use sized;

/// The series that a state of `size` has room for.
pub const fn room(size: usize) -> usize {
    (size - 3) / 2
}

/// What the filter learnt from each row, in order: its gain, its precision and its scaled
/// innovation.
#[derive(Debug, Clone, Default)]
pub struct Gains(Vec<Lanes>);

impl Gains {
    #[inline(always)]
    pub fn row<const N: usize>(&self, row: usize) -> (&[Lanes; N], Lanes, Lanes) {
        let numbers = &self.0[row * (N + 2)..][..N + 2];
        let gain = numbers.first_chunk().expect("a row has a gain");
        (gain, numbers[N], numbers[N + 1])
    }
}

/// Each lane's log likelihood, up to a constant.
pub fn log_likelihood(system: &System, factors: &[Lanes], rows: &Rows) -> Lanes {
    filter(system, factors, rows, true, None)
}

/// The same, keeping the gains if asked. Unless `centred`, the states start with a mean of zero.
pub fn filter(
    system: &System,
    factors: &[Lanes],
    rows: &Rows,
    centred: bool,
    gains: Option<&mut Gains>,
) -> Lanes {
    sized!(system.series, run(system, factors, rows, centred, gains))
}

struct Moments<const N: usize> {
    mean: [Lanes; N],
    covariance: [[Lanes; N]; N],
    squares: Lanes,
    determinant: LaneLogProduct,
}

#[multiversion(targets("x86_64+avx2"))]
fn run<const N: usize>(
    system: &System,
    factors: &[Lanes],
    rows: &Rows,
    centred: bool,
    gains: Option<&mut Gains>,
) -> Lanes {
    let mut at = Moments::<N>::start(system, centred);
    let mut kept = gains.map(|gains| {
        gains.0.resize(rows.count() * (N + 2), Lanes::ZERO);
        gains.0.chunks_exact_mut(N + 2)
    });
    let (shocks, mut further) = (scaled_shocks(system.series), rows.further.iter().peekable());
    for step in 0..rows.values.len() / system.series {
        if step > 0 {
            at.predict(system, &factors[step * shocks..][..shocks]);
        }
        for series in 0..room(N).min(system.series) {
            let row = rows.series(system, series, step);
            at.update(&row, kept.as_mut().and_then(Iterator::next));
        }
        while let Some(row) = further.next_if(|row| row.step == step) {
            at.update(row, kept.as_mut().and_then(Iterator::next));
        }
    }
    (at.squares + at.determinant.ln()) * -0.5
}

/// Replaces the symmetric `matrix` M with A M A', where `apply` multiplies a vector by A.
#[inline(always)]
pub fn sandwich<const N: usize>(matrix: &mut [[Lanes; N]; N], apply: impl Fn(&mut [Lanes; N])) {
    for row in matrix.iter_mut() {
        apply(row);
    }
    for j in 0..N {
        let mut column = [Lanes::ZERO; N];
        for (x, row) in column.iter_mut().zip(matrix.iter()) {
            *x = row[j];
        }
        apply(&mut column);
        for (x, row) in column.iter().zip(matrix.iter_mut()) {
            row[j] = *x;
        }
    }
}

/// Subtracts `a b'`, which is symmetric, and makes `matrix` exactly so.
#[inline(always)]
pub fn downdate<const N: usize>(matrix: &mut [[Lanes; N]; N], a: &[Lanes; N], b: &[Lanes; N]) {
    for i in 0..N {
        for j in 0..=i {
            let value = matrix[i][j] - a[i] * b[j];
            (matrix[i][j], matrix[j][i]) = (value, value);
        }
    }
}

impl<const N: usize> Moments<N> {
    #[inline(always)]
    fn start(system: &System, centred: bool) -> Self {
        let (mut mean, mut covariance) = ([Lanes::ZERO; N], [[Lanes::ZERO; N]; N]);
        for state in 0..state_size(system.series) {
            [mean[state], covariance[state][state]] = system.start(state);
            mean[state] = mean[state] * f64::from(centred);
        }
        let lagged = covariance[CYCLE][CYCLE] * system.cycle_moments()[1];
        (covariance[CYCLE][LAG], covariance[LAG][CYCLE]) = (lagged, lagged);
        Self {
            mean,
            covariance,
            squares: Lanes::ZERO,
            determinant: LaneLogProduct::ONE,
        }
    }

    #[inline(always)]
    fn predict(&mut self, system: &System, factors: &[Lanes]) {
        system.advance(room(N), &mut self.mean);
        sandwich(
            &mut self.covariance,
            #[inline(always)]
            |x| system.advance(room(N), x),
        );
        for (state, row) in self.covariance.iter_mut().enumerate() {
            row[state] += system.scaled_variance(state, factors);
        }
    }

    #[inline(always)]
    fn update(&mut self, row: &Row, keep: Option<&mut [Lanes]>) {
        let (mut covariances, mut gain) = ([Lanes::ZERO; N], [Lanes::ZERO; N]);
        for (x, with) in covariances.iter_mut().zip(&self.covariance) {
            *x = row.dot(with);
        }
        let variance =
            (row.dot(&covariances) + row.variance) * row.observed + (Lanes::ONE - row.observed);
        let (precision, innovation) = (row.observed / variance, row.value - row.dot(&self.mean));
        for state in 0..N {
            gain[state] = covariances[state] * precision;
            self.mean[state] += gain[state] * innovation;
        }
        downdate(&mut self.covariance, &gain, &covariances);
        self.squares += precision * innovation * innovation;
        self.determinant.times(variance);
        if let Some(keep) = keep {
            keep[..N].copy_from_slice(&gain);
            (keep[N], keep[N + 1]) = (precision, precision * innovation);
        }
    }
}
