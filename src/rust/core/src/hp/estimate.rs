//! A whole fit: the preliminary correlation, `lambda`, the trends and the cycles' covariance.

use nalgebra::DMatrix;

use super::joint::Joint;
use super::refusal::Refusal;
use super::separate;
use super::smoothness::Smoothness;
use crate::Control;
use crate::numerics::correlation;
use crate::series::{Sample, is_straight};

#[derive(Clone, Copy)]
pub enum Target {
    Lambda(f64),
    Smoothness(f64),
}

pub struct Request {
    pub target: Target,
    /// The cycles' correlation matrix, or `None` to estimate it.
    pub rho: Option<DMatrix<f64>>,
    pub joint: bool,
}

pub struct Estimate {
    pub lambda: f64,
    /// The `lambda` of the preliminary correlation, if there was one.
    pub lambda0: Option<f64>,
    /// The given or preliminary correlation matrix.
    pub rho: DMatrix<f64>,
    /// The index at `rho`.
    pub smoothness: f64,
    /// The index of the filter that was applied.
    pub achieved: f64,
    /// The cycles' standard deviations when filtered separately.
    pub scale: Vec<f64>,
    pub covariance: DMatrix<f64>,
    /// The number of periods from the first observation to the last.
    pub periods: usize,
}

/// Fits the two-sided filter, writing the trends to `trend`.
pub fn estimate(
    y: Sample,
    request: &Request,
    trend: &mut [f64],
    control: &Control,
) -> Result<Estimate, Refusal> {
    let counts = y.counts();
    if let Some((series, &count)) = counts.iter().enumerate().find(|entry| *entry.1 < 3) {
        return Err(Refusal::TooFew { series, count });
    }
    if let Some(series) = y.iter().position(|y| request.joint && is_straight(y)) {
        return Err(Refusal::Straight { series });
    }
    let periods = y.span().len();
    let choose = |index: &Smoothness| match request.target {
        Target::Lambda(lambda) => Ok(lambda),
        Target::Smoothness(target) => index.lambda(target, control),
    };
    let mut filter_separately = |lambda: f64| {
        let covariance = separate::covariance(y, &counts, lambda, trend, control)?;
        let unusable = |&i: &usize| {
            !(1e-280..1e280).contains(&covariance[(i, i)]) && !is_straight(y.series(i))
        };
        match (0..y.width()).find(unusable) {
            Some(series) => Err(Refusal::Magnitude { series }),
            None => Ok(covariance),
        }
    };

    let uncorrelated = Smoothness::uncorrelated(periods);
    let (rho, lambda0) = match &request.rho {
        Some(rho) => (rho.clone(), None),
        None if y.width() == 1 => (DMatrix::identity(1, 1), None),
        None => {
            let lambda0 = separate::preliminary_lambda(y, choose(&uncorrelated)?);
            let covariance = filter_separately(lambda0)?;
            (correlation(&covariance), Some(lambda0))
        }
    };
    let index = Smoothness::new(periods, &rho);
    if request.joint && index.collinear() {
        return Err(Refusal::Collinear);
    }
    let lambda = choose(&index)?;
    let smoothness = index.at(lambda, control)?;

    let mut covariance = filter_separately(lambda)?;
    let scale: Vec<f64> = covariance.diagonal().iter().map(|v| v.sqrt()).collect();
    let achieved = if request.joint {
        let (rho, scale) = (rho.clone(), scale.clone());
        covariance = Joint { lambda, rho, scale }.covariance(y, trend, control)?;
        smoothness
    } else {
        uncorrelated.at(lambda, control)?
    };
    Ok(Estimate {
        lambda,
        lambda0,
        rho,
        smoothness,
        achieved,
        scale,
        covariance,
        periods,
    })
}
