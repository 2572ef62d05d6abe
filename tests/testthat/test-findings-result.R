# The checks of a potential-output fit's answer.

sampled <- function(x, data, ...) {
  potential_output(x, data, ..., chains = 2, draws = 300, warmup = 200, thin = 1, seed = 1)
}

test_that("a gap beyond any plausible size is found whatever its cause, and 2020's is not", {
  us <- us_years(1990, 2022)
  expect_identical(nrow(found(sampled(national_formula, us))), 0L)
  rows <- found(sampled(cbind(1000 * log(gdp) - 9000, unemployment) ~ date, us), "gap_size")
  expect_match(rows$message, "reaches -[0-9]+% of potential in 2020 Q2")
  firm <- potential_prior(gap = list(from = "2005Q1", mean = 30, sd = 0.01))
  rows <- found(sampled(national_formula, us, prior = firm), "gap_size")
  expect_true(rows$from <= "2005-01-01" && rows$to >= "2005-01-01")
})

test_that("one small unit's gap is found, though the aggregate hides it", {
  data <- times(few_states(), "gdp", 0.5, state == "NV" & date == max(date))
  for (pool in c(TRUE, FALSE)) {
    rows <- found(sampled(gap_formula, data, weights = nominal_gdp, pool = pool), "gap_size")
    expect_identical(rows$unit, "NV")
  }
})

test_that("trend growth that is not potential's is found, with the figures of components()", {
  spain <- shared_data("spain_regions")
  fit <- heard(sampled(cbind(output = 100 * log(gdp), unemployment) ~ date | name, spain,
                       weights = nominal_gdp, pool = "joint"))$value
  row <- found(fit, "trend_growth")[1, ]
  expect_true(is.na(row$unit))
  years <- which(unique(spain$date) >= row$from & unique(spain$date) <= row$to)
  figures <- gregexpr("-?[0-9.]+(?=%)", row$message, perl = TRUE)
  quoted <- as.double(regmatches(row$message, figures)[[1]])
  own <- diff(path_of(fit, "output", "trend"))[years - 1]
  expect_lt(max(abs(quoted - c(mean(path_of(fit, "output", "growth")[years]), mean(own)))), 0.2)
})

test_that("a joint gap is set beside its aggregate's, with missing values and in long samples", {
  aggregate <- function(data, x = gap_formula, ...) {
    found(sampled(x, data, weights = nominal_gdp, pool = "joint", ...), "aggregate")$message
  }
  states <- shared_data("states_2016")
  states$unemployment[states$date == "2006-04-01"] <- NA
  states <- within(states, gdp[date == max(date) | state == "CA" & date < "2007-01-01"] <- NA)
  expect_match(aggregate(states), "latest gap is [0-9.]+%, but .* gives about [0-9.]+%")
  regions <- cbind(output = 100 * log(gdp), unemployment) ~ date | region
  europe <- shared_data("europe_regions")
  expect_match(aggregate(subset(europe, country == "DEU"), regions), "one economy")
  expect_length(aggregate(subset(europe, country == "BEL"), regions), 0)
})

test_that("the aggregate chains the units' changes from a period that has them all", {
  x <- cbind(c(10, 11, NA, 14, 15), c(NA, 102, NA, 104, 107))
  expect_equal(aggregate_levels(x, c(0.75, 0.25)), c(32.75, 33.75, NA, 36.5, 38))
  expect_equal(aggregate_levels(x, c(0.25, 0.75)), c(NA, 79.25, NA, 81.5, 84))
})
