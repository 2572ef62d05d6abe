//! The recession models' calls.

use extendr_api::prelude::*;
use regcycle_core::Error;
use regcycle_core::regimes::{Labelled, Paths};

pub use super::regimes_spec::model;
use super::regimes_spec::{self as spec, Blocks, Clusters, Posterior, shape};
use crate::job;
use crate::value::{Fields, guard, summary_columns};

/// Calls the same method of a model with either trend.
macro_rules! either {
    ($kind:ident, $value:expr, $model:ident => $call:expr) => {
        match $value {
            $kind::Constant($model) => $call,
            $kind::Drifting($model) => $call,
        }
    };
}

/// Starts a job that returns each chain's `state` with the pooled modes, and its `shortfall`.
#[extendr]
fn rs_pool_modes(spec: Robj, states: List) -> Robj {
    guard(|| {
        let model = spec::clusters(&Fields::new(&spec)?)?;
        let states: Vec<_> = states
            .values()
            .map(|x| x.as_real_vector().unwrap_or_default())
            .collect();
        job::spawn(1, move |control| {
            let pooled = either!(Clusters, &model, model => model.pool(&states, control))?;
            let chains = pooled.states.into_iter().zip(pooled.shortfalls);
            Ok(chains
                .map(|(state, shortfall)| vec![("state", state), ("shortfall", vec![shortfall])])
                .collect())
        })
    })
}

/// Starts a job that aligns the draws of the variables that depend on labels.
#[extendr]
fn rs_align_clusters(spec: Robj, values: &[f64], draws: i32) -> Robj {
    guard(|| {
        let shape = shape(&Fields::new(&spec)?)?;
        let mut labelled = Labelled {
            shape,
            draws: draws as usize,
            values: values.to_vec(),
        };
        job::spawn(1, move |control| {
            labelled.align(control)?;
            Ok(vec![vec![("values", labelled.values)]])
        })
    })
}

/// Starts a job that returns probabilities and fitted values after the first `skip` periods.
#[extendr]
fn rs_regime_paths(spec: Robj, values: &[f64], draws: i32, skip: i32, threads: i32) -> Robj {
    guard(|| {
        let posterior = spec::posterior(&spec, values, draws)?;
        job::spawn(threads as usize, move |control| {
            let paths =
                either!(Posterior, &posterior, draws => draws.paths(skip as usize, control))?;
            let join =
                |part: fn(&Paths) -> &Vec<f64>| paths.iter().flat_map(part).copied().collect();
            Ok(vec![vec![
                ("regime_filtered", join(|paths| &paths.regimes[0])),
                ("regime_smoothed", join(|paths| &paths.regimes[1])),
                ("unit_filtered", join(|paths| &paths.units[0])),
                ("unit_smoothed", join(|paths| &paths.units[1])),
                ("fitted", join(|paths| &paths.fitted)),
            ]])
        })
    })
}

/// Starts a job that summarises simulated growth. `request` has `h`, `level`, `seed` and `threads`.
#[extendr]
fn rs_forecast_growth(spec: Robj, values: &[f64], draws: i32, request: Robj) -> Robj {
    guard(|| {
        let (posterior, request) = (
            spec::posterior(&spec, values, draws)?,
            Fields::new(&request)?,
        );
        let (horizon, level, seed) = (
            request.count("h")?,
            request.real("level")?,
            request.seed("seed")?,
        );
        job::spawn(request.count("threads")?, move |control| {
            let summaries =
                either!(Posterior, &posterior, all => all.forecast(horizon, level, seed, control))?;
            Ok(vec![summary_columns(summaries.into_iter())])
        })
    })
}

/// Starts a job that simulates panels. `request` has `nsim` and `seed`.
#[extendr]
fn rs_simulate_regimes(spec: Robj, values: &[f64], draws: i32, request: Robj) -> Robj {
    guard(|| {
        let (posterior, request) = (
            spec::posterior(&spec, values, draws)?,
            Fields::new(&request)?,
        );
        let (panels, seed) = (request.count("nsim")?, request.seed("seed")?);
        job::spawn(1, move |control| {
            let [growth, recession] =
                either!(Posterior, &posterior, draws => draws.simulate(panels, seed, control))?;
            Ok(vec![vec![("growth", growth), ("recession", recession)]])
        })
    })
}

/// Starts a job that scores the values that the specification `complete` has and `spec` lacks.
#[extendr]
fn rs_score_held_out(spec: Robj, values: &[f64], draws: i32, complete: Robj) -> Robj {
    guard(|| {
        let (posterior, complete) = (
            spec::posterior(&spec, values, draws)?,
            spec::blocks(&Fields::new(&complete)?)?,
        );
        job::spawn(1, move |control| {
            let [score, log_predictive] = match (&posterior, &complete) {
                (Posterior::Constant(draws), Blocks::Constant(all)) => draws.score(all, control),
                (Posterior::Drifting(draws), Blocks::Drifting(all)) => draws.score(all, control),
                _ => Err(Error::Internal(
                    "The two models differ in their trend.".into(),
                )),
            }?;
            Ok(vec![vec![
                ("score", vec![score]),
                ("log_predictive", vec![log_predictive]),
            ]])
        })
    })
}

/// Starts a job that summarises a drifting fit's trend growth. `request` has `level` and `threads`.
#[extendr]
fn rs_trend_growth(spec: Robj, values: &[f64], draws: i32, request: Robj) -> Robj {
    guard(|| {
        let request = Fields::new(&request)?;
        let Posterior::Drifting(posterior) = spec::posterior(&spec, values, draws)? else {
            return Err(Error::Internal("The model's trend does not drift.".into()));
        };
        let level = request.real("level")?;
        job::spawn(request.count("threads")?, move |control| {
            Ok(vec![summary_columns(
                posterior.trend_growth(level, control)?.into_iter(),
            )])
        })
    })
}

extendr_module! {
    mod regimes;
    fn rs_pool_modes;
    fn rs_align_clusters;
    fn rs_regime_paths;
    fn rs_forecast_growth;
    fn rs_simulate_regimes;
    fn rs_score_held_out;
    fn rs_trend_growth;
}
