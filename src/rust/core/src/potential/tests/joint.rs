//! The joint-distribution test (after Geweke 2004). Unknowns drawn from the prior are a draw from
//! the posterior of the data simulated from them, and must still be one after any move. So no
//! function of the state may change on average.

use super::equations::{aggregate, residuals};
use super::support::{Design, pooled, regional, separate};
use crate::Control;
use crate::mcmc::{AdaptiveProposal, Chain, Stage};
use crate::potential::gibbs::beliefs::draw_targets;
use crate::potential::gibbs::chain::PotentialChain;
use crate::potential::gibbs::exchange::Exchange;
use crate::potential::gibbs::rescale::rescale;
use crate::potential::gibbs::shift::Shift;
use crate::potential::model::state::State;
use crate::potential::{Block, Part, PotentialModel, Prior, Term};
use crate::random::{Rng, stream};
use crate::simd::LANES;

/// The largest of some 5,000 z-scores passes this about once in 350 exact runs.
const LIMIT: f64 = 5.0;

const ECONOMY: Design = separate(1, 2, 0);
const SEPARATE: Design = separate(3, 2, 3);
const PANEL: Design = pooled(5, 3, 0);
const BELIEFS: Design = pooled(3, 2, 4);
const OUTPUT: Design = pooled(2, 1, 0);
const ANNUAL: Design = pooled(3, 2, 2).averaged(3, 1);
const TOTAL: Design = pooled(5, 2, 0).averaged(3, 0).with_total();
const TOTAL_AND_BELIEFS: Design = pooled(3, 2, 4).averaged(2, 1).with_total();
const EMPLOYMENT: Design = separate(1, 3, 0).with_employment();
const MIXED: Design = separate(1, 4, 2)
    .with_employment()
    .averaged(3, 1)
    .also_averaged(3, 2, 0);
const MIXED_PANEL: Design = pooled(2, 4, 0).averaged(2, 0).also_averaged(3, 3, 1);
const LATE_OUTPUT: Design = pooled(2, 1, 0).with_total();

/// Each is tested alone, since others could hide its fault.
#[derive(Debug, Clone, Copy)]
enum Update {
    Units,
    Sweeps,
    /// Only warm-up makes `Single` moves.
    Warmup,
    Shift(Part),
    Exchange,
    Permanent,
    Rescale,
    Factors,
}

const UPDATES: [Update; 9] = [
    Update::Units,
    Update::Sweeps,
    Update::Warmup,
    Update::Shift(Part::Trend),
    Update::Shift(Part::Cycle),
    Update::Exchange,
    Update::Permanent,
    Update::Rescale,
    Update::Factors,
];

fn apply(update: Update, rng: &mut Rng, model: &PotentialModel, chain: &mut PotentialChain) {
    let mut sweeps = |stages: &[Stage]| {
        for &stage in stages {
            chain.sweep(rng, stage, &Control::default()).unwrap();
        }
    };
    match update {
        Update::Sweeps => sweeps(&[Stage::Sampling; 3]),
        Update::Warmup => sweeps(&[0, 1].map(|sweep| Stage::Warmup { sweep, of: 2 })),
        Update::Units => {
            draw_targets(rng, model, &mut chain.state);
            chain.update_units(rng, Stage::Sampling).unwrap();
        }
        Update::Shift(part) => Shift::new(model).draw(rng, &mut chain.state, part),
        Update::Exchange => {
            Exchange::new(model).draw_cycle(rng, &mut chain.state);
            Exchange::new(model).draw_growth(rng, &mut chain.state);
        }
        Update::Permanent => Exchange::new(model).draw_permanent(rng, &mut chain.state),
        Update::Rescale => rescale(
            rng,
            model,
            model.factors.as_ref().unwrap(),
            &mut chain.state,
        ),
        Update::Factors => chain.update_factors(rng, Stage::Sampling),
    }
    if !model.samples_states() {
        chain.draw_unit_states();
    }
}

/// Exchanges the chain's proposals for the units and the factors with `others`.
fn swap_proposals(chain: &mut PotentialChain, others: &mut [Vec<AdaptiveProposal>; 2]) {
    std::mem::swap(&mut chain.units.proposals, &mut others[0]);
    if let Some((factors, _)) = &mut chain.factors {
        std::mem::swap(&mut factors.proposals, &mut others[1]);
    }
}

/// Proposals tuned on other worlds: a new chain centres its own on its start, which is the truth.
/// They have learnt from so many moves that two more sweeps of warm-up hardly alter them.
fn tuned_proposals(design: Design) -> [Vec<AdaptiveProposal>; 2] {
    let (rng, mut proposals) = (&mut stream(0, &[1]), [Vec::new(), Vec::new()]);
    for round in 0..500 {
        let world = design.world(rng);
        let mut chain = PotentialChain::new(&world.model, world.truth.clone());
        if round > 0 {
            swap_proposals(&mut chain, &mut proposals);
        }
        apply(Update::Warmup, rng, &world.model, &mut chain);
        swap_proposals(&mut chain, &mut proposals);
    }
    proposals
}

fn statistics(model: &PotentialModel, state: &State) -> Vec<f64> {
    let (mut values, mut statistics) = (Vec::new(), Vec::new());
    let factors = model.factors.iter().map(|block| (block, &state.factors));
    for (block, groups) in factors.chain([(&model.units, &state.units)]) {
        for (index, member) in block.members.iter().enumerate() {
            let (group, lane) = (&groups[index / LANES], index % LANES);
            let get = |term| group.system[term][lane];
            values.extend(member.free.iter().map(|&(term, prior)| match prior {
                Prior::Variance(_) => get(term).ln(),
                _ => get(term),
            }));
            values.push(get(Term::Phi1) + get(Term::Phi2));
            values.push(get(Term::Theta1(1)) + get(Term::Theta2(1)));
            for shock in 0..block.scales.len() {
                let layers = || (0..model.length).map(|period| group.scales.layers(period, shock));
                statistics.push(layers().map(|x| x.0[lane].sqrt()).sum());
                statistics.push(layers().map(|x| x.1.sqrt()).sum());
            }
        }
    }
    values.extend(
        model
            .total
            .as_ref()
            .map(|_| state.total_variance.ln() + 4.0),
    );
    for period in [1, 3, model.last()] {
        for k in 0..model.series() {
            values.push(aggregate(state, &model.weights, Part::Cycle, k, period));
        }
        values.extend(state.common.paths.iter().flat_map(|path| path[period]));
    }
    // Bounded functions keep the z-scores near normal.
    let bounded = |x: f64| x / (2.0 + x.abs());
    statistics.extend(
        values
            .into_iter()
            .flat_map(|x| [bounded(x), bounded(x).powi(2)]),
    );
    let mut total = 0.0;
    for shocks in residuals(model, state) {
        let squares: f64 = shocks.iter().map(|x| x * x).sum();
        statistics.extend([shocks.iter().sum(), shocks[0].powi(2), squares]);
        total += squares;
    }
    statistics.push(total);
    statistics
}

/// The largest z-score of a statistic's mean change under any of `updates`. `sabotage` alters the
/// model that the sampler believes in.
fn joint_test(
    design: Design,
    worlds: u64,
    updates: &[Update],
    sabotage: impl Fn(&mut PotentialModel),
) -> f64 {
    let (proposals, mut sums) = (tuned_proposals(design), vec![Vec::new(); updates.len()]);
    for seed in 0..worlds {
        let rng = &mut stream(seed, &[design.units as u64, design.series as u64]);
        let world = design.world(rng);
        let (before, mut believed) = (statistics(&world.model, &world.truth), world.model.clone());
        sabotage(&mut believed);
        let mut chain = PotentialChain::new(&believed, world.truth.clone());
        for (&update, sums) in updates.iter().zip(&mut sums) {
            chain.state.clone_from(&world.truth);
            swap_proposals(&mut chain, &mut proposals.clone());
            apply(update, rng, &believed, &mut chain);
            world.assert_fits(&chain.state);
            sums.resize(before.len(), [0.0; 2]);
            let after = statistics(&world.model, &chain.state);
            for ((sums, after), before) in sums.iter_mut().zip(after).zip(&before) {
                *sums = [sums[0] + after - before, sums[1] + (after - before).powi(2)];
            }
        }
    }
    let largest = |(update, sums): (&Update, &Vec<[f64; 2]>)| {
        assert!(sums.iter().all(|x| x[1].is_finite()));
        assert!(
            sums.iter().any(|x| x[1] > 0.01 * worlds as f64),
            "{update:?} moves nothing"
        );
        // The floor passes over changes that are only rounding.
        let score = |[sum, squares]: &[f64; 2]| {
            sum.abs() / (squares - sum * sum / worlds as f64).sqrt().max(1e-6)
        };
        let score = sums.iter().map(score).fold(0.0, f64::max);
        println!("{design:?}, {update:?}: largest z {score:.2}");
        score
    };
    updates.iter().zip(&sums).map(largest).fold(0.0, f64::max)
}

fn assert_exact(design: Design, worlds: u64) {
    let updates = &UPDATES[..if design.pooled { UPDATES.len() } else { 3 }];
    assert!(joint_test(design, worlds, updates, |_| {}) < LIMIT);
}

#[test]
fn the_sampler_is_exact_for_one_economy() {
    assert_exact(ECONOMY, 8000);
}

#[test]
fn the_sampler_is_exact_for_separate_units_with_beliefs() {
    assert_exact(SEPARATE, 4000);
}

#[test]
fn the_sampler_is_exact_for_a_pooled_panel() {
    assert_exact(PANEL, 2500);
}

#[test]
fn the_sampler_is_exact_for_a_pooled_panel_with_beliefs() {
    assert_exact(BELIEFS, 4000);
}

#[test]
fn the_sampler_is_exact_for_output_alone() {
    assert_exact(OUTPUT, 4000);
    assert_exact(separate(1, 1, 2), 4000);
}

#[test]
fn the_sampler_is_exact_for_annual_output() {
    assert_exact(ANNUAL, 2000);
    assert_exact(separate(1, 2, 0).averaged(4, 0), 2000);
}

#[test]
fn the_sampler_is_exact_with_employment() {
    assert_exact(EMPLOYMENT, 4000);
    assert_exact(separate(2, 3, 2).with_employment(), 2000);
}

#[test]
fn the_sampler_is_exact_for_mixed_frequencies() {
    assert_exact(MIXED, 2000);
    assert_exact(MIXED_PANEL, 1000);
    assert_exact(
        separate(1, 2, 0).averaged(4, 0).also_averaged(1, 4, 0),
        2000,
    );
}

#[test]
fn the_sampler_is_exact_for_regions_given_the_nation() {
    assert_exact(regional(4, 2, 2), 3000);
    assert_exact(regional(4, 3, 0).with_employment().averaged(2, 0), 1500);
}

#[test]
fn the_sampler_is_exact_with_a_total() {
    assert_exact(TOTAL, 1500);
    assert_exact(LATE_OUTPUT, 3000);
}

#[test]
fn the_sampler_is_exact_with_a_total_and_beliefs() {
    assert_exact(TOTAL_AND_BELIEFS, 2000);
}

#[test]
#[ignore = "takes minutes"]
fn the_sampler_is_exact_at_length_for_annual_output_and_totals() {
    for design in [ANNUAL, TOTAL, TOTAL_AND_BELIEFS, LATE_OUTPUT] {
        assert_exact(design, 30_000);
    }
}

#[test]
#[ignore = "takes minutes"]
fn the_sampler_is_exact_at_length() {
    for design in [ECONOMY, SEPARATE, PANEL, BELIEFS, OUTPUT, pooled(2, 4, 2)] {
        assert_exact(design, 30_000);
    }
}

fn alter(block: &mut Block, term: Term, change: impl Fn(&mut Prior)) {
    let priors = block.members.iter_mut().flat_map(|member| &mut member.free);
    priors
        .filter(|x| x.0 == term)
        .for_each(|x| change(&mut x.1));
}

fn count_one_more_shock(prior: &mut Prior) {
    if let Prior::Variance(prior) = prior {
        prior.shape += 0.5;
    }
}

#[test]
fn the_test_catches_a_variance_update_that_counts_one_shock_too_many() {
    let units = |model: &mut PotentialModel| {
        alter(
            &mut model.units,
            Term::NoiseVariance(1),
            count_one_more_shock,
        )
    };
    assert!(joint_test(ECONOMY, 2000, &[Update::Sweeps], units) > LIMIT);
    let factors = |model: &mut PotentialModel| {
        alter(
            model.factors.as_mut().unwrap(),
            Term::CycleVariance,
            count_one_more_shock,
        )
    };
    assert!(joint_test(OUTPUT, 3000, &[Update::Factors], factors) > LIMIT);
}

#[test]
fn the_test_catches_wrong_probabilities_of_shared_outliers() {
    let sabotage = |model: &mut PotentialModel| {
        model.units.scales[2].shared.probabilities = vec![0.68, 0.19, 0.13]
    };
    assert!(joint_test(OUTPUT, 2000, &[Update::Units], sabotage) > LIMIT);
}

#[test]
fn the_test_catches_a_rescaling_with_the_wrong_prior_for_loadings() {
    let sabotage = |model: &mut PotentialModel| {
        alter(&mut model.units, Term::Loading, |prior| {
            *prior = Prior::Normal { mean: 1.1, sd: 0.6 }
        })
    };
    assert!(joint_test(BELIEFS, 3000, &[Update::Rescale], sabotage) > LIMIT);
}

#[test]
fn the_test_catches_a_total_with_the_wrong_weights() {
    let sabotage = |model: &mut PotentialModel| model.weights = vec![0.4, 0.6];
    assert!(joint_test(LATE_OUTPUT, 1000, &[Update::Units], sabotage) > LIMIT);
}

#[test]
fn the_test_catches_the_wrong_prior_for_employment_s_response() {
    let sabotage = |model: &mut PotentialModel| {
        alter(&mut model.units, Term::Theta1(2), |prior| {
            *prior = Prior::Normal { mean: 0.2, sd: 0.3 }
        })
    };
    assert!(joint_test(EMPLOYMENT, 2000, &[Update::Sweeps], sabotage) > LIMIT);
}

#[test]
fn the_test_catches_regions_that_are_given_the_wrong_prior_for_a_loading() {
    let sabotage = |model: &mut PotentialModel| {
        alter(&mut model.units, Term::TransitoryLoading(1), |prior| {
            *prior = Prior::Normal { mean: 1.0, sd: 0.5 }
        })
    };
    assert!(joint_test(regional(4, 2, 0), 2000, &[Update::Sweeps], sabotage) > LIMIT);
}

#[test]
fn the_test_catches_an_outlier_that_means_cannot_date() {
    let sabotage = |model: &mut PotentialModel| model.units.outlier_free.clear();
    assert!(joint_test(MIXED, 500, &[Update::Sweeps], sabotage) > LIMIT);
}

#[test]
fn the_test_catches_a_belief_that_is_held_too_loosely() {
    let sabotage = |model: &mut PotentialModel| model.beliefs[0].sd *= 1.3;
    assert!(joint_test(BELIEFS, 2000, &[Update::Sweeps], sabotage) > LIMIT);
}
