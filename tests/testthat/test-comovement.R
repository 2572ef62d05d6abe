# Units whose cycles are one path, `shifts` periods ahead of it.
shifted_units <- function(shifts, periods = 80) {
  withr::local_seed(1)
  path <- stats::filter(stats::rnorm(periods + 20), 0.8, "recursive")
  levels <- vapply(shifts, function(k) 500 + path[10 + k + seq_len(periods)], double(periods))
  stats::ts(levels, start = 1990, frequency = 4)
}

long_units <- function(x) {
  time <- seq(as.Date("1990-01-01"), by = "quarter", length.out = nrow(x))
  data.frame(date = time, id = rep(colnames(x), each = nrow(x)), y = c(x))
}

cycle_of <- function(table, unit, series = table$series[[1]]) {
  table$estimate[table$component == "cycle" & table$unit %in% unit & table$series == series]
}

early_us <- us_macro[us_macro$date < "2020-01-01", ]
us_fit <- hp_filter(cbind(output = 100 * log(gdp), unemployment) ~ date, early_us)

test_that("the statistics are those of the fit's cycles", {
  table <- expect_silent(comovement(us_fit))
  expect_named(table, c(
    "unit", "series", "sd", "relative_sd", "autocorrelation", "correlation", "lead", "concordance",
    "expected_concordance", "lead_correlation", "periods"
  ))
  x <- cycle_of(components(us_fit), NA, "unemployment")
  y <- cycle_of(components(us_fit), NA, "output")
  n <- length(x)
  wanted <- list(
    sd = sd(x), relative_sd = sd(x) / sd(y), autocorrelation = cor(x[-1], x[-n]),
    correlation = cor(x, y), lead = -1L, concordance = mean(x * y > 0),
    expected_concordance = mean(outer(x, y) > 0), lead_correlation = cor(x[-1], y[-n]), periods = n
  )
  expect_equal(as.list(table[2, ])[names(wanted)], wanted)
  expect_identical(comovement(us_fit, "unemployment")$lead, c(1L, 0L))
  expect_identical(comovement(us_fit, lags = 0)$lead, c(0L, 0L))
})

test_that("a unit that moves first has a positive lead", {
  fit <- hp_filter(y ~ date | id, long_units(shifted_units(c(early = 2, late = -3, mid = 0))))
  expect_identical(comovement(fit, "mid")$lead, c(2L, -3L, 0L))
  expect_identical(comovement(fit, factor("late"), lags = 6)$lead, c(5L, 0L, 3L))
})

test_that("only a plainly opposed unit gets its lead from a negative correlation", {
  x <- shifted_units(c(a = 0, ahead = 4))
  x <- cbind(a = x[, 1], mixed = x[, 1] - 1.1 * x[, 2] + 600, opposed = 1000 - x[, 1])
  units <- comovement(hp_filter(y ~ date | id, long_units(x)), "a")
  expect_identical(units$lead, c(0L, 0L, 0L))
  expect_equal(units$lead_correlation[[3]], -1)
  expect_identical(comovement(hp_filter(x))$lead, c(0L, 4L, 0L))
})

test_that("a filter's units are compared with their mean, where half of them are known", {
  data <- long_units(shifted_units(c(a = 0, b = 1, c = -1)))
  data <- data[data$id == "a" | data$date < "2009-01-01", ]
  fit <- hp_filter(y ~ date | id, data)
  expect_message(table <- comovement(fit), "unweighted mean", class = "regcycle_message_reference")
  cycles <- sapply(c("a", "b", "c"), function(unit) cycle_of(components(fit), unit)[1:76])
  expect_identical(table$unit, c(NA, "a", "b", "c"))
  expect_identical(table$periods, rep(76L, 4))
  expect_equal(table$correlation[-1], c(cor(cycles, rowMeans(cycles))))
  expect_equal(expect_silent(comovement(fit, c(unit = NA))), table)
})

test_that("a reference may be each unit's own series, a unit, or both", {
  data <- sim_states[sim_states$state %in% c("CA", "NV"), ]
  data$state[data$state == "CA"] <- "jobless"
  fit <- hp_filter(cbind(output = 100 * log(gdp), jobless = unemployment) ~ date | state, data)
  ones <- function(...) which(comovement(fit, ...)$correlation > 1 - 1e-12)
  expect_identical(comovement(fit)$unit, c("NV", "NV", "jobless", "jobless"))
  expect_identical(ones(), c(1L, 3L))
  expect_identical(ones("NV"), 1L)
  expect_identical(ones(c(series = "jobless")), c(2L, 4L))
  expect_identical(ones(c(unit = "jobless")), 3L)
  expect_identical(ones(list(unit = "NV", series = "jobless")), 2L)
  expect_input_error(comovement(fit, "jobless"), "both a unit and a series")
  expect_input_error(comovement(fit, "{oops}"), "{oops}", fixed = TRUE)
  expect_input_error(comovement(fit, c(unit = "output")), "no such unit")
  for (bad in list(NA, c("NV", "output"), c(region = "NV"), list(), mean)) {
    expect_input_error(comovement(fit, bad), "`reference` must be")
  }
})

test_that("a model's units are compared with its aggregate, in the periods that it saw", {
  data <- sim_states[sim_states$state %in% c("CA", "NV", "TX"), ]
  data$gdp[data$state == "NV" & data$date >= "2017-01-01"] <- NA
  formula <- cbind(output = 100 * log(gdp), unemployment) ~ date | state
  check <- function(fit, ...) {
    table <- suppressWarnings(comovement(fit), classes = "regcycle_warning_extreme")
    row <- table[table$unit %in% "NV" & table$series == "output", ]
    x <- cycle_of(components(fit, by = "unit", ...), "NV")[1:48]
    y <- cycle_of(components(fit, ...), NA)[1:48]
    expect_identical(table$unit, rep(c(NA, "CA", "NV", "TX"), each = 2))
    expect_equal(c(row$correlation, row$concordance), c(cor(x, y), mean(x * y > 0)))
  }
  check(quietly(briefly(potential_output, formula, data, weights = nominal_gdp)))
  check(quietly(briefly(output_gap, formula, data, weights = nominal_gdp)), reference = "sample")
})

test_that("extreme periods are named, and `from` and `to` leave them out", {
  fit <- quietly(hp_filter(
    cbind(output = 100 * log(gdp), unemployment) ~ date, us_macro[us_macro$date >= "1995-01-01", ]
  ))
  expect_warning(whole <- comovement(fit), "2020 Q2", class = "regcycle_warning_extreme")
  part <- expect_silent(comovement(fit, from = "1996 Q2", to = 2018))
  expect_identical(c(whole$lead[[2]], part$lead[[2]]), c(0L, -1L))
  expect_equal(part$sd[[1]], sd(cycle_of(components(fit), NA)[6:96]))
  expect_input_error(comovement(fit, from = 2030), "leave none of the sample")
  expect_input_error(comovement(fit, from = 2010, to = 2010), "only 4 periods")
  expect_input_error(comovement(fit, to = c(2000, 2010)), "`to` must be one date")
})

test_that("a collapse that decides the leads is named, though it is little of the variance", {
  x <- shifted_units(c(a = 0, b = 1), periods = 200)
  x[150, ] <- x[150, ] - 10
  fit <- quietly(hp_filter(x, lambda = 1e8))
  cycle <- cycle_of(components(fit), NA)
  expect_lt(cycle[[150]]^2 / sum(cycle^2), 0.2)
  expect_warning(comovement(fit), "from period to period: .*2027 Q2")
})

test_that("short and constant cycles have no correlations, with a warning", {
  x <- shifted_units(c(a = 0, "{flat}" = 0, brief = 0, short = 0))
  x[, "{flat}"] <- 700 + 0.3 * seq_len(80)
  x[-(1:7), "short"] <- NA
  x[-(1:10), "brief"] <- NA
  fit <- quietly(hp_filter(y ~ date | id, long_units(x)))
  told <- heard(comovement(fit, "a"))
  expect_identical(told$kinds, rep("undefined", 3))
  Map(expect_match, told$messages, c("short", "{flat}", "brief"), fixed = TRUE)
  table <- told$value[match(colnames(x), told$value$unit), ]
  expect_identical(is.na(table$correlation), c(FALSE, TRUE, FALSE, TRUE))
  expect_identical(table$lead, c(0L, NA, NA, NA))
  expect_identical(table$sd[c(2, 4)], c(0, NA))
  expect_input_error(comovement(fit, "{flat}"), "is constant")
  expect_input_error(comovement(fit, "y"), "compared with itself")
})

test_that("every filter works, and other input is refused", {
  x <- shifted_units(c(a = 0, b = 2))
  for (filter in list(hamilton_filter, bandpass_filter, boosted_hp_filter)) {
    expect_identical(comovement(quietly(filter(x)))$lead, c(0L, 2L))
  }
  expect_input_error(comovement(us_macro), "`fit` must be a fit from")
  for (bad in list(-1, 1.5, "4", 1000)) expect_input_error(comovement(us_fit, lags = bad), "`lags`")
  undated <- hp_filter(matrix(x, 80, dimnames = dimnames(x)), lambda = 1600)
  expect_input_error(comovement(undated), "no default `lags`")
  expect_identical(comovement(undated, lags = 3, from = 5)$periods, c(76L, 76L))
})
