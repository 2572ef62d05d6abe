# Sampling the nation and then its regions, which Rust runs one by one until each has converged.
#
# The fit's `run` is like the chain runner's. Its variables are the nation's parameters, each
# region's numbers, and then the aggregate's. `regions` stands in for `states`, with each region's
# own run but for its draws, and `thin` and `sweeps` are the greatest of theirs. It may also have
# the `sums` of weighted_sums().

# A larger panel keeps a quarter of the usual draws by default, and has shorter runs.
many_regions <- 250

sample_regions <- function(fit, call) {
  started <- proc.time()[["elapsed"]]
  fit$run <- NULL
  national <- given_nation(fit)
  lacks <- is.null(national) || anyNA(national_series(fit$panel, national))
  aggregate <- if (is.null(national) || lacks && fit$prior$regions$adds_up) {
    fit_aggregate(fit, fit$sampling, call)
  }
  fit$national <- national %||% aggregate
  fit$completion <- if (!is.null(national)) aggregate
  run_regions(with_nation(fit, call), started, call)
}

# The regions' prior is settled once, while the nation's mean paths improve with its run.
with_nation <- function(fit, call) {
  settled <- !is.null(fit$prior$regions$theta)
  if (!settled) fit$prior$regions$theta <- national_responses(fit)
  fit$prior$regions$nation <- national_paths(fit, 1, call = call)
  if (!settled) fit$prior <- region_priors(fit, call)
  fit
}

extend_regions <- function(fit, sampling, call) {
  started <- proc.time()[["elapsed"]] - fit$run$seconds
  own <- if (is.null(given_nation(fit))) "national" else if (!is.null(fit$completion)) "completion"
  for (name in own) fit[[name]] <- extend_potential(fit[[name]], sampling, call)
  fit$sampling <- sampling
  run_regions(with_nation(fit, call), started, call)
}

regions_spec <- function(fit) {
  c(potential_spec(fit), fit$prior$regions[c("theta", "nation", "targets")])
}

# Starts the regions' runs, or continues those that the fit has.
run_regions <- function(fit, started, call) {
  sampling <- fit$sampling
  spec <- regions_spec(fit)
  common <- common_variables(fit)
  own <- rust_value(rs_regions_layout(region_batch(spec, 1)), call)$blocks
  own <- do.call(rbind, lapply(own, block_variables, list(series = fit$panel$series)))
  count <- length(fit$weights)
  own <- own[rep(seq_len(nrow(own)), each = count), ]
  own$unit <- rep_len(seq_len(count), nrow(own))
  own[diagnostic_names] <- NA_real_
  variables <- rbind(common$before, own, common$after)
  check_regions_size(fit, nrow(variables), call)
  run <- list2env(list(
    draws = array(0, c(sampling$draws, sampling$chains, nrow(variables))),
    regions = vector("list", count)
  ))
  # Each region's columns of the draws.
  columns <- matrix(nrow(common$before) + seq_len(nrow(own)), count)
  sample_batches(fit, spec, columns, run, call)
  variables <- with_region_diagnostics(variables, columns, run$regions, fit$panel)
  fit$run <- list(
    draws = NULL, variables = variables, seed = sampling$seed,
    regions = lapply(run$regions, `[`, c("state", "legs", "thin", "sweeps")),
    warmup = sampling$warmup %||% region_warmup,
    thin = as.integer(max(vapply(run$regions, `[[`, 0, "thin"))),
    sweeps = max(vapply(run$regions, `[[`, 0, "sweeps"))
  )
  fit$run <- with_common_draws(fit, run, call)
  fit$run$sums <- weighted_sums(fit, call)
  tested <- is_tested(fit$run$variables)
  fit$run$converged <- all(has_converged(fit$run)[tested]) && nation_converged(fit)
  fit$run$seconds <- proc.time()[["elapsed"]] - started
  fit
}

nation_converged <- function(fit) {
  all(vapply(national_economies(fit), function(economy) economy$run$converged, NA))
}

region_warmup <- 200L

check_regions_size <- function(fit, width, call) {
  draws <- as.double(fit$sampling$draws) * fit$sampling$chains
  periods <- subperiods(fit) * nrow(fit$panel$values)
  # A running region holds its gap's path, and a batch's draws are held twice on their way to R.
  running <- min(fit$sampling$threads, length(fit$weights)) * periods * (draws + 2000)
  check_memory(
    width * draws + 2 * min(width * draws, leg_numbers) + running, "fit", call,
    c(i = "Fewer {.arg draws} or {.arg chains} need less.")
  )
}

# The specification of some of the regions.
region_batch <- function(spec, units) {
  some <- function(x) {
    if (!is.list(x)) return(x)
    if (!any(c("value", "sd", "shape") %in% names(x))) return(lapply(x, some))
    lapply(x, function(numbers) if (length(numbers) > 1) numbers[units] else numbers)
  }
  spec$units <- some(spec$units)
  spec$values <- spec$values[, units, , drop = FALSE]
  spec$weights <- spec$weights[units]
  spec$beliefs <- lapply(spec$beliefs, function(x) replace(x, "weights", list(x$weights[units])))
  spec
}

# Fills in the environment `run`, batch by batch, here or on the workers of a future plan.
sample_batches <- function(fit, spec, columns, run, call) {
  sampling <- fit$sampling
  size <- max(1, leg_numbers %/% (2 * ncol(columns) * sampling$draws * sampling$chains))
  # Several batches for each worker even out the slow regions.
  if (has_plan()) size <- min(size, ceiling(nrow(columns) / min(4 * future::nbrOfWorkers(), 1e4)))
  batches <- unname(split(seq_len(nrow(columns)), (seq_len(nrow(columns)) - 1) %/% size))
  task <- function(units) {
    list(spec = region_batch(spec, units), request = regions_request(fit, units, columns))
  }
  keep <- function(batch, results) {
    for (k in seq_along(results)) {
      unit <- batches[[batch]][[k]]
      if (length(results[[k]]$draws) == 0) stop_broken_region(fit$panel, unit, call)
      put_draws(run, results[[k]]$draws, TRUE, TRUE, columns[unit, ])
      run$regions[[unit]] <- replace(results[[k]], "draws", NULL)
    }
    release_memory(length(run$draws))
  }
  if (has_plan()) {
    map_futures(lapply(batches, task), run_batch, keep, sampling$progress, call, keep = FALSE)
    return(invisible())
  }
  for (batch in seq_along(batches)) {
    part <- if (length(batches) > 1) sprintf(", part %d of %d", batch, length(batches))
    label <- if (sampling$progress) paste0("Sampling the regions", part)
    keep(batch, run_batch(task(batches[[batch]]), sampling$threads, label, call))
  }
}

run_batch <- function(task, threads = 1L, label = NULL, call = NULL) {
  count <- length(task$request$runs)
  rust_job(rs_run_regions(task$spec, task$request, min(threads, count)), label, count, call)
}

regions_request <- function(fit, units, columns) {
  sampling <- fit$sampling
  earlier <- fit$run
  large <- nrow(columns) > many_regions
  sweeps <- if (large) c(500, 16000) else c(1000, 64000)
  thin <- sampling$thin %||% ceiling(sweeps[[1]] / sampling$draws)
  run <- function(unit) {
    if (is.null(earlier)) {
      return(list(draws = double(), state = double(), legs = 0, thin = thin, sweeps = 0))
    }
    c(earlier$regions[[unit]], list(draws = earlier$draws[, , columns[unit, ]]))
  }
  c(as.list(convergence_limits), list(
    runs = lapply(units, run), seed = sampling$seed, first = units[[1]], chains = sampling$chains,
    warmup = sampling$warmup %||% region_warmup, draws = sampling$draws,
    error = if (large) Inf else 0.05,
    most_sweeps = if (is.null(earlier) && runs_until_converged(sampling)) sweeps[[2]] else 0
  ))
}

stop_broken_region <- function(panel, unit, call) {
  stop_regcycle(
    c(
      "The sampler{of_unit(panel, unit)} reached a value that is not finite.",
      i = "Check the scale of its data, and the prior."
    ),
    "numerical", call = call
  )
}

# A region's `unit_gap` is its gap in the period that is furthest from passing the test.
with_region_diagnostics <- function(variables, columns, regions, panel) {
  found <- nan_to_na(matrix(unlist(lapply(regions, `[[`, "diagnostics")), nrow = 3))
  tested <- t(columns[, seq_len(ncol(found) / nrow(columns)), drop = FALSE])
  for (k in 1:3) variables[[diagnostic_names[[k]]]][tested] <- found[k, ]
  worst <- vapply(regions, `[[`, 0, "worst_row")
  variables$index[tested[nrow(tested), ]] <- as.character(panel_time(panel, worst))
  variables
}
