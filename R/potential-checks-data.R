# The checks of a potential-output fit's data. ?findings states each criterion.

# Each series is judged at its own frequency, even if that was not declared.
find_potential_scale <- function(fit) {
  panel <- fit$panel
  kinds <- series_kinds(panel)
  windows <- lapply(seq_along(kinds), function(k) {
    frequency <- undeclared_frequency(panel, k)
    if (is.null(frequency)) return(series_window(panel, k))
    calendar_window(panel, panel$frequency / frequency)
  })
  in_window <- function(window) {
    own <- window_panel(panel, window)
    faults <- potential_faults(own, kinds)
    others <- !vapply(windows, identical, NA, window)[col(faults)]
    faults[others] <- NA
    breaks <- find_breaks(own, kinds, but = which(others | !is.na(faults)))
    if (!is.null(breaks)) {
      breaks$to <- breaks$to * window$length - window$offset
      breaks$from <- breaks$to - window$length + 1L
    }
    list(scale_findings(own, faults), breaks)
  }
  bind_findings(do.call(c, lapply(unique(windows), in_window)))
}

# As scale_faults(), with a column for every series. Employment need not have a trend.
potential_faults <- function(panel, kinds) {
  faults <- matrix(NA_character_, ncol(panel$values), length(kinds))
  responses <- which(kinds %in% c("output", "unemployment"))
  faults[, responses] <- scale_faults(panel, length(responses))
  for (k in which(kinds == "employment")) {
    faults[, k] <- apply(series_matrix(panel, k), 2, output_fault, panel$frequency)
    faults[faults[, k] %in% "no_trend", k] <- NA
  }
  faults
}

find_potential_seasons <- function(fit) {
  panel <- fit$panel
  windows <- panel$windows %||% rep(list(single_period), length(panel$series))
  bind_findings(lapply(unique(windows), function(window) {
    own <- window_panel(panel, window)
    own$values[, , !vapply(windows, identical, NA, window)] <- NA
    seasonal_findings(own)
  }))
}

# An indicator's trend is a random walk, so the model takes any steadier drift for the cycle.
find_indicator_drift <- function(fit) {
  panel <- fit$panel
  share <- if (is_joint(fit)) fit$settings$prior$pooled_share else 1
  drift <- function(k) {
    ends <- observed_ends(series_matrix(panel, k))
    span <- ends$last - ends$first
    change <- span * apply(series_matrix(panel, k), 2, linear_slope)
    variance <- subperiods(fit) * fit$prior$units$series[[k]]$level_variance$value
    allowed <- sqrt(span * variance) / share
    units <- which(abs(change) > 3 * allowed & span >= 5 * panel$frequency)
    columns <- units + (k - 1) * ncol(panel$values)
    message <- sprintf(
      "%s drifts %s by %s over the sample, where its trend is expected to move by about %s.",
      column_labels(panel, columns), ifelse(change[units] > 0, "up", "down"),
      significant(abs(change[units])), significant(allowed[units])
    )
    column_finding(panel, columns, "drift", message, sentence(
      "The model takes that drift for the cycle. Give a ratio or a rate of growth that has none,
       such as hours per head, or leave the indicator out."
    ), from = ends$first[units], to = ends$last[units])
  }
  bind_findings(lapply(which(series_kinds(panel) == "indicator"), drift))
}

linear_slope <- function(x) {
  seen <- which(!is.na(x))
  if (length(seen) < 3) NA_real_ else stats::cov(seen, x[seen]) / stats::var(seen)
}

# The gap averages about zero over the sample, which needs to span several cycles for that to be
# true. A period counts if units with half of the weight have output.
find_short_sample <- function(fit) {
  if (!is.null(given_official(fit))) return(NULL)
  if (!is.null(given_nation(fit))) {
    # The level is the nation's, whose periods are not the panel's.
    row <- find_short_sample(given_nation(fit))
    return(if (!is.null(row)) replace(row, c("from", "to"), NA_integer_))
  }
  covered <- matrix(covered_periods(fit$panel)[, , 1], nrow(fit$panel$values))
  periods <- which(covered %*% fit$weights >= 0.5)
  years <- length(periods) / fit$panel$frequency
  if (years >= 20 || any(vapply(fit$prior$beliefs, fixes_level, NA, fit$weights))) return(NULL)
  note(
    "short_sample",
    sentence(
      "The gap's level rests on only %s years. If a slump fills many of them, the rest look like a
       boom, and the interval does not allow for that.", significant(years, 3)
    ),
    "Use a longer sample, or state a belief in `potential_prior()`.",
    from = periods[1], to = rev(periods)[1]
  )
}

# Is a belief about half of the weight or more, and firm enough to narrow the gap's level? A point
# of the natural rate is worth about two of the gap.
fixes_level <- function(belief, weights) {
  sum(weights[belief$weights > 0]) >= 0.5 && belief$sd <= c(2, 1)[[belief$series]]
}

find_unpooled <- function(fit) {
  message <- independence_note(fit)
  if (!is.null(message)) {
    note("unpooled", message, "For the aggregate, pool the units or fit their sum as one economy.")
  }
}
