# The checks of the data: for each series, unit, direction and end, and with missing values.

us <- us_years(1990, 2019)
states <- few_states(c("CA", "NY", "TX"), "2019-01-01")
models <- list(potential_output, output_gap)

test_that("a break is dated in either direction, at either end, and beside missing values", {
  cases <- expand.grid(model = 1:2, factor = c(0.25, 0.7, 1.25), row = c(2, 6, 61, 119, 120))
  for (case in split(cases, seq_len(nrow(cases)))) {
    data <- times(us, "gdp", case$factor, seq_along(date) >= case$row)
    holes <- within(data, gdp[setdiff(case$row - c(1, 4), -2:1)] <- NA)
    for (data in list(data, holes)) {
      rows <- found(screened(data, fitter = models[[case$model]]), "break")
      expect_identical(rows$from, us$date[[case$row]], info = toString(case))
      expect_match(rows$message, if (case$factor > 1) "leaps" else "drops")
    }
  }
})

test_that("one wrong value is one finding, in output, unemployment or an indicator", {
  us$hours <- 40 - us$unemployment / 4 + sin(1:120) / 20
  for (column in c("gdp", "unemployment", "hours")) {
    for (factor in c(0.1, 4)) {
      for (row in c(1, 50, 120)) {
        data <- times(us, column, factor, seq_along(date) == row)
        rows <- found(screened(data, indicators = ~hours), "break")
        expect_identical(rows$series, sub("gdp", "output", column), info = paste(factor, row))
        expect_identical(rows$from, us$date[[max(row, 2)]])
      }
    }
  }
})

test_that("real slumps and their rebounds are no breaks, but a break in one is", {
  for (end in c("2020-04-01", "2020-07-01", "2022-07-01")) {
    expect_identical(nrow(found(screened(subset(us_years(1990, 2022), date <= end)), "break")), 0L)
  }
  slump <- times(us, "gdp", 0.88, date >= "2005-01-01")
  expect_identical(nrow(found(screened(slump), "break")), 1L)
  slump$unemployment <- slump$unemployment + 3 * (slump$date >= "2005-04-01")
  expect_identical(nrow(found(screened(slump), "break")), 0L)
  for (when in c("2009-01-01", "2020-04-01")) {
    rows <- found(screened(times(us_years(1990, 2022), "gdp", 0.25, date >= when)), "break")
    expect_identical(format(rows$from), when)
  }
})

test_that("annual output and the total are checked for breaks, at their own frequencies", {
  data <- annual_states()
  annual <- function(data, ...) {
    found(screened(data, annual_formula, output_frequency = 1, ...), "break")
  }
  for (factor in c(0.5, 2)) {
    rows <- annual(times(data, "annual", factor, state == "NY" & year >= 2008))
    expect_identical(paste(rows$unit, rows$from, rows$to), "NY 2008-01-01 2008-10-01")
  }
  data <- transform(states, national = stats::ave(gdp, date, FUN = sum))
  data$annual <- stats::ave(data$gdp, data$state, format(data$date, "%Y"))
  data$annual[data$date >= "2017-01-01"] <- NA
  for (factor in c(0.85, 1.15)) {
    rebased <- times(data, "national", factor, date >= "2017-07-01")
    rows <- annual(rebased, total = 100 * log(national))
    expect_identical(c(rows$unit, rows$series, format(rows$from)), c(NA, "total", "2017-07-01"))
  }
})

test_that("every filter and recession model notices a last value at another scale", {
  for (factor in c(0.25, 4)) {
    data <- times(us, "gdp", factor, date == max(date))
    for (filter in c(filter_fitters(), hp_filter, function(...) hp_filter(..., sides = 1))) {
      expect_match(found(filter(100 * log(gdp) ~ date, data))$message, "2019 Q4")
    }
    data$growth <- growth_rate(gdp ~ date, data)
    for (trend in c("constant", "drifting")) {
      rows <- found(briefly(recession_regimes, growth ~ date, data, trend = trend), "break")
      expect_identical(rows$from, max(us$date))
    }
  }
})

test_that("a filter notices a rebased index in a short sample", {
  for (periods in c(24, 40)) {
    data <- times(tail(us, periods), "gdp", 0.7, date >= "2016-01-01")
    expect_match(found(hp_filter(100 * log(gdp) ~ date, data))$message, "move in 2016 Q1")
  }
})

test_that("very short series raise no alarm by chance", {
  withr::local_seed(1)
  data <- expand.grid(year = 2001:2006, id = 1:1000)
  data$y <- 1000 + stats::ave(stats::rnorm(6000, 2), data$id, FUN = cumsum)
  data$x <- stats::rnorm(6000)
  expect_silent(hp_filter(cbind(y, x) ~ year | id, data))
  rows <- found(screened(data, y ~ year | id, indicators = ~x, pool = FALSE), "break")
  expect_identical(nrow(rows), 0L)
})

test_that("each unit is checked for its scale and form", {
  faults <- list(
    fraction = function(x) times(x, "unemployment", 0.01),
    employment = function(x) transform(x, unemployment = 100 - unemployment),
    `not to be a rate` = function(x) times(x, "unemployment", 1000),
    `not multiplied` = function(x) transform(x, gdp = gdp^0.01),
    `not in logs` = function(x) transform(x, gdp = exp(10 * gdp / gdp[[1]] / 100)),
    rounded = function(x) transform(x, gdp = round(30 * gdp / gdp[[1]])),
    rounded = function(x) transform(x, unemployment = round(unemployment / 2))
  )
  for (k in seq_along(faults)) {
    data <- rbind(subset(states, state != "NY"), faults[[k]](subset(states, state == "NY")))
    data[data$date == "2007-01-01", c("gdp", "unemployment")] <- NA
    for (fitter in models) {
      rows <- found(screened(data, gap_formula, fitter = fitter), "scale")
      expect_identical(rows$unit, "NY", info = names(faults)[[k]])
      expect_match(rows$message, names(faults)[[k]])
    }
  }
  in_all <- found(screened(faults$fraction(states), gap_formula), "scale")
  expect_identical(c(in_all$unit, in_all$series), c(NA, "unemployment"))
  growth <- times(planted_panel(), "growth", 0.01, region == "c")
  rows <- found(briefly(recession_regimes, growth ~ date | region, growth), "scale")
  expect_identical(rows$unit, "c")
})

test_that("a rate, an index or a level without logs is not taken for output", {
  scale <- function(x, data = us) found(screened(data, x), "scale")$message
  expect_match(scale(unemployment ~ date), "a rate, such as unemployment")
  expect_match(scale(unemployment ~ date, us_years(2006, 2010)), "a rate, such as unemployment")
  expect_match(scale(gdp / 1000 ~ date), "not in logs")
  expect_match(scale(gdp / 20 ~ date), "not to be in logs")
  expect_match(scale(100 * gdp / gdp[[1]] ~ date), "is 100 in 1990 Q1")
  expect_match(scale(100 * gdp / mean(gdp[101:104]) ~ date), "is 100 in 2015,")
  expect_match(scale(100 * log(round(100 * gdp / gdp[[120]])) ~ date), "rounded")
  for (x in c(100 * log(gdp / 1000) ~ date, 100 * log(gdp / gdp[[1]]) + 0.5 ~ date)) {
    expect_length(scale(x), 0)
    expect_length(scale(x, us_years(2005, 2012)), 0)
  }
})

test_that("a mistyped year is named at either end, with its unit", {
  for (date in c("2091-10-01", "2029-10-01", "1919-01-01")) {
    data <- states
    data$date[data$state == "NY"][[if (date > "2000") 54 else 1]] <- as.Date(date)
    rows <- found(hp_filter(unemployment ~ date | state, data), "stray_date")
    expect_identical(c(rows$unit, format(rows$from)), c("NY", date))
  }
  halves <- us[c(1:30, 90:120), ]
  expect_identical(nrow(found(hp_filter(unemployment ~ date, halves), "stray_date")), 0L)
})

test_that("an indicator that drifts is named, in either direction and by unit", {
  us$hours <- log(us$gdp) / 2
  for (indicator in c(~hours, ~ -1000 * hours, ~ replace(hours, c(1:9, 50, 120), NA))) {
    expect_match(found(screened(us, indicators = indicator), "drift")$message, "drifts (up|down)")
  }
  steady <- ~ I(gdp / gdp_potential) + unemployment
  expect_length(found(screened(us, 100 * log(gdp) ~ date, indicators = steady), "drift")$kind, 0)
  states$hours <- sin(1:54 / 3 + rep(1:3, each = 54)) + (states$state == "TX") * 1:54
  expect_identical(found(screened(states, gap_formula, indicators = ~hours), "drift")$unit, "TX")
})

test_that("a short sample is counted in years of output, and only a firm belief excuses it", {
  short <- function(data, ...) {
    found(screened(data, prior = potential_prior(...)), "short_sample")$message
  }
  ten <- us_years(2000, 2009)
  padded <- within(us, gdp[date < "2000-01-01" | date >= "2010-01-01"] <- NA)
  expect_match(c(short(ten), short(padded)), "only 10 years")
  expect_length(short(ten, gap = list(from = 2000, mean = 0, sd = 1000)), 1)
  expect_length(short(ten, natural_rate = list(from = 2000, mean = 5, sd = 3)), 1)
  expect_length(short(ten, gap = list(from = 2000, mean = 0, sd = 1)), 0)
  expect_length(short(us), 0)
  about_one <- potential_prior(gap = list(from = 2006, mean = 0, sd = 1, unit = "NY"))
  expect_length(found(screened(states, gap_formula, prior = about_one), "short_sample")$kind, 1)
})

test_that("too many units are refused before their values are checked", {
  data <- expand.grid(year = 2001:2005, id = 1:10001)
  # Any later check would refuse these constant series for another reason.
  data$y <- 1
  for (fitter in list(potential_output, output_gap, recession_clusters, recession_regimes)) {
    expect_error(fitter(y ~ year | id, data), "10,001 units", class = "regcycle_error_limit")
  }
})

test_that("no real economy's data look wrong, but for their known breaks", {
  breaks <- character()
  for (name in c("world", "europe", "four_economies", "spain_regions", "europe_regions",
                 "states_2025")) {
    data <- shared_data(name)
    for (unit in split(data, data[intersect(names(data), c("country", "region", "state"))], TRUE)) {
      rows <- found(screened(unit), c("scale", "break", "stray_date"))
      breaks <- c(breaks, sprintf("%s %s %s", rows$kind, unit$country[1], format(rows$from)))
    }
  }
  known <- c(
    "AUT 2023-01-01", "BGR 1997-01-01", "EST 2008-10-01", "IRL 2015-01-01", "POL 1995-07-01",
    "ZAF 2020-04-01"
  )
  expect_identical(sort(unique(breaks)), paste("break", known))
})
