# regcycle's side of the benchmarks, and the means of timing it.
library(regcycle)
internal <- asNamespace("regcycle")

shared <- function(name) read.csv(file.path(Sys.getenv("REGCYCLE_SHARED"), "data", name))
gap_formula <- cbind(output = 100 * log(gdp), unemployment) ~ date | state
covariates <- ~ oil + manufacturing + finance + small_firms

payrolls <- function() {
  growth <- shared("state_payroll_growth.csv")
  growth[growth$date <= "2007-10-01", ]
}

fit_gap <- function(states = shared("states_2018.csv"), seed = 1, ...) {
  output_gap(gap_formula, states, weights = states$nominal_gdp, seed = seed, ...)
}

fit_potential <- function(states = shared("states_2025.csv"), seed = 1, ...) {
  suppressMessages(
    potential_output(gap_formula, states, weights = states$nominal_gdp, seed = seed, ...)
  )
}

fit_joint <- function(...) fit_potential(..., pool = "joint")

fit_nation <- function(seed = 1, ...) {
  us <- shared("us_2025.csv")
  potential_output(cbind(output = 100 * log(gdp), unemployment) ~ date, us, seed = seed, ...)
}

fit_clusters <- function(seed = 1, ...) {
  recession_clusters(
    growth ~ date | state, payrolls(),
    membership = covariates, covariates = shared("state_covariates.csv"), seed = seed, ...
  )
}

# The value of `code`, with the wall and processor seconds that it took.
timed <- function(code) {
  time <- system.time(value <- code)
  list(value = value, wall = time[["elapsed"]], cpu = sum(time[c("user.self", "sys.self")]))
}

# The median seconds of one call of `f`, over five batches.
seconds <- function(f, calls = 1) {
  f()
  median(replicate(5, system.time(for (i in seq_len(calls)) f())[["elapsed"]])) / calls
}

# Seconds for one sweep of a problem for the chain runner, on one thread, without the set-up.
sweep_seconds <- function(problem, sweeps, state = double()) {
  run <- function(sweeps) {
    leg <- list(
      spec = 1, seed = 1, chain = 1, index = 0, state = state, warmup = 0, draws = 1, thin = sweeps
    )
    internal$rust_job(internal$rs_run_legs(list(problem$spec), list(leg), 1L))[[1]]$state
  }
  state <- run(min(sweeps, 200))
  (seconds(function() run(sweeps + 1)) - seconds(function() run(1))) / sweeps
}

# A problem whose sweep is the basic Gibbs sweep.
basic_gap <- function(states) {
  settings <- list(volatility = "constant", prior = gap_prior())
  panel <- internal$as_panel(gap_formula, states)
  sampling <- internal$mcmc_sampling(draws = 1)
  internal$gap_problem(internal$new_gap(NULL, panel, settings, sampling, NULL))
}

# Evaluates `code` in a new R session with the benchmarks loaded. Returns its `value`, and the
# session's `peak` memory in bytes before and after. `plain` uses the build without vector dispatch.
in_session <- function(code, plain = FALSE) {
  evaluate <- function(code) {
    for (file in c("bench/jobs.R", "bench/scale.R")) source(file)
    peak <- function() {
      line <- grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
      1024 * as.numeric(gsub("\\D", "", line))
    }
    before <- peak()
    list(value = eval(code, globalenv()), peak = c(before, peak()))
  }
  callr::r(evaluate, list(code), libpath = c(if (plain) "output/library-plain", .libPaths()))
}

duration <- function(x) {
  unit <- findInterval(x, c(0, 1e-3, 1))
  paste(signif(x * c(1e6, 1e3, 1)[unit], 3), c("µs", "ms", "s")[unit])
}

figure <- function(x) vapply(signif(x, 2), format, "", big.mark = ",", scientific = FALSE)

times <- function(x) paste(figure(x), "×")

versus <- function(job, ours, peer, theirs) {
  ratio <- theirs / ours
  data.frame(
    job, regcycle = duration(ours), peer, `peer's time` = duration(theirs), ratio = times(ratio),
    check.names = FALSE
  )
}

bench_fits <- function() {
  row <- function(job, fit) {
    wall <- function(threads, plain = FALSE) {
      call <- bquote(with(timed(.(fit)(threads = .(threads))), {
        list(wall = wall, size = as.numeric(object.size(value)), glance = glance(value))
      }))
      in_session(call, plain)$value
    }
    two <- wall(2)
    others <- list(wall(1), wall(2, plain = TRUE))
    # Neither threads nor the instruction set may change a draw.
    ess <- vapply(others, function(run) run$glance$min_ess_bulk, 0)
    stopifnot(two$glance$converged, ess == two$glance$min_ess_bulk)
    data.frame(
      `default fit` = job, `two cores` = duration(two$wall),
      `least bulk ESS` = round(two$glance$min_ess_bulk),
      `size of the fit` = sprintf("%.0f MB", two$size / 1e6),
      `gain from the second core` = times(others[[1]]$wall / two$wall),
      `gain from vector dispatch` = times(others[[2]]$wall / two$wall),
      check.names = FALSE
    )
  }
  nation <- fit_nation()
  vintages <- timed(revisions(nation, from = "1990-10-01", to = "2022-10-01", every = 4))
  clusters <- fit_clusters()
  validation <- timed(suppressWarnings(cross_validate(clusters)))
  list(
    fits = rbind(
      row("`potential_output()`, the US from 1947", quote(fit_nation)),
      row("`potential_output()`, 51 states to 2025, joint", quote(fit_joint)),
      row("`output_gap()`, 51 states to 2018", quote(fit_gap)),
      row("`recession_clusters()`, 48 states to 2007", quote(fit_clusters)),
      row("the same, drifting", quote(function(...) fit_clusters(trend = "drifting", ...)))
    ),
    refits = paste0(
      "On two cores, `revisions()` of the US's potential output at 33 year-ends takes ",
      duration(vintages$wall), ".\nThe clusters paper's whole cross-validation (2 to 7 clusters ",
      "and the independent model, ten folds) takes ", duration(validation$wall), "."
    )
  )
}
