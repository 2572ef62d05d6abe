//! The prior, in units of each series' scale.

#[derive(Debug, Clone)]
pub struct Prior {
    /// The mean and variance of `-mu1`, which is then restricted to be positive.
    pub depth: [f64; 2],
    /// The variance of trend growth in the first period, around zero.
    pub start_variance: f64,
    /// The standard deviation of the steps of a unit's own trend. For a lone unit it is the median
    /// of a lognormal prior, whose log has the standard deviation `step_spread`.
    pub step: f64,
    pub step_spread: f64,
    /// The standard deviation of the common trend's steps, for a unit with the prior's depth.
    pub common_step: f64,
    /// In a panel, the share of the variances of `mu1` and of the trend's start that is common.
    pub common_share: f64,
    /// The shape and scale of the inverse-gamma priors of a unit's noise and of the common shock.
    pub sigma2: [f64; 2],
    pub sigma2_common: [f64; 2],
    /// In a cluster's recession the other units are expanding, so the prior is weighted by
    /// `exp(-shock² / (2 * cluster_shock))` in each of its periods. Otherwise a national recession
    /// that hit one cluster hardest would pass for that cluster's own. A narrower normal law for
    /// the shock would not do: a cluster with no members would then claim every calm period.
    pub cluster_shock: f64,
    /// The Dirichlet weight of each transition, row by row.
    pub transition: Vec<f64>,
    pub beta_variance: f64,
    pub starts_in_expansion: bool,
}

/// The variances of a random walk's first value and of its steps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Walk {
    pub start: f64,
    pub step: f64,
}

impl Walk {
    /// The variance of the change into period `t`.
    #[inline(always)]
    pub fn variance(&self, t: usize) -> f64 {
        if t == 0 { self.start } else { self.step }
    }
}

impl Prior {
    pub(crate) fn common_walk(&self) -> Walk {
        Walk {
            start: self.common_share * self.start_variance / self.depth[0].powi(2),
            step: (self.common_step / self.depth[0]).powi(2),
        }
    }

    /// The variance of a unit's own trend in the first period.
    pub(crate) fn own_start(&self) -> f64 {
        (1.0 - self.common_share) * self.start_variance
    }

    /// The variance of a unit's `mu1` around `-depth`. It is in proportion, so that only the
    /// regimes and the prior of `depth` say how deep a recession is, however many units there are.
    pub(crate) fn mu1_variance(&self, depth: f64) -> f64 {
        (1.0 - self.common_share) * self.depth[1] * (depth / self.depth[0]).powi(2)
    }

    /// The log prior of the log of a unit's `step`, up to a constant. It is cut off at two standard
    /// deviations: a smooth series would outweigh any tail, and put its whole cycle in the trend.
    pub(crate) fn log_step(&self, step: f64) -> f64 {
        let distance = (step / self.step).ln() / self.step_spread;
        if distance.abs() > 2.0 {
            f64::NEG_INFINITY
        } else {
            -0.5 * distance * distance
        }
    }

    /// The log prior of a panel's `depth`, up to a constant.
    pub(crate) fn log_depth(&self, depth: f64) -> f64 {
        -0.5 * (depth - self.depth[0]).powi(2) / (self.common_share * self.depth[1])
    }
}

/// The log density of an inverse gamma, up to a constant.
pub(crate) fn log_inverse_gamma(x: f64, [shape, scale]: [f64; 2]) -> f64 {
    -(shape + 1.0) * x.ln() - scale / x
}
