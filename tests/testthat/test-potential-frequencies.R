quarterly <- subset(us_macro, date >= "1990-07-01" & date < "2019-07-01")
quarterly$year <- as.integer(format(quarterly$date, "%Y"))
quarterly$fiscal <- quarterly$year - (format(quarterly$date, "%m") < "07")
by_time <- cbind(output = 100 * log(gdp), unemployment) ~ time

# July-to-June means of output, with these dates, beside quarterly unemployment.
join_fiscal <- function(dates) {
  gdp <- exp(c(tapply(log(quarterly$gdp), quarterly$fiscal, mean)))
  rate <- data.frame(time = quarterly$date, value = quarterly$unemployment)
  join_series(gdp = data.frame(time = dates, value = gdp), unemployment = rate, mixed = TRUE)
}

test_that("fiscal years are taken from their first or last days", {
  forms <- list(paste0(1990:2018, "-07-01"), paste0(1991:2019, "-06-30"), paste("Jun", 1991:2019))
  for (dates in forms) {
    expect_message(joined <- join_fiscal(dates), "year_start = 7", class = "regcycle_message_join")
    expect_identical(unique(format(joined$time[!is.na(joined$gdp)], "%m")), "04")
    fit <- quick_potential(by_time, joined, output_frequency = 1, draws = 200)
    expect_lt(abs(mean(path_of(fit, "output", "observed") - 100 * log(quarterly$gdp))), 1e-6)
  }
  expect_output(print(fit), "in years from July, and ends in 2018/19")
  bare <- as.data.frame(as.list(joined))
  expect_identical(quietly_update(fit, data = bare)$run$draws, fit$run$draws)
  given <- quick_potential(by_time, bare, frequencies = c(output = 1), year_start = 7, draws = 200)
  expect_identical(given$run$draws, fit$run$draws)
  expect_warning(
    quick_potential(by_time, bare, output_frequency = 1), "rows dated April",
    class = "regcycle_warning_year_start"
  )
  expect_no_warning(quick_potential(by_time, bare, output_frequency = 1, year_start = 1))
  expect_input_error(
    quick_potential(by_time, joined, output_frequency = 1, year_start = 1), "start in July"
  )
})

test_that("other annual dates mean calendar years, or are refused", {
  for (day in c("-01-01", "-12-31", "-07-15")) {
    joined <- suppressMessages(join_fiscal(paste0(1990:2018, day)))
    expect_identical(unique(format(joined$time[!is.na(joined$gdp)], "%m")), "10")
    expect_null(attr(joined, "year_start"))
  }
  expect_input_error(join_fiscal(paste0(1990:2018, "-02-01")), "year_start")
})

test_that("a ts of fiscal years keeps them, and repeated figures name their month", {
  levels <- 100 * log(quarterly$gdp)
  series <- list(
    gdp = ts(c(tapply(levels, quarterly$fiscal, mean)), 1990.5),
    rate = ts(quarterly$unemployment, 1990.5, frequency = 4)
  )
  fit <- quick_potential(series, NULL, frequencies = c(gdp = 1))
  expect_equal(mean(path_of(fit, "gdp", "observed")), mean(levels))
  repeated <- transform(quarterly, gdp = ave(gdp, fiscal))
  expect_input_error(
    quick_potential(national_formula, repeated, output_frequency = 1), "year_start = 7"
  )
})

test_that("each series is the mean of its own window, wherever its figure stands", {
  data <- transform(quarterly, a = ave(unemployment^2, year), b = ave(sqrt(unemployment), fiscal))
  fit_with <- function(data) {
    quick_potential(
      100 * log(gdp) ~ date, data, indicators = ~ a + b,
      frequencies = c(a = 1, b = 1), year_start = c(b = 7)
    )
  }
  fit <- fit_with(data)
  whole <- data$year %in% 1991:2018
  expect_equal(ave(path_of(fit, "a", "observed"), data$year)[whole], data$a[whole])
  expect_equal(ave(path_of(fit, "b", "observed"), data$fiscal), data$b)
  expect_gt(sd(path_of(fit, "b", "observed") - data$b), 0.01)
  data$a[quarters(data$date) != "Q1"] <- NA
  expect_identical(fit_with(data)$run$draws, fit$run$draws)
  expect_identical(quietly_update(fit, seed = 1)$run$draws, fit$run$draws)
  expect_identical(nrow(suppressMessages(unconverged(revisions(fit, "2019Q2")))), nrow(data))
  expect_input_error(
    quick_potential(100 * log(gdp) ~ date, data, indicators = ~a), "`a` is annual.*`frequencies`"
  )
})

test_that("frequencies and months that cannot be used are refused", {
  refused <- function(message, ...) {
    expect_input_error(quick_potential(national_formula, quarterly, ...), message)
  }
  refused("named numbers", frequencies = 1)
  refused("named numbers", frequencies = c(output = 3))
  refused("\"\\{gdp\\}\", which is no series", frequencies = c(`{gdp}` = 1))
  refused("does not divide", frequencies = c(unemployment = 12))
  refused("disagree", frequencies = c(output = 1), output_frequency = 2)
  refused("`unemployment` is annual, but it has differing", frequencies = c(unemployment = 1))
  refused("a month from 1 to 12", year_start = 13)
  refused("only in the months", output_frequency = 1, year_start = 2)
})

test_that("an annual table is the quarterly model, observed and reported as means", {
  whole <- subset(quarterly, year %in% 1991:2018)
  means <- transform(whole, gdp = ave(gdp, year), unemployment = ave(unemployment, year))
  years <- transform(means[!duplicated(means$year), ], date = year)
  sample <- function(data, ...) {
    belief <- potential_prior(gap = list(from = 2005, mean = 1, sd = 0.5))
    quick_potential(national_formula, data, prior = belief, draws = 1500, warmup = 300, ...)
  }
  annual <- sample(years)
  latent <- sample(means, frequencies = c(output = 1, unemployment = 1))
  for (component in c("cycle", "growth")) {
    expected <- c(tapply(path_of(latent, "output", component), whole$year, mean))
    expect_lt(max(abs(path_of(annual, "output", component) - expected)), 0.2)
  }
  expect_equal(path_of(annual, "output", "observed"), 100 * log(years$gdp))
  expect_equal(summary(annual)$latest$estimate[[1]], path_of(annual)[[28]])
  ahead <- function(fit, h) pick(forecast(fit, h), "output", "observed")$estimate
  expect_lt(max(abs(ahead(annual, 2) - colMeans(matrix(ahead(latent, 8), 4)))), 0.2)
  expect_identical(nrow(volatility_scales(annual)), 28L)
  expect_equal(simulate(annual, seed = 1)$output[[1]], 100 * log(years$gdp[[1]]))
  response <- function(fit, h) subset(impulse_response(fit, h), series == "output")$estimate
  expected <- colMeans(matrix(response(latent, 11), 4))
  expect_lt(max(abs(response(annual, 2) - expected / expected[[1]])), 0.1)
})

test_that("output that is not yet published has an estimate, from which the fan starts", {
  data <- us_years(1990, 2009)
  data$gdp[[80]] <- NA
  fit <- quick_potential(national_formula, data, draws = 300)
  output <- pick(components(fit), "output", "observed")
  expect_identical(which(output$estimated), 80L)
  expect_identical(output$estimate[-80], 100 * log(data$gdp[-80]))
  truth <- 100 * log(us_years(2009, 2009)$gdp[[4]])
  expect_true(output$conf.low[[80]] < truth && truth < output$conf.high[[80]])
  drawn <- autoplot(forecast(fit), series = "output")$data
  expect_false(anyNA(drawn$estimate))
  expect_equal(drawn$conf.low[drawn$line == "Forecast"][[1]], output$conf.low[[80]])
})
