# What the parameters of a gap model imply: the generics, and the parts that their methods share.

#' How much is cycle, and how much is common?
#'
#' Shares of variance that the parameters imply, in periods that are not outliers:
#' * `growth_cycle`: the share of a unit's output growth that is cycle.
#' * `cycle_common`: the share of its cycle that is common to all units.
#' * `trend_common`: the share of the shocks to its output trend that is common.
#'
#' @section Potential output:
#' For [potential_output()] the cycle is the whole output gap, as in [components()][trend-cycle],
#' and periods with a jump in potential output are left out too.
#' * Trend growth drifts, and has no variance to share. So `growth_cycle` is the share of changes in
#'   the gap in the variance of one period's growth *around trend growth*. The rest is steps in the
#'   level of potential output.
#' * `cycle_transitory` is the share of the gap that is output's transitory part, which does not
#'   move the other series.
#' * `cycle_common` counts the nation's, or the joint model's common, cycle and transitory part.
#' * `trend_common` counts the common steps in the level of potential output, with the joint model's
#'   permanent part of the cycle. [potential_prior()] fixes the sizes of the steps, so this share
#'   owes more to the prior than to the data.
#'
#' Only a pooled panel has the two common shares, and rows for the aggregate, with `unit` `NA`.
#'
#' @section Output gap:
#' For [output_gap()], `growth_cycle` is also given for the aggregate, with `unit` `NA`, which is
#' the only row of a national fit.
#'
#' @param fit A fit from [potential_output()] or [output_gap()].
#' @inheritParams sampled-methods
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
  UseMethod("variance_shares")
}

#' @export
variance_shares.default <- function(fit, conf.level = 0.9, robust = FALSE) {
  stop_no_method(fit, "variance_shares")
}

#' Responses to a shock to the cycle
#'
#' How each series' distance from its trend responds when the cycle gets a shock of 1.
#'
#' | fit | the shock is |
#' |---|---|
#' | either model, one economy | one point of output gap |
#' | [potential_output()], pooled | one point of the nation's cycle: `alpha` points of a unit's |
#' | [potential_output()], not pooled | one point of each unit's own cycle |
#' | [output_gap()], a panel | one standard deviation of the common cycle's shock |
#'
#' The aggregate's response is the weighted mean of the units'.
#'
#' @param horizon Whole number: the last period after the shock, which comes at 0. At most 1,000.
#' @param by A string: `"unit"` or `"aggregate"`.
#' @inheritParams variance_shares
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
  UseMethod("impulse_response")
}

#' @export
impulse_response.default <- function(fit, horizon = 20, by = "unit", conf.level = 0.9,
                                     robust = FALSE) {
  stop_no_method(fit, "impulse_response")
}

#' Which periods were outliers?
#'
#' In an outlier period, shocks are multiplied by a scale above 1. The scale is always 1 in the
#' first period, in which no change is seen.
#'
#' For [potential_output()], the cycle and each series' transitory part have scales of their own,
#' and this gives the largest in each period. A pooled panel has one path, of the outliers that its
#' units share, which for [regions] are the nation's; an outlier in one unit alone is not in it.
#' Under a more frequent nation, a period has the scale of its likeliest outlier. A panel that is
#' not pooled has a path for each unit. Jumps in potential output do not count as outliers.
#'
#' For [output_gap()], one scale multiplies all of a period's shocks. It is 1 throughout unless the
#' fit has `volatility = "outliers"`.
#'
#' @inheritParams variance_shares
#' @return A tibble with `time`; `unit`, for a panel that is not pooled; the `probability` that the
#'   scale is above 1; and the scale's `estimate`, `std.error`, `conf.low` and `conf.high`.
#' @examples
#' fit <- potential_output(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date, subset(us_macro, date >= "2000-01-01"),
#'   seed = 1
#' )
#' subset(volatility_scales(fit), probability > 0.5)
#' @export
volatility_scales <- function(fit, conf.level = 0.9, robust = FALSE) {
  UseMethod("volatility_scales")
}

#' @export
volatility_scales.default <- function(fit, conf.level = 0.9, robust = FALSE) {
  stop_no_method(fit, "volatility_scales")
}

# The draws of a parameter, with a column for each unit; or one column, if it is the `common` one.
parameter_draws <- function(fit, term, index = NA, common = FALSE) {
  variables <- fit$run$variables
  wanted <- variables$term == term & variables$index %in% index & is.na(variables$unit) == common
  matrix(variable_draws(fit$run$draws, which(wanted)), draw_count(fit))
}

impulse_request <- function(horizon, by, level, call = caller_env()) {
  list(
    horizon = check_count(horizon, min = 0, max = 1000, call = call),
    by_unit = check_choice(by, c("unit", "aggregate"), call = call) == "unit",
    level = check_level(level, call)
  )
}

# `estimates` runs over horizons within series within `units`.
impulse_table <- function(panel, horizon, units, estimates) {
  rows <- expand.grid(horizon = 0:horizon, series = seq_along(panel$series), unit = units)
  tibble::tibble(
    horizon = rows$horizon, unit = unit_labels(panel, rows$unit),
    series = panel$series[rows$series], estimates
  )
}
