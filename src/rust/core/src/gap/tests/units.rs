//! What groups of units share in a sweep.

use super::{blank_model, draw_world};
use crate::gap::products::Products;
use crate::gap::state::Group;
use crate::gap::unit_parameters::draw_unit_parameters;
use crate::lanes::Lanes;
use crate::random::{fill_normal, stream};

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
