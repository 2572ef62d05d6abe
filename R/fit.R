# What every fit is: a list of plain data, so that it survives saveRDS().

# `class` is the model's own, then "regcycle_sampled" if it has a `run` (see mcmc_run()).
# `settings` holds the fitting function's other arguments, validated, by their own names.
new_fit <- function(class, call, panel, settings, ...) {
  fit <- list(format = fit_format, call = call, panel = panel, settings = settings, ...)
  structure(fit, class = c(class, "regcycle_fit"))
}

# The same model and settings on another panel, with all that depends on the data (lambda, weights,
# clipping) worked out afresh from that panel. Sampled fits also take `sampling`, a result of
# mcmc_sampling(). Only the class and `settings` of `fit` are read.
refit <- function(fit, panel, ...) {
  UseMethod("refit")
}

# A sampled fit with its chains continued to `sampling$draws` draws each.
extend_fit <- function(fit, sampling, ...) {
  UseMethod("extend_fit")
}

# What revisions() follows from one vintage to the next: a tibble of time, unit and estimate.
vintage_estimates <- function(fit, ...) {
  UseMethod("vintage_estimates")
}

# A forecast is a tibble that also carries the past, in the same columns, for its fan chart.
new_forecast <- function(table, history) {
  tibble::new_tibble(table, history = history, nrow = nrow(table), class = "regcycle_forecast")
}

# `n` draws from the prior of each scalar term that has a proper one: a tibble of term and value.
prior_draws <- function(fit, n) {
  UseMethod("prior_draws")
}

# Gives the warnings and messages that a new fit's results call for, and returns the fit.
report_fit <- function(fit) {
  UseMethod("report_fit")
}
