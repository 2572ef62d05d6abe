#' The output gap, potential output and the natural rate
#'
#' Output's `"cycle"` is the output gap and its `"trend"` potential output. Unemployment's `"trend"`
#' is the natural rate.
#'
#' The aggregate is the weighted sum of the units, with drawn values in their holes. So aggregate
#' output is an index in 100 logs, and aggregate unemployment, being weighted as output is, is not
#' the official national rate.
#'
#' The level of a cycle has infinite posterior variance, and the mean and standard deviation of its
#' draws would vary from seed to seed. So `estimate` averages conditional means, and `std.error` is
#' the median absolute deviation scaled to a normal. The units' own cycles are drawn again at each
#' call from the fit's seed, so the same call always gives the same numbers.
#'
#' @param object,x A fit from [output_gap()].
#' @param by `"aggregate"` or `"unit"`.
#' @param reference Two dates, the first and last of a period that you regard as normal (one will do
#'   for a single period or a year), or `NULL`. Each draw of the gap is measured from its own mean
#'   over that period, which removes the uncertainty about its level.
#' @param mode Whole number, or `NULL` for the whole posterior: use only the draws of this mode, as
#'   numbered by `summary()`.
#' @param component `"cycle"`, `"trend"` or `"observed"`.
#' @inheritParams sampled-methods
#' @return
#' * `components()`: a long tibble with `time`, `unit`, `series`, `component` (`"observed"`,
#'   `"trend"` or `"cycle"`), `estimate`, `std.error`, `conf.low` and `conf.high`. Observed values
#'   have `NA` in the last three. A unit's hole has a trend and a cycle, whose sum estimates it.
#' * `augment()`: the input rows, in their order, with `.trend_<series>` and `.cycle_<series>`.
#' * `fitted()` and `residuals()`: matrices of the trends and of the cycles of the input rows.
#' * `as.ts()`: a `ts` with the input's start and frequency, and a column for each series or, by
#'   unit, for each `series[unit]`.
#' @examples
#' fit <- output_gap(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date,
#'   subset(us_macro, date >= "1990-01-01" & date < "2020-01-01"),
#'   seed = 1
#' )
#' paths <- components(fit, reference = c("2005Q1", "2006Q4"))
#' subset(paths, time == "2009-10-01")
#' augment(fit)
#' window(as.ts(fit, "cycle"), start = 2008, end = 2010)
#' @name gap-paths
NULL

#' @rdname gap-paths
#' @export
components.regcycle_gap <- function(object, by = "aggregate", reference = NULL, conf.level = 0.9,
                                    robust = FALSE, mode = NULL, ...) {
  check_no_dots(...)
  gap_paths(current_fit(object), by, reference, conf.level, robust, mode)
}

# The sample's paths or, with a `horizon`, the future's.
gap_paths <- function(fit, by, reference = NULL, level = 0.9, robust = FALSE, mode = NULL,
                      horizon = 0L, seed = fit$run$seed, call = caller_env()) {
  panel <- fit$panel
  by_unit <- check_choice(by, c("aggregate", "unit"), call = call) == "unit" || is_national(fit)
  robust <- check_flag(robust, call = call)
  request <- c(
    list(by_unit = by_unit, level = check_level(level, call), horizon = horizon, seed = seed),
    reference_periods(panel, reference, call)
  )
  periods <- if (horizon > 0) nrow(panel$values) + seq_len(horizon) else seq_len(nrow(panel$values))
  units <- if (by_unit) seq_along(fit$weights) else NA_integer_
  check_rows(6 * length(periods) * length(units), call)
  found <- read_gap_draws(fit, rs_gap_paths, request, mode, call)
  rows <- expand.grid(period = periods, series = 1:2, component = 1:3, unit = units)
  table <- tibble::tibble(
    time = panel_time(panel, periods)[rows$period - periods[[1]] + 1],
    unit = unit_labels(panel, rows$unit),
    series = panel$series[rows$series],
    component = c("observed", "trend", "cycle")[rows$component],
    as_estimates(replace(found, "sd", found["mad"]), robust)
  )
  if (horizon > 0) table else mark_observed(table, panel, by_unit)
}

# What was observed has no error, and what a unit lacks is not shown as observed.
mark_observed <- function(table, panel, by_unit) {
  values <- aperm(panel$values, c(1, 3, 2))
  observed <- which(table$component == "observed")
  if (by_unit) table$estimate[observed] <- c(values)
  known <- if (by_unit) observed else observed[!is.na(rowSums(values, dims = 2))]
  table[known, c("std.error", "conf.low", "conf.high")] <- NA_real_
  table
}

reference_periods <- function(panel, reference, call) {
  if (is.null(reference)) return(list(before = 0, last = 0))
  if (!length(reference) %in% 1:2) stop_argument(reference, "reference", "one or two dates", call)
  ends <- panel_period(panel, reference[c(1, length(reference))], "reference", call, c(FALSE, TRUE))
  n <- nrow(panel$values)
  if (ends[[1]] > ends[[2]] || ends[[1]] < 1 || ends[[2]] > n) {
    stop_input(
      "{.arg reference} must run forwards within the sample, {panel_label(panel, 1)} to
       {panel_label(panel, n)}; it is {as.character(reference)}.",
      call = call
    )
  }
  list(before = ends[[1]] - 1, last = ends[[2]])
}

# The estimates of each component, as arrays of periods by units (or the aggregate) by series.
gap_arrays <- function(fit, by, reference, call = caller_env()) {
  table <- gap_paths(fit, by, reference, call = call)
  periods <- nrow(fit$panel$values)
  lapply(split(table$estimate, table$component), function(x) {
    aperm(array(x, c(periods, 2, length(x) / (2 * periods))), c(1, 3, 2))
  })
}

#' @rdname gap-paths
#' @export
augment.regcycle_gap <- function(x, reference = NULL, ...) {
  check_no_dots(...)
  fit <- current_fit(x)
  paths <- gap_arrays(fit, "unit", reference)
  augment_paths(fit$panel, paths$trend, paths$cycle)
}

#' @rdname gap-paths
#' @export
fitted.regcycle_gap <- function(object, reference = NULL, ...) {
  check_no_dots(...)
  fit <- current_fit(object)
  by_input_row(fit$panel, gap_arrays(fit, "unit", reference)$trend)
}

#' @rdname gap-paths
#' @export
residuals.regcycle_gap <- function(object, reference = NULL, ...) {
  check_no_dots(...)
  fit <- current_fit(object)
  by_input_row(fit$panel, gap_arrays(fit, "unit", reference)$cycle)
}

#' @rdname gap-paths
#' @export
as.ts.regcycle_gap <- function(x, component = "cycle", by = "aggregate", reference = NULL, ...) {
  check_no_dots(...)
  fit <- current_fit(x)
  component <- check_choice(component, c("cycle", "trend", "observed"))
  paths_ts(fit$panel, gap_arrays(fit, by, reference)[[component]])
}

#' @export
vintage_estimates.regcycle_gap <- function(fit, reference = NULL, ...) { # nolint: object_name.
  table <- gap_paths(fit, "aggregate", reference)
  gap <- table$component == "cycle" & table$series == fit$panel$series[[1]]
  table[gap, c("time", "unit", "estimate")]
}

#' Forecast output, unemployment and their gaps
#'
#' Simulates the model forward from each posterior draw, so the intervals allow for uncertainty
#' about the parameters and the present gap as well as for future shocks. With
#' `volatility = "outliers"` they also allow for future outliers. Estimates and standard errors are
#' as in [components()][gap-paths].
#'
#' @param object A fit from [output_gap()].
#' @param h Whole number: how many periods ahead, at most 1,000.
#' @param seed Whole number, or `NULL` for the fit's own seed. R's random stream is left alone.
#' @inheritParams gap-paths
#' @return A tibble of the future periods in the columns of [components()][gap-paths], which
#'   [autoplot()][autoplot.regcycle_forecast] draws as a fan chart.
#' @examples
#' fit <- output_gap(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date,
#'   subset(us_macro, date >= "1990-01-01" & date < "2020-01-01"),
#'   seed = 1
#' )
#' subset(forecast(fit, h = 4), series == "unemployment")
#' @export
forecast.regcycle_gap <- function(object, h = 8, by = "aggregate", reference = NULL,
                                  conf.level = 0.9, robust = FALSE, mode = NULL, seed = NULL, ...) {
  check_no_dots(...)
  fit <- current_fit(object)
  h <- check_count(h, max = 1000)
  seed <- check_seed(seed %||% fit$run$seed)
  future <- gap_paths(fit, by, reference, conf.level, robust, mode, h, seed)
  past <- gap_paths(fit, by, reference, conf.level, robust, mode)
  new_forecast(future, past)
}

#' Simulate from an output-gap fit
#'
#' Each sample takes its parameters from one posterior draw, and has new cycles and shocks. Series
#' start at their first observed values, and what is missing in the data is missing in each sample.
#'
#' @param object A fit from [output_gap()].
#' @param nsim Whole number: how many samples.
#' @param seed Whole number, or `NULL` to draw one from R's stream, so that [set.seed()] works.
#' @param ... Must be empty.
#' @return A tibble of simulated data with `sim`, `time`, `unit` and a column for each series.
#' @examples
#' fit <- output_gap(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date,
#'   subset(us_macro, date >= "1990-01-01" & date < "2020-01-01"),
#'   seed = 1
#' )
#' simulate(fit, nsim = 2, seed = 1)
#' @export
simulate.regcycle_gap <- function(object, nsim = 1, seed = NULL, ...) {
  check_no_dots(...)
  fit <- current_fit(object)
  panel <- fit$panel
  request <- list(nsim = check_count(nsim), seed = check_seed(seed))
  cells <- length(panel$values) / 2
  check_rows(cells * request$nsim)
  levels <- array(read_gap_draws(fit, rs_gap_simulate, request)$levels, c(cells, 2, request$nsim))
  levels[is.na(levels)] <- NA
  simulation_table(
    rep(panel_time(panel), length(fit$weights)), rep(unit_labels(panel), each = nrow(panel$values)),
    request$nsim, list(c(levels[, 1, ]), c(levels[, 2, ])), panel$series
  )
}
