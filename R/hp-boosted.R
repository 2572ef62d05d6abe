#' Boosted Hodrick-Prescott filter
#'
#' Applies the Hodrick-Prescott filter again and again to its own cycle, and adds what each pass
#' finds to the trend, as in Phillips and Shi (2021). One pass is [hp_filter()]. More passes give a
#' more flexible trend, and a smaller and shorter cycle. It uses future data.
#'
#' @section When it stops:
#' With \eqn{S} the filter's smoother, the cycle after \eqn{m} passes is \eqn{c_m = (I - S)^m y}.
#' Each series stops at the first minimum of the authors' information criterion,
#' \deqn{c_m' c_m / c_1' c_1 + \log(n) \, tr(I - (I - S)^m) / tr(I - S).}
#' There is a warning if it is still falling after 1,000 passes. The authors' package, bHP, has the
#' same criterion but stops by 100. On US GDP it chooses a trend that is flexible enough to take
#' most of the long slump after 2008.
#'
#' A pass takes time and memory in proportion to the number of periods, \eqn{n}. So does the
#' criterion, whose traces come from the smoother's eigenvalues.
#'
#' @section Missing values:
#' A missing value between observations gets a trend and no cycle, and \eqn{S} and \eqn{n} cover
#' the observed periods. The criterion then takes time in proportion to \eqn{n^2}, so for such a
#' series in data of over 5,000 periods you must give `iterations`.
#'
#' @inheritSection filter-methods Extreme moves
#' @inheritSection filter-methods Panels
#' @inheritParams hamilton_filter
#' @param lambda Number from 1e-15 to 1e100: the smoothing parameter. `NULL` means
#'   `1600 * (frequency / 4)^4`.
#' @param iterations Whole number of passes, up to 100,000; or `NULL` to let the criterion choose.
#' @return A fit of class `regcycle_boosted`. Read it with [components()][trend-cycle] and the
#'   [filters' methods][filter-methods]; `glance()` gives each series' `iterations`.
#' @references Phillips, P. C. B. and Shi, Z. (2021). Boosting: why you can use the HP filter.
#'   *International Economic Review*, 62(2), 521-570.
#' @family filters
#' @examples
#' fit <- boosted_hp_filter(100 * log(gdp) ~ date, subset(us_macro, date < "2020-01-01"))
#' fit
#' autoplot(fit, "cycle", recessions = us_recessions)
#'
#' jobs <- subset(us_sectors, date < "2020-01-01")
#' glance(boosted_hp_filter(100 * log(employment) ~ date | sector, jobs))
#' @export
boosted_hp_filter <- function(x, data, lambda = NULL, iterations = NULL) {
  call <- environment()
  settings <- list(
    lambda = if (!is.null(lambda)) check_lambda(check_number(lambda, 0), call),
    iterations = if (!is.null(iterations)) check_count(iterations, max = 1e5)
  )
  model <- boosted_model()
  matched <- fit_call(match.call(), model)
  fit_filter(model, x, if (!missing(data)) data, settings, matched, call)
}

find_unfinished <- function(fit) {
  unfinished <- which(fit$request$by_criterion & fit$facts == fit$request$passes)
  if (length(unfinished) == 0) return(NULL)
  message <- sprintf(
    "The criterion was still falling after %s passes for %s.",
    big(fit$request$passes), column_labels(fit$panel, unfinished)
  )
  remedy <- "`lambda` may be too large for these data. Lower it, or give `iterations`."
  column_finding(fit$panel, unfinished, "convergence", message, remedy)
}

#' @export
fit_model.regcycle_boosted <- function(fit) { # nolint: object_name.
  boosted_model()
}

boosted_model <- function() {
  filter_model(
    "boosted_hp_filter", "regcycle_boosted", boosted_request, describe_boosted,
    columns = function(fit) list(lambda = fit$request$lambda, iterations = as.integer(fit$facts)),
    terms = function(fit) "iterations", checks = c(find_unfinished),
    distortion = function(fit) two_sided_distortion(hp_reach(fit$request$lambda))
  )
}

boosted_request <- function(panel, settings, call) {
  lambda <- settings$lambda %||% default_lambda(known_frequency(panel, "lambda", call), call)
  by_criterion <- is.null(settings$iterations)
  periods <- nrow(panel$values)
  if (by_criterion && periods > 5000) {
    refuse_gaps(
      panel, "With over 5,000 periods, the criterion", "Fill it in, or give {.arg iterations}.",
      call
    )
  }
  passes <- settings$iterations %||% 1000L
  list(
    method = "boosted", lambda = lambda, passes = passes, by_criterion = by_criterion,
    work = 100 * passes * if (by_criterion && anyNA(panel$values)) periods else 1,
    least = 3, longest_cycle = max(2, hp_cutoff(lambda), na.rm = TRUE)
  )
}

describe_boosted <- function(fit) {
  lambda <- format_range(fit$request$lambda, 6)
  passes <- format_range(fit$facts, 6)
  why <- if (fit$request$by_criterion) "(chosen by the information criterion)" else "(given)"
  list(
    title = "Boosted Hodrick-Prescott filter",
    settings = c(Lambda = lambda, Passes = paste(passes, why)),
    future = "yes, to the end of the sample",
    short = paste0("Lambda ", lambda, "; passes: ", passes)
  )
}
