#' Methods for the Hamilton, band-pass and boosted filters
#'
#' These work on fits from [hamilton_filter()], [bandpass_filter()] and [boosted_hp_filter()], as do
#' [components()][trend-cycle] and its relatives, [update()][update.regcycle_fit], [revisions()] and
#' [compare_fits()]. The filters have no model of their own errors, so trends and cycles have no
#' intervals, and there are no forecasts.
#'
#' @section Panels:
#' Each series of each unit is filtered alone, from its first observation to its last. One with too
#' few observations is left out, with a warning; a series with none in any unit is an error. The
#' trend and the cycle are `NA` wherever the filter has no estimate, and `print()` says how many
#' periods that costs.
#'
#' @section Extreme moves:
#' A filter spreads a move such as that of 2020 over other periods. Baxter-King puts US leisure
#' payrolls 11% above trend in 2019 Q3 because they collapsed the next spring. A
#' `regcycle_warning_outliers` names each extreme move and the periods that it distorts most:
#'
#' | filter | periods distorted | by default |
#' |---|---|---|
#' | two-sided and boosted HP | half the cut-off period on each side | 5 years |
#' | Baxter-King | `k` on each side | 3 years |
#' | Christiano-Fitzgerald | the longest cycle on each side | 8 years |
#' | Hamilton | the `p` that start `h` later | the third year after |
#'
#' Ending the sample before the move removes its effect. `hp_filter(sides = 1)` protects the earlier
#' periods and does not warn, but it shows a false boom in the recovery. Setting periods to `NA`
#' helps only if they cover the whole slump, and Christiano-Fitzgerald refuses it. For output,
#' [potential_output()] allows for such moves.
#'
#' [findings()] says what counts as extreme. Smaller moves distort in proportion, with no warning.
#'
#' @section Plots:
#' `autoplot()` has the types `"trend"`, `"cycle"`, `"heatmap"`, `"map"` and `"okun"`, as for an
#' [HP fit][autoplot.regcycle_hp].
#'
#' @param x,object,fit A fit from one of these filters.
#' @param method A string. Only `"two-step"` is possible.
#' @inheritParams okun.regcycle_hp
#' @return
#' * `glance()`: a row for each unit and series, with `unit`, `series`, the filter's settings,
#'   `start` and `end` (the first and last periods with a cycle), `sd` (the cycle's standard
#'   deviation), `lost` (the observations with no cycle), `nobs` and `warnings`, the number of
#'   warnings among the whole fit's [findings()].
#' * `tidy()`: `term`, `unit`, `series` and `estimate`, for Hamilton's coefficients or the boosted
#'   filter's `iterations`. `std.error`, `conf.low` and `conf.high` are `NA`. So are coefficients
#'   that the data do not determine, as for a straight line. `coef()` gives the same as a vector.
#' * `okun()`: for each unit, the least-squares slope of the `response`'s cycle on the other's,
#'   with the columns and the block bootstrap of [okun.regcycle_hp()].
#' * `summary()`: a list of the tables that it prints.
#' @examples
#' us <- subset(us_macro, date < "2020-01-01")
#' fit <- bandpass_filter(cbind(output = 100 * log(gdp), unemployment) ~ date, us)
#' glance(fit)
#' okun(fit)
#' @name filter-methods
NULL

# The unit and series of each of the filter's columns.
filter_columns <- function(panel) {
  units <- ncol(panel$values)
  list(
    unit = unit_labels(panel, rep(seq_len(units), length(panel$series))),
    series = rep(panel$series, each = units)
  )
}

# Periods by columns.
filter_cycles <- function(fit) {
  matrix(fit$panel$values - fit$trend, nrow(fit$trend))
}

# A divisor that keeps the squares of `x` in range. As a power of two, it changes no digit.
cycle_size <- function(x) {
  2^min(1023, floor(log2(max(abs(x), .Machine$double.xmin, na.rm = TRUE))))
}

cycle_sd <- function(x) {
  size <- cycle_size(x)
  size * stats::sd(x / size, na.rm = TRUE)
}

#' @rdname filter-methods
#' @export
glance.regcycle_filter <- function(x, ...) {
  check_table_dots(...)
  fit <- current_fit(x)
  cycles <- filter_cycles(fit)
  ends <- observed_ends(cycles)
  observed <- colSums(!is.na(matrix(fit$panel$values, nrow(cycles))))
  time <- panel_time(fit$panel)
  table <- tibble::tibble(
    !!!filter_columns(fit$panel), !!!fit_model(fit)$columns(fit),
    start = time[ends$first], end = time[ends$last], sd = apply(cycles, 2, cycle_sd),
    lost = as.integer(observed - ends$count), nobs = as.integer(observed),
    warnings = warning_count(fit)
  )
  table[order(rep_len(seq_len(ncol(fit$trend)), nrow(table))), ]
}

#' @rdname filter-methods
#' @export
tidy.regcycle_filter <- function(x, ...) {
  check_table_dots(...)
  fit <- current_fit(x)
  terms <- fit_model(fit)$terms(fit)
  labels <- lapply(filter_columns(fit$panel), rep, each = length(terms))
  none <- rep(NA_real_, length(fit$facts))
  estimate_table(c(list(term = rep(terms, ncol(fit$facts))), labels), c(fit$facts), none, none)
}

#' @rdname filter-methods
#' @export
coef.regcycle_filter <- function(object, ...) {
  check_no_dots(...)
  table <- tidy(object)
  inside <- as.character(table$unit)
  if (length(object$panel$series) > 1) {
    inside <- ifelse(is.na(inside), table$series, paste0(inside, ",", table$series))
  }
  stats::setNames(table$estimate, if (nrow(table) > 0) bracket(table$term, inside))
}

#' @rdname filter-methods
#' @export
okun.regcycle_filter <- function(fit, method = "two-step", # nolint: object_name.
                                 conf.level = 0.9, replicates = 1999, seed = 1, ...,
                                 response = NULL) {
  check_no_dots(...)
  call <- environment()
  fit <- current_fit(fit)
  check_choice(method, "two-step")
  request <- c(check_bootstrap(conf.level, replicates, seed), fit$request["longest_cycle"])
  check_two_series(fit$panel, call)
  units <- seq_len(ncol(fit$trend))
  direction <- okun_direction(fit$panel, response, 1, call)
  cycles <- filter_cycles(fit)[, outer(units, (direction - 1) * length(units), `+`), drop = FALSE]
  usable <- vapply(units, has_slope, NA, cycles, series_matrix(fit$panel, direction[[2]]))
  cause <- paste(
    paste0("`", fit$panel$series[direction], "`", collapse = " and "),
    "have under 3 periods of cycle in common, or the second has no cycle"
  )
  report_no_okun(fit$panel, usable, cause, call)
  sizes <- apply(cycles, 2, cycle_size)
  cycles <- cycles / rep(sizes, each = nrow(cycles))
  found <- call_filter(rs_cycle_slopes, request, cycles, 10 + request$replicates / 2, call)
  ratio <- sizes[units] / sizes[-units]
  found <- lapply(found, function(x) replace(nan_to_na(x * ratio), !usable, NA))
  estimates <- estimate_table(list(), found$estimate, found$std_error, found$margin)
  new_okun(fit$panel, unit_labels(fit$panel), direction, estimates)
}

# The cycle of a straight line is rounding error.
has_slope <- function(unit, cycles, regressor) {
  second <- cycles[!is.na(cycles[, unit]), unit + ncol(regressor)]
  sum(!is.na(second)) >= 3 && cycle_sd(second) > 1e-11 * max(abs(regressor[, unit]), na.rm = TRUE)
}

plot_filter_okun <- function(fit, units = NULL, method = "two-step", call) {
  plot_okun_cycles(fit, units, method, call)
}

#' @export
forecast.regcycle_filter <- function(object, ...) {
  stop_no_model(object, "forecast")
}

#' @export
simulate.regcycle_filter <- function(object, nsim = 1, seed = NULL, ...) {
  stop_no_model(object, "simulate")
}

stop_no_model <- function(fit, verb, call = caller_env()) {
  stop_input(
    c(
      "{.fn {fit_model(fit)$fitter}} has no model of the data from which to {verb}.",
      i = "{.fn potential_output} and {.fn hp_filter} have."
    ),
    call = call
  )
}
