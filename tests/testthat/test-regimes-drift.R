# What a drifting fit finds in simulated data, and what it does with awkward data.

test_that("a planted trend, cluster and covariate are recovered", {
  fit <- drifting_fit()
  truth <- drifting_truth()
  expect_gt(mean(max.col(fit$paths$regime_smoothed) == truth$regime), 0.97)
  expect_equal(subset(cluster_membership(fit), probability > 0.5)$unit, letters[1:3])
  expect_gt(mean(term_draws(fit$run, "beta")[, 2] > 0), 0.8)
  # Clipping trims recessions as deep as these.
  expect_lt(abs(mean(term_draws(quick_drift(clip = FALSE)$run, "mu1")) + 5), 0.5)
  trend <- components(fit)
  expect_lt(sqrt(mean((trend$estimate - truth$trend)^2)), 0.3)
  expect_gt(mean(trend$conf.low < truth$trend & truth$trend < trend$conf.high), 0.8)
  expect_identical(nrow(found(fit)), 0L)
})

test_that("independent units recover their own recessions and trends", {
  fit <- drifting_fit("regimes")
  truth <- drifting_truth()
  expect_lt(mean((fit$paths$unit_smoothed - truth$recession[, 3:5])^2), 0.02)
  expect_lt(sqrt(mean((components(fit)$estimate - truth$trend)^2)), 0.4)
  expect_identical(nrow(found(fit)), 0L)
})

test_that("monthly and annual data give the same recessions", {
  for (frequency in c(1, 12)) {
    truth <- drifting_truth(frequency)
    growth <- drifting_growth(frequency)
    fit <- quick_drift(growth, warmup = NULL, draws = 200)
    expect_gt(mean(max.col(fit$paths$regime_smoothed) == truth$regime), 0.95)
    expect_lt(sqrt(mean((components(fit)$estimate - truth$trend)^2)), 0.4)
    alone <- quick_drift(growth[, 5], NULL, draws = 200)
    expect_lt(mean((alone$paths$unit_smoothed - truth$recession[, 5])^2), 0.03)
  }
})

test_that("ragged units and gaps leave the regimes alone, and widen the trend's band", {
  growth <- drifting_growth()
  growth[1:60, 4] <- growth[91:120, 5] <- growth[seq(1, 120, 3), 1] <- growth[45:46, ] <- NA
  truth <- drifting_truth()
  for (clusters in list(1, NULL)) {
    fit <- quick_drift(growth, clusters, draws = 200, warmup = NULL)
    expect_lt(mean((fit$paths$unit_smoothed - truth$recession)[!is.na(growth)]^2), 0.02)
    error <- matrix(components(fit)$std.error, 120)
    expect_gt(error[1, 4], 1.3 * error[90, 4])
    expect_gt(error[120, 5], 1.3 * error[45, 5])
    expect_equal(is.na(residuals(fit)), is.na(c(growth)))
    expect_false(anyNA(fitted(fit)))
  }
})

test_that("awkward data give finite results", {
  growth <- matrix(drifting_growth()[1:40, 3:5], 40)
  tied <- replace(growth, 1:40 %% 5 != 0, 2)
  cases <- list(
    short = growth[1:4, ], tied = tied, one = growth[, 1, drop = FALSE], two = growth[, 1:2],
    twins = growth[, c(1, 1)], copy = growth[, c(1, 1, 2)], huge = growth * 1e28,
    tiny = growth * 1e-28, spike = replace(growth, 20, -1e29),
    sparse = replace(growth, 3:40, NA), alternate = replace(growth, c(TRUE, FALSE), NA),
    apart = replace(growth[, 1:2], 21:60, NA), seesaw = matrix(c(-1, 1), 40, 2)
  )
  models <- list(list(4, 1, TRUE), list(12, 0, FALSE), list(12, NULL, TRUE), list(1, NULL, FALSE))
  for (name in names(cases)) {
    for (model in models) {
      x <- ts(unname(cases[[name]]), start = 2000, frequency = model[[1]])
      clusters <- if (!is.null(model[[2]])) min(model[[2]], NCOL(x) - 1)
      fit <- suppressWarnings(
        quick_drift(x, clusters, clip = model[[3]], draws = 10, warmup = 20),
        classes = "regcycle_warning"
      )
      ahead <- forecast(fit, 2, type = "growth")
      values <- c(unlist(fit$paths), components(fit)$conf.low, ahead$estimate, ahead$conf.low)
      expect_true(all(is.finite(values)), label = paste(name, toString(model)))
    }
  }
})

test_that("data that cannot be scaled are refused", {
  growth <- drifting_growth()
  expect_input_error(quick_drift(window(growth, end = 1990)))
  expect_input_error(quick_drift(replace(growth, 1:120, 2)), "\"a\"")
  expect_input_error(quick_drift(replace(growth, 2:120, NA)), "\"a\"")
  expect_input_error(quick_drift(growth * 1e40), "cannot be a growth rate")
  expect_input_error(quick_drift(growth[, 1], 1))
  expect_input_error(recession_regimes(growth, trend = "moving"), "drifting")
})

test_that("threads do not change a draw or a trend", {
  for (clusters in list(1, NULL)) {
    fits <- lapply(1:2, function(threads) quick_drift(clusters = clusters, threads = threads))
    expect_identical(fits[[1]]$run$draws, fits[[2]]$run$draws)
    expect_identical(fits[[1]]$paths, fits[[2]]$paths)
    trend <- function(n) withr::with_options(list(regcycle.threads = n), components(fits[[n]]))
    expect_identical(trend(1), trend(2))
  }
})

test_that("the prior's step and depth reach the sampler, and unused arguments draw a warning", {
  growth <- drifting_growth()[, 4:6]
  fall <- function(step) {
    trend <- components(quick_drift(growth, NULL, prior = regime_prior(trend_sd = step)))
    trend$estimate[[1]] - trend$estimate[[120]]
  }
  expect_lt(abs(fall(1e-4)), 0.05)
  expect_gt(fall(0.03), 0.8)
  shallow <- expect_silent(quick_drift(growth, NULL, prior = regime_prior(depth = 0.1)))
  expect_gt(mean(term_draws(shallow$run, "mu1")), -1)
  expect_warning(
    quick_drift(growth, 0, prior = regime_prior(mu_mean = c(2, -4), beta_variance = 1)),
    "`mu_mean` is not used", class = "regcycle_warning_unused"
  )
  expect_warning(
    quick_clusters(prior = regime_prior(depth = 2, trend_sd = 0.1)),
    "`depth` is not used.*`trend_sd` is not used", class = "regcycle_warning_unused"
  )
  expect_silent(quick_drift(growth, 0, prior = regime_prior(mu_mean = c(1L, -2L), depth = 2L)))
})

test_that("a collapse that is too brief to date draws a warning, and a dated one does not", {
  growth <- ts(withr::with_seed(1, rnorm(120, 2)), start = 1990, frequency = 4)
  brief <- replace(growth, 59:61, c(4, -40, 40))
  undated <- function(x) found(quick_drift(x, NULL, draws = 200), "undated")$from
  expect_identical(undated(brief), as.Date("2004-10-01"))
  expect_warning(quick_drift(brief, NULL, draws = 200), class = "regcycle_warning_undated")
  expect_length(undated(replace(growth, 58:61, c(-2, -2, -40, -2))), 0)
})
