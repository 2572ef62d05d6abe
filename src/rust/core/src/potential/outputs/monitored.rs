//! What a draw holds of the paths, for the test of convergence: the aggregate gap in every period,
//! and in the last its trend growth and natural rate.

use super::reader::Reader;
use crate::mcmc::{Axis, Draws, Layout, Role};
use crate::potential::model::belief::group_lanes;
use crate::potential::model::common::{Common, Part};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::layout::Positions;
use crate::potential::model::state::Group;
use crate::simd::{LANES, Lanes};
use crate::{Control, Result};

/// Without pooling, the aggregate could hide a unit whose last gap has not converged.
fn watched_units(model: &PotentialModel) -> usize {
    let count = model.weights.len();
    if model.factors.is_none() && count > 1 {
        count
    } else {
        0
    }
}

/// `before` and then these numbers.
pub fn layout(model: &PotentialModel, before: Layout) -> Layout {
    let last = || Axis::periods(model.rows() - 1..model.rows());
    let trends = &["growth", "natural_rate"][..1 + usize::from(model.has_unemployment())];
    let units = [last(), Axis::units(watched_units(model))];
    before
        .block(&["gap"], Role::Monitored, &[Axis::periods(0..model.rows())])
        .block(trends, Role::Monitored, &[last()])
        .block(&["unit_gap"], Role::Monitored, &units)
}

/// Gives `add` what the group of units at `index` adds to each number, with that number's position.
pub fn visit(
    model: &PotentialModel,
    common: &Common,
    index: usize,
    group: &Group,
    mut add: impl FnMut(usize, f64),
) {
    let (weights, rows) = (group_lanes(&model.weights, index), model.rows());
    let part = |part, series, row| model.row_mean(row, |at| group.part(common, part, series, at));
    let mut add_aggregate = |at: usize, x: Lanes| add(at, (weights * x).sum());
    for row in 0..rows {
        add_aggregate(row, part(Part::Cycle, 0, row));
    }
    let growth = model.row_mean(rows - 1, |at| group.growth(common, at));
    add_aggregate(rows, growth * model.frequency);
    if model.has_unemployment() {
        add_aggregate(rows + 1, part(Part::Trend, 1, rows - 1));
    }
    let first = rows + 1 + usize::from(model.has_unemployment());
    let gaps = (index * LANES..watched_units(model)).zip(part(Part::Cycle, 0, rows - 1).0);
    gaps.for_each(|(unit, gap)| add(first + unit, gap));
}

/// Adds these numbers to `count` draws, from the states that their keys name.
pub fn complete(
    model: &PotentialModel,
    draws: &mut [f64],
    count: usize,
    control: &Control,
) -> Result<()> {
    let positions = Positions::new(model);
    let (values, watched) = draws.split_at_mut(positions.width() * count);
    let mut reader = Reader::new(model, &positions, Draws { values, count }, 0);
    for draw in 0..count {
        control.check()?;
        reader.load_common(draw);
        for index in 0..model.groups() {
            reader.load_states(index);
            let add = |at: usize, x: f64| watched[at * count + draw] += x;
            visit(model, &reader.state.common, index, reader.group(), add);
        }
    }
    Ok(())
}
