# The checks of a potential-output fit's data. ?findings states each criterion.

# Output is judged at its own frequency, even if that was not declared, and the rest at the rows'.
find_potential_scale <- function(fit) {
  panel <- fit$panel
  kinds <- series_kinds(panel)
  frequency <- undeclared_frequency(panel)
  periods <- if (is.null(frequency)) panel$output_periods else panel$frequency / frequency
  if (is.null(periods)) return(find_scale_or_breaks(panel, kinds))
  years <- yearly_panel(panel, periods)
  faults <- scale_faults(years, panel$responses)
  faulty <- which(!is.na(faults))
  breaks <- find_breaks(years, kinds, but = faulty)
  if (!is.null(breaks)) {
    breaks <- breaks[breaks$series == panel$series[[1]], ]
    breaks$to <- as.integer(breaks$to * periods - year_offset(panel, periods))
    breaks$from <- breaks$to - as.integer(periods) + 1L
  }
  others <- find_breaks(panel, kinds, but = c(seq_len(ncol(panel$values)), faulty))
  bind_findings(list(scale_findings(years, faults), breaks, others))
}

find_potential_seasons <- function(fit) {
  yearly <- yearly_panel(fit$panel)
  yearly$values <- yearly$values[, , 1, drop = FALSE]
  bind_findings(list(
    seasonal_findings(fit$panel), if (!is.null(fit$panel$output_periods)) seasonal_findings(yearly)
  ))
}

# An indicator's trend is a random walk, so the model takes any steadier drift for the cycle.
find_indicator_drift <- function(fit) {
  panel <- fit$panel
  share <- if (is_pooled(fit)) fit$settings$prior$pooled_share else 1
  drift <- function(k) {
    ends <- observed_ends(series_matrix(panel, k))
    span <- ends$last - ends$first
    change <- span * apply(series_matrix(panel, k), 2, linear_slope)
    allowed <- sqrt(span * fit$prior$units$series[[k]]$level_variance$value) / share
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
