# Reading a recession fit: its regimes, episodes, members and transitions.

check_recession <- function(fit, call = caller_env()) {
  check_fit(fit, "regcycle_recession", "recession_clusters() or recession_regimes()", call)
}

check_clusters <- function(fit, call = caller_env()) {
  check_fit(fit, "regcycle_clusters", "recession_clusters()", call)
}

# Independent units share no regime, so they are always read by unit.
is_by_unit <- function(fit, by, call = caller_env()) {
  check_choice(by, c("regime", "unit"), call = call) == "unit" || inherits(fit, "regcycle_regimes")
}

# Long tables from matrices with a row for each of `periods`.
unit_table <- function(panel, probability, periods = seq_len(nrow(probability))) {
  check_rows(length(probability), NULL)
  tibble::tibble(
    time = rep(panel_time(panel, periods), ncol(probability)),
    unit = rep(unit_labels(panel), each = length(periods)),
    probability = c(probability)
  )
}

regime_table <- function(panel, probability, periods = seq_len(nrow(probability))) {
  check_rows(length(probability), NULL)
  tibble::tibble(
    time = rep(panel_time(panel, periods), ncol(probability)),
    regime = rep(regime_names(ncol(probability) - 2), each = length(periods)),
    probability = c(probability)
  )
}

#' Regime probabilities and recession dates
#'
#' `regimes()` gives the probability of each regime in each period. `episodes()` turns the smoothed
#' probabilities into dated recessions.
#'
#' Smoothed probabilities use all the data. Filtered ones use the data up to each period, **but the
#' parameters, the memberships, the clipping and any drifting trend still come from the whole
#' sample**, so they flatter what could have been known at the time. For that, use [revisions()].
#'
#' @param fit A fit from [recession_clusters()] or [recession_regimes()].
#' @param by `"regime"` for the regimes that all units share, or `"unit"` for each unit's own
#'   recessions, national or of a cluster that it belongs to. A fit from [recession_regimes()] is
#'   always read by unit.
#' @param type `"smoothed"` or `"filtered"`.
#' @param threshold Number between 0 and 1. An episode is a run of periods in which a regime's
#'   probability is above it.
#' @return Tibbles.
#' * `regimes()`: `time`, `regime` (`"cluster 1"`, ..., `"recession"`, `"expansion"`) and
#'   `probability`; by unit, `time`, `unit` and the `probability` of recession.
#' * `episodes()`: `unit` (`NA` for shared regimes), `regime`, `start` and `end` (the first days of
#'   the first and last periods), `length` in periods and `probability`, the regime's mean
#'   probability over the episode. One near 0.5 is a coin flip. Expansions are not listed.
#' @examples
#' jobs <- subset(us_sectors, date >= "1990-01-01")
#' fit <- recession_clusters(
#'   growth ~ date | sector, jobs, clusters = 0, trend = "drifting", seed = 1
#' )
#' subset(regimes(fit), time == "2001-04-01")
#' subset(regimes(fit, by = "unit", type = "filtered"), time == "2001-04-01")
#' episodes(fit)
#' @export
regimes <- function(fit, by = "regime", type = "smoothed") {
  fit <- check_recession(fit)
  type <- check_choice(type, c("smoothed", "filtered"))
  if (is_by_unit(fit, by)) {
    unit_table(fit$panel, fit$paths[[paste0("unit_", type)]])
  } else {
    regime_table(fit$panel, fit$paths[[paste0("regime_", type)]])
  }
}

#' @rdname regimes
#' @export
episodes <- function(fit, threshold = 0.5, by = "regime") {
  fit <- check_recession(fit)
  threshold <- check_number(threshold, 0, 1)
  by_unit <- is_by_unit(fit, by)
  recessions <- seq_len(fit_clusters(fit) + 1)
  probability <- if (by_unit) fit$paths$unit_smoothed else fit$paths$regime_smoothed[, recessions]
  check_memory(8 * length(probability), "result", environment())
  inside <- as.matrix(probability) > threshold
  change <- diff(rbind(FALSE, inside, FALSE))
  first <- row(change)[change == 1]
  after <- row(change)[change == -1]
  column <- col(change)[change == 1]
  totals <- rowsum(probability[inside], rep(seq_along(first), after - first))
  table <- tibble::tibble(
    unit = unit_labels(fit$panel, if (by_unit) column else NA_integer_),
    regime = if (by_unit) "recession" else regime_names(fit_clusters(fit))[column],
    start = panel_time(fit$panel)[first],
    end = panel_time(fit$panel)[after - 1],
    length = after - first,
    probability = c(totals) / (after - first)
  )
  if (by_unit) table else table[order(first), ]
}

#' Which units belong to each cluster
#'
#' `cluster_membership()` gives the probability that each unit is in each cluster.
#' `tidy(fit, "membership")` gives the logistic coefficients that link membership to the covariates.
#'
#' @param fit,x A fit from [recession_clusters()].
#' @param what `"parameters"` for the table of [sampled-methods], or `"membership"`.
#' @inheritParams sampled-methods
#' @return Tibbles.
#' * `cluster_membership()`: `unit`, `cluster`, `probability` (from all the data) and
#'   `prior_probability` (from the unit's covariates alone, averaged over the posterior of the
#'   coefficients). A unit may be in several clusters or none, so these need not sum to 1.
#' * `tidy(fit, "membership")`: `cluster`, `term`, `estimate`, `std.error`, `conf.low`, `conf.high`
#'   and `derivative`. The coefficients are those of the scaled covariates. `derivative` is the
#'   change in the probability of membership from one standard deviation below the term's mean to
#'   one above, with other terms at their means and the coefficients at their posterior means. For a
#'   factor it is the change from the first level to this one; for the intercept, `NA`.
#' @examples
#' # The sectors that the recession of 2001 hit. A message notes that it may be a national one.
#' jobs <- subset(us_sectors, date >= "1990-01-01")
#' covariates <- aggregate(cbind(volatility = growth) ~ sector, jobs, mad)
#' fit <- recession_clusters(
#'   growth ~ date | sector, jobs,
#'   clusters = 1, membership = ~volatility, covariates = covariates, trend = "drifting", seed = 1
#' )
#' cluster_membership(fit)
#' tidy(fit, "membership")
#' @export
cluster_membership <- function(fit) {
  fit <- check_clusters(fit)
  clusters <- seq_len(fit_clusters(fit))
  x <- fit$design$x
  member <- term_draws(fit$run, "member")
  beta <- term_draws(fit$run, "beta")
  from_covariates <- function(k) {
    own <- beta[, (k - 1) * ncol(x) + seq_len(ncol(x)), drop = FALSE]
    colMeans(stats::plogis(tcrossprod(own, x)))
  }
  each_cluster <- function(f) c(vapply(clusters, f, double(nrow(x))))
  tibble::tibble(
    unit = rep(unit_labels(fit$panel), length(clusters)),
    cluster = rep(regime_names(length(clusters))[clusters], each = nrow(x)),
    probability = each_cluster(function(k) colMeans(is_member(member, k))),
    prior_probability = each_cluster(from_covariates)
  )
}

#' @rdname cluster_membership
#' @export
tidy.regcycle_clusters <- function(x, what = "parameters", conf.level = 0.9, robust = FALSE, ...) {
  check_table_dots(...)
  if (check_choice(what, c("parameters", "membership")) == "parameters") {
    return(tidy.regcycle_sampled(x, conf.level, robust))
  }
  fit <- current_fit(x)
  level <- check_level(conf.level)
  robust <- check_flag(robust)
  terms <- colnames(fit$design$x)
  clusters <- seq_len(fit_clusters(fit))
  beta <- term_draws(fit$run, "beta")
  means <- matrix(colMeans(beta), length(terms))
  tibble::tibble(
    cluster = rep(regime_names(length(clusters))[clusters], each = length(terms)),
    term = rep(terms, length(clusters)),
    estimate_columns(beta, level, robust),
    derivative = c(membership_derivatives(fit$design, means))
  )
}

# `beta` and the result are terms by clusters.
membership_derivatives <- function(design, beta) {
  x <- design$x
  low <- high <- matrix(colMeans(x), ncol(x), ncol(x), byrow = TRUE)
  spread <- apply(x, 2, stats::sd)
  diag(low) <- diag(low) - spread
  diag(high) <- diag(high) + spread
  same_factor <- outer(design$factor, design$factor, "==") & design$factor > 0
  low[same_factor] <- 0
  high[same_factor] <- diag(ncol(x))[same_factor]
  change <- 1 / (1 + exp(-high %*% beta)) - 1 / (1 + exp(-low %*% beta))
  change[colnames(x) == "(Intercept)", ] <- NA
  change
}

#' Transition probabilities and expected durations
#'
#' @inheritParams regimes
#' @inheritParams sampled-methods
#' @return A tibble with a row for each pair of regimes: `unit` (`NA` for a cluster fit), `from`,
#'   `to`, `estimate`, `std.error`, `conf.low`, `conf.high` and `duration`. Moves between clusters
#'   are ruled out, and shown as zero.
#'
#'   Where `from` is `to`, `duration` is the regime's expected length in periods, `1 / (1 - p)` at
#'   the posterior mean of `p`. (The posterior mean of the duration itself can be infinite.)
#' @examples
#' jobs <- subset(us_sectors, date >= "1990-01-01")
#' fit <- recession_clusters(
#'   growth ~ date | sector, jobs, clusters = 0, trend = "drifting", seed = 1
#' )
#' transitions(fit)
#' @export
transitions <- function(fit, conf.level = 0.9, robust = FALSE) {
  fit <- check_recession(fit)
  level <- check_level(conf.level)
  robust <- check_flag(robust)
  names <- regime_names(fit_clusters(fit))
  variables <- fit$run$variables[fit$run$variables$term == "p", ]
  p <- term_draws(fit$run, "p")
  rows <- expand.grid(
    to = names, from = names, unit = unique(variables$unit),
    stringsAsFactors = FALSE
  )
  column <- match(
    paste0(rows$unit, rows$from, ",", rows$to), paste0(variables$unit, variables$index)
  )
  estimates <- estimate_columns(p, level, robust)[column, ]
  estimates[is.na(column), ] <- 0
  tibble::tibble(
    unit = unit_labels(fit$panel, rows$unit), from = rows$from, to = rows$to, estimates,
    duration = ifelse(rows$from == rows$to, 1 / (1 - colMeans(p)[column]), NA_real_)
  )
}
