# Draws from a recession fit's prior, for the plot of prior against posterior.

recession_prior_draws <- function(fit, n, units = NULL) {
  prior <- fit$settings$prior
  variables <- fit$run$variables
  free <- variables$role == "parameter"
  term_of <- function(term) unique(bracket(term, variables$index[free & variables$term == term]))
  beta <- if (fit_clusters(fit) > 0) term_of("beta")
  own <- if (is_drifting(fit)) {
    drift_prior_draws(fit, n, units)
  } else if (prior$sigma2_df > 0) {
    unit_prior_draws(prior, n)
  }
  table <- tibble::tibble(
    term = rep(c(names(own), term_of("p"), beta), each = n),
    value = c(
      unlist(own, use.names = FALSE), transition_prior_draws(fit, n, term_of("p")),
      stats::rnorm(n * length(beta), sd = sqrt(prior$beta_variance))
    )
  )
  averaged <- is_drifting(fit) && length(units) > 1
  structure(table, note = if (averaged) "The prior differs by unit; the bars show its average.")
}

# Each entry of a Dirichlet row is beta.
transition_prior_draws <- function(fit, n, terms) {
  cells <- transition_cells(fit_clusters(fit))
  weights <- if (is_drifting(fit)) {
    all <- drift_transitions(fit_clusters(fit), fit$drift$frequency, fit$drift$lone)
    all[cbind(cells$from, cells$to)]
  } else {
    rep(fit$settings$prior$concentration, nrow(cells))
  }
  others <- stats::ave(weights, cells$from, FUN = sum) - weights
  at <- rep(match(terms, bracket("p", cells$index)), each = n)
  stats::rbeta(length(at), weights[at], others[at])
}

# By rejection, which keeps at least half the draws because the mean of mu1 is not positive.
unit_prior_draws <- function(prior, n) {
  size <- 3 * n + 100
  sigma2 <- prior$sigma2_df * prior$sigma2_scale / stats::rchisq(size, prior$sigma2_df)
  mu <- function(i) prior$mu_mean[[i]] + sqrt(sigma2 * prior$mu_variance[[i]]) * stats::rnorm(size)
  draws <- list(mu0 = mu(1), mu1 = mu(2), sigma2 = sigma2)
  lapply(draws, `[`, which(draws$mu1 <= 0)[seq_len(n)])
}

# In the data's units at the last period, taking the `units` in turn.
drift_prior_draws <- function(fit, n, units) {
  prior <- fit_spec(fit)$drift$prior
  if (length(units) == 0) units <- seq_len(ncol(fit$growth))
  units <- rep_len(units, n)
  scale <- fit$drift$scale[nrow(fit$growth), units]
  positive <- function(mean, sd) {
    stats::qnorm(stats::runif(n, stats::pnorm(0, mean, sd)), mean, sd)
  }
  variance <- function(law) 1 / stats::rgamma(n, law[[1]], law[[2]])
  panel <- "depth" %in% fit$run$variables$term
  share <- panel * prior$common_share
  typical <- prior$depth[[1]]
  depth <- if (panel) positive(typical, sqrt(share * prior$depth[[2]])) else typical
  mu1 <- -depth / typical * positive(typical, sqrt((1 - share) * prior$depth[[2]]))
  distance <- stats::qnorm(stats::runif(n, stats::pnorm(-2), stats::pnorm(2)))
  step <- if (panel) prior$step else prior$step * exp(prior$step_spread * distance)
  steps <- nrow(fit$growth) - 1
  walked <- (1 - share) * prior$start_variance + steps * step^2 +
    panel * (mu1 / typical)^2 * (share * prior$start_variance + steps * prior$common_step^2)
  c(
    list(
      mu0 = fit$drift$centre[units] + scale * stats::rnorm(n, sd = sqrt(walked)),
      mu1 = scale * mu1, sigma2 = scale^2 * variance(prior$sigma2)
    ),
    if (panel) {
      list(depth = depth, sigma2_common = variance(prior$sigma2_common))
    } else {
      list(sigma2_trend = (scale * step)^2)
    }
  )
}
