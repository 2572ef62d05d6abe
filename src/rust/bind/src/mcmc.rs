//! The chain runner, diagnostics and summaries.

use extendr_api::prelude::*;
use regcycle_core::mcmc::{Leg, Model, Summary, diagnostics, run_legs};
use regcycle_core::{Error, Result};

use crate::value::{Arrays, Fields, arrays_to_r, columns, guard};
use crate::{gap, job, regimes};

/// The model that a specification names.
fn model(spec: &Fields) -> Result<Box<dyn Model>> {
    match spec.text("model")? {
        "gap" => gap::model(spec),
        "clusters" | "regimes" => regimes::model(spec),
        other => Err(Error::Internal(format!("There is no model `{other}`."))),
    }
}

/// A leg, and the position of its model among the specifications.
fn leg(fields: &Fields) -> Result<(usize, Leg)> {
    let leg = Leg {
        seed: fields.seed("seed")?,
        chain: fields.seed("chain")?,
        index: fields.seed("index")?,
        state: fields.reals("state")?.to_vec(),
        warmup: fields.count("warmup")?,
        draws: fields.count("draws")?,
        thin: fields.count("thin")?,
    };
    Ok((fields.count("spec")? - 1, leg))
}

/// Starts a job that returns `draws` and `state` for each leg.
#[extendr]
fn rs_run_legs(specs: List, legs: List, threads: i32) -> Robj {
    guard(|| {
        let models = specs
            .values()
            .map(|spec| model(&Fields::new(&spec)?))
            .collect::<Result<Vec<_>>>()?;
        let legs = legs
            .values()
            .map(|fields| leg(&Fields::new(&fields)?))
            .collect::<Result<Vec<_>>>()?;
        job::spawn(threads as usize, move |control| {
            let legs: Vec<_> = legs
                .into_iter()
                .map(|(spec, leg)| (&*models[spec], leg))
                .collect();
            let results = run_legs(&legs, control)?.into_iter();
            Ok(results
                .map(|leg| vec![("draws", leg.draws), ("state", leg.state)])
                .collect())
        })
    })
}

/// Starts a job that diagnoses an array of draws by chains by variables.
#[extendr]
fn rs_diagnose(values: &[f64], draws: i32, chains: i32, mixing: bool, threads: i32) -> Robj {
    let (values, draws, chains) = (values.to_vec(), draws as usize, chains as usize);
    guard(|| {
        job::spawn(threads as usize, move |control| {
            Ok(vec![if mixing {
                let rows = diagnostics::mixing(&values, draws, chains, control)?;
                columns(["acf1", "acf50", "rne", "geweke_p"], &rows)
            } else {
                let rows = diagnostics::convergence(&values, draws, chains, control)?;
                columns(["rhat", "ess_bulk", "ess_tail"], &rows)
            }])
        })
    })
}

pub fn summary_columns(summaries: impl Iterator<Item = Summary>) -> Arrays {
    let rows: Vec<_> = summaries
        .map(|s| [s.mean, s.sd, s.median, s.mad, s.low, s.high])
        .collect();
    columns(["mean", "sd", "median", "mad", "low", "high"], &rows)
}

/// Summarises each run of `draws` values.
#[extendr]
fn rs_summarise(values: &[f64], draws: i32, level: f64) -> Robj {
    guard(|| {
        let summaries = values
            .chunks(draws as usize)
            .map(|x| Summary::new(&mut x.to_vec(), level));
        Ok(arrays_to_r(summary_columns(summaries)))
    })
}

extendr_module! {
    mod mcmc;
    fn rs_run_legs;
    fn rs_diagnose;
    fn rs_summarise;
}
