//! Which periods were outliers.

use super::reader::Reader;
use crate::mcmc::{Draws, Summary};
use crate::potential::model::definition::PotentialModel;
use crate::potential::model::layout::Positions;
use crate::potential::model::state::{Group, State};
use crate::simd::Lanes;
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
        model.factors.is_some(),
    );
    for index in 0..if pooled { 1 } else { model.groups() } {
        let lanes = if pooled {
            1
        } else {
            model.units.group(index).len()
        };
        let mut scales = vec![Vec::with_capacity(draws.count); lanes * model.rows()];
        for draw in 0..draws.count {
            control.check()?;
            reader.load_common(draw);
            reader.load_group(index);
            for (cell, scales) in scales.iter_mut().enumerate() {
                let (lane, periods) = (cell / model.rows(), model.reported(cell % model.rows()));
                let squares = periods.map(|period| largest_square(&reader.state, lane, period));
                scales.push(squares.fold(1.0, f64::max).sqrt());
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

/// The square of the largest outlier scale in a period: of the factors and what their units share,
/// or without factors of one `lane` of the loaded group.
fn largest_square(state: &State, lane: usize, period: usize) -> f64 {
    let largest = |scales: &[Lanes], lane: usize| {
        let outliers = scales.iter().enumerate().filter(|x| x.0 != 1);
        outliers.fold(1.0_f64, |most, x| most.max(x.1[lane]))
    };
    let own = &state.units[0].scales;
    if state.factors.is_empty() {
        return largest(own.at(period), lane);
    }
    let shared = (0..own.at(period).len()).map(|shock| own.layers(period, shock).1);
    let lanes = |group: &Group| Lanes::from_fn(|x| largest(group.scales.at(period), x)).0;
    let factors = state.factors.iter().flat_map(lanes);
    shared.chain(factors).fold(1.0, f64::max)
}
