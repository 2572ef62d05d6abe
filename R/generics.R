#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' @importFrom generics components
#' @export
generics::components

#' @importFrom generics forecast
#' @export
generics::forecast

#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot

#' Okun's coefficient
#'
#' How far one gap moves with the other. The two models report it in opposite directions, each as
#' its paper does, and the `response` column names the gap that is explained. For an HP fit it is
#' the first series (output gap per point of unemployment gap, about -2 in the US). For an
#' output-gap fit it is the second (unemployment gap per point of output gap, about -0.5).
#'
#' @param fit A fit from [hp_filter()] or [output_gap()].
#' @param ... Passed to the method: see [okun.regcycle_hp()] and [okun.regcycle_gap()].
#' @return A tibble with one row per unit: `unit`, `response`, `estimate`, `std.error`,
#'   `conf.low` and `conf.high`.
#' @examples
#' okun(hp_filter(cbind(output = 100 * log(gdp), unemployment) ~ date, us_macro, smoothness = 0.8))
#' @export
okun <- function(fit, ...) {
  UseMethod("okun")
}

#' @export
okun.default <- function(fit, ...) {
  has_okun <- function(model) !is.null(utils::getS3method("okun", model$class[[1]], TRUE))
  stop_argument(fit, "fit", paste("a fit from", fitters_with(has_okun)), environment())
}
