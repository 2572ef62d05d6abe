# The output-gap model's declaration.

#' @export
fit_model.regcycle_gap <- function(fit) { # nolint: object_name.
  gap_model()
}

gap_model <- function() {
  model <- trend_cycle_model(
    "output_gap", "regcycle_gap",
    refit = refit_gap, paths = gap_paths,
    options = list(
      by = "aggregate", reference = NULL, conf.level = 0.9, robust = FALSE, mode = NULL
    ),
    plot_options = list(reference = "sample"), wording = gap_wording,
    checks = list(
      data = c(find_gap_scale, find_steady_falls, find_seasons, find_equal_weights),
      result = c(find_rival_modes, find_gap_faults)
    ),
    plots = list(
      gap = plot_gap, potential = for_series(plot_trend, 1),
      unemployment = for_series(plot_trend, 2), units = plot_unit_cycles, modes = plot_gap_modes,
      impulse = plot_gap_impulse, shares = plot_shares, okun = okun_plot("output gap")
    )
  )
  sampled_model(model, extend_gap, gap_prior_draws)
}
