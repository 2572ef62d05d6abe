//! The nation's level, from its units'.

use crate::series::Sample;

/// A period's level needs units that make up this share of the nation.
const LEAST_COVERAGE: f64 = 0.5;

pub struct Nation {
    /// NaN where too little of the nation is known.
    pub level: Vec<f64>,
    /// The share of the nation, by the units' mean sizes, on which each level rests.
    pub coverage: Vec<f64>,
}

/// The sum of the units, each times its `scale`. Where some are missing, it moves from the last
/// known period as the sum of those known in both does, so that none moves it by entering or
/// leaving.
pub fn nation(units: Sample, scale: &[f64]) -> Nation {
    let mean_size = |(y, scale): (&[f64], &f64)| {
        let known = || y.iter().filter(|y| !y.is_nan());
        scale * known().sum::<f64>() / known().count().max(1) as f64
    };
    let sizes: Vec<f64> = units.iter().zip(scale).map(mean_size).collect();
    let whole: f64 = sizes.iter().sum();
    let mut out = Nation {
        level: vec![f64::NAN; units.periods],
        coverage: vec![f64::NAN; units.periods],
    };
    let mut last_known: Option<usize> = None;
    for t in 0..units.periods {
        let before = last_known.unwrap_or(t);
        let (mut then, mut now, mut size) = (0.0, 0.0, 0.0);
        for i in (0..units.width()).filter(|&i| units.observed(t, i) && units.observed(before, i)) {
            then += scale[i] * units.at(before, i);
            now += scale[i] * units.at(t, i);
            size += sizes[i];
        }
        if size > LEAST_COVERAGE * whole {
            out.level[t] = last_known.map_or(now, |before| out.level[before] / then * now);
            out.coverage[t] = size / whole;
            last_known = Some(t);
        }
    }
    out
}
