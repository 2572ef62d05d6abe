//! Small models with the structure of real ones, and worlds drawn from their priors.

use std::ops::RangeInclusive;

use super::equations::{aggregate, believed, fill_states, value};
use crate::Control;
use crate::mcmc::{Chain, Model, Stage};
use crate::potential::gibbs::chain::PotentialChain;
use crate::potential::model::state::{Group, State};
use crate::potential::{
    Belief, Block, Bounds, Law, MemberPrior, Part, PotentialModel, ScalePrior, Term, Total, Years,
};
use crate::priors::{InverseGamma, ScaleMixture};
use crate::random::{Rng, categorical, inverse_gamma, normal};
use crate::simd::{LANES, Lanes};

/// Both cut off a good part of the prior.
const BOUNDS: Bounds = Bounds {
    persistence: 0.8,
    okun: -0.4,
};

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
    pub years: Years,
    pub total: bool,
}

pub const fn separate(units: usize, series: usize, belief_span: usize) -> Design {
    Design {
        units,
        series,
        periods: 6,
        pooled: false,
        belief_span,
        years: Years {
            length: 1,
            offset: 0,
        },
        total: false,
    }
}

pub const fn pooled(units: usize, series: usize, belief_span: usize) -> Design {
    Design {
        pooled: true,
        ..separate(units, series, belief_span)
    }
}

pub fn no_outliers() -> ScaleMixture {
    ScaleMixture::new(&[1.0], &[1.0])
}

pub fn outliers(scale: f64, probability: f64) -> ScaleMixture {
    ScaleMixture::new(&[1.0, scale], &[1.0 - probability, probability])
}

fn normal_law(mean: f64, sd: f64) -> Law {
    Law::Normal { mean, sd }
}

fn variance_law(mean: f64) -> Law {
    Law::Variance(InverseGamma {
        shape: 4.0,
        scale: 3.0 * mean,
    })
}

fn cycle_laws(variance: f64) -> [(Term, Law); 3] {
    [
        (Term::Phi1, normal_law(0.9, 0.3)),
        (Term::Phi2, normal_law(-0.3, 0.2)),
        (Term::CycleVariance, variance_law(variance)),
    ]
}

fn growth_laws(mean: f64) -> [(Term, Law); 3] {
    [
        (Term::GrowthVariance, 0.05),
        (Term::GrowthMean, mean),
        (Term::GrowthStartVariance, 0.3),
    ]
    .map(|(term, x)| (term, Law::Fixed(x)))
}

fn level_laws(k: usize, step: f64, [mean, variance]: [f64; 2]) -> [(Term, Law); 3] {
    [
        (Term::LevelVariance(k), step),
        (Term::LevelMean(k), mean),
        (Term::LevelStartVariance(k), variance),
    ]
    .map(|(term, x)| (term, Law::Fixed(x)))
}

fn noise_laws(k: usize, persistence: f64, variance: f64) -> [(Term, Law); 2] {
    [
        (Term::Persistence(k), Law::Fixed(persistence)),
        (Term::NoiseVariance(k), variance_law(variance)),
    ]
}

fn signal_block(series: usize) -> Block {
    let signal = |signal: usize| {
        let laws = match signal {
            0 => [cycle_laws(1.0), level_laws(0, 0.1, [0.0, 0.1])].concat(),
            1 => [
                &growth_laws(0.5)[..],
                &level_laws(0, 0.2, [0.0, 0.2]),
                &noise_laws(0, 0.4, 0.3),
            ]
            .concat(),
            2 => noise_laws(0, 0.6, 0.2).to_vec(),
            _ => [
                &level_laws(0, 0.15, [0.0, 0.15])[..],
                &noise_laws(0, 0.2, 0.4),
            ]
            .concat(),
        };
        MemberPrior {
            laws,
            jumps: signal == 1,
        }
    };
    let members: Vec<_> = (0..=series).map(signal).collect();
    let scales =
        [outliers(2.5, 0.2), outliers(4.0, 0.15), outliers(3.0, 0.25)].map(|own| ScalePrior {
            own,
            shared: no_outliers(),
        });
    Block::new(1, &members, scales.to_vec(), BOUNDS).unwrap()
}

impl Design {
    /// With output averaged over years of `length`, of which the sample cuts the first unless
    /// `offset` is 0. After the third, no unit has a figure.
    pub const fn averaged(self, length: usize, offset: usize) -> Self {
        Self {
            periods: 3 * length + 2,
            years: Years { length, offset },
            ..self
        }
    }

    pub const fn with_total(self) -> Self {
        Self {
            total: true,
            ..self
        }
    }

    /// The steps that a value of a series is the mean of.
    pub fn steps(self, k: usize, step: usize) -> RangeInclusive<usize> {
        step + 1 - if k == 0 { self.years.length } else { 1 }..=step
    }

    /// What the data would hold of a unit's series in `state`.
    pub fn datum(self, state: &State, unit: usize, k: usize, step: usize) -> f64 {
        let values = self
            .steps(k, step)
            .map(|x| value(state, unit, Part::Whole, k, x));
        values.sum::<f64>() / self.steps(k, step).count() as f64
    }

    /// Fixed values differ among units and series, so that a mix-up shows.
    fn unit_prior(self, unit: usize) -> MemberPrior {
        let size = 1.0 + 0.2 * unit as f64;
        let mut laws = [
            cycle_laws(if self.pooled { 0.4 } else { 1.0 }),
            growth_laws(0.2 * size),
        ]
        .concat();
        laws.extend(self.pooled.then_some((Term::Loading, normal_law(0.8, 0.6))));
        for k in 0..self.series {
            let x = k as f64;
            laws.extend(level_laws(
                k,
                (0.2 + 0.05 * x) * size,
                [size + x, 1.5 + 0.5 * x],
            ));
            laws.extend(noise_laws(k, 0.5 - 0.1 * x, 0.3 * size));
            laws.push((
                Term::SignalLoading(k),
                Law::Fixed(if k > 1 { 0.7 * size } else { 1.0 }),
            ));
            if k > 0 {
                let [first, second] = if k == 1 { [-0.4, -0.2] } else { [0.1, 0.0] };
                laws.push((Term::Theta1(k), normal_law(first, 0.3)));
                laws.push((Term::Theta2(k), normal_law(second, 0.25)));
            }
        }
        MemberPrior { laws, jumps: true }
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
        let belief = |part, series, first: usize, weights: &[f64], sd| Belief {
            part,
            series,
            steps: first..first + self.belief_span,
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
    pub fn observes(self, unit: usize, k: usize, step: usize) -> bool {
        let missing = [
            (unit, k, step) == (0, 0, 3) && self.periods > 3,
            (unit, k, step) == (self.units - 1, 0, 1),
            (unit, k) == (self.units / 2, self.series - 1)
                && step >= self.periods.max(4) - usize::from(self.units > 1),
            (unit, k) == (1, 1),
        ];
        let Years { length, offset } = self.years;
        let published = step >= length && (step + offset) % length == 0 && step + 2 <= self.periods;
        let late = self.total || length > 1;
        step > 0 && !missing.contains(&true) && (k > 0 || !late || published)
    }

    /// Each unit, series and step, in the order of a panel's values.
    pub fn cells(self) -> impl Iterator<Item = (usize, usize, usize)> {
        let columns =
            (0..self.series).flat_map(move |k| (0..self.units).map(move |unit| (unit, k)));
        columns.flat_map(move |(unit, k)| (1..=self.periods).map(move |step| (unit, k, step)))
    }

    pub fn world(self, rng: &mut Rng) -> World {
        self.world_with(self.unit_scales(), rng)
    }

    /// A draw of everything from the prior, with these laws for the units' scales.
    pub fn world_with(self, scales: Vec<ScalePrior>, rng: &mut Rng) -> World {
        let members: Vec<_> = (0..self.units).map(|unit| self.unit_prior(unit)).collect();
        let total = (self.units * (self.units + 1) / 2) as f64;
        let weights: Vec<f64> = (1..=self.units).map(|x| x as f64 / total).collect();
        let mut model = PotentialModel::new(
            &vec![0.0; self.cells().count()],
            Block::new(self.series, &members, scales, BOUNDS).unwrap(),
            self.pooled.then(|| signal_block(self.series)),
            weights.clone(),
            self.beliefs(&weights),
            4.0,
        )
        .unwrap();
        // Its values follow from the truth.
        model.total = self.total.then(|| Total::new(&[], TOTAL_PRIOR));
        if self.years.length > 1 {
            model = model.with_calm((1..=self.periods).map(|step| step % 3 == 0));
        }
        let mut truth = State::new(&model);
        draw_block(rng, &model.units, &mut truth.units, model.steps);
        if let Some(block) = &model.signals {
            draw_block(rng, block, &mut truth.signals, model.steps);
        }
        fill_states(&model, &mut truth, 0, || normal(rng));
        let observation = |(unit, k, step)| match self.observes(unit, k, step) {
            true => self.datum(&truth, unit, k, step),
            false => f64::NAN,
        };
        let values: Vec<f64> = self.cells().map(observation).collect();
        model.set_data(&values);
        let total = self
            .total
            .then(|| draw_total(rng, &weights, &mut truth, self.periods));
        let mut model = model.with_output(self.years, total).unwrap();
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
    for step in 2..=periods {
        error += truth.total_variance.sqrt() * normal(rng);
        if step != 4 {
            values[step - 1] = aggregate(truth, weights, Part::Whole, 0, step) + error;
        }
    }
    Total::new(&values, TOTAL_PRIOR)
}

fn draw_block(rng: &mut Rng, block: &Block, groups: &mut [Group], steps: usize) {
    for (index, member) in block.members.iter().enumerate() {
        let (system, lane) = (&mut groups[index / LANES].system, index % LANES);
        loop {
            for &(term, law) in &member.free {
                system[term][lane] = match law {
                    Law::Fixed(value) => value,
                    Law::Normal { mean, sd } => mean + sd * normal(rng),
                    Law::Variance(prior) => inverse_gamma(rng, prior.shape, prior.scale),
                };
            }
            let [phi1, phi2, theta1, theta2] =
                [Term::Phi1, Term::Phi2, Term::Theta1(1), Term::Theta2(1)].map(|x| system[x][lane]);
            let cycle = phi2 > -1.0 && phi2 - phi1 < 1.0 && phi1 + phi2 < BOUNDS.persistence;
            if cycle && (block.series == 1 || theta1 + theta2 < BOUNDS.okun) {
                break;
            }
        }
    }
    let mut factor = |x: &ScaleMixture| x.factors[categorical(rng, &x.probabilities)];
    for step in 2..steps {
        for (shock, prior) in block.scales.iter().enumerate() {
            let calm = shock == 2 && block.calm.get(step) == Some(&true);
            let shared = if calm { 1.0 } else { factor(&prior.shared) };
            for (index, group) in groups.iter_mut().enumerate() {
                let own = Lanes::from_fn(|lane| match block.group(index).get(lane) {
                    Some(member) if calm && member.averaged => 1.0,
                    Some(member) if member.scaled[shock] => factor(&prior.own),
                    _ => 1.0,
                });
                group.set_layers(step, shock, (own, shared));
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
        chain
    }

    pub fn record(&self, chain: &mut dyn Chain) -> Vec<f64> {
        let mut draw = vec![f64::NAN; self.model.layout().width()];
        chain.record(&mut draw);
        draw
    }

    /// Panics unless `state` gives back every observed value.
    pub fn assert_fits(&self, state: &State) {
        for (unit, k, step) in self
            .design
            .cells()
            .filter(|x| self.design.observes(x.0, x.1, x.2))
        {
            let [found, data] = [state, &self.truth].map(|x| self.design.datum(x, unit, k, step));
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
