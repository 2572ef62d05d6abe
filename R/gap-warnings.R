# Signs that the output-gap model misleads. They are worked out from a fit's data and draws, so that
# print() finds them in a fit saved by any release. ?output_gap states each criterion.

# `what` is a sentence that print() repeats, and `why` says what follows from it. Both are plain
# text, not templates. `kind` ends the warning's class.
gap_finding <- function(kind, what, why) {
  list(kind = kind, what = what, why = why)
}

warn_gap_findings <- function(findings) {
  for (finding in findings) {
    warn_regcycle(
      c(
        "{finding$what}", x = "{finding$why}",
        i = "Use {.fn potential_output} instead, with the same formula, data and weights."
      ),
      finding$kind
    )
  }
}

# The lines that print() adds.
format_gap_findings <- function(fit) {
  problems <- input_problems(fit$panel)
  found <- vapply(gap_findings(fit), `[[`, "", "what")
  c(
    strwrap(sprintf("Warning: %s", c(problems, found)), 80, exdent = 2),
    if (length(found) > 0) "Use potential_output() instead; see Warnings in ?output_gap."
  )
}

# The criteria are in percent of output, so they mean nothing for data on another scale.
gap_findings <- function(fit) {
  if (length(input_problems(fit$panel)) > 0) return(list())
  falls <- aggregate_recessions(fit)
  findings <- list(
    find_gap_extremes(fit), find_national_outliers(fit),
    if (!is_national(fit)) in_any_gap_mode(fit, function(draws) find_takeover(fit, draws)),
    in_any_gap_mode(fit, function(draws) find_trend_recessions(fit, falls, draws))
  )
  Filter(Negate(is.null), findings)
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
      return(replace(found, "what", paste(where, found$what)))
    }
  }
  NULL
}

# Extreme periods ---------------------------------------------------------------------------------

find_gap_extremes <- function(fit) {
  if (fit$settings$volatility != "constant") return(NULL)
  # The aggregate's moves matter to the gap, and most units' to the parameters that they share.
  extreme <- function(series, least) {
    changes <- gap_changes(fit$panel, series)
    in_units <- rowMeans(apply(changes, 2, is_extreme_move, least), na.rm = TRUE)
    which(is_extreme_move(aggregate_changes(changes, fit$weights), least) | in_units > 0.5) + 1
  }
  periods <- list(output = extreme(1, least = 2), unemployment = extreme(2, least = 1))
  if (all(lengths(periods) == 0)) return(NULL)
  gap_finding(
    "outliers",
    sprintf(
      "There are extreme moves in %s in %s.",
      paste(names(periods)[lengths(periods) > 0], collapse = " and "),
      first_few(panel_label(fit$panel, sort(unique(unlist(periods)))))
    ),
    "The model's shocks have constant variance, so such periods distort the gap at all dates."
  )
}

# Changes that are large and also abrupt. Size alone would not do: a deep recession such as 2008's
# has changes of ten standard deviations, but it builds up over quarters, as the model's cycle can.
is_extreme_move <- function(changes, least) {
  distance <- function(x) abs(x - stats::median(x, na.rm = TRUE))
  beyond <- function(x, sds) distance(x) > max(least, sds * stats::mad(x, na.rm = TRUE))
  abrupt <- beyond(diff(changes), 12) %in% TRUE
  beyond(changes, 5) & (c(FALSE, abrupt) | c(abrupt, FALSE))
}

# The weighted mean of the units' changes, where units with half of the weight have one.
aggregate_changes <- function(changes, weights) {
  present <- c((!is.na(changes)) %*% weights)
  ifelse(present >= 0.5, c(replace(changes, is.na(changes), 0) %*% weights) / present, NA)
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
    )
  )
}

# The falls in aggregate output over half a year to two years, deepest first and not overlapping.
# Each is at least 2%, and three standard deviations short of usual growth over such a span.
aggregate_recessions <- function(fit) {
  levels <- apply(series_matrix(fit$panel, 1), 2, interpolate_levels)
  growth <- aggregate_changes(diff(levels), fit$weights)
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
