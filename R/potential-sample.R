# The potential-output model as a problem for the chain runner.

# What Rust reads. Its periods are the model's, of which each row of the data has subperiods().
potential_spec <- function(fit) {
  panel <- fit$panel
  each <- subperiods(fit)
  values <- panel$values
  if (each > 1) {
    values <- array(NA_real_, dim(values) * c(each, 1, 1))
    values[each * seq_len(nrow(panel$values)), , ] <- panel$values
  }
  windows <- lapply(seq_along(panel$series), function(k) lapply(series_window(panel, k), `*`, each))
  spec <- c(fit$prior, list(
    model = "potential", values = values, frequency = each * panel$frequency,
    weights = unname(fit$weights), windows = windows
  ))
  spec$subperiods <- each
  if (is_regional(fit)) {
    # The nation's fit has taken in the total, and the beliefs about the aggregate.
    spec$beliefs <- Filter(function(belief) belief$own, spec$beliefs)
    spec$total <- NULL
  } else if (!is.null(panel$total)) {
    spec$total$values <- panel$total
  }
  spec$beliefs <- lapply(spec$beliefs, function(belief) {
    replace(belief, c("first", "last"), list(each * (belief$first - 1) + 1, each * belief$last))
  })
  spec
}

potential_problem <- function(fit) {
  spec <- potential_spec(fit)
  panel <- fit$panel
  labels <- list(period = as.character(panel_time(panel)), series = panel$series)
  # A large panel gives up after fewer iterations. A unit's proposals cost as much as 40 periods.
  cost <- prod(dim(panel$values)[2:3]) * (nrow(spec$values) + 40)
  most <- max(1000, min(64000, 64000 * 2e4 / cost))
  warmup <- if (length(fit$weights) == 1) 300 else 500
  mcmc_problem(spec, layout_variables(spec, labels), warmup, c(1000, most))
}

check_potential_size <- function(fit, problem, sampling, call) {
  size <- as.double(dim(fit$panel$values))
  periods <- size[[1]] * subperiods(fit)
  work <- (size[[2]] + 8) * periods * (5 + 2 * size[[3]]) * (size[[3]] + 3)
  # A total keeps a second filter, and more rows in the first.
  if (!is.null(fit$panel$total)) work <- 3 * work
  mcmc_check_size(size[[2]], size[[1]], nrow(problem$variables), work, sampling, call)
}

sample_potential <- function(fit, call) {
  if (is_regional(fit)) return(sample_regions(fit, call))
  problem <- potential_problem(fit)
  check_potential_size(fit, problem, fit$sampling, call)
  fit$run <- mcmc_run(list(problem), fit$sampling, call)[[1]]
  fit
}

extend_potential <- function(fit, sampling, call) {
  if (is_regional(fit)) return(extend_regions(fit, sampling, call))
  problem <- potential_problem(fit)
  check_potential_size(fit, problem, sampling, call)
  fit$run <- mcmc_extend(problem, fit$run, sampling, call)
  replace(fit, "sampling", list(sampling))
}

# Runs one of the Rust jobs that read the draws.
read_potential_draws <- function(fit, job, request, call = caller_env()) {
  request[c("threads", "count")] <- list(check_threads(NULL, call), draw_count(fit))
  rust_job(job(potential_spec(fit), fit$run$draws, request), call = call)[[1]]
}
