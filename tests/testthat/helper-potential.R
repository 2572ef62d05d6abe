# A short run, for tests that are not about convergence.
quick_potential <- function(x = gap_formula, data = few_states(), ..., chains = 2, draws = 50,
                            warmup = 50, thin = 1, seed = 1) {
  suppressMessages(unconverged(potential_output(
    x, data, ...,
    chains = chains, draws = draws, warmup = warmup, thin = thin, seed = seed
  )))
}

# The estimates of one path.
path_of <- function(fit, series = "output", component = "cycle", ...) {
  pick(components(fit, ...), series, component)$estimate
}
