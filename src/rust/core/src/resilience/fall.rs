//! A unit's own peak, trough and recovery around each national recession.

use super::{ROUNDING, Recession, percent};
use crate::series::Sample;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Fall {
    pub peak: usize,
    /// The trough or, if it is still falling, the last period that counts.
    pub low: usize,
    /// In percent of the peak, and positive.
    pub depth: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Outcome {
    /// With the first period at or above the peak.
    Recovered(Fall, usize),
    NotRecovered(Fall),
    /// It had not turned up when the next recession began, or its data ended. It may have recovered
    /// since.
    StillFalling(Fall, Option<usize>),
    NoFall,
    /// A missing value hides the recovery, or the fall too.
    Missing(Option<Fall>),
}

impl Outcome {
    pub fn fall(&self) -> Option<Fall> {
        match *self {
            Self::Recovered(fall, _) | Self::NotRecovered(fall) | Self::StillFalling(fall, _) => {
                Some(fall)
            }
            Self::NoFall => None,
            Self::Missing(fall) => fall,
        }
    }
}

/// What became of the level `y` in each of `recessions`, which are in order. Its own peak may be
/// `window` periods before the nation's, and its trough is sought for as long after the nation's.
pub fn outcomes(y: &[f64], recessions: &[Recession], window: usize) -> Vec<Outcome> {
    let known = Sample::new(y, y.len()).span();
    // No stretch of a decline counts in two recessions.
    let mut earliest = known.start;
    let each = |recession: &Recession| {
        let Recession { peak, end, .. } = *recession;
        let trough = recession.trough.unwrap_or(end);
        if peak < known.start || trough >= known.end {
            return Outcome::Missing(None);
        }
        let search = Search {
            y: &y[..known.end],
            from: (peak.saturating_sub(window).max(recession.start)).max(earliest),
            peak,
            trough,
            to: (trough + window).min(end).min(known.end - 1),
            end: end.min(known.end - 1),
        };
        let outcome = search.outcome();
        earliest = outcome.fall().map_or(earliest, |fall| fall.low);
        outcome
    };
    recessions.iter().map(each).collect()
}

/// The periods are in order. `peak` and `trough` are the nation's; the unit's are sought between
/// `from` and `to`, and a fall that is under way at `to` is followed as far as `end`.
struct Search<'a> {
    y: &'a [f64],
    from: usize,
    peak: usize,
    trough: usize,
    to: usize,
    end: usize,
}

impl Search<'_> {
    fn is_below(&self, t: usize, other: usize) -> bool {
        self.y[t] < self.y[other] * (1.0 - ROUNDING)
    }

    fn outcome(&self) -> Outcome {
        let y = self.y;
        if y[self.from..=self.to].iter().any(|y| y.is_nan()) {
            return Outcome::Missing(None);
        }
        let Some((peak, mut low)) = self.deepest() else {
            return Outcome::NoFall;
        };
        let goes_on = |low: usize| low + 1 == y.len() || y[low + 1] <= y[low];
        while (self.to..self.end).contains(&low) && goes_on(low) {
            low += 1;
        }
        if y.get(low + 1).is_some_and(|y| y.is_nan()) {
            return Outcome::Missing(None);
        }
        let depth = -percent(y[peak], y[low]);
        let fall = Fall { peak, low, depth };
        // A missing value is not below the peak, so it ends the search too.
        let stop = (low + 1..y.len()).find(|&t| !self.is_below(t, peak));
        match stop {
            _ if goes_on(low) => Outcome::StillFalling(fall, stop.filter(|&t| !y[t].is_nan())),
            None => Outcome::NotRecovered(fall),
            Some(t) if y[t].is_nan() => Outcome::Missing(Some(fall)),
            Some(t) => Outcome::Recovered(fall, t),
        }
    }

    /// The peak and low of the deepest spell below an earlier high, among those in which the level
    /// declines during the national recession. Of tied peaks or lows the last counts, so that a
    /// pause in a decline is not its end.
    fn deepest(&self) -> Option<(usize, usize)> {
        let ratio = |(peak, low): (usize, usize)| self.y[low] / self.y[peak];
        let (mut high, mut declined, mut best) = (self.from, false, None);
        for t in self.from + 1..=self.to {
            if !self.is_below(t, high) {
                (high, declined) = (t, false);
                continue;
            }
            declined |= self.peak < t && t <= self.trough && self.is_below(t, t - 1);
            if declined && best.is_none_or(|best| ratio((high, t)) <= ratio(best)) {
                best = Some((high, t));
            }
        }
        best
    }
}
