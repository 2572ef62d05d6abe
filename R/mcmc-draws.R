# From a run's draws to matrices, summaries and names.

# A matrix of all chains' draws (rows) of every variable with this `term`.
term_draws <- function(run, term) {
  x <- run$draws[, , run$variables$term %in% term, drop = FALSE]
  dim(x) <- c(nrow(x) * ncol(x), dim(x)[[3]])
  x
}

# The columns estimate, std.error, conf.low and conf.high for each column of a matrix of draws.
estimate_columns <- function(x, level, robust = FALSE) {
  as_estimates(rust_value(rs_summarise(as.double(x), NROW(x), level)), robust)
}

as_estimates <- function(summaries, robust) {
  tibble::tibble(
    estimate = if (robust) summaries$median else summaries$mean,
    std.error = if (robust) summaries$mad else summaries$sd,
    conf.low = summaries$low,
    conf.high = summaries$high
  )
}

# The columns `term` and `unit` for the variables at `which`.
variable_labels <- function(fit, which) {
  variables <- fit$run$variables[which, ]
  tibble::tibble(
    term = bracket(variables$term, variables$index),
    unit = unit_labels(fit$panel, variables$unit)
  )
}

# `term[unit]`, `term[index]` or `term[unit,index]` for every variable.
variable_names <- function(fit) {
  variables <- fit$run$variables
  unit <- as.character(unit_labels(fit$panel, variables$unit))
  index <- variables$index
  inside <- ifelse(is.na(index), unit, ifelse(is.na(unit), index, paste0(unit, ",", index)))
  bracket(variables$term, inside)
}
