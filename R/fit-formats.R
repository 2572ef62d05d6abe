# The layouts in which releases have saved fits.

# Raise this whenever the layout of a fit changes, and convert the older layouts in current_fit().
fit_format <- 3L

# Every method starts here, so that a fit saved by any release reads in today's layout.
current_fit <- function(fit, call = caller_env()) {
  if (identical(fit$format, 1L)) fit <- from_format_1(fit)
  if (identical(fit$format, 2L)) fit <- from_format_2(fit)
  if (!identical(fit$format, fit_format)) {
    stop_input(
      c(
        "This fit has format {describe(fit$format)}, which this version of regcycle cannot read.",
        i = "It was probably saved by a later version. Update regcycle."
      ),
      call = call
    )
  }
  fit
}

# A gap's atlas is a series of lists, each after its length: one of weights, then nine for each
# mode. Format 2 adds a chart's shear after the third of them, with 45 numbers for every 10 there.
# Zeros leave the chart as it was.
from_format_1 <- function(fit) {
  if (inherits(fit, "regcycle_gap") && length(fit$atlas) > 0) {
    lists <- list()
    at <- 1
    while (at <= length(fit$atlas)) {
      size <- fit$atlas[[at]]
      shear <- if (length(lists) %% 9 == 3) c(4.5 * size, double(4.5 * size))
      lists <- c(lists, list(c(fit$atlas[at + 0:size], shear)))
      at <- at + size + 1
    }
    fit$atlas <- unlist(lists)
  }
  fit$format <- 2L
  fit
}

# Format 2 kept its formulas without their outside variables, which NA marks as unrecorded, and the
# code for its weights only in its call.
from_format_2 <- function(fit) {
  unrecorded <- function(formula) structure(formula, variables = NA)
  if (!is.null(fit$panel$formula)) fit$panel$formula <- unrecorded(fit$panel$formula)
  if (!is.null(fit$settings$membership)) {
    fit$settings$membership <- unrecorded(fit$settings$membership)
  }
  if (!is.null(fit$panel$weights)) {
    weights <- keep_argument(fit$call$weights, baseenv(), NULL)
    fit$panel$weights_formula <- if (is.language(fit$call$weights)) unrecorded(weights) else weights
  }
  fit$format <- 3L
  fit
}
