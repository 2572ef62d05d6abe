test_that("rows land in their cells in any order, and an absent row is a hole", {
  data <- small_table()
  rows <- c(24:6, 1:4)
  panel <- as_panel(cbind(output = log(gdp), rate) ~ date | state, data[rows, ], rlang::quo(gdp))
  expected <- array(c(log(data$gdp), data$rate), c(12, 2, 2))
  expected[5, 1, ] <- NA
  expect_identical(panel$values, expected)
  expect_equal(panel$weights, exp(expected[, , 1]))
  expect_equal(panel$series, c("output", "rate"))
  expect_equal(panel$units, c("AZ", "TX"))
  expect_identical(environment(panel$formula), baseenv())
  back <- panel_rows(panel)
  expect_equal(panel$values[cbind(back$period, back$unit, 2)], data$rate[rows])
  expect_equal(back$data, tibble::as_tibble(data[rows, ]))
})

test_that("units keep their type, in an order that ignores locale and levels", {
  units_of <- function(unit) {
    as_panel(y ~ year | unit, data.frame(unit, year = 2005, y = 1))$units
  }
  expect_identical(units_of(c("b", "C", "a")), c("C", "a", "b"))
  expect_identical(units_of(c(10L, 2L)), c(2L, 10L))
  expect_identical(units_of(c("10", "2")), c("2", "10"))
  levels <- c("z", "b", "a")
  expect_identical(units_of(factor(c("b", "a"), levels)), factor(c("a", "b"), levels[-1]))
})

test_that("positions, dates and labels convert both ways", {
  panel <- as_panel(gdp ~ date | state, small_table())
  expect_equal(panel_time(panel, c(1, 14)), as.Date(c("2005-01-01", "2008-04-01")))
  expect_equal(panel_label(panel, 7), "2006 Q3")
  for (when in list("2006Q3", 2006.5, as.Date("2006-09-30"), "Aug 2006")) {
    expect_identical(panel_period(panel, when), 7L)
  }
  expect_identical(panel_period(panel, c(2004, 2006), end = c(FALSE, TRUE)), c(-3L, 8L))
  expect_input_error(panel_period(panel, "01/04/2006", "from"), "ambiguous")
  expect_input_error(panel_period(panel, 7, "from"), "from")
})

test_that("a ts of any start and frequency comes back as it was", {
  for (x in list(
    ts(1:9, start = c(1990, 3), frequency = 4), ts(1:9, start = c(1990, 12), frequency = 12),
    ts(1:9), ts(1:9, frequency = 4), ts(1:9, start = 2000.3, frequency = 365.25),
    ts(1:9, start = 1790, frequency = 0.1), ts(1:9, start = 2000.5)
  )) {
    panel <- as_panel(x)
    expect_equal(panel_ts(panel, 1:9), x)
    expect_equal(panel$frequency, frequency(x))
  }
  expect_equal(panel_time(as_panel(ts(1:3))), 1:3)
  expect_equal(panel_time(as_panel(c(4, 5), calendar = FALSE), 3), 3)
  expect_input_error(as_panel(c(4, 5)), "no dates")
})

test_that("the elements of a list, and weights, are matched by date and name", {
  a <- ts(cbind(TX = 1:3, AZ = 4:6), start = c(2005, 2), frequency = 4)
  b <- ts(cbind(AZ = 7:9, TX = 10:12), start = c(2005, 1), frequency = 4)
  panel <- as_panel(list(y = a, u = b), weights = rlang::quo(c(TX = 2, CA = 9, AZ = 1)))
  expect_equal(panel$values, array(c(NA, 4:6, NA, 1:3, 7:9, NA, 10:12, NA), c(4, 2, 2)))
  expect_equal(panel$weights, matrix(rep(1:2, each = 4), 4))
  expect_equal(as_panel(list(a, b), weights = rlang::quo(a))$weights, panel$values[, , 1])
  expect_equal(panel_rows(panel)$data$u, c(7:9, NA, 10:12, NA))
  expect_input_error(as_panel(list(a, ts(b, start = 2005, frequency = 12))), "mix frequencies")
  expect_input_error(as_panel(list(a, b[, "TX", drop = FALSE])), "AZ")
  expect_input_error(as_panel(list(a, b), weights = rlang::quo(c(TX = 1))), "AZ")
})

test_that("the head of a panel is the panel of the earlier rows", {
  data <- small_table()[-(1:6), ]
  build <- function(data) as_panel(gdp ~ date | state, data, rlang::quo(rate))
  for (n in c(4, 9)) {
    expect_equal(panel_head(build(data), n), build(data[data$date <= small_table()$date[[n]], ]))
  }
})

test_that("bad values are refused by unit and date", {
  data <- small_table()
  with_cell <- function(column, value, formula = log(gdp) ~ date | state, ...) {
    data[[column]][19] <- value
    as_panel(formula, data, ...)
  }
  expect_input_error(with_cell("gdp", 0), "-Inf for \"TX\" in 2006 Q3")
  expect_input_error(with_cell("gdp", NaN), "NaN for \"TX\" in 2006 Q3")
  expect_input_error(with_cell("gdp", "(D)"), "\"\\(D\\)\" \\(row 19")
  expect_input_error(with_cell("rate", "x", rate ~ date | state), "\"TX\" in 2006 Q3")
  expect_input_error(with_cell("date", data$date[[1]]), "two for \"TX\" in 2005 Q1")
  expect_input_error(with_cell("state", NA), "position 19")
  expect_input_error(with_cell("state", "tx "), "spelt")
  expect_input_error(with_cell("rate", -1, weights = rlang::quo(rate)), "\"TX\" in 2006 Q3")
  expect_input_error(with_cell("rate", 1, weights = rlang::quo(0 * rate)), "all zero")
  expect_input_error(with_cell("rate", 1, weights = rlang::quo("rate")), "without quotes")
  expect_input_error(with_cell("rate", 1, weights = rlang::quo(absent)), "absent")
  expect_input_error(as_panel(cbind(gdp, factor(rate)) ~ date | state, data), "numeric")
  expect_input_error(as_panel(gdp ~ date, data), "name them")
  expect_input_error(as_panel(gdp ~ time | state, data), "no column `time`")
  expect_input_error(as_panel(gdp ~ date + state, data), "one time")
  expect_input_error(as_panel(diff(gdp) ~ date | state, data), "each of the 24 rows")

  data$gdp[13:24] <- 3
  expect_input_error(check_panel_varies(as_panel(gdp ~ date | state, data)), "constant.*TX")
  data$gdp[13:24] <- NA
  expect_input_error(check_panel_varies(as_panel(gdp ~ date | state, data)), "missing.*TX")
})

test_that("a panel that is nearly all holes is refused before it is built", {
  data <- data.frame(year = c(1001, rep(9000, 9999)), unit = 1:10000, y = 1)
  expect_input_error(as_panel(y ~ year | unit, data), "mistyped")
})

test_that("covariates are matched to units", {
  data <- transform(small_table(), oil = rep(c(1, 5), each = 12))
  panel <- as_panel(gdp ~ date | state, data)
  traits <- data.frame(state = c("TX", "CA", "AZ"), oil = c(5, 2, 1))
  expect_equal(unit_covariates(panel, ~ log(oil), traits)$oil, c(1, 5))
  expect_equal(unit_covariates(panel, ~., traits), unit_covariates(panel, ~oil))
  expect_equal(dim(unit_covariates(panel, ~1)), c(2, 0))
  wide <- as_panel(ts(cbind(TX = 1:3, AZ = 4:6)), columns = "units")
  expect_equal(unit_covariates(wide, ~oil, traits)$oil, c(1, 5))
  expect_equal(unit_covariates(wide, ~oil, data.frame(traits, row.names = 1))$oil, c(1, 5))
  expect_input_error(unit_covariates(panel, ~oil, traits[-1, ]), "nothing for \"TX\"")
  expect_input_error(unit_covariates(panel, ~oil, traits[c(1, 1, 3), ]), "repeats \"TX\"")
  expect_input_error(unit_covariates(panel, ~oil, transform(traits, oil = c(NA, 1, 1))), "TX")
  expect_input_error(unit_covariates(panel, ~gas, traits), "gas")
  expect_input_error(unit_covariates(panel, ~rate), "changes over time")
})

warn_seasonal <- function(...) signal_findings(seasonal_findings(...))

test_that("seasonal data warn, and adjusted data and straight lines do not", {
  for (x in list(log(datasets::AirPassengers), datasets::UKgas, datasets::nottem)) {
    expect_warning(warn_seasonal(as_panel(x)), class = "regcycle_warning_seasonal")
  }
  gas <- as_panel(diff(log(datasets::UKgas)))
  expect_warning(warn_seasonal(gas, growth = TRUE), class = "regcycle_warning_seasonal")
  expect_silent(warn_seasonal(as_panel(cbind(log(gdp), unemployment) ~ date, us_macro)))
  expect_silent(warn_seasonal(as_panel(growth ~ date | sector, us_sectors), growth = TRUE))
  expect_silent(warn_seasonal(as_panel(ts(0.1 * 1:200, frequency = 4))))
  withr::local_seed(3)
  noise <- ts(matrix(rnorm(16 * 2000), 16), frequency = 4)
  expect_silent(warn_seasonal(as_panel(noise), growth = TRUE))
})

test_that("the real panels raise no false alarm", {
  for (name in c("states_2018", "states_2023")) {
    panel <- as_panel(cbind(log(gdp), unemployment) ~ date | state, shared_data(name))
    expect_silent(warn_seasonal(panel))
  }
  panel <- as_panel(growth ~ date | state, shared_data("state_payroll_growth"))
  expect_silent(warn_seasonal(panel, growth = TRUE))
})
