# The output-gap model as a problem for the chain runner.

# What Rust reads. With an empty atlas, a sweep is the basic Gibbs sweep alone.
gap_spec <- function(fit) {
  outliers <- fit$settings$volatility == "outliers"
  list(
    model = "gap",
    levels = fit$panel$values, periods = nrow(fit$panel$values),
    normals = fit$prior$normals, variances = fit$prior$variances,
    anchor = match(fit$anchor, unit_labels(fit$panel)),
    outlier_probability = if (outliers) fit$settings$prior$outlier_probability else 0,
    national = is_national(fit), weights = fit$weights, atlas = fit$atlas
  )
}

panel_warmup <- 60

gap_problem <- function(fit, ...) {
  if (is_national(fit)) {
    return(mcmc_problem(gap_spec(fit), gap_variables(fit), 2000, c(10000, 640000), ...))
  }
  mcmc_problem(gap_spec(fit), gap_variables(fit), panel_warmup, c(1000, 64000), ...)
}

gap_variables <- function(fit) {
  panel <- fit$panel
  dates <- as.character(panel_time(panel))
  national <- is_national(fit)
  parameters <- mcmc_variables(gap_unit_terms, unit = seq_along(fit$weights))
  if (national) {
    parameters$role[parameters$term %in% c("alpha", "delta_y", "delta_u", "rho")] <- "internal"
  }
  rbind(
    mcmc_variables(c("phi1", "phi2")),
    parameters,
    mcmc_variables("c_before", "internal"),
    mcmc_variables("c", "latent", index = dates),
    mcmc_variables(c("eta_y", "eta_u"), if (national) "internal" else "latent", index = dates[-1]),
    if (fit$settings$volatility == "outliers") mcmc_variables("scale", "latent", index = dates[-1]),
    mcmc_variables("hole", "internal", index = seq_len(hole_changes(panel))),
    mcmc_variables(c("gap", "gap_centred"), "monitored", index = dates),
    mcmc_variables("mode", "internal")
  )
}

# How many changes lie inside holes. Each is an unknown that a draw keeps.
hole_changes <- function(panel) {
  if (!anyNA(panel$values)) return(0)
  sum(apply(!is.na(panel$values), 2:3, function(seen) {
    apart <- diff(which(seen))
    sum(apart[apart > 1])
  }))
}

check_gap_size <- function(panel, sampling, call) {
  size <- as.double(dim(panel$values))
  width <- 10 * size[[2]] + 6 * size[[1]] + hole_changes(panel)
  mcmc_check_size(size[[2]], size[[1]], width, 24 * size[[1]] * size[[2]], sampling, call)
  if (!is.null(panel$units)) {
    # Each of up to six modes is charted from three copies of twice a run's length of states.
    charts <- 6 * survey_sweeps(sampling) * width * min(sampling$threads, 6)
    check_memory(charts, "survey of modes", call, c(i = "Fewer {.arg threads} need less."))
  }
}

survey_sweeps <- function(sampling) {
  min(max(5 * (sampling$warmup %||% panel_warmup), 30), 600)
}

# The modes of an `earlier` fit to the same units replace most of the survey's fresh starts.
sample_gap <- function(fit, earlier, call) {
  started <- proc.time()[["elapsed"]]
  sampling <- fit$sampling
  problem <- gap_problem(fit)
  if (!is_national(fit)) {
    alike <- identical(names(fit$weights), names(earlier$weights)) &&
      identical(fit[c("prior", "anchor")], earlier[c("prior", "anchor")])
    known <- if (alike) mode_parameters(earlier)
    request <- c(
      sampling[c("seed", "chains", "threads")],
      list(
        sweeps = survey_sweeps(sampling),
        starts = if (is.null(known)) 32 else 8,
        known = as.double(known)
      )
    )
    label <- if (sampling$progress) "Surveying the modes"
    survey <- rust_job(rs_gap_survey(problem$spec, request), label, call = call)[[1]]
    fit$atlas <- problem$spec$atlas <- survey$atlas
    # Where long jumps or a large panel make a sweep dear, a run gives up after fewer.
    cost <- (1 + survey$jump_steps / 20) * length(fit$panel$values) / 8e4
    problem$sweeps[[2]] <- max(4000, problem$sweeps[[2]] / max(1, cost))
    # A mode that is seldom visited must be visited often enough for all seeds to weigh it alike.
    if (survey$jump_steps > 1) problem$sweeps[[1]] <- min(4000, max(1000, 400 / cost))
    chain <- rep(seq_len(sampling$chains), each = length(survey$starts) / sampling$chains)
    problem$states <- unname(split(survey$starts, chain))
  }
  fit$run <- mcmc_run(list(problem), sampling, call)[[1]]
  fit$run$seconds <- proc.time()[["elapsed"]] - started
  fit
}

# Runs one of the Rust jobs that read the draws: all of them, or those of one `mode`.
read_gap_draws <- function(fit, job, request, mode = NULL, call = caller_env()) {
  draws <- fit$run$draws
  if (!is.null(mode)) {
    modes <- draw_modes(fit)
    mode <- check_count(mode, max = max(modes), call = call)
    draws <- matrix(draws, length(modes))[modes == mode, , drop = FALSE]
  }
  request$threads <- check_threads(NULL, call)
  rust_job(job(gap_spec(fit), draws, request), call = call)[[1]]
}
