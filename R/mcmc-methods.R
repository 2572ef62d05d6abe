#' Read any sampled fit
#'
#' These work on fits from [potential_output()], [output_gap()], [recession_clusters()] and
#' [recession_regimes()].
#'
#' @param x,object A sampled fit.
#' @param conf.level Number between 0 and 1: the probability inside the equal-tailed interval.
#' @param robust `TRUE` or `FALSE`: report the posterior median and the median absolute deviation
#'   (scaled to a normal) in place of the mean and standard deviation?
#' @param ... Must be empty, but `tidy()` and `glance()` ignore the options that modelsummary passes
#'   them, such as `conf.int`. For a panel, give it `shape = term + unit ~ model`.
#' @return
#' * `tidy()`: a tibble of the free parameters, with `term`, `unit`, `estimate`, `std.error`,
#'   `conf.low`, `conf.high`, `rhat`, `ess_bulk` and `ess_tail`. `unit` is `NA` for what is common
#'   to all units.
#' * `glance()`: one row, with `max_rhat`, `min_ess_bulk`, `min_ess_tail`, `converged`, `sweeps`
#'   (iterations per chain, warm-up included; for [regions], the most that any took), `seconds`,
#'   `nobs` and `warnings`, the number of warnings among the fit's [findings()].
#' * `coef()`: the posterior means, named `term[unit]`.
#' * `nobs()`: the number of unit-periods with an observation.
#' * `as_draws()`: a [posterior::draws_array], for the posterior and bayesplot packages. For random
#'   variables, call [as_draws_rvars()][as_draws_rvars.regcycle_sampled] on the fit itself: on these
#'   draws it misreads units' labels that are numbers or have commas, and can put a value under the
#'   wrong unit.
#' @examples
#' fit <- output_gap(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date,
#'   subset(us_macro, date >= "1990-01-01" & date < "2020-01-01"),
#'   seed = 1
#' )
#' tidy(fit)
#' glance(fit)
#' coef(fit)
#' posterior::subset_draws(posterior::as_draws(fit), c("phi1", "phi2"))
#' @name sampled-methods
NULL

#' @rdname sampled-methods
#' @export
tidy.regcycle_sampled <- function(x, conf.level = 0.9, robust = FALSE, ...) {
  check_table_dots(...)
  x <- current_fit(x)
  level <- check_level(conf.level)
  robust <- check_flag(robust)
  tidy_variables(x, which(x$run$variables$role == "parameter"), level, robust)
}

tidy_variables <- function(fit, which, level, robust) {
  summarise <- function(x) estimate_columns(matrix(x, nrow(x) * ncol(x)), level, robust)
  tibble::tibble(
    variable_labels(fit, which),
    by_variables(fit$run$draws, which, summarise),
    fit$run$variables[which, diagnostic_names]
  )
}

#' @rdname sampled-methods
#' @export
glance.regcycle_sampled <- function(x, ...) {
  check_table_dots(...)
  fit <- current_fit(x)
  tibble::as_tibble(c(
    run_extremes(fit$run), fit$run[c("converged", "sweeps", "seconds")],
    nobs = nobs(fit), warnings = warning_count(fit)
  ))
}

#' @rdname sampled-methods
#' @export
coef.regcycle_sampled <- function(object, ...) {
  check_no_dots(...)
  object <- current_fit(object)
  means <- stats::setNames(colMeans(object$run$draws, dims = 2), variable_names(object))
  means[object$run$variables$role == "parameter"]
}

#' @rdname sampled-methods
#' @importFrom posterior as_draws
#' @export
as_draws.regcycle_sampled <- function(x, ...) {
  x <- current_fit(x)
  public <- is_public(x$run$variables)
  draws <- variable_draws(x$run$draws, which(public))
  dimnames(draws) <- list(NULL, NULL, variable_names(x)[public])
  posterior::as_draws_array(draws)
}

# The lines about sampling in a fit's print().
format_run <- function(run) {
  c(
    sprintf(
      "Sampling: %d chain%s of %s%s iterations, %s draws kept, seed %d",
      ncol(run$draws), if (ncol(run$draws) == 1) "" else "s",
      if (length(run$regions) > 1) "up to " else "", big(run$sweeps),
      big(nrow(run$draws) * ncol(run$draws)), run$seed
    ),
    paste0(if (run$converged) "Converged: " else "NOT CONVERGED: ", format_extremes(run))
  )
}

# A model whose prior differs by unit also takes the positions of the `units` to draw for.
prior_draws <- function(fit, n, units = NULL) {
  draw <- fit_model(fit)$prior_draws
  if ("units" %in% names(formals(draw))) draw(fit, n, units) else draw(fit, n)
}

extend_fit <- function(fit, sampling, call = caller_env()) {
  fit_model(fit)$extend(fit, sampling, call)
}
