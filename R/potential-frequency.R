# A potential_prior(), which is stated for quarters, for the series of the data and in the
# model's periods.

# A prior that an earlier version saved lacks the later values.
complete_prior <- function(prior) {
  defaults <- potential_prior()
  later <- setdiff(names(defaults), names(prior))
  replace(prior, later, defaults[later])
}

# The prior as a plain list, in which each value for indicators has an element for every series.
prior_by_indicator <- function(prior, panel, call) {
  indicators <- panel$series[series_kinds(panel) == "indicator"]
  for (name in grep("^indicator_", names(prior), value = TRUE)) {
    given <- rlang::names2(prior[[name]])
    odd <- setdiff(given, c("", indicators))
    if (length(odd) > 0) {
      stop_input(
        c(
          "{.arg {name}} names {.val {odd}}, which {?is/are} not among {.arg indicators}.",
          i = if (length(indicators) > 0) "Those are {.val {indicators}}."
        ),
        call = call
      )
    }
    values <- c(prior[[name]], formals(potential_prior)[[name]])
    at <- match(panel$series, given, nomatch = match("", c(given, "")))
    prior[[name]] <- unname(values[at])
  }
  unclass(prior)
}

# Growth and its step become percent a period.
prior_at_frequency <- function(prior, frequency) {
  h <- 4 / frequency
  for (terms in list(c("phi1", "phi2", "cycle_shock"), c("rho1", "rho2", "own_cycle_shock"))) {
    prior[terms] <- cycle_at_frequency(prior[terms], h)
  }
  # Near a double unit root, 1 - phi1 - phi2 is the product of the roots' distances from 1.
  bound <- prior$cycle_bound
  prior$cycle_bound <- if (h >= 1) bound^h else 1 - (1 - bound) * h^2
  for (series in c("output", "unemployment", "indicator", "employment")) {
    terms <- paste0(series, c("_persistence", "_shock"))
    root <- prior[[terms[[1]]]]
    prior[terms] <- list(root^h, prior[[terms[[2]]]] * sqrt((1 - root^(2 * h)) / (1 - root^2)))
  }
  grown <- c(grep("_step$", names(prior), value = TRUE), "outlier_probability", "total_shock")
  prior[grown] <- lapply(prior[grown], `*`, sqrt(h))
  slow <- c("own_growth_persistence", "own_productivity_persistence")
  prior[slow] <- lapply(prior[slow], `^`, h)
  rates <- c(
    "growth", "own_growth", "growth_step", "employment_growth", "own_productivity_growth_step"
  )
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
