//! New samples from the fitted parameters.

use super::reader::Reader;
use crate::mcmc::Draws;
use crate::potential::model::common::{Common, Part};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::layout::Positions;
use crate::potential::model::state::Group;
use crate::random::{stream, uniform_index};
use crate::simd::LANES;
use crate::{Control, Result};

/// `count` new panels, one after another by the user's periods within units within series, each
/// from the parameters of a random draw. A series starts at its first observed value, lacks what
/// the data lack, and is averaged as they are.
pub fn simulate(
    model: &PotentialModel,
    draws: Draws,
    count: usize,
    seed: u64,
    control: &Control,
) -> Result<Vec<f64>> {
    let positions = Positions::new(model);
    let mut reader = Reader::new(model, &positions, draws, 0);
    let mut values = vec![f64::NAN; count * sample_size(model)];
    for (sample, values) in values.chunks_mut(sample_size(model)).enumerate() {
        let future = Some((seed, sample as u64));
        reader.load_common(uniform_index(
            &mut stream(seed, &[sample as u64]),
            draws.count,
        ));
        reader.simulate_common(0..model.length, future);
        for index in 0..model.groups() {
            control.check()?;
            reader.load_group(index);
            reader.simulate_own(index, 0..model.length, future);
            observe(model, reader.group(), &reader.state.common, index, values);
        }
    }
    Ok(values)
}

pub fn sample_size(model: &PotentialModel) -> usize {
    model.series() * model.weights.len() * model.rows()
}

/// Writes into a sample's `values` what the data would hold of the group at `index`.
pub fn observe(
    model: &PotentialModel,
    group: &Group,
    common: &Common,
    index: usize,
    values: &mut [f64],
) {
    let (data, units, series) = (&model.data[index], model.weights.len(), model.series());
    let lanes = 0..model.units.group(index).len();
    for (k, lane) in (0..series).flat_map(|k| lanes.clone().map(move |lane| (k, lane))) {
        let length = model.averaged(k);
        let drawn = |last: usize| {
            let periods = (last + 1).saturating_sub(length)..=last;
            let values = periods.map(|period| group.part(common, Part::Whole, k, period)[lane]);
            values.sum::<f64>() / length as f64
        };
        let first = data.spans[k][0][lane] as usize;
        let offset = data.values[first * series + k][lane] - drawn(first);
        let path = &mut values[(k * units + index * LANES + lane) * model.rows()..];
        for period in (1..model.length).filter(|x| data.observed[x * series + k][lane] > 0.0) {
            path[(period - 1) / model.subperiods] = drawn(period) + offset;
        }
    }
}
