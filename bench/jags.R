# The cluster models in JAGS. See samplers.R for what a run returns.

# Single-site updates would seldom find our main mode, so the chain starts in it, at our best draw.
run_jags <- function(name, fit, data, start, terms, kept) {
  draw <- function(term) {
    internal$term_draws(fit$run, term)[which.max(internal$term_draws(fit$run, "log_likelihood")), ]
  }
  allowed <- outer(1:5, 1:5, function(from, to) from == to | pmax(from, to) > 3)
  data <- c(data, list(x = fit$design$x, first = rep(0.2, 5), below = rep(0, ncol(fit$growth))))
  start <- c(start(draw), list(
    z = draw("regime") - min(draw("regime")) + 1, p = allowed / rowSums(allowed),
    member = outer(draw("member"), 0:2, function(bits, k) bits %/% 2^k %% 2),
    .RNG.name = "base::Mersenne-Twister", .RNG.seed = 1
  ))
  file <- file.path("bench", "peers", paste0(name, ".jags"))
  model <- rjags::jags.model(file, data, start, n.adapt = 0, quiet = TRUE)
  run <- timed({
    rjags::adapt(model, kept / 10, end.adaptation = TRUE, progress.bar = "none")
    rjags::jags.samples(model, c(terms, "beta", "p"), kept, progress.bar = "none")
  })
  found <- lapply(run$value, function(x) t(matrix(x, ncol = kept)))
  cells <- internal$transition_cells(3)
  found$p <- found$p[, (cells$from + 5 * (cells$to - 1))[cells$free]]
  variables <- fit$run$variables
  columns <- lapply(names(found), function(term) {
    which(variables$term == term & variables$role == "parameter")
  })
  draws <- do.call(cbind, found)
  list(
    peer = paste("JAGS", rjags::jags.version()), draws = array(draws, c(kept, 1, ncol(draws))),
    columns = unlist(columns), cpu = run$cpu
  )
}

jags_clusters <- function(fit, kept) {
  allowed <- outer(1:5, 1:5, function(from, to) from == to | pmax(from, to) > 3)
  start <- function(draw) list(mu0 = draw("mu0"), mu1 = draw("mu1"), precision = 1 / draw("sigma2"))
  data <- list(y = fit$growth, concentration = 0.1 * allowed)
  run_jags("clusters", fit, data, start, c("mu0", "mu1", "sigma2"), kept)
}

jags_drifting <- function(fit, kept) {
  centre <- fit$drift$centre
  unit_scale <- fit$drift$scale[1, ]
  start <- function(draw) {
    list(
      loading = draw("mu1") / unit_scale, precision = unit_scale^2 / draw("sigma2"),
      depth = draw("depth"), common_precision = 1 / draw("sigma2_common"),
      common = draw("common_trend"), factor = draw("factor")
    )
  }
  data <- list(
    y = scale(fit$growth, centre, unit_scale), centre = centre, scale = unit_scale,
    dispersion = fit$drift$dispersion, one = rep(1, nrow(fit$growth)),
    concentration = internal$drift_transitions(3, 4, FALSE)
  )
  terms <- c("mu0", "mu1", "sigma2", "depth", "sigma2_common")
  run_jags("drifting", fit, data, start, terms, kept)
}
