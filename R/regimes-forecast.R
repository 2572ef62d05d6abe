#' Forecast recessions and growth
#'
#' Each posterior draw is carried forward from its own filtered regime probabilities, so forecasts
#' allow for uncertainty about the parameters, the memberships and the present regime.
#'
#' Probabilities and mean growth are computed exactly for each draw. Far ahead they settle at the
#' chain's stationary distribution, averaged over the draws. Growth's standard errors and intervals
#' come from one simulated future for each draw. A fit with `clip = TRUE` has not seen the most
#' extreme values, and its intervals make no room for another such outlier. A drifting trend
#' goes on as a random walk from its last value, at the last period's scale.
#'
#' @param object A fit from [recession_clusters()] or [recession_regimes()].
#' @param h Whole number: how many periods ahead, at most 10,000.
#' @param type `"probability"` for regimes, or `"growth"` for each unit's observed series.
#' @param seed Whole number for the simulation of growth, or `NULL` for the fit's own seed. R's
#'   random stream is left alone.
#' @inheritParams regimes
#' @inheritParams sampled-methods
#' @return A tibble of future periods. Probabilities have the columns of [regimes()]. Growth has
#'   `time`, `unit`, `series`, `component` (`"observed"`), `estimate`, `std.error`, `conf.low` and
#'   `conf.high`.
#' @examples
#' jobs <- subset(us_sectors, date >= "1990-01-01")
#' fit <- recession_clusters(
#'   growth ~ date | sector, jobs, clusters = 0, trend = "drifting", seed = 1
#' )
#' forecast(fit, h = 4)
#' forecast(fit, h = 1, by = "unit")
#' forecast(fit, h = 1, type = "growth")
#' @export
forecast.regcycle_recession <- function(object, h = 8, by = "regime", type = "probability",
                                        conf.level = 0.9, robust = FALSE, seed = NULL, ...) {
  check_no_dots(...)
  call <- environment()
  fit <- current_fit(object)
  request <- list(
    h = check_count(h, max = 10000), level = check_level(conf.level), robust = check_flag(robust),
    seed = check_seed(seed %||% fit$run$seed), threads = check_threads(NULL), progress = FALSE
  )
  by_unit <- is_by_unit(fit, by)
  type <- check_choice(type, c("probability", "growth"))
  columns <- ncol(fit$growth) + fit_clusters(fit) + 2
  rows <- (nrow(fit$growth) + request$h) * columns
  check_reading(fit, rows, 6 * columns, call, besides = 8 * rows)
  # To the filter, the future is a stretch of missing values.
  padded <- rbind(fit$growth, matrix(NA_real_, request$h, ncol(fit$growth)))
  paths <- regime_paths(fit_spec(fit, padded), fit$run, request, nrow(fit$growth), call)
  periods <- nrow(fit$growth) + seq_len(request$h)
  if (type == "growth") return(forecast_growth(fit, paths$fitted, periods, request, call))
  table <- if (by_unit) {
    unit_table(fit$panel, paths$unit_filtered, periods)
  } else {
    regime_table(fit$panel, paths$regime_filtered, periods)
  }
  new_forecast(table, regimes(fit, by))
}

forecast_growth <- function(fit, means, periods, request, call) {
  draws <- fit$run$draws
  job <- rs_forecast_growth(fit_spec(fit), draws, draw_count(fit), request)
  summaries <- replace(rust_job(job, call = call)[[1]], "mean", list(c(means)))
  table <- function(values, periods, estimates) {
    tibble::tibble(
      unit_table(fit$panel, values, periods)[c("time", "unit")],
      series = fit$panel$series, component = "observed", estimates
    )
  }
  past <- growth_matrix(fit$panel)
  known <- list(mean = c(past), sd = 0 * c(past), low = c(past), high = c(past))
  new_forecast(
    table(means, periods, as_estimates(summaries, request$robust)),
    table(past, seq_len(nrow(past)), as_estimates(known, FALSE))
  )
}

#' @rdname recession-methods
#' @export
simulate.regcycle_recession <- function(object, nsim = 1, seed = NULL, ...) {
  check_no_dots(...)
  fit <- current_fit(object)
  request <- list(nsim = check_count(nsim), seed = check_seed(seed))
  cells <- length(fit$growth)
  check_reading(fit, as.double(request$nsim) * cells, 0, environment())
  draws <- fit$run$draws
  found <- rust_job(rs_simulate_regimes(fit_spec(fit), draws, draw_count(fit), request))
  rows <- unit_table(fit$panel, fit$growth)
  simulation_table(
    rows$time, rows$unit, request$nsim,
    list(found[[1]]$growth, found[[1]]$recession == 1), c(fit$panel$series, ".recession")
  )
}
