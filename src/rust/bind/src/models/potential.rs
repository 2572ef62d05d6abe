//! Potential output: the jobs that read a fit's draws.

use extendr_api::prelude::*;
use regcycle_core::mcmc::{Draws, Model};
use regcycle_core::potential::{
    Columns, Fitted, Horizon, PotentialModel, Request, Scale, Set, Source, View, path_draws, paths,
    scales, simulate,
};
use regcycle_core::{Control, Result};

use super::potential_spec::potential_model;
use crate::job;
use crate::value::{Arrays, Fields, guard, summary_columns};

pub fn model(spec: &Fields) -> Result<Box<dyn Model>> {
    Ok(Box::new(potential_model(spec)?))
}

/// Starts a job that reads a fit's draws. `prepare` takes what it needs from the request.
pub fn read_draws<Work>(
    spec: &Robj,
    values: Robj,
    request: &Robj,
    prepare: impl FnOnce(&Fields) -> Result<Work>,
) -> Robj
where
    Work: FnOnce(&PotentialModel, Draws, &Control) -> Result<Arrays> + Send + 'static,
{
    guard(|| {
        let (model, request) = (potential_model(&Fields::new(spec)?)?, Fields::new(request)?);
        job::spawn_on_draws(model, values, request.count("count")?, &request, prepare)
    })
}

pub fn horizon(fields: &Fields) -> Result<Horizon> {
    Ok(Horizon {
        rows: fields.count("horizon")?,
        seed: fields.seed("seed")?,
    })
}

fn set(fields: &Fields) -> Result<Set> {
    Ok(Set {
        weights: fields.reals("weights")?.to_vec(),
        level_weights: fields.reals("level_weights")?.to_vec(),
    })
}

/// The paths that R asks for: their summaries or, with `positions`, the draws of some.
pub struct Wanted {
    pub request: Request,
    level: f64,
    positions: Option<Vec<usize>>,
}

impl Wanted {
    pub fn new(fields: &Fields) -> Result<Self> {
        let columns = match fields.text("columns")? {
            "units" => Columns::Units,
            "aggregate" => Columns::Aggregate,
            "nation" => Columns::Nation,
            _ => Columns::Sets(
                fields
                    .lists("sets")?
                    .iter()
                    .map(set)
                    .collect::<Result<_>>()?,
            ),
        };
        let view = View {
            first: fields.count("first")? - 1,
            periods: fields.count("periods")?,
            length: fields.count("length")?,
            scale: match fields.text("scale")? {
                "level" => Scale::Level,
                "growth" => Scale::Growth,
                _ => Scale::Log,
            },
            labour_share: fields.real("labour_share").ok(),
        };
        let positions = fields.reals("positions").ok();
        Ok(Self {
            request: Request {
                relative: fields.flag("relative")?,
                columns,
                view,
            },
            level: fields.real("level")?,
            positions: positions.map(|x| x.iter().map(|&x| x as usize - 1).collect()),
        })
    }

    pub fn read(&self, source: &dyn Source, control: &Control) -> Result<Arrays> {
        Ok(match &self.positions {
            Some(at) => vec![("draws", path_draws(source, &self.request, at, control)?)],
            None => summary_columns(paths(source, &self.request, self.level, control)?.into_iter()),
        })
    }
}

#[extendr]
fn rs_potential_paths(spec: Robj, values: Robj, request: Robj) -> Robj {
    read_draws(&spec, values, &request, |fields| {
        let (wanted, horizon) = (Wanted::new(fields)?, horizon(fields)?);
        Ok(
            move |model: &PotentialModel, draws: Draws, control: &Control| {
                wanted.read(&Fitted::new(model, draws, horizon), control)
            },
        )
    })
}

#[extendr]
fn rs_potential_scales(spec: Robj, values: Robj, request: Robj) -> Robj {
    read_draws(&spec, values, &request, |fields| {
        let level = fields.real("level")?;
        Ok(
            move |model: &PotentialModel, draws: Draws, control: &Control| {
                let found = scales(model, draws, level, control)?;
                let mut columns = summary_columns(found.iter().map(|x| x.1));
                columns.push(("probability", found.iter().map(|x| x.0).collect()));
                Ok(columns)
            },
        )
    })
}

#[extendr]
fn rs_potential_simulate(spec: Robj, values: Robj, request: Robj) -> Robj {
    read_draws(&spec, values, &request, |fields| {
        let (count, seed) = (fields.count("nsim")?, fields.seed("seed")?);
        Ok(
            move |model: &PotentialModel, draws: Draws, control: &Control| {
                Ok(vec![(
                    "levels",
                    simulate(model, draws, count, seed, control)?,
                )])
            },
        )
    })
}

extendr_module! {
    mod potential;
    fn rs_potential_paths;
    fn rs_potential_scales;
    fn rs_potential_simulate;
}
