samplers <- list(
  gap = function(...) quick_gap(..., chains = 3),
  clusters = function(...) {
    suppressWarnings(recession_clusters(
      growth ~ date | sector, us_sectors[us_sectors$date >= "2000-01-01", ],
      clusters = 2, chains = 3, draws = 50, warmup = 40, thin = 1, ...
    ))
  }
)

test_that("draws depend on the seed alone", {
  for (sampler in samplers) {
    one <- sampler(seed = 7, threads = 1)$run$draws
    expect_identical(sampler(seed = 7, threads = 2)$run$draws, one)
    expect_false(identical(sampler(seed = 8)$run$draws, one))
    expect_false(identical(one[, 1, ], one[, 2, ]))
    from_r <- function(seed) withr::with_seed(seed, sampler(seed = NULL))$run$draws
    expect_identical(from_r(1), from_r(1))
    expect_false(identical(from_r(1), from_r(2)))
  }
})

test_that("a forked child can fit after its parent has", {
  skip_on_os("windows")
  for (sampler in samplers) {
    parent <- sampler(seed = 1)$run$draws
    children <- parallel::mclapply(1:2, function(i) sampler(seed = 1)$run$draws, mc.cores = 2)
    expect_identical(children, list(parent, parent))
  }
})

test_that("a run lengthens itself until it converges, and warns if it has not", {
  data <- us_years(1990, 2019)
  expect_warning(
    short <- output_gap(national_formula, data, thin = 1, draws = 100, seed = 1),
    "not converged", class = "regcycle_warning_convergence"
  )
  expect_false(glance(short)$converged)
  expect_identical(glance(short)$sweeps, 2100)

  problem <- replace(gap_problem(short), "sweeps", list(c(501, 1e6)))
  run <- mcmc_run(list(problem), mcmc_sampling(draws = 501, seed = 1))[[1]]
  expect_true(run$converged)
  expect_gt(run$thin, 1)
  expect_identical(dim(run$draws)[1:2], c(501L, 4L))
  problem$sweeps[[2]] <- 1002
  expect_lte(mcmc_run(list(problem), mcmc_sampling(draws = 501, seed = 1))[[1]]$thin, 2)
})

test_that("diagnostics and summaries agree with posterior's and R's", {
  fit <- quick_gap(national_formula, us_years(2000, 2019), chains = 3, draws = 301)
  draws <- posterior::as_draws(fit)
  table <- cbind(tidy(fit, conf.level = 0.8), diagnose(fit)[1:8, c("acf1", "rne")])
  for (i in seq_len(nrow(table))) {
    x <- posterior::extract_variable_matrix(draws, table$term[[i]])
    lag <- apply(x, 2, function(chain) acf(chain, 1, "covariance", plot = FALSE)$acf)
    expected <- c(
      mean(x), sd(x), quantile(x, c(0.1, 0.9)), posterior::rhat(x), posterior::ess_bulk(x),
      posterior::ess_tail(x), sum(lag[2, ]) / sum(lag[1, ]), posterior::ess_mean(x) / length(x)
    )
    expect_equal(unlist(table[i, -(1:2)]), expected, ignore_attr = TRUE)
  }
  robust <- tidy(fit, robust = TRUE)[1, c("estimate", "std.error")]
  phi1 <- draws_of(fit, "phi1")
  expect_equal(unlist(robust), c(median(phi1), mad(phi1)), tolerance = 1e-5, ignore_attr = TRUE)
})

test_that("Geweke's test is calibrated, and catches a drift", {
  withr::local_seed(1)
  draws <- array(rnorm(500 * 2 * 400), c(500, 2, 400))
  draws[1:50, , 1] <- draws[1:50, , 1] + 1
  p <- mcmc_diagnostics(draws, 1:400, TRUE, 1L, NULL)$geweke_p
  expect_lt(p[[1]], 1e-6)
  expect_lt(abs(mean(p[-1] < 0.2) - 0.2), 0.07)
})

test_that("a running sampler can be stopped", {
  endless <- function() output_gap(national_formula, us_years(2000, 2019), thin = 1e6, seed = 1)
  withr::defer(setTimeLimit())
  setTimeLimit(elapsed = 0.5, transient = TRUE)
  expect_error(endless(), "time limit")
})

test_that("a progress bar is shown on request", {
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "logger")
  run <- function(progress) {
    unconverged(output_gap(national_formula, us_years(2015, 2019), thin = 1, progress = progress))
  }
  expect_output(run(TRUE), "created")
  expect_silent(run(FALSE))
})

test_that("problems past the limits are refused before sampling", {
  expect_input_error(quick_gap(draws = 1e6, chains = 100), "regcycle.max_memory")
  withr::with_options(list(regcycle.max_memory = 1e4), expect_input_error(quick_gap(), "GB"))
  long <- ts(cbind(sqrt(1:10001), 5 + sin(1:10001)), frequency = 12)
  expect_input_error(output_gap(long), "10,001 periods")
  withr::with_options(list(regcycle.threads = 0), expect_input_error(quick_gap(), "threads"))
})

test_that("errors and panics in Rust arrive as conditions, with their text intact", {
  expect_error(
    rust_job(rs_run_legs(list(list(model = "90% {of} %s")), list(), 1L)),
    "90% {of} %s", fixed = TRUE, class = "regcycle_error_internal"
  )
  expect_error(rust_value(rs_summarise(1, 0L, 0.9)), class = "regcycle_error_internal")
  # This one panics on a worker thread.
  expect_error(rust_job(rs_diagnose(1, 0L, 1L, FALSE, 2L)), class = "regcycle_error_internal")
})

test_that("a large run comes in several legs, and is lengthened in place", {
  fit <- suppressMessages(suppressWarnings(potential_output(
    100 * log(gdp) ~ date, utils::tail(us_macro, 20), chains = 2, draws = 1, thin = 1, seed = 1
  )))
  problem <- potential_problem(fit)
  run <- list2env(new_run(problem, fit$sampling))
  advance <- function(draws, kept) {
    most <- 4 * 2 * nrow(problem$variables)
    mcmc_advance(list(problem), list(run), draws, kept, fit$sampling, NULL, most)
  }
  advance(10, integer())
  expect_equal(c(run$legs, run$sweeps), c(3, 310))
  first <- run$draws
  expect_identical(first[1, , ], fit$run$draws[1, , ])
  advance(5, c(2, 4, 6, 8, 10))
  expect_identical(run$draws[1:5, , ], first[c(2, 4, 6, 8, 10), , ])
  gap <- match("gap", problem$variables$term)
  expect_length(unique(c(run$draws[, , gap], first[, , gap])), 30)
})
