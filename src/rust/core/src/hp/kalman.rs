//! The Kalman filter and smoother for one series, with an exact diffuse start.

use std::cell::Cell;

use super::information::{Information, settling_time};
use crate::numerics::or_zero;

/// How far the level and the slope move with an innovation in the observation.
#[inline(always)]
pub(super) fn gains(information: Information) -> (f64, f64) {
    if information.det > 0.0 {
        let variance = 1.0 / information.det;
        (information.slope * variance, information.cross * variance)
    } else {
        (1.0, 0.0) // The first observation fixes the level and says nothing of the slope.
    }
}

/// The one-sided trend and its variance; NaN until the observations determine the level.
pub fn filter(y: &[f64], lambda: f64, trend: &mut [f64], variance: &mut [f64]) {
    let mut information = Information::default();
    let (mut level, mut slope) = (0.0, 0.0);
    for (t, &y) in y.iter().enumerate() {
        information = information.observe(y);
        let (to_level, to_slope) = gains(information);
        let innovation = or_zero(y - level);
        level += to_level * innovation;
        slope += to_slope * innovation;
        let known = information.det > 0.0 || !y.is_nan();
        (trend[t], variance[t]) = if known {
            (level, to_level)
        } else {
            (f64::NAN, f64::NAN)
        };
        level += slope;
        information = information.shock(lambda).advance();
    }
}

/// Periods that share a row of the factor. Given the later trend, the shock that follows such a
/// period is `on_slope * next slope - on_level * level - offset`.
struct Run {
    length: usize,
    on_slope: f64,
    on_level: f64,
}

/// The trend's level and slope.
type State = (f64, f64);

/// Runs `length` steps of a recursion with constant gains, and hands each step's output to `keep`.
///
/// A step must wait for the one before, which leaves the processor mostly idle. But the recursion
/// forgets its start, to rounding, within `memory` steps. So a long stretch is cut into pieces that
/// advance side by side, each run in from a `guess` made `memory` steps before it begins.
#[inline(always)]
fn recur<T>(
    (length, memory): (usize, usize),
    mut state: State,
    guess: impl Fn(usize) -> State,
    step: impl Fn(usize, State) -> (State, T),
    mut keep: impl FnMut(usize, T),
) -> State {
    const PIECES: usize = 3;
    let piece = length / PIECES;
    let mut done = 0;
    if piece / 4 > memory {
        let mut states = [state; PIECES];
        for (k, state) in states.iter_mut().enumerate().skip(1) {
            let from = k * piece - memory;
            *state = (from..k * piece).fold(guess(from), |state, t| step(t, state).0);
        }
        for t in 0..piece {
            for (k, state) in states.iter_mut().enumerate() {
                let (next, output) = step(k * piece + t, *state);
                *state = next;
                keep(k * piece + t, output);
            }
        }
        (state, done) = (states[PIECES - 1], PIECES * piece);
    }
    for t in done..length {
        let (next, output) = step(t, state);
        state = next;
        keep(t, output);
    }
    state
}

/// How many values come before the first missing one.
fn unbroken(y: &[f64]) -> usize {
    let whole = |chunk: &&[f64]| chunk.iter().fold(true, |all, y| all & !y.is_nan());
    let skipped = 32 * y.chunks_exact(32).take_while(whole).count();
    skipped + y[skipped..].iter().take_while(|y| !y.is_nan()).count()
}

/// The forward pass: leaves each period's offset in `offsets`, and returns the runs and the state
/// one period past the end. Away from the start and from missing values the gains are constant, and
/// one run covers the whole stretch with no division.
fn forward(y: &[f64], lambda: f64, offsets: &mut [f64]) -> (Vec<Run>, State) {
    let memory = 2 * settling_time(lambda);
    let mut runs = Vec::with_capacity(y.len().min(256));
    let mut before = Information::default();
    let mut state = (0.0, 0.0);
    let mut start = 0;
    while start < y.len() {
        let now = before.observe(y[start]);
        let next = now.shock(lambda).advance();
        let pivot = 1.0 / (now.slope + lambda);
        let (on_slope, on_level) = (now.slope * pivot, now.cross * pivot);
        let (to_level, to_slope) = gains(now);
        let step = |innovation: f64, (level, slope): State| {
            let (level, slope) = (level + to_level * innovation, slope + to_slope * innovation);
            ((level + slope, slope), on_slope * slope - on_level * level)
        };
        let mut length = 1;
        if !y[start].is_nan() && next.matches(before) {
            length = unbroken(&y[start..]);
            let (y, offsets) = (&y[start..][..length], &mut offsets[start..][..length]);
            state = recur(
                (length, memory),
                state,
                |t| (y[t], 0.0),
                |t, state| step(y[t] - state.0, state),
                |t, offset| offsets[t] = offset,
            );
        } else {
            (state, offsets[start]) = step(or_zero(y[start] - state.0), state);
        }
        runs.push(Run {
            length,
            on_slope,
            on_level,
        });
        before = next;
        start += length;
    }
    (runs, state)
}

/// Writes the two-sided trend of a series with at least two observations.
///
/// In no set order, `visit` gets each period, its cycle (NaN if missing) and the trend's second
/// difference around it. That comes from the recursion, because differencing the rounded trend
/// would leave only noise at a large `lambda`.
#[inline(always)]
pub fn smooth(y: &[f64], lambda: f64, trend: &mut [f64], mut visit: impl FnMut(usize, f64, f64)) {
    let memory = 2 * settling_time(lambda);
    let (runs, (level, slope)) = forward(y, lambda, trend);
    // Each period's offset gives way to its trend.
    let slots = Cell::from_mut(trend).as_slice_of_cells();
    let mut state = (level - slope, slope);
    let mut end = y.len();
    for run in runs.iter().rev() {
        let step = |back: usize, (level, slope): State| {
            let shock = run.on_slope * slope - (run.on_level * level + slots[end - 1 - back].get());
            let slope = slope - shock;
            ((level - slope, slope), (level, shock))
        };
        let keep = |back: usize, (level, shock): (f64, f64)| {
            let t = end - 1 - back;
            slots[t].set(level);
            visit(t, y[t] - level, shock);
        };
        let guess = |back: usize| (y[end - 1 - back], 0.0);
        state = recur((run.length, memory), state, guess, step, keep);
        end -= run.length;
    }
}
