//! Reparameterisations and gradients against round trips and finite differences.

use super::support::{blank_model, draw_world};
use crate::Control;
use crate::gap::modes::adaptation::tune;
use crate::gap::modes::hmc::reparameterisation::Reparameterisation;
use crate::gap::modes::hmc::target::Target;
use crate::gap::modes::plan::Plan;
use crate::gap::modes::tuning::Tuning;
use crate::random::stream;

#[test]
fn a_reparameterisation_is_invertible_and_its_gradient_is_right() {
    for seed in 0..3 {
        let mut model = blank_model(9, 12, &[(0, 0, 0), (1, 8, 11), (0, 2, 4)], 0.1);
        model.prior.coefficients[4].upper = -0.3;
        let truth = draw_world(&mut model, &mut stream(seed, &[]));
        let plan = Plan {
            seed,
            sweeps: 60,
            starts: 1,
            known: Vec::new(),
            chains: 1,
        };
        let found = tune(&model, &plan, &Control::default()).unwrap();
        let tuning = Tuning::from_numbers(Tuning::VERSION, &found.tuning.flatten()).unwrap();
        assert_eq!(tuning.flatten(), found.tuning.flatten());
        let reparam = &tuning.modes[0].reparam;
        assert!(!reparam.metric.scales.is_empty());

        let (mut target, mut position) = (
            Target::new(&model),
            vec![0.0; Reparameterisation::width(&model.data)],
        );
        target.state = truth.clone();
        target.prepare(&model, reparam);
        target.write_position(&model, reparam, &mut position);
        target.update_gradient(&model, &position);
        target.set_position(&model, reparam, &position);
        for (back, x) in model
            .flatten(&mut target.state)
            .iter()
            .zip(model.flatten(&mut truth.clone()))
        {
            assert!((back - x).abs() < 1e-9 * (1.0 + x.abs()), "{back} for {x}");
        }
        for (k, gradient) in target.gradient.clone().into_iter().enumerate() {
            let [above, below] = [1e-5, -1e-5].map(|nudge| {
                let mut position = position.clone();
                position[k] += nudge;
                target.update_gradient(&model, &position);
                target.set_position(&model, reparam, &position);
                target.log_density(&model, reparam)
            });
            // Gradients are worked out in single precision.
            assert!(
                (gradient - (above - below) / 2e-5).abs() < 2e-3 * (1.0 + gradient.abs()),
                "{seed} {k}: {gradient} for {}",
                (above - below) / 2e-5
            );
        }
    }
}
