# The recession models as problems for the chain runner.

regime_names <- function(clusters) {
  c(sprintf("cluster %d", seq_len(clusters)), "recession", "expansion")
}

# The allowed transitions, row by row. In each row one is implied by the rest.
transition_cells <- function(clusters) {
  names <- regime_names(clusters)
  last <- clusters + 2
  from <- rep(seq_len(last), each = last)
  to <- rep(seq_len(last), last)
  cells <- tibble::tibble(
    from = from, to = to, index = paste0(names[from], ",", names[to]),
    free = to != ifelse(from == last, last - 1, last)
  )
  cells[from == to | pmax(from, to) > clusters, ]
}

# What Rust reads. `growth` is periods by units; `clusters` is NULL for the independent model.
# `drift` is from drift_scale(), or NULL for a constant trend. search_modes() turns on `search`,
# which makes each warm-up sweep a trial of the search.
recession_spec <- function(growth, design, clusters, prior, drift = NULL) {
  list(
    model = if (is.null(clusters)) "regimes" else "clusters",
    growth = growth, units = ncol(growth), clusters = clusters %||% 0L,
    design = design %||% double(), prior = unclass(prior), search = FALSE,
    drift = if (!is.null(drift)) drift_spec(drift, nrow(growth), clusters %||% 0L, prior)
  )
}

fit_spec <- function(fit, growth = fit$growth) {
  recession_spec(growth, fit$design$x, fit$settings$clusters, fit$settings$prior, drift = fit$drift)
}

fit_clusters <- function(fit) {
  fit$settings$clusters %||% 0L
}

recession_problem <- function(spec, ...) {
  if (spec$model == "regimes") {
    warmup <- if (is.null(spec$drift)) 960 else 600
    sweeps <- recession_sweeps(spec, 2000, 64000)
    return(mcmc_problem(spec, recession_variables(spec), warmup, sweeps, ...))
  }
  variables <- recession_variables(spec)
  labelled <- which(variables$term %in% layout_terms(spec, "labelled"))
  align <- function(draws) {
    job <- rs_align_clusters(spec, draws[, , labelled], nrow(draws) * ncol(draws))
    draws[, , labelled] <- rust_job(job, call = NULL)[[1]]$values
    draws
  }
  warmup <- 500 + 500 * spec$clusters
  sweeps <- recession_sweeps(spec, 4000, 128000)
  mcmc_problem(spec, variables, warmup, sweeps, if (spec$clusters > 1) align, ...)
}

# A large panel gives up after fewer iterations. A unit's own draws cost as much as 40 periods.
recession_sweeps <- function(spec, least, most) {
  cost <- spec$units * (nrow(spec$growth) + 40) * if (is.null(spec$drift)) 1 else 3
  if (spec$model == "regimes") cost <- 4 * cost
  c(least, max(least, min(most, 1e10 / cost)))
}

# The term `member` holds a unit's clusters as the bits of one number, the first cluster lowest.
recession_variables <- function(spec) {
  labels <- list(regime = regime_names(spec$clusters), covariate = colnames(spec$design))
  layout_variables(spec, labels)
}

check_recession_size <- function(spec, sampling, call) {
  periods <- nrow(spec$growth)
  width <- if (spec$model == "regimes") 7 * spec$units else 4 * spec$units + periods + 100
  work <- 10 * length(spec$growth) + 32 * periods * (spec$clusters + 2)^2
  if (!is.null(spec$drift)) {
    width <- width + if (spec$model == "regimes") spec$units * (2 + periods / 48) else 2 * periods
    work <- work + 25 * length(spec$growth)
  }
  mcmc_check_size(spec$units, periods, width, work, sampling, call)
}

# Like mcmc_run(), but a cluster model spends most of its warm-up on a search: each chain looks for
# modes alone, and then all are given what any found. Its run also holds each chain's `shortfall`,
# the log posterior mass by which its own best mode trailed the best of all.
sample_recessions <- function(problems, sampling, call) {
  started <- proc.time()[["elapsed"]]
  problems <- lapply(problems, function(problem) {
    problem$seed <- problem$seed %||% sampling$seed
    warmup <- sampling$warmup %||% problem$warmup
    problem$trials <- if (problem$spec$model == "clusters") floor(0.8 * warmup) else 0
    replace(problem, "warmup", warmup - problem$trials)
  })
  sampling$warmup <- NULL
  searching <- vapply(problems, `[[`, 0, "trials") > 0
  if (any(searching)) problems[searching] <- search_modes(problems[searching], sampling, call)
  finish <- function(run, problem) {
    run$warmup <- run$warmup + as.integer(problem$trials)
    run$sweeps <- run$sweeps + problem$trials
    run$shortfall <- problem$shortfall
    replace(run, "seconds", proc.time()[["elapsed"]] - started)
  }
  Map(finish, mcmc_run(problems, sampling, call), problems)
}

search_modes <- function(problems, sampling, call) {
  legs <- lapply(seq_along(problems), function(i) {
    run <- new_run(problems[[i]], sampling)
    # No seed that a user can give leads to these streams.
    run$seed <- run$seed + 2^32
    run$warmup <- problems[[i]]$trials
    next_legs(run, i, draws = 0L)
  })
  specs <- lapply(problems, function(problem) replace(problem$spec, "search", TRUE))
  results <- run_legs(specs, unlist(legs, recursive = FALSE), sampling, call)
  pool <- function(problem, results) {
    chains <- rust_job(rs_pool_modes(problem$spec, lapply(results, `[[`, "state")), call = call)
    problem$states <- lapply(chains, `[[`, "state")
    problem$shortfall <- vapply(chains, `[[`, 0, "shortfall")
    problem
  }
  Map(pool, problems, split(results, rep(seq_along(problems), lengths(legs))))
}

# Regime probabilities and fitted values, as matrices with a row for each period after `skip`.
regime_paths <- function(spec, run, sampling, skip = 0L, call = caller_env()) {
  draws <- nrow(run$draws) * ncol(run$draws)
  paths <- rust_job(
    rs_regime_paths(spec, run$draws, draws, skip, sampling$threads),
    label = if (sampling$progress) "Smoothing",
    total = as.double(draws) * if (spec$model == "regimes") spec$units else 1,
    call = call
  )[[1]]
  if (spec$model == "regimes") paths[c("regime_filtered", "regime_smoothed")] <- NULL
  probabilities <- names(paths) != "fitted"
  paths[probabilities] <- lapply(paths[probabilities], pmin, 1)
  lapply(paths, matrix, nrow(spec$growth) - skip)
}

# The draws of the probability that a recession goes on, with a column for each independent unit.
staying_draws <- function(fit) {
  variables <- fit$run$variables
  staying <- which(variables$term == "p" & variables$index == "recession,recession")
  matrix(variable_draws(fit$run$draws, staying), draw_count(fit))
}
