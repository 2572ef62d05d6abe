//! Checks of the data. Each call takes one list, with the series one after another in `values`, and
//! reads only their `latest` periods.

use extendr_api::prelude::*;
use regcycle_core::screen::{Move, Usual, large_moves, seasonal_share};
use regcycle_core::series::Sample;

use crate::value::{Fields, arrays_to_r, columns, guard};

#[extendr]
fn rs_seasonal_shares(spec: Robj) -> Robj {
    guard(|| {
        let spec = Fields::new(&spec)?;
        let sample = Sample::new(spec.read_only("values")?, spec.count("periods")?);
        let skipped = sample.periods.saturating_sub(spec.count("latest")?);
        let (seasons, growth, mut work) = (spec.count("seasons")?, spec.flag("growth")?, vec![]);
        let share = |y: &[f64]| seasonal_share(&y[skipped..], seasons, growth, &mut work);
        let shares: Vec<_> = sample.iter().map(share).collect();
        arrays_to_r(columns(["share", "count"], &shares))
    })
}

/// Columns and periods are counted from one.
#[extendr]
fn rs_large_moves(spec: Robj) -> Robj {
    guard(|| {
        let spec = Fields::new(&spec)?;
        let sample = Sample::new(spec.read_only("values")?, spec.count("periods")?);
        let moves = large_moves(sample, spec.count("latest")?, spec.real("limit")?);
        let row = |x: &Move| {
            [
                (x.series + 1) as f64,
                (x.period + 1) as f64,
                x.size,
                x.usual.centre,
                x.usual.distance,
            ]
        };
        let rows: Vec<_> = moves.iter().map(row).collect();
        arrays_to_r(columns(
            ["column", "period", "size", "drift", "usual"],
            &rows,
        ))
    })
}

/// Reads every period.
#[extendr]
fn rs_usual_values(spec: Robj) -> Robj {
    guard(|| {
        let spec = Fields::new(&spec)?;
        let sample = Sample::new(spec.read_only("values")?, spec.count("periods")?);
        let usual = sample.iter().map(Usual::of);
        let rows: Vec<_> = usual.map(|x| [x.centre, x.distance]).collect();
        arrays_to_r(columns(["centre", "distance"], &rows))
    })
}

extendr_module! {
    mod screen;
    fn rs_seasonal_shares;
    fn rs_large_moves;
    fn rs_usual_values;
}
