# The tibbles that every model returns: estimates with intervals, forecasts and simulations.

# A tibble of `labels` and estimates, with intervals of `margin` either side.
estimate_table <- function(labels, estimate, std_error, margin) {
  columns <- list(
    estimate = estimate, std.error = std_error,
    conf.low = estimate - margin, conf.high = estimate + margin
  )
  tibble::new_tibble(c(labels, columns), nrow = length(estimate))
}

nan_to_na <- function(x) {
  replace(x, is.na(x), NA_real_)
}

# A forecast is a tibble that also carries the past, in the same columns, for its fan chart.
new_forecast <- function(table, history) {
  tibble::new_tibble(table, history = history, nrow = nrow(table), class = "regcycle_forecast")
}

# What simulate() returns. `time` and `unit` label one sample's rows, and each of `values` holds all
# `nsim` samples of the column that `names` names.
simulation_table <- function(time, unit, nsim, values, names) {
  sim <- rep(seq_len(nsim), each = length(time))
  columns <- c(list(sim, rep(time, nsim), rep(unit, nsim)), values)
  names(columns) <- make.unique(c("sim", "time", "unit", names))
  tibble::new_tibble(columns, nrow = length(sim))
}

# From rows of tidy(), each term's mean, lowest and highest estimate.
over_units <- function(parameters) {
  term <- factor(parameters$term, unique(parameters$term))
  across <- function(f) as.vector(tapply(parameters$estimate, term, f))
  tibble::tibble(
    term = levels(term), mean = across(mean), lowest = across(min), highest = across(max)
  )
}

# One table of a summary, without its `unit` if there are none. NULL is a table that does not apply.
print_titled <- function(title, table, ...) {
  if (is.null(table)) return(invisible())
  writeLines(c("", paste0(title, if (nrow(table) == 0) " none")))
  if (all(is.na(table[["unit"]]))) table$unit <- NULL
  if (nrow(table) > 0) print(table, ...)
}
