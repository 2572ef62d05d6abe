//! The scales with the states integrated out, in one backward pass (after Gerlach, Carter and Kohn
//! 2000). Given the states a scale would hardly ever change, since they would fit the old one.

use multiversion::multiversion;

use super::information::{Information, Shock};
use super::pair::draw_rivals;
use super::{OutlierPrior, Scales};
use crate::priors::{MOST_FACTORS, ScaleMixture};
use crate::random::{Rng, uniform, uniform_index};
use crate::simd::{Lanes, opaque};
use crate::state_space::{Form, Gains, Observations};

/// A model whose `gains` come from filtering its data at its present scales.
pub struct Filtered<'a, F> {
    pub form: &'a F,
    pub data: &'a Observations,
    pub gains: &'a Gains,
    pub scales: &'a mut Scales,
}

/// Draws every scale of the `models`, each given the rest. Returns what that added to each one's
/// log likelihood.
#[multiversion(targets("x86_64+avx2"))]
pub fn draw_scales<F: Form, P: OutlierPrior>(
    rng: &mut Rng,
    prior: &P,
    models: Vec<Filtered<F>>,
) -> Vec<Lanes> {
    let periods = models[0].data.values.len() / models[0].form.series();
    let mut models: Vec<_> = models.into_iter().map(Information::new).collect();
    for period in (P::FIRST..periods).rev() {
        let shock = |scale| Shock {
            period,
            scale,
            state: prior.state(scale),
        };
        let priors = || prior.priors().iter().enumerate();
        for (index, model) in models.iter_mut().enumerate() {
            model.move_back(period);
            if let Some([first, second]) = P::RIVALS {
                draw_rivals(rng, prior, index, model, [shock(first), shock(second)]);
            }
            for (scale, _) in priors().filter(|x| x.1.own.varies()) {
                draw_own(rng, prior, index, model, shock(scale));
            }
        }
        for (scale, layers) in priors().filter(|x| x.1.shared.varies() && prior.shared(x.0, period))
        {
            let (shock, mixture) = (shock(scale), &layers.shared);
            let shared = draw_shared(rng, mixture, &models, shock);
            if shared == models[0].layers(shock).1 {
                continue;
            }
            for model in &mut models {
                model.rescale(shock, (model.layers(shock).0, shared));
            }
        }
    }
    models.iter().map(Information::gain).collect()
}

#[inline(always)]
fn draw_own(
    rng: &mut Rng,
    prior: &impl OutlierPrior,
    index: usize,
    model: &mut Information<impl Form>,
    shock: Shock,
) {
    let (mixture, (mut own, shared)) = (&prior.priors()[shock.scale].own, model.layers(shock));
    let ([information, square], mut changed) = (model.evidence(shock, Lanes::splat(shared)), false);
    for lane in prior.lanes(index) {
        if prior.own(index, lane, shock.scale, shock.period) {
            let factor = mixture.draw_for_shock(rng, information[lane], square[lane]);
            changed |= factor != std::mem::replace(&mut own[lane], factor);
        }
    }
    if changed {
        model.rescale(shock, (own, shared));
    }
}

/// A shared scale is nearly always 1, and each factor that is weighed costs a pass over the models.
/// So it is drawn first between 1 and one other factor, and then, unless it is 1, among the others.
#[inline(always)]
fn draw_shared(
    rng: &mut Rng,
    mixture: &ScaleMixture,
    models: &[Information<impl Form>],
    shock: Shock,
) -> f64 {
    let (factors, mut factor) = (&mixture.factors, models[0].layers(shock).1);
    let other = if uniform(rng) < 0.5 {
        1
    } else {
        1 + uniform_index(rng, factors.len() - 1)
    };
    let mut logs = [f64::NEG_INFINITY; MOST_FACTORS];
    if factor == 1.0 || factor == factors[other] {
        weigh_shared(&factors[other..=other], models, shock, &mut logs[other..]);
        let odds = logs[other].exp() * mixture.probabilities[other] / mixture.probabilities[0];
        factor = if uniform(rng) * (1.0 + odds) < 1.0 {
            1.0
        } else {
            factors[other]
        };
    }
    if factor == 1.0 {
        return factor;
    }
    weigh_shared(&factors[1..], models, shock, &mut logs[1..]);
    mixture.draw_given(rng, &logs)
}

/// Writes the log likelihood of each shared factor, less that of 1.
#[inline(always)]
fn weigh_shared(
    factors: &[f64],
    models: &[Information<impl Form>],
    shock: Shock,
    logs: &mut [f64],
) {
    logs[..factors.len()].fill(0.0);
    // A ratio is at most its factor, so the product of these many cannot overflow.
    for models in models.chunks(16) {
        let mut evidence = [[Lanes::ZERO; 2]; 16];
        for (x, model) in evidence.iter_mut().zip(models) {
            *x = model.evidence(shock, model.layers(shock).0);
        }
        for (log, factor) in logs.iter_mut().zip(factors) {
            let (mut gain, mut product) = (Lanes::ZERO, Lanes::ONE);
            for &[information, square] in &evidence[..models.len()] {
                let ratio = information * (factor - 1.0) + 1.0;
                gain += square - square / ratio;
                product *= ratio;
            }
            let [gain, product] = opaque([gain, product]);
            *log += 0.5 * (gain.sum() - product.0.iter().product::<f64>().ln());
        }
    }
}
