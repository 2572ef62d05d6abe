# The trends, cycles and trend growth of a potential-output fit.

# The sample's paths or, with a `horizon`, the future's. With the option `labour_share`, they
# include that share of trend employment's growth, and the rest of trend growth.
potential_paths <- function(fit, options, call, horizon = 0L, seed = fit$run$seed) {
  panel <- fit$panel
  view <- path_request(fit, options, call, horizon, seed)
  periods <- view$request$periods
  series <- length(panel$series)
  widths <- c(observed = series, trend = series, cycle = series, growth = 1)
  if (!is.null(options$labour_share)) widths <- c(widths, labour = 1, productivity = 1)
  check_paths_size(fit, view, sum(widths) * periods * length(view$units), call)
  found <- lapply(read_paths(fit, view$request, call), nan_to_na)
  components <- split_components(as_estimates(found, options$robust), periods, widths)
  if (horizon > 0) {
    if (estimates_series(panel)) components <- lapply(components, flag_path, TRUE, TRUE)
    return(new_paths(components, view$units, view$request$first))
  }
  new_paths(mark_data(components, panel, view), view$units, panel = view$panel)
}

# Rust holds the draws of up to four units at a time, and of two paths each for a forecast. Adding
# up and measuring against the nation hold about as much again.
check_paths_size <- function(fit, view, rows, call) {
  request <- view$request
  cells <- (2 * length(fit$panel$series) + 3) * (1 + (request$horizon > 0))
  in_hand <- if (request$columns == "units") min(length(view$units), 4) else 1
  tables <- if (is_regional(fit)) 4 else 2 * (request$relative || request$columns != "units")
  periods <- in_hand * request$periods + tables * (nrow(fit$panel$values) + request$horizon)
  check_reading(fit, rows, cells * periods, call)
}

read_paths <- function(fit, request, call) {
  if (is_regional(fit)) return(read_regions(fit, rs_regions_paths, request, call))
  read_potential_draws(fit, rs_potential_paths, request, call)
}

# Does the fit give estimates of the series themselves? It does if any is averaged, is tied to a
# total, or is not yet published for the last period.
estimates_series <- function(panel) {
  any(is_averaged(panel)) || !is.null(panel$total) || anyNA(panel$values[nrow(panel$values), , ])
}

# Data have no error. If the fit estimates the series, each value says whether it is data.
mark_data <- function(components, panel, view) {
  request <- view$request
  as_given <- all(
    request$columns == "units", request$length == 1, request$scale == "log", !request$relative
  )
  if (as_given && !estimates_series(panel)) return(mark_observed(components, panel, TRUE))
  observed <- components$observed
  covered <- in_all(covered_periods(panel), view)
  # A figure for a whole year is data only as that year's mean, and then its draws do not vary.
  known <- covered & !(observed$std.error > 1e-9 * pmax(abs(observed$estimate), 100)) %in% TRUE
  if (request$length == 1) known[, , is_averaged(panel)] <- FALSE
  if (as_given) observed$estimate[known] <- panel$values[known]
  for (name in c("std.error", "conf.low", "conf.high")) observed[[name]][known] <- NA
  if (!estimates_series(panel)) return(replace(components, "observed", list(observed)))
  components <- lapply(components, flag_path, TRUE, !covered)
  replace(components, "observed", list(flag_path(observed, !known, !covered)))
}

# The flags are recycled, or cut to the path's series.
flag_path <- function(path, estimated, extrapolated) {
  flags <- list(estimated = estimated, extrapolated = extrapolated)
  c(path, lapply(flags, array, dim(path$estimate)))
}
