# Sending work to the workers of a future plan.

# Has the user set a plan? If they have, future is loaded. Inside a worker the plan is sequential.
has_plan <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

# lapply() on the plan's workers. `fun` is a function of this package, and a task is plain data.
# `finished(i, value)` is called here as each result arrives, and without `keep` only it sees them.
# After a failure no more tasks are sent, but those under way are still collected. Any other exit,
# such as Ctrl-C, cancels them.
map_futures <- function(tasks, fun, finished = NULL, progress = FALSE, call = caller_env(),
                        keep = TRUE) {
  values <- vector("list", length(tasks))
  waiting <- seq_along(tasks)
  running <- list()
  on.exit(cancel_tasks(running), add = TRUE)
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
    if (keep) values[as.integer(key)] <- list(value)
    if (!is.null(finished)) finished(as.integer(key), value)
    if (progress) suspendInterrupts(cli::cli_progress_update(id = bar))
  }
  if (!is.null(failure)) stop_worker(failure, call)
  values
}

# A future, or the error met in making it.
send_task <- function(fun, task) {
  # A task is as large as the user's data, which future's limit on globals need not police. This
  # lifts it in versions that read the option for each future. Later ones fix it in plan(), and have
  # no public way to lift it afterwards.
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

# Frees the workers, where future and the plan can. It does not wait for them, since some plans let
# a cancelled task run on. A task that cannot be cancelled must not hide why the run ended.
cancel_tasks <- function(running, cancel = future_export("cancel")) {
  if (is.null(cancel)) return(invisible())
  for (x in running) {
    if (inherits(x, "Future")) tryCatch(cancel(x), error = function(error) NULL)
  }
}

# NULL if the installed version of future lacks the function.
future_export <- function(name) {
  if (name %in% getNamespaceExports("future")) getExportedValue("future", name)
}

# future gives this error no class of its own. Its report of a dead worker also states the size of
# the globals, but not that they exceed anything.
is_too_large <- function(failure) {
  wording <- "size of the globals .* exceeds|exceeds the maximum allowed size"
  any(grepl(wording, conditionMessage(failure)))
}

stop_too_large <- function(failure, call) {
  stop_input(
    c(
      "The data are larger than the future plan allows to be sent to a worker.",
      i = "Run {.code options(future.globals.maxSize = Inf)}, then {.code plan(sequential)}, and
           set your plan again: future reads the limit when a plan starts.",
      i = "If you gave {.fn plan} a {.arg maxSizeOfObjects}, raise that."
    ),
    parent = failure, call = call
  )
}

stop_worker <- function(failure, call) {
  if (inherits(failure, "regcycle_error")) rlang::cnd_signal(failure)
  if (is_too_large(failure)) stop_too_large(failure, call)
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
