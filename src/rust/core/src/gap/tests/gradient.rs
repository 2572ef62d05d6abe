//! Charts and forces against round trips and finite differences.

use super::support::{blank_model, draw_world};
use crate::Control;
use crate::gap::modes::adaptation::survey;
use crate::gap::modes::hmc::reparameterisation::Chart;
use crate::gap::modes::hmc::target::Frame;
use crate::gap::modes::plan::Plan;
use crate::gap::modes::tuning::Atlas;
use crate::random::stream;

#[test]
fn a_chart_is_invertible_and_its_force_is_the_gradient() {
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
        let found = survey(&model, &plan, &Control::default()).unwrap();
        let atlas = Atlas::from_numbers(&found.atlas.flatten()).unwrap();
        assert_eq!(atlas.flatten(), found.atlas.flatten());
        let chart = &atlas.modes[0].chart;
        assert!(!chart.metric.scales.is_empty());

        let (mut frame, mut position) = (Frame::new(&model), vec![0.0; Chart::width(&model.data)]);
        frame.state = truth.clone();
        frame.adopt(&model, chart);
        frame.locate(&model, chart, &mut position);
        frame.steer(&model, &position);
        frame.settle(&model, chart, &position);
        for (back, x) in model
            .flatten(&mut frame.state)
            .iter()
            .zip(model.flatten(&mut truth.clone()))
        {
            assert!((back - x).abs() < 1e-9 * (1.0 + x.abs()), "{back} for {x}");
        }
        for (k, force) in frame.force.clone().into_iter().enumerate() {
            let [above, below] = [1e-5, -1e-5].map(|nudge| {
                let mut position = position.clone();
                position[k] += nudge;
                frame.steer(&model, &position);
                frame.settle(&model, chart, &position);
                frame.log_density(&model, chart)
            });
            // Forces are worked out in single precision.
            assert!(
                (force - (above - below) / 2e-5).abs() < 2e-3 * (1.0 + force.abs()),
                "{seed} {k}: {force} for {}",
                (above - below) / 2e-5
            );
        }
    }
}
