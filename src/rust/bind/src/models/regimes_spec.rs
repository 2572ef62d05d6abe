//! Reads the specification that `recession_spec()` makes in R.

use extendr_api::prelude::Robj;
use regcycle_core::Result;
use regcycle_core::mcmc::Model;
use regcycle_core::regimes::{self as constant, Moves, Prior, Shape, drifting};

use crate::value::Fields;

pub enum Clusters {
    Constant(constant::Clusters),
    Drifting(drifting::Clusters),
}

pub enum Blocks {
    Constant(Vec<constant::Block>),
    Drifting(Vec<drifting::Block>),
}

pub enum Posterior {
    Constant(constant::Posterior),
    Drifting(drifting::Posterior),
}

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

fn drifting_prior(drift: &Fields) -> Result<drifting::Prior> {
    let prior = drift.list("prior")?;
    let pair = |name| prior.reals(name).map(|x| [x[0], x[1]]);
    Ok(drifting::Prior {
        depth: pair("depth")?,
        start_variance: prior.real("start_variance")?,
        step: prior.real("step")?,
        step_spread: prior.real("step_spread")?,
        common_step: prior.real("common_step")?,
        common_share: prior.real("common_share")?,
        sigma2: pair("sigma2")?,
        sigma2_common: pair("sigma2_common")?,
        cluster_shock: prior.real("cluster_shock")?,
        transition: prior.reals("transition")?.to_vec(),
        beta_variance: prior.real("beta_variance")?,
        starts_in_expansion: prior.text("first_regime")? == "expansion",
    })
}

fn drifting_data<'a>(spec: &'a Fields, drift: &'a Fields) -> Result<drifting::Data<'a>> {
    Ok(drifting::Data {
        growth: spec.reals("growth")?,
        centre: drift.reals("centre")?,
        scale: drift.reals("scale")?,
        dispersion: drift.reals("dispersion")?,
    })
}

pub fn shape(spec: &Fields) -> Result<Shape> {
    let units = spec.count("units")?;
    Ok(Shape {
        periods: spec.reals("growth")?.len() / units,
        units,
        clusters: spec.count("clusters")?,
        covariates: spec.reals("design")?.len() / units,
    })
}

pub fn clusters(spec: &Fields) -> Result<Clusters> {
    let (design, shape, search) = (spec.reals("design")?, shape(spec)?, spec.flag("search")?);
    Ok(match spec.optional_list("drift")? {
        Some(drift) => {
            let (data, prior) = (drifting_data(spec, &drift)?, drifting_prior(&drift)?);
            let block = drifting::Block::new(data, design, shape, &prior)?;
            Clusters::Drifting(drifting::Clusters { block, search })
        }
        None => {
            let block = constant::Block::new(spec.reals("growth")?, design, shape, prior(spec)?)?;
            Clusters::Constant(constant::Clusters {
                block,
                moves: Moves {
                    search,
                    collapsed: true,
                },
            })
        }
    })
}

fn is_independent(spec: &Fields) -> Result<bool> {
    Ok(spec.text("model")? == "regimes")
}

pub fn blocks(spec: &Fields) -> Result<Blocks> {
    if !is_independent(spec)? {
        return Ok(match clusters(spec)? {
            Clusters::Constant(model) => Blocks::Constant(vec![model.block]),
            Clusters::Drifting(model) => Blocks::Drifting(vec![model.block]),
        });
    }
    let periods = shape(spec)?.periods;
    Ok(match spec.optional_list("drift")? {
        Some(drift) => {
            let (data, prior) = (drifting_data(spec, &drift)?, drifting_prior(&drift)?);
            Blocks::Drifting(drifting::Independent::new(data, periods, &prior)?.blocks)
        }
        None => {
            let growth = spec.reals("growth")?;
            Blocks::Constant(constant::Independent::new(growth, periods, prior(spec)?)?.blocks)
        }
    })
}

pub fn model(spec: &Fields) -> Result<Box<dyn Model>> {
    if is_independent(spec)? {
        return Ok(match blocks(spec)? {
            Blocks::Constant(blocks) => Box::new(constant::Independent { blocks }),
            Blocks::Drifting(blocks) => Box::new(drifting::Independent { blocks }),
        });
    }
    Ok(match clusters(spec)? {
        Clusters::Constant(model) => Box::new(model),
        Clusters::Drifting(model) => Box::new(model),
    })
}

pub fn posterior(spec: &Robj, values: &[f64], draws: i32) -> Result<Posterior> {
    let (spec, values, draws) = (Fields::new(spec)?, values.to_vec(), draws as usize);
    Ok(match blocks(&spec)? {
        Blocks::Constant(blocks) => Posterior::Constant(constant::Posterior {
            blocks,
            values,
            draws,
        }),
        Blocks::Drifting(blocks) => Posterior::Drifting(drifting::Posterior {
            blocks,
            values,
            draws,
            periods: spec.list("drift")?.count("periods")?,
            independent: is_independent(&spec)?,
        }),
    })
}
