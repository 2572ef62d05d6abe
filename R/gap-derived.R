#' Okun's coefficient from an output-gap fit
#'
#' `theta1 + theta2`: the points of unemployment gap that go with one point of output gap.
#'
#' @param fit A fit from [output_gap()].
#' @inheritParams okun.regcycle_potential
#' @inherit okun return
#' @examples
#' fit <- output_gap(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date,
#'   subset(us_macro, date >= "1990-01-01" & date < "2020-01-01"),
#'   seed = 1
#' )
#' okun(fit)
#' @export
okun.regcycle_gap <- function(fit, conf.level = 0.9, robust = FALSE, ..., # nolint: object_name.
                              response = NULL) {
  check_no_dots(...)
  okun_from_draws(current_fit(fit), conf.level, robust, response)
}

#' @export
variance_shares.regcycle_gap <- function(fit, conf.level = 0.9, # nolint: object_name.
                                         robust = FALSE) {
  fit <- current_fit(fit)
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

#' @export
impulse_response.regcycle_gap <- function(fit, horizon = 20, by = "unit", # nolint: object_name.
                                          conf.level = 0.9, robust = FALSE) {
  fit <- current_fit(fit)
  request <- impulse_request(horizon, by, conf.level)
  robust <- check_flag(robust)
  units <- if (request$by_unit) seq_along(fit$weights) else NA_integer_
  check_reading(fit, 2 * (request$horizon + 1) * length(units), request$horizon, environment())
  found <- read_gap_draws(fit, rs_gap_responses, request)
  impulse_table(fit$panel, request$horizon, units, as_estimates(found, robust))
}

#' @export
volatility_scales.regcycle_gap <- function(fit, conf.level = 0.9, # nolint: object_name.
                                           robust = FALSE) {
  fit <- current_fit(fit)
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
