# The potential-output model's declaration.

#' @export
fit_model.regcycle_potential <- function(fit) { # nolint: object_name.
  potential_model()
}

potential_model <- function() {
  model <- trend_cycle_model(
    "potential_output", "regcycle_potential",
    read = read_potential, refit = refit_potential, paths = potential_paths,
    options = list(
      by = c("aggregate", "unit", "relative"), conf.level = 0.9, robust = FALSE, groups = NULL,
      frequency = NULL, scale = "log"
    ),
    wording = potential_wording,
    whole = function(fit) if (is_regional(fit)) "nation" else "aggregate",
    formulas = list(
      indicators = gives_indicators, total = gives_total, employment = gives_employment
    ),
    in_data = c("total", "employment"), ends_with = c(national = "pool", adds_up = "pool"),
    checks = list(
      data = c(
        find_partial_years, find_year_start, find_plain_frequency, find_potential_scale,
        find_potential_seasons, find_indicator_drift, find_odd_total, find_missing_total,
        find_short_total, find_potential_weights, find_extrapolation, find_unpooled,
        find_official_gap, find_adding_up, find_other_economy, find_thin_output,
        find_national_warnings, find_short_sample
      ),
      result = c(find_implausible_paths, find_stray_aggregate, find_other_gap)
    ),
    plots = list(
      gap = plot_potential_gap, potential = for_series(plot_trend, 1), growth = plot_growth,
      unemployment = plot_natural_rate, natural_rate = plot_natural_rate, units = plot_unit_gaps,
      impulse = plot_potential_impulse, shares = plot_shares, sources = plot_sources,
      okun = okun_plot("output's cycle")
    )
  )
  sampled_model(model, extend_potential, potential_prior_draws, unconverged_units)
}
