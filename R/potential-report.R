# What a new potential-output fit tells its user.

# A new fit speaks up if so short a sample makes it sure of the latest gap's sign.
report_potential <- function(fit) {
  note <- short_sample_note(fit)
  if (!is.null(note) && abs(latest_potential(fit, 0.9)$probability[[1]] - 0.5) > 0.45) {
    inform_regcycle(
      c("{gsub('[[:space:]]+', ' ', note)}", second_opinion(fit)), "short_sample"
    )
  }
  warn_unconverged(fit, unconverged_units_note(fit))
}

# A pooled panel's common cycle follows the typical unit, whatever its weight. So its latest gap is
# set beside that of the aggregate as one economy, if the two differ by over two points.
second_opinion <- function(fit) {
  if (!is_pooled(fit) || estimates_output(fit$panel)) return(NULL)
  panel <- fit$panel
  aggregate <- function(k) {
    x <- series_matrix(panel, k)
    cumsum(c(mean_change(x[1, , drop = FALSE], fit$weights), mean_change(diff(x), fit$weights)))
  }
  values <- vapply(seq_len(panel$responses), aggregate, double(nrow(panel$values)))
  if (anyNA(values)) return(NULL)
  economy <- new_panel(
    array(values, c(nrow(values), 1, ncol(values))), panel$series[seq_len(ncol(values))], NULL,
    panel$calendar
  )
  economy$responses <- panel$responses
  sampling <- mcmc_sampling(2, 300, 200, 1, 1, fit$sampling$threads, FALSE)
  alone <- refit_potential(fit, economy, sampling, NULL)
  last <- function(fit) mean(term_draws(fit$run, "gap")[, nrow(values)])
  gaps <- c(last(fit), last(alone))
  if (abs(diff(gaps)) <= 2) return(NULL)
  c(x = sprintf(
    "The latest gap is %s%%, but the units' aggregate, fitted as one economy, gives about %s%%.",
    one_decimal(gaps[[1]]), one_decimal(gaps[[2]])
  ))
}

# Among thousands of units a few nearly always fail, as where a boom may be a jump or a cycle.
unconverged_units_note <- function(fit) {
  failing <- fit$run$variables$unit[is_tested(fit$run$variables) & !has_converged(fit$run)]
  if (!is_pooled(fit) || anyNA(failing)) return(NULL)
  c(i = sprintf(
    "The aggregate gap and the common parameters have converged. The test fails only in %s of the
     %s units, which {.fn diagnose} names.", big(length(unique(failing))), big(length(fit$weights))
  ))
}
