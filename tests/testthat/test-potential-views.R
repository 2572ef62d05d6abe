states <- few_states(end = "2010-07-01")
fits <- lapply(list(TRUE, "joint", FALSE), function(pool) {
  quick_potential(data = states, weights = nominal_gdp, pool = pool)
})
regions <- fits[[1]]
groups <- list(West = c("NV", "CA"), `{All}` = c("CA", "MI", "NV", "NY", "TX"))

test_that("path_draws() has the draws behind components()", {
  for (fit in fits) {
    for (by in c("aggregate", "unit", "relative")) {
      draws <- path_draws(fit, "unemployment", "trend", by)
      table <- pick(components(fit, by), "unemployment", "trend")
      expect_equal(colMeans(matrix(draws$value, 100)), table$estimate)
      expect_equal(unname(apply(matrix(draws$value, 100), 2, quantile, 0.05)), table$conf.low)
      expect_equal(draws[draws$.draw == 1, c("time", "unit")], table[c("time", "unit")])
    }
  }
  expect_named(draws, c(".draw", "time", "unit", "value"))
  chosen <- draws_array(regions, units = c("TX", "CA"))
  expect_equal(chosen, draws_array(regions, by = "unit")[, , c(5, 1)])
})

test_that("a relative path is the unit's less the nation's", {
  for (fit in fits) {
    expected <- draws_array(fit, by = "unit") - c(draws_array(fit))
    expect_equal(draws_array(fit, by = "relative"), expected)
  }
  observed <- pick(components(regions, "relative"), "output", "observed")
  expect_true(all(is.na(observed$std.error)))
})

test_that("a group is the weighted mean of its units, draw by draw", {
  for (fit in fits) {
    units <- draws_array(fit, by = "unit")
    west <- apply(units[, , c(1, 3)], 1:2, stats::weighted.mean, fit$weights[c(1, 3)])
    expect_equal(c(draws_array(fit, groups = groups)), c(west, draws_array(fit)))
  }
  table <- components(regions, "relative", groups = groups)
  expect_identical(unique(table$unit), names(groups))
  expect_equal(max(abs(table$estimate[table$unit == "{All}"])), 0)
  expect_identical(colnames(as.ts(regions, "growth", groups = groups)), names(groups))
})

test_that("annual means have their own intervals, and leave out part of a year", {
  expect_message(table <- components(regions, frequency = 1), "Left out 2010")
  gap <- pick(table, "output", "cycle")
  expect_identical(gap$time, as.Date(paste0(2005:2009, "-01-01")))
  means <- apply(array(draws_array(regions)[, 1:20, ], c(100, 4, 5)), c(1, 3), mean)
  expect_equal(gap$conf.high, apply(means, 2, quantile, 0.95, names = FALSE))
  late <- quick_potential(national_formula, us_years(2005, 2012)[-1, ])
  expect_equal(stats::tsp(suppressMessages(as.ts(late, frequency = 1))), c(2006, 2012, 1))
  expect_equal(suppressMessages(path_of(late, frequency = 1))[[1]], mean(path_of(late)[4:7]))
})

test_that("annual output's means are its figures, as data", {
  data <- annual_states()
  data <- data[data$year < 2012, ]
  fit <- quick_annual(data, total = 100 * log(national))
  output <- pick(components(fit, "unit", frequency = 1, scale = "level"), "output", "observed")
  figures <- data$annual[data$quarter == 1]
  expect_equal(output$estimate[!is.na(figures)], figures[!is.na(figures)])
  expect_identical(output$estimated, is.na(figures))
  expect_identical(is.na(output$conf.low), !is.na(figures))
})

test_that("levels and growth rates give back the data, and their parts add up", {
  level <- components(regions, "unit", scale = "level")
  growth <- components(regions, "unit", scale = "growth")
  expect_equal(pick(level, "output", "observed")$estimate, states$gdp)
  rates <- c(rbind(NA, 400 * diff(log(matrix(states$gdp, ncol = 5)))))
  expect_equal(pick(growth, "output", "observed")$estimate, rates)
  for (table in list(level, growth)) {
    part <- function(component) pick(table, "output", component)$estimate
    expect_equal(part("trend") + part("cycle"), part("observed"))
    expect_equal(part("growth"), path_of(regions, "output", "growth", by = "unit"))
    expect_equal(pick(table, "unemployment", "observed")$estimate, states$unemployment)
  }
  potential <- function(...) draws_array(regions, "output", "trend", "unit", ...)
  expect_equal(potential(scale = "level"), exp(potential() / 100))
  expect_equal(path_of(regions, "output", "observed", scale = "level"), summed_states(states)$gdp)
  indices <- transform(states, gdp = 100 * gdp / stats::ave(gdp, state, FUN = function(x) x[[1]]))
  indexed <- quick_potential(data = indices, weights = nominal_gdp)
  expect_equal(path_of(indexed, "output", "observed", scale = "level")[[1]], 100)
})

test_that("plots draw a region over the nation, and map the relative gap", {
  plot <- autoplot(regions, units = c("TX", "NV"))
  expect_draws(plot)
  expect_equal(plot$data$estimate[plot$data$line == "Nation"], rep(path_of(regions), 2))
  expect_length(built_layers(plot, "GeomRibbon"), 1)
  expect_equal(nlevels(autoplot(regions, units = "TX", nation = FALSE)$data$line), 1)
  apart <- autoplot(fits[[3]], "units", nation = TRUE)
  expect_identical(levels(apart$data$line), c("Aggregate", "Unit"))
  map <- autoplot(regions, "map", by = "relative", time = "2009Q4")
  expect_draws(map)
  expect_match(map$labels$title, "relative to the nation's in 2009 Q4")
  gaps <- pick(components(regions, "relative"), "output", "cycle")
  expect_setequal(stats::na.omit(map$data$estimate), gaps$estimate[gaps$time == "2009-10-01"])
  expect_draws(autoplot(regions, "growth", groups = groups))
  expect_input_error(autoplot(regions, by = "relative", nation = TRUE), "no nation")
  expect_input_error(autoplot(regions, scale = "level"), "scale")
})

test_that("bad options are named", {
  alone <- regions$national
  expect_input_error(components(alone, "relative"), "needs a nation")
  expect_input_error(components(alone, groups = groups), "fit has none")
  expect_input_error(components(regions, "relative", scale = "level"), "no levels")
  expect_input_error(components(regions, scale = "logs"), "`scale`")
  expect_input_error(components(regions, frequency = 12), "does not divide")
  expect_input_error(components(regions, groups = list("CA")), "`groups`")
  expect_input_error(components(regions, groups = list(`{a}` = c("CA", "ZZ"))), "[{]a[}].*\"ZZ\"")
  expect_input_error(components(regions, groups = list(a = c("CA", "CA"))), "twice")
  expect_input_error(augment(regions, frequency = 1), "frequency")
  expect_input_error(path_draws(regions, "unemployment", "growth"), "`component`")
  expect_input_error(path_draws(regions, "jobs"), "`series`")
  expect_input_error(path_draws(regions, units = "CA", groups = groups), "not both")
  expect_input_error(path_draws(hp_filter(1:9, lambda = 1)), "potential_output")
  withr::local_options(regcycle.max_memory = 1e5)
  expect_error(path_draws(regions, by = "unit"), class = "regcycle_error_limit")
})
