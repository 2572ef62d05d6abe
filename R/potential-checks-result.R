# The checks of a potential-output fit's estimates. ?findings states each criterion.

find_implausible_paths <- function(fit) {
  paths <- mean_paths_of_output(fit)
  if (is.null(paths)) return(NULL)
  is_region <- !is.na(paths$units) & (is_regional(fit) || length(fit$weights) > 1)
  bind_findings(list(
    implausible_gaps(fit$panel, paths$cycle, paths$units), stray_growth(fit$panel, paths, is_region)
  ))
}

# Output's mean `trend`, `cycle` and `growth`, with a column for each of `units`: the aggregate, and
# then a panel's own. A hundred draws are enough for a check, and cost little in a large panel. It
# is NULL where even those are past the limit on memory.
mean_paths_of_output <- function(fit) {
  size <- dim(fit$run$draws)
  kept <- unique(round(seq(1, size[[1]], length.out = ceiling(100 / size[[2]]))))
  fit$run$draws <- fit$run$draws[kept, , , drop = FALSE]
  paths <- tryCatch(
    potential_paths(fit, list(by = "unit", robust = FALSE), NULL)$components,
    regcycle_error_limit = function(error) NULL
  )
  if (is.null(paths)) return(NULL)
  several <- length(fit$weights) > 1
  paths <- lapply(paths[c("trend", "cycle", "growth")], function(path) {
    x <- matrix(path$estimate[, , 1], nrow(path$estimate))
    if (several) cbind(x %*% fit$weights, x) else x
  })
  c(paths, list(units = c(if (several) NA, seq_along(fit$weights))))
}

# Potential grows by trend growth plus steps in its level, which should about cancel over the years.
# A region's potential takes larger steps than a whole economy's.
stray_growth <- function(panel, paths, is_region) {
  span <- round(5 * panel$frequency)
  if (nrow(paths$trend) <= span) return(NULL)
  own <- diff(paths$trend, span) * panel$frequency / span
  trend <- diff(apply(paths$growth, 2, cumsum), span) / span
  distance <- abs(own - trend)
  start <- max.col(t(distance), "first")
  cells <- cbind(start, seq_along(start))
  limit <- ifelse(is_region, 3, 1.5)
  found <- intersect(order(limit, -distance[cells]), which(distance[cells] > limit))
  if (length(found) == 0) return(NULL)
  message <- sprintf(
    "From %s to %s trend growth%s averages %s%% a year, but potential output grows by %s%%.",
    panel_label(panel, start[found] + 1), panel_label(panel, start[found] + span),
    of_unit(panel, paths$units[found]),
    one_decimal(trend[cells][found]), one_decimal(own[cells][found])
  )
  remedy <- sentence(
    "The rest is in steps of potential's level, so trend growth does not describe those years.
     Report the growth of potential itself, the `trend` of `components()`, and look for a break."
  )
  finding(
    "trend_growth", message, remedy, paths$units[found], panel$series[[1]],
    start[found] + 1, start[found] + span
  )
}

# The joint model's common cycle follows the typical unit, whatever its weight. So its gap is set
# beside that of its aggregate as one economy, from a short run with a fixed seed.
find_stray_aggregate <- function(fit) {
  if (!is_joint(fit)) return(NULL)
  sampling <- mcmc_sampling(2, 300, 200, 1, 1, fit$sampling$threads, FALSE)
  alone <- tryCatch(
    fit_aggregate(fit, sampling, NULL),
    regcycle_error_input = function(error) NULL, regcycle_error_numerical = function(error) NULL
  )
  if (is.null(alone)) return(NULL)
  gaps <- cbind(mean_gap(fit), mean_gap(alone))
  distance <- abs(gaps[, 1] - gaps[, 2])
  last <- length(distance)
  if (!isTRUE(distance[[last]] > 1.5 || sqrt(mean(distance^2)) > 1)) return(NULL)
  row <- if (distance[[last]] > 1.5) last else which.max(distance)
  message <- sprintf(
    "The %s is %s%%, but the units' aggregate, fitted as one economy, gives about %s%%.",
    if (row == last) "latest gap" else paste("gap in", panel_label(fit$panel, row)),
    one_decimal(gaps[row, 1]), one_decimal(gaps[row, 2])
  )
  remedy <- sentence(
    "The joint model's gap follows the typical unit, whatever its weight. Use `pool = TRUE`, which
     takes the gap's level from the whole economy."
  )
  finding("aggregate", message, remedy, NA, fit$panel$series[[1]], row)
}

# The aggregate's estimated gap in each period.
mean_gap <- function(fit) {
  colMeans(term_draws(fit$run, "gap"))
}

# Among thousands of units a few nearly always fail, as where a boom may be a jump or a cycle.
unconverged_units <- function(fit) {
  if (is_regional(fit)) return(unconverged_regions(fit))
  failing <- fit$run$variables$unit[is_tested(fit$run$variables) & !has_converged(fit$run)]
  if (!is_joint(fit) || anyNA(failing)) return(NULL)
  list(message = sentence(
    "The aggregate gap and the common parameters have converged. The test fails only in %s of the
     %s units, which `diagnose()` names.", big(length(unique(failing))), big(length(fit$weights))
  ))
}
