//! The chain runner. A model supplies a start, a sweep and what to record.
//!
//! A chain runs in legs. Between legs it is only a vector of numbers, and each leg has a random
//! stream of its own, so the next leg gives the same draws on any thread, machine or day.

use rayon::prelude::*;

use super::model::{Model, Stage};
use crate::random::stream;
use crate::{Control, Error, Result};

/// A stretch of one chain.
#[derive(Debug, Clone, Default)]
pub struct Leg {
    pub seed: u64,
    pub chain: u64,
    /// How many legs the chain has run before.
    pub index: u64,
    /// Where the chain stands; empty for a new one.
    pub state: Vec<f64>,
    pub warmup: usize,
    pub draws: usize,
    pub thin: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub struct LegResult {
    /// Draws by variables, the draw varying fastest.
    pub draws: Vec<f64>,
    pub state: Vec<f64>,
}

/// Runs one leg, counting each sweep on `control`.
pub fn run_leg(model: &dyn Model, leg: &Leg, control: &Control) -> Result<LegResult> {
    let mut rng = stream(leg.seed, &[leg.chain, leg.index]);
    let mut chain = if leg.state.is_empty() {
        model.start(&mut rng, control)?
    } else {
        model.resume(&leg.state)?
    };
    for sweep in 0..leg.warmup {
        chain.sweep(
            &mut rng,
            Stage::Warmup {
                sweep,
                of: leg.warmup,
            },
            control,
        )?;
        control.advance(1)?;
    }
    let mut draw = vec![0.0; model.layout().width()];
    let mut draws = vec![0.0; draw.len() * leg.draws];
    for kept in 0..leg.draws {
        for _ in 0..leg.thin {
            chain.sweep(&mut rng, Stage::Sampling, control)?;
            control.advance(1)?;
        }
        chain.record(&mut draw);
        check_finite(&draw)?;
        for (column, &value) in draws.chunks_exact_mut(leg.draws).zip(&draw) {
            column[kept] = value;
        }
    }
    model.complete(&mut draws, leg.draws, control)?;
    check_finite(&draws)?;
    Ok(LegResult {
        draws,
        state: chain.save(),
    })
}

fn check_finite(values: &[f64]) -> Result<()> {
    if values.iter().all(|value| value.is_finite()) {
        return Ok(());
    }
    Err(Error::Numerical(
        "The sampler reached a value that is not finite. Check the scale of the data and the prior."
            .into(),
    ))
}

/// Runs legs side by side on the current pool. The first failure stops the rest.
pub fn run_legs(legs: &[(&dyn Model, Leg)], control: &Control) -> Result<Vec<LegResult>> {
    let results: Vec<Result<LegResult>> = legs
        .par_iter()
        .with_max_len(1)
        .map(|(model, leg)| run_leg(*model, leg, control).inspect_err(|_| control.cancel()))
        .collect();
    let cause = results
        .iter()
        .filter_map(|r| r.as_ref().err())
        .find(|e| **e != Error::Cancelled);
    match cause {
        Some(error) => Err(error.clone()),
        None => results.into_iter().collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::with_threads;
    use crate::mcmc::layout::{Layout, Role};
    use crate::mcmc::model::Chain;
    use crate::random::{Rng, normal};

    /// A random walk that also counts its sweeps.
    struct Walk([f64; 2]);

    impl Model for Walk {
        fn layout(&self) -> Layout {
            Layout::default().block(&["sweeps", "walk"], Role::Parameter, &[])
        }
        fn start(&self, _: &mut Rng, _: &Control) -> Result<Box<dyn Chain + '_>> {
            self.resume(&self.0)
        }
        fn resume(&self, state: &[f64]) -> Result<Box<dyn Chain + '_>> {
            Ok(Box::new(Walk([state[0], state[1]])))
        }
    }

    impl Chain for Walk {
        fn sweep(&mut self, rng: &mut Rng, _: Stage, _: &Control) -> Result<()> {
            self.0 = [self.0[0] + 1.0, self.0[1] + normal(rng)];
            Ok(())
        }
        fn record(&mut self, draw: &mut [f64]) {
            draw.copy_from_slice(&self.0);
        }
        fn save(&self) -> Vec<f64> {
            self.0.to_vec()
        }
    }

    fn run(model: &Walk, threads: usize, control: &Control) -> Result<Vec<LegResult>> {
        let leg = |chain| Leg {
            chain,
            warmup: 5,
            draws: 3,
            thin: 2,
            ..Leg::default()
        };
        let legs: Vec<_> = (0..4)
            .map(|chain| (model as &dyn Model, leg(chain)))
            .collect();
        with_threads(threads, || run_legs(&legs, control))
    }

    #[test]
    fn chains_thin_differ_and_ignore_the_threads() {
        let control = Control::default();
        let one = run(&Walk([0.0; 2]), 1, &control).unwrap();
        assert_eq!(control.done(), 44);
        assert_eq!(one[0].draws[..3], [7.0, 9.0, 11.0]);
        assert_ne!(one[0].draws, one[1].draws);
        assert_eq!(one, run(&Walk([0.0; 2]), 2, &control).unwrap());
    }

    #[test]
    fn a_failure_is_reported_rather_than_the_cancelling_it_causes() {
        let control = Control::default();
        let failed = run(&Walk([f64::NAN; 2]), 2, &control);
        assert!(matches!(failed, Err(Error::Numerical(_))));
        assert_eq!(run(&Walk([0.0; 2]), 2, &control), Err(Error::Cancelled));
    }
}
