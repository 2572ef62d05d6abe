# The limits on memory and on the size of a result.

stop_limit <- function(message, call, .envir = parent.frame()) {
  stop_regcycle(message, c("limit", "input"), call = call, .envir = .envir)
}

# Refuses work that would hold too many `numbers`. `advice` is more cli bullets.
check_memory <- function(numbers, what, call, advice = NULL) {
  limit <- getOption("regcycle.max_memory", 4e9)
  if (identical(limit, Inf)) return(invisible())
  check_number(limit, above = 0, arg = "options(regcycle.max_memory)", call = call)
  if (8 * numbers > limit) {
    stop_limit(
      c(
        "The {what} would need about {signif(8 * numbers / 1e9, 2)} GB; the limit is
         {limit / 1e9} GB.",
        advice,
        i = "{.code options(regcycle.max_memory)} sets the limit."
      ),
      call
    )
  }
}

# Refuses a table that is too long, or too large with the numbers held `besides` while it is made.
# A row takes about 16 numbers on its way into a tibble.
check_rows <- function(rows, call = caller_env(), besides = 0, advice = NULL) {
  if (rows > 3e7) {
    stop_limit("The result would have {big(rows)} rows; the limit is 30,000,000.", call)
  }
  check_memory(16 * rows + besides, "result", call, advice)
}

# R collects garbage late. With draws of a gigabyte that would double the memory a fit needs.
release_memory <- function(numbers) {
  if (numbers > 2e7) gc()
  invisible()
}
