#' Trend growth of a recession fit
#'
#' Each unit's growth in expansion, as it drifts, for a fit with `trend = "drifting"`. Recessions
#' are left out of it, so it is above average growth. `autoplot(fit, "growth")` draws it.
#'
#' @param object A fit from [recession_clusters()] or [recession_regimes()].
#' @inheritParams sampled-methods
#' @return A tibble with `time`, `unit`, `series`, `component` (`"growth"`), `estimate`,
#'   `std.error`, `conf.low` and `conf.high`, in the data's units.
#' @examples
#' gdp <- growth_rate(ts(us_macro$gdp, start = 1948, frequency = 4))
#' fit <- recession_regimes(gdp, seed = 1, trend = "drifting")
#' subset(components(fit), time %in% as.Date(c("1965-01-01", "2019-01-01")))
#' autoplot(fit, "growth")
#' @export
components.regcycle_recession <- function(object, conf.level = 0.9, robust = FALSE, ...) {
  check_no_dots(...)
  call <- environment()
  trend_growth(current_fit(object), check_level(conf.level), check_flag(robust), call)
}

trend_growth <- function(fit, level, robust, call) {
  if (!is_drifting(fit)) {
    stop_input(
      c(
        "This fit holds trend growth constant, so it has no path of it.",
        i = "It is {.code mu0} in {.fn tidy}. Let it move with
             {.code update(fit, trend = \"drifting\")}."
      ),
      call = call
    )
  }
  request <- list(level = level, threads = check_threads(NULL))
  held <- 4 * nrow(fit$growth) * draw_count(fit) * request$threads
  check_reading(fit, length(fit$growth), 0, call, besides = held)
  job <- rs_trend_growth(fit_spec(fit), fit$run$draws, draw_count(fit), request)
  tibble::tibble(
    unit_table(fit$panel, fit$growth)[c("time", "unit")],
    series = fit$panel$series, component = "growth",
    as_estimates(rust_job(job, call = call)[[1]], robust)
  )
}
