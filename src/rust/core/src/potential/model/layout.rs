//! A state as a flat list of numbers: the factors' parameters; each of the units' terms for every
//! unit; the variance of the total's error; the key; the multipliers; the common paths; the
//! factors' scales; the scales that units share; and for each group of units its own scales and its
//! targets. The units' states are left out.

use super::block::Block;
use super::definition::PotentialModel;
use super::packing::Pack;
use super::state::{Group, State};
use super::system::Term;
use crate::mcmc::{Axis, Layout, Role};
use crate::simd::LANES;

/// Where the parts of a flat state begin.
pub struct Positions<'a> {
    model: &'a PotentialModel,
    unit_parameters: usize,
    key: usize,
    shared_scales: usize,
    /// Each group's own numbers, and then the end.
    groups: Vec<usize>,
    common_paths: Vec<(usize, usize)>,
}

/// The name of a parameter of a unit or of a factor, and its series if that is neither output nor
/// unemployment.
pub fn name(
    term: Term,
    factor: Option<usize>,
    model: &PotentialModel,
) -> (&'static str, Option<usize>) {
    let series = |k: usize| factor.map_or(k, |factor| factor.saturating_sub(1));
    let indicator =
        |k: usize| Some(series(k)).filter(|&k| k > usize::from(model.has_unemployment()));
    let own = (model.factors.is_some() || model.nation.is_some()) && factor.is_none();
    match term {
        Term::Loading => ("alpha", None),
        Term::TransitoryLoading(0) => ("beta", None),
        Term::TransitoryLoading(k) => ("delta", indicator(k)),
        Term::Phi1 => (if own { "rho1" } else { "phi1" }, None),
        Term::Phi2 => (if own { "rho2" } else { "phi2" }, None),
        Term::CycleVariance => ("sigma2_cycle", None),
        Term::Theta1(k) => ("theta1", indicator(k)),
        Term::Theta2(k) => ("theta2", indicator(k)),
        Term::NoiseVariance(k) if indicator(k).is_some() => ("sigma2_x", indicator(k)),
        Term::NoiseVariance(k) => (["sigma2_y", "sigma2_u"][series(k)], None),
        _ => ("other", None),
    }
}

impl<'a> Positions<'a> {
    pub fn new(model: &'a PotentialModel) -> Self {
        let count = |block: &Block| block.members.iter().map(|x| x.free.len()).sum::<usize>();
        let own_scales = |block, group| Pack::new(block, Some(group), model.length).width();
        let factors = model.factors.as_ref();
        let unit_parameters = factors.map_or(0, count);
        let totals = usize::from(model.total.is_some());
        let key = unit_parameters + count(&model.units) + totals;
        let common_paths = model.common_paths();
        let factor_scales = factors.map_or(0, |block| {
            (0..block.systems.len()).map(|g| own_scales(block, g)).sum()
        });
        let shared_scales = key + 1 + (totals + common_paths.len()) * model.length + factor_scales;
        let targets: usize = model.beliefs.iter().map(|x| LANES * x.periods.len()).sum();
        let mut groups = vec![shared_scales + Pack::new(&model.units, None, model.length).width()];
        for group in 0..model.groups() {
            groups.push(groups[group] + own_scales(&model.units, group) + targets);
        }
        Self {
            model,
            unit_parameters,
            key,
            shared_scales,
            groups,
            common_paths,
        }
    }

    pub fn width(&self) -> usize {
        self.groups[self.model.groups()]
    }

    /// The names of a flat state's numbers. Every unit has the same free terms.
    pub fn layout(&self) -> Layout {
        let (model, mut layout) = (self.model, Layout::default());
        let factors = model
            .factors
            .iter()
            .flat_map(|x| x.members.iter().enumerate());
        let members = factors.map(|(factor, member)| (Some(factor), member));
        for (factor, member) in members.chain([(None, &model.units.members[0])]) {
            for &(term, _) in &member.free {
                let (name, indicator) = name(term, factor, model);
                let indicator = indicator.map(|k| Axis::new("series", k..k + 1));
                let units = factor.is_none().then(|| Axis::units(model.weights.len()));
                let axes: Vec<Axis> = indicator.into_iter().chain(units).collect();
                layout = layout.block(&[name], Role::Parameter, &axes);
            }
        }
        if model.total.is_some() {
            layout = layout.block(&["sigma2_total"], Role::Parameter, &[]);
        }
        let rest = [Axis::numbered(self.width() - self.key)];
        layout.block(&["state"], Role::Internal, &rest)
    }

    pub fn write(&self, state: &State) -> Vec<f64> {
        let (model, mut numbers) = (self.model, Vec::with_capacity(self.width()));
        let factors = model
            .factors
            .iter()
            .flat_map(|x| x.members.iter().enumerate());
        for (factor, member) in factors {
            let system = &state.factors[factor / LANES].system;
            numbers.extend(member.free.iter().map(|x| system[x.0][factor % LANES]));
        }
        for &(term, _) in &model.units.members[0].free {
            let units = 0..model.weights.len();
            numbers.extend(units.map(|unit| state.units[unit / LANES].system[term][unit % LANES]));
        }
        numbers.extend(model.total.as_ref().map(|_| state.total_variance));
        numbers.push(state.key as f64);
        numbers.extend(&state.multipliers);
        for &(factor, component) in &self.common_paths {
            let path = &state.common.paths[factor][..model.length];
            numbers.extend(path.iter().map(|components| components[component]));
        }
        for (index, group) in state.factors.iter().enumerate() {
            let block = model.factors.as_ref().expect("factors have a block");
            Pack::new(block, Some(index), model.length).write(group, &mut numbers);
        }
        Pack::new(&model.units, None, model.length).write(&state.units[0], &mut numbers);
        for (index, group) in state.units.iter().enumerate() {
            Pack::new(&model.units, Some(index), model.length).write(group, &mut numbers);
            numbers.extend(group.targets.iter().flatten().flat_map(|lanes| lanes.0));
        }
        numbers
    }

    /// Reads all but the units, from the number `at` each position.
    pub fn read_common(&self, at: impl Fn(usize) -> f64, state: &mut State) {
        let mut next = cursor(&at, 0);
        if let Some(block) = &self.model.factors {
            for (factor, member) in block.members.iter().enumerate() {
                for &(term, _) in &member.free {
                    state.factors[factor / LANES].system[term][factor % LANES] = next();
                }
            }
        }
        if self.model.total.is_some() {
            state.total_variance = at(self.key - 1);
        }
        let mut next = cursor(&at, self.key);
        state.key = next() as u64;
        state.multipliers.fill_with(&mut next);
        for &(factor, component) in &self.common_paths {
            for components in &mut state.common.paths[factor][..self.model.length] {
                components[component] = next();
            }
        }
        for (index, group) in state.factors.iter_mut().enumerate() {
            let block = self.model.factors.as_ref().expect("factors have a block");
            Pack::new(block, Some(index), self.model.length).read(group, &mut next);
        }
    }

    /// Reads one group of units into `group`, which may have held another.
    pub fn read_group(&self, at: impl Fn(usize) -> f64, index: usize, group: &mut Group) {
        let (block, periods) = (&self.model.units, self.model.length);
        group.system.clone_from(&block.systems[index]);
        for (position, &(term, _)) in block.members[0].free.iter().enumerate() {
            let first = self.unit_parameters + position * block.members.len() + index * LANES;
            for lane in 0..block.group(index).len() {
                group.system[term][lane] = at(first + lane);
            }
        }
        Pack::new(block, None, periods).read(group, cursor(&at, self.shared_scales));
        let mut next = cursor(&at, self.groups[index]);
        Pack::new(block, Some(index), periods).read(group, &mut next);
        for target in group.targets.iter_mut().flatten() {
            target.0.fill_with(&mut next);
        }
    }
}

fn cursor(at: &impl Fn(usize) -> f64, start: usize) -> impl FnMut() -> f64 {
    let mut position = start;
    move || {
        position += 1;
        at(position - 1)
    }
}
