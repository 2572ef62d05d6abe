fitters <- filter_fitters()
quarterly <- function(x) stats::ts(x, start = 2000, frequency = 4)

test_that("bad arguments are refused by name", {
  y <- quarterly(sqrt(1:60))
  for (bad in list(0, -1, 1.5, NA, Inf, "2", c(1, 2), 2^31)) {
    expect_input_error(hamilton_filter(y, h = bad), "`h`")
    expect_input_error(hamilton_filter(y, p = bad), "`p`")
    expect_input_error(fitters$baxter(y, k = bad), "`k`")
    expect_input_error(boosted_hp_filter(y, iterations = bad), "`iterations`")
  }
  for (bad in list(6, c(1, 8), c(8, 8), c(32, 6), c(6, Inf), c(6, NA), c("6", "32"))) {
    expect_input_error(bandpass_filter(y, periods = bad), "`periods`")
  }
  for (bad in list(0, NA, 1e300, 1e-300, c(1, 2))) {
    expect_input_error(boosted_hp_filter(y, lambda = bad), "`lambda`")
  }
  expect_input_error(bandpass_filter(y, method = "baxter"), "`method`")
  expect_input_error(bandpass_filter(y, k = 4), "applies only")
  expect_input_error(hamilton_filter(y, h = .Machine$integer.max), "Too few")
  expect_input_error(hamilton_filter(y, p = 1000), "Too few")
  expect_input_error(fitters$baxter(y, k = .Machine$integer.max), "Too few")
})

test_that("a constant or a straight line has no cycle", {
  for (fitter in fitters) {
    for (y in list(rep(0, 40), rep(5, 40), 700 + 0.1 * 1:40)) {
      fit <- expect_silent(fitter(quarterly(y)))
      expect_lt(max(abs(residuals(fit)), glance(fit)$sd, na.rm = TRUE), 1e-10)
      expect_false(any(is.nan(c(residuals(fit), glance(fit)$sd, coef(fit)))))
    }
  }
})

test_that("each filter takes as few observations as it says, and no fewer", {
  withr::local_seed(1)
  least <- c(hamilton = 17, christiano = 3, baxter = 25, boosted = 3)
  for (name in names(fitters)) {
    for (n in c(1, 2, least[[name]] - 1)) {
      expect_input_error(fitters[[name]](filter_walk(n)), paste0("needs\\s+", least[[name]], "\\s"))
    }
    expect_input_error(fitters[[name]](quarterly(rep(NA_real_, 40))), "Too few")
    expect_input_error(fitters[[name]](quarterly(c(NA, 1, 2, rep(NA, 40)))), "Too few")
    fit <- unconverged(fitters[[name]](filter_walk(least[[name]])))
    expect_true(any(is.finite(residuals(fit))))
    expect_output(print(summary(fit)), "By series")
  }
})

test_that("data at the edge of the doubles give the right cycle or an error", {
  withr::local_seed(2)
  walk <- cumsum(stats::rnorm(40))
  for (fitter in fitters) {
    for (y in list(walk / max(abs(walk)), sign(walk - mean(walk)), stats::runif(40, -1, 1))) {
      fit <- tryCatch(fitter(quarterly(y * 1.7e308)), regcycle_error_input = conditionMessage)
      if (is.character(fit)) {
        expect_match(fit, "too\\s+large")
      } else {
        expect_filter_near(residuals(fit) / 1.7e308, residuals(fitter(quarterly(y))))
      }
    }
  }
})

test_that("long series need little memory, and the limit binds", {
  withr::local_seed(3)
  y <- c(filter_walk(1e5))
  fit_each <- list(
    function() hamilton_filter(y, h = 8, p = 4), function() bandpass_filter(y, periods = c(6, 32)),
    function() fitters$baxter(y, periods = c(6, 32)), function() boosted_hp_filter(y, lambda = 1600)
  )
  for (fit_one in fit_each) {
    fit <- withr::with_options(list(regcycle.max_memory = 5e7), fit_one())
    expect_lt(glance(fit)$sd, 3)
    withr::with_options(list(regcycle.max_memory = 1e6), {
      expect_error(fit_one(), class = "regcycle_error_limit")
      expect_error(components(fit), class = "regcycle_error_limit")
    })
  }
  y[[10]] <- NA
  expect_input_error(boosted_hp_filter(y, lambda = 1600), "iterations")
  expect_identical(sum(is.na(residuals(boosted_hp_filter(y, lambda = 1600, iterations = 2)))), 1L)
})
