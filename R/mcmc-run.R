# The R half of the chain runner: it plans legs, has them run, and lengthens the run until it has
# converged.

# What a model hands to the runner.
#   spec       the list that the model's Rust binding reads; `spec$model` names it
#   variables  mcmc_variables() for every number in a draw, in order
#   warmup     the default number of warm-up sweeps
#   sweeps     the least and greatest sweeps per chain after warm-up, when `thin = NULL`
#   align      a function that relabels an array of draws by chains by variables, or NULL. It also
#              meets arrays whose earlier draws it has already relabelled.
#   states     where each chain starts (the `states` of an earlier run), or NULL
#   seed       this problem's own seed, or NULL for that of `sampling`
mcmc_problem <- function(spec, variables, warmup, sweeps, align = NULL, states = NULL,
                         seed = NULL) {
  list(
    spec = spec, variables = variables, warmup = warmup, sweeps = sweeps,
    align = align %||% identity, states = states, seed = seed
  )
}

# Describes a block of a draw: every `term` for each of `unit` (positions in the panel) or of
# `index` (text, such as a date), which vary fastest. `role` is one of
#   "parameter"  continuous and free: in tidy(), as_draws() and the convergence test
#   "monitored"  in as_draws() and the convergence test
#   "tested"     in the convergence test
#   "latent"     in as_draws()
#   "internal"   only for the model's own methods
mcmc_variables <- function(term, role = "parameter", unit = NA_integer_, index = NA_character_) {
  size <- if (length(unit) == 0 || length(index) == 0) 0 else max(length(unit), length(index))
  rows <- size * length(term)
  columns <- list(
    term = rep(term, each = size),
    unit = rep_len(as.integer(unit), rows),
    index = rep_len(as.character(index), rows),
    role = rep(role, rows)
  )
  tibble::new_tibble(columns, nrow = rows)
}

# Samples several problems side by side, and returns a run for each: a list of
#   draws      an array of draws by chains by variables
#   variables  the problem's, with rhat, ess_bulk and ess_tail where they are tested
#   states, legs, seed, warmup, thin, sweeps (per chain, with warm-up), converged, seconds
mcmc_run <- function(problems, sampling, call = caller_env()) {
  started <- proc.time()[["elapsed"]]
  runs <- lapply(problems, function(problem) list2env(new_run(problem, sampling)))
  draws <- sampling$draws
  mcmc_advance(problems, runs, draws, integer(), sampling, call)
  repeat {
    short <- vapply(seq_along(runs), function(i) too_short(runs[[i]], problems[[i]], sampling), NA)
    if (!any(short)) break
    # Twice the length: every other draw stays, and the rest come at twice the spacing.
    kept <- rev(seq(draws, 1, by = -2))
    for (run in runs[short]) run$thin <- 2L * run$thin
    mcmc_advance(problems[short], runs[short], draws - length(kept), kept, sampling, call)
  }
  fields <- names(new_run(problems[[1]], sampling))
  lapply(runs, function(run) {
    replace(mget(fields, run), "seconds", proc.time()[["elapsed"]] - started)
  })
}

# Continues the chains of `run` until each has `sampling$draws` draws.
mcmc_extend <- function(problem, run, sampling, call = caller_env()) {
  started <- proc.time()[["elapsed"]]
  had <- nrow(run$draws)
  longer <- list2env(run)
  mcmc_advance(list(problem), list(longer), sampling$draws - had, seq_len(had), sampling, call)
  replace(mget(names(run), longer), "seconds", run$seconds + proc.time()[["elapsed"]] - started)
}

new_run <- function(problem, sampling) {
  list(
    draws = NULL,
    variables = problem$variables,
    states = rep_len(problem$states %||% list(double()), sampling$chains),
    legs = 0L,
    seed = problem$seed %||% sampling$seed,
    warmup = sampling$warmup %||% as.integer(problem$warmup),
    thin = sampling$thin %||% as.integer(ceiling(problem$sweeps[[1]] / sampling$draws)),
    sweeps = 0,
    converged = FALSE,
    seconds = 0
  )
}

# With too few draws, no length of run could pass the test.
runs_until_converged <- function(sampling) {
  is.null(sampling$thin) && sampling$draws * sampling$chains >= 500 && sampling$draws >= 12
}

too_short <- function(run, problem, sampling) {
  runs_until_converged(sampling) && !run$converged &&
    2 * run$thin * sampling$draws <= problem$sweeps[[2]]
}

# The most numbers that the chains of one problem return at a time.
leg_numbers <- 2.5e7

# Gives every chain `draws` new draws, to follow the `kept` old ones. `runs` are environments, so
# that draws of gigabytes are changed in place; they come in several legs for the same reason.
mcmc_advance <- function(problems, runs, draws, kept, sampling, call, most = leg_numbers) {
  label <- if (length(kept) == 0) "Sampling" else "Sampling further"
  places <- lapply(runs, function(run) {
    make_room(run, kept, draws)
    size <- max(1, most %/% (length(run$states) * nrow(run$variables)))
    split(length(kept) + seq_len(draws), (seq_len(draws) - 1) %/% size)
  })
  rounds <- max(lengths(places))
  for (round in seq_len(rounds)) {
    due <- lengths(places) >= round
    part <- if (rounds > 1) sprintf("%s, part %d of %d", label, round, rounds) else label
    run_round(problems[due], runs[due], lapply(places[due], `[[`, round), sampling, part, call)
    if (rounds > 1) gc()
  }
  for (i in seq_along(runs)) {
    run <- runs[[i]]
    run$draws <- problems[[i]]$align(run$draws)
    test_convergence(run, sampling$threads, call)
  }
}

# Moves a run's `kept` draws to the front, with room for `draws` more.
make_room <- function(run, kept, draws) {
  size <- c(length(kept) + draws, length(run$states), nrow(run$variables))
  shorter <- NULL
  if (NROW(run$draws) != size[[1]]) {
    shorter <- run$draws
    run$draws <- array(0, size)
  }
  columns <- if (length(kept) > 0) seq_len(size[[3]]) else integer()
  for (some in split(columns, columns %/% ceiling(leg_numbers / prod(size[1:2])))) {
    moved <- if (is.null(shorter)) run$draws[kept, , some] else shorter[kept, , some]
    put_draws(run, moved, seq_along(kept), seq_len(size[[2]]), some)
    release_memory(prod(size))
  }
}

# Taken out of `run`, the draws have one reference, and so are not copied.
put_draws <- function(run, values, rows, chains, columns) {
  force(values)
  draws <- run$draws
  run$draws <- NULL
  draws[rows, chains, columns] <- values
  run$draws <- draws
  invisible()
}

# Runs one leg of every chain, and puts each run's new draws at its `places`.
run_round <- function(problems, runs, places, sampling, label, call) {
  legs <- lapply(seq_along(runs), function(i) next_legs(runs[[i]], i, length(places[[i]])))
  specs <- lapply(problems, `[[`, "spec")
  results <- run_legs(specs, unlist(legs, recursive = FALSE), sampling, call, label)
  results <- split(results, rep(seq_along(runs), lengths(legs)))
  for (i in seq_along(runs)) {
    run <- runs[[i]]
    for (chain in seq_along(results[[i]])) {
      put_draws(run, results[[i]][[chain]]$draws, places[[i]], chain, TRUE)
    }
    run$states <- lapply(results[[i]], `[[`, "state")
    run$legs <- run$legs + 1L
    run$sweeps <- run$sweeps + leg_sweeps(legs[[i]][[1]])
  }
}

next_legs <- function(run, spec, draws) {
  lapply(seq_along(run$states), function(chain) {
    list(
      spec = spec, seed = run$seed, chain = chain, index = run$legs, state = run$states[[chain]],
      warmup = if (run$legs == 0) run$warmup else 0L, draws = draws, thin = run$thin
    )
  })
}

leg_sweeps <- function(leg) {
  leg$warmup + as.double(leg$draws) * leg$thin
}

run_legs <- function(specs, legs, sampling, call, label = "Sampling") {
  if (has_plan()) {
    tasks <- lapply(legs, function(leg) list(specs[leg$spec], list(replace(leg, "spec", 1L))))
    return(map_futures(tasks, run_leg_on_worker, progress = sampling$progress, call = call))
  }
  rust_job(
    rs_run_legs(specs, legs, min(sampling$threads, length(legs))),
    label = if (sampling$progress) label,
    total = sum(vapply(legs, leg_sweeps, 0)),
    call = call
  )
}

run_leg_on_worker <- function(task) {
  rust_job(rs_run_legs(task[[1]], task[[2]], 1L), call = NULL)[[1]]
}
