//! Variance shares, worked out for each draw and then summarised.

use crate::gap::model::definition::GapModel;
use crate::gap::model::terms::Term::*;
use crate::mcmc::{Draws, Summary};
use crate::{Control, Result, ar2};

/// The aggregate's `growth_cycle`; then, in a panel, each unit's `cycle_common`, `trend_common` and
/// `growth_cycle`.
pub fn variance_shares(
    model: &GapModel,
    draws: Draws,
    level: f64,
    control: &Control,
) -> Result<Vec<Summary>> {
    let common: Vec<(f64, f64)> = draws
        .variable(0)
        .iter()
        .zip(draws.variable(1))
        .map(|(&a, &b)| {
            (
                ar2::autocovariances([a, b])[0],
                ar2::variance_of_change([a, b]),
            )
        })
        .collect();
    let share = |part: f64, rest: f64| part / (part + rest);
    // For each draw: the aggregate's two loadings, and the variances that its units add.
    let mut totals = vec![[0.0; 4]; draws.count];
    let mut summaries = Vec::new();
    for (unit, weight) in model.weights.iter().enumerate() {
        control.check()?;
        let mut shares = [(); 3].map(|()| vec![0.0; draws.count]);
        for (draw, (total, &(cycle, change))) in totals.iter_mut().zip(&common).enumerate() {
            let [alpha, delta, rho, trend, own] = [Alpha, DeltaY, Rho, Sigma2Y, Sigma2Cycle]
                .map(|term| model.term_draws(draws, term, unit)[draw]);
            // The national model's cycle variance scales the common cycle, as a loading would.
            let (alpha, own) = if model.national {
                (own.sqrt(), 0.0)
            } else {
                (alpha, own)
            };
            let own_change = 2.0 * own / (1.0 + rho);
            shares[0][draw] = share(alpha * alpha * cycle, own / (1.0 - rho * rho));
            shares[1][draw] = share(delta * delta, trend);
            shares[2][draw] = share(alpha * alpha * change + own_change, delta * delta + trend);
            let parts = [alpha, delta, weight * own_change, weight * trend];
            total
                .iter_mut()
                .zip(parts)
                .for_each(|(total, part)| *total += weight * part);
        }
        if !model.national {
            summaries.extend(shares.map(|mut shares| Summary::new(&mut shares, level)));
        }
    }
    let growth = |(&[alpha, delta, own, trend], common): (&[f64; 4], &(f64, f64))| {
        share(alpha * alpha * common.1 + own, delta * delta + trend)
    };
    summaries.insert(
        0,
        Summary::new(
            &mut totals.iter().zip(&common).map(growth).collect::<Vec<_>>(),
            level,
        ),
    );
    Ok(summaries)
}
