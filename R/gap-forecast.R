#' Forecast output, unemployment and their gaps
#'
#' Simulates the model forward from each posterior draw, so the intervals allow for uncertainty
#' about the parameters and the present gap as well as for future shocks. With
#' `volatility = "outliers"` they also allow for future outliers. Estimates and standard errors are
#' as in [components()][trend-cycle].
#'
#' @param object A fit from [output_gap()].
#' @param h Whole number: how many periods ahead, at most 1,000.
#' @param seed Whole number, or `NULL` for the fit's own seed. R's random stream is left alone.
#' @param by,reference,conf.level,robust,mode As in [components()][trend-cycle].
#' @param ... Must be empty.
#' @return A tibble of the future periods in the columns of [components()][trend-cycle], which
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
  forecast_paths(current_fit(object), h, mget(names(gap_model()$options)), seed)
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
  simulate_series(fit, nsim, seed, function(request) read_gap_draws(fit, rs_gap_simulate, request))
}
