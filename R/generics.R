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

# Names the models whose fits `generic` can read.
stop_no_method <- function(fit, generic, call = caller_env()) {
  has_method <- function(model) {
    !all(vapply(model$class, function(class) is.null(utils::getS3method(generic, class, TRUE)), NA))
  }
  stop_argument(fit, "fit", paste("a fit from", fitters_with(has_method)), call)
}
