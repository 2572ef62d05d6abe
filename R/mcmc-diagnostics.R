# Convergence: the test, the warning and diagnose().

is_tested <- function(variables) {
  variables$role %in% c("parameter", "monitored", "tested")
}

is_public <- function(variables) {
  !variables$role %in% c("tested", "internal")
}

diagnostic_names <- c("rhat", "ess_bulk", "ess_tail")

convergence_limits <- c(rhat = 1.01, ess = 400)

# Applies `measure` to the draws of the variables at `which`, a few at a time, so that no large copy
# is made and Ctrl-C is taken. `measure` returns a list of columns.
by_variables <- function(draws, which, measure) {
  size <- max(1, 1e6 %/% (nrow(draws) * ncol(draws)))
  parts <- split(which, (seq_along(which) - 1) %/% size)
  parts <- lapply(seq_along(parts), function(k) {
    if (k %% 20 == 0) release_memory(length(draws))
    measure(variable_draws(draws, parts[[k]]))
  })
  tibble::as_tibble(do.call(Map, c(list(c), unname(parts))))
}

mcmc_diagnostics <- function(draws, which, mixing, threads, call) {
  by_variables(draws, which, function(x) {
    columns <- rust_job(rs_diagnose(x, nrow(x), ncol(x), mixing, threads), call = call)[[1]]
    lapply(columns, function(column) replace(column, is.nan(column), NA))
  })
}

# `run` is an environment.
test_convergence <- function(run, threads, call) {
  tested <- which(is_tested(run$variables))
  found <- mcmc_diagnostics(run$draws, tested, FALSE, threads, call)
  for (name in names(found)) {
    run$variables[[name]] <- replace(rep(NA_real_, nrow(run$variables)), tested, found[[name]])
  }
  run$converged <- all(has_converged(run)[tested])
}

# For each variable; FALSE for one that is not tested.
has_converged <- function(run) {
  found <- run$variables
  ess <- pmin(found$ess_bulk, found$ess_tail)
  (found$rhat <= convergence_limits[["rhat"]] & ess >= convergence_limits[["ess"]]) %in% TRUE
}

# The worst diagnostics of a run.
run_extremes <- function(run) {
  tested <- run$variables[is_tested(run$variables), ]
  list(
    max_rhat = max(tested$rhat),
    min_ess_bulk = min(tested$ess_bulk),
    min_ess_tail = min(tested$ess_tail)
  )
}

format_extremes <- function(run) {
  worst <- run_extremes(run)
  sprintf(
    "largest R-hat %.3f, smallest bulk ESS %.0f, smallest tail ESS %.0f",
    worst$max_rhat, worst$min_ess_bulk, worst$min_ess_tail
  )
}

find_unconverged <- function(fit) {
  run <- fit$run
  if (run$converged) return(NULL)
  own <- fit_model(fit)$unconverged(fit)
  if (!is.null(own$rows)) return(own$rows)
  message <- c(
    sprintf("The fit has not converged: %s.", format_extremes(run)),
    if (anyNA(run_extremes(run))) {
      "Some chains are too short to test, or never moved."
    } else {
      sprintf("The worst is %s.", quoted(variable_names(fit)[which.max(run$variables$rhat)]))
    },
    own$message
  )
  remedy <- sentence(
    "Do not publish its numbers. R-hat should be at most 1.01, and each ESS at least 400. Continue
     with `update(fit, draws = %d)`, or refit with %s.", max(1000L, 4L * nrow(run$draws)),
    if (is.null(fit$sampling$thin)) "a larger `thin`" else "`thin = NULL`"
  )
  remedy <- c(remedy, own$remedy)
  finding("convergence", paste(message, collapse = " "), paste(remedy, collapse = " "))
}

#' Diagnostics for each parameter of a sampled fit
#'
#' @param fit A fit from [potential_output()], [output_gap()], [recession_clusters()] or
#'   [recession_regimes()].
#' @return A tibble with a row for each quantity in the convergence test (see [sampling]):
#' * `term`, `unit`: the quantity.
#' * `rhat`, `ess_bulk`, `ess_tail`: rank-normalised split R-hat and effective sample sizes, as in
#'   [posterior::rhat()].
#' * `acf1`, `acf50`: the autocorrelation of the kept draws at lags 1 and 50.
#' * `rne`: relative numerical efficiency, the effective sample size of the mean per kept draw.
#' * `geweke_p`: the p-value of Geweke's test that the first tenth and the last half of the chains
#'   have the same mean. Among many parameters, one in twenty falls below 0.05 by chance.
#' @examples
#' fit <- output_gap(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date,
#'   subset(us_macro, date >= "1990-01-01" & date < "2020-01-01"),
#'   seed = 1
#' )
#' diagnose(fit)
#' @export
diagnose <- function(fit) {
  fit <- check_fit(fit, "regcycle_sampled", "a sampled model")
  tested <- which(is_tested(fit$run$variables))
  tibble::tibble(
    variable_labels(fit, tested),
    fit$run$variables[tested, diagnostic_names],
    mcmc_diagnostics(fit$run$draws, tested, TRUE, check_threads(NULL), environment())
  )
}
