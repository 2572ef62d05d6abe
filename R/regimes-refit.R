# From a validated panel to a finished fit: the first time, on other data, or with more draws.

# A fit that has its data but no draws yet. `growth` is what the model sees.
new_recession <- function(model, call, panel, settings, design = NULL) {
  growth <- model_growth(growth_matrix(panel), settings)
  fit <- new_fit(
    model, call, panel, settings,
    growth = growth, clipped = clipped_values(panel, growth), design = design
  )
  fit$drift <- fit_drift(fit, growth_matrix(panel), settings$clusters)
  fit
}

# The scale of `growth` for the model with so many `clusters`, or NULL if the trend is constant.
fit_drift <- function(fit, growth, clusters) {
  if (!is_drifting(fit)) return(NULL)
  drift_scale(growth, periods_a_year(fit$panel), lone = is.null(clusters) || ncol(growth) == 1)
}

# The chains start where those of an `earlier` fit ended, if it had the same units and terms. A
# drifting chain's state holds paths, which suit no other sample.
sample_recession <- function(fit, sampling, earlier, call) {
  check_recession_size(fit_spec(fit), sampling, call)
  layout <- function(fit) {
    list(as.character(fit$panel$units), colnames(fit$design$x), fit$settings$clusters)
  }
  warm <- !is.null(earlier) && !is_drifting(fit) && identical(layout(earlier), layout(fit))
  problem <- recession_problem(fit_spec(fit), states = if (warm) earlier$run$states)
  if (warm) problem$warmup <- problem$warmup / 4
  with_run(fit, sample_recessions(list(problem), sampling, call)[[1]], sampling, call)
}

# Adds the draws, and what takes a pass over all of them.
with_run <- function(fit, run, sampling, call) {
  fit$sampling <- sampling
  fit$paths <- regime_paths(fit_spec(fit), run, sampling, call = call)
  if (inherits(fit, "regcycle_clusters")) {
    fit$modes <- review_modes(run, fit_clusters(fit))
    run$converged <- run$converged && !fit$modes$disagree
  }
  fit$run <- run
  fit
}

refit_recession <- function(fit, panel, sampling, call) {
  check_growth(panel, call)
  check_panel_varies(panel, call, early = TRUE)
  design <- NULL
  if (inherits(fit, "regcycle_clusters")) {
    check_clusters_possible(panel, fit_clusters(fit), call)
    membership <- restore_formula(fit$settings$membership)
    design <- membership_design(panel, membership, fit$settings$covariates, call)
  }
  new <- new_recession(fit_model(fit), fit$call, panel, fit$settings, design)
  sample_recession(new, sampling, NULL, call)
}

extend_recession <- function(fit, sampling, call) {
  check_recession_size(fit_spec(fit), sampling, call)
  run <- mcmc_extend(recession_problem(fit_spec(fit)), fit$run, sampling, call)
  with_run(fit, run, sampling, call)
}
