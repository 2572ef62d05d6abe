//! The recession models. A specification is made by `recession_spec()` in R.

use extendr_api::prelude::*;
use regcycle_core::Result;
use regcycle_core::mcmc::Model;
use regcycle_core::regimes::{
    Block, Clusters, Independent, Labelled, Moves, Paths, Posterior, Prior, Shape,
};

use crate::job;
use crate::value::{Fields, guard, summary_columns};

fn prior(spec: &Fields) -> Result<Prior> {
    let prior = spec.list("prior")?;
    let pair = |name| prior.reals(name).map(|x| [x[0], x[1]]);
    Ok(Prior {
        mu_mean: pair("mu_mean")?,
        mu_variance: pair("mu_variance")?,
        sigma2_df: prior.real("sigma2_df")?,
        sigma2_sum: prior.real("sigma2_df")? * prior.real("sigma2_scale")?,
        beta_variance: prior.real("beta_variance")?,
        concentration: prior.real("concentration")?,
        starts_in_expansion: prior.text("first_regime")? == "expansion",
    })
}

fn shape(spec: &Fields) -> Result<Shape> {
    let units = spec.count("units")?;
    Ok(Shape {
        periods: spec.reals("growth")?.len() / units,
        units,
        clusters: spec.count("clusters")?,
        covariates: spec.reals("design")?.len() / units,
    })
}

fn clusters(spec: &Fields) -> Result<Clusters> {
    Ok(Clusters {
        block: Block::new(
            spec.reals("growth")?,
            spec.reals("design")?,
            shape(spec)?,
            prior(spec)?,
        )?,
        moves: Moves {
            search: spec.flag("search")?,
            collapsed: spec.flag("collapsed")?,
        },
    })
}

fn independent(spec: &Fields) -> Result<Independent> {
    Independent::new(spec.reals("growth")?, shape(spec)?.periods, prior(spec)?)
}

pub fn model(spec: &Fields) -> Result<Box<dyn Model>> {
    Ok(match spec.text("model")? {
        "clusters" => Box::new(clusters(spec)?),
        _ => Box::new(independent(spec)?),
    })
}

fn blocks(spec: &Robj) -> Result<Vec<Block>> {
    let spec = Fields::new(spec)?;
    Ok(match spec.text("model")? {
        "clusters" => vec![clusters(&spec)?.block],
        _ => independent(&spec)?.blocks,
    })
}

fn posterior(spec: &Robj, values: &[f64], draws: i32) -> Result<Posterior> {
    Ok(Posterior {
        blocks: blocks(spec)?,
        values: values.to_vec(),
        draws: draws as usize,
    })
}

/// Starts a job that returns each chain's `state` with the pooled modes, and its `shortfall`.
#[extendr]
fn rs_pool_modes(spec: Robj, states: List) -> Robj {
    guard(|| {
        let model = clusters(&Fields::new(&spec)?)?;
        let states: Vec<_> = states
            .values()
            .map(|x| x.as_real_vector().unwrap_or_default())
            .collect();
        job::spawn(1, move |control| {
            let pooled = model.pool(&states, control)?;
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
        let posterior = posterior(&spec, values, draws)?;
        job::spawn(threads as usize, move |control| {
            let paths = posterior.paths(skip as usize, control)?;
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
        let (posterior, request) = (posterior(&spec, values, draws)?, Fields::new(&request)?);
        let (horizon, level, seed) = (
            request.count("h")?,
            request.real("level")?,
            request.seed("seed")?,
        );
        job::spawn(request.count("threads")?, move |control| {
            let summaries = posterior.forecast(horizon, level, seed, control)?;
            Ok(vec![summary_columns(summaries.into_iter())])
        })
    })
}

/// Starts a job that simulates panels. `request` has `nsim` and `seed`.
#[extendr]
fn rs_simulate_regimes(spec: Robj, values: &[f64], draws: i32, request: Robj) -> Robj {
    guard(|| {
        let (posterior, request) = (posterior(&spec, values, draws)?, Fields::new(&request)?);
        let (panels, seed) = (request.count("nsim")?, request.seed("seed")?);
        job::spawn(1, move |control| {
            let [growth, recession] = posterior.simulate(panels, seed, control)?;
            Ok(vec![vec![("growth", growth), ("recession", recession)]])
        })
    })
}

/// Starts a job that scores the values that the specification `complete` has and `spec` lacks.
#[extendr]
fn rs_score_held_out(spec: Robj, values: &[f64], draws: i32, complete: Robj) -> Robj {
    guard(|| {
        let (posterior, complete) = (posterior(&spec, values, draws)?, blocks(&complete)?);
        job::spawn(1, move |control| {
            let [score, log_predictive] = posterior.score(&complete, control)?;
            Ok(vec![vec![
                ("score", vec![score]),
                ("log_predictive", vec![log_predictive]),
            ]])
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
}
