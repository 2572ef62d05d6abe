longer <- few_states(end = "2018-01-01")
states <- longer[longer$date >= "2007-01-01" & longer$date < "2016-01-01", ]
national <- quick_potential(national_formula, summed_states(longer))
inside <- unique(longer$date) %in% states$date
given <- function(..., data = states) quick_potential(data = data, weights = nominal_gdp, ...)
fit <- given(national = national, adds_up = TRUE)

test_that("without `national`, the nation is the fit of the units' aggregate", {
  own <- given()
  by_state <- function(x) matrix(x, ncol = 5) %*% own$weights
  aggregate <- data.frame(
    date = unique(states$date), output = by_state(100 * log(states$gdp)),
    unemployment = by_state(states$unemployment)
  )
  alone <- quick_potential(cbind(output, unemployment) ~ date, aggregate)
  expect_equal(weighted_paths(own), tied_paths(components(alone)), tolerance = 1e-6)
  terms <- c("phi1", "sigma2_y")
  expect_equal(coef(own)[terms], coef(alone)[terms], tolerance = 1e-6)
  expect_equal(quietly_update(own$national, seed = 1)$run$draws, own$national$run$draws)
})

test_that("regions add up to the user's nation in every draw, and keep their data", {
  for (path in list(c("output", "cycle"), c("output", "growth"), c("unemployment", "trend"))) {
    nation <- draws_array(national, path[[1]], path[[2]])[, inside, 1]
    expect_equal(weighted_draws(fit, path[[1]], path[[2]]), nation, tolerance = 1e-9)
  }
  expect_equal(unname(draws_of(fit, "gap")), unname(draws_of(national, "gap")[, inside]))
  parts <- lapply(c("trend", "cycle"), draws_array, fit = fit, series = "output", by = "unit")
  expect_equal(c((parts[[1]] + parts[[2]])[7, , ]), 100 * log(states$gdp))
  loose <- given(national = national, adds_up = FALSE)
  expect_gt(max(abs(weighted_paths(loose) - weighted_paths(fit))), 0.01)
  expect_equal(path_of(loose), unname(colMeans(draws_of(loose, "gap"))))
  expect_match(printed(loose), "Nation's gap: .*Nation: your fit of 2005 Q1 to 2017 Q4")
})

test_that("the estimates add up whatever the lengths of the two runs", {
  for (draws in c(20, 70)) {
    other <- given(national = national, adds_up = TRUE, draws = draws, chains = 3)
    expect_equal(weighted_paths(other), tied_paths(components(national))[inside, ])
  }
})

test_that("a region's interval carries the nation's, and its relative gap's mostly does not", {
  steady <- summed_states(states)
  steady$gdp <- steady$gdp * exp(sin(seq_along(steady$gdp)) / 1000)
  steady$unemployment <- steady$unemployment + cos(seq_along(steady$gdp)) / 50
  region <- quick_potential(national_formula, steady, national = national, draws = 200)
  spread <- function(fit, ...) mean(pick(components(fit, ...), "output", "cycle")$std.error)
  expect_gt(spread(region), 0.95 * spread(national))
  expect_lt(spread(region, "relative"), 0.6 * spread(region))
  expect_equal(path_of(region) - path_of(region, by = "relative"), path_of(national)[inside])
  expect_equal(anyDuplicated(names(coef(region))), 0)
  expect_setequal(prior_draws(region, 5)$term, tidy(region)$term)
  expect_identical(comovement(region)$series, c("output", "unemployment"))
  expect_gt(comovement(region)$correlation[[1]], 0.95)
})

test_that("annual regions under a quarterly nation add up to its annual means", {
  years <- annual_means(states)
  years <- years[!(years$state == "NV" & years$date < 2011), ]
  annual <- given(data = years, national = national, adds_up = TRUE)
  expect_equal(weighted_paths(annual), tied_paths(components(national, frequency = 1))[3:11, ])
  expect_equal(nrow(volatility_scales(annual)), 9)
  expect_equal(impulse_response(annual, 0)$estimate[[1]], mean(draws_of(annual, "alpha")[, 1]))
})

test_that("quarterly regions may have a monthly nation", {
  quarters <- summed_states(longer)
  months <- lapply(quarters[-1], function(x) stats::spline(3 * seq_along(x) - 1, x, xout = 1:156)$y)
  months$date <- seq(as.Date("2005-01-01"), by = "month", length.out = 156)
  monthly <- quick_potential(national_formula, as.data.frame(months))
  regions <- given(national = monthly, adds_up = TRUE)
  expect_equal(weighted_paths(regions), tied_paths(components(monthly, frequency = 4))[inside, ])
  phi <- cbind(draws_of(regions, "phi1"), draws_of(regions, "phi2"))
  weights <- rbind(1, apply(phi, 1, stats::ARMAtoMA, lag.max = 5, ma = double()))
  second <- colSums(weights[4:6, ]) / colSums(weights[1:3, ])
  expected <- mean(draws_of(regions, "alpha")[, 1] * second)
  expect_equal(impulse_response(regions, 1)$estimate[[2]], expected)
})

test_that("the variances of an autoregression's means match those of its weights", {
  weights <- c(1, stats::ARMAtoMA(c(1.2, -0.4), lag.max = 500))
  means <- stats::filter(c(0, 0, weights), rep(1 / 3, 3), sides = 1)[-(1:2)]
  expected <- list(level = 2 * sum(means^2), change = 2 * sum(diff(c(0, 0, 0, means), 3)^2))
  expect_equal(ar_variances(2, 1.2, -0.4, 3), expected)
})

test_that("regions add up to an official gap, at any frequency", {
  official <- data.frame(date = summed_states(longer)$date, gap = path_of(national) + sin(1:52) / 3)
  exact <- given(national = official)
  expect_equal(weighted_draws(exact)[3, ], official$gap[inside], tolerance = 1e-6)
  expect_identical(found(exact, c("adds_up", "short_sample", "national"))$kind, "adds_up")
  expect_match(printed(exact), "of potential \\(as given\\) Trend growth")
  yearly <- stats::aggregate(ts(official$gap, 2005, frequency = 4), 1, mean)
  expect_equal(path_of(given(national = yearly), frequency = 1), c(yearly)[3:11], tolerance = 1e-6)
  annual <- given(data = annual_means(states), national = official)
  expect_equal(path_of(annual), c(yearly)[3:11], tolerance = 1e-6)
  expect_identical(quietly_update(exact, seed = 1)$run$draws, exact$run$draws)
  odd <- function(factor) found(given(national = times(official, "gap", factor)), "national")
  expect_match(odd(0.01)$message, "not in percent.*0.01")
  expect_match(odd(-1)$message, "correlates at -0.9")
})

test_that("regions that add up supply the series that their nation lacks", {
  states$jobs <- 100 * log(100 - states$unemployment) + 30 * log(states$gdp)
  bare <- quick_potential(cbind(output = 100 * log(gdp)) ~ date, summed_states(longer))
  full <- given(data = states, national = bare, employment = jobs, adds_up = TRUE)
  expect_equal(weighted_draws(full), draws_array(bare)[, inside, 1], tolerance = 1e-9)
  sources <- growth_sources(full)
  expect_equal(c(tapply(sources$estimate, sources$time, sum)),
               path_of(bare, "output", "growth")[inside], ignore_attr = TRUE)
  natural <- path_of(full, "unemployment", "trend")
  expect_true(all(natural > min(states$unemployment) - 1 & natural < max(states$unemployment)))
  expect_false(anyNA(forecast(full, 12, "unit")$conf.low))
  expect_equal(sum(!is.na(simulate(full, 2, seed = 1)$employment)), 2 * nrow(states))
  expect_input_error(given(national = bare, adds_up = FALSE), "have unemployment, but")
})

test_that("forecasts add up, and use what the nation did after the panel's end", {
  future <- forecast(fit, 12)
  expect_equal(tied_paths(future)[1:8, ], tied_paths(components(national))[45:52, ])
  expect_equal(tied_paths(future)[9:12, ], tied_paths(forecast(national, 4)))
  units <- matrix(forecast(fit, 12, "unit")$estimate, ncol = 5)
  expect_equal(future$estimate, c(units %*% fit$weights))
})

test_that("revisions() cuts the nation at each date", {
  cut <- function(data) data[data$date <= "2012-10-01", ]
  earlier <- quick_potential(national_formula, cut(summed_states(longer)))
  history <- unconverged(revisions(fit, "2012Q4", "2012Q4"))
  expect_equal(history$estimate, utils::tail(path_of(earlier), 24))
})

test_that("another choice of `pool` drops the nation", {
  joint <- quietly_update(fit, pool = "joint")
  expect_identical(joint$run$draws, given(pool = "joint")$run$draws)
})

test_that("a belief goes to the nation or to its region", {
  believed <- function(...) {
    given(prior = potential_prior(gap = list(from = 2012, mean = 3, sd = 0.05, ...)), draws = 200)
  }
  in_2012 <- function(fit, ...) path_of(fit, frequency = 1, ...)[c(6, 6 + 9 * 1:4)]
  expect_equal(in_2012(believed())[[1]], 3, tolerance = 0.1)
  own <- believed(unit = "NV")
  expect_equal(in_2012(own, by = "unit")[unit_labels(own$panel) == "NV"], 3, tolerance = 0.1)
  expect_equal(path_of(own), path_of(given(draws = 200)))
  prior <- potential_prior(gap = list(from = 2012, mean = 3, sd = 1))
  expect_input_error(given(national = national, prior = prior), "prior of the nation's fit")
})

test_that("whether the units add up is decided from the data, and said", {
  decided <- function(...) found(given(national = national, ...), "adds_up")
  expect_match(decided()$message, "are taken to make up")
  few <- states[states$state %in% c("MI", "NV"), ]
  expect_match(decided(data = few)$message, "not taken to make up")
  expect_identical(decided(data = few, adds_up = TRUE)$severity, "warning")
  expect_equal(nrow(decided(data = few, adds_up = FALSE)), 0)
})

test_that("a nation that does not fit the regions is refused", {
  short <- quick_potential(national_formula, summed_states(states)[-(1:2), ])
  expect_input_error(given(national = short), "does not cover 2007 Q1, 2007 Q2")
  expect_input_error(given(data = few_states(end = "2019-01-01"), national = national), "2018 Q1")
  annual <- quick_potential(national_formula, annual_means(summed_states(longer)))
  expect_input_error(given(national = annual), "is annual, but the data are quarterly")
  expect_input_error(given(national = fit), "one economy")
  expect_input_error(given(national = "us"), "`national` must be")
  old <- readRDS(test_path("fixtures", "format-6-yearly.rds"))$fit
  expect_input_error(given(national = old), "earlier version")
  expect_input_error(given(national = national, pool = "joint"), "pool = TRUE")
  expect_input_error(given(national = national, total = 100 * log(ave(gdp, date))), "both give")
  expect_input_error(given(pool = "yes"), "`pool`")
  expect_input_error(given(adds_up = NA), "`adds_up`")
  table <- summed_states(longer)
  expect_input_error(given(national = table[c("date", "gdp")]), "no output gap")
  expect_input_error(given(national = table), "ambiguous")
  table$gap <- replace(path_of(national), 20, NA)
  expect_input_error(given(national = table), "does not cover 2009 Q4")
  texas <- states[states$state == "TX", ]
  expect_input_error(given(data = texas, national = ts(1:20, 2000)), "two or more units")
  expect_input_error(given(data = texas, national = national, adds_up = TRUE), "two or more units")
})
