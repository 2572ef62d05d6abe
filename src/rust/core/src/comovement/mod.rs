//! How a cycle moves with a reference cycle.

#[cfg(test)]
mod tests;

use crate::numerics::variance;

/// Correlations that differ by less than this are tied.
const TIE: f64 = 1e-12;
/// A cycle that correlates less than this with its reference plainly moves against it.
const OPPOSED: f64 = -0.5;

/// A cycle, in which NaN is missing.
#[derive(Debug, Clone, Copy)]
pub struct Cycle<'a> {
    pub values: &'a [f64],
    /// A standard deviation of up to this much is rounding error.
    pub rounding: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// The longest shift that is tried, in each direction.
    pub lags: usize,
    /// No statistic rests on fewer periods than this, which must be at least two.
    pub fewest: usize,
}

/// Statistics of the periods in which both cycles are known. One that is undefined is NaN.
#[derive(Debug, Clone, Copy)]
pub struct Comovement {
    pub periods: usize,
    pub sd: f64,
    pub relative_sd: f64,
    pub autocorrelation: f64,
    pub correlation: f64,
    /// The `k` at which the cycle at `t` and the reference at `t + k` correlate most.
    pub lead: f64,
    pub lead_correlation: f64,
    /// The share of periods in which both are above zero, or neither is.
    pub concordance: f64,
    /// `ab + (1 - a)(1 - b)`, where they are above zero in the shares `a` and `b` of periods.
    pub expected_concordance: f64,
}

impl Settings {
    /// The lead is where the correlation is largest in size. But cycles that are `alike`, such as
    /// two regions' output, also correlate negatively half a cycle apart, so theirs is where it is
    /// highest, unless they are plainly opposed.
    pub fn compare(&self, cycle: Cycle, reference: Cycle, alike: bool) -> Comovement {
        let (x, y) = (shared(cycle, reference), shared(reference, cycle));
        let x = Cycle {
            values: &x,
            ..cycle
        };
        let y = Cycle {
            values: &y,
            ..reference
        };
        let (sd, reference_sd) = (self.sd(x), self.sd(y));
        let correlation = self.correlation(x, y, 0);
        let signed = alike && correlation >= OPPOSED;
        let score = |r: f64| if signed { r } else { r.abs() };
        let (lead, lead_correlation) = self.lead(x, y, score).unwrap_or((f64::NAN, f64::NAN));
        let (concordance, expected_concordance) = if sd > 0.0 && reference_sd > 0.0 {
            concordance(x.values, y.values)
        } else {
            (f64::NAN, f64::NAN)
        };
        Comovement {
            periods: pairs(x.values, y.values).count(),
            sd,
            relative_sd: if reference_sd > 0.0 {
                sd / reference_sd
            } else {
                f64::NAN
            },
            autocorrelation: self.correlation(x, x, 1),
            correlation,
            lead,
            lead_correlation,
            concordance,
            expected_concordance,
        }
    }

    /// Exactly zero for a cycle that varies only by rounding.
    fn sd(&self, x: Cycle) -> f64 {
        let known: Vec<f64> = x.values.iter().copied().filter(|x| !x.is_nan()).collect();
        if known.len() < self.fewest {
            return f64::NAN;
        }
        let sd = variance(&known).sqrt();
        if sd <= x.rounding { 0.0 } else { sd }
    }

    /// Pearson's correlation of `x` at `t` with `y` at `t + shift`.
    fn correlation(&self, x: Cycle, y: Cycle, shift: usize) -> f64 {
        let known = || pairs(x.values, y.values.get(shift..).unwrap_or_default());
        let (count, sum_x, sum_y) =
            known().fold((0, 0.0, 0.0), |(n, a, b), (x, y)| (n + 1, a + x, b + y));
        if count < self.fewest {
            return f64::NAN;
        }
        let n = count as f64;
        let (mean_x, mean_y) = (sum_x / n, sum_y / n);
        let (xx, yy, xy) = known().fold((0.0, 0.0, 0.0), |(xx, yy, xy), (x, y)| {
            let (x, y) = (x - mean_x, y - mean_y);
            (xx + x * x, yy + y * y, xy + x * y)
        });
        let (sd_x, sd_y) = ((xx / (n - 1.0)).sqrt(), (yy / (n - 1.0)).sqrt());
        if sd_x <= x.rounding || sd_y <= y.rounding {
            return f64::NAN;
        }
        (xy / (n - 1.0) / sd_x / sd_y).clamp(-1.0, 1.0)
    }

    /// The best shift and its correlation. Of tied shifts the shortest counts. There is none if a
    /// lead ties with the lag of the same length, or if some shift has no correlation.
    fn lead(&self, x: Cycle, y: Cycle, score: impl Fn(f64) -> f64) -> Option<(f64, f64)> {
        let (mut best, mut highest) = (None, f64::NEG_INFINITY);
        for shift in 0..=self.lags {
            let (ahead, behind) = (self.correlation(x, y, shift), self.correlation(y, x, shift));
            if ahead.is_nan() || behind.is_nan() {
                return None;
            }
            let larger = score(ahead).max(score(behind));
            if larger > highest + TIE {
                highest = larger;
                best = match score(ahead) - score(behind) {
                    margin if shift == 0 || margin > TIE => Some((shift as f64, ahead)),
                    margin if margin < -TIE => Some((-(shift as f64), behind)),
                    _ => None,
                };
            }
        }
        best
    }
}

/// The values of `x` in the periods in which `other` is known too.
fn shared(x: Cycle, other: Cycle) -> Vec<f64> {
    let keep = |(&x, other): (&f64, &f64)| if other.is_nan() { f64::NAN } else { x };
    x.values.iter().zip(other.values).map(keep).collect()
}

fn pairs(x: &[f64], y: &[f64]) -> impl Iterator<Item = (f64, f64)> {
    let both = x.iter().copied().zip(y.iter().copied());
    both.filter(|(x, y)| !x.is_nan() && !y.is_nan())
}

/// The concordance, and what independent phases would give.
fn concordance(x: &[f64], y: &[f64]) -> (f64, f64) {
    let count = pairs(x, y).count() as f64;
    let share = |test: fn(f64, f64) -> bool| {
        pairs(x, y).filter(|&(x, y)| test(x, y)).count() as f64 / count
    };
    let (a, b) = (share(|x, _| x > 0.0), share(|_, y| y > 0.0));
    let agree = share(|x, y| (x > 0.0) == (y > 0.0));
    (agree, a * b + (1.0 - a) * (1.0 - b))
}
