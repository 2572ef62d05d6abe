# From a run's draws to matrices, summaries and names.

# A matrix of all chains' draws (rows) of every variable with this `term`.
term_draws <- function(run, term) {
  x <- variable_draws(run$draws, which(run$variables$term %in% term))
  dim(x) <- c(nrow(x) * ncol(x), dim(x)[[3]])
  x
}

# A copy of some variables' draws. Whatever reads it may make another.
variable_draws <- function(draws, which) {
  check_memory(2 * prod(dim(draws)[1:2], length(which)), "copy of the draws", NULL)
  draws[, , which, drop = FALSE]
}

draw_count <- function(fit) {
  prod(dim(fit$run$draws)[1:2])
}

# Refuses a Rust job that would make a table of too many `rows`, or need too much memory for the
# draws, the `per_draw` numbers that it works out from each, and any `besides`.
check_reading <- function(fit, rows, per_draw, call, besides = 0) {
  besides <- besides + length(fit$run$draws) + per_draw * draw_count(fit)
  check_rows(rows, call, besides, c(i = "Fewer periods, draws or threads need less."))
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
