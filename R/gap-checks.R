# Signs that the output-gap model misleads. ?findings states each criterion.

find_gap_scale <- function(fit) {
  find_scale_or_breaks(fit$panel, c("output", "unemployment"))
}

find_steady_falls <- function(fit) {
  growth <- gap_changes(fit$panel, 1)
  error <- apply(growth, 2, stats::sd, na.rm = TRUE) / sqrt(colSums(!is.na(growth)))
  units <- which(colMeans(growth, na.rm = TRUE) + 4 * error < min(0, fit$prior$normals[3, "mu"]))
  message <- sprintf(
    "%s falls steadily, which the prior for `mu` rules out.", column_labels(fit$panel, units)
  )
  remedy <- "Use `prior = gap_prior(mu = c(lower = -Inf))`."
  column_finding(fit$panel, units, "scale", message, remedy)
}

find_rival_modes <- function(fit) {
  modes <- draw_modes(fit)
  shares <- tabulate(modes) / length(modes)
  if (max(shares) >= 0.8) return(NULL)
  shares <- toString(paste0(round(100 * shares), "%"))
  note(
    "modes", sprintf("The posterior has rival modes, with %s of the draws.", shares),
    "Results average over them. See `summary(fit)` for how they differ."
  )
}

# The criteria are in percent of output, so they mean nothing for data on another scale.
find_gap_faults <- function(fit) {
  if (!all(is.na(scale_faults(fit$panel)))) return(NULL)
  falls <- aggregate_recessions(fit)
  bind_findings(list(
    find_gap_extremes(fit), find_national_outliers(fit),
    if (!is_national(fit)) in_any_gap_mode(fit, function(draws) find_takeover(fit, draws)),
    in_any_gap_mode(fit, function(draws) find_trend_recessions(fit, falls, draws)),
    implausible_gaps(fit$panel, cbind(colMeans(term_draws(fit$run, "gap_centred"))), NA)
  ))
}

# `why` says what follows from the fault.
gap_finding <- function(kind, what, why, ...) {
  remedy <- "Use `potential_output()` instead, with the same formula, data and weights."
  finding(kind, paste(what, why), remedy, ...)
}

# What `find` finds in all the draws or, since an average can hide it, in a mode that holds a
# quarter of them.
in_any_gap_mode <- function(fit, find) {
  found <- find(seq_len(draw_count(fit)))
  if (!is.null(found)) return(found)
  modes <- draw_modes(fit)
  shares <- tabulate(modes) / length(modes)
  for (mode in which(shares >= 0.25 & shares < 1)) {
    found <- find(which(modes == mode))
    if (!is.null(found)) {
      where <- sprintf("In mode %d, with %.0f%% of the draws:", mode, 100 * shares[[mode]])
      found$message <- paste(where, found$message)
      return(found)
    }
  }
  NULL
}

# Extreme periods ---------------------------------------------------------------------------------

# The aggregate's moves matter to the gap, and most units' to the parameters that they share.
find_gap_extremes <- function(fit) {
  if (fit$settings$volatility != "constant") return(NULL)
  panel <- fit$panel
  whole <- aggregate_panel(panel, fit$weights)
  in_series <- function(series, least) {
    in_units <- rowMeans(is_abrupt(gap_changes(panel, series), least), na.rm = TRUE)
    c(FALSE, is_abrupt(gap_changes(whole, series), least) | in_units > 0.5) %in% TRUE
  }
  extreme <- cbind(in_series(1, least = 2), in_series(2, least = 1))
  periods <- which(rowSums(extreme) > 0)
  if (length(periods) == 0) return(NULL)
  series <- which(colSums(extreme) > 0)
  gap_finding(
    "outliers",
    sprintf(
      "There are extreme moves in %s in %s.",
      paste(c("output", "unemployment")[series], collapse = " and "),
      first_few(panel_label(panel, periods))
    ),
    "The model's shocks have constant variance, so such periods distort the gap at all dates.",
    series = if (length(series) == 1) panel$series[series] else NA,
    from = min(periods), to = max(periods)
  )
}

# Which of a matrix of changes are notable, and differ from a neighbour by an extreme amount? Each
# is by over `least` points. Size alone would not do: a deep recession such as 2008's has changes of
# ten times the usual, but it builds up over quarters, as the model's cycle can.
is_abrupt <- function(changes, least) {
  beyond <- function(x, limit) abs(move_multiples(x)) > move_limits[[limit]] & abs(x) > least
  sudden <- matrix(beyond(diff(changes), "extreme") %in% TRUE, ncol = ncol(changes))
  abrupt <- beyond(changes, "notable") & (rbind(FALSE, sudden) | rbind(sudden, FALSE))
  replace(abrupt, is.na(changes), NA)
}

# The fault needs only one period that may be an outlier, and the prior allows that of any.
find_national_outliers <- function(fit) {
  if (!is_national(fit) || fit$settings$volatility != "outliers") return(NULL)
  scales <- term_draws(fit$run, "scale")
  ranked <- order(-colMeans(scales))
  largest <- ranked[colMeans(scales > 1)[ranked] > 0.5] + nrow(fit$panel$values) - ncol(scales)
  gap_finding(
    "volatility",
    paste0(
      "With `volatility = \"outliers\"`, the national model can turn a slump into a boom",
      if (length(largest) > 0) {
        sprintf(" (largest outliers: %s)", first_few(panel_label(fit$panel, largest)))
      },
      "."
    ),
    paste(
      "One economy's data cannot split an outlier between trend and cycle, so the gap can be wrong",
      "in size and in sign for years after one."
    )
  )
}

# A common cycle that is not the aggregate's ------------------------------------------------------

# The likelihood ignores weights, so the common cycle follows the units that swing most.
find_takeover <- function(fit, draws) {
  loading <- mean_loadings(term_draws(fit$run, "alpha")[draws, , drop = FALSE])
  ranked <- order(-abs(loading))
  leaders <- ranked[seq_len(which.max(cumsum(loading[ranked]^2) >= sum(loading^2) / 2))]
  weight <- sum(fit$weights[leaders])
  ratio <- mean(abs(loading[leaders])) / abs(sum(fit$weights * loading))
  if (!isTRUE(weight < 0.1 && ratio > 3)) return(NULL)
  gap_finding(
    "takeover",
    sprintf(
      "The common cycle has been taken over by %s, with %s of the weight.",
      first_few(fit$panel$units[leaders], quote = TRUE), percent(signif(weight, 2))
    ),
    paste(
      "It moves output there", signif(ratio, 2), "times as much as in the aggregate, whose own",
      "booms and recessions may be missing from the gap."
    )
  )
}

# An anchor that hardly loads on the cycle does not fix its sign, so the draws are given one sign.
mean_loadings <- function(alpha) {
  reference <- alpha[which.max(rowSums(alpha^2)), ]
  colMeans(alpha * sign(c(alpha %*% reference)))
}

# Recessions in the trend -------------------------------------------------------------------------

# If potential output merely stood still, the gap would fall by as much as output.
find_trend_recessions <- function(fit, falls, draws) {
  gap <- colMeans(term_draws(fit$run, "gap_centred")[draws, , drop = FALSE])
  falls$gap <- gap[falls$trough] - gap[falls$peak]
  missed <- falls[-falls$gap < falls$depth / 2, ]
  if (nrow(missed) == 0) return(NULL)
  spans <- paste(panel_label(fit$panel, missed$peak), "to", panel_label(fit$panel, missed$trough))
  gap_finding(
    "trend",
    sprintf("Most of the fall in output is put in the trend: %s.", first_few(spans)),
    sprintf(
      "From %s output falls by %.1f%%, but the gap %s by %.1f points. %s",
      spans[[1]], missed$depth[[1]], if (missed$gap[[1]] < 0) "falls only" else "rises",
      abs(missed$gap[[1]]), "Unless that much capacity was lost, the gap understates the recession."
    ),
    series = fit$panel$series[[1]], from = missed$peak[[1]], to = missed$trough[[1]]
  )
}

# The falls in aggregate output over half a year to two years, deepest first and not overlapping.
# Each is at least 2%, and three standard deviations short of usual growth over such a span.
aggregate_recessions <- function(fit) {
  levels <- apply(series_matrix(fit$panel, 1), 2, interpolate_levels)
  growth <- diff(aggregate_levels(levels, fit$weights))
  output <- cumsum(c(0, replace(growth, is.na(growth), 0)))
  unknown <- cumsum(c(0, is.na(growth)))
  spans <- unique(pmax(1, round(fit$panel$frequency * (2:8) / 4)))
  falls <- expand.grid(peak = seq_along(output), span = spans)
  falls$trough <- falls$peak + falls$span
  falls$depth <- output[falls$peak] - output[falls$trough]
  shortfall <- falls$depth + falls$span * stats::median(growth, na.rm = TRUE)
  clear <- falls$depth >= 2 & shortfall > 3 * sqrt(falls$span) * stats::mad(growth, na.rm = TRUE)
  falls <- falls[which(clear & unknown[falls$peak] == unknown[falls$trough]), ]
  found <- falls[0, ]
  while (nrow(falls) > 0) {
    deepest <- falls[which.max(falls$depth), ]
    found <- rbind(found, deepest)
    falls <- falls[falls$trough <= deepest$peak | falls$peak >= deepest$trough, ]
  }
  found
}

# Fills missing values between observations along straight lines.
interpolate_levels <- function(x) {
  if (!anyNA(x) || sum(!is.na(x)) < 2) return(x)
  stats::approx(x, xout = seq_along(x))$y
}
