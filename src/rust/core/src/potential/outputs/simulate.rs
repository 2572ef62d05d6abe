//! New samples from the fitted parameters.

use super::reader::Reader;
use crate::mcmc::Draws;
use crate::potential::model::common::Part;
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::layout::Positions;
use crate::random::{stream, uniform_index};
use crate::simd::LANES;
use crate::{Control, Result};

/// `count` new panels, one after another in the layout of [`PotentialModel::new`], each from the
/// parameters of a random draw. A series starts at its first observed value, lacks what the
/// data lack, and is averaged as they are.
pub fn simulate(
    model: &PotentialModel,
    draws: Draws,
    count: usize,
    seed: u64,
    control: &Control,
) -> Result<Vec<f64>> {
    let (positions, units, series) = (Positions::new(model), model.weights.len(), model.series());
    let mut reader = Reader::new(model, &positions, draws, 0);
    let mut values = vec![f64::NAN; count * series * units * model.periods()];
    for (sample, values) in values
        .chunks_mut(series * units * model.periods())
        .enumerate()
    {
        let future = Some((seed, sample as u64));
        reader.load_common(uniform_index(
            &mut stream(seed, &[sample as u64]),
            draws.count,
        ));
        reader.simulate_common(0..model.steps, future);
        for (index, data) in model.data.iter().enumerate() {
            control.check()?;
            reader.load_group(index);
            reader.simulate_own(index, 0..model.steps, future);
            let lanes = 0..model.units.group(index).len();
            for (k, lane) in (0..series).flat_map(|k| lanes.clone().map(move |lane| (k, lane))) {
                let (group, common, length) =
                    (reader.group(), &reader.state.common, model.averaged(k));
                let drawn = |last: usize| {
                    let steps = (last + 1).saturating_sub(length)..=last;
                    let values = steps.map(|step| group.part(common, Part::Whole, k, step)[lane]);
                    values.sum::<f64>() / length as f64
                };
                let first = data.spans[k][0][lane] as usize;
                let offset = data.values[first * series + k][lane] - drawn(first);
                let path = &mut values[(k * units + index * LANES + lane) * model.periods()..];
                for step in
                    (1..model.steps).filter(|step| data.observed[step * series + k][lane] > 0.0)
                {
                    path[step - 1] = drawn(step) + offset;
                }
            }
        }
    }
    Ok(values)
}
