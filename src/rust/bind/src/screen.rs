//! Checks of the data. Each call takes one list, with the series one after another in `values`, and
//! reads only their `latest` periods.

use extendr_api::prelude::*;
use regcycle_core::screen::{Move, large_moves, seasonal_share};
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
                x.usual,
            ]
        };
        let rows: Vec<_> = moves.iter().map(row).collect();
        arrays_to_r(columns(["column", "period", "size", "usual"], &rows))
    })
}

extendr_module! {
    mod screen;
    fn rs_seasonal_shares;
    fn rs_large_moves;
}
