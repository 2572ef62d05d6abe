//! Two approximations to the ideal band-pass filter. Their trend is the series less the cycle.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

use rustfft::FftPlannerScalar;
use rustfft::num_complex::Complex64;

use crate::series::SeriesFilter;
use crate::simd::correlate;
use crate::{Control, Result};

/// Up to this many periods, a direct convolution beats the Fourier transform.
const DIRECT: usize = 1000;

/// The shortest and the longest cycle to keep, in periods.
#[derive(Debug, Clone, Copy)]
pub struct Band {
    pub shortest: f64,
    pub longest: f64,
}

impl Band {
    /// The ideal filter's weight on the value `lag` periods away, on either side.
    pub fn weight(&self, lag: usize) -> f64 {
        let (high, low, j) = (TAU / self.shortest, TAU / self.longest, lag as f64);
        match lag {
            0 => (high - low) / PI,
            _ => ((j * high).sin() - (j * low).sin()) / (PI * j),
        }
    }
}

/// Baxter and King (1999): the ideal weights as far as `reach` on each side, shifted to sum to
/// zero. There is no estimate within `reach` of an end or of a missing value.
pub struct BaxterKing {
    weights: Vec<f64>,
}

impl BaxterKing {
    pub fn new(band: Band, reach: usize) -> Self {
        let ideal: Vec<f64> = (0..=2 * reach)
            .map(|at| band.weight(at.abs_diff(reach)))
            .collect();
        let mean = ideal.iter().sum::<f64>() / ideal.len() as f64;
        Self {
            weights: ideal.iter().map(|weight| weight - mean).collect(),
        }
    }
}

impl SeriesFilter for BaxterKing {
    fn apply(
        &mut self,
        y: &[f64],
        trend: &mut [f64],
        _: &mut [f64],
        control: &Control,
    ) -> Result<bool> {
        let reach = self.weights.len() / 2;
        let Some(inner) = trend.get_mut(reach..y.len().saturating_sub(reach)) else {
            return Ok(false);
        };
        for (first, part) in (0..).step_by(DIRECT).zip(inner.chunks_mut(DIRECT)) {
            control.check()?;
            correlate(part, &self.weights, &y[first..]);
            for (x, y) in part.iter_mut().zip(&y[first + reach..]) {
                *x = y - *x;
            }
        }
        Ok(inner.iter().any(|x| !x.is_nan()))
    }
}

/// Christiano and Fitzgerald's (2003) filter for a random walk with drift. It is the ideal filter
/// on the series carried on for ever along the line through its ends. Less that line the series is
/// zero outside the sample, so this is one convolution. No value may be missing.
pub struct ChristianoFitzgerald {
    band: Band,
    /// For a direct convolution: the weights from one end of the longest series so far to the
    /// other.
    weights: Vec<f64>,
    detrended: Vec<f64>,
    /// The scalar transforms give the same bits on every processor.
    planner: FftPlannerScalar<f64>,
    /// By length of transform: that of the weights, which is real, over the length.
    responses: HashMap<usize, Vec<f64>>,
    values: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl ChristianoFitzgerald {
    pub fn new(band: Band) -> Self {
        Self {
            band,
            weights: Vec::new(),
            detrended: Vec::new(),
            planner: FftPlannerScalar::new(),
            responses: HashMap::new(),
            values: Vec::new(),
            scratch: Vec::new(),
        }
    }

    fn transform(&mut self) {
        let plan = self.planner.plan_fft_forward(self.values.len());
        self.scratch
            .resize(plan.get_inplace_scratch_len(), Complex64::ZERO);
        plan.process_with_scratch(&mut self.values, &mut self.scratch);
    }

    fn convolve_directly(&mut self, cycle: &mut [f64]) {
        let reach = cycle.len() - 1;
        if self.weights.len() <= 2 * reach {
            let weights = (0..=2 * reach).map(|at| self.band.weight(at.abs_diff(reach)));
            self.weights = weights.collect();
        }
        let weights = &self.weights[self.weights.len() / 2 - reach..];
        correlate(cycle, &self.detrended, weights);
        cycle.reverse();
    }

    fn convolve_by_transform(&mut self, cycle: &mut [f64]) {
        let size = (2 * cycle.len()).next_power_of_two();
        if !self.responses.contains_key(&size) {
            let weights = (0..size).map(|at| self.band.weight(at.min(size - at)));
            self.values = weights.map(Complex64::from).collect();
            self.transform();
            let response = self.values.iter().map(|x| x.re / size as f64);
            self.responses.insert(size, response.collect());
        }
        self.values.clear();
        self.values
            .extend(self.detrended.iter().map(Complex64::from));
        self.values.resize(size, Complex64::ZERO);
        self.transform();
        // The forward transform of the conjugate inverts it, since the result is real.
        for (x, gain) in self.values.iter_mut().zip(&self.responses[&size]) {
            *x = x.conj() * gain;
        }
        self.transform();
        for (cycle, x) in cycle.iter_mut().zip(&self.values) {
            *cycle = x.re;
        }
    }
}

impl SeriesFilter for ChristianoFitzgerald {
    fn apply(&mut self, y: &[f64], trend: &mut [f64], _: &mut [f64], _: &Control) -> Result<bool> {
        if y.len() < 3 {
            return Ok(false);
        }
        let drift = (y[y.len() - 1] - y[0]) / (y.len() - 1) as f64;
        let detrended = y
            .iter()
            .enumerate()
            .map(|(t, x)| x - y[0] - t as f64 * drift);
        self.detrended.clear();
        self.detrended.extend(detrended);
        if y.len() <= DIRECT {
            self.convolve_directly(trend);
        } else {
            self.convolve_by_transform(trend);
        }
        for (x, y) in trend.iter_mut().zip(y) {
            *x = y - *x;
        }
        Ok(true)
    }
}
