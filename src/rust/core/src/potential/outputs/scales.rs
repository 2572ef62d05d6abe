//! Which periods were outliers.

use super::reader::Reader;
use crate::mcmc::{Draws, Summary};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::layout::Positions;
use crate::simd::{LANES, Lanes};
use crate::{Control, Result};

/// For each period, the probability that an outlier scale is above 1 and a summary of the largest.
/// A pooled panel has one such path, over its common and shared scales. Otherwise each unit has
/// one. Jumps in potential output are no outliers.
pub fn scales(
    model: &PotentialModel,
    draws: Draws,
    level: f64,
    control: &Control,
) -> Result<Vec<(f64, Summary)>> {
    let (positions, mut found) = (Positions::new(model), Vec::new());
    let (mut reader, pooled) = (
        Reader::new(model, &positions, draws, 0),
        model.signals.is_some(),
    );
    let largest = |factors: &[Lanes], lane: usize| {
        let outliers = factors.iter().enumerate().filter(|x| x.0 != 1);
        outliers.fold(1.0_f64, |most, x| most.max(x.1[lane]))
    };
    for index in 0..if pooled { 1 } else { model.groups() } {
        let lanes = if pooled {
            1
        } else {
            model.units.group(index).len()
        };
        let mut scales = vec![Vec::with_capacity(draws.count); lanes * model.periods()];
        for draw in 0..draws.count {
            control.check()?;
            reader.load_common(draw);
            reader.load_group(index);
            for (cell, scales) in scales.iter_mut().enumerate() {
                let (lane, step) = (cell / model.periods(), cell % model.periods() + 1);
                let signals = reader.state.signals.iter().flat_map(|group| {
                    (0..LANES).map(move |lane| largest(group.factors_at(step), lane))
                });
                let (group, shocks) = (reader.group(), 0..model.units.scales.len());
                let units = if pooled {
                    shocks.fold(1.0_f64, |most, shock| most.max(group.layers(step, shock).1))
                } else {
                    largest(group.factors_at(step), lane)
                };
                scales.push(signals.fold(units, f64::max).sqrt());
            }
        }
        found.extend(scales.iter_mut().map(|scales| {
            let outliers = scales.iter().filter(|&&scale| scale > 1.0).count();
            (
                outliers as f64 / draws.count as f64,
                Summary::new(scales, level),
            )
        }));
    }
    Ok(found)
}
