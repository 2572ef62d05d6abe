leisure <- leisure_sector()
gdp <- growth_rate(ts(us_macro$gdp[1:288], start = 1948, frequency = 4))

test_that("an era of slow growth is named, with the call to make", {
  era <- checked(recession_regimes, gdp)
  expect_equal(era$kinds, "era")
  row <- found(era$fit)
  slow <- window(gdp, start = day_month(row$from) / 12)
  expect_match(era$warnings, sprintf("2019 Q4, with median growth of %.1f against 3", median(slow)))
  expect_match(era$warnings, "update(fit, trend = \"drifting\")", fixed = TRUE)
  expect_match(printed(era$fit), "Warning [(]era[)]: .* to 2019 Q4.* eras of slower growth")
  expect_length(checked(recession_regimes, window(gdp, end = 2007.75))$kinds, 0)

  sectors <- checked(recession_clusters, growth ~ date | sector, us_sectors, clusters = 1)
  expect_equal(sectors$kinds, "era")
  expect_match(sectors$warnings, "Cluster 1 [(].*Finance.*2010 Q2 to 2019 Q4")
  national <- checked(recession_clusters, growth ~ date | sector, us_sectors, clusters = 0)
  expect_match(national$warnings[["era"]], "The national regime")
})

test_that("length and growth are judged in years, and a slump is a recession", {
  for (frequency in c(1, 4, 12)) {
    is_era <- function(years, growth) {
      inside <- seq_len(60 * frequency) %in% (10 * frequency + seq_len(years * frequency))
      length(slow_episodes(ifelse(inside, growth, 3), inside + 0, frequency)) > 0
    }
    expect_false(is_era(4, 0.5))
    expect_true(is_era(6, 0.5))
    expect_false(is_era(8, -2))
    expect_true(is_era(11, -2))
    expect_true(is_era(1, 2))
  }
  inside <- 1:200 %in% 101:128
  growth <- ifelse(inside, 0.5, 3)
  # One collapse does not make a slump of an era, and periods with no data do not lengthen it.
  expect_length(slow_episodes(replace(growth, 128, -100), inside + 0, 4), 1)
  expect_length(slow_episodes(replace(growth, 105:128, NA), inside + 0, 4), 0)
  # Nor do deep recessions elsewhere excuse three years of healthy growth.
  growth <- replace(rep(3, 200), c(11:22, 101:112), rep(c(-6, 2), each = 12))
  expect_identical(slow_episodes(growth, (growth < 3) + 0, 4), list(101:112))
})

test_that("extreme periods are named when they dominate, and only then", {
  pandemic <- checked(recession_regimes, growth ~ date, leisure)
  expect_setequal(pandemic$kinds, c("era", "extremes"))
  expect_match(pandemic$warnings[["extremes"]], "lies in 2020 Q2, 2020 Q3.*drifting")
  expect_match(printed(pandemic$fit), "Extreme periods dominate")
  unclipped <- checked(recession_regimes, growth ~ date, leisure, clip = FALSE)
  expect_true("extremes" %in% unclipped$kinds)
  before <- checked(recession_regimes, growth ~ date, subset(leisure, date < "2020-01-01"))
  expect_length(before$kinds, 0)
  expect_no_match(printed(before$fit), "Warning [(]e")
  expect_match(printed(before$fit), "[(]mean probability[)]: .* Q. [(][01][.]..[)]")

  with_2020 <- growth_rate(ts(us_macro$gdp, start = 1948, frequency = 4))
  expect_false("extremes" %in% checked(recession_regimes, with_2020)$kinds)
  deep <- white_noise(80, 1) / 10 + 3 - 6 * (planted_path() == 3)
  expect_length(checked(recession_regimes, deep)$kinds, 0)
})

test_that("white noise is called noise at any frequency, alone and in panels", {
  for (frequency in c(1, 4, 12)) {
    noise <- white_noise(40 * frequency, 6, frequency)
    expect_equal(checked(recession_regimes, noise[, 1])$kinds, "noise")
    expect_equal(checked(recession_clusters, noise, clusters = 0)$kinds, "noise")
  }
  noise <- white_noise(120, 7)
  colnames(noise) <- paste0("{", 1:7, "}")
  each <- checked(recession_regimes, noise)
  expect_equal(each$kinds, "noise")
  expect_match(each$warnings, "[{].[}].*And 4 more")
  expect_setequal(found(each$fit)$unit, colnames(noise))
  # A common shock makes the regimes sharp, but it is no cycle.
  common <- checked(recession_clusters, noise[, 1:6] + c(noise[, 7]) - 2.5, clusters = 0)
  expect_equal(common$kinds, "noise")
  expect_no_match(common$warnings, "sharpness")
})

test_that("the test of persistence has its stated size", {
  withr::local_seed(1)
  for (frequency in c(1, 4, 12)) {
    null <- replicate(1000, persistence_statistic(normal_scores(rt(150, 2)), frequency))
    expect_lt(abs(mean(null)), 0.15)
    expect_lt(abs(sd(null) - 1), 0.1)
  }
})

test_that("real cycles pass, monthly and annual too", {
  expect_identical(nrow(findings(planted_fit())), 0L)
  expect_identical(nrow(findings(planted_fit("regimes"))), 0L)
  monthly <- white_noise(240, 1, 12) - 6 * rep(planted_path() == 3, each = 3)
  expect_length(checked(recession_regimes, monthly)$kinds, 0)
  annual <- white_noise(40, 10, 1) / 2 + 1 - 5 * (1:40 %in% c(5, 12, 22, 31, 39))
  expect_length(checked(recession_clusters, annual, clusters = 0)$kinds, 0)
})

test_that("a spare cluster draws the advice to fit fewer", {
  spare <- checked(recession_clusters, growth ~ date | region, planted_panel(), clusters = 3)
  expect_equal(spare$kinds, "empty_cluster")
  expect_match(spare$warnings, "Cluster 3 is never in recession.*update[(]fit, clusters = 2[)]")
})

test_that("a drifting fit is warned of eras and noise, and is not told to drift", {
  expect_length(checked(recession_regimes, growth ~ date, leisure, trend = "drifting")$kinds, 0)
  # A simulated step down and back, too abrupt for the trend to follow.
  step <- white_noise(160, 5) / 6 + 4 - 3 * (1:160 %in% 61:108)
  noise <- white_noise(160, 5)
  drifting <- function(x) {
    list(
      checked(recession_regimes, x[, 1], trend = "drifting"),
      checked(recession_clusters, x, clusters = 0, trend = "drifting")
    )
  }
  for (era in drifting(step)) {
    expect_equal(era$kinds, "era")
    expect_match(era$warnings, "12.0 years, 1985 Q1 to 1996 Q4.*Read these as slowdowns")
    expect_no_match(era$warnings, "drifting")
  }
  for (told in drifting(noise)) {
    expect_equal(told$kinds, "noise")
    expect_no_match(told$warnings, "drifting")
  }
})

test_that("a drifting cluster of isolated periods or of most units draws a message", {
  simulated <- function(units, periods) {
    growth <- white_noise(120, 10) / 3 - 5 * (1:120 %in% c(11:14, 51:54, 101:104))
    growth[periods, units] <- growth[periods, units] - 5
    checked(recession_clusters, growth, clusters = 1, trend = "drifting")
  }
  broad <- simulated(1:7, c(31:36, 71:76))
  expect_match(broad$notes[["odd_cluster"]], "7 of the 10 units")
  expect_match(printed(broad$fit), "Note [(]odd_cluster[)]: .* may not be regional recessions")
  isolated <- simulated(1:4, c(25, 35, 45, 65, 75, 85) + rep(0:1, each = 6))
  expect_match(isolated$notes[["odd_cluster"]], "isolated")
  expect_false("odd_cluster" %in% names(simulated(1:3, c(31:36, 71:76))$notes))
})

test_that("refits for revisions and cross-validation are not checked", {
  fit <- checked(recession_clusters, white_noise(60, 4), clusters = 1)$fit
  expect_true("noise" %in% findings(fit)$kind)
  expect_silent(unconverged(revisions(fit, "1984Q3")))
  expect_silent(unconverged(cross_validate(fit, 1, 2, draws = 20, warmup = 20, thin = 1)))
})

test_that("2020 dominates the euro area's regimes, and Spain's slump is a recession", {
  europe <- shared_data("europe")
  europe$growth <- growth_rate(gdp ~ date | country, europe)
  twelve <- c("AUT", "BEL", "DEU", "ESP", "FIN", "FRA", "GRC", "IRL", "ITA", "LUX", "NLD", "PRT")
  euro <- subset(europe, country %in% twelve & date >= "1999-01-01" & date < "2023-01-01")
  before <- subset(euro, date < "2020-01-01")
  area <- function(data, ...) checked(recession_clusters, growth ~ date | country, data, ...)$kinds
  spain <- function(data) checked(recession_regimes, growth ~ date, subset(data, country == "ESP"))
  expect_true("extremes" %in% area(euro))
  expect_equal(area(before), "empty_cluster")
  expect_length(area(before, clusters = 1), 0)
  expect_equal(spain(euro)$kinds, "extremes")
  slump <- spain(before)
  expect_gt(max(episodes(slump$fit)$length), 20)
  expect_length(slump$kinds, 0)
})

test_that("the paper's states draw no warning, and those to 2026 do", {
  states <- shared_data("state_payroll_growth")
  paper <- subset(states, date < "2008-01-01")
  expect_length(checked(recession_clusters, growth ~ date | state, paper)$kinds, 0)
  expect_true("era" %in% checked(recession_clusters, growth ~ date | state, states)$kinds)
  each <- checked(recession_regimes, growth ~ date | state, paper)
  expect_match(each$notes[["era"]], "ND")
  expect_length(each$kinds, 0)
  expect_match(printed(each$fit), "Note [(]era[)]")
})

test_that("print() leads with the latest probability, and drops the oldest episodes", {
  for (model in c("clusters", "regimes")) {
    fit <- if (model == "clusters") planted_fit() else checked(recession_regimes, gdp)$fit
    path <- if (model == "clusters") "regime_smoothed" else "unit_smoothed"
    periods <- nrow(fit$growth)
    fit$paths[[path]][] <- ifelse(rev(seq_len(periods)) %% 4 == 1, 0.87, 0)
    lines <- utils::capture.output(print(fit))
    expect_match(lines[[2]], "Probability of .*recession in 2019 Q4: 0.87")
    expect_match(printed(fit), "probability[)]: 2019 Q4 [(]0.87[)], 2018 Q4 .*, and [0-9]+ earlier")
    expect_match(printed(summary(fit)), "Episodes, newest first:[^-]*2019-10-01")
  }
  each <- planted_fit("regimes")
  each$paths$unit_smoothed[80, ] <- c(0.6, 0.9, double(10))
  expect_match(utils::capture.output(print(each))[[2]], "2 of 12 units: b [(]0.90[)], a [(]0.60[)]")
})
