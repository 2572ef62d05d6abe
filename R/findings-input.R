# The checks of the data that all kinds of model share: seasons, stray dates and absent weights.

find_seasons <- function(fit) {
  seasonal_findings(fit$panel)
}

# Data are plainly seasonal when the time of year explains over half the variance of their changes,
# far beyond chance. `growth` says that the values are changes already. A very long series is judged
# by its last 1,200 periods.
seasonal_findings <- function(panel, growth = FALSE) {
  seasons <- panel$frequency
  n <- dim(panel$values)[[1]]
  if (!seasons %in% c(2, 4, 12) || n < 3 * seasons) return(NULL)
  found <- rust_value(rs_seasonal_shares(list(
    values = panel$values, periods = n, latest = 1200, seasons = seasons, growth = growth
  )))
  plain <- which(found$share > 0.5)
  left <- found$count[plain] - seasons
  p_value <- stats::pbeta(found$share[plain], (seasons - 1) / 2, left / 2, lower.tail = FALSE)
  plain <- plain[p_value < 1e-5 / length(found$share)]
  if (length(plain) == 0) return(NULL)
  column_finding(
    panel, plain, "seasonal", sprintf("The data look seasonal in %s.", column_labels(panel, plain)),
    "Use seasonally adjusted data, or the seasons will be taken for the cycle."
  )
}

# A mistyped year leaves up to a year's periods at one end of the sample, far from all the others.
find_stray_dates <- function(fit) {
  panel <- fit$panel
  if (!anyNA(panel$values)) return(NULL)
  seen <- function() which(rowSums(!is.na(panel$values)) > 0)
  periods <- sort(unique(panel$rows$period %||% panel$given$periods %||% seen()))
  year <- max(1, periods_a_year(panel))
  stretches <- split(periods, cumsum(c(0, diff(periods) > 5 * year)))
  ends <- unique(c(length(stretches), 1))
  stray <- ends[lengths(stretches)[ends] <= year & lengths(stretches)[ends] < length(periods) / 2]
  bind_findings(lapply(stretches[stray], function(own) {
    rest <- setdiff(periods, own)
    units <- unique(panel$rows$unit[panel$rows$period %in% own])
    message <- sprintf(
      "The data have rows for %s, but no others %s %s.", span_label(panel, own),
      if (min(own) > max(rest)) "after" else "before",
      panel_label(panel, if (min(own) > max(rest)) max(rest) else min(rest))
    )
    remedy <- "The empty periods between are fitted too. Correct a mistyped date, or drop its rows."
    unit <- if (length(units) == 1) units else NA
    finding("stray_date", message, remedy, unit, from = min(own), to = max(own))
  }))
}

find_equal_weights <- function(fit) {
  if (ncol(fit$panel$values) > 1 && is.null(fit$panel$weights)) {
    note(
      "weights", "No `weights` were given, so the units weigh equally.",
      "To weigh them by size, give a column such as `weights = nominal_gdp`."
    )
  }
}
