//! How cycles move with their references.

use extendr_api::prelude::*;
use regcycle_core::Control;
use regcycle_core::comovement::{Cycle, Settings};
use regcycle_core::series::Sample;

use crate::job::run;
use crate::value::columns;

/// The cycles are one after another in `values`, each with its `rounding`, its `series`, and the
/// position of its `reference` among them, counted from one.
#[extendr]
fn rs_comovement(spec: Robj) -> Robj {
    run(&spec, |spec| {
        let (values, periods) = (spec.read_only("values")?.to_vec(), spec.count("periods")?);
        let rounding = spec.reals("rounding")?.to_vec();
        let references = spec.reals("reference")?.to_vec();
        let series = spec.reals("series")?.to_vec();
        let settings = Settings {
            lags: spec.count("lags")?,
            fewest: spec.count("fewest")?,
        };
        Ok(move |control: &Control| {
            let cycle = |i: usize| Cycle {
                values: Sample::new(&values, periods).series(i),
                rounding: rounding[i],
            };
            let mut rows = Vec::with_capacity(references.len());
            for (i, &reference) in references.iter().enumerate() {
                control.check()?;
                let j = reference as usize - 1;
                let x = settings.compare(cycle(i), cycle(j), series[i] == series[j]);
                rows.push([
                    x.sd,
                    x.relative_sd,
                    x.autocorrelation,
                    x.correlation,
                    x.lead,
                    x.concordance,
                    x.expected_concordance,
                    x.lead_correlation,
                    x.periods as f64,
                ]);
            }
            let names = [
                "sd",
                "relative_sd",
                "autocorrelation",
                "correlation",
                "lead",
                "concordance",
                "expected_concordance",
                "lead_correlation",
                "periods",
            ];
            Ok(columns(names, &rows))
        })
    })
}

extendr_module! {
    mod comovement;
    fn rs_comovement;
}
