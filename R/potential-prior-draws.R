# Draws from the prior of a potential-output fit's parameters, for the plot of the prior.

# A term whose prior differs by unit gets the equal mixture of the priors of `units`.
potential_prior_draws <- function(fit, n, units = NULL) {
  if (length(units) == 0) units <- seq_along(fit$weights)
  laws <- fit$prior$units
  signals <- fit$prior$signals
  draw <- function(law) draw_law(law, n, units)
  indicators <- c(NA, NA, fit$panel$series[-(1:2)])[seq_along(laws$series)]
  stems <- c("sigma2_y", "sigma2_u", "sigma2_x")[pmin(seq_along(indicators), 3)]
  variances <- bracket(stems, indicators)
  transitory <- function(series) {
    stats::setNames(lapply(series, function(x) draw(x$noise_variance)), variances)
  }
  responses <- lapply(seq_along(indicators)[-1], function(k) {
    bound <- if (k == 2) laws$okun_bound else Inf
    pair <- draw_pair(laws$series[[k]][c("theta1", "theta2")], draw, function(a, b) a + b < bound)
    stats::setNames(pair, paste0(names(pair), if (k > 2) paste0("[", indicators[[k]], "]")))
  })
  own <- draw_cycle_terms(laws, laws$cycle_bound, draw)
  draws <- c(own, transitory(laws$series), unlist(responses, recursive = FALSE))
  if (is_pooled(fit)) {
    names(draws)[1:2] <- c("rho1", "rho2")
    common <- c(
      draw_cycle_terms(signals$members[[1]], signals$cycle_bound, draw),
      transitory(lapply(signals$members[-1], function(x) x$series[[1]]))
    )
    names(common)[-(1:2)] <- common_term(names(common)[-(1:2)])
    draws <- c(common, list(alpha = draw(laws$loading)), draws)
  }
  table <- tibble::tibble(
    term = rep(names(draws), lengths(draws)), value = unlist(draws, use.names = FALSE)
  )
  structure(table, note = if (length(units) > 1) "A prior that differs by unit is their average.")
}

# A law's numbers are one for all units, or one for each.
draw_law <- function(law, n, units) {
  law <- lapply(law, function(x) if (length(x) > 1) x[units] else x)
  if (is.null(law$sd)) return(1 / stats::rgamma(n, law$shape, law$scale))
  stats::rnorm(n, law$mean, law$sd)
}

draw_cycle_terms <- function(laws, bound, draw) {
  allowed <- function(a, b) abs(a) + b < 1 & b > -1 & a + b < bound
  c(
    draw_pair(laws[c("phi1", "phi2")], draw, allowed),
    list(sigma2_cycle = draw(laws$cycle_variance))
  )
}

# Two terms whose joint prior is cut to what is `allowed`. Bounds that leave very little of it give
# fewer draws.
draw_pair <- function(laws, draw, allowed) {
  kept <- NULL
  for (attempt in 1:200) {
    pair <- do.call(cbind, lapply(laws, draw))
    kept <- rbind(kept, pair[allowed(pair[, 1], pair[, 2]), , drop = FALSE])
    if (nrow(kept) >= nrow(pair)) break
  }
  as.list(as.data.frame(utils::head(kept, nrow(pair))))
}
