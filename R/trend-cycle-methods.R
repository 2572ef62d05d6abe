#' Trends and cycles of a fit
#'
#' These read any fit that splits series into trend and cycle. For an output gap, output's `"cycle"`
#' is the gap and its `"trend"` potential output; unemployment's `"trend"` is the natural rate. A
#' fit from [potential_output()] also has `"growth"`: the trend growth of output, in percent a year.
#' Each model's page says what its standard errors cover.
#'
#' @section Options:
#' | model | options, in order |
#' |---|---|
#' | [hp_filter()] | `conf.level` |
#' | [the other filters][filter-methods] | none |
#' | [potential_output()] | `by`, `conf.level`, `robust`, `groups`, `frequency`, `scale` |
#' | [output_gap()] | `by`, `reference`, `conf.level`, `robust`, `mode` |
#'
#' * `by`: `"aggregate"`, the default, or `"unit"`. The aggregate is the weighted sum of the units,
#'   with estimates in place of missing values. So aggregate output is an index in 100 logs, and
#'   aggregate unemployment, being weighted as output is, is not the official national rate.
#'   [potential_output()] also takes `"relative"`: each unit less the nation, or less the aggregate
#'   if the fit has no nation.
#' * `reference`: two dates, the first and last of a period that you regard as normal (one will do
#'   for a single period or a year); `"sample"` for the whole sample; or `NULL`, the default. Each
#'   draw of the gap is measured from its own mean over that period, which removes the uncertainty
#'   about its level.
#' * `conf.level`: a number between 0 and 1, the probability inside the intervals; 0.9 by default.
#' * `robust`: `TRUE` for the posterior median in place of the mean.
#' * `mode`: a whole number, to use only the draws of this mode as numbered by `summary()`; or
#'   `NULL`, the default, for the whole posterior.
#' * `groups`: a named list of units, such as `list(Coast = c("CA", "OR"))`, or `NULL`. Each group
#'   is reported as one unit, the weighted mean of its members. Groups may overlap.
#' * `frequency`: a number, such as 1 for annual means with their own intervals; or `NULL` for the
#'   table's periods. Years are those of annual output if there is any, and else calendar years. One
#'   that the sample covers only in part is left out, with a message.
#' * `scale`: `"log"`, `"level"` or `"growth"`, for output and employment; see Scales.
#'
#' Only `components()` takes `conf.level`. `augment()`, `fitted()` and `residuals()` are always by
#' unit and period.
#'
#' @section Scales:
#' `"log"` is 100 logs, as in the data. `"level"` is `exp(x / 100)`, in the data's own units.
#' `"growth"` is the change in logs in percent a year, and is `NA` in the first period. On every
#' scale the `"cycle"` is the series less its trend, so in levels the gap is an amount of output.
#' The component `"growth"` is always trend growth in percent a year.
#'
#' A year's level is the mean of its periods' levels; for annual output it is the published figure.
#' The level of a group or of the aggregate is the sum of its units'. But if `weights` are far from
#' the units' shares of `exp(output / 100)`, as when output is an index, it is their weighted mean.
#'
#' @section Estimated output:
#' A fit of [potential_output()] estimates the series themselves if any is less frequent than the
#' table or is missing in the last period, or if there is a `total`. The `"observed"` rows then hold
#' an estimate and its interval wherever they are not data, so that they are trend plus cycle. For a
#' quarter whose output is not yet published that is a nowcast, and for annual output it is every
#' quarter. The tables of `components()` and `forecast()` then end with two logical columns:
#' * `estimated`: `FALSE` only for `"observed"` rows that are data.
#' * `extrapolated`: `TRUE` where no published figure of that series covers the unit's period; for
#'   the aggregate, where any unit lacks one.
#'
#' @param object,x A fit from one of the models in Options.
#' @param component A string: `"cycle"`, `"trend"`, `"observed"` or, where the fit has it,
#'   `"growth"`.
#' @param ... The model's options.
#' @return
#' * `components()`: a long tibble with `time`, `unit`, `series`, `component` (`"observed"`,
#'   `"trend"`, `"cycle"` and perhaps `"growth"`), `estimate`, `std.error`, `conf.low` and
#'   `conf.high`. Observed values have `NA` in the last three. A filter's rows run from each unit's
#'   first input row to its last. Where a value is missing, a filter gives no cycle and perhaps a
#'   trend; a model gives both, and their sum estimates the value.
#' * `augment()`: the input rows, in their order, with `.trend_<series>` and `.cycle_<series>`.
#' * `fitted()` and `residuals()`: the trend and the cycle of each input row, as a vector for one
#'   series and a matrix for several. They replace mFilter's `fit$trend` and `fit$cycle`, which are
#'   errors for a filter's fit.
#' * `as.ts()`: a `ts` with the input's start and frequency, and a column for each series or unit,
#'   or for each `series[unit]` if there are several of both.
#' @examples
#' us <- subset(us_macro, date >= "1990-01-01" & date < "2020-01-01")
#' fit <- hp_filter(cbind(output = 100 * log(gdp), unemployment) ~ date, us)
#' subset(components(fit), component == "cycle" & time == "2009-04-01")
#' augment(fit)
#' window(as.ts(fit, "cycle"), start = 2008, end = 2010)
#'
#' gap <- output_gap(cbind(output = 100 * log(gdp), unemployment) ~ date, us, seed = 1)
#' subset(components(gap, reference = c("2005Q1", "2006Q4")), time == "2009-10-01")
#' @name trend-cycle
#' @aliases hp-paths gap-paths
NULL

#' @rdname trend-cycle
#' @export
components.regcycle_fit <- function(object, ...) {
  fit <- current_fit(object)
  components_table(fit, list(...), environment())
}

components_table <- function(fit, options, call) {
  paths_table(fit$panel, fit_paths(fit, options, call = call))
}

#' @rdname trend-cycle
#' @export
augment.regcycle_fit <- function(x, ...) {
  fit <- current_fit(x)
  rows <- row_estimates(fit, c("trend", "cycle"), list(...))
  data <- panel_rows(fit$panel)$data
  columns <- as.list(data)
  for (series in fit$panel$series) {
    columns[[paste0(".trend_", series)]] <- rows$trend[, series]
    columns[[paste0(".cycle_", series)]] <- rows$cycle[, series]
  }
  tibble::new_tibble(columns, nrow = nrow(data))
}

#' @rdname trend-cycle
#' @export
fitted.regcycle_fit <- function(object, ...) {
  drop(row_estimates(current_fit(object), "trend", list(...))$trend)
}

#' @rdname trend-cycle
#' @export
residuals.regcycle_fit <- function(object, ...) {
  drop(row_estimates(current_fit(object), "cycle", list(...))$cycle)
}

# For each of `components`, a matrix with a row for each input row and a column for each series.
row_estimates <- function(fit, components, given, call = caller_env()) {
  fixed <- list(by = "unit", conf.level = NULL, groups = NULL, frequency = NULL)
  paths <- fit_paths(fit, given, fixed, call)
  lapply(paths$components[components], function(x) by_input_row(fit$panel, x$estimate))
}

#' @rdname trend-cycle
#' @export
as.ts.regcycle_fit <- function(x, component = "cycle", ...) {
  fit <- current_fit(x)
  paths <- fit_paths(fit, list(...), list(conf.level = NULL))
  values <- paths$components[[check_choice(component, rev(names(paths$components)))]]$estimate
  series <- fit$panel$series[seq_len(dim(values)[[3]])]
  panel <- paths$panel %||% fit$panel
  units <- as.character(unit_labels(panel, paths$units))
  names <- bracket(rep(series, each = length(units)), rep(units, length(series)))
  if (length(series) == 1) names <- units
  panel_ts(panel, drop(matrix(values, nrow(values), dimnames = list(NULL, names))))
}
