# The nation's paths as the regions are given them, and the jobs that read the regions' draws.

# Rust's order of those paths: the cycle, trend growth and trend employment's growth, and then each
# series' trend and transitory part.
national_columns <- function(series) {
  c(rbind(2 + 2 * series, 3 + 2 * series))
}

# Each series' mean responses to the cycle and to its lag, as two rows.
mean_responses <- function(economy) {
  responses <- vapply(series_indexes(economy$panel)[-1], function(index) {
    vapply(c("theta1", "theta2"), function(term) mean(parameter_draws(economy, term, index)), 0)
  }, double(2))
  unname(cbind(c(1, 0), responses))
}

# The same for the regions' series. They are 0 for one that no economy has.
national_responses <- function(fit) {
  theta <- matrix(0, 2, length(fit$panel$series))
  for (economy in rev(national_economies(fit))) {
    at <- national_series(fit$panel, economy)
    theta[, !is.na(at)] <- mean_responses(economy)[, at[!is.na(at)]]
  }
  theta
}

# An array of the model's periods from 0, by paths, by kinds of future, by `count` draws. With
# `afresh`, the nation is simulated anew from as many of its draws.
national_paths <- function(fit, count, horizon = 0, seed = 0, afresh = FALSE, call = NULL) {
  periods <- 1 + subperiods(fit) * (nrow(fit$panel$values) + horizon)
  size <- c(periods, 3 + 2 * length(fit$panel$series), 1 + (horizon > 0))
  # The paths that an economy has, in the regions' order, and 0 for the rest.
  extract <- function(economy, given, seed) {
    if (afresh) economy <- random_draws(economy, count, seed)
    at <- national_series(fit$panel, economy)
    theta <- mean_responses(economy)
    theta[, at[!is.na(at)]] <- fit$prior$regions$theta[, !is.na(at)]
    request <- c(align_economy(fit, economy), list(
      periods = periods, kinds = size[[3]], seed = seed, afresh = afresh, theta = theta,
      given = given
    ))
    check_reading(economy, 0, 4 * prod(size), call)
    paths <- read_potential_draws(economy, rs_national_paths, request, call)$paths
    dim(paths) <- c(replace(size, 2, 3 + 2 * ncol(theta)), draw_count(economy))
    employed <- !is.null(fit$panel$employment) && !is.null(economy$panel$employment)
    columns <- c(1, 2, if (employed) 3 else NA, national_columns(at))
    if (!identical(columns, as.double(seq_len(ncol(paths))))) {
      paths <- paths[, columns, , , drop = FALSE]
      paths[, is.na(columns), , ] <- 0
    }
    paths
  }
  paths <- extract(fit$national, fit$prior$regions$official, seed)
  if (!is.null(fit$completion)) {
    if (!afresh) paths <- pair_paths(paths, draw_count(fit$completion))
    cycle <- paths[seq_len(periods - subperiods(fit) * horizon), 1, 1, ]
    given <- c(single_period, list(is_gap = FALSE, values = cycle))
    lacking <- which(is.na(national_series(fit$panel, fit$national)))
    columns <- c(if (is.null(fit$national$panel$employment)) 3, national_columns(lacking))
    paths[, columns, , ] <- extract(fit$completion, given, -1 - seed)[, columns, , ]
  }
  pair_paths(paths, count)
}

# Which of `have` draws goes with each of `count`.
paired_draws <- function(have, count) {
  if (count > have) rep_len(seq_len(have), count) else ceiling(seq_len(count) * have / count)
}

# So many draws of the paths. They are shifted to keep the mean of all, so that the regions'
# estimates add up to the nation's whatever the lengths of the two runs.
pair_paths <- function(paths, count) {
  have <- dim(paths)[[4]]
  if (have == count) return(paths)
  paired <- paths[, , , paired_draws(have, count), drop = FALSE]
  paired + c(rowMeans(paths, dims = 3) - rowMeans(paired, dims = 3))
}

# The fit with one chain of `count` of its draws, chosen at random.
random_draws <- function(fit, count, seed) {
  size <- dim(fit$run$draws)
  check_memory(2 * count * size[[3]], "simulation", NULL)
  picks <- with_fixed_stream(sample.int(draw_count(fit), count, TRUE), seed)
  cells <- picks + rep(draw_count(fit) * (seq_len(size[[3]]) - 1), each = count)
  fit$run$draws <- array(fit$run$draws[cells], c(count, 1, size[[3]]))
  fit
}

# As read_potential_draws(), for the jobs that take the nation's paths too.
read_regions <- function(fit, job, request, call, afresh = FALSE) {
  regions <- fit$prior$regions
  request <- c(request, regions[c("theta", "targets", "adds_up")], list(
    nation = national_paths(fit, draw_count(fit), request$horizon, request$seed, afresh, call),
    skipped = match(FALSE, is.na(fit$run$variables$unit)) - 1, fit_seed = fit$run$seed
  ))
  # The checks read only some of the draws.
  if (request$horizon == 0 && isTRUE(ncol(fit$run$sums) == draw_count(fit))) {
    request$sums <- fit$run$sums
  }
  read_potential_draws(fit, job, request, call)
}

# Adding up takes a pass over all regions before any can be read. A large panel keeps its result.
weighted_sums <- function(fit, call) {
  if (!fit$prior$regions$adds_up || length(fit$weights) <= many_regions) return(NULL)
  sums <- read_regions(fit, rs_regions_sums, list(horizon = 0, seed = 0), call)$sums
  matrix(sums, ncol = draw_count(fit))
}
