//! Filling the holes inside a series.

use crate::gap::model::data::Data;
use crate::gap::model::state::State;
use crate::gap::model::terms::Term::*;
use crate::random::{Rng, normal};
use crate::simd::{LANES, Lanes};

/// The changes inside each hole | their total, everything else: free shocks, each then moved in
/// proportion to its variance until they add up.
pub fn draw_holes(data: &Data, state: &mut State, own: &[Lanes], rng: &mut Rng) {
    for hole in &data.holes {
        let (group, lane) = (hole.unit / LANES, hole.unit % LANES);
        let (span, variance) = (
            data.span(group),
            state.get([Sigma2Y, Sigma2U][hole.series], hole.unit),
        );
        let (mut excess, mut spread) = (-hole.total, 0.0);
        for step in hole.steps.clone() {
            let expected = state.expected(group, &own[span.clone()], step)[hole.series][lane];
            let change = expected + (variance / state.calm[step]).sqrt() * normal(rng);
            state.changes[span.start + step][hole.series][lane] = change;
            excess += change;
            spread += state.calm[step].recip();
        }
        for step in hole.steps.clone() {
            state.changes[span.start + step][hole.series][lane] -=
                excess / (spread * state.calm[step]);
        }
    }
}
