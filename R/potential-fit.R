#' Potential output and the output gap
#'
#' To be written.
#'
#' @inheritParams output_gap
#' @param indicators A one-sided formula.
#' @param pool `TRUE` or `FALSE`.
#' @export
potential_output <- function(x, data, weights = NULL, indicators = NULL, pool = TRUE,
                             prior = potential_prior(), output_frequency = NULL, total = NULL,
                             chains = 4, draws = 1000, warmup = NULL, thin = NULL, seed = NULL,
                             threads = NULL, progress = interactive()) {
  call <- environment()
  model <- potential_model()
  settings <- list(
    indicators = indicators, pool = check_flag(pool), prior = check_potential_prior(prior)
  )
  sampling <- mcmc_sampling(chains, draws, warmup, thin, seed, threads, progress)
  panel <- model$read(x, if (!missing(data)) data, rlang::enquo(weights), settings, call)
  if (!is.null(indicators)) settings$indicators <- keep_formula(indicators, names(panel$data))
  fit <- new_potential(fit_call(match.call(), model), panel, settings, sampling, FALSE, call)
  report_fit(sample_potential(fit, call))
}

# A fit that has its data but no draws yet. An `early` one is a vintage of revisions().
new_potential <- function(recorded, panel, settings, sampling, early, call) {
  check_potential_panel(panel, early, call)
  weights <- unit_shares(panel, call)
  pooled <- settings$pool && length(weights) > 1
  prior <- potential_laws(settings$prior, panel, weights, pooled)
  prior$beliefs <- belief_specs(settings$prior, panel, weights, early, call)
  new_fit(
    potential_model(), recorded, panel, settings,
    sampling = sampling, prior = prior, weights = stats::setNames(weights, panel$units)
  )
}

refit_potential <- function(fit, panel, sampling, call) {
  sample_potential(new_potential(fit$call, panel, fit$settings, sampling, TRUE, call), call)
}

is_pooled <- function(fit) {
  !is.null(fit$prior$signals)
}
