//! The output gap.

use extendr_api::prelude::*;
use regcycle_core::gap::{
    Data, GapModel, GapSampler, Plan, Prior, Request, Tuning, aggregate_paths, impulse_responses,
    simulate, tune, unit_paths, variance_shares,
};
use regcycle_core::mcmc::{Draws, Model, Summary};
use regcycle_core::priors::{BoundedNormal, InverseGamma};
use regcycle_core::{Control, Result};

use crate::job;
use crate::mcmc::summary_columns;
use crate::value::{Arrays, Fields, guard};

fn gap_model(spec: &Fields) -> Result<GapModel> {
    // `normals` has a column for each of phi1, phi2 and the units' coefficients.
    let (normals, variances) = (
        spec.reals("normals")?.as_chunks().0,
        spec.reals("variances")?.as_chunks().0,
    );
    let normal = |k: usize| {
        let [mean, sd, lower, upper] = normals[k];
        BoundedNormal {
            mean,
            sd,
            lower,
            upper,
        }
    };
    let variance = |k: usize| {
        let [shape, scale] = variances[k];
        InverseGamma { shape, scale }
    };
    Ok(GapModel {
        data: Data::new(spec.reals("levels")?, spec.count("periods")?)?,
        prior: Prior {
            phi: std::array::from_fn(normal),
            coefficients: std::array::from_fn(|k| normal(k + 2)),
            variances: std::array::from_fn(variance),
            anchor: spec.count("anchor")? - 1,
            outlier_probability: spec.real("outlier_probability")?,
        },
        national: spec.flag("national")?,
        weights: spec.reals("weights")?.to_vec(),
    })
}

pub fn model(spec: &Fields) -> Result<Box<dyn Model>> {
    Ok(Box::new(GapSampler {
        model: gap_model(spec)?,
        tuning: Tuning::from_numbers(spec.reals("atlas")?)?,
    }))
}

/// Starts a job that returns the `tuning`, the chains' `starts`, and the `jump_steps` in a sweep.
#[extendr]
fn rs_gap_survey(spec: Robj, request: Robj) -> Robj {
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
                ("atlas", found.tuning.flatten()),
                ("starts", found.starts.concat()),
                ("jump_steps", vec![found.tuning.jump_steps()]),
            ]])
        })
    })
}

/// Starts a job that reads a fit's draws. `prepare` takes what it needs from the request.
fn read_draws<Work>(
    spec: &Robj,
    values: &[f64],
    request: &Robj,
    prepare: impl FnOnce(&Fields) -> Result<Work>,
) -> Robj
where
    Work: FnOnce(&GapModel, Draws, &Control) -> Result<Arrays> + Send + 'static,
{
    guard(|| {
        let (model, request) = (gap_model(&Fields::new(spec)?)?, Fields::new(request)?);
        let count = values.len() / self::model(&Fields::new(spec)?)?.width();
        let (values, work) = (
            values[..count * model.state_width()].to_vec(),
            prepare(&request)?,
        );
        job::spawn(request.count("threads")?, move |control| {
            Ok(vec![work(
                &model,
                Draws {
                    values: &values,
                    count,
                },
                control,
            )?])
        })
    })
}

fn table(summaries: Vec<Summary>) -> Arrays {
    summary_columns(summaries.into_iter())
}

#[extendr]
fn rs_gap_paths(spec: Robj, values: &[f64], request: Robj) -> Robj {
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
fn rs_gap_shares(spec: Robj, values: &[f64], request: Robj) -> Robj {
    read_draws(&spec, values, &request, |fields| {
        let level = fields.real("level")?;
        Ok(move |model: &GapModel, draws: Draws, control: &Control| {
            variance_shares(model, draws, level, control).map(table)
        })
    })
}

#[extendr]
fn rs_gap_responses(spec: Robj, values: &[f64], request: Robj) -> Robj {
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
fn rs_gap_simulate(spec: Robj, values: &[f64], request: Robj) -> Robj {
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
    fn rs_gap_survey;
    fn rs_gap_paths;
    fn rs_gap_shares;
    fn rs_gap_responses;
    fn rs_gap_simulate;
}
