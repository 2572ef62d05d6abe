//! The dating of random series obeys every rule.

use super::walk;
use crate::filters::Rules;

fn rounded_walk(seed: u64) -> Vec<f64> {
    let detrended = walk(120, seed)
        .into_iter()
        .zip(0..)
        .map(|(y, t)| y - 0.3 * f64::from(t));
    // Every other series has ties.
    detrended
        .map(|y| if seed & 1 == 0 { y.round() } else { y })
        .collect()
}

#[test]
fn every_rule_holds() {
    let mut total = 0;
    for seed in 0..2000 {
        let (y, size) = (rounded_walk(seed), seed as usize);
        let rules = Rules {
            window: 1 + size % 5,
            min_phase: 1 + size % 7,
            min_cycle: 2 + size % 17,
            threshold: f64::INFINITY,
        };
        let turns = rules.date(&y);
        total += turns.len();
        for turn in &turns {
            let (t, sign) = (turn.period, if turn.is_peak { 1.0 } else { -1.0 });
            assert!(
                (1..=rules.window)
                    .all(|j| sign * (y[t] - y[t - j]) >= 0.0 && sign * (y[t] - y[t + j]) > 0.0)
            );
        }
        for pair in turns.windows(2) {
            assert_ne!(pair[0].is_peak, pair[1].is_peak);
            assert!(pair[1].period - pair[0].period >= rules.min_phase);
            let fall = y[pair[0].period] - y[pair[1].period];
            assert!(if pair[0].is_peak {
                fall > 0.0
            } else {
                fall < 0.0
            });
        }
        assert!(
            turns
                .windows(3)
                .all(|three| three[2].period - three[0].period >= rules.min_cycle)
        );
        let negative: Vec<f64> = y.iter().map(|y| -y).collect();
        let mirrored = rules
            .date(&negative)
            .into_iter()
            .map(|turn| (turn.period, !turn.is_peak));
        assert!(mirrored.eq(turns.iter().map(|turn| (turn.period, turn.is_peak))));
    }
    assert!(total > 10_000);
}

#[test]
fn a_deep_fall_is_kept_only_with_a_threshold() {
    let y = [0.0, 1.0, 2.0, 3.0, 4.0, -6.0, 1.0, 3.0, 5.0, 6.0, 7.0];
    let dates = |threshold: f64| {
        let rules = Rules {
            window: 2,
            min_phase: 2,
            min_cycle: 5,
            threshold,
        };
        rules
            .date(&y)
            .iter()
            .map(|turn| turn.period)
            .collect::<Vec<_>>()
    };
    assert_eq!(dates(10.0), [4, 5]);
    assert!(dates(10.1).is_empty());
}
