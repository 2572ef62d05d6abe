//! The chain runner, a draw's layout, diagnostics and summaries.

use extendr_api::prelude::*;
use regcycle_core::Result;
use regcycle_core::mcmc::{DrawBlock, Layout, Leg, Summary, diagnostics, run_legs};

use crate::job;
use crate::models::model;
use crate::value::{Fields, arrays_to_r, columns, guard, summary_columns};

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

/// A block's `term`, `role`, `size` and `axes`: each one's positions, from 1, under its name.
fn block_to_r(block: &DrawBlock) -> Robj {
    let axes = block.axes.iter().map(|axis| {
        let positions: Vec<i32> = axis.positions.clone().map(|at| at as i32 + 1).collect();
        (axis.name, Robj::from(positions))
    });
    let axes = List::from_pairs(axes.collect::<Vec<_>>());
    let (role, size) = (block.role.name(), block.size() as f64);
    list!(term = block.term, role = role, size = size, axes = axes).into()
}

/// The `blocks` of a draw, in order, and its named `subsets` of terms.
pub fn layout_to_r(layout: Layout) -> Robj {
    let blocks = List::from_values(layout.blocks.iter().map(block_to_r));
    let subsets = layout
        .subsets
        .into_iter()
        .map(|(name, terms)| (name, Robj::from(terms)));
    let subsets = List::from_pairs(subsets.collect::<Vec<_>>());
    list!(blocks = blocks, subsets = subsets).into()
}

#[extendr]
fn rs_draw_layout(spec: Robj) -> Robj {
    guard(|| Ok(layout_to_r(model(&Fields::new(&spec)?)?.layout())))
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

/// Summarises each run of `draws` values.
#[extendr]
fn rs_summarise(values: &[f64], draws: i32, level: f64) -> Robj {
    guard(|| {
        let summaries = values
            .chunks(draws as usize)
            .map(|x| Summary::new(&mut x.to_vec(), level));
        arrays_to_r(summary_columns(summaries))
    })
}

extendr_module! {
    mod mcmc;
    fn rs_run_legs;
    fn rs_draw_layout;
    fn rs_diagnose;
    fn rs_summarise;
}
