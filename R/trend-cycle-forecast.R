# Forecasts and simulations of the sampled trend-cycle models.

# The model's `paths` must also take a horizon and a seed. `given` holds its options.
forecast_paths <- function(fit, h, given, seed, call = caller_env()) {
  h <- check_count(h, max = 1000, call = call)
  seed <- check_seed(seed %||% fit$run$seed, call)
  model <- fit_model(fit)
  options <- path_options(model$options, given, call = call)
  future <- paths_table(fit$panel, model$paths(fit, options, call, h, seed))
  new_forecast(future, paths_table(fit$panel, model$paths(fit, options, call)))
}

# `draw(request)` returns `levels`: `nsim` samples in the layout of the panel's values.
simulate_series <- function(fit, nsim, seed, draw, call = caller_env()) {
  panel <- fit$panel
  request <- list(nsim = check_count(nsim, call = call), seed = check_seed(seed, call))
  series <- length(panel$series)
  cells <- length(panel$values) / series
  # The allowance for a row covers two series.
  check_reading(fit, cells * request$nsim, 0, call, 4 * max(series - 2, 0) * cells * request$nsim)
  levels <- nan_to_na(array(draw(request)$levels, c(cells, series, request$nsim)))
  simulation_table(
    rep(panel_time(panel), length(fit$weights)), rep(unit_labels(panel), each = nrow(panel$values)),
    request$nsim, lapply(seq_len(series), function(k) c(levels[, k, ])), panel$series
  )
}
