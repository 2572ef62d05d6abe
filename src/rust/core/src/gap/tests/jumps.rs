//! Detailed balance of the jump. One posterior is cut in two and given two unlike
//! reparameterisations. Starting from its draws, as many jumps must cross the cut one way as the
//! other.

use super::support::{blank_model, draw_world};
use crate::Control;
use crate::gap::gibbs::sweep::Gibbs;
use crate::gap::modes::chain::GapChain;
use crate::gap::modes::features::features;
use crate::gap::modes::hmc::reparameterisation::Reparameterisation;
use crate::gap::modes::hmc::target::Target;
use crate::gap::modes::tuning::{Mode, Tuning};
use crate::numerics::column_means;
use crate::random::stream;

#[test]
fn jumps_flow_equally_both_ways() {
    let (rng, control) = (&mut stream(1, &[]), Control::default());
    let mut model = blank_model(3, 10, &[(0, 0, 4), (1, 1, 5), (1, 2, 0)], 0.0);
    let (mut state, mut gibbs) = (draw_world(&mut model, rng), Gibbs::new(&model));
    let mut draw = || {
        (0..10).for_each(|_| gibbs.sweep(&model, &mut state, rng));
        model.flatten(&mut state)
    };
    let mut training: Vec<Vec<f64>> = (0..1500).map(|_| draw()).collect();
    let draws: Vec<Vec<f64>> = (0..20_000).map(|_| draw()).collect();

    // The cut is in the first unit's `mu`, which is also the first feature.
    training.sort_by(|a, b| a[2].total_cmp(&b[2]));
    let mut weights = vec![0.0; features(&model, &state).count()];
    weights[0] = 1.0;
    let mode = |samples: &[Vec<f64>]| {
        let mean = column_means(samples);
        Mode {
            reparam: Reparameterisation::fit(
                &model,
                &mut Target::new(&model),
                samples,
                &mut stream(2, &[]),
                &control,
            )
            .unwrap(),
            features: features(&model, &model.state_from(&mean)).collect(),
            mean,
            step_size: 0.25,
            leapfrog_steps: 20,
            ..Mode::default()
        }
    };
    let mut modes = vec![mode(&training[..900]), mode(&training[900..])];
    // Each term of the Jacobian, and the probability of trying, is made to matter.
    let lesser = &mut modes[1];
    lesser.probability = 0.7;
    lesser.mean[0] -= 0.4 * (1.0 - lesser.mean[0] - lesser.mean[1]);
    lesser
        .reparam
        .information
        .iter_mut()
        .for_each(|x| *x *= 1.2);
    lesser.reparam.scale[4..8]
        .iter_mut()
        .for_each(|x| *x *= 0.8);
    lesser.reparam.metric.scales[0] *= 1.4;
    let tuning = Tuning { modes, weights };

    let (mut chain, mut flows) = (GapChain::new(&model, &tuning, &[]), [0.0_f64; 2]);
    for draw in &draws {
        model.read(draw, &mut chain.state);
        let from = tuning.mode_of(&model, &chain.state);
        chain.try_jump(rng, &control).unwrap();
        flows[from] += f64::from(tuning.mode_of(&model, &chain.state) != from);
    }
    // With this many, an error of 0.2 in the log ratio is over four standard errors.
    assert!(flows[0] > 1000.0, "{flows:?}");
    assert!(
        (flows[0] - flows[1]).abs() < 3.5 * (flows[0] + flows[1]).sqrt(),
        "{flows:?}"
    );
}
