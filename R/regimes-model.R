# The recession models' declarations.

#' @export
fit_model.regcycle_clusters <- function(fit) { # nolint: object_name.
  clusters_model()
}

#' @export
fit_model.regcycle_regimes <- function(fit) { # nolint: object_name.
  regimes_model()
}

clusters_model <- function() {
  recession_model(
    "recession_clusters", "regcycle_clusters", national_recession,
    plots = list(membership = plot_membership), formulas = list(membership = gives_design)
  )
}

gives_design <- function(fit, formula) {
  same_values(membership_design(fit$panel, formula, fit$settings$covariates, NULL)$x, fit$design$x)
}

regimes_model <- function() {
  recession_model("recession_regimes", "regcycle_regimes", unit_recessions)
}

recession_model <- function(fitter, class, tracked, plots = list(), ...) {
  model <- new_model(
    fitter, c(class, "regcycle_recession"),
    read = panel_reader(columns = "units"), refit = refit_recession,
    tracked = tracked, measure = "probability", main_table = main_regimes,
    checks = list(
      data = c(find_unused_prior, find_growth_scale, find_growth_seasons, find_odd_design),
      result = c(find_rival_clusterings, find_misleading_regimes)
    ),
    plots = c(
      probability = plot_probability, heatmap = plot_recession_heatmap, growth = plot_trend_growth,
      plots
    ),
    ...
  )
  sampled_model(
    model, extend_recession, recession_prior_draws, unconverged_modes, main_regime_terms,
    paired = c("p", "beta")
  )
}

main_regimes <- function(fit, options, call) {
  options <- match_options(options, names(formals(regimes))[-1], call)
  rlang::exec(function(...) regimes(fit, ...), !!!options)
}

national_recession <- function(fit, options, call) {
  tibble::tibble(
    time = panel_time(fit$panel),
    unit = unit_labels(fit$panel, NA_integer_),
    estimate = fit$paths$regime_smoothed[, fit_clusters(fit) + 1]
  )
}

unit_recessions <- function(fit, options, call) {
  stats::setNames(unit_table(fit$panel, fit$paths$unit_smoothed), c("time", "unit", "estimate"))
}

# Of the transitions, the probabilities of staying say most.
main_regime_terms <- function(terms) {
  !startsWith(terms, "p[") | grepl("^p\\[(.*),\\1\\]$", terms)
}
