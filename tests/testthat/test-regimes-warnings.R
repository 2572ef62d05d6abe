# A short fit, and the messages of its warnings by kind.
checked <- function(fitter, ...) {
  found <- character()
  keep <- function(warning) {
    kind <- sub("regcycle_warning_", "", class(warning)[[1]])
    found <<- c(found, stats::setNames(gsub("\\s+", " ", conditionMessage(warning)), kind))
    invokeRestart("muffleWarning")
  }
  fit <- withCallingHandlers(
    fitter(..., chains = 2, draws = 300, thin = 3, seed = 1),
    regcycle_warning = keep
  )
  found <- found[!names(found) %in% c("convergence", "modes")]
  list(fit = fit, warnings = found, kinds = as.character(names(found)))
}

printed <- function(fit) gsub("\\s+", " ", paste(utils::capture.output(fit), collapse = " "))

white_noise <- function(periods, units, frequency = 4) {
  values <- withr::with_seed(1, stats::rnorm(periods * units, 2.5, 3))
  stats::ts(matrix(values, periods), start = 1970, frequency = frequency)
}

leisure <- subset(us_sectors, sector == "Leisure and hospitality" & date >= "1985-01-01")
gdp <- growth_rate(ts(us_macro$gdp[1:288], start = 1948, frequency = 4))

test_that("an era of slow growth is named, with the call to make", {
  era <- checked(recession_regimes, gdp)
  expect_equal(era$kinds, "era")
  expect_match(era$warnings, "years, 200. Q. to 2019 Q4, with mean growth of 1.. against 3.1")
  expect_match(era$warnings, "update(fit, trend = \"drifting\")", fixed = TRUE)
  expect_match(printed(era$fit), "Warning: .* eras of slower growth .* to 2019 Q4")
  expect_length(checked(recession_regimes, window(gdp, end = 2007.75))$kinds, 0)

  sectors <- checked(recession_clusters, growth ~ date | sector, us_sectors, clusters = 1)
  expect_equal(sectors$kinds, "era")
  expect_match(sectors$warnings, "Cluster 1 [(].*Finance.*2010 Q2 to 2019 Q4")
  national <- checked(recession_clusters, growth ~ date | sector, us_sectors, clusters = 0)
  expect_match(national$warnings[["era"]], "The national regime")
})

test_that("length and growth are judged in years, and a slump is a recession", {
  for (frequency in c(1, 4, 12)) {
    panel <- as_panel(white_noise(60 * frequency, 1, frequency))
    is_era <- function(years, growth) {
      inside <- seq_len(60 * frequency) %in% (10 * frequency + seq_len(years * frequency))
      !is.null(era_case("x", ifelse(inside, growth, 3), inside + 0, panel))
    }
    expect_false(is_era(4, 0.5))
    expect_true(is_era(6, 0.5))
    expect_false(is_era(8, -2))
    expect_true(is_era(11, -2))
    expect_true(is_era(1, 2))
  }
  panel <- as_panel(white_noise(200, 1))
  inside <- 1:200 %in% 101:128
  growth <- ifelse(inside, 0.5, 3)
  # One collapse does not make a slump of an era, and periods with no data do not lengthen it.
  expect_length(era_case("x", replace(growth, 128, -100), inside + 0, panel), 1)
  expect_null(era_case("x", replace(growth, 105:128, NA), inside + 0, panel))
  # Nor do deep recessions elsewhere excuse three years of healthy growth.
  growth <- replace(rep(3, 200), c(11:22, 101:112), rep(c(-6, 2), each = 12))
  expect_match(era_case("x", growth, (growth < 3) + 0, panel)[[1]]$text, "1995 Q1 to 1997 Q4")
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
  expect_no_match(printed(before$fit), "Warning")
  expect_match(printed(before$fit), "Recessions [(]mean probability[)]: .* Q. [(][01][.]..[)]")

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
  expect_match(each$warnings, "7 of 7 units.*[{].[}].*And 4 more")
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
  expect_length(recession_findings(planted_fit()), 0)
  expect_length(recession_findings(planted_fit("regimes")), 0)
  monthly <- white_noise(240, 1, 12) - 6 * rep(planted_path() == 3, each = 3)
  expect_length(checked(recession_regimes, monthly)$kinds, 0)
  annual <- white_noise(40, 10, 1) / 2 + 1 - 5 * (1:40 %in% c(5, 12, 22, 31, 39))
  expect_length(checked(recession_clusters, annual, clusters = 0)$kinds, 0)
})

test_that("a spare cluster draws the advice to fit fewer", {
  spare <- checked(recession_clusters, growth ~ date | region, planted_panel(), clusters = 3)
  expect_equal(spare$kinds, "empty_cluster")
  expect_match(spare$warnings, "Cluster 3: never in recession.*update[(]fit, clusters = 2[)]")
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
  for (found in drifting(noise)) {
    expect_equal(found$kinds, "noise")
    expect_no_match(found$warnings, "drifting")
  }
})

test_that("a drifting cluster of isolated periods or of most units draws a message", {
  simulated <- function(units, periods) {
    growth <- white_noise(120, 10) / 3 - 5 * (1:120 %in% c(11:14, 51:54, 101:104))
    growth[periods, units] <- growth[periods, units] - 5
    checked(recession_clusters, growth, clusters = 1, trend = "drifting")$fit
  }
  odd <- "regcycle_message_odd_cluster"
  expect_message(fit <- simulated(1:7, c(31:36, 71:76)), "7 of the 10\\s+units", class = odd)
  expect_match(printed(fit), "Note: Some clusters may not be regional recessions")
  expect_message(simulated(1:4, c(25, 35, 45, 65, 75, 85) + rep(0:1, each = 6)), "isolated",
                 class = odd)
  expect_no_message(simulated(1:3, c(31:36, 71:76)))
})

test_that("refits for revisions and cross-validation are not checked", {
  fit <- checked(recession_clusters, white_noise(60, 4), clusters = 1)$fit
  expect_true("noise" %in% names(recession_findings(fit)))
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
  expect_message(
    each <- suppressMessages(
      checked(recession_regimes, growth ~ date | state, paper),
      classes = "regcycle_message_extremes"
    ),
    "ND",
    class = "regcycle_message_era"
  )
  expect_length(each$kinds, 0)
  expect_match(printed(each$fit), "Note: .* of 48 units")
})
