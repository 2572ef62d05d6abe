//! The prior.

#[derive(Debug, Clone, Copy)]
pub struct Prior {
    /// `(mu0, mu1) | sigma2 ~ N(mu_mean, sigma2 diag(mu_variance))`, and then `mu1 <= 0`.
    pub mu_mean: [f64; 2],
    pub mu_variance: [f64; 2],
    /// `1 / sigma2 ~ Gamma(sigma2_df / 2, rate sigma2_sum / 2)`.
    pub sigma2_df: f64,
    pub sigma2_sum: f64,
    pub beta_variance: f64,
    /// The Dirichlet parameter of each allowed transition.
    pub concentration: f64,
    pub starts_in_expansion: bool,
}
