//! A sweep's short cuts for complete groups, against the general way.

use super::support::{blank_model, draw_world};
use crate::banded::{Pivot, substitute};
use crate::gap::gibbs::own_cycles::shape_own_cycles;
use crate::gap::gibbs::products::Products;
use crate::gap::gibbs::unit_parameters::draw_unit_parameters;
use crate::gap::model::likelihood::log_likelihood;
use crate::gap::model::terms::Group;
use crate::random::{fill_normal, stream};
use crate::simd::Lanes;

#[test]
fn shared_products_give_the_draws_that_a_groups_own_give() {
    // The third of five groups is ragged, and the last has idle lanes.
    let (rng, mut model) = (
        &mut stream(1, &[]),
        blank_model(18, 9, &[(0, 9, 0), (1, 10, 8)], 0.3),
    );
    let before = draw_world(&mut model, rng);
    let (mut shared, mut alone, mut products) = (before.clone(), before.clone(), Products::new());
    for group in 0..model.data.groups() {
        let (mut own, mut noise) = (vec![Lanes::ZERO; model.data.steps], Group::default());
        fill_normal(rng, &mut own);
        fill_normal(rng, &mut noise.0);
        for (state, products) in [
            (&mut shared, &mut products),
            (&mut alone, &mut Products::new()),
        ] {
            draw_unit_parameters(
                &model,
                state,
                group,
                &own,
                products,
                &noise,
                &mut rng.clone(),
            );
        }
        assert_ne!(shared.groups[group], before.groups[group]);
    }
    assert_eq!(shared, alone);
}

#[test]
fn own_cycles_are_the_same_whether_or_not_their_weights_are_constant() {
    // The first group is complete, the second ragged, and the third has idle lanes.
    let (rng, mut model) = (&mut stream(2, &[]), blank_model(9, 9, &[(1, 5, 0)], 0.0));
    let mut state = draw_world(&mut model, rng);
    let (data, steps) = (&model.data, model.data.steps);
    let (mut pivots, mut noise) = (vec![Pivot::default(); steps], vec![Lanes::ZERO; steps]);
    fill_normal(rng, &mut noise);
    for relative_precision in [1.0, 0.25] {
        state.relative_precision[4] = relative_precision;
        for group in 0..data.groups() {
            let (mut found, mut general) = (noise.clone(), noise.clone());
            shape_own_cycles(data, &state, group, &mut pivots, &mut found);
            // The likelihood leaves the general factorisation in the pivots.
            log_likelihood(data, &state, group, &mut pivots);
            substitute(&pivots, &mut general);
            assert_eq!(found, general);
        }
    }
}
