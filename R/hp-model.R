# The HP filter's declaration.

#' @export
fit_model.regcycle_hp <- function(fit) { # nolint: object_name.
  hp_model()
}

hp_model <- function() {
  trend_cycle_model(
    "hp_filter", "regcycle_hp",
    read = panel_reader(calendar = FALSE), refit = refit_hp, exclusive = c("lambda", "smoothness"),
    paths = hp_paths, wording = hp_wording, distortion = hp_distortion,
    checks = list(
      data = c(find_seasons), result = c(find_hp_left_out, find_rho_overlap, find_filter_extremes)
    ),
    real_time = function(fit) fit$settings$sides == 1 && is.null(hp_borrowed(fit)),
    plots = list(
      trend = plot_trend, cycle = plot_cycle, okun = plot_hp_okun, smoothness = plot_hp_smoothness
    )
  )
}

hp_distortion <- function(fit) {
  if (fit$settings$sides == 1) return(NULL)
  two_sided_distortion(hp_reach(hp_gather(fit$filters, "lambda")), " or use `sides = 1`")
}

# The trend's weights first reach zero at about half the cut-off period, and stay small after it.
hp_reach <- function(lambda) {
  max(2, hp_cutoff(lambda), na.rm = TRUE) / 2
}
