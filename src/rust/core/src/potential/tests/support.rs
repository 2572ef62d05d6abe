//! Small models with the structure of real ones, and worlds drawn from their priors.

use std::ops::RangeInclusive;

use super::equations::{aggregate, believed, fill_states, value};
use crate::Control;
use crate::mcmc::{Chain, Model, Stage};
use crate::potential::gibbs::chain::PotentialChain;
use crate::potential::model::state::{Group, State};
use crate::potential::regions::Nation;
use crate::potential::{
    Belief, Block, Bounds, MemberPrior, Part, PotentialModel, Prior, Shape, Term, Total,
};
use crate::priors::{InverseGamma, ScaleMixture};
use crate::random::{Rng, categorical, inverse_gamma, normal};
use crate::simd::{LANES, Lanes};
use crate::state_space::Window;
use crate::state_space::outliers::ScalePrior;

/// Both cut off a good part of the prior.
const BOUNDS: Bounds = Bounds {
    persistence: 0.8,
    okun: -0.4,
};

/// The nation's responses to its cycle.
pub const THETA: [[f64; 2]; 4] = [[1.0, 0.0], [-0.3, -0.2], [0.4, 0.1], [0.2, 0.0]];

const TOTAL_PRIOR: InverseGamma = InverseGamma {
    shape: 4.0,
    scale: 0.06,
};

#[derive(Debug, Clone, Copy)]
pub struct Design {
    pub units: usize,
    pub series: usize,
    pub periods: usize,
    pub pooled: bool,
    /// How many periods each belief spans; 0 for no beliefs.
    pub belief_span: usize,
    pub windows: [Window; 6],
    /// Is the last series employment?
    pub employment: bool,
    pub total: bool,
    /// Are the units regions, given a nation?
    pub regional: bool,
}

pub const fn separate(units: usize, series: usize, belief_span: usize) -> Design {
    Design {
        units,
        series,
        periods: 6,
        pooled: false,
        belief_span,
        windows: [Window::SINGLE; 6],
        employment: false,
        total: false,
        regional: false,
    }
}

pub const fn pooled(units: usize, series: usize, belief_span: usize) -> Design {
    Design {
        pooled: true,
        ..separate(units, series, belief_span)
    }
}

pub const fn regional(units: usize, series: usize, belief_span: usize) -> Design {
    Design {
        regional: true,
        ..separate(units, series, belief_span)
    }
}

pub fn no_outliers() -> ScaleMixture {
    ScaleMixture::new(&[1.0], &[1.0])
}

pub fn outliers(scale: f64, probability: f64) -> ScaleMixture {
    ScaleMixture::new(&[1.0, scale], &[1.0 - probability, probability])
}

fn normal_prior(mean: f64, sd: f64) -> Prior {
    Prior::Normal { mean, sd }
}

fn variance_prior(mean: f64) -> Prior {
    Prior::Variance(InverseGamma {
        shape: 4.0,
        scale: 3.0 * mean,
    })
}

fn cycle_priors(variance: f64) -> [(Term, Prior); 3] {
    [
        (Term::Phi1, normal_prior(0.9, 0.3)),
        (Term::Phi2, normal_prior(-0.3, 0.2)),
        (Term::CycleVariance, variance_prior(variance)),
    ]
}

fn growth_priors(mean: f64) -> [(Term, Prior); 3] {
    [
        (Term::GrowthVariance, 0.05),
        (Term::GrowthMean, mean),
        (Term::GrowthStartVariance, 0.3),
    ]
    .map(|(term, x)| (term, Prior::Fixed(x)))
}

fn level_priors(k: usize, period: f64, [mean, variance]: [f64; 2]) -> [(Term, Prior); 3] {
    [
        (Term::LevelVariance(k), period),
        (Term::LevelMean(k), mean),
        (Term::LevelStartVariance(k), variance),
    ]
    .map(|(term, x)| (term, Prior::Fixed(x)))
}

fn noise_priors(k: usize, persistence: f64, variance: f64) -> [(Term, Prior); 2] {
    [
        (Term::Persistence(k), Prior::Fixed(persistence)),
        (Term::NoiseVariance(k), variance_prior(variance)),
    ]
}

fn factor_block(series: usize) -> Block {
    let factor = |factor: usize| {
        let priors = match factor {
            0 => [cycle_priors(1.0), level_priors(0, 0.1, [0.0, 0.1])].concat(),
            1 => [
                &growth_priors(0.5)[..],
                &level_priors(0, 0.2, [0.0, 0.2]),
                &noise_priors(0, 0.4, 0.3),
            ]
            .concat(),
            2 => noise_priors(0, 0.6, 0.2).to_vec(),
            _ => [
                &level_priors(0, 0.15, [0.0, 0.15])[..],
                &noise_priors(0, 0.2, 0.4),
            ]
            .concat(),
        };
        MemberPrior {
            priors,
            jumps: factor == 1,
        }
    };
    let members: Vec<_> = (0..=series).map(factor).collect();
    let scales =
        [outliers(2.5, 0.2), outliers(4.0, 0.15), outliers(3.0, 0.25)].map(|own| ScalePrior {
            own,
            shared: no_outliers(),
        });
    Block::new(Shape::new(1, false), &members, scales.to_vec(), BOUNDS).unwrap()
}

impl Design {
    /// With output averaged over years of `length`, of which the sample cuts the first unless
    /// `offset` is 0. After the third, no unit has a figure.
    pub const fn averaged(self, length: usize, offset: usize) -> Self {
        Self {
            periods: 3 * length + 2,
            ..self.also_averaged(0, length, offset)
        }
    }

    pub const fn also_averaged(mut self, series: usize, length: usize, offset: usize) -> Self {
        self.windows[series] = Window { length, offset };
        self
    }

    pub const fn with_employment(mut self) -> Self {
        self.employment = true;
        self
    }

    pub const fn with_total(self) -> Self {
        Self {
            total: true,
            ..self
        }
    }

    /// The periods that a value of a series is the mean of.
    pub fn periods(self, k: usize, period: usize) -> RangeInclusive<usize> {
        period + 1 - self.windows[k].length..=period
    }

    /// What the data would hold of a unit's series in `state`.
    pub fn datum(self, state: &State, unit: usize, k: usize, period: usize) -> f64 {
        let values = self
            .periods(k, period)
            .map(|x| value(state, unit, Part::Whole, k, x));
        values.sum::<f64>() / self.periods(k, period).count() as f64
    }

    /// Fixed values differ among units and series, so that a mix-up shows.
    fn unit_prior(self, unit: usize) -> MemberPrior {
        let size = 1.0 + 0.2 * unit as f64;
        let mut priors = [
            cycle_priors(if self.pooled { 0.4 } else { 1.0 }),
            growth_priors(0.2 * size),
        ]
        .concat();
        priors.extend(
            (self.pooled || self.regional).then_some((Term::Loading, normal_prior(0.8, 0.6))),
        );
        if self.regional {
            priors.push((Term::GrowthReversion, Prior::Fixed(0.3)));
            priors.push((Term::EmploymentGrowthReversion, Prior::Fixed(0.1)));
            let loading = |k| (Term::TransitoryLoading(k), normal_prior(1.2, 0.5));
            priors.extend((0..self.series).map(loading));
        }
        for k in 0..self.series {
            let x = k as f64;
            priors.extend(level_priors(
                k,
                (0.2 + 0.05 * x) * size,
                [size + x, 1.5 + 0.5 * x],
            ));
            priors.extend(noise_priors(k, 0.5 - 0.1 * x, 0.3 * size));
            priors.push((
                Term::FactorLoading(k),
                Prior::Fixed(if k > 1 { 0.7 * size } else { 1.0 }),
            ));
            if k > 0 {
                let [first, second] = if k == 1 { [-0.4, -0.2] } else { [0.1, 0.0] };
                priors.push((Term::Theta1(k), normal_prior(first, 0.3)));
                priors.push((Term::Theta2(k), normal_prior(second, 0.25)));
            }
        }
        if self.employment {
            let terms = [
                (Term::EmploymentGrowthVariance, 0.08),
                (Term::EmploymentGrowthMean, 0.3 * size),
                (Term::EmploymentGrowthStartVariance, 0.2),
                (Term::NoiseLoading, -1.0),
            ];
            priors.extend(terms.map(|(term, x)| (term, Prior::Fixed(x))));
        }
        MemberPrior {
            priors,
            jumps: true,
        }
    }

    fn unit_scales(self) -> Vec<ScalePrior> {
        let three = || ScaleMixture::new(&[1.0, 2.0, 3.0], &[0.75, 0.15, 0.1]);
        let prior = |shock: usize| {
            let (own, shared) = match (shock, self.pooled) {
                (0, true) => (no_outliers(), no_outliers()),
                (1, _) => (outliers(4.0, 0.15), no_outliers()),
                (_, true) => (outliers(2.0, 0.2), three()),
                (_, false) => (three(), no_outliers()),
            };
            ScalePrior { own, shared }
        };
        (0..2 + self.series).map(prior).collect()
    }

    /// On the aggregate gap, and on the natural rate of all units but the first of several.
    fn beliefs(self, weights: &[f64]) -> Vec<Belief> {
        let mut others = weights.to_vec();
        if self.units > 1 {
            others.iter_mut().for_each(|x| *x /= 1.0 - weights[0]);
            others[0] = 0.0;
        }
        let mut weights = weights;
        // A region's beliefs are its own.
        let first: Vec<f64> = (0..self.units).map(|unit| f64::from(unit == 0)).collect();
        if self.regional {
            (weights, others) = (&first, first.iter().rev().copied().collect());
        }
        let belief = |part, series, first: usize, weights: &[f64], sd| Belief {
            part,
            series,
            periods: first..first + self.belief_span,
            weights: weights.to_vec(),
            mean: 0.0,
            sd,
        };
        let both = [
            belief(
                Part::Cycle,
                0,
                self.periods + 1 - self.belief_span.max(1),
                weights,
                0.4,
            ),
            belief(Part::Trend, 1, 1, &others, 0.25),
        ];
        both.into_iter()
            .take(if self.belief_span > 0 { self.series } else { 0 })
            .collect()
    }

    /// Values are missing inside, at the start, at the end, and for the whole of one series.
    pub fn observes(self, unit: usize, k: usize, period: usize) -> bool {
        let missing = [
            (unit, k, period) == (0, 0, 3) && self.periods > 3,
            (unit, k, period) == (self.units - 1, 0, 1),
            (unit, k) == (self.units / 2, self.series - 1)
                && period >= self.periods.max(4) - usize::from(self.units > 1),
            (unit, k) == (1, 1),
        ];
        let Window { length, offset } = self.windows[k];
        let published =
            period >= length && (period + offset) % length == 0 && period + 2 <= self.periods;
        let late = (self.total && k == 0) || length > 1;
        period > 0 && !missing.contains(&true) && (!late || published)
    }

    /// Each unit, series and period, in the order of a panel's values.
    pub fn cells(self) -> impl Iterator<Item = (usize, usize, usize)> {
        let columns =
            (0..self.series).flat_map(move |k| (0..self.units).map(move |unit| (unit, k)));
        columns.flat_map(move |(unit, k)| (1..=self.periods).map(move |period| (unit, k, period)))
    }

    /// Any numbers serve for so many `sets` of a nation's paths, but only employment has its
    /// growth.
    pub fn national_paths(self, rng: &mut Rng, periods: usize, sets: usize) -> Vec<f64> {
        let paths = (0..sets).flat_map(|_| 0..3 + 2 * self.series);
        let cells = paths.flat_map(|path| std::iter::repeat_n(path, periods));
        let value = |path| normal(rng) * f64::from(path != 2 || self.employment);
        cells.map(value).collect()
    }

    pub fn world(self, rng: &mut Rng) -> World {
        self.world_with(self.unit_scales(), rng)
    }

    /// A draw of everything from the prior, with these priors for the units' scales.
    pub fn world_with(self, scales: Vec<ScalePrior>, rng: &mut Rng) -> World {
        let members: Vec<_> = (0..self.units).map(|unit| self.unit_prior(unit)).collect();
        let total = (self.units * (self.units + 1) / 2) as f64;
        let weights: Vec<f64> = (1..=self.units).map(|x| x as f64 / total).collect();
        let mut model = PotentialModel::new(
            &vec![f64::NAN; self.cells().count()],
            Block::new(
                Shape::new(self.series, self.employment),
                &members,
                scales,
                BOUNDS,
            )
            .unwrap(),
            self.pooled.then(|| factor_block(self.series)),
            weights.clone(),
            self.beliefs(&weights),
            4.0,
        )
        .and_then(|model| model.with_windows(self.windows[..self.series].to_vec(), 1))
        .unwrap();
        // Its values follow from the truth.
        model.total = self.total.then(|| Total::new(&[], TOTAL_PRIOR));
        model = model.with_outlier_free((1..=self.periods).map(|period| period % 3 == 0));
        if self.regional {
            let values = self.national_paths(rng, model.length, 1);
            let nation = Nation {
                values: &values,
                periods: model.length,
                kinds: 1,
                theta: &THETA[..self.series],
            };
            model = model.with_nation(nation).unwrap();
            model.units.copies = true;
            let factors = (0..self.series * self.periods).map(|x| 1.0 + (x % 5) as f64);
            model.units.turbulence = factors.collect();
        }
        let mut truth = State::new(&model);
        draw_block(rng, &model.units, &mut truth.units, model.length);
        if let Some(block) = &model.factors {
            draw_block(rng, block, &mut truth.factors, model.length);
        }
        fill_states(&model, &mut truth, 0, || normal(rng));
        let observation = |(unit, k, period)| match self.observes(unit, k, period) {
            true => self.datum(&truth, unit, k, period),
            false => f64::NAN,
        };
        let values: Vec<f64> = self.cells().map(observation).collect();
        model.set_data(&values);
        if self.total {
            let total = draw_total(rng, &weights, &mut truth, self.periods);
            model = model.with_total(total).unwrap();
        }
        for belief in &mut model.beliefs {
            belief.mean = believed(&truth, belief) + belief.sd * normal(rng);
        }
        World {
            design: self,
            model,
            truth,
        }
    }
}

/// A total that starts late and lacks a period, with its variance, which `truth` is given.
fn draw_total(rng: &mut Rng, weights: &[f64], truth: &mut State, periods: usize) -> Total {
    truth.total_variance = inverse_gamma(rng, TOTAL_PRIOR.shape, TOTAL_PRIOR.scale);
    let (mut values, mut error) = (vec![f64::NAN; periods], 50.0);
    for period in 2..=periods {
        error += truth.total_variance.sqrt() * normal(rng);
        if period != 4 {
            values[period - 1] = aggregate(truth, weights, Part::Whole, 0, period) + error;
        }
    }
    Total::new(&values, TOTAL_PRIOR)
}

fn draw_block(rng: &mut Rng, block: &Block, groups: &mut [Group], periods: usize) {
    for (index, member) in block.members.iter().enumerate() {
        let (system, lane) = (&mut groups[index / LANES].system, index % LANES);
        loop {
            for &(term, prior) in &member.free {
                system[term][lane] = match prior {
                    Prior::Fixed(value) => value,
                    Prior::Normal { mean, sd } => mean + sd * normal(rng),
                    Prior::Variance(prior) => inverse_gamma(rng, prior.shape, prior.scale),
                };
            }
            let [phi1, phi2, theta1, theta2] =
                [Term::Phi1, Term::Phi2, Term::Theta1(1), Term::Theta2(1)].map(|x| system[x][lane]);
            let cycle = phi2 > -1.0 && phi2 - phi1 < 1.0 && phi1 + phi2 < BOUNDS.persistence;
            if cycle && (block.shape.series == 1 || theta1 + theta2 < BOUNDS.okun) {
                break;
            }
        }
    }
    let mut factor = |x: &ScaleMixture| x.factors[categorical(rng, &x.probabilities)];
    for period in 2..periods {
        for (shock, prior) in block.scales.iter().enumerate() {
            let outlier_free = block.outlier_free.get(period) == Some(&true);
            let shared = if !block.turbulence.is_empty() {
                groups[0].scales.layers(period, shock).1
            } else if outlier_free && block.members[0].averaged[shock] {
                1.0
            } else {
                factor(&prior.shared)
            };
            for (index, group) in groups.iter_mut().enumerate() {
                let own = Lanes::from_fn(|lane| match block.group(index).get(lane) {
                    Some(member) if outlier_free && member.averaged[shock] => 1.0,
                    Some(member) if member.scaled[shock] => factor(&prior.own),
                    _ => 1.0,
                });
                group.scales.set_layers(period, shock, (own, shared));
            }
        }
    }
}

pub struct World {
    pub design: Design,
    pub model: PotentialModel,
    pub truth: State,
}

impl World {
    /// A chain that has been through a short warm-up.
    pub fn chain(&self, rng: &mut Rng) -> PotentialChain<'_> {
        let mut chain = PotentialChain::new(&self.model, self.truth.clone());
        for sweep in 0..20 {
            chain
                .sweep(rng, Stage::Warmup { sweep, of: 20 }, &Control::default())
                .unwrap();
        }
        if !self.model.samples_states() {
            chain.draw_unit_states();
        }
        chain
    }

    pub fn record(&self, chain: &mut dyn Chain) -> Vec<f64> {
        let mut draw = vec![f64::NAN; self.model.layout().width()];
        chain.record(&mut draw);
        self.model
            .complete(&mut draw, 1, &Control::default())
            .unwrap();
        draw
    }

    /// Panics unless `state` gives back every observed value.
    pub fn assert_fits(&self, state: &State) {
        for (unit, k, period) in self
            .design
            .cells()
            .filter(|x| self.design.observes(x.0, x.1, x.2))
        {
            let [found, data] = [state, &self.truth].map(|x| self.design.datum(x, unit, k, period));
            assert_close(found, data);
        }
    }
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() < 1e-8 * (1.0 + expected.abs()),
        "{found} against {expected}"
    );
}
