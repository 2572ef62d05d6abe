//! What one series' past tells about its trend. It depends on where the missing values are, not on
//! the data.

use crate::{Control, Result};

/// Loops over periods look for a cancellation this often.
pub const CHECK_EVERY: usize = 1 << 16;

/// The precision matrix `[[level, -cross], [-cross, slope]]` of the trend's level and its slope
/// since the period before. Zero is the exact diffuse start.
///
/// With the determinant carried along, every update adds and multiplies positive numbers, so no
/// digit is lost to cancellation at any `lambda`.
#[derive(Clone, Copy, Default)]
pub struct Information {
    pub level: f64,
    pub cross: f64,
    pub slope: f64,
    pub det: f64,
}

impl Information {
    /// After an observation of the level, unless `y` is missing.
    #[inline(always)]
    pub fn observe(mut self, y: f64) -> Self {
        if !y.is_nan() {
            self.level += 1.0;
            self.det += self.slope;
        }
        self
    }

    /// After a shock to the slope: about this period's level and the next period's slope.
    #[inline(always)]
    pub fn shock(self, lambda: f64) -> Self {
        let pivot = 1.0 / (self.slope + lambda);
        let kept = lambda * pivot;
        Self {
            level: self.det * pivot + self.level * kept,
            cross: self.cross * kept,
            slope: self.slope * kept,
            det: self.det * kept,
        }
    }

    /// After the level has moved on by the slope.
    #[inline(always)]
    pub fn advance(self) -> Self {
        Self {
            cross: self.cross + self.level,
            slope: self.slope + 2.0 * self.cross + self.level,
            ..self
        }
    }

    /// Whether the recursion has reached its fixed point, to rounding.
    #[inline(always)]
    pub fn matches(self, other: Self) -> bool {
        let near = |a: f64, b: f64| (a - b).abs() < 4.0 * f64::EPSILON * a;
        near(self.det, other.det)
            && near(self.level, other.level)
            && near(self.cross, other.cross)
            && near(self.slope, other.slope)
    }
}

/// The periods after which the information has forgotten its start, to rounding. It does so like
/// `exp(-sqrt(2) t / lambda^(1/4))`, and the trend itself half as fast.
pub fn settling_time(lambda: f64) -> usize {
    (30.0 * lambda.powf(0.25) + 30.0).min(f64::from(i32::MAX)) as usize
}

/// The diagonal of `(W + lambda K'K)^-1`, where `W` marks the observations: each period joins what
/// the past tells to what the future tells, which is the same recursion run backwards.
pub fn smoothed_variances(y: &[f64], lambda: f64, control: &Control) -> Result<Vec<f64>> {
    let mut state = Information::default();
    let mut pasts = Vec::with_capacity(y.len());
    for chunk in y.chunks(CHECK_EVERY) {
        control.check()?;
        for &y in chunk {
            let past = state.observe(y).shock(lambda);
            pasts.push(past);
            state = past.advance();
        }
    }
    let mut future = Information::default();
    let mut variances = vec![0.0; y.len()];
    for (t, past) in pasts.iter().enumerate().rev() {
        let mixed = past.level * future.slope + past.slope * future.level;
        let det = past.det + future.det + mixed + 2.0 * past.cross * future.cross;
        variances[t] = (past.slope + future.slope) / det;
        future = future.observe(y[t]).shock(lambda).advance();
    }
    Ok(variances)
}

/// `trace[(I + lambda K'K)^-1]` for `periods` periods, in constant memory.
///
/// It is the derivative of `log det(w I + lambda K'K)` at `w = 1`. That determinant is the product
/// of the recursion's pivots, so the recursion carries its own derivative, `change`.
pub fn trace(lambda: f64, periods: usize, control: &Control) -> Result<f64> {
    if lambda == 0.0 {
        return Ok(periods as f64);
    }
    // Later periods all add the same term.
    let steps = periods.min(settling_time(lambda));
    let mut state = Information::default().observe(0.0);
    let mut change = state;
    let (mut total, mut term) = (0.0, 0.0);
    for t in 1..steps {
        if t % CHECK_EVERY == 0 {
            control.check()?;
        }
        let pivot = 1.0 / (state.slope + lambda);
        let kept = lambda * pivot;
        let shocked = state.shock(lambda);
        term = change.slope * pivot;
        total += term;
        change = Information {
            level: change.det * pivot + change.level * kept - shocked.level * term,
            cross: change.cross * kept - shocked.cross * term,
            slope: change.slope * kept * kept,
            det: change.det * kept - shocked.det * term,
        }
        .advance();
        state = shocked.advance().observe(0.0);
        change.level += 1.0;
        change.det += change.slope + state.slope;
    }
    Ok(total + (periods - steps) as f64 * term + change.det / state.det)
}
