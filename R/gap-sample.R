# The output-gap model as a problem for the chain runner.

# What Rust reads. With no tuning, a sweep is the basic Gibbs sweep alone.
gap_spec <- function(fit) {
  outliers <- fit$settings$volatility == "outliers"
  by_term <- function(table) apply(table, 2, as.list, simplify = FALSE)
  list(
    model = "gap",
    levels = fit$panel$values, periods = nrow(fit$panel$values),
    prior = c(by_term(fit$prior$normals), by_term(fit$prior$variances)),
    anchor = match(fit$anchor, unit_labels(fit$panel)),
    outlier_probability = if (outliers) fit$settings$prior$outlier_probability else 0,
    national = is_national(fit), weights = fit$weights, tuning = fit$tuning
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
  layout_variables(gap_spec(fit), list(period = as.character(panel_time(fit$panel))))
}

check_gap_size <- function(panel, sampling, call) {
  size <- as.double(dim(panel$values))
  missing <- rust_value(rs_gap_missing_changes(panel$values, nrow(panel$values)), call)
  width <- 10 * size[[2]] + 6 * size[[1]] + missing
  mcmc_check_size(size[[2]], size[[1]], width, 24 * size[[1]] * size[[2]], sampling, call)
  if (!is.null(panel$units)) {
    # Each of up to six modes is tuned on three copies of twice a run's length of states.
    tuning <- 6 * pilot_sweeps(sampling) * width * min(sampling$threads, 6)
    check_memory(tuning, "search for modes", call, c(i = "Fewer {.arg threads} need less."))
  }
}

pilot_sweeps <- function(sampling) {
  min(max(5 * (sampling$warmup %||% panel_warmup), 30), 600)
}

# The modes of an `earlier` fit to the same units replace most of the search's fresh starts.
sample_gap <- function(fit, earlier, call) {
  started <- proc.time()[["elapsed"]]
  sampling <- fit$sampling
  problem <- gap_problem(fit)
  if (!is_national(fit)) {
    alike <- identical(names(fit$weights), names(earlier$weights)) &&
      identical(fit[c("prior", "anchor")], earlier[c("prior", "anchor")])
    known <- if (alike) mode_starts(earlier$run, problem$spec)
    request <- c(
      sampling[c("seed", "chains", "threads")],
      list(
        sweeps = pilot_sweeps(sampling),
        starts = if (is.null(known)) 32 else 8,
        known = as.double(known)
      )
    )
    label <- if (sampling$progress) "Searching for modes"
    tuned <- rust_job(rs_gap_tune(problem$spec, request), label, call = call)[[1]]
    # Only Rust reads the tuning, in whichever version it was saved.
    fit$tuning <- list(version = as.integer(tuned$version), values = tuned$values)
    problem$spec$tuning <- fit$tuning
    # Where long jumps or a large panel make a sweep costly, a run gives up after fewer.
    cost <- (1 + tuned$jump_steps / 20) * length(fit$panel$values) / 8e4
    problem$sweeps[[2]] <- max(4000, problem$sweeps[[2]] / max(1, cost))
    # A mode that is seldom visited must be visited often enough for all seeds to weigh it alike.
    if (tuned$jump_steps > 1) problem$sweeps[[1]] <- min(4000, max(1000, 400 / cost))
    chain <- rep(seq_len(sampling$chains), each = length(tuned$starts) / sampling$chains)
    problem$states <- unname(split(tuned$starts, chain))
  }
  fit$run <- mcmc_run(list(problem), sampling, call)[[1]]
  fit$run$seconds <- proc.time()[["elapsed"]] - started
  fit
}

# The parameters of the last draw in each mode that a run visited, a column each.
mode_starts <- function(run, spec) {
  last <- !duplicated(c(term_draws(run, "mode")), fromLast = TRUE)
  t(term_draws(run, layout_terms(spec, "parameters"))[last, , drop = FALSE])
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
