#' Forecast potential output, the gap and the series
#'
#' Simulates the model forward from each posterior draw. So the intervals allow for uncertainty
#' about the parameters, the present gap and trend growth, and for future shocks, outliers and jumps
#' in potential output. The forecast starts after the last period of the data, even if some series
#' end sooner; [components()][trend-cycle] has the estimates up to then.
#'
#' The estimate is the expected value, or with `robust = TRUE` the median. Rare outliers weigh
#' heavily in `std.error`, so the interval is the better guide to the likely range.
#'
#' @param object A fit from [potential_output()].
#' @param by A string: `"aggregate"`, `"unit"` or `"relative"`, as in
#'   [components()][trend-cycle].
#' @inheritParams sampled-methods
#' @inheritParams forecast.regcycle_gap
#' @inherit forecast.regcycle_gap return
#' @examples
#' # A short run, which warns that it has not converged. Use the defaults for real work.
#' fit <- suppressWarnings(potential_output(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date, subset(us_macro, date >= "2005-01-01"),
#'   chains = 2, draws = 200, warmup = 100, thin = 1, seed = 1
#' ))
#' future <- forecast(fit, h = 8)
#' subset(future, series == "output" & component == "cycle")
#' autoplot(future, "growth")
#' @export
forecast.regcycle_potential <- function(object, h = 8, by = "aggregate", conf.level = 0.9,
                                        robust = FALSE, seed = NULL, ...) {
  check_no_dots(...)
  forecast_paths(current_fit(object), h, mget(c("by", "conf.level", "robust")), seed)
}

#' Simulate from a potential-output fit
#'
#' Each sample takes its parameters from one posterior draw, and has new trends, cycles and
#' outliers. Series start at their first observed values, and what is missing in the data is missing
#' in each sample. Trend growth starts from its prior and then drifts, and the natural rate is a
#' random walk, so a long sample can stray far from the data. The beliefs of [potential_prior()] do
#' not bind the samples. A less frequent series has its means, each in the last period that it
#' covers. A `total` is not simulated. [Regions][regions] get a new nation in each sample, and are
#' not made to add up to it.
#'
#' @param object A fit from [potential_output()].
#' @inheritParams simulate.regcycle_gap
#' @inherit simulate.regcycle_gap return
#' @examples
#' # A short run, which warns that it has not converged. Use the defaults for real work.
#' fit <- suppressWarnings(potential_output(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date, subset(us_macro, date >= "2005-01-01"),
#'   chains = 2, draws = 200, warmup = 100, thin = 1, seed = 1
#' ))
#' simulate(fit, nsim = 2, seed = 1)
#' @export
simulate.regcycle_potential <- function(object, nsim = 1, seed = NULL, ...) {
  check_no_dots(...)
  fit <- current_fit(object)
  call <- environment()
  draw <- function(request) {
    if (!is_regional(fit)) return(read_potential_draws(fit, rs_potential_simulate, request, call))
    chosen <- random_draws(fit, request$nsim, request$seed)
    read_regions(chosen, rs_regions_simulate, c(request, horizon = 0), call, afresh = TRUE)
  }
  simulate_series(fit, nsim, seed, draw)
}
