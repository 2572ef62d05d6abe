six_states <- function() few_states(c("CA", "FL", "MI", "NV", "NY", "TX"), end = "2019-01-01")

# Output falls by `size` percent for one quarter, and unemployment does not move.
with_lockdown <- function(data, states = unique(data$state), size = 25) {
  hit <- data$date == "2016-04-01" & data$state %in% states
  data$gdp[hit] <- data$gdp[hit] * exp(-size / 100)
  data
}

test_that("ordinary samples give no warning, deep recessions included", {
  for (found in list(
    warned_gap(gap_formula, six_states(), weights = nominal_gdp),
    warned_gap(national_formula, us_years(1948, 2019)),
    warned_gap(national_formula, us_years(2005, 2018))
  )) {
    expect_identical(found$kinds, character())
    expect_false(grepl("potential_output", printed(found$fit)))
  }
})

test_that("an extreme period in output alone is named, if it hits the aggregate or most units", {
  extremes <- function(data, ...) {
    said <- warned_gap(gap_formula, data, weights = size, ..., draws = 5, warmup = 0)$warnings
    unname(said[names(said) == "outliers"])
  }
  data <- transform(six_states(), size = ifelse(state == "CA", 100, 1))
  named <- "in output in 2016 Q2, 2016 Q3\\..*potential_output"
  expect_match(extremes(with_lockdown(data, "CA")), named)
  expect_match(extremes(with_lockdown(data, c("FL", "MI", "NV", "NY", "TX"), 50)), named)
  expect_length(extremes(with_lockdown(data, "NV")), 0)
  expect_length(extremes(with_lockdown(data), volatility = "outliers"), 0)
  ragged <- with_lockdown(subset(data, state != "NY" | date > "2017-01-01"))
  expect_match(extremes(ragged), named)
})

test_that("2020 is named as soon as it is in a nation's sample, and print() repeats it", {
  found <- warned_gap(national_formula, subset(us_years(1990, 2020), date <= "2020-04-01"))
  expect_match(found$warnings[["outliers"]], "unemployment in 2020 Q2\\.")
  expect_false(grepl("volatility", found$warnings[["outliers"]]))
  expect_match(printed(found$fit), "Warning [(]outliers[)]: .* 2020 Q2.*potential_output")
})

test_that("a move is extreme only if it is abrupt, and matters in size", {
  calm <- rep(c(0.4, 0.5, 0.6, 0.5), 10)
  abrupt <- function(changes, least) is_abrupt(cbind(changes), least)
  slump <- -c(1, 2, 3, 4, 3, 2, 1)
  expect_false(any(abrupt(c(calm, slump, calm), least = 2)))
  expect_identical(which(abrupt(c(calm, -4, calm), least = 2)), 41L)
  expect_identical(which(abrupt(c(-4, calm), least = 2)), 1L)
  # A rounded rate that seldom changes has no spread at all.
  expect_false(any(abrupt(c(rep(0, 30), 0.1, rep(0, 30)), least = 1)))
})

test_that("the national model with outliers always warns, and names those that it finds", {
  found <- warned_gap(national_formula, us_years(1990, 2022), volatility = "outliers")
  expect_match(found$warnings[["volatility"]], "boom .*2020 Q2.*potential_output")
  expect_match(printed(found$fit), "slump into a boom")
  calm <- warned_gap(national_formula, us_years(1992, 2006), volatility = "outliers")
  expect_identical(calm$kinds, "volatility")
  expect_false(grepl("largest outliers", calm$warnings))
  panel <- warned_gap(gap_formula, six_states(), weights = nominal_gdp, volatility = "outliers")
  expect_identical(panel$kinds, character())
})

test_that("units that take over the common cycle are named, if they have little weight", {
  data <- six_states()
  swing <- 25 * sin(seq_len(54) / 2.5)
  small <- lapply(c("NY", "TX"), function(name) {
    transform(
      data[data$state == name, ],
      state = paste0("{", name, "}"), gdp = gdp * exp(swing / 100),
      unemployment = unemployment + 10 - 0.4 * swing
    )
  })
  data <- do.call(rbind, c(list(data), small))
  data$size <- ifelse(startsWith(data$state, "{"), 1, 33)
  found <- warned_gap(gap_formula, data, weights = size)
  expect_match(found$warnings[["takeover"]], "by \"\\{(NY|TX)\\}\".* weight.*potential_output")
  expect_match(printed(found$fit), "taken over by \"\\{")
  expect_false("takeover" %in% warned_gap(gap_formula, data, weights = 1 / size)$kinds)
})

test_that("loadings are averaged with one sign for the cycle", {
  expect_equal(mean_loadings(rbind(c(0.1, 4), c(0.1, -2))), c(0, 3))
})

test_that("a fall in output that the gap does not show is named, also across missing values", {
  data <- us_years(1984, 2007)
  lost <- cumsum(2 * (format(data$date, "%Y") == "1996"))
  data$gdp <- data$gdp * exp(-lost / 100)
  # This prior ties the gap to unemployment, which does not share in the fall.
  prior <- gap_prior(theta1 = c(-0.4, 0.01), sigma2_u = c(20, 0.1))
  found <- warned_gap(national_formula, data, prior = prior)
  expect_identical(found$kinds, "trend")
  fall <- -diff(100 * log(data$gdp[data$date %in% as.Date(c("1995-10-01", "1996-10-01"))]))
  expect_match(found$warnings, sprintf("1995 Q4 to 1996 Q4 output falls by %.1f%%", fall))
  expect_match(printed(found$fit), "in the trend: 1995 Q4 to 1996 Q4")
  data$gdp[data$date == "1996-04-01"] <- NA
  expect_match(warned_gap(national_formula, data, prior = prior)$warnings, "1995 Q4 to 1996 Q4")
})

test_that("growth and changes get the scale warning, and no other", {
  data <- transform(
    us_macro,
    growth = c(NA, 100 * diff(log(gdp))), change = c(NA, diff(unemployment))
  )
  data <- subset(data, date >= "1990-01-01")
  both <- warned_gap(cbind(growth, change) ~ date, data, draws = 5)
  expect_identical(both$kinds, "scale")
  expect_match(both$warnings, "`growth` has no trend.*`change` has negative values.*100 \\* log")
  expect_match(printed(both$fit), "Warning [(]scale[)]: `growth` has no trend")
  one <- warned_gap(cbind(100 * log(gdp), change) ~ date, data, draws = 5)
  expect_match(one$warnings[["scale"]], "`change`")
  states <- six_states()
  states$growth <- growth_rate(gdp ~ date | state, states)
  panel <- warned_gap(cbind(growth, unemployment) ~ date | state, states, draws = 5, warmup = 0)
  expect_match(panel$warnings[["scale"]], "`growth` has no trend")
})

test_that("longer chains warn again, and revisions() does not", {
  fit <- warned_gap(national_formula, us_years(2000, 2021), draws = 20)$fit
  expect_true("outliers" %in% warned(update(fit, draws = 30))$kinds)
  expect_identical(warned(revisions(fit, "2021Q2"))$kinds, character())
})

test_that("print() finds a fault in a fit saved by the first release", {
  fit <- readRDS(test_path("fixtures", "format-1-national.rds"))$fit
  expect_false(grepl("extreme", printed(fit)))
  fit$panel$values[10, 1, 1] <- fit$panel$values[10, 1, 1] - 25
  expect_match(printed(fit), "extreme moves in output")
})

test_that("the euro area's faults are named", {
  twelve <- c("AUT", "BEL", "DEU", "ESP", "FIN", "FRA", "GRC", "IRL", "ITA", "LUX", "NLD", "PRT")
  europe <- subset(shared_data("europe"), date >= "1999-01-01" & date < "2023-01-01")
  said <- function(countries, ...) {
    warned_gap(
      cbind(output = 100 * log(gdp), unemployment) ~ date | country,
      europe[europe$country %in% countries, ], weights = nominal_gdp, ..., thin = 1
    )$warnings
  }
  expect_match(said(twelve)[["outliers"]], "2020 Q2")
  expect_match(said(twelve, volatility = "outliers")[["trend"]], "to 2020 Q2")
  expect_match(said(c(twelve, "EST", "LTU", "LVA"), volatility = "outliers")[["takeover"]], "LVA")
})

test_that("a large mode that follows energy is named, though the average hides it", {
  found <- warned_gap(gap_formula, shared_data("states_2019"), weights = nominal_gdp, thin = 1)
  said <- found$warnings
  expect_match(printed(found$fit), "Note [(]modes[)]: The posterior has rival modes")
  expect_match(said[["takeover"]], "In mode .*\"WY\"")
  expect_match(said[["trend"]], "In mode .*to 2009 Q2")
})
