# A potential_prior(), which is stated for quarters, in the periods of the data.

# Growth and its step become percent a period.
prior_at_frequency <- function(prior, frequency) {
  h <- 4 / frequency
  prior <- unclass(prior)
  # A prior that was saved outside a fit before version 0.5.0 lacks it.
  prior$total_shock <- prior$total_shock %||% formals(potential_prior)$total_shock
  for (terms in list(c("phi1", "phi2", "cycle_shock"), c("rho1", "rho2", "own_cycle_shock"))) {
    prior[terms] <- cycle_at_frequency(prior[terms], h)
  }
  # Near a double unit root, 1 - phi1 - phi2 is the product of the roots' distances from 1.
  bound <- prior$cycle_bound
  prior$cycle_bound <- if (h >= 1) bound^h else 1 - (1 - bound) * h^2
  for (series in c("output", "unemployment", "indicator")) {
    terms <- paste0(series, c("_persistence", "_shock"))
    root <- prior[[terms[[1]]]]
    prior[terms] <- list(root^h, prior[[terms[[2]]]] * sqrt((1 - root^(2 * h)) / (1 - root^2)))
  }
  grown <- c(grep("_step$", names(prior), value = TRUE), "outlier_probability", "total_shock")
  prior[grown] <- lapply(prior[grown], `*`, sqrt(h))
  rates <- c("growth", "own_growth", "growth_step")
  prior[rates] <- lapply(prior[rates], `/`, frequency)
  moved <- prior$theta2[[1]] * (1 - max(h, 1)^-potential_constants$lag_exponent)
  prior$theta1[[1]] <- prior$theta1[[1]] + moved
  prior$theta2[[1]] <- prior$theta2[[1]] - moved
  prior
}

ar_roots <- function(first, second) {
  (first + c(-1, 1) * sqrt(as.complex(first^2 + 4 * second))) / 2
}

# `cycle` holds the mean and sd of each coefficient, and then the shock.
cycle_at_frequency <- function(cycle, h) {
  if (h == 1) return(cycle)
  old <- c(cycle[[1]][[1]], cycle[[2]][[1]])
  roots <- ar_roots(old[[1]], old[[2]])
  # A negative root has no real power, and no place in a business cycle.
  roots <- ifelse(Im(roots) == 0 & Re(roots) < 0, 0, roots^h)
  new <- Re(c(sum(roots), -prod(roots)))
  variance <- function(x) (1 - x[[2]]) / ((1 + x[[2]]) * ((1 - x[[2]])^2 - x[[1]]^2))
  list(
    c(new[[1]], cycle[[1]][[2]] * min(h, 1)), c(new[[2]], cycle[[2]][[2]] * min(h, 1)),
    cycle[[3]] * sqrt(variance(old) / variance(new))
  )
}
