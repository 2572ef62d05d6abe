#' Hodrick-Prescott filter with controlled smoothness
#'
#' Splits one or more series into trend and cycle. Several series share one smoothing parameter,
#' which can be chosen to give a stated percentage of smoothness, as in Islas and Guerrero (2019).
#' Time and memory grow linearly with the number of periods.
#'
#' @section The filter:
#' The trend solves \eqn{(I + \lambda K'K \otimes B)\,\tau = Z}, where \eqn{Z} holds the series and
#' \eqn{K} takes second differences.
#'
#' * With `joint = FALSE`, \eqn{B = I}: each series gets the ordinary filter, and the cycles'
#'   correlation only helps to choose `lambda`. This reproduces the paper's Table 1.
#' * With `joint = TRUE`, each series informs the others' trends, as in the paper's equation (5).
#'   \eqn{B = D R D^{-1}}, where \eqn{R} is `rho` and \eqn{D} holds the cycles' standard deviations
#'   from the `joint = FALSE` fit, so the result does not depend on the series' units. This does
#'   not reproduce Table 1.
#'
#' With neither `lambda` nor `smoothness`, `lambda` is `1600 * (frequency / 4)^4`: 6.25 for annual,
#' 1600 for quarterly and 129,600 for monthly data.
#'
#' Without `rho`, several series are first filtered at a `lambda` estimated from the autocovariances
#' of their second differences, and the correlation of those cycles is used. A constant or straight
#' series has no cycle: it counts as uncorrelated with the others, and `joint = TRUE` refuses it.
#' This correlation shrinks towards zero when the series cover different periods. If that is by over
#' 5% and the trends depend on it, through `smoothness` or `joint`, a `regcycle_warning_overlap`
#' says so: give `rho`.
#'
#' @section Future data:
#' The two-sided trend at a date uses later observations. The one-sided trend at a date is the last
#' value of the two-sided trend of the data up to that date, at the same \eqn{\lambda} and \eqn{B}.
#' Those two may still come from the whole sample, and `print()` says when they do. The covariance
#' of the cycles, and so every standard error, always comes from the two-sided fit. [revisions()] is
#' strictly real-time.
#'
#' @section Standard errors:
#' They are those of the filter's own state space model, in which the cycle is white noise. A
#' persistent cycle makes the true uncertainty larger. Intervals are normal and hold `lambda` and
#' the cycles' covariance fixed.
#'
#' @section Missing values and panels:
#' A missing value, at either end or inside, gets a trend and no cycle. A one-sided trend is missing
#' too until the series has two observations, except at the first. The sample size behind
#' `smoothness` runs from the first observation to the last.
#'
#' Each unit of a panel is filtered alone, from its first row to its last, with its own `lambda`
#' for a given `smoothness`. A fit takes at most 1,000 series, and any number of units.
#'
#' A series with under three observations in a unit is left out, with a `regcycle_warning_left_out`,
#' and the unit's other series are filtered without it. So is a unit that is too short for
#' `smoothness` or `joint`. What is left out is `NA` in every table. It is an error if nothing
#' remains, or if a series has no observation in any unit.
#'
#' @inheritSection filter-methods Extreme moves
#' @param x A formula, `response ~ time` or `response ~ time | unit`, with `cbind()` on the left for
#'   several series. Or a `ts`, `zoo` or `xts` whose columns are series. Or, given `lambda` or
#'   `smoothness`, a numeric vector or matrix.
#' @param data A data frame with one row per period and unit, in any order; only for a formula.
#' @param lambda Number from 1e-15 to 1e100, or `NULL`: the smoothing parameter.
#' @param smoothness Number between 0 and 1, or `NULL`: the smoothness that `lambda` is chosen to
#'   give; see [hp_lambda()]. Give this or `lambda`, not both.
#' @param rho The cycles' correlation: a number between -1 and 1 for two series, a positive definite
#'   correlation matrix for any number, or `NULL` to estimate it. A matrix with names is matched to
#'   the series by them.
#' @param joint `TRUE` or `FALSE`: let each series inform the others' trends?
#' @param sides `2` to use past and future data, or `1` to use the past alone.
#' @return A fit of class `regcycle_hp`. Read it with [components()][trend-cycle],
#'   [glance()][hp-methods], [okun()][okun.regcycle_hp], [cycle_covariance()] and
#'   [forecast()][forecast.regcycle_hp].
#' @family filters
#' @references Islas, A. and Guerrero, V. M. (2019). *Estudios Económicos* 34(1).
#' @examples
#' us <- subset(us_macro, date < "2020-01-01")
#' hp_filter(100 * log(gdp) ~ date, us)
#'
#' fit <- hp_filter(cbind(output = 100 * log(gdp), unemployment) ~ date, us, smoothness = 0.8)
#' fit
#' components(fit)
#'
#' glance(hp_filter(100 * log(employment) ~ date | sector, us_sectors, sides = 1))
#' @export
hp_filter <- function(x, data, lambda = NULL, smoothness = NULL, rho = NULL, joint = FALSE,
                      sides = 2) {
  call <- environment()
  model <- hp_model()
  panel <- read_input(model, x, if (!missing(data)) data, call = call)
  settings <- hp_settings(lambda, smoothness, rho, joint, sides, call)
  review_fit(run_hp(fit_call(match.call(), model), panel, settings, is_too_short, call))
}

# An early sample may fail in other ways than being short, as when a series starts flat.
refit_hp <- function(fit, panel, sampling, call) {
  run_hp(fit$call, panel, fit$settings, function(...) TRUE, call)
}

# A unit is left out if the core refuses it for a cause that is `excused`, unless all are.
run_hp <- function(matched, panel, settings, excused, call) {
  request <- hp_request(panel, settings, call)
  spans <- unit_spans(panel)
  if (length(spans) == 0) stop_input("No unit has any observation.", call = call)
  check_observed(panel, call)
  found <- lapply(spans, function(span) hp_fit_unit(span_values(panel, span), request, call))
  refused <- which(vapply(found, function(x) !is.null(x$refused), NA))
  is_fatal <- function(i) !excused(found[[i]], span_values(panel, spans[[i]]), request)
  fatal <- Filter(is_fatal, refused)
  if (length(fatal) > 0 || length(refused) == length(found)) {
    i <- c(fatal, refused)[[1]]
    hp_refuse(found[[i]], request$smoothness, panel$series, span_where(panel, spans[[i]]), call)
  }
  found[refused] <- lapply(spans[refused], hp_blank, length(panel$series))
  new_fit(hp_model(), matched, panel, settings, filters = Map(c, spans, found))
}

hp_settings <- function(lambda, smoothness, rho, joint, sides, call) {
  if (!is.null(lambda) && !is.null(smoothness)) {
    stop_input("Give {.arg lambda} or {.arg smoothness}, not both.", call = call)
  }
  if (!is_number(sides) || !sides %in% 1:2) stop_argument(sides, "sides", "1 or 2", call)
  list(
    lambda = if (!is.null(lambda)) check_lambda(check_number(lambda, 0, call = call), call),
    smoothness = if (!is.null(smoothness)) {
      check_smoothness(check_number(smoothness, call = call), call)
    },
    rho = if (!is.null(rho)) check_rho(rho, call),
    joint = check_flag(joint, call = call),
    sides = as.integer(sides)
  )
}

# The settings as Rust takes them for this panel. An empty vector stands for "not given".
hp_request <- function(panel, settings, call) {
  if (length(panel$series) > 1000) {
    stop_input(
      c("The data have {big(length(panel$series))} series; the limit is 1,000.",
        i = "To filter each alone, use a long table and {.code response ~ time | unit}."),
      call = call
    )
  }
  lambda <- settings$lambda
  if (is.null(lambda) && is.null(settings$smoothness)) {
    if (is.na(panel$frequency)) {
      stop_input(
        c("The data's frequency is unknown, so there is no default {.arg lambda}.",
          i = "Give {.arg lambda} or {.arg smoothness}, or use a {.cls ts} or dates."),
        call = call
      )
    }
    lambda <- default_lambda(panel$frequency, call)
  }
  list(
    lambda = as.double(lambda),
    smoothness = as.double(settings$smoothness),
    rho = as.double(match_rho(settings$rho, panel$series, call)),
    joint = settings$joint
  )
}

default_lambda <- function(frequency, call) {
  check_lambda(1600 * (frequency / 4)^4, call)
}

# What the core's `Estimate` holds for a unit, with the trend as one vector; or its refusal.
hp_fit_unit <- function(values, request, call) {
  found <- hp_estimate(values, nrow(values), request, call)
  if (is.null(found$too_few)) found else hp_fit_some(found, values, request, call)
}

hp_estimate <- function(values, n, request, call) {
  p <- length(values) / n
  if (request$joint) check_memory(n * p * (3 * p + 5), "joint filter", call)
  work <- hp_work(n, p, request$joint) + 50 * n * p * length(request$smoothness)
  found <- rust_call(rs_hp_fit, c(request, periods = n), work, call, values)
  if (is.null(found$refused)) dim(found$rho) <- dim(found$covariance) <- c(p, p)
  found
}
