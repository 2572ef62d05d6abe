# Calling Rust. Every `rs_*()` result passes through one of these.

# The value of a short call, or its error or panic as a condition.
rust_value <- function(value, call = caller_env()) {
  if (inherits(value, "regcycle_rust_failure")) {
    stop_regcycle("{value$message}", value$kind, call = call)
  }
  value
}

# Waits for a job and returns its list of results. An interrupt stops the job's threads.
# `label` turns on a progress bar over `total` steps.
rust_job <- function(job, label = NULL, total = NA, call = caller_env()) {
  job <- rust_value(job, call)
  on.exit(rs_job_finish(job))
  bar <- if (!is.null(label)) cli::cli_progress_bar(label, total = total, auto_terminate = FALSE)
  while (rs_job_running(job)) {
    Sys.sleep(0) # R takes interrupts here; cli cannot be interrupted safely.
    if (!is.null(bar)) {
      suspendInterrupts(cli::cli_progress_update(id = bar, set = rs_job_done(job)))
    }
  }
  rust_value(rs_job_finish(job), call)
}

# Calls a routine whose `work`, in steps of some ten nanoseconds, may be short or long. Work of over
# a fraction of a second runs as a job, which Ctrl-C can stop.
rust_call <- function(routine, spec, work, call, ...) {
  spec$long <- work > 2e7
  result <- routine(spec, ...)
  if (spec$long) rust_job(result, call = call)[[1]] else rust_value(result, call)
}
