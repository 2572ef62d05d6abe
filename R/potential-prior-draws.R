# Draws from the prior of a potential-output fit's parameters, for the plot of the prior.

# A term whose prior differs by unit gets the equal mixture of the priors of `units`.
potential_prior_draws <- function(fit, n, units = NULL) {
  if (length(units) == 0) units <- seq_along(fit$weights)
  priors <- fit$prior$units
  factors <- fit$prior$signals
  draw <- function(term) draw_term(term, n, units)
  indexes <- series_indexes(fit$panel)
  stems <- ifelse(is.na(indexes), c("sigma2_y", "sigma2_u")[seq_along(indexes)], "sigma2_x")
  variances <- bracket(stems, indexes)
  transitory <- function(series) {
    stats::setNames(lapply(series, function(x) draw(x$noise_variance)), variances)
  }
  responses <- lapply(seq_along(indexes)[-1], function(k) {
    bound <- if (is.na(indexes[[k]])) priors$okun_bound else Inf
    pair <- draw_pair(priors$series[[k]][c("theta1", "theta2")], draw, function(a, b) a + b < bound)
    stats::setNames(pair, bracket(names(pair), indexes[c(k, k)]))
  })
  own <- draw_cycle_terms(priors, priors$cycle_bound, draw)
  draws <- c(own, transitory(priors$series), unlist(responses, recursive = FALSE))
  if (is_pooled(fit)) {
    names(draws)[1:2] <- c("rho1", "rho2")
    common <- if (is_regional(fit)) {
      national <- potential_prior_draws(fit$national, n)
      split(national$value, in_order(national$term))
    } else {
      c(
        draw_cycle_terms(factors$members[[1]], factors$cycle_bound, draw),
        transitory(lapply(factors$members[-1], function(x) x$series[[1]]))
      )
    }
    names(common)[-(1:2)] <- common_term(names(common)[-(1:2)])
    if (is.null(fit$panel$units)) common <- common[1:2]
    draws <- c(common, list(alpha = draw(priors$loading)), draws)
  }
  if (is_regional(fit)) {
    loadings <- bracket(c("beta", rep("delta", length(indexes) - 1)), indexes)
    draws[loadings] <- lapply(priors$series, function(x) draw(x$transitory_loading))
  }
  if (!is.null(fit$prior$total)) draws$sigma2_total <- draw(fit$prior$total)
  table <- tibble::tibble(
    term = rep(names(draws), lengths(draws)), value = unlist(draws, use.names = FALSE)
  )
  note <- if (length(units) > 1) "Where the prior differs by unit, the bars show its average."
  structure(table, note = note)
}

# A prior's numbers are one for all units, or one for each. A fixed term has no draws.
draw_term <- function(term, n, units) {
  term <- lapply(term, function(x) if (length(x) > 1) x[units] else x)
  if (!is.null(term$value)) return(double())
  if (is.null(term$sd)) return(1 / stats::rgamma(n, term$shape, term$scale))
  stats::rnorm(n, term$mean, term$sd)
}

draw_cycle_terms <- function(priors, bound, draw) {
  allowed <- function(a, b) abs(a) + b < 1 & b > -1 & a + b < bound
  c(
    draw_pair(priors[c("phi1", "phi2")], draw, allowed),
    list(sigma2_cycle = draw(priors$cycle_variance))
  )
}

# Two terms whose joint prior is cut to what is `allowed`. Bounds that leave very little of it give
# fewer draws.
draw_pair <- function(priors, draw, allowed) {
  kept <- NULL
  for (attempt in 1:200) {
    pair <- do.call(cbind, lapply(priors, draw))
    kept <- rbind(kept, pair[allowed(pair[, 1], pair[, 2]), , drop = FALSE])
    if (nrow(kept) >= nrow(pair)) break
  }
  as.list(as.data.frame(utils::head(kept, nrow(pair))))
}
