//! The output gap. A specification is made by `gap_spec()` in R.

use extendr_api::prelude::*;
use regcycle_core::gap::{
    Data, GapModel, GapSampler, Plan, Prior, Request, Tuning, aggregate_paths,
    count_missing_changes, impulse_responses, simulate, tune, unit_paths, variance_shares,
};
use regcycle_core::mcmc::{Draws, Model, Summary};
use regcycle_core::priors::{BoundedNormal, InverseGamma};
use regcycle_core::{Control, Result};

use crate::value::{Arrays, Fields, guard, summary_columns};
use crate::{job, memory};

fn prior(spec: &Fields) -> Result<Prior> {
    let terms = spec.list("prior")?;
    let normal = |term: &str| {
        let prior = terms.list(term)?;
        Ok(BoundedNormal {
            mean: prior.real("mean")?,
            sd: prior.real("sd")?,
            lower: prior.real("lower")?,
            upper: prior.real("upper")?,
        })
    };
    let variance = |term: &str| {
        let prior = terms.list(term)?;
        Ok(InverseGamma {
            shape: prior.real("shape")?,
            scale: prior.real("scale")?,
        })
    };
    Prior::from_names(
        normal,
        variance,
        spec.count("anchor")? - 1,
        spec.real("outlier_probability")?,
    )
}

fn gap_model(spec: &Fields) -> Result<GapModel> {
    Ok(GapModel {
        data: Data::new(spec.reals("levels")?, spec.count("periods")?)?,
        prior: prior(spec)?,
        national: spec.flag("national")?,
        weights: spec.reals("weights")?.to_vec(),
    })
}

fn sampler(spec: &Fields) -> Result<GapSampler> {
    let tuning = match spec.optional_list("tuning")? {
        Some(saved) => Tuning::from_numbers(saved.count("version")?, saved.reals("values")?)?,
        None => Tuning::default(),
    };
    Ok(GapSampler {
        model: gap_model(spec)?,
        tuning,
    })
}

pub fn model(spec: &Fields) -> Result<Box<dyn Model>> {
    Ok(Box::new(sampler(spec)?))
}

/// How many numbers the missing values in `levels` add to a draw.
#[extendr]
fn rs_gap_missing_changes(levels: Robj, periods: i32) -> Robj {
    guard(|| {
        let count = count_missing_changes(memory::read_only(&levels)?, periods as usize);
        Ok((count as f64).into())
    })
}

/// Starts a job that returns the tuning's `version` and `values`, the chains' `starts`, and the
/// `jump_steps` in a sweep. `known` holds draws of the layout's subset `parameters`.
#[extendr]
fn rs_gap_tune(spec: Robj, request: Robj) -> Robj {
    guard(|| {
        let (model, request) = (gap_model(&Fields::new(&spec)?)?, Fields::new(&request)?);
        let plan = Plan {
            seed: request.seed("seed")?,
            sweeps: request.count("sweeps")?,
            starts: request.count("starts")?,
            known: request
                .reals("known")?
                .chunks(model.parameter_width())
                .map(<[f64]>::to_vec)
                .collect(),
            chains: request.count("chains")?,
        };
        job::spawn(request.count("threads")?, move |control| {
            let found = tune(&model, &plan, control)?;
            Ok(vec![vec![
                ("version", vec![Tuning::VERSION as f64]),
                ("values", found.tuning.flatten()),
                ("starts", found.starts.concat()),
                ("jump_steps", vec![found.tuning.jump_steps()]),
            ]])
        })
    })
}

/// Starts a job that reads a fit's draws. `prepare` takes what it needs from the request.
fn read_draws<Work>(
    spec: &Robj,
    values: Robj,
    request: &Robj,
    prepare: impl FnOnce(&Fields) -> Result<Work>,
) -> Robj
where
    Work: FnOnce(&GapModel, Draws, &Control) -> Result<Arrays> + Send + 'static,
{
    guard(|| {
        let sampler = sampler(&Fields::new(spec)?)?;
        let (count, model) = (values.len() / sampler.layout().width(), sampler.model);
        job::spawn_on_draws(model, values, count, &Fields::new(request)?, prepare)
    })
}

fn table(summaries: Vec<Summary>) -> Arrays {
    summary_columns(summaries.into_iter())
}

#[extendr]
fn rs_gap_paths(spec: Robj, values: Robj, request: Robj) -> Robj {
    read_draws(&spec, values, &request, |fields| {
        let paths = if fields.flag("by_unit")? {
            unit_paths
        } else {
            aggregate_paths
        };
        let request = Request {
            seed: fields.seed("seed")?,
            level: fields.real("level")?,
            reference: fields.count("before")?..fields.count("last")?,
            horizon: fields.count("horizon")?,
        };
        Ok(move |model: &GapModel, draws: Draws, control: &Control| {
            paths(model, draws, &request, control).map(table)
        })
    })
}

#[extendr]
fn rs_gap_shares(spec: Robj, values: Robj, request: Robj) -> Robj {
    read_draws(&spec, values, &request, |fields| {
        let level = fields.real("level")?;
        Ok(move |model: &GapModel, draws: Draws, control: &Control| {
            variance_shares(model, draws, level, control).map(table)
        })
    })
}

#[extendr]
fn rs_gap_responses(spec: Robj, values: Robj, request: Robj) -> Robj {
    read_draws(&spec, values, &request, |fields| {
        let (horizon, by_unit, level) = (
            fields.count("horizon")?,
            fields.flag("by_unit")?,
            fields.real("level")?,
        );
        Ok(move |model: &GapModel, draws: Draws, control: &Control| {
            impulse_responses(model, draws, horizon, !by_unit, level, control).map(table)
        })
    })
}

#[extendr]
fn rs_gap_simulate(spec: Robj, values: Robj, request: Robj) -> Robj {
    read_draws(&spec, values, &request, |fields| {
        let (count, seed) = (fields.count("nsim")?, fields.seed("seed")?);
        Ok(move |model: &GapModel, draws: Draws, control: &Control| {
            Ok(vec![(
                "levels",
                simulate(model, draws, count, seed, control)?,
            )])
        })
    })
}

extendr_module! {
    mod gap;
    fn rs_gap_missing_changes;
    fn rs_gap_tune;
    fn rs_gap_paths;
    fn rs_gap_shares;
    fn rs_gap_responses;
    fn rs_gap_simulate;
}
