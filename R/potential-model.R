# The potential-output model's declaration.

#' @export
fit_model.regcycle_potential <- function(fit) { # nolint: object_name.
  potential_model()
}

potential_model <- function() {
  model <- trend_cycle_model(
    "potential_output", "regcycle_potential",
    read = read_potential, refit = refit_potential, paths = potential_paths,
    options = list(by = "aggregate", conf.level = 0.9, robust = FALSE)
  )
  sampled_model(model, extend_potential, NULL)
}
