//! Impulse responses, worked out for each draw and then summarised.

use rayon::prelude::*;

use crate::gap::model::definition::GapModel;
use crate::gap::model::terms::{Term, Term::*};
use crate::mcmc::{Draws, Summary};
use crate::{Control, Result};

/// The responses of the output and unemployment gaps to a common cycle shock of 1, at horizons 0 to
/// `horizon`: by horizon within series within unit, or for the aggregate alone.
pub fn impulse_responses(
    model: &GapModel,
    draws: Draws,
    horizon: usize,
    aggregate: bool,
    level: f64,
    control: &Control,
) -> Result<Vec<Summary>> {
    // The common cycle's response by draw, from one period before the shock.
    let mut common = vec![vec![0.0; draws.count], vec![1.0; draws.count]];
    for h in 0..horizon {
        let next = |draw: usize| {
            draws.variable(0)[draw] * common[h + 1][draw]
                + draws.variable(1)[draw] * common[h][draw]
        };
        common.push((0..draws.count).map(next).collect());
    }
    let respond = |members: Vec<(usize, f64)>| {
        let loading = |theta: Option<Term>| -> Vec<f64> {
            let mut sums = vec![0.0; draws.count];
            for &(unit, weight) in &members {
                for (draw, sum) in sums.iter_mut().enumerate() {
                    let theta = theta.map_or(1.0, |term| model.term_draws(draws, term, unit)[draw]);
                    *sum += weight * theta * model.term_draws(draws, Alpha, unit)[draw];
                }
            }
            sums
        };
        let mut summaries = Vec::new();
        for (now, lag) in [
            (loading(None), vec![0.0; draws.count]),
            (loading(Some(Theta1)), loading(Some(Theta2))),
        ] {
            for pair in common.windows(2) {
                control.check()?;
                let mut responses: Vec<f64> = (0..draws.count)
                    .map(|d| now[d] * pair[1][d] + lag[d] * pair[0][d])
                    .collect();
                summaries.push(Summary::new(&mut responses, level));
            }
        }
        Ok(summaries)
    };
    if aggregate {
        return respond(model.weights.iter().copied().enumerate().collect());
    }
    let units = (0..model.data.units)
        .into_par_iter()
        .map(|unit| respond(vec![(unit, 1.0)]));
    Ok(units.collect::<Result<Vec<_>>>()?.concat())
}
