//! One region's draw: its parameters, its gap in one period, its outlier scales, and the targets of
//! the beliefs about it. A panel's draw has each of those numbers for every region in turn.

use crate::mcmc::{Axis, Layout, Role};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::layout::name;
use crate::potential::model::packing::Pack;
use crate::potential::model::state::Group;
use crate::simd::LANES;

pub struct RegionLayout<'a> {
    model: &'a PotentialModel,
    packs: Vec<Pack<'a>>,
    /// The most targets that any region of the whole panel has.
    targets: usize,
}

impl<'a> RegionLayout<'a> {
    pub fn new(model: &'a PotentialModel, targets: usize) -> Self {
        let pack = |member| Pack::of_member(&model.units, member, model.length);
        Self {
            packs: (0..model.weights.len()).map(pack).collect(),
            model,
            targets,
        }
    }

    /// How many parameters there are. The gap follows them.
    pub fn parameters(&self) -> usize {
        self.model.units.members[0].free.len()
    }

    pub fn width(&self) -> usize {
        self.parameters() + 1 + self.packs[0].width() + self.targets
    }

    pub fn layout(&self) -> Layout {
        let (units, mut layout) = (Axis::units(self.model.weights.len()), Layout::default());
        for &(term, _) in &self.model.units.members[0].free {
            let (name, series) = name(term, None, self.model);
            let series = series.map(|k| Axis::new("series", k..k + 1));
            let axes: Vec<Axis> = series.into_iter().chain([units.clone()]).collect();
            layout = layout.block(&[name], Role::Parameter, &axes);
        }
        let rest = Axis::numbered(self.width() - self.parameters() - 1);
        layout
            .block(&["unit_gap"], Role::Tested, std::slice::from_ref(&units))
            .block(&["state"], Role::Internal, &[rest, units])
    }

    /// The positions of the beliefs about a member.
    fn beliefs(&self, member: usize) -> impl Iterator<Item = usize> {
        let beliefs = &self.model.beliefs;
        (0..beliefs.len()).filter(move |&at| beliefs[at].weights[member] > 0.0)
    }

    /// Sets `numbers` to a member's draw, with a gap of 0.
    pub fn write(&self, member: usize, group: &Group, numbers: &mut Vec<f64>) {
        let (free, lane) = (&self.model.units.members[member].free, member % LANES);
        numbers.clear();
        numbers.extend(free.iter().map(|x| group.system[x.0][lane]));
        numbers.push(0.0);
        self.packs[member].write(group, numbers);
        let targets = self.beliefs(member).flat_map(|at| &group.targets[at]);
        numbers.extend(targets.map(|x| x[lane]));
        numbers.resize(self.width(), 0.0);
    }

    /// Reads the members of the group at `index` into `group`, from `at(member, position)`.
    pub fn read(&self, index: usize, group: &mut Group, at: impl Fn(usize, usize) -> f64) {
        let block = &self.model.units;
        group.system.clone_from(&block.systems[index]);
        for (lane, prior) in block.group(index).iter().enumerate() {
            let (member, mut position) = (index * LANES + lane, self.parameters());
            for (position, &(term, _)) in prior.free.iter().enumerate() {
                group.system[term][lane] = at(member, position);
            }
            let mut next = || {
                position += 1;
                at(member, position)
            };
            self.packs[member].read(group, &mut next);
            for belief in self.beliefs(member) {
                (group.targets[belief].iter_mut()).for_each(|x| x[lane] = next());
            }
        }
    }
}
