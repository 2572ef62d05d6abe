//! Falls against a search of every pair of periods, and cases worked out on paper.

use super::{Fall, Outcome, Recession, nation, outcomes};
use crate::random::{normal, stream};
use crate::series::Sample;

const NA: f64 = f64::NAN;

fn recession(start: usize, peak: usize, trough: usize, end: usize) -> Recession {
    Recession {
        start,
        peak,
        trough: Some(trough),
        end,
    }
}

fn fall(y: &[f64], peak: usize, low: usize) -> Fall {
    let depth = -100.0 * (y[low] / y[peak] - 1.0);
    Fall { peak, low, depth }
}

fn slow_outcome(y: &[f64], national: Recession, window: usize) -> Outcome {
    let trough = national.trough.unwrap();
    let from = national.start.max(national.peak.saturating_sub(window));
    let to = national.end.min(trough + window);
    let mut falls = Vec::new();
    for peak in from..=to {
        for low in peak + 1..=to {
            let is_high = (from..peak).all(|t| y[t] <= y[peak]);
            let stays_below = (peak + 1..=low).all(|t| y[t] < y[peak]);
            let declines = (peak.max(national.peak)..low.min(trough)).any(|t| y[t + 1] < y[t]);
            if is_high && stays_below && declines {
                falls.push(fall(y, peak, low));
            }
        }
    }
    let Some(deepest) = falls.iter().max_by(|a, b| a.depth.total_cmp(&b.depth)) else {
        return Outcome::NoFall;
    };
    let (peak, mut low) = (deepest.peak, deepest.low);
    let turns = |t: usize| y[t + 1] > y[t];
    if low == to {
        low = (to..national.end)
            .find(|&t| turns(t))
            .unwrap_or(national.end);
    }
    match (turns(low), (low..y.len()).find(|&t| y[t] >= y[peak])) {
        (false, regained) => Outcome::StillFalling(fall(y, peak, low), regained),
        (true, Some(t)) => Outcome::Recovered(fall(y, peak, low), t),
        (true, None) => Outcome::NotRecovered(fall(y, peak, low)),
    }
}

#[test]
fn falls_match_a_search_of_all_pairs() {
    let mut kinds = std::collections::HashSet::new();
    for seed in 0..3000 {
        let (mut rng, mut level, size) = (stream(seed, &[]), 100.0, seed as usize);
        let mut step = |_| {
            level += normal(&mut rng);
            // Every other series has ties.
            if size % 2 == 0 { level.round() } else { level }
        };
        let y: Vec<f64> = (0..40).map(&mut step).collect();
        let national = recession(size % 11, 10, 11 + size % 5, 16 + size % 13);
        let found = outcomes(&y, &[national], size % 7)[0];
        assert_eq!(found, slow_outcome(&y, national, size % 7), "{seed}");
        kinds.insert(std::mem::discriminant(&found));
    }
    assert_eq!(kinds.len(), 4);
}

#[test]
fn a_decline_through_two_recessions_is_split_at_the_second_peak() {
    let y = [9.0, 10.0, 9.0, 8.0, 7.0, 6.0, 7.0, 10.0];
    let both = [recession(0, 1, 2, 4), recession(2, 4, 5, 7)];
    assert_eq!(
        outcomes(&y, &both, 3),
        [
            Outcome::StillFalling(fall(&y, 1, 4), Some(7)),
            Outcome::Recovered(fall(&y, 4, 5), 6)
        ]
    );
}

#[test]
fn missing_values_hide_only_what_they_touch() {
    let y = [9.0, 10.0, 8.0, 9.0, 9.5, 9.6, 11.0, 12.0];
    let without = |periods: &[usize]| {
        let mut y = y;
        periods.iter().for_each(|&t| y[t] = NA);
        outcomes(&y, &[recession(0, 1, 2, 7)], 1)[0]
    };
    let fall = fall(&y, 1, 2);
    assert_eq!(without(&[0, 7]), Outcome::Recovered(fall, 6));
    assert_eq!(without(&[6, 7]), Outcome::NotRecovered(fall));
    assert_eq!(without(&[5]), Outcome::Missing(Some(fall)));
    assert_eq!(without(&[3, 4, 5, 6, 7]), Outcome::StillFalling(fall, None));
    for periods in [&[2][..], &[3], &[0, 1], &[2, 3, 4, 5, 6, 7]] {
        assert_eq!(without(periods), Outcome::Missing(None));
    }
}

#[test]
fn indices_compare_changes_with_the_nations() {
    let (y, nation) = ([100.0, 95.0, 133.0], [100.0, 90.0, 108.0]);
    let [down, up] = recession(0, 0, 1, 2).changes(&y, &nation);
    for (found, wanted) in [
        (down.percent, -5.0),
        (down.index, 0.5),
        (up.percent, 40.0),
        (up.index, 1.0),
    ] {
        assert!((found - wanted).abs() < 1e-12);
    }
    let [down, up] = recession(0, 0, 1, 2).changes(&y, &[100.0, 101.0, 99.0]);
    assert!(down.index.is_nan() && up.index.is_nan());
    assert!(
        recession(0, 0, 1, 1).changes(&y, &nation)[1]
            .percent
            .is_nan()
    );
}

#[test]
fn the_nation_is_the_sum_and_does_not_jump_when_a_unit_leaves() {
    let whole = nation(Sample::new(&[1.0, 2.0, 10.0, 30.0], 2), &[3.0, 1.0]);
    assert_eq!(whole.level, [13.0, 36.0]);
    let values = [8.0, 16.0, NA, 32.0, NA, 4.0, NA, NA, 2.0, 6.0];
    let ragged = nation(Sample::new(&values, 5), &[1.0, 1.0]);
    let known = ragged.level.iter().map(|x| (!x.is_nan()).then_some(*x));
    assert!(known.eq([Some(12.0), Some(24.0), None, Some(48.0), None]));
    assert!((ragged.coverage[1] - 14.0 / 17.0).abs() < 1e-12);
}
