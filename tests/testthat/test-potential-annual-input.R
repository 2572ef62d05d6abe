test_that("a year's figure may stand in any row, or in all", {
  data <- annual_states()
  fit <- quick_annual(data)
  expected <- matrix(100 * log(ifelse(data$quarter == 4, data$annual, NA)), 30)
  expect_equal(fit$panel$values[, , 1], expected)
  expect_identical(series_window(fit$panel, 1), list(length = 4L, offset = 0L))
  data$annual[data$quarter != match(data$state, c("CA", "NY", "TX"))] <- NA
  expect_identical(quick_annual(data[rev(seq_len(nrow(data))), ])$run$draws, fit$run$draws)

  same <- quick_annual(x = gap_formula, output_frequency = 4)
  expect_false(any(is_averaged(same$panel)))
  expect_named(quick_potential()$settings, c("indicators", "pool", "prior"))
})

test_that("a monthly table takes annual or quarterly output", {
  month <- seq(as.Date("2001-02-01"), by = "month", length.out = 59)
  read <- function(periods) {
    level <- 900 + seq_len(60)^1.2 / 10
    output <- stats::ave(level, (0:59) %/% periods)[-1]
    data <- data.frame(month, output)
    read_potential(output ~ month, data, NULL, list(output_frequency = 12 / periods), NULL)
  }
  expect_equal(which(!is.na(read(12)$values)), c(23, 35, 47, 59))
  expect_equal(which(!is.na(read(3)$values)), seq(5, 59, 3))
  expect_identical(series_window(read(3), 1)$offset, 1L)
  expect_equal(plain_frequency(read(3), series_matrix(as_reported(read(3)), 1)), 4)
})

test_that("annual output that cannot be used is refused or reported", {
  data <- annual_states()
  odd <- data
  odd$annual[odd$state == "NY" & odd$date == "2007-04-01"] <- 1
  expect_input_error(quick_annual(odd), "differing values for \"NY\" in 2007")
  expect_input_error(quick_annual(output_frequency = 12), "does not divide")
  expect_input_error(quick_annual(output_frequency = "annual"), "output_frequency")
  odd <- transform(data, annual = ifelse(state == "TX" & year > 2005, NA, annual))
  expect_input_error(quick_annual(odd), "\"TX\" has a figure for fewer than two whole years")
  odd <- transform(data, unemployment = ifelse(quarter == 1, unemployment, NA))
  expect_input_error(quick_annual(odd), "`unemployment` for \"CA\" is annual")
  expect_input_error(quick_annual(data[data$year > 2009 | data$quarter == 1, ]), "mixes freq")

  expect_message(
    fit <- loud_annual(data[data$date > "2005-01-01", ], weights = gdp),
    "2005", class = "regcycle_message_partial_year"
  )
  expect_identical(series_window(fit$panel, 1)$offset, 1L)
  expect_equal(which(!is.na(fit$panel$values[, 1, 1])), seq(7, 23, 4))
})

test_that("output is checked at its own frequency", {
  data <- subset(annual_states(), year <= 2010)
  expect_silent(loud_annual(data, weights = annual, total = 100 * log(national)))
  expect_warning(
    loud_annual(x = log(annual) ~ date | state, weights = gdp),
    class = "regcycle_warning_scale"
  )
  expect_silent(loud_annual(data, weights = gdp, indicators = ~ I(nominal_gdp %% 7)))
  flat <- data.frame(date = quarters_from("2000-01-01", 96), y = rep(sin(1:24 * 2), each = 4))
  expect_silent(loud_annual(flat, x = 1000 + y ~ date))
  expect_warning(loud_annual(flat, x = 2 + y ~ date), "rate of growth")
  leap <- transform(data, annual = annual * ifelse(state == "NY" & year >= 2009, 2, 1))
  expect_warning(loud_annual(leap, weights = gdp), "\"NY\" in 2009")
})

test_that("plainly annual output gets a message that names the argument", {
  class <- "regcycle_message_output_frequency"
  expect_message(
    fit <- loud_annual(weights = gdp, output_frequency = NULL), "output_frequency = 1",
    class = class
  )
  expect_output(print(fit), "Output looks annual")
  sparse <- transform(annual_states(), annual = ifelse(quarter == 1, annual, NA))
  expect_message(
    expect_input_error(loud_annual(sparse, output_frequency = NULL), "mix frequencies"),
    class = class
  )
  with_total <- suppressWarnings(quick_annual(output_frequency = 2, total = 100 * log(national)))
  expect_output(print(with_total), "Output looks annual, but is taken as half-yearly")
  expect_silent(loud_annual(x = gap_formula, weights = gdp, output_frequency = NULL))
})

test_that("the total may be given in many forms", {
  data <- annual_states()
  by_row <- 100 * log(data$national)
  expected <- by_row[1:30]
  data$total <- ifelse(data$state == "NY", by_row, NA)
  formula <- ~ 100 * log(national)
  total_of <- function(...) quick_annual(data, ...)$panel$total
  expect_equal(total_of(total = 100 * log(national)), expected)
  expect_equal(total_of(total = total), expected)
  expect_equal(total_of(total = ~ 100 * log(national)), expected)
  expect_equal(total_of(total = formula), expected)
  expect_equal(total_of(total = by_row), expected)
  expect_equal(total_of(total = ts(c(0, expected), c(2004, 4), frequency = 4)), expected)

  wide <- function(x, ...) ts(matrix(x, ncol = 3, dimnames = list(NULL, unique(data$state))), ...)
  series <- list(
    output = wide(100 * log(data$annual[data$quarter == 4]), 2005),
    unemployment = wide(data$unemployment, 2005, frequency = 4)
  )
  fit <- quick_annual(NULL, x = series, total = expected)
  expect_identical(fit$run$draws, quick_annual(total = by_row)$run$draws)
  expect_identical(quietly_update(fit, data = series)$run$draws, fit$run$draws)
})

test_that("a total that cannot be used is refused", {
  data <- transform(annual_states(), total = 100 * log(national))
  refused <- function(message, ...) expect_input_error(quick_annual(data, ...), message)
  refused("differing values in 2005 Q1", total = gdp)
  refused("without quotes", total = "total")
  refused("90 rows, not 3", total = 1:3)
  refused("one-sided", total = gdp ~ date)
  refused("Can't compute `total`", total = absent)
  refused("-Inf in 2006 Q1", total = log(national * (date != "2006-01-01")))
  refused("two values", total = ifelse(date == "2006-01-01", total, NA))
  refused("is annual", total = stats::ave(total, year))
  refused("is annual", total = ifelse(quarter == 2, total, NA))
  refused("pool = TRUE", total = total, pool = FALSE)
  refused("mix frequencies", total = ts(1:8, 2005))
  expect_input_error(quick_annual(data[data$state == "CA", ], total = total), "rest of the country")
})

test_that("a total in the wrong form gets a warning", {
  data <- transform(annual_states(), total = 100 * log(national))
  warns <- function(message, ...) {
    expect_warning(loud_annual(data, weights = gdp, ...), message, class = "regcycle_warning_total")
  }
  warns("not multiplied by 100", total = log(national))
  warns("not to be in logs", total = national)
  warns("rate of growth", total = rep(c(NA, diff(total[1:30])), 3))
  warns("above", total = total + 2 * (year + quarter / 4 - 2005))
  expect_warning(
    loud_annual(data, weights = gdp, total = total + 3 * (quarter == 4)),
    "total", class = "regcycle_warning_seasonal"
  )
})

test_that("weights may be annual, and with a total are output's shares by default", {
  data <- annual_states()
  levels <- matrix(data$annual[data$quarter == 4 & data$year <= 2010], ncol = 3)
  shares <- colMeans(levels / rowSums(levels))
  expect_message(
    fit <- loud_annual(total = 100 * log(national)), "share", class = "regcycle_message_weights"
  )
  expect_equal(unname(fit$weights), shares)
  data$size <- ifelse(data$quarter == match(data$state, c("CA", "NY", "TX")), data$annual, NA)
  expect_equal(unname(quick_annual(data, weights = size)$weights), shares)
})

test_that("annual and quarterly tables reach a fit through merge() or join_series()", {
  data <- annual_states()
  years <- data[data$quarter == 1 & data$year <= 2010, c("date", "state", "annual")]
  quarters <- data[c("date", "state", "unemployment", "national")]
  expected <- quick_annual(data)$panel$values
  expect_equal(quick_annual(merge(years, quarters, all = TRUE))$panel$values, expected)
  late <- merge(years, quarters[quarters$date >= "2010-01-01", ], all = TRUE)
  expect_equal(quick_annual(late)$panel$values[, , 1], expected[, , 1])

  tables <- list(
    annual = data.frame(time = 2005:2010, unit = years$state, value = years$annual),
    unemployment = data.frame(time = data$date, unit = data$state, value = data$unemployment),
    national = data.frame(time = data$date[1:30], value = data$national[1:30])
  )
  expect_input_error(do.call(join_series, tables), "mixed = TRUE")
  joined <- expect_silent(do.call(join_series, c(tables, mixed = TRUE)))
  fit <- quick_annual(
    joined, x = cbind(100 * log(annual), unemployment) ~ time | unit, total = 100 * log(national)
  )
  expect_equal(fit$panel$values, expected)
  expect_equal(fit$panel$total, 100 * log(data$national[1:30]))
})

test_that("a collapse that no total dates gets a warning", {
  data <- annual_states()
  expect_no_warning(quick_annual(data))
  slump <- data$date == "2007-04-01"
  data$unemployment[slump] <- data$unemployment[slump] + 15
  expect_match(found(quick_annual(data), "total")$message, "2007 Q2")
  # No other series bears out the planted leap in unemployment, and that is all that they warn of.
  expect_identical(warned(quick_annual(data, total = 100 * log(national)))$kinds, "break")
  expect_identical(warned(quick_annual(data, pool = FALSE))$kinds, "break")
})

test_that("output that ends a year or more early gets a message", {
  says <- function(data) {
    any(grepl("extrapolated", capture_messages(loud_annual(data, weights = gdp))))
  }
  expect_true(says(annual_states()))
  expect_false(says(subset(annual_states(), date < "2011-10-01")))
})
