test_that("print() says which lambda was used and whether future data were", {
  x <- stats::ts(withr::with_seed(1, hp_walks(232)), start = 1948, frequency = 4)
  shown <- function(...) paste(utils::capture.output(hp_filter(...)), collapse = "\n")
  expect_match(shown(x[, 1]), "two-sided.*1600 \\(the default.*94\\.0%.*39\\.7 periods \\(9\\.92 y")
  expect_match(shown(x, lambda = 10, sides = 1), "uses no future data.*10 \\(given\\)")
  expect_match(shown(x, smoothness = 0.8, sides = 1), "but lambda came from the whole sample")
  expect_match(shown(x, joint = TRUE, sides = 1), "weights between series came from the whole")
  expect_match(shown(x, lambda = 0.01), "Cut-off period: none")
})

test_that("the cut-off wave is split equally between trend and cycle", {
  period <- glance(hp_filter(sqrt(1:9), lambda = 400))$cutoff_period
  wave <- sin(2 * pi * 1:1000 / period)
  expect_hp_near(fitted(hp_filter(wave, lambda = 400))[400:600], wave[400:600] / 2, 1e-10)
})

test_that("the tables have their fixed columns and survive saving", {
  fit <- hp_filter(cbind(a, b) ~ date | region, hp_ragged())
  fit <- unserialize(serialize(fit, NULL))
  estimates <- c("estimate", "std.error", "conf.low", "conf.high")
  paths <- components(fit, conf.level = 0.5)
  expect_named(paths, c("time", "unit", "series", "component", estimates))
  expect_identical(nrow(paths), 6L * (30L + 45L + 56L))
  expect_equal(paths$conf.high - paths$estimate, stats::qnorm(0.75) * paths$std.error)
  expect_named(tidy(fit), c("term", "unit", "series", estimates))
  expect_named(okun(fit), c("unit", "response", estimates, "regressor"))
  expect_identical(glance(fit)$nobs, c(45L, 30L, 55L))
  expect_identical(nobs(fit), 130L)
  expect_identical(coef(fit)[["covariance[mid,a:b]"]], cycle_covariance(fit)$mid[1, 2])
  expect_output(print(summary(fit)), "By unit.*Covariance.*Slope of the cycles")
  expect_input_error(cycle_covariance(fit, "nowhere"), "unit")
  expect_input_error(cycle_covariance(1), "hp_filter")
  expect_input_error(components(fit, level = 0.5), "level")
})

test_that("as.ts() keeps the start and frequency", {
  x <- stats::ts(withr::with_seed(2, hp_walks(40)), start = c(1990, 3), frequency = 12)
  fit <- hp_filter(x)
  expect_equal(as.ts(fit, "observed"), x)
  expect_equal(c(as.ts(fit, "trend")) + c(as.ts(fit, "cycle")), c(x))
  expect_null(dim(as.ts(hp_filter(x[, 1]))))
  by_unit <- as.ts(hp_filter(b ~ date | region, hp_ragged()), "trend")
  expect_identical(colSums(!is.na(by_unit)), c(early = 45, `late {x}` = 30, mid = 56))
})

test_that("the two-step coefficient is the least-squares slope", {
  fit <- hp_filter(withr::with_seed(3, hp_walks(80, 2, 0.2)), lambda = 100)
  cycles <- residuals(fit)
  expect_equal(okun(fit, "two-step")$estimate, coef(stats::lm(cycles[, 1] ~ cycles[, 2]))[[2]])
  expect_warning(okun(fit), class = "regcycle_warning_overlap")
})

test_that("the bootstrap has its own seed and leaves R's stream alone", {
  withr::local_seed(4)
  fit <- hp_filter(hp_walks(100), lambda = 100)
  before <- .Random.seed
  expect_identical(okun(fit), okun(fit))
  expect_false(identical(okun(fit), okun(fit, seed = 2)))
  expect_gt(okun(fit, conf.level = 0.5)$conf.low, okun(fit)$conf.low)
  expect_identical(.Random.seed, before)
  expect_identical(okun(hp_filter(hp_walks(9), lambda = 1))$conf.low, NA_real_)
  expect_input_error(okun(fit, replicates = 1), "replicates")
  expect_input_error(okun(fit, "ols"), "method")
  expect_input_error(okun(hp_filter(sqrt(1:9), lambda = 1)), "two series")
})

test_that("standard errors match the spread of the estimates across samples", {
  withr::local_seed(5)
  for (joint in c(FALSE, TRUE)) {
    found <- replicate(300, {
      x <- apply(hp_walks(400, 3), 2, cumsum) + hp_walks(400, 3)
      fit <- hp_filter(x, lambda = 10, joint = joint)
      tables <- list(okun(fit, replicates = 19), tidy(fit, replicates = 19))
      cbind(hp_gather(tables, "estimate"), hp_gather(tables, "std.error"))
    })
    expect_hp_near(rowMeans(found[, 2, ]) / apply(found[, 1, ], 1, stats::sd), rep(1, 7), 0.2)
  }
})

test_that("a forecast is the dense solve with the future missing", {
  withr::local_seed(6)
  x <- hp_walks(30, 2, 0.1)
  rho <- matrix(c(1, 0.5, 0.5, 1), 2)
  for (joint in c(FALSE, TRUE)) {
    fit <- hp_filter(stats::ts(x, start = 1991), lambda = 30, rho = rho, joint = joint)
    found <- forecast(fit, h = 3)
    wanted <- hp_dense(rbind(x, matrix(NA, 3, 2)), 30, if (joint) rho)
    future <- c(31:33, 64:66)
    variance <- wanted$std.error[future]^2
    cycle <- rep(diag(wanted$covariance), each = 3)
    expect_equal(found$estimate, c(wanted$trend[future], wanted$trend[future], rep(0, 6)))
    expect_equal(found$std.error^2, c(variance + cycle, variance, cycle))
    expect_equal(unique(found$time), as.Date(paste0(2021:2023, "-01-01")))
    expect_identical(attr(found, "history"), components(fit))
  }
  expect_input_error(forecast(fit, h = 0), "`h`")
})

test_that("simulated samples have the model's moments", {
  x <- withr::with_seed(7, hp_walks(50)) * rep(c(5, 1), each = 50)
  for (joint in c(FALSE, TRUE)) {
    fit <- hp_filter(x, lambda = 0.5, rho = 0.6, joint = joint)
    sigma <- cycle_covariance(hp_filter(x, lambda = 0.5))
    cycle <- if (joint) sqrt(tcrossprod(diag(sigma))) * c(1, 0.6, 0.6, 1) else sigma
    shock <- if (joint) diag(diag(sigma)) else sigma
    draws <- simulate(fit, nsim = 2000, seed = 1)
    changes <- diff(as.matrix(draws[c("a", "b")]), differences = 2)[draws$time[-(1:2)] > 2, ]
    expect_hp_near(stats::cov(changes) / (6 * cycle + shock / 0.5), rep(1, 4), 0.04)
  }
})

test_that("simulate() keeps each unit's span and holes, and obeys seeds", {
  fit <- hp_filter(cbind(a, b) ~ date | region, hp_ragged())
  draws <- simulate(fit, nsim = 2, seed = 3)
  observed <- hp_rows(components(fit), "observed")
  observed <- observed[observed$series == "a", ]
  expect_identical(draws[draws$sim == 2, c("time", "unit")], observed[c("time", "unit")])
  expect_identical(is.na(draws$a), rep(is.na(observed$estimate), 2))
  expect_identical(simulate(fit, seed = 3), draws[draws$sim == 1, ])
  expect_identical(withr::with_seed(1, simulate(fit)), withr::with_seed(1, simulate(fit)))
  expect_false(identical(simulate(fit, seed = 4), simulate(fit, seed = 3)))
})

test_that("a short series' intervals come from its own periods", {
  x <- withr::with_seed(8, hp_walks(200))
  x[-(81:140), "b"] <- NA
  fit <- hp_filter(x, lambda = 10)
  expect_equal(unshared(tidy(fit))[2, -3], tidy(hp_filter(x[81:140, "b"], lambda = 10))[-3])
  unshared(expect_equal(okun(fit)$estimate, coef(fit)[[3]] / coef(fit)[[2]]))
  x[71:200, "a"] <- NA
  apart <- hp_filter(x, lambda = 10)
  expect_identical(unshared(tidy(apart))$std.error[[3]], NA_real_)
  expect_input_error(okun(apart), "share too few periods")
})
