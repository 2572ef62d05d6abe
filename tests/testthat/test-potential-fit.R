us <- us_years(1990, 2022)
nation <- potential_output(national_formula, us, seed = 1)
cbo <- 100 * log(us$gdp / us$gdp_potential)

test_that("the default fit converges, and takes 2020 for a gap", {
  expect_true(glance(nation)$converged)
  gap <- path_of(nation)
  expect_gt(cor(gap, cbo), 0.85)
  expect_lt(max(abs(gap - cbo)[us$date >= "2020-01-01"]), 2.5)
  natural <- path_of(nation, "unemployment", "trend")
  expect_true(all(natural > 3 & natural < 8))
})

test_that("the components add up, and are those of the draws", {
  table <- components(nation)
  for (series in c("output", "unemployment")) {
    part <- function(component) pick(table, series, component)$estimate
    expect_equal(part("trend") + part("cycle"), part("observed"))
  }
  expect_identical(pick(table, "output", "observed")$estimate, 100 * log(us$gdp))
  expect_equal(path_of(nation), unname(colMeans(draws_of(nation, "gap"))))
  growth <- pick(table, "output", "growth")$estimate
  expect_equal(growth[[131]], mean(draws_of(nation, "growth")))
  expect_equal(mean(growth), 4 * mean(diff(path_of(nation, "output", "trend"))), tolerance = 0.05)
  expect_identical(unique(table$series[table$component == "growth"]), "output")
})

test_that("a panel's units add up to its aggregate, pooled or not", {
  for (pool in list(TRUE, "joint", FALSE)) {
    fit <- quick_potential(weights = nominal_gdp, pool = pool)
    for (component in c("trend", "cycle", "growth")) {
      units <- matrix(path_of(fit, "output", component, by = "unit"), ncol = 5)
      expect_equal(c(units %*% fit$weights), path_of(fit, "output", component))
    }
    expect_identical("alpha" %in% tidy(fit)$term, !isFALSE(pool))
  }
  expect_message(
    unconverged(potential_output(gap_formula, few_states(), nominal_gdp, pool = FALSE, draws = 5)),
    "too narrow"
  )
})

test_that("an unpooled unit has the posterior that it has alone", {
  states <- few_states(c("CA", "TX"), "2019-01-01")
  both <- quick_potential(data = states, pool = FALSE, draws = 1000, warmup = 300, thin = 2)
  alone <- quick_potential(
    national_formula, states[states$state == "TX", ], draws = 1000, warmup = 300, thin = 2
  )
  a <- subset(tidy(both), unit == "TX")
  b <- tidy(alone)
  error <- sqrt(a$std.error^2 / a$ess_bulk + b$std.error^2 / b$ess_bulk)
  expect_identical(a$term, b$term)
  expect_lt(max(abs(a$estimate - b$estimate) / error), 4.5)
})

test_that("a gap is estimated where output is missing, with a wider interval", {
  ragged <- us_years(1990, 2009)
  ragged$gdp[c(30, 76:80)] <- NA
  ragged$unemployment[1:10] <- NA
  table <- components(quick_potential(national_formula, ragged, draws = 500, warmup = 200))
  expect_identical(which(pick(table, "output", "observed")$estimated), c(30L, 76:80))
  gap <- pick(table, "output", "cycle")
  expect_lt(gap$estimate[[80]], gap$estimate[[72]] - 4)
  expect_gt(gap$std.error[[80]], gap$std.error[[50]])
  filled <- gap$estimate[[30]] + pick(table, "output", "trend")$estimate[[30]]
  expect_lt(abs(filled - 100 * log(us$gdp[[30]])), 1)
})

test_that("monthly and annual data give about the quarterly gap", {
  recent <- us_years(1990, 2019)
  quarterly <- path_of(quick_potential(national_formula, recent, draws = 500, warmup = 200))
  x <- cbind(output = 100 * log(recent$gdp), unemployment = recent$unemployment)
  x <- ts(x, 1990, frequency = 4)
  annual <- quick_potential(stats::aggregate(x, 1, mean), NULL, draws = 500, warmup = 200)
  expect_lt(sqrt(mean((path_of(annual) - colMeans(matrix(quarterly, 4)))^2)), 0.7)
  months <- ts(matrix(NA_real_, 360, 2, dimnames = dimnames(x)), 1990, frequency = 12)
  months[] <- apply(x, 2, function(x) stats::spline(3 * seq_along(x) - 1, x, xout = 1:360)$y)
  monthly <- quick_potential(months, NULL, draws = 300, warmup = 200)
  expect_lt(sqrt(mean((colMeans(matrix(path_of(monthly), 3)) - quarterly)^2)), 0.7)
  for (fit in list(annual, monthly)) {
    expect_equal(mean(path_of(fit, "output", "growth")), 4 * mean(diff(x[, 1])), tolerance = 0.1)
  }
})

test_that("an indicator informs the gap, in any units, with or without unemployment", {
  data <- us_years(1990, 2019)
  data$spare <- data$unemployment
  with_indicator <- function(indicators, ...) {
    quick_potential(cbind(output = 100 * log(gdp)) ~ date, data, indicators = indicators,
                    draws = 400, warmup = 200, ...)
  }
  fit <- with_indicator(~spare)
  expect_identical(tidy(fit)$term[5:7], c("theta1[spare]", "theta2[spare]", "sigma2_x[spare]"))
  expect_lt(sum(tidy(fit)$estimate[5:6]), -0.3)
  alone <- with_indicator(NULL)
  expect_gt(cor(path_of(fit), cbo[1:120]), cor(path_of(alone), cbo[1:120]))
  k <- -1024
  rescaled <- with_indicator(~ k * spare)
  expect_lt(max(abs(path_of(rescaled) - path_of(fit))), 0.4)

  k <- 1
  later <- suppressWarnings(update(unserialize(serialize(rescaled, NULL)), data = data[1:60, ]))
  expect_identical(c(later$panel$values[, , 2]), -1024 * data$spare[1:60])
  history <- unconverged(revisions(rescaled, vintages = list(data[1:60, ])))
  expect_identical(history$estimate, path_of(later))
  expect_identical(suppressWarnings(update(fit, indicators = NULL))$run$draws, alone$run$draws)

  x <- ts(cbind(spare = data$spare, output = 100 * log(data$gdp)), 1990, frequency = 4)
  from_ts <- quick_potential(x, NULL, indicators = ~spare, draws = 400, warmup = 200)
  expect_identical(from_ts$run$draws, fit$run$draws)
})

test_that("chains continue, and threads change nothing", {
  for (pool in list(TRUE, "joint")) {
    fit <- quick_potential(threads = 1, pool = pool)
    expect_identical(quick_potential(threads = 2, pool = pool)$run$draws, fit$run$draws)
    more <- quietly_update(fit, draws = 60)
    # A region's worst period is found anew.
    kept <- fit$run$variables$role != "tested"
    expect_identical(more$run$draws[1:50, , kept], fit$run$draws[, , kept])
    expect_equal(path_of(more), unname(colMeans(draws_of(more, "gap"))))
  }
})

test_that("swapped series, growth and a wrong scale are each named", {
  data <- transform(
    us_years(1990, 2021),
    output = 100 * log(gdp), growth = c(NA, 400 * diff(log(gdp))),
    yearly = c(rep(NA, 4), 100 * diff(log(gdp), 4)), change = c(NA, diff(unemployment))
  )
  warns <- function(formula, text) {
    expect_match(warned(quick_potential(formula, data))$warnings[["scale"]], text)
  }
  warns(cbind(unemployment, output) ~ date, "swapped")
  warns(cbind(unemployment, output - output[[1]]) ~ date, "swapped")
  warns(cbind(growth, unemployment) ~ date, "rate of growth")
  warns(yearly ~ date, "rate of growth")
  warns(100 + growth ~ date, "rate of growth")
  warns(cbind(output, change) ~ date, "a change")
  warns(cbind(gdp, unemployment) ~ date, "not to be in logs")
  warns(log(gdp) ~ date, "not multiplied")
  warns(cbind(output, `{u}` = unemployment / 100) ~ date, "[{]u[}].*fraction")
  expect_silent(quick_potential(cbind(output - output[[1]], unemployment) ~ date, data, draws = 2))
  expect_silent(quick_potential(cbind(output, unemployment) ~ date, tail(data, 12), draws = 2))
})

test_that("data and arguments that the model cannot use are refused", {
  states <- few_states()
  states$national <- us$unemployment[match(states$date, us$date)]
  expect_input_error(quick_potential(data = states, indicators = ~national), "same in every unit")
  three <- cbind(gdp, unemployment, nominal_gdp) ~ date | state
  expect_input_error(quick_potential(three), "indicators")
  expect_input_error(quick_potential(indicators = "inflation"), "one-sided")
  expect_input_error(quick_potential(indicators = ~inflation), "inflation")
  expect_input_error(quick_potential(indicators = ~unemployment), "Two series")
  expect_input_error(quick_potential(indicators = ~ log(0 * gdp)), "\"CA\" in 2005 Q1")
  expect_input_error(quick_potential(output_frequency = 1), "differing values")
  expect_input_error(quick_potential(national_formula, us[1:3, ]), "4 periods")
  expect_input_error(quick_potential(ts(cumsum(1:60), 2000, frequency = 52), NULL), "to_frequency")
  expect_input_error(quick_potential(prior = gap_prior()), "potential_prior")
})

test_that("a jump in a calm economy goes to potential, and is pointed out", {
  data <- us_years(1990, 2019)
  jumped <- transform(data, gdp = gdp * ifelse(date >= "2005-01-01", 1.15, 1))
  long <- function(data) quick_potential(national_formula, data, draws = 500, warmup = 200)
  expect_warning(fit <- long(jumped), "2005 Q1", class = "regcycle_warning_break")
  expect_lt(max(abs(path_of(fit) - path_of(long(data)))), 1)
})

test_that("a failure to converge says when it lies only in some units", {
  fit <- quick_potential(pool = "joint")
  fit$run$variables[c("rhat", "ess_bulk", "ess_tail")] <- list(1, 1000, 1000)
  fit$run$variables$rhat[fit$run$variables$unit %in% 3:4] <- 1.1
  expect_match(find_unconverged(fit)$message, "only in 2 of the 5 units")
  fit$run$variables$rhat[fit$run$variables$term == "gap"] <- 1.1
  expect_no_match(find_unconverged(fit)$message, "units")
})
