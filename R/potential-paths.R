# The trends, cycles and trend growth of a potential-output fit.

# The sample's paths or, with a `horizon`, the future's.
potential_paths <- function(fit, options, call, horizon = 0L, seed = fit$run$seed) {
  panel <- fit$panel
  by_unit <- options$by == "unit" || length(fit$weights) == 1
  request <- list(
    by_unit = by_unit, level = options$conf.level %||% 0.9, horizon = horizon, seed = seed
  )
  periods <- if (horizon > 0) horizon else nrow(panel$values)
  units <- if (by_unit) seq_along(fit$weights) else NA_integer_
  series <- length(panel$series)
  widths <- c(observed = series, trend = series, cycle = series, growth = 1)
  # Rust holds the draws of up to four units at a time, and of two paths each for a forecast.
  cells <- sum(widths) * periods
  in_hand <- min(length(units), 4) * (1 + (horizon > 0))
  check_reading(fit, cells * length(units), cells * in_hand, call)
  found <- read_potential_draws(fit, rs_potential_paths, request, call)
  components <- split_components(as_estimates(found, options$robust), periods, widths)
  if (horizon > 0) return(new_paths(components, units, nrow(panel$values) + 1L))
  new_paths(mark_observed(components, panel, by_unit), units)
}
