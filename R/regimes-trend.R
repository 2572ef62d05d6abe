#' Recession models with drifting growth
#'
#' The papers' models hold mean growth constant, and clip by a standard deviation that 2020
#' inflates. On long or recent samples they find eras of slow growth, or only the pandemic.
#' `trend = "drifting"` in [recession_clusters()] and [recession_regimes()] is regcycle's own model
#' for such data. It has the same regimes and results, and no official dates enter it.
#'
#' @section The model:
#' Each unit's growth is centred on its median and divided by its scale, so the data's units do not
#' matter. Then
#' \deqn{y_{tn} = g_{tn} + \mu_{1n} (h_n(z_t) + c_t + f_t) + e_{tn},}
#' where \eqn{h_n(z_t)} is 1 in the unit's recessions, as in [recession_clusters()]. Figures below
#' are for quarters. Steps and durations are converted to other frequencies, and data with no
#' frequency are taken as quarterly.
#'
#' * **Scale and clipping.** The scale is the standard deviation of the growth that lies within four
#'   [mad()]s of the median; for monthly or weekly data, of growth over a quarter. With
#'   `clip = TRUE`, growth is limited to 3 such standard deviations of its own frequency, so 2020
#'   keeps its sign and is still dated.
#' * **Trend growth** is \eqn{g_{tn} + \mu_{1n} c_t}. Both are random walks: the unit's own has
#'   steps of 0.03, and the common one adds about 0.02. See
#'   [components()][components.regcycle_recession].
#' * **A recession is deep and short.** \eqn{\mu_{1n}} is negative, with a prior mean of -1.75 and
#'   a variance of 0.5, half of which is common to a panel's units. The prior expects expansions of
#'   five years and recessions of one. [regime_prior()] sets the depth and the step.
#'
#' @section Panels:
#' The common shock \eqn{f_t} reaches each unit as a national recession does. So fifty units that
#' move together count as one series, not as fifty independent witnesses, and probabilities near a
#' turning point are not pushed to 0 or 1. In a cluster's recession the prior requires the shock to
#' be near zero: each such period is weighted by \eqn{\exp(-N^2 f_t^2 / 2)}, for \eqn{N} units.
#' Otherwise a national recession that hit one cluster hardest would count as that cluster's own.
#'
#' The variance of \eqn{e_{tn}} is raised in periods when many units jump and fall back, as in a
#' strike, and lowered in calm ones. The data give these factors before sampling.
#'
#' @section One series, or independent units:
#' There is no \eqn{c_t} or \eqn{f_t}. The scale moves slowly with the series' volatility, measured
#' with normal weights whose standard deviation is five years. So a recession in calm times, such as
#' that of 2001, may be milder than one in the 1950s. The step is estimated, between half and
#' twice the prior's. The prior that a recession lasts about a year is firm, as if 40 had been seen,
#' so the duration in [transitions()] is mostly the prior's. A slump of five years is still found.
#'
#' @section Parameters:
#' [tidy()][sampled-methods] gives `mu0` (trend growth), `mu1` and `sigma2` in the data's units, and
#' **as of the last period**. A panel also has `depth`, the typical `-mu1` in scales, and
#' `sigma2_common`, the variance of \eqn{f_t}. A lone unit has `sigma2_trend`, the variance of a
#' step. Transitions and memberships are as in the papers' models.
#'
#' @section Limits:
#' * The model's form and defaults were chosen with US and European data in view, so its scores on
#'   them flatter it.
#' * A recession is growth well below the unit's own trend. For a fast-growing unit it may be
#'   positive. Employment lags output, so its recessions end later than the official ones.
#' * Clipping trims the deepest quarters, so `mu1` understates a very deep recession.
#' * At the end of a sample, a slowdown and the start of a recession look alike. [revisions()] shows
#'   how such calls have changed.
#' * A cluster's probabilities are still nearly always 0 or 1, and those of a national recession
#'   are somewhat too sure, since the common shock is taken as independent over time.
#' * A national recession that spares half the units can be given to a cluster of the other half.
#'   Date national recessions with `clusters = 0` as well.
#' * Alone, a smooth series with long booms and busts, such as one state's payrolls, can still have
#'   a slow stretch of over five years called a recession. The fit says so.
#' * A cluster needs several periods of recession to be found. With more clusters than the data
#'   hold, the spare one is empty or takes a few isolated periods.
#'
#' [findings()] lists the checks that every fit gets.
#' @examples
#' gdp <- growth_rate(ts(us_macro$gdp, start = 1948, frequency = 4))
#' recession_regimes(gdp, seed = 1, trend = "drifting")
#' @name drifting-trend
NULL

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
