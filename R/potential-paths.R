# The trends, cycles and trend growth of a potential-output fit.

# The sample's paths or, with a `horizon`, the future's. With the option `labour_share`, they
# include that share of trend employment's growth, and the rest of trend growth.
potential_paths <- function(fit, options, call, horizon = 0L, seed = fit$run$seed) {
  panel <- fit$panel
  by_unit <- options$by == "unit" || length(fit$weights) == 1
  request <- list(
    by_unit = by_unit, level = options$conf.level %||% 0.9, horizon = horizon, seed = seed
  )
  request$labour_share <- options$labour_share
  periods <- if (horizon > 0) horizon else nrow(panel$values)
  units <- if (by_unit) seq_along(fit$weights) else NA_integer_
  series <- length(panel$series)
  widths <- c(observed = series, trend = series, cycle = series, growth = 1)
  if (!is.null(options$labour_share)) widths <- c(widths, labour = 1, productivity = 1)
  # Rust holds the draws of up to four units at a time, and of two paths each for a forecast.
  cells <- sum(widths) * periods
  in_hand <- min(length(units), 4) * (1 + (horizon > 0))
  check_reading(fit, cells * length(units), cells * in_hand, call)
  found <- read_potential_draws(fit, rs_potential_paths, request, call)
  components <- split_components(as_estimates(found, options$robust), periods, widths)
  if (horizon > 0) {
    if (estimates_series(panel)) components <- lapply(components, flag_path, TRUE, TRUE)
    return(new_paths(components, units, nrow(panel$values) + 1L))
  }
  mark <- if (estimates_series(panel)) mark_estimated else mark_observed
  new_paths(mark(components, panel, by_unit), units)
}

# Does the fit give estimates of the series themselves? It does if any is averaged, is tied to a
# total, or is not yet published for the last period.
estimates_series <- function(panel) {
  any(is_averaged(panel)) || !is.null(panel$total) || anyNA(panel$values[nrow(panel$values), , ])
}

# As mark_observed(), but what is not data keeps its estimate, and each value says which it is.
mark_estimated <- function(components, panel, by_unit) {
  in_all <- function(x) {
    if (by_unit) x else array(apply(x, c(1, 3), all), c(nrow(x), 1, dim(x)[[3]]))
  }
  known <- !is.na(panel$values)
  known[, , is_averaged(panel)] <- FALSE
  known <- in_all(known)
  observed <- components$observed
  if (by_unit) observed$estimate[known] <- panel$values[known]
  for (name in c("std.error", "conf.low", "conf.high")) observed[[name]][known] <- NA
  beyond <- !in_all(covered_periods(panel))
  components <- lapply(components, flag_path, TRUE, beyond)
  replace(components, "observed", list(flag_path(observed, !known, beyond)))
}

# The flags are recycled, or cut to the path's series.
flag_path <- function(path, estimated, extrapolated) {
  flags <- list(estimated = estimated, extrapolated = extrapolated)
  c(path, lapply(flags, array, dim(path$estimate)))
}
