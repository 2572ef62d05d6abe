# One economy's potential output: with its unrolled kernels, with the general ones, and in 0.5.0.

# The seconds that a default fit takes to converge, in a new session with that library.
economy_seconds <- function(library, job, seed) {
  timed_fit <- function(job, seed) {
    read <- function(name) utils::read.csv(file.path(Sys.getenv("REGCYCLE_SHARED"), "data", name))
    monthly <- read("us_monthly.csv")
    quarter <- list(date = as.character(cut(as.Date(monthly$date), "quarter")))
    means <- stats::aggregate(monthly[c("employment", "capacity")], quarter, mean)
    us <- merge(read("us_2025.csv"), means, all.x = TRUE)
    us$annual <- stats::ave(us$gdp, substr(us$date, 1, 4))
    fit <- function(..., x = cbind(100 * log(gdp), unemployment) ~ date) {
      regcycle::potential_output(x, us, ..., seed = seed)
    }
    # A first call loads the packages.
    suppressWarnings(fit(draws = 20, warmup = 20, thin = 1))
    seconds <- system.time(result <- suppressMessages(eval(job[[1]])))[["elapsed"]]
    stopifnot(regcycle::glance(result)$converged)
    seconds
  }
  libraries <- c(normalizePath(file.path("output", library)), .libPaths())
  callr::r(timed_fit, list(list(job), seed), libraries)
}

bench_economy <- function(seeds = 1:9) {
  jobs <- list(
    `the US from 1947` = quote(fit()),
    `with capacity utilisation` = quote(fit(indicators = ~capacity)),
    `with annual output` =
      quote(fit(x = cbind(100 * log(annual), unemployment) ~ date, output_frequency = 1)),
    `with employment` = quote(fit(employment = 100 * log(employment)))
  )
  libraries <- c(
    `this version` = "library", `general kernels only` = "library-general",
    `version 0.5.0` = "library-0.5.0"
  )
  # The libraries take turns, so that a slow minute falls on all of them.
  row <- function(job) {
    able <- if ("employment" %in% names(job)) libraries[1:2] else libraries
    found <- sapply(seeds, function(seed) vapply(able, economy_seconds, 0, job, seed))
    cells <- duration(apply(found, 1, median)) # nolint: object_usage.
    replace(rep("", 3), seq_along(able), cells)
  }
  cells <- t(vapply(jobs, row, character(3)))
  colnames(cells) <- names(libraries)
  list(economy = data.frame(`default fit` = names(jobs), cells, check.names = FALSE))
}
