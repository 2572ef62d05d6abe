#' How the models are sampled
#'
#' [potential_output()], [output_gap()], [recession_clusters()] and [recession_regimes()] share one
#' chain runner and these arguments.
#'
#' @section Convergence:
#' Chains start far apart. With `thin = NULL` the run doubles its length, keeping `draws` evenly
#' spaced draws a chain, until every continuous parameter (and the path of an output gap) has an
#' R-hat of at most 1.01 and bulk and tail effective sample sizes of at least 400. Each model's page
#' states its least and greatest number of iterations, and [regions] run one by one. A fit that has
#' not converged warns, with class `regcycle_warning_convergence`. With fewer than 500 draws in all
#' those sizes are out of reach, so the run keeps its least length.
#'
#' @section Reproducibility:
#' Results depend on the seed, never on the number of threads, a future plan or the clock.
#'
#' @section Many machines:
#' After `future::plan()` has set a plan other than `sequential`, chains, batches of regions,
#' cross-validation folds and vintages each go to a worker, which uses one thread. regcycle must be
#' installed on every worker.
#'
#' Ctrl-C cancels the work under way if your version of future has `cancel()` and the plan allows
#' interrupts, as `multisession` does; `cluster` needs `interrupts = TRUE`. Otherwise the workers
#' finish their tasks, and the next fit waits for them.
#'
#' Recent versions of future fix their limit on the data sent to a worker when the plan starts. If a
#' fit exceeds it, set `options(future.globals.maxSize = Inf)` before `plan()`.
#'
#' @section Limits:
#' A sampler takes at most 10,000 units and 10,000 periods. It estimates its memory before it starts
#' and refuses to need more than 4 GB, as does every function that reads a fit.
#' `options(regcycle.max_memory = )` sets another limit in bytes.
#'
#' @param chains Whole number: how many chains to run.
#' @param draws Whole number: the draws kept from each chain.
#' @param warmup Whole number of iterations discarded at the start of each chain, or `NULL` for the
#'   model's default.
#' @param thin Whole number of iterations per kept draw, or `NULL` to run until the fit converges.
#' @param seed Whole number, or `NULL` to draw one from R's stream, so that [set.seed()] works.
#' @param threads Whole number, or `NULL` for `getOption("regcycle.threads", 2)`.
#' @param progress `TRUE` or `FALSE`: show a progress bar?
#' @name sampling
NULL

mcmc_sampling <- function(chains = 4, draws = 1000, warmup = NULL, thin = NULL, seed = NULL,
                          threads = NULL, progress = FALSE, call = caller_env()) {
  list(
    chains = check_count(chains, max = 1000, call = call),
    draws = check_count(draws, max = 1e6, call = call),
    warmup = if (!is.null(warmup)) check_count(warmup, min = 0, max = 1e8, call = call),
    thin = if (!is.null(thin)) check_count(thin, max = 1e6, call = call),
    threads = check_threads(threads, call),
    progress = check_flag(progress, call = call),
    seed = check_seed(seed, call)
  )
}

# `size` starts with the numbers of periods and of units.
mcmc_check_limits <- function(size, call) {
  sizes <- c(units = size[[2]], periods = size[[1]])
  for (what in names(sizes)[sizes > 10000]) {
    stop_limit("The data have {big(sizes[[what]])} {what}; the limit is 10,000.", call)
  }
}

# Refuses a problem past the limits. `width` counts the numbers in a draw, and `work` the numbers
# that one running chain holds.
mcmc_check_size <- function(units, periods, width, work, sampling, call = caller_env()) {
  mcmc_check_limits(c(periods, units), call)
  # A leg's draws are held twice more on their way from Rust, and R frees what is spent late.
  draws <- as.double(width) * sampling$draws * sampling$chains
  kept <- draws + 2 * min(draws, 2 * leg_numbers)
  running <- as.double(work) * min(sampling$threads, sampling$chains)
  check_memory(kept + running, "fit", call, c(i = "Fewer {.arg draws} or {.arg chains} need less."))
}
