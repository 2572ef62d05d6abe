//! The search and the jumps, on panels whose modes are known.

use super::support::PRIOR;
use crate::Control;
use crate::mcmc::{Leg, Model, run_leg};
use crate::random::{normal, stream};
use crate::regimes::clusters::{Clusters, Moves};
use crate::regimes::model::block::Block;
use crate::regimes::model::parameters::Parameters;
use crate::regimes::model::shape::Shape;

/// Two halves of 16 units, each with one recession of its own. The second half's data are the
/// first's, run backwards, so with one cluster each half is the cluster with probability one half.
fn mirrored(collapsed: bool) -> Clusters {
    let (mut rng, periods) = (stream(1, &[]), 40);
    let in_recession = |t: usize| (5..10).contains(&t) || (17..23).contains(&t);
    let half: Vec<f64> = (0..8 * periods)
        .map(|cell| 2.0 - 4.0 * f64::from(in_recession(cell % periods)) + normal(&mut rng))
        .collect();
    let growth: Vec<f64> = half.iter().chain(half.iter().rev()).copied().collect();

    let shape = Shape {
        periods,
        units: 16,
        clusters: 1,
        covariates: 1,
    };
    Clusters {
        block: Block::new(&growth, &[1.0; 16], shape, PRIOR).unwrap(),
        moves: Moves {
            search: collapsed,
            collapsed,
        },
    }
}

fn share_with_first_unit(model: &Clusters, chain: u64) -> f64 {
    let leg = Leg {
        chain,
        warmup: 800,
        draws: 3000,
        thin: 2,
        ..Leg::default()
    };
    let draws = run_leg(model, &leg, &Control::default()).unwrap().draws;
    let first = Parameters::width(model.block.shape) - 16;
    draws[first * leg.draws..][..leg.draws].iter().sum::<f64>() / leg.draws as f64
}

#[test]
fn equal_modes_get_equal_time_where_plain_gibbs_stays_in_one() {
    for chain in 0..3 {
        let share = share_with_first_unit(&mirrored(true), chain);
        assert!((share - 0.5).abs() < 0.07, "{share}");
        assert!((share_with_first_unit(&mirrored(false), chain) - 0.5).abs() > 0.45);
    }
}

#[test]
fn a_saved_chain_is_restored_exactly_and_a_damaged_one_is_refused() {
    let (model, leg) = (
        mirrored(true),
        Leg {
            warmup: 200,
            ..Leg::default()
        },
    );
    let state = run_leg(&model, &leg, &Control::default()).unwrap().state;
    assert_eq!(model.resume(&state).unwrap().save(), state);
    assert!(model.resume(&state[..state.len() - 1]).is_err());
}
