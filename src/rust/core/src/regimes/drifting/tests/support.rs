//! Models and data for the tests.

use crate::random::{Rng, gamma, inverse_gamma, normal, uniform};
use crate::regimes::drifting::model::state::{History, State};
use crate::regimes::drifting::{Block, Data, Prior};
use crate::regimes::model::shape::Shape;
use crate::simd::LANES;

/// Trends that matter within a few periods, and enough mass near zero for the restrictions to.
pub fn prior(shape: Shape) -> Prior {
    let weight = |cell: usize| 0.4 + 0.3 * (cell % 3) as f64;
    let clusters = |cell: usize| {
        [cell / shape.regimes(), cell % shape.regimes()].map(|r| r.max(shape.clusters.max(1) - 1))
    };
    // The weights must not depend on a cluster's label.
    let symmetric = |cell: usize| weight(2 * clusters(cell)[0] + clusters(cell)[1]);
    Prior {
        depth: [1.2, 0.8],
        start_variance: 0.7,
        step: 0.3,
        step_spread: 0.4,
        common_step: 0.25,
        common_share: 0.4,
        sigma2: [5.0, 3.0],
        sigma2_common: [5.0, 1.2],
        cluster_shock: 0.3,
        transition: (0..shape.regimes().pow(2)).map(symmetric).collect(),
        beta_variance: 1.5,
        starts_in_expansion: false,
    }
}

pub fn shape(periods: usize, units: usize, clusters: usize) -> Shape {
    Shape {
        periods,
        units,
        clusters,
        covariates: 2,
    }
}

/// `growth` is standardised. The block has an intercept and a skewed covariate, and its centres,
/// scales and dispersions all vary.
pub fn block(growth: &[f64], shape: Shape, prior: &Prior) -> Block {
    let Shape { periods, units, .. } = shape;
    let covariate = (0..units).map(|n| 2.0 * (n as f64 / units as f64).powi(2));
    let design: Vec<f64> = std::iter::repeat_n(1.0, units).chain(covariate).collect();
    let centre: Vec<f64> = (0..units).map(|n| n as f64 - 0.5).collect();
    let scale: Vec<f64> = (0..growth.len())
        .map(|cell| 1.5 + 0.1 * (cell % 7) as f64)
        .collect();
    let dispersion: Vec<f64> = (0..periods).map(|t| 0.7 + 0.4 * (t % 3) as f64).collect();
    let raw = |cell: usize| centre[cell / periods] + scale[cell] * growth[cell];
    let growth: Vec<f64> = (0..growth.len()).map(raw).collect();
    let data = Data {
        growth: &growth,
        centre: &centre,
        scale: &scale,
        dispersion: &dispersion,
    };
    Block::new(data, &design, shape, prior).unwrap()
}

pub fn empty_block(shape: Shape, prior: &Prior) -> Block {
    block(&vec![f64::NAN; shape.periods * shape.units], shape, prior)
}

fn positive(rng: &mut Rng, mean: f64, variance: f64) -> f64 {
    std::iter::repeat_with(|| mean + variance.sqrt() * normal(rng))
        .find(|&x| x > 0.0)
        .unwrap()
}

/// Written from the model's description, without the sampler's helpers.
fn draw_state(rng: &mut Rng, block: &Block) -> State {
    let (shape, prior, mut state) = (block.shape, &block.prior, State::new(block));
    let ([depth, spread], share) = (prior.depth, prior.common_share);
    if block.is_panel() {
        state.depth = positive(rng, depth, share * spread);
        state.sigma2_common = inverse_gamma(rng, prior.sigma2_common[0], prior.sigma2_common[1]);
        let mut trend = (share * prior.start_variance).sqrt() * normal(rng);
        for common in &mut state.common {
            *common = trend / depth;
            trend += prior.common_step * normal(rng);
        }
    } else {
        let distance = std::iter::repeat_with(|| normal(rng)).find(|z| z.abs() <= 2.0);
        state.step = prior.step * (prior.step_spread * distance.unwrap()).exp();
    }
    let at = &mut state.parameters;
    at.beta
        .fill_with(|| prior.beta_variance.sqrt() * normal(rng));
    for n in 0..shape.units {
        at.mu1[n] = -state.depth / depth * positive(rng, depth, (1.0 - share) * spread);
        at.sigma2[n] = inverse_gamma(rng, prior.sigma2[0], prior.sigma2[1]);
        let mut trend = ((1.0 - share) * prior.start_variance).sqrt() * normal(rng);
        for own in &mut state.own[block.path_of(n / LANES)] {
            own[n % LANES] = trend;
            trend += state.step * normal(rng);
        }
        for k in 0..shape.clusters {
            let x = block.design.values[shape.units + n];
            let odds = (at.beta[2 * k] + at.beta[2 * k + 1] * x).exp();
            at.member[n] |= u16::from(uniform(rng) < odds / (1.0 + odds)) << k;
        }
    }
    for (from, to) in shape.transitions() {
        let cell = from * shape.regimes() + to;
        at.transition[cell] = gamma(rng, prior.transition[cell]).max(1e-50);
    }
    for row in at.transition.chunks_mut(shape.regimes()) {
        let total: f64 = row.iter().sum();
        row.iter_mut().for_each(|p| *p /= total);
    }
    state
}

/// By rejection, for the weight on the shocks in a cluster's periods.
pub fn draw_from_prior(rng: &mut Rng, block: &Block) -> (State, History) {
    let (shape, mut path) = (block.shape, vec![0; block.shape.periods]);
    loop {
        let (state, mut history, mut weight) = (draw_state(rng, block), History::new(block), 1.0);
        state
            .parameters
            .simulate_path(rng, block.prior.starts_in_expansion, &mut path);
        for (t, &regime) in path.iter().enumerate() {
            let shock = state.sigma2_common.sqrt() * normal(rng);
            history.path[t] = regime as u8;
            history.factor[t] = state.common[t] + f64::from(regime == shape.recession()) + shock;
            if regime < shape.clusters {
                weight *= (-0.5 * shock * shock / block.prior.cluster_shock).exp();
            }
        }
        if uniform(rng) < weight {
            return (state, history);
        }
    }
}

/// Standardised growth, with the second value missing.
pub fn simulate(rng: &mut Rng, block: &Block, state: &State, history: &History) -> Vec<f64> {
    let mut growth = Vec::new();
    for n in 0..block.shape.units {
        for (t, own) in block.series(&state.own, n).enumerate() {
            let (regime, factor) = (history.path[t].into(), history.factor[t]);
            growth.push(own + state.simulate_unit(rng, n, regime, factor, block.dispersion[t]));
        }
    }
    growth[1] = f64::NAN;
    growth
}
