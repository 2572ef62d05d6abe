# Simulated: trend employment grows by 2% a year and then by 0.4%, and productivity by 1.2%.
economy <- withr::with_seed(1, {
  cycle <- c(stats::arima.sim(list(ar = c(1.5, -0.6)), 160, sd = 0.4))
  labour <- 500 + cumsum(rep(c(0.5, 0.1), each = 80))
  data.frame(
    date = quarters_from("1980-01-01", 160),
    gdp = exp((labour + 300 + 0.3 * 1:160 + cycle + stats::rnorm(160, sd = 0.3)) / 100),
    unemployment = 6 - 0.4 * cycle + stats::rnorm(160, sd = 0.1),
    employed = exp((labour + 0.6 * cycle + stats::rnorm(160, sd = 0.1)) / 100)
  )
})
fit <- quick_potential(
  national_formula, economy, employment = 100 * log(employed), draws = 300, warmup = 200
)
source_of <- function(table, source) table$estimate[table$source == source]
sums <- function(table) unname(c(tapply(table$estimate, table$time, sum)))

test_that("the sources are those of the simulation, and add up to trend growth", {
  sources <- growth_sources(fit)
  expect_named(sources, c("time", "unit", "source", names(components(fit))[5:8]))
  expect_equal(sums(sources), path_of(fit, "output", "growth"))
  expect_lt(max(abs(source_of(sources, "labour")[c(30, 130)] - c(2, 0.4))), 0.25)
  expect_lt(max(abs(source_of(sources, "productivity")[c(30, 130)] - 1.2)), 0.3)
  expect_equal(path_of(fit, "employment", "observed"), 100 * log(economy$employed))
  expect_true("theta1[employment]" %in% tidy(fit)$term)
  for (type in c("sources", "trend", "impulse", "shares", "prior")) {
    expect_draws(autoplot(fit, type))
  }
  expect_draws(autoplot(forecast(fit)))
  expect_input_error(growth_sources(quick_potential()), "need employment")
})

test_that("capital takes its share, at any frequency", {
  labour <- source_of(growth_sources(fit), "labour")
  stocks <- list(
    data.frame(time = economy$date, stock = exp(0.03 * 1:160 / 4)),
    data.frame(time = 1980:2019, value = exp(0.03 * 1:40)),
    ts(exp(0.03 * 1:480 / 12), 1980, frequency = 12)
  )
  for (capital in stocks) {
    sources <- growth_sources(fit, capital, 0.6)
    expect_equal(source_of(sources, "capital"), rep(0.4 * 3, 160))
    expect_equal(source_of(sources, "labour"), 0.6 * labour)
    expect_equal(sums(sources), path_of(fit, "output", "growth"))
  }
  expect_draws(autoplot(sources, recessions = us_recessions))
  expect_message(short <- growth_sources(fit, stocks[[2]][1:39, ]), "4 periods.*2019 Q1")
  expect_identical(nrow(short), 3L * 156L)
  refused <- function(capital, message) expect_input_error(growth_sources(fit, capital), message)
  refused(transform(stocks[[2]], value = value * (time != 1990)), "not in 1990")
  refused(transform(stocks[[2]], time = time - 100), "no growth within")
  refused(1:3, "a data frame")
  expect_input_error(growth_sources(fit, labour_share = 65), "labour_share")
})

test_that("employment may be given in many forms, and follows update()", {
  x <- with(economy, cbind(output = 100 * log(gdp), unemployment, employed))
  x <- ts(x, 1980, frequency = 4)
  logs <- 100 * log(x[, "employed"])
  draws <- function(...) quick_potential(...)$run$draws
  expected <- draws(national_formula, economy, employment = 100 * log(employed))
  expect_identical(draws(national_formula, economy, employment = ~ 100 * log(employed)), expected)
  expect_identical(draws(x[, 1:2], NULL, employment = c(logs)), expected)
  longer <- ts(c(1, logs), 1979.75, frequency = 4)
  expect_identical(draws(x[, 1:2], NULL, employment = longer), expected)
  named <- quick_potential(x, NULL, employment = 100 * log(employed))
  expect_identical(named$run$draws, expected)
  expect_identical(quietly_update(named, seed = 1)$run$draws, expected)
  expect_identical(quietly_update(named, data = x, seed = 1)$run$draws, expected)
  expect_identical(quietly_update(fit, data = economy[-1, ])$panel$series[[3]], "employment")
  expect_length(quietly_update(fit, employment = NULL)$panel$series, 2)
  expect_input_error(draws(national_formula, economy, employment = 1:3), "each row")
  expect_input_error(draws(x[, 1:2], NULL, employment = 1:3), "160 periods")
  expect_warning(
    draws(national_formula, economy, employment = log(employed)), "`employment`.*100",
    class = "regcycle_warning_scale"
  )
})

test_that("each unit of an unpooled panel has its sources, and a late start is told", {
  late <- transform(economy, state = "B", employed = replace(employed, 1:8, NA))
  both <- rbind(transform(economy, state = "A"), late)
  expect_input_error(quick_potential(data = both, employment = 100 * log(employed)), "pool = FALSE")
  apart <- quick_potential(data = both, employment = 100 * log(employed), pool = FALSE)
  expect_message(growth_sources(apart), "Outside 1982 Q1", class = "regcycle_message_sources")
  capital <- data.frame(time = 1980:2019, unit = rep(c("B", "A"), each = 40))
  capital$value <- exp(c(0.04 * 1:40, 0.02 * 1:40))
  sources <- function(...) suppressMessages(growth_sources(apart, labour_share = 0.5, ...))
  expect_equal(source_of(sources(capital, by = "unit"), "capital"), rep(1:2, each = 160))
  expect_equal(source_of(sources(capital), "capital"), rep(1.5, 160))
  expect_input_error(sources(capital[1:40, ]), "no stock for \"A\"")
  expect_draws(autoplot(apart, "sources", units = c("A", "B")))
})

test_that("the prior sets each indicator apart", {
  data <- transform(economy, a = unemployment^2, b = sqrt(unemployment))
  series <- function(...) {
    prior <- potential_prior(...)
    quick_potential(national_formula, data, indicators = ~ a + b, prior = prior)$prior$units$series
  }
  expect_identical(series(indicator_step = c(b = 0.1))[[3]], series()[[3]])
  expect_identical(series(indicator_step = c(b = 0.1))[[4]], series(indicator_step = 0.1)[[4]])
  found <- series(indicator_persistence = c(a = 0.9, 0.2))[3:4]
  expect_equal(vapply(found, function(x) x$persistence$value, 0), c(0.9, 0.2))
  expect_input_error(series(indicator_shock = c(c = 1)), "not among `indicators`")
  expect_input_error(potential_prior(indicator_step = c(0.1, 0.2)), "named by indicator")
  expect_output(print(potential_prior(indicator_step = c(b = 0.1))), "b = 0.1")
})
