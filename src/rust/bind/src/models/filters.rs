//! The filters that treat each series alone, and turning points. Each call takes one list, with the
//! series one after another in `values`.

use extendr_api::prelude::*;
use regcycle_core::filters::{Band, BaxterKing, ChristianoFitzgerald, Hamilton, Rules};
use regcycle_core::hp::Boosted;
use regcycle_core::series::{Sample, SeriesFilter};
use regcycle_core::{Control, Error, Result};

use crate::job::run;
use crate::value::{Fields, columns, interval_columns};

fn filter(spec: &Fields) -> Result<Box<dyn SeriesFilter + Send>> {
    let band = || {
        spec.reals("band").map(|x| Band {
            shortest: x[0],
            longest: x[1],
        })
    };
    Ok(match spec.text("method")? {
        "hamilton" => Box::new(Hamilton {
            horizon: spec.count("h")?,
            lags: spec.count("p")?,
        }),
        "christiano-fitzgerald" => Box::new(ChristianoFitzgerald::new(band()?)),
        "baxter-king" => Box::new(BaxterKing::new(band()?, spec.count("k")?)),
        "boosted" => Box::new(Boosted::new(
            spec.real("lambda")?,
            spec.count("passes")?,
            spec.flag("by_criterion")?,
        )),
        other => return Err(Error::Internal(format!("There is no filter `{other}`."))),
    })
}

fn sample(spec: &Fields) -> Result<(Vec<f64>, usize)> {
    Ok((spec.read_only("values")?.to_vec(), spec.count("periods")?))
}

/// Returns each series' `trend` and `facts`, whether it was `fitted`, and the first that
/// `overflowed`, if any.
#[extendr]
fn rs_filter(spec: Robj) -> Robj {
    run(&spec, |spec| {
        let (mut filter, (values, periods)) = (filter(spec)?, sample(spec)?);
        let na = f64::na();
        Ok(move |control: &Control| {
            let sample = Sample::new(&values, periods);
            let mut found = filter.apply_all(sample, control)?;
            let overflowed = found.overflowed(sample).map(|i| (i + 1) as f64);
            for values in [&mut found.trend, &mut found.facts] {
                values
                    .iter_mut()
                    .for_each(|x| *x = if x.is_nan() { na } else { *x });
            }
            let fitted = found.fitted.into_iter().map(f64::from).collect();
            Ok(vec![
                ("trend", found.trend),
                ("facts", found.facts),
                ("fitted", fitted),
                ("overflowed", overflowed.into_iter().collect()),
            ])
        })
    })
}

/// The slope of each series in the first half of `values` on its match in the second.
#[extendr]
fn rs_cycle_slopes(spec: Robj) -> Robj {
    run(&spec, |spec| {
        let ((values, periods), bootstrap) = (sample(spec)?, spec.bootstrap()?);
        let longest = spec.real("longest_cycle")?;
        Ok(move |control: &Control| {
            let (first, second) = values.split_at(values.len() / 2);
            let pairs = first.chunks(periods).zip(second.chunks(periods));
            let slopes = pairs.map(|(y, x)| bootstrap.slope(y, x, longest, control));
            Ok(interval_columns(&slopes.collect::<Result<Vec<_>>>()?))
        })
    })
}

/// Each turning point's series and period, counted from one, and whether it is a peak.
#[extendr]
fn rs_turning_points(spec: Robj) -> Robj {
    run(&spec, |spec| {
        let (values, periods) = sample(spec)?;
        let rules = Rules {
            window: spec.count("window")?,
            min_phase: spec.count("min_phase")?,
            min_cycle: spec.count("min_cycle")?,
            threshold: spec.real("threshold")?,
        };
        Ok(move |control: &Control| {
            let mut rows = Vec::new();
            for (series, y) in (1_u32..).zip(values.chunks(periods)) {
                control.check()?;
                let span = Sample::new(y, periods).span();
                for turn in rules.date(&y[span.clone()]) {
                    let period = span.start + turn.period + 1;
                    rows.push([series.into(), period as f64, turn.is_peak.into()]);
                }
            }
            Ok(columns(["series", "period", "is_peak"], &rows))
        })
    })
}

extendr_module! {
    mod filters;
    fn rs_filter;
    fn rs_cycle_slopes;
    fn rs_turning_points;
}
