# The layouts in which releases have saved fits.

# Raise this whenever the layout of a fit changes, and convert the older layouts in current_fit().
fit_format <- 7L

# Every method starts here, so that a fit saved by any release reads in today's layout.
current_fit <- function(fit, call = caller_env()) {
  if (identical(fit$format, 1L) || identical(fit$format, 2L)) fit <- to_format_3(fit)
  if (identical(fit$format, 3L)) fit <- to_format_4(fit)
  # Formats 5 and 6 only added to a fit. with_findings() works out the findings that it lacks.
  if (rlang::is_scalar_integer(fit$format) && fit$format %in% 4:6) fit <- to_format_7(fit)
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

# Before format 7 only output could be averaged, and the panel had fields for that alone. The fit
# keeps its terms' priors, so an annual one keeps the model that was converted to years. And
# `pool = TRUE` meant the joint model.
to_format_7 <- function(fit) {
  if (inherits(fit, "regcycle_potential")) fit$settings$prior <- complete_prior(fit$settings$prior)
  if (!is.null(fit$prior[["signals"]])) fit$call$pool <- fit$settings$pool <- "joint"
  panel <- fit$panel
  if (!is.null(panel$output_periods)) {
    window <- list(length = panel$output_periods, offset = panel$output_offset)
    fit$panel$windows <- c(list(window), rep(list(single_period), length(panel$series) - 1))
    fit$panel$reported <- replace(panel$values, seq_along(panel$reported), panel$reported)
    fit$panel[c("output_periods", "output_offset")] <- NULL
  }
  fit$format <- 7L
  fit
}

# Before format 4 a recession fit had a constant trend, and no setting to say so.
to_format_4 <- function(fit) {
  if (inherits(fit, "regcycle_recession")) {
    fit$settings$trend <- "constant"
    fit$settings$prior[drift_fields] <- regime_prior()[drift_fields]
  }
  fit$format <- 4L
  fit
}

# Formats 1 and 2 keep a panel gap's tuning in `atlas`, in the version of the same number.
to_format_3 <- function(fit) {
  if (length(fit$atlas) > 0) fit$tuning <- list(version = fit$format, values = fit$atlas)
  fit$atlas <- NULL
  fit$format <- 3L
  mark_unrecorded(fit)
}

# They keep their formulas without the outside variables, which NA marks as unrecorded, and the code
# for the weights only in the call.
mark_unrecorded <- function(fit) {
  unrecorded <- function(formula) structure(formula, variables = NA)
  if (!is.null(fit$panel$formula)) fit$panel$formula <- unrecorded(fit$panel$formula)
  if (!is.null(fit$settings$membership)) {
    fit$settings$membership <- unrecorded(fit$settings$membership)
  }
  if (!is.null(fit$panel$weights)) {
    weights <- keep_argument(fit$call$weights, baseenv(), NULL)
    fit$panel$weights_formula <- if (is.language(fit$call$weights)) unrecorded(weights) else weights
  }
  fit
}
