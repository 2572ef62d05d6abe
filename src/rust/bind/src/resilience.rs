//! Falls and recoveries. Each call takes one list, with the series one after another in `values`.
//! Periods are counted from one, and are NaN where there is none.

use extendr_api::prelude::*;
use regcycle_core::resilience::{Outcome, Recession, nation, outcomes};
use regcycle_core::series::Sample;
use regcycle_core::{Control, Result};

use crate::job::run;
use crate::value::{Fields, arrays_to_r, columns, guard};

#[extendr]
fn rs_nation(spec: Robj) -> Robj {
    guard(|| {
        let spec = Fields::new(&spec)?;
        let units = Sample::new(spec.read_only("values")?, spec.count("periods")?);
        let found = nation(units, spec.reals("scale")?);
        arrays_to_r(vec![("level", found.level), ("coverage", found.coverage)])
    })
}

fn recessions(spec: &Fields) -> Result<Vec<Recession>> {
    let (start, peak) = (spec.reals("start")?, spec.reals("peak")?);
    let (trough, end) = (spec.reals("trough")?, spec.reals("end")?);
    let position = |period: f64| period as usize - 1;
    let each = |k: usize| Recession {
        start: position(start[k]),
        peak: position(peak[k]),
        trough: (!trough[k].is_nan()).then(|| position(trough[k])),
        end: position(end[k]),
    };
    Ok((0..peak.len()).map(each).collect())
}

/// The status, as its place in R's `resilience_statuses`; the peak, trough and fall; the recovery.
fn outcome_row(outcome: Outcome) -> [f64; 5] {
    let (status, regained) = match outcome {
        Outcome::Recovered(_, period) => (1.0, Some(period)),
        Outcome::NotRecovered(_) => (2.0, None),
        Outcome::StillFalling(_, period) => (3.0, period),
        Outcome::NoFall => (4.0, None),
        Outcome::Missing(_) => (5.0, None),
    };
    let period = |t: Option<usize>| t.map_or(f64::NAN, |t| (t + 1) as f64);
    let fall = outcome.fall();
    let ended = fall.filter(|_| !matches!(outcome, Outcome::StillFalling(..)));
    let no_depth = if outcome == Outcome::NoFall {
        0.0
    } else {
        f64::NAN
    };
    [
        status,
        period(fall.map(|fall| fall.peak)),
        period(ended.map(|fall| fall.low)),
        fall.map_or(no_depth, |fall| fall.depth),
        period(regained),
    ]
}

/// A row for each recession within each series, of which the first is the nation.
#[extendr]
fn rs_resilience(spec: Robj) -> Robj {
    run(&spec, |spec| {
        let (values, periods) = (spec.read_only("values")?.to_vec(), spec.count("periods")?);
        let (recessions, window) = (recessions(spec)?, spec.count("window")?);
        Ok(move |control: &Control| {
            let (mut falls, mut changes) = (Vec::new(), Vec::new());
            for y in values.chunks(periods) {
                control.check()?;
                falls.extend(
                    outcomes(y, &recessions, window)
                        .into_iter()
                        .map(outcome_row),
                );
                for recession in &recessions {
                    let [down, up] = recession.changes(y, &values[..periods]);
                    changes.push([down.index, up.index, down.percent, up.percent]);
                }
            }
            let mut all = columns(["status", "peak", "trough", "fall", "recovered"], &falls);
            let names = ["resistance", "recovery", "contraction", "expansion"];
            all.extend(columns(names, &changes));
            Ok(all)
        })
    })
}

extendr_module! {
    mod resilience;
    fn rs_nation;
    fn rs_resilience;
}
