# Sending work to the workers of a future plan.

# Has the user set a plan? If they have, future is loaded. Inside a worker the plan is sequential.
has_plan <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

# lapply() on the plan's workers. `fun` is a function of this package, and a task is plain data.
# `finished(i, value)` is called here as each result arrives. After a failure no more tasks are
# sent, but those under way are still collected.
map_futures <- function(tasks, fun, finished = NULL, progress = FALSE, call = caller_env()) {
  values <- vector("list", length(tasks))
  waiting <- seq_along(tasks)
  running <- list()
  failure <- NULL
  slots <- future::nbrOfWorkers()
  bar <- if (progress) cli::cli_progress_bar("Running on the plan", total = length(tasks))
  while (length(waiting) + length(running) > 0) {
    if (length(waiting) > 0 && length(running) < slots) {
      running[[as.character(waiting[[1]])]] <- send_task(fun, tasks[[waiting[[1]]]])
      waiting <- waiting[-1]
      next
    }
    key <- wait_for_any(running)
    value <- collect_task(running[[key]])
    running[[key]] <- NULL
    if (inherits(value, "error")) {
      failure <- failure %||% value
      waiting <- integer()
      next
    }
    values[as.integer(key)] <- list(value)
    if (!is.null(finished)) finished(as.integer(key), value)
    if (progress) suspendInterrupts(cli::cli_progress_update(id = bar))
  }
  if (!is.null(failure)) stop_worker(failure, call)
  values
}

# A future, or the error met in making it.
send_task <- function(fun, task) {
  # A task is as large as the user's data, which future's limit on globals need not police.
  old <- options(future.globals.maxSize = Inf)
  on.exit(options(old))
  run <- run_task
  limit <- getOption("regcycle.max_memory")
  tryCatch(
    future::future(
      run(fun, task, limit),
      globals = list(run = run, fun = fun, task = task, limit = limit),
      packages = "regcycle", seed = NULL
    ),
    error = identity
  )
}

# A worker obeys the memory limit of the session that sent its task.
run_task <- function(fun, task, limit) {
  rlang::local_options(regcycle.max_memory = limit)
  fun(task)
}

wait_for_any <- function(running) {
  is_over <- function(x) {
    inherits(x, "error") || tryCatch(future::resolved(x), error = function(error) TRUE)
  }
  repeat {
    for (key in names(running)) {
      if (is_over(running[[key]])) return(key)
    }
    Sys.sleep(0.02)
  }
}

collect_task <- function(x) {
  if (inherits(x, "error")) x else tryCatch(future::value(x), error = identity)
}

stop_worker <- function(failure, call) {
  if (inherits(failure, "regcycle_error")) rlang::cnd_signal(failure)
  stop_regcycle(
    c(
      "A worker of the future plan stopped before it finished.",
      i = "It may have been killed or run out of memory, or lack regcycle.",
      i = "Set the plan again and rerun. Pieces already saved in a {.arg folder} are reused."
    ),
    "worker",
    parent = failure, call = call
  )
}
