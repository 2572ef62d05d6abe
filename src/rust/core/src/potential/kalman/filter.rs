//! The Kalman filter.

use multiversion::multiversion;

use super::rows::{Row, Rows};
use crate::numerics::LaneLogProduct;
use crate::potential::model::common::Part;
use crate::potential::model::system::{
    CYCLE, GROWTH, LAG, System, level, noise, scaled_shocks, state_size,
};
use crate::simd::Lanes;

/// Calls `$function::<N>`, where `N` is the size of the state, or more for the rarer sizes.
macro_rules! sized {
    ($series:expr, $rows:expr, $function:ident($($argument:expr),*)) => {
        match ($series, $rows.years.length > 1) {
            (1, false) => $function::<5>($($argument),*),
            (2, false) => $function::<7>($($argument),*),
            (3, false) => $function::<9>($($argument),*),
            (4 | 5, false) => $function::<13>($($argument),*),
            (_, false) => $function::<19>($($argument),*),
            (1 | 2, true) => $function::<8>($($argument),*),
            (3 | 4, true) => $function::<12>($($argument),*),
            (_, true) => $function::<20>($($argument),*),
        }
    };
}
pub(super) use sized;

/// The series that a state of `size` has room for.
pub const fn room(size: usize) -> usize {
    (size - 3) / 2
}

/// Does a state of `size` end with the sum of the first series over the year's earlier periods?
/// Only the filter has that state.
pub const fn sums(size: usize) -> bool {
    size % 2 == 0
}

/// What the filter learnt.
#[derive(Debug, Clone, Default)]
pub struct Gains {
    /// For each row, in order: its gain, its precision and its scaled innovation.
    rows: Vec<Lanes>,
    /// With tilts, for each step: the covariance of the predicted state with the first series.
    crosses: Vec<Lanes>,
}

impl Gains {
    #[inline(always)]
    pub fn row<const N: usize>(&self, row: usize) -> (&[Lanes; N], Lanes, Lanes) {
        let numbers = &self.rows[row * (N + 2)..][..N + 2];
        let gain = numbers.first_chunk().expect("a row has a gain");
        (gain, numbers[N], numbers[N + 1])
    }

    #[inline(always)]
    pub fn cross<const N: usize>(&self, step: usize) -> &[Lanes; N] {
        let cross = self.crosses[step * N..].first_chunk();
        cross.expect("the rows were tilted")
    }

    /// Gives a row another innovation, and takes that into `mean`.
    #[inline(always)]
    pub fn refilter<const N: usize>(
        &mut self,
        row: usize,
        innovation: Lanes,
        mean: &mut [Lanes; N],
    ) {
        let numbers = &mut self.rows[row * (N + 2)..][..N + 2];
        numbers[N + 1] = numbers[N] * innovation;
        for (mean, gain) in mean.iter_mut().zip(numbers.iter()) {
            *mean += *gain * innovation;
        }
    }
}

/// Each lane's log likelihood, up to a constant.
pub fn log_likelihood(system: &System, factors: &[Lanes], rows: &Rows) -> Lanes {
    filter(system, factors, rows, true, None)
}

/// The same, keeping the gains if asked, and only then heeding the tilts. Unless `centred`, the
/// states start with a mean of zero.
pub fn filter(
    system: &System,
    factors: &[Lanes],
    rows: &Rows,
    centred: bool,
    gains: Option<&mut Gains>,
) -> Lanes {
    sized!(
        system.series,
        rows,
        run(system, factors, rows, centred, gains)
    )
}

struct Moments<const N: usize> {
    mean: [Lanes; N],
    /// Its lower triangle alone.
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
    let (mut kept, mut crosses) = gains
        .map(
            |Gains {
                 rows: kept,
                 crosses,
             }| {
                kept.resize(rows.count() * (N + 2), Lanes::ZERO);
                crosses.resize(rows.tilts.len() * N, Lanes::ZERO);
                (kept.chunks_exact_mut(N + 2), crosses.chunks_exact_mut(N))
            },
        )
        .unzip();
    let (shocks, mut further) = (scaled_shocks(system.series), rows.further.iter().peekable());
    for step in 0..rows.values.len() / system.series {
        if step > 0 {
            rows.advance(system, &mut at.mean, step);
            if sums(N) {
                at.carry(system, rows.carried(step));
            }
            at.predict(system, &factors[step * shocks..][..shocks]);
        }
        if let Some(keep) = crosses.as_mut().and_then(Iterator::next) {
            let cross = at.covariances(&Row::of(Part::Whole, system, 0, step));
            for (mean, cross) in at.mean.iter_mut().zip(cross) {
                *mean += cross * rows.tilts[step];
            }
            keep.copy_from_slice(&cross);
        }
        // Written out, the usual series have constant positions.
        macro_rules! update {
            ($series:expr) => {
                if $series < room(N) && $series < system.series {
                    let row = rows.series::<N>(system, $series, step);
                    at.update(&row, kept.as_mut().and_then(Iterator::next));
                }
            };
        }
        update!(0);
        update!(1);
        for series in 2..room(N) {
            update!(series);
        }
        while let Some(row) = further.next_if(|row| row.step == step) {
            at.update(row, kept.as_mut().and_then(Iterator::next));
        }
    }
    (at.squares + at.determinant.ln()) * -0.5
}

impl<const N: usize> Moments<N> {
    #[inline(always)]
    fn start(system: &System, centred: bool) -> Self {
        let (mut mean, mut covariance) = ([Lanes::ZERO; N], [[Lanes::ZERO; N]; N]);
        for state in 0..state_size(system.series) {
            [mean[state], covariance[state][state]] = system.start(state);
            mean[state] = mean[state] * f64::from(centred);
        }
        covariance[LAG][CYCLE] = covariance[CYCLE][CYCLE] * system.cycle_moments()[1];
        Self {
            mean,
            covariance,
            squares: Lanes::ZERO,
            determinant: LaneLogProduct::ONE,
        }
    }

    /// The covariance of each state with a row.
    #[inline(always)]
    fn covariances(&self, row: &Row) -> [Lanes; N] {
        let mut covariances = [Lanes::ZERO; N];
        let ([a, b, c, d], [i, j, k, l]) = (row.coefficients, row.states());
        for (state, x) in covariances.iter_mut().enumerate() {
            let with = |other: usize| self.covariance[state.max(other)][state.min(other)];
            *x = (a * with(i) + b * with(j)) + (c * with(k) + d * with(l));
            if row.summed {
                *x += with(N - 1);
            }
        }
        covariances
    }

    /// The covariance once the first series has joined its sum, or in lanes that are not `carried`
    /// the sum has started again.
    #[inline(always)]
    fn carry(&mut self, system: &System, carried: Lanes) {
        let row = Row {
            summed: true,
            ..Row::of(Part::Whole, system, 0, 0)
        };
        let mut covariances = self.covariances(&row);
        covariances[N - 1] = row.dot(&covariances);
        for (x, covariance) in self.covariance[N - 1].iter_mut().zip(covariances) {
            *x = carried * covariance;
        }
    }

    /// The covariance one step on.
    #[inline(always)]
    fn predict(&mut self, system: &System, factors: &[Lanes]) {
        // The same on both sides of the covariance: the cycle, then growth, then the noise.
        let ([phi1, phi2], p, output) = (system.phi, &mut self.covariance, level(0));
        let lagged = phi1 * p[CYCLE][CYCLE] + phi2 * p[LAG][CYCLE];
        let twice = phi1 * p[LAG][CYCLE] + phi2 * p[LAG][LAG];
        (p[LAG][LAG], p[LAG][CYCLE]) = (p[CYCLE][CYCLE], lagged);
        p[CYCLE][CYCLE] = phi1 * lagged + phi2 * twice;
        for row in &mut p[GROWTH..] {
            (row[CYCLE], row[LAG]) = (phi1 * row[CYCLE] + phi2 * row[LAG], row[CYCLE]);
        }
        let before = p[output][GROWTH];
        for state in [CYCLE, LAG, GROWTH] {
            let with_growth = p[GROWTH][state];
            p[output][state] += with_growth;
        }
        p[output][output] = p[output][output] + before + p[output][GROWTH];
        for row in &mut p[output + 1..] {
            let with_growth = row[GROWTH];
            row[output] += with_growth;
        }
        for series in 0..room(N) {
            let (state, persistence) = (noise(series), system.equations[series].persistence);
            p[state][..=state]
                .iter_mut()
                .for_each(|x| *x *= persistence);
            p[state..]
                .iter_mut()
                .for_each(|row| row[state] *= persistence);
        }
        for (state, row) in p[..state_size(room(N))].iter_mut().enumerate() {
            row[state] += system.scaled_variance(state, factors);
        }
    }

    #[inline(always)]
    fn update(&mut self, row: &Row, keep: Option<&mut [Lanes]>) {
        let (covariances, mut gain) = (self.covariances(row), [Lanes::ZERO; N]);
        let variance =
            (row.dot(&covariances) + row.variance) * row.observed + (Lanes::ONE - row.observed);
        let (precision, innovation) = (row.observed / variance, row.value - row.dot(&self.mean));
        for state in 0..N {
            gain[state] = covariances[state] * precision;
            self.mean[state] += gain[state] * innovation;
        }
        for (state, row) in self.covariance.iter_mut().enumerate() {
            for other in 0..N {
                if other <= state {
                    row[other] -= gain[state] * covariances[other];
                }
            }
        }
        self.squares += precision * innovation * innovation;
        self.determinant.times(variance);
        if let Some(keep) = keep {
            keep[..N].copy_from_slice(&gain);
            (keep[N], keep[N + 1]) = (precision, precision * innovation);
        }
    }
}
