# The trends and cycles of an output-gap fit.

# The sample's paths or, with a `horizon`, the future's.
gap_paths <- function(fit, options, call, horizon = 0L, seed = fit$run$seed) {
  panel <- fit$panel
  by_unit <- options$by == "unit" || is_national(fit)
  request <- c(
    list(by_unit = by_unit, level = options$conf.level %||% 0.9, horizon = horizon, seed = seed),
    reference_periods(panel, options$reference, call)
  )
  periods <- if (horizon > 0) horizon else nrow(panel$values)
  units <- if (by_unit) seq_along(fit$weights) else NA_integer_
  # Six numbers a period: for the aggregate, or for four units at a time.
  in_hand <- min(length(units), 4)
  copies <- if (is.null(options$mode)) 0 else 2 * nrow(fit$run$variables)
  check_reading(fit, 6 * periods * length(units), 6 * periods * in_hand + copies, call)
  found <- read_gap_draws(fit, rs_gap_paths, request, options$mode, call)
  estimates <- as_estimates(replace(found, "sd", found["mad"]), options$robust)
  components <- split_components(estimates, periods, c(observed = 2, trend = 2, cycle = 2))
  if (horizon > 0) return(new_paths(components, units, nrow(panel$values) + 1L))
  new_paths(mark_observed(components, panel, by_unit), units)
}
