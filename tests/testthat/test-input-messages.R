# Refusals name their cause, and their advice works.

us <- us_years(1990, 2019)
annual <- data.frame(time = rep(2015:2019, 2), unit = rep(c("a", "b"), each = 5), value = 1:10)
said <- function(code) squished(conditionMessage(expect_input_error(code)))

test_that("weeks and days are sent to to_frequency(), not to `mixed`", {
  for (step in c(1, 7)) {
    fine <- data.frame(time = as.Date("2015-01-03") + seq(0, 1500, step), value = 1)
    for (mixed in c(TRUE, FALSE)) {
      text <- said(join_series(y = annual, w = fine, mixed = mixed))
      expect_match(text, "to_frequency.*does not take weeks or days, so average `w`")
      expect_no_match(text, "mixed = TRUE")
    }
    joined <- suppressMessages(join_series(y = annual, w = to_frequency(fine, 4), mixed = TRUE))
    expect_setequal(joined$w[!is.na(joined$w)], 1)
  }
})

test_that("a national table with a label is told to drop it", {
  nation <- data.frame(time = paste0(rep(2015:2019, each = 4), "Q", 1:4), unit = "US", value = 1)
  text <- said(join_series(y = annual, n = nation, mixed = TRUE))
  expect_match(text, "If `n` is the whole economy's, give it without a unit")
  expect_no_match(text, "us_state_code")
  expect_identical(join_series(y = annual, n = nation[-2], mixed = TRUE)$n, rep(1, 40))
})

test_that("days are asked for as Dates", {
  x <- ts(1:730, start = 2019, frequency = 365)
  expect_match(said(to_frequency(x, 12)), "as Dates")
  expect_match(said(to_frequency(data.frame(time = c(time(x)), value = c(x)), 12)), "as Dates")
  days <- data.frame(time = seq(as.Date("2019-01-01"), by = "day", along.with = x), value = c(x))
  expect_identical(suppressMessages(to_frequency(days, 12))$value[[1]], 16)
  x <- ts(1:24, start = 2019, frequency = 12)
  advice <- "data.frame(time = c(time(x)), value = c(x))"
  expect_match(said(join_series(x = x)), advice, fixed = TRUE)
  expect_identical(to_frequency(data.frame(time = c(time(x)), value = c(x)), 1)$value, c(6.5, 18.5))
})

test_that("a lag or a regressor beside the time or the unit is refused as such", {
  formulas <- c(
    gdp ~ date + lag(gdp), gdp ~ stats::lag(gdp, 2) + date, gdp ~ date + log(unemployment),
    gdp ~ date + unemployment, gdp ~ date | state + lag(gdp)
  )
  for (formula in formulas) {
    expect_match(said(hp_filter(formula, cbind(us, state = "a"))), "no lags or other regressors")
  }
  expect_identical(fitted(hp_filter(gdp ~ date + 14, us)), fitted(hp_filter(gdp ~ date, us)))
})

test_that("a belief's `to` may be missing, and a wrong row is named", {
  beliefs <- function(...) {
    prior <- potential_prior(natural_rate = data.frame(..., mean = 5, sd = 1))
    quick_potential(national_formula, us, prior = prior, draws = 2)$prior$beliefs
  }
  expected <- beliefs(from = c(2005, 2017), to = c(2006, 2017))
  expect_identical(beliefs(from = c(2005, 2017), to = c(2006, NA)), expected)
  expect_identical(beliefs(from = c("2005", "2017"), to = c("2006Q4", NA)), expected)
  expect_identical(beliefs(from = 2017, to = NA), expected[2])
  expect_match(said(beliefs(from = c(2005, NA))), "no from in row 2")
  expect_match(said(beliefs(from = 2005, to = c("2006", "soon"))), "natural_rate.to.2")
  gap <- quick_gap(national_formula, us)
  expect_match(said(components(gap, reference = c(2005, NA))), "position 2")
})

test_that("a message names a missing label, and the model that made a fit", {
  fit <- quick_potential()
  expect_match(said(autoplot(fit, units = c("CA", NA))), "`units` has NA at position 2")
  expect_match(said(cycle_covariance(fit)), "not a fit from potential_output()", fixed = TRUE)
  expect_match(said(potential_prior(growth = c(1, NA))), "NA at position 2")
  expect_match(said(hp_filter(gdp ~ date, us, lambda = us)), "<data.frame> with 120 rows")
})

test_that("recessions are shaded from any form of date", {
  skip_if_not_installed("vctrs")
  fit <- hp_filter(100 * log(gdp) ~ date, us)
  shaded <- function(peak, trough) {
    table <- data.frame(row.names = 1:2)
    table[c("peak", "trough")] <- list(peak, trough)
    ggplot2::layer_data(autoplot(fit, recessions = table), 1)[c("xmin", "xmax")]
  }
  peak <- as.Date(c("2007-10-01", "2019-01-01"))
  trough <- as.Date(c("2009-04-01", NA))
  expected <- shaded(peak, trough)
  expect_equal(expected$xmin, as.double(peak))
  quarters <- function(x) vctrs::new_vctr(as.double(x), class = "yearquarter")
  expect_equal(shaded(quarters(peak), quarters(trough)), expected)
  expect_equal(shaded(c("2007Q4", "2019Q1"), c("2009Q2", NA)), expected)
  expect_equal(shaded(c(2007.75, 2019), c(2009.25, NA)), expected)
  expect_match(said(shaded(peak, rev(peak))), "row 2")
})
