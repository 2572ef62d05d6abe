# The layouts in which releases have saved fits.

# Raise this whenever the layout of a fit changes, and convert the older layouts in current_fit().
fit_format <- 6L

# Every method starts here, so that a fit saved by any release reads in today's layout.
current_fit <- function(fit, call = caller_env()) {
  if (identical(fit$format, 1L) || identical(fit$format, 2L)) fit <- to_format_3(fit)
  if (identical(fit$format, 3L)) fit <- to_format_4(fit)
  if (identical(fit$format, 4L)) fit <- to_format_5(fit)
  # Before format 6 a fit kept no findings. with_findings() works them out where they are wanted.
  if (identical(fit$format, 5L)) fit$format <- 6L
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

# Before format 5 a potential-output fit had no total, and its prior no value for that. Without a
# total or averaged output, the panel and the draws are as they were.
to_format_5 <- function(fit) {
  if (inherits(fit, "regcycle_potential")) {
    fit$settings$prior$total_shock <- potential_prior()$total_shock
  }
  fit$format <- 5L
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
