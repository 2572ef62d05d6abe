//! Filling the missing values inside a series.

use crate::gap::model::data::Data;
use crate::gap::model::state::State;
use crate::gap::model::terms::Term::*;
use crate::random::{Rng, normal};
use crate::simd::{LANES, Lanes};

/// The changes inside each run of missing values | their total, everything else: free shocks, each
/// then moved in proportion to its variance until they add up.
pub fn draw_missing(data: &Data, state: &mut State, own: &[Lanes], rng: &mut Rng) {
    for run in &data.missing_runs {
        let (group, lane) = (run.unit / LANES, run.unit % LANES);
        let (span, variance) = (
            data.span(group),
            state.get([Sigma2Y, Sigma2U][run.series], run.unit),
        );
        let (mut excess, mut spread) = (-run.total, 0.0);
        for step in run.steps.clone() {
            let expected = state.expected(group, &own[span.clone()], step)[run.series][lane];
            let change =
                expected + (variance / state.relative_precision[step]).sqrt() * normal(rng);
            state.changes[span.start + step][run.series][lane] = change;
            excess += change;
            spread += state.relative_precision[step].recip();
        }
        for step in run.steps.clone() {
            state.changes[span.start + step][run.series][lane] -=
                excess / (spread * state.relative_precision[step]);
        }
    }
}
