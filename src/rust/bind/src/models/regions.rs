//! Regions given the nation: the nation's paths, the regions' runs, and the jobs that read them.

use extendr_api::prelude::*;
use regcycle_core::mcmc::Draws;
use regcycle_core::potential::regions::{
    AddedUp, Extract, Given, Limits, Nation, Plan, RegionLayout, RegionRun, Regions,
    national_paths, run_regions,
};
use regcycle_core::potential::{Columns, Horizon, PotentialModel, Source, Table};
use regcycle_core::{Control, Error, Result};

use super::potential::{Wanted, horizon, read_draws};
use super::potential_spec::{potential_model, window};
use crate::job;
use crate::mcmc::layout_to_r;
use crate::value::{Arrays, Fields, guard};

fn theta(fields: &Fields) -> Result<Vec<[f64; 2]>> {
    let pairs = fields.reals("theta")?.chunks_exact(2);
    Ok(pairs.map(|x| [x[0], x[1]]).collect())
}

/// The panel's model, with the nation's mean paths.
fn regional_model(spec: &Fields) -> Result<PotentialModel> {
    let model = potential_model(spec)?;
    let nation = Nation {
        values: spec.reals("nation")?,
        periods: model.length,
        kinds: 1,
        theta: &theta(spec)?,
    };
    model.with_nation(nation)
}

#[extendr]
fn rs_national_paths(spec: Robj, values: Robj, request: Robj) -> Robj {
    read_draws(&spec, values, &request, |fields| {
        let given = |fields: Fields| {
            Ok(Given {
                is_gap: fields.flag("is_gap")?,
                window: window(&fields)?,
                values: fields.reals("values")?.to_vec(),
            })
        };
        let extract = Extract {
            first: fields.count("first")?,
            step: fields.count("step")?,
            periods: fields.count("periods")?,
            kinds: fields.count("kinds")?,
            seed: fields.seed("seed")?,
            afresh: fields.flag("afresh")?,
            theta: theta(fields)?,
            given: fields.optional_list("given")?.map(given).transpose()?,
        };
        Ok(
            move |model: &PotentialModel, draws: Draws, control: &Control| {
                let paths = national_paths(model, draws, &extract, control)?;
                Ok(vec![("paths", paths)])
            },
        )
    })
}

#[extendr]
fn rs_regions_layout(spec: Robj) -> Robj {
    guard(|| {
        let spec = Fields::new(&spec)?;
        let model = regional_model(&spec)?;
        let layout = RegionLayout::new(&model, spec.count("targets")?);
        Ok(layout_to_r(layout.layout()))
    })
}

fn run_from_r(fields: &Fields) -> Result<RegionRun> {
    Ok(RegionRun {
        draws: fields.reals("draws")?.to_vec(),
        state: fields.reals("state")?.to_vec(),
        legs: fields.count("legs")?,
        thin: fields.count("thin")?,
        sweeps: fields.count("sweeps")?,
        ..RegionRun::default()
    })
}

/// A region whose arithmetic broke down has no arrays, so that R can name it.
fn run_to_r(run: Result<RegionRun>) -> Result<Arrays> {
    let run = match run {
        Err(Error::Numerical(_)) => return Ok(vec![("draws", Vec::new())]),
        run => run?,
    };
    Ok(vec![
        ("draws", run.draws),
        ("state", run.state),
        ("legs", vec![run.legs as f64]),
        ("thin", vec![run.thin as f64]),
        ("sweeps", vec![run.sweeps as f64]),
        ("worst_row", vec![run.worst_row as f64 + 1.0]),
        ("diagnostics", run.diagnostics.into_flattened()),
    ])
}

/// Starts a job that continues the `runs` of the specification's regions.
#[extendr]
fn rs_run_regions(spec: Robj, request: Robj, threads: i32) -> Robj {
    guard(|| {
        let (spec, fields) = (Fields::new(&spec)?, Fields::new(&request)?);
        let (model, runs) = (regional_model(&spec)?, fields.lists("runs")?);
        let runs = runs.iter().map(run_from_r).collect::<Result<Vec<_>>>()?;
        let plan = Plan {
            seed: fields.seed("seed")?,
            first: fields.count("first")? - 1,
            chains: fields.count("chains")?,
            warmup: fields.count("warmup")?,
            draws: fields.count("draws")?,
            most_sweeps: fields.count("most_sweeps")?,
            limits: Limits {
                rhat: fields.real("rhat")?,
                ess: fields.real("ess")?,
                error: fields.real("error")?,
            },
            targets: spec.count("targets")?,
        };
        job::spawn(threads as usize, move |control| {
            let runs = run_regions(&model, &plan, runs, control);
            runs.into_iter().map(run_to_r).collect()
        })
    })
}

/// What reading the regions' draws needs besides them.
struct Reading {
    nation: Vec<f64>,
    theta: Vec<[f64; 2]>,
    /// How many variables stand before the regions'.
    skipped: usize,
    targets: usize,
    seed: u64,
    horizon: Horizon,
}

impl Reading {
    fn new(fields: &Fields) -> Result<Self> {
        Ok(Self {
            nation: fields.read_only("nation")?.to_vec(),
            theta: theta(fields)?,
            skipped: fields.count("skipped")?,
            targets: fields.count("targets")?,
            seed: fields.seed("fit_seed")?,
            horizon: horizon(fields)?,
        })
    }

    fn regions<'a>(&'a self, model: &'a PotentialModel, draws: Draws<'a>) -> Result<Regions<'a>> {
        let nation = Nation {
            values: &self.nation,
            periods: self.horizon.periods(model).end,
            kinds: self.horizon.kinds(),
            theta: &self.theta,
        };
        let values = &draws.values[self.skipped * draws.count..];
        let (layout, draws) = (
            RegionLayout::new(model, self.targets),
            Draws { values, ..draws },
        );
        Regions::new(model, layout, draws, nation, self.seed, self.horizon)
    }
}

#[extendr]
fn rs_regions_paths(spec: Robj, values: Robj, request: Robj) -> Robj {
    read_draws(&spec, values, &request, |fields| {
        let (reading, wanted) = (Reading::new(fields)?, Wanted::new(fields)?);
        let sums = fields.reals("sums").ok().map(<[f64]>::to_vec);
        // Adding up takes a pass over all regions, which the nation's own paths do not need.
        let adds_up = fields.flag("adds_up")? && !matches!(wanted.request.columns, Columns::Nation);
        Ok(
            move |model: &PotentialModel, draws: Draws, control: &Control| {
                let regions = reading.regions(model, draws)?;
                if !adds_up {
                    return wanted.read(&regions, control);
                }
                let sums = match sums {
                    Some(sums) => Table::of_values(sums, [regions.width(), regions.count()])?,
                    None => regions.aggregate(control)?,
                };
                wanted.read(&AddedUp::new(regions, sums, control)?, control)
            },
        )
    })
}

/// The regions' weighted paths before they are made to add up, which a request may give as `sums`.
#[extendr]
fn rs_regions_sums(spec: Robj, values: Robj, request: Robj) -> Robj {
    read_draws(&spec, values, &request, |fields| {
        let reading = Reading::new(fields)?;
        Ok(
            move |model: &PotentialModel, draws: Draws, control: &Control| {
                let sums = reading.regions(model, draws)?.aggregate(control)?;
                Ok(vec![("sums", sums.into_values())])
            },
        )
    })
}

#[extendr]
fn rs_regions_simulate(spec: Robj, values: Robj, request: Robj) -> Robj {
    read_draws(&spec, values, &request, |fields| {
        let reading = Reading::new(fields)?;
        Ok(
            move |model: &PotentialModel, draws: Draws, control: &Control| {
                let levels = reading.regions(model, draws)?.simulate(control)?;
                Ok(vec![("levels", levels)])
            },
        )
    })
}

extendr_module! {
    mod regions;
    fn rs_national_paths;
    fn rs_regions_layout;
    fn rs_run_regions;
    fn rs_regions_paths;
    fn rs_regions_sums;
    fn rs_regions_simulate;
}
