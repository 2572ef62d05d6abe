# What every fit is: a list of plain data, so that it survives saveRDS().

# `model` is a declaration (see new_model()). `settings` holds the fitting function's other
# arguments, validated, by their own names.
new_fit <- function(model, call, panel, settings, ...) {
  fit <- list(format = fit_format, call = call, panel = panel, settings = settings, ...)
  structure(fit, class = model$class)
}

# Returns `fit` in today's layout if it has `class`; `from` names the functions that make one.
check_fit <- function(fit, class, from, call = caller_env()) {
  if (!inherits(fit, class)) stop_argument(fit, "fit", paste("a fit from", from), call)
  current_fit(fit, call)
}

refit <- function(fit, panel, sampling, call = caller_env()) {
  fit_model(fit)$refit(fit, panel, sampling, call)
}

#' @export
nobs.regcycle_fit <- function(object, ...) {
  sum(rowSums(!is.na(current_fit(object)$panel$values), dims = 2) > 0)
}

# Such as "1990 Q1 to 2019 Q4 (120 periods, 2 missing values)", for print().
format_sample <- function(panel, missing = sum(is.na(panel$values))) {
  n <- nrow(panel$values)
  paste0(
    paste(panel_label(panel, c(1, n)), collapse = " to "), " (", big(n), " periods",
    if (missing > 0) paste0(", ", big(missing), " missing value", if (missing > 1) "s"), ")"
  )
}
