//! How the mean of the first series responds to a tilt.
//!
//! A tilt multiplies the states' density by `exp(Σ tilt y)`, where `y` is the members' own part of
//! that series. It leaves their covariance as it is, and adds that covariance times the tilt to
//! their mean. So the filter's gains serve for any tilt, and two passes give the product.

use multiversion::multiversion;

use super::filter::{Gains, room, sized};
use super::rows::{Row, Rows};
use super::smoother::absorb;
use crate::potential::model::common::Part;
use crate::potential::model::system::System;
use crate::simd::Lanes;

/// Sets `response`, by step, to the covariance of `y` given the `rows`, times `tilts`. The `gains`
/// must come from filtering those rows with some tilt, and their innovations are overwritten.
pub fn respond(
    system: &System,
    rows: &Rows,
    gains: &mut Gains,
    tilts: &[f64],
    response: &mut [Lanes],
) {
    sized!(
        system.series,
        rows,
        run(system, rows, gains, tilts, response)
    );
}

#[multiversion(targets("x86_64+avx2"))]
fn run<const N: usize>(
    system: &System,
    rows: &Rows,
    gains: &mut Gains,
    tilts: &[f64],
    response: &mut [Lanes],
) {
    let (output, series) = (
        Row::of(Part::Whole, system, 0, 0),
        room(N).min(system.series),
    );
    let (mut x, mut position) = ([Lanes::ZERO; N], 0);
    let mut further = rows.further.iter().peekable();
    for (step, &tilt) in tilts.iter().enumerate() {
        rows.advance(system, &mut x, step);
        response[step] = output.dot(&x);
        for (x, cross) in x.iter_mut().zip(gains.cross::<N>(step)) {
            *x += *cross * tilt;
        }
        for k in 0..series {
            let innovation = -rows.series::<N>(system, k, step).dot(&x);
            gains.refilter(position, innovation, &mut x);
            position += 1;
        }
        while let Some(row) = further.next_if(|row| row.step == step) {
            gains.refilter(position, -row.dot(&x), &mut x);
            position += 1;
        }
    }
    let (mut score, mut further) = ([Lanes::ZERO; N], rows.further.iter().rev().peekable());
    for (step, &tilt) in tilts.iter().enumerate().rev() {
        rows.retreat(system, &mut score, step);
        while let Some(row) = further.next_if(|row| row.step == step) {
            position -= 1;
            absorb(&mut score, row, gains, position);
        }
        for k in (0..series).rev() {
            position -= 1;
            let row = rows.series::<N>(system, k, step);
            absorb(&mut score, &row, gains, position);
        }
        output.add_to(&mut score, Lanes::splat(tilt));
        for (score, cross) in score.iter().zip(gains.cross::<N>(step)) {
            response[step] += *cross * *score;
        }
    }
}
