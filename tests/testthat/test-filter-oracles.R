test_that("the Hamilton filter is lm(), with and without missing values", {
  withr::local_seed(1)
  for (lags in list(c(8, 4), c(1, 1), c(2, 1), c(24, 12), c(3, 7))) {
    for (holes in c(0, 4)) {
      y <- replace(filter_walk(200), sample(2:199, holes), NA)
      fit <- hamilton_filter(y, h = lags[[1]], p = lags[[2]])
      wanted <- hamilton_lm(y, lags[[1]], lags[[2]])
      expect_filter_near(coef(fit), coef(wanted))
      expect_filter_near(residuals(fit), residuals(wanted))
      expect_filter_near(replace(fitted(fit), is.na(y), NA), fitted(wanted))
    }
  }
  us <- us_years(1948, 2019)
  fit <- hamilton_filter(100 * log(gdp) ~ date, us)
  wanted <- hamilton_lm(100 * log(us$gdp), 8, 4)
  expect_filter_near(coef(fit), coef(wanted))
  expect_filter_near(residuals(fit), residuals(wanted))
  expect_named(coef(fit), c("(Intercept)", paste0("lag", 8:11)))
})

test_that("a missing value costs the Hamilton filter p + 1 cycles, and has a trend", {
  withr::local_seed(2)
  y <- replace(filter_walk(80), 40, NA)
  fit <- hamilton_filter(y)
  expect_identical(which(is.na(residuals(fit))), c(1:11, 40L, 48:51))
  expect_filter_near(fitted(fit)[[40]], sum(coef(hamilton_lm(y, 8, 4)) * c(1, y[32:29])))
})

test_that("collinear lags give lm()'s cycle and no coefficients", {
  time <- 1:60
  late_moves <- c(0.3 * 1:55, 17, 15, 18, 16, 19)
  for (y in list(rep(3, 60), 0.1 * time, time^2 / 7, sin(time), late_moves)) {
    fit <- despite_breaks(hamilton_filter(y, h = 8, p = 4))
    expect_filter_near(residuals(fit), residuals(hamilton_lm(y, 8, 4)))
    expect_identical(unname(coef(fit)), rep(NA_real_, 5))
  }
})

test_that("the band-pass filters are mFilter's", {
  skip_if_not_installed("mFilter")
  withr::local_seed(3)
  cases <- list(
    list(frequency = 1, band = c(2, 8)), list(frequency = 4, band = c(6, 32)),
    list(frequency = 12, band = c(18, 96)), list(frequency = 4, periods = c(2.5, 50.5), k = 7),
    list(frequency = 1, periods = c(8, 20), k = 10)
  )
  for (case in cases) {
    y <- filter_walk(121, case$frequency)
    band <- c(case$band, case$periods)
    wanted <- mFilter::cffilter(y, band[[1]], band[[2]], root = TRUE, drift = TRUE)
    expect_filter_near(residuals(bandpass_filter(y, periods = case$periods)), wanted$cycle)
    wanted <- mFilter::bkfilter(y, band[[1]], band[[2]], nfix = case$k)
    fit <- bandpass_filter(y, periods = case$periods, method = "baxter-king", k = case$k)
    expect_filter_near(residuals(fit), wanted$cycle)
  }
})

test_that("the band-pass filters agree with dense algebra", {
  withr::local_seed(4)
  for (n in c(3, 4, 31, 32, 33, 64, 129, 300)) {
    y <- c(filter_walk(n))
    band <- 2 + cumsum(stats::rexp(2, c(0.3, 0.03)))
    expect_filter_near(residuals(bandpass_filter(y, periods = band)), christiano_dense(y, band))
    if (n > 30) y[sample(n, 2)] <- NA
    k <- sample(ceiling(n / 10), 1)
    fit <- bandpass_filter(y, periods = band, method = "baxter-king", k = k)
    expect_filter_near(residuals(fit), baxter_slow(y, band, k))
  }
})

test_that("the boosted filter agrees with dense algebra, and one pass is the HP filter", {
  withr::local_seed(5)
  for (holes in c(0, 5)) {
    y <- replace(filter_walk(70), sample(2:69, holes), NA)
    for (lambda in c(6.25, 1600, 129600)) {
      for (passes in c(2, 25)) {
        fit <- boosted_hp_filter(y, lambda = lambda, iterations = passes)
        expect_filter_near(fitted(fit), boosted_dense(y, lambda, passes)$trend)
        expect_identical(glance(fit)$iterations, as.integer(passes))
      }
      once <- boosted_hp_filter(y, lambda = lambda, iterations = 1)
      expect_filter_near(fitted(once), fitted(hp_filter(y, lambda = lambda)))
    }
  }
})

test_that("the boosted filter stops at the criterion's first minimum", {
  withr::local_seed(6)
  passes <- vapply(1:24, function(trial) {
    n <- sample(25:80, 1)
    y <- replace(filter_walk(n), sample(2:(n - 1), 3 * trial %% 2), NA)
    lambda <- sample(c(6.25, 100, 1600), 1)
    fit <- boosted_hp_filter(y, lambda = lambda)
    wanted <- boosted_dense(y, lambda)
    expect_identical(glance(fit)$iterations, wanted$passes)
    expect_filter_near(fitted(fit), wanted$trend)
    wanted$passes
  }, 0L)
  expect_gt(length(unique(passes)), 5)
})

test_that("a criterion that is still falling is reported", {
  y <- (1:50)^2
  expect_warning(
    boosted_hp_filter(y, lambda = 1e7), "1,000 passes", class = "regcycle_warning_convergence"
  )
  expect_silent(boosted_hp_filter(y, lambda = 1e7, iterations = 1000))
})
