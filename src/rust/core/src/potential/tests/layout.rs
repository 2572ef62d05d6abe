//! A state as a flat list of numbers, and back.

use super::equations::Member;
use super::support::{Design, pooled, separate};
use crate::Control;
use crate::mcmc::{Chain, Draws, Model, Stage};
use crate::potential::model::layout::Positions;
use crate::potential::model::packing::Pack;
use crate::potential::model::state::{Group, State};
use crate::potential::outputs::reader::Reader;
use crate::potential::{Block, Term};
use crate::priors::ScaleMixture;
use crate::random::stream;
use crate::simd::LANES;
use crate::state_space::outliers::ScalePrior;

const DESIGNS: [Design; 8] = [
    separate(1, 1, 0),
    separate(5, 2, 3),
    separate(1, 4, 0).with_employment(),
    pooled(2, 1, 0),
    pooled(6, 2, 4),
    pooled(5, 4, 2),
    pooled(3, 1, 0).averaged(4, 1),
    pooled(6, 2, 2).averaged(3, 0).with_total(),
];

/// Each member's parameters, scales and targets. Spare lanes may hold anything.
fn unknowns(block: &Block, index: usize, group: &Group, periods: usize) -> Vec<f64> {
    let mut numbers = Vec::new();
    for (lane, member) in block.group(index).iter().enumerate() {
        let terms = member.free.iter().map(|x| x.0).chain([Term::LevelMean(0)]);
        numbers.extend(terms.map(|term| group.system[term][lane]));
        for (period, shock) in
            (0..periods).flat_map(|x| (0..block.scales.len()).map(move |y| (x, y)))
        {
            let (own, shared) = group.scales.layers(period, shock);
            numbers.extend([own[lane], shared, group.scales.at(period)[shock][lane]]);
        }
        numbers.extend(group.targets.iter().flatten().map(|x| x[lane]));
    }
    numbers
}

#[test]
fn a_state_is_read_as_it_was_written() {
    for design in DESIGNS {
        let rng = &mut stream(4, &[]);
        let world = design.world(rng);
        let (state, positions) = (world.chain(rng).state, Positions::new(&world.model));
        let (numbers, mut read) = (positions.write(&state), State::new(&world.model));
        assert_eq!(numbers.len(), positions.width());
        assert_eq!(numbers.len(), positions.layout().width());
        positions.read_common(|at| numbers[at], &mut read);
        assert_eq!(
            (read.key, &read.common.paths),
            (state.key, &state.common.paths)
        );
        assert_eq!(
            (read.total_variance, &read.multipliers),
            (state.total_variance, &state.multipliers)
        );
        let same = |block, index, groups: [&Group; 2]| {
            let [found, expected] = groups.map(|x| unknowns(block, index, x, world.model.length));
            assert_eq!(found, expected);
        };
        for (index, expected) in state.factors.iter().enumerate() {
            same(
                world.model.factors.as_ref().unwrap(),
                index,
                [&read.factors[index], expected],
            );
        }
        // One group of work space serves every group in turn.
        for (index, expected) in state.units.iter().enumerate() {
            positions.read_group(|at| numbers[at], index, &mut read.units[0]);
            same(&world.model.units, index, [&read.units[0], expected]);
        }
    }
}

#[test]
fn the_layout_names_the_parameters() {
    let rng = &mut stream(5, &[]);
    let world = pooled(3, 3, 0).world(rng);
    let (mut chain, layout) = (world.chain(rng), world.model.layout());
    let (draw, state) = (world.record(&mut chain), &chain.state);
    let units = |term| state.units[0].system[term].0[..3].to_vec();
    let factor = |term, factor: usize| vec![state.factors[0].system[term][factor]];
    let noise = |k: usize| {
        [
            factor(Term::NoiseVariance(0), k + 1),
            units(Term::NoiseVariance(k)),
        ]
        .concat()
    };
    for (name, expected) in [
        ("alpha", units(Term::Loading)),
        ("phi1", factor(Term::Phi1, 0)),
        ("rho2", units(Term::Phi2)),
        (
            "theta2",
            [units(Term::Theta2(1)), units(Term::Theta2(2))].concat(),
        ),
        ("sigma2_y", noise(0)),
        ("sigma2_u", noise(1)),
        ("sigma2_x", noise(2)),
    ] {
        assert_eq!(layout.select(&draw, name), expected, "{name}");
    }
}

#[test]
fn scales_survive_packing() {
    // A double holds 53, 26, 17 or 13 scales of these mixtures; there is one scale fewer than
    // periods.
    for (count, digits) in [(2, 53), (3, 26), (4, 26), (5, 17), (16, 13)] {
        let scales: Vec<f64> = (1..=count).map(f64::from).collect();
        let mixture = ScaleMixture::new(&scales, &vec![1.0 / f64::from(count); scales.len()]);
        let prior = ScalePrior {
            own: mixture.clone(),
            shared: mixture,
        };
        for (periods, width) in [(digits + 1, 1), (digits + 2, 2), (2 * digits + 5, 3)] {
            let design = Design {
                periods,
                ..separate(3, 1, 0)
            };
            let world = design.world_with(vec![prior.clone(); 3], &mut stream(6, &[]));
            let (group, mut read) = (&world.truth.units[0], State::new(&world.model));
            for (layer, paths) in [(Some(0), 9), (None, 3)] {
                let (pack, mut numbers) = (
                    Pack::new(&world.model.units, layer, periods + 1),
                    Vec::new(),
                );
                pack.write(group, &mut numbers);
                assert_eq!([numbers.len(), pack.width()], [paths * width; 2]);
                let mut numbers = numbers.into_iter();
                pack.read(&mut read.units[0], || numbers.next().unwrap());
            }
            assert_eq!(read.units[0].scales, group.scales);
        }
    }
}

#[test]
fn a_draw_gives_back_the_units_states_exactly() {
    for design in DESIGNS {
        let rng = &mut stream(7, &[]);
        let world = design.world(rng);
        let (mut chain, positions) = (world.chain(rng), Positions::new(&world.model));
        let values = &world.record(&mut chain);
        let mut reader = Reader::new(&world.model, &positions, Draws { values, count: 1 }, 0);
        reader.load_common(0);
        for unit in 0..design.units {
            reader.load_states(unit / LANES);
            let found = Member::new(&reader.state.units, unit % LANES).path();
            assert_eq!(found, Member::new(&chain.state.units, unit).path());
        }
    }
}

#[test]
fn a_resumed_chain_goes_on_as_the_saved_one_does() {
    for design in DESIGNS {
        let rng = &mut stream(8, &[]);
        let world = design.world(rng);
        let mut chain = world.chain(rng);
        let saved = chain.save();
        assert!(world.model.resume(&saved[..saved.len() - 1]).is_err());
        let mut resumed = world.model.resume(&saved).unwrap();
        for sweep in 0..3 {
            assert_eq!(world.record(resumed.as_mut()), world.record(&mut chain));
            for chain in [resumed.as_mut(), &mut chain as &mut dyn Chain] {
                chain
                    .sweep(
                        &mut stream(sweep, &[]),
                        Stage::Sampling,
                        &Control::default(),
                    )
                    .unwrap();
            }
        }
    }
}
