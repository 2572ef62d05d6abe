#' Hamilton's regression filter
#'
#' The cycle is the error in forecasting a series two years ahead from its four latest quarters, as
#' in Hamilton (2018). The trend is that forecast:
#' \deqn{y_{t} = \beta + \beta_0 y_{t-h} + \dots + \beta_{p-1} y_{t-h-p+1} + c_t,}
#' fitted to each series by least squares.
#'
#' @section What to expect:
#' The first `h + p - 1` periods have no estimate. The trend uses only past values, but **its
#' coefficients come from the whole sample**; [revisions()] shows how little they usually move.
#'
#' The trend is not smooth. It repeats each large move of the series `h` periods later, so after the
#' fall of 2020 Q2 the cycle shows a false boom in 2022 Q2. The cycle is about twice as wide as
#' the Hodrick-Prescott filter's, and has a mean of zero.
#'
#' @section Missing values:
#' Periods that lack the value or one of its regressors are left out of the regression, as by
#' [lm()], and have no cycle. So one missing value costs `p + 1` periods.
#'
#' @inheritSection filter-methods Extreme moves
#' @inheritSection filter-methods Panels
#' @param x A formula, `response ~ time` or `response ~ time | unit`, with `cbind()` on the left for
#'   several series. Or a `ts`, `zoo` or `xts` whose columns are series. Or, if no setting is left
#'   to follow the frequency, a numeric vector or matrix.
#' @param data A data frame with one row per period and unit, in any order; only for a formula.
#' @param h Whole number, or `NULL` for two years: the horizon, in periods.
#' @param p Whole number up to 1,000, or `NULL` for one year: how many lags.
#' @return A fit of class `regcycle_hamilton`. Read it with [components()][trend-cycle] and the
#'   [filters' methods][filter-methods].
#' @references Hamilton, J. D. (2018). Why you should never use the Hodrick-Prescott filter. *Review
#'   of Economics and Statistics*, 100(5), 831-843.
#' @family filters
#' @examples
#' fit <- hamilton_filter(100 * log(gdp) ~ date, subset(us_macro, date < "2020-01-01"))
#' fit
#' coef(fit)
#' autoplot(fit, "cycle", recessions = us_recessions)
#' @export
hamilton_filter <- function(x, data, h = NULL, p = NULL) {
  call <- environment()
  settings <- list(
    h = if (!is.null(h)) check_count(h), p = if (!is.null(p)) check_count(p, max = 1000)
  )
  model <- hamilton_model()
  matched <- fit_call(match.call(), model)
  fit_filter(model, x, if (!missing(data)) data, settings, matched, call)
}

#' @export
fit_model.regcycle_hamilton <- function(fit) { # nolint: object_name.
  hamilton_model()
}

hamilton_model <- function() {
  filter_model(
    "hamilton_filter", "regcycle_hamilton", hamilton_request, describe_hamilton,
    distortion = hamilton_distortion, columns = function(fit) fit$request[c("h", "p")],
    terms = function(fit) c("(Intercept)", paste0("lag", fit$request$h + 1:fit$request$p - 1L))
  )
}

hamilton_request <- function(panel, settings, call) {
  absent <- names(Filter(is.null, settings))
  frequency <- if (length(absent) > 0) known_frequency(panel, absent, call)
  h <- settings$h %||% check_count(max(1, round(2 * frequency)), arg = "h", call = call)
  p <- settings$p %||% check_count(max(1, round(frequency)), max = 1000, arg = "p", call = call)
  list(
    method = "hamilton", h = h, p = p, work = 4 * (p + 5)^2, least = h + 2 * p + 1,
    longest_cycle = 4 * h
  )
}

# A move enters the regressors `h` periods later, and takes `p` periods to pass through them.
hamilton_distortion <- function(fit) {
  list(
    reach = fit$request$h + c(0, fit$request$p - 1),
    how = "repeats the move in its trend, as a false swing, and the move sways its coefficients",
    remedy = "Do not read the cycle in those periods, or end the sample before %s."
  )
}

describe_hamilton <- function(fit) {
  request <- fit$request
  list(
    title = "Hamilton filter",
    settings = c(Horizon = format_periods(request$h, fit$panel), Lags = big(request$p)),
    future = "only in the coefficients, which come from the whole sample",
    short = sprintf("h = %d, p = %d", request$h, request$p)
  )
}
