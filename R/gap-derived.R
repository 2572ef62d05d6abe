#' Okun's coefficient from an output-gap fit
#'
#' `theta1 + theta2`: the points of unemployment gap that go with one point of output gap.
#'
#' @param fit A fit from [output_gap()].
#' @inheritParams sampled-methods
#' @inherit okun return
#' @examples
#' fit <- output_gap(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date,
#'   subset(us_macro, date >= "1990-01-01" & date < "2020-01-01"),
#'   seed = 1
#' )
#' okun(fit)
#' @export
okun.regcycle_gap <- function(fit, conf.level = 0.9, robust = FALSE, ...) { # nolint: object_name.
  check_no_dots(...)
  fit <- current_fit(fit)
  level <- check_level(conf.level)
  robust <- check_flag(robust)
  tibble::tibble(
    unit = unit_labels(fit$panel),
    response = fit$panel$series[[2]],
    estimate_columns(term_draws(fit$run, "theta1") + term_draws(fit$run, "theta2"), level, robust)
  )
}

#' How much is cycle, and how much is common?
#'
#' Shares of variance that the parameters imply, in periods that are not outliers:
#' * `cycle_common`: the share of a unit's cycle that is the common cycle.
#' * `trend_common`: the share of the shocks to its output trend that is common.
#' * `growth_cycle`: the share of its output growth that is cycle. This is also given for the
#'   aggregate, with `unit` `NA`, which is the only row of a national fit.
#'
#' @inheritParams okun.regcycle_gap
#' @return A tibble with `unit`, `term`, `estimate`, `std.error`, `conf.low` and `conf.high`. Shares
#'   lie between 0 and 1.
#' @examples
#' states <- subset(sim_states, state %in% c("CA", "MI", "NV", "TX"))
#' fit <- output_gap(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date | state, states,
#'   weights = nominal_gdp, seed = 1
#' )
#' variance_shares(fit)
#' @export
variance_shares <- function(fit, conf.level = 0.9, robust = FALSE) {
  fit <- check_fit(fit, "regcycle_gap", "output_gap()")
  request <- list(level = check_level(conf.level))
  robust <- check_flag(robust)
  check_reading(fit, 3 * length(fit$weights), 12, environment())
  found <- read_gap_draws(fit, rs_gap_shares, request)
  units <- seq_along(fit$panel$units)
  tibble::tibble(
    unit = unit_labels(fit$panel, c(NA_integer_, rep(units, each = 3))),
    term = c("growth_cycle", rep(c("cycle_common", "trend_common", "growth_cycle"), length(units))),
    as_estimates(found, robust)
  )
}

#' Responses to a shock to the common cycle
#'
#' How the output gap and the unemployment gap respond when the common cycle gets a shock of 1. In a
#' panel that is one standard deviation; in the national model it is one point of output gap.
#'
#' @param horizon Whole number: the last period after the shock, which comes at 0. At most 1,000.
#' @param by `"unit"` or `"aggregate"`.
#' @inheritParams okun.regcycle_gap
#' @return A tibble with `horizon`, `unit`, `series`, `estimate`, `std.error`, `conf.low` and
#'   `conf.high`.
#' @examples
#' fit <- output_gap(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date,
#'   subset(us_macro, date >= "1990-01-01" & date < "2020-01-01"),
#'   seed = 1
#' )
#' impulse_response(fit, horizon = 4)
#' @export
impulse_response <- function(fit, horizon = 20, by = "unit", conf.level = 0.9, robust = FALSE) {
  fit <- check_fit(fit, "regcycle_gap", "output_gap()")
  request <- list(
    horizon = check_count(horizon, min = 0, max = 1000),
    by_unit = check_choice(by, c("unit", "aggregate")) == "unit",
    level = check_level(conf.level)
  )
  robust <- check_flag(robust)
  units <- if (request$by_unit) seq_along(fit$weights) else NA_integer_
  check_reading(fit, 2 * (request$horizon + 1) * length(units), request$horizon, environment())
  found <- read_gap_draws(fit, rs_gap_responses, request)
  rows <- expand.grid(horizon = 0:request$horizon, series = 1:2, unit = units)
  tibble::tibble(
    horizon = rows$horizon,
    unit = unit_labels(fit$panel, rows$unit),
    series = fit$panel$series[rows$series],
    as_estimates(found, robust)
  )
}

#' Which periods were outliers?
#'
#' The scale that multiplies all of a period's shocks. It is 1 throughout unless the fit has
#' `volatility = "outliers"`, and always in the first period, in which no change is seen.
#'
#' @inheritParams okun.regcycle_gap
#' @return A tibble with `time`; the `probability` that the scale is above 1; and the scale's
#'   `estimate`, `std.error`, `conf.low` and `conf.high`.
#' @examples
#' fit <- output_gap(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date,
#'   subset(us_macro, date >= "2000-01-01"),
#'   volatility = "outliers", seed = 1
#' )
#' subset(volatility_scales(fit), probability > 0.5)
#' @export
volatility_scales <- function(fit, conf.level = 0.9, robust = FALSE) {
  fit <- check_fit(fit, "regcycle_gap", "output_gap()")
  level <- check_level(conf.level)
  robust <- check_flag(robust)
  check_memory(2 * draw_count(fit) * nrow(fit$panel$values), "result", environment())
  drawn <- term_draws(fit$run, "scale")
  scales <- cbind(matrix(1, nrow(drawn), nrow(fit$panel$values) - ncol(drawn)), drawn)
  tibble::tibble(
    time = panel_time(fit$panel),
    probability = colMeans(scales > 1),
    estimate_columns(scales, level, robust)
  )
}
