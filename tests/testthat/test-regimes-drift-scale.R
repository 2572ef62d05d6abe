# The scale, clipping and dispersion that the data give a drifting fit. All data are simulated.

slow_sd <- function(x) {
  x <- x[!is.na(x)]
  distance <- abs(x - median(x))
  sd(x[distance <= 4 * 1.4826 * median(distance)])
}

slow_volatility <- function(x, lag, frequency) {
  x <- (x - median(x, na.rm = TRUE)) / slow_sd(x)
  x[abs(x) > 4] <- NA
  at <- Filter(function(t) !anyNA(x[c(t, t - lag)]), seq(lag + 1, length(x)))
  passing <- (x[at] - x[at - lag])^2 / 2
  usual <- mean(passing)
  vapply(seq_along(x), function(t) {
    weight <- dnorm((at - t) / frequency, sd = 5) / dnorm(0, sd = 5)
    local <- weighted.mean(c(passing, usual), c(weight, lag))
    sqrt((local + max(0, 1 - usual)) / max(1, usual))
  }, 0)
}

slow_dispersion <- function(growth) {
  x <- apply(growth, 2, function(x) (x - median(x, na.rm = TRUE)) / slow_sd(x))
  x <- t(apply(x, 1, function(x) x - mean(x, na.rm = TRUE)))
  passing <- NA * x
  for (t in seq_len(nrow(x))) {
    for (n in seq_len(ncol(x))) {
      gaps <- na.omit(x[t, n] - x[intersect(t + c(-1, 1), seq_len(nrow(x))), n])
      if (length(gaps) > 0) passing[t, n] <- if (length(gaps) == 2) prod(gaps) else gaps^2 / 2
    }
  }
  usual <- mean(passing, na.rm = TRUE)
  local <- apply(passing, 1, function(x) mean(c(x, rep(usual, 10)), na.rm = TRUE))
  pmax(1 + (local - usual) / mean(x^2, na.rm = TRUE), 0.5)
}

rough <- matrix(withr::with_seed(1, rt(960, 3)) * rep(1:4, each = 240) + 2, 240)
rough[c(1:9, 100, 102, 300:320, 960)] <- NA

test_that("a panel is scaled and clipped by its ordinary values", {
  fit <- quick_drift(ts(rough, start = 1960, frequency = 4), 0, draws = 10, warmup = 10)
  for (n in 1:4) {
    x <- rough[, n]
    centre <- median(x, na.rm = TRUE)
    far <- which(abs(x - centre) > 3 * slow_sd(x))
    expect_gt(length(far), 0)
    expect_equal(fit$drift$centre[[n]], centre)
    expect_equal(fit$drift$scale[, n], rep(slow_sd(x), 240))
    expect_equal(fit$growth[, n], replace(x, far, centre + 3 * slow_sd(x) * sign(x[far] - centre)))
  }
  expect_equal(nrow(fit$clipped), sum(fit$growth != rough, na.rm = TRUE))
  expect_equal(fit$drift$dispersion, slow_dispersion(fit$growth))
  unclipped <- unchecked(update(fit, clip = FALSE))
  expect_equal(unclipped$growth, rough)
  expect_identical(unclipped$drift, fit$drift)
})

test_that("a lone series' scale follows its volatility, over a quarter if it is monthly", {
  x <- rough[, 1] * rep(c(1.5, 1), each = 120)
  scale <- function(frequency) c(drift_scale(cbind(x), frequency, lone = TRUE)$scale)
  expect_equal(scale(4), slow_sd(x) * slow_volatility(x, 1, 4), tolerance = 1e-3)
  calming <- drift_scale(cbind(withr::with_seed(1, rnorm(240, sd = rep(2:1, each = 120)))), 4, TRUE)
  expect_equal(calming$scale[[30]] / calming$scale[[210]], 2, tolerance = 0.25)
  quarter <- c(NA, rowMeans(embed(x, 3)), NA)
  expect_equal(scale(12), slow_sd(quarter) * slow_volatility(quarter, 3, 12), tolerance = 1e-3)
})

test_that("a pandemic does not rescale a sample, and nor does rounding among tied values", {
  x <- qnorm(ppoints(100))
  expect_equal(ordinary_sd(c(x, -40, 35)), sd(x))
  tied <- c(rep(2, 30), -3, -1, 4, 5)
  expect_equal(ordinary_sd(tied), sd(tied))
  from_levels <- 400 * diff(log(100 * exp(cumsum(c(0, tied)) / 400)))
  expect_gt(length(unique(from_levels[1:30])), 1)
  expect_equal(ordinary_sd(from_levels), sd(tied))
  expect_equal(ordinary_sd(tied + 1e-13 * sin(1:34)), sd(tied))
})

test_that("dispersion rises for a strike, and not for the start of a recession", {
  calm <- matrix(withr::with_seed(1, rnorm(30000)), 100)
  calm[30, 1:100] <- calm[30, 1:100] - 5
  calm[60:67, 1:100] <- calm[60:67, 1:100] - 3
  found <- dispersion(calm)
  expect_gt(found[[30]], 2)
  expect_lt(max(found[60:67]), 1.5)
})

test_that("the prior's steps and durations are the same in years at any frequency", {
  for (frequency in c(1, 4, 12, 52)) {
    prior <- drift_prior(regime_prior(), 2, frequency, 10)
    weights <- matrix(prior$transition, 4, byrow = TRUE)
    expect_equal(prior$step^2 * frequency, 0.03^2 * 4)
    expect_equal((diag(weights) / rowSums(weights))^(frequency / 4), c(0.75, 0.75, 6 / 8.4, 0.95))
    expect_equal(weights[1, 2], 0)
  }
})

test_that("the data's units change no probability, and carry through to the estimates", {
  growth <- drifting_growth()[, 2:5]
  growth[50, 1] <- -40
  times <- c(0.01, 1, 7, 1e4)
  plus <- c(0, -20, 3, 100)
  other <- growth * rep(times, each = 120) + rep(plus, each = 120)
  colnames(other) <- colnames(growth)
  for (clusters in list(1, NULL)) {
    fit <- quick_drift(growth, clusters)
    new <- quick_drift(other, clusters)
    expect_equal(regimes(new), regimes(fit), tolerance = 1e-5)
    converts <- function(read, power = 1, shift = 0) {
      before <- matrix(read(fit), ncol = 4)
      after <- t(matrix(read(new), ncol = 4))
      expect_equal(t((after - shift) / times^power), before, tolerance = 1e-5)
    }
    converts(function(fit) term_draws(fit$run, "mu0"), shift = plus)
    converts(function(fit) term_draws(fit$run, "mu1"))
    converts(function(fit) term_draws(fit$run, "sigma2"), power = 2)
    converts(function(fit) c(as.ts(fit, "fitted")), shift = plus)
    converts(function(fit) components(fit)$conf.low, shift = plus)
    converts(function(fit) components(fit)$std.error)
    converts(function(fit) forecast(fit, 3, type = "growth")$conf.high, shift = plus)
    converts(function(fit) simulate(fit, seed = 1)[[4]], shift = plus)
  }
  expect_no_warning(quick_drift(growth / 1000), class = "regcycle_warning_scale")
})
