#' Okun's coefficient from an HP fit
#'
#' By default, the first series' gap per unit of the second series' gap. With output (as
#' `100 * log`) first and the unemployment rate second, it is about -2 in the US. Any further series
#' are not used.
#'
#' @section The interval:
#' Islas and Guerrero (2019) give none. Both estimates are ratios of sums with one term per period,
#' and the interval is a symmetric studentised circular block bootstrap of those terms. Its estimand
#' is the value that the same estimator would take on an infinite sample, at the fit's `lambda`.
#' Blocks hold `2 * sqrt(n)` periods or about the cut-off period, whichever is more, and at most
#' `n / 5`. `std.error` comes from the same blocks. They are few, so the interval is wider than a
#' normal one with that error. Fewer than 10 periods give no interval.
#'
#' Over 1,000 simulated samples of 232 quarters with AR(2) cycles, the 90% interval covered its
#' estimand this often, in percent (`validation/hp-okun-coverage.R` in the installed package):
#'
#' | AR coefficients | smoothness 0.8 | lambda 1600 | two-step, 1600 | joint, 0.8 | joint, 1600 |
#' |---|---|---|---|---|---|
#' | 0.5, 0.1 | 90.5 | 92.2 | 92.0 | 91.8 | 91.3 |
#' | 1.2, -0.5 | 90.3 | 92.3 | 93.3 | 91.2 | 93.4 |
#' | 1.5, -0.6 | 88.4 | 89.6 | 90.3 | 89.1 | 90.1 |
#' | 1.6, -0.65 | 89.4 | 87.2 | 88.8 | 90.2 | 89.0 |
#' | 1.8, -0.85 | 86.6 | 86.5 | 87.7 | 86.5 | 88.6 |
#'
#' @param fit A fit from [hp_filter()] with at least two series.
#' @param method `"covariance"` for the cycles' covariance over the regressor's variance, both
#'   from [cycle_covariance()]; or `"two-step"` for the least-squares slope of one fitted
#'   cycle on the other, over the periods that have both. The first shrinks towards zero when the
#'   series cover different periods, and warns if by over 5%.
#' @param conf.level Number between 0 and 1: the intervals' coverage.
#' @param replicates Whole number from 19 to 1,000,000: the bootstrap's resamples.
#' @param seed Whole number that fixes the resamples and leaves R's random stream alone, or `NULL`
#'   to draw one from that stream.
#' @param ... Must be empty.
#' @param response A string, or `NULL` for the first: the series whose gap is explained, by
#'   its name or as `"output"` or `"unemployment"`. See [okun()].
#' @return The tibble of [okun()]. Its numbers are `NA`, with a warning, for a unit whose series
#'   share under three periods or whose regressor has no cycle; it is an error if all units are so.
#' @inherit hp_filter references
#' @examples
#' us <- subset(us_macro, date < "2020-01-01")
#' okun(hp_filter(cbind(output = 100 * log(gdp), unemployment) ~ date, us, smoothness = 0.8))
#' okun(hp_filter(cbind(output = 100 * log(gdp), unemployment) ~ date, us), method = "two-step")
#' @export
okun.regcycle_hp <- function(fit, method = "covariance", # nolint: object_name.
                             conf.level = 0.9, replicates = 1999, seed = 1, ...,
                             response = NULL) {
  check_no_dots(...)
  fit <- current_fit(fit)
  method <- check_choice(method, c("covariance", "two-step"))
  bootstrap <- check_bootstrap(conf.level, replicates, seed)
  call <- environment()
  check_two_series(fit$panel, call)
  direction <- okun_direction(fit$panel, response, 1, call)
  regressor <- direction[[2]]
  causes <- lapply(fit$filters, hp_okun_obstacle, fit$panel, regressor)
  usable <- lengths(causes) == 0
  report_no_okun(fit$panel, usable, unlist(causes)[[1]], call)
  if (method == "covariance") {
    share <- function(filter) hp_overlap(filter, fit$panel)[regressor, direction[[1]]]
    signal_findings(overlap_findings(
      fit$filters[usable], fit$panel, "Okun's coefficient",
      "Fit the periods that have both, or use `method = \"two-step\"`.",
      vapply(fit$filters[usable], share, 0)
    ))
  }
  found <- lapply(fit$filters[usable], function(filter) {
    hp_intervals(fit, filter, method, bootstrap, call, regressor)
  })
  column <- function(name) place_at(hp_gather(found, name), usable)
  estimates <- estimate_table(list(), column("estimate"), column("std_error"), column("margin"))
  new_okun(fit$panel, hp_units(fit), direction, estimates)
}

# Why a unit has no coefficient, as text; NULL if it has one.
hp_okun_obstacle <- function(filter, panel, regressor) {
  names <- paste0("`", panel$series[1:2], "`")
  left_out <- !hp_kept(filter)[1:2]
  shared <- sum(rowSums(is.na(span_values(panel, filter)[, , 1:2, drop = FALSE])) == 0)
  if (any(left_out)) {
    paste0(names[left_out][[1]], " has too few observations", span_where(panel, filter))
  } else if (filter$covariance[regressor, regressor] == 0) {
    paste0(
      names[[regressor]], " is constant or a straight line", span_where(panel, filter),
      ", so it has no cycle"
    )
  } else if (shared < 3) {
    paste0(
      names[[1]], " and ", names[[2]], " share too few periods", span_where(panel, filter), ": ",
      shared, ", where it needs 3"
    )
  }
}

# A unit's `estimate`, `std_error` and `margin` for a method of okun(), or for the "entries" of the
# covariance's upper triangle.
hp_intervals <- function(fit, filter, statistic, bootstrap, call, regressor = 2) {
  values <- span_values(fit$panel, filter)
  if (statistic == "two-step") values <- values - hp_unit_trend(fit, filter, call)
  p <- length(fit$panel$series)
  check_memory(length(values) * (4 * p * fit$settings$joint + 10), "bootstrap", call)
  passes <- 10 + bootstrap$replicates / 20 + fit$settings$joint * p^2
  spec <- c(bootstrap, list(statistic = statistic, regressor = regressor))
  lapply(hp_rust_model(rs_hp_intervals, fit, filter, spec, values, passes, call), nan_to_na)
}
