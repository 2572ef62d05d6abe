# A panel's aggregate, as one economy.

# Its fit, with the beliefs that are about the aggregate.
fit_aggregate <- function(fit, sampling, call) {
  panel <- aggregate_economy(fit)
  prior <- fit$settings$prior
  prior[belief_names] <- lapply(prior[belief_names], function(x) {
    if (any(is.na(x$unit))) x[is.na(x$unit), ]
  })
  frequencies <- vapply(seq_along(panel$series), series_frequency, 0, panel = panel)
  settings <- list(indicators = fit$settings$indicators, pool = TRUE, prior = prior)
  settings$frequencies <- if (any(is_averaged(panel))) stats::setNames(frequencies, panel$series)
  settings$year_start <- fiscal_starts(panel)
  if (!is.null(panel$employment)) settings$employment <- keep_formula(~employment, "employment")
  recorded <- quote(regcycle::potential_output(aggregate))
  sample_potential(new_potential(recorded, panel, settings, sampling, TRUE, call), call)
}

# Where there is a total, it stands in for the units' output.
aggregate_economy <- function(fit) {
  panel <- fit$panel
  economy <- aggregate_panel(panel, fit$weights)
  economy$responses <- panel$responses
  economy$windows <- panel$windows
  if (!is.null(panel$employment)) economy$employment <- list(sources = list())
  if (is.null(panel$total)) return(economy)
  output <- economy$values[, , 1]
  if (!is_averaged(panel)[[1]]) {
    economy$values[, , 1] <- splice(panel$total, output)
  } else if (sum(!is.na(panel$total)) > sum(!is.na(output))) {
    economy$values[, , 1] <- panel$total
    economy$windows[[1]] <- single_period
  }
  economy
}

# `x`, with its missing values filled in by the changes of `other`.
splice <- function(x, other) {
  both <- which(!is.na(x + other))
  if (length(both) == 0) return(if (sum(!is.na(x)) > sum(!is.na(other))) x else other)
  distance <- (x - other)[both]
  if (length(both) > 1) distance <- stats::approx(both, distance, seq_along(x), rule = 2)$y
  ifelse(is.na(x), other + distance, x)
}
