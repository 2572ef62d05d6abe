# Drifting fits of real data through 2020, against official dates.

quarter_of <- function(date) 4 * as.POSIXlt(date)$year + as.POSIXlt(date)$mon %/% 3

nber_quarters <- function() {
  dates <- regcycle::us_recessions
  unlist(Map(seq, quarter_of(dates$peak) + 1, quarter_of(dates$trough)))
}

nber_brier <- function(fit) {
  national <- regimes(fit)
  if (inherits(fit, "regcycle_clusters")) national <- national[national$regime == "recession", ]
  mean((national$probability - quarter_of(national$time) %in% nber_quarters())^2)
}

# Each span, a first and a last quarter, is an episode to within two quarters at each end. No
# other episode lasts over two quarters.
expect_episodes <- function(fit, ...) {
  found <- episodes(fit)
  matched <- logical(nrow(found))
  for (span in list(...)) {
    ends <- 4 * (span - 1900)
    close <- abs(quarter_of(found$start) - ends[[1]]) <= 2 &
      abs(quarter_of(found$end) - ends[[2]]) <= 2
    testthat::expect_true(any(close), label = paste("An episode near", toString(span)))
    matched <- matched | close
  }
  testthat::expect_lte(max(0, found$length[!matched]), 2)
}

test_that("US GDP gives the NBER's recessions, and not shifted ones", {
  gdp <- growth_rate(ts(us_macro$gdp, start = 1948, frequency = 4))
  expect_gt(max(time(gdp)), 2021)
  fit <- expect_silent(recession_regimes(gdp, seed = 1, trend = "drifting"))
  expect_lte(nber_brier(fit), 0.06)
  score <- nber_score(fit)
  expect_equal(score$recessions, 12)
  expect_gte(score$found, 11)
  expect_lte(score$false_alarms, 3)
  firm <- subset(episodes(fit), length > 1 | probability > 0.6)
  firm <- Map(seq, quarter_of(firm$start), quarter_of(firm$end))
  expect_true(all(vapply(firm, function(quarters) any(quarters %in% nber_quarters()), NA)))
  for (shift in c(-8, 8)) expect_lte(nber_score(fit, shift)$found, 6)
})

test_that("no episode of the sectors lasts over five years", {
  sectors <- subset(us_sectors, date >= "1948-01-01")
  fit <- suppressMessages(unchecked(recession_clusters(
    growth ~ date | sector, sectors, chains = 2, draws = 300, thin = 2, seed = 1, trend = "drifting"
  )))
  expect_lte(max(episodes(fit)$length), 20)
  # Clusters can take the recessions that spared some sectors, so those are dated without any.
  national <- unconverged(update(fit, clusters = 0))
  expect_lte(max(episodes(national)$length), 20)
  expect_gte(nber_score(national)$found, 11)
})

test_that("the euro area has CEPR's recessions, and its large members their own", {
  europe <- shared_data("europe")
  europe$growth <- growth_rate(gdp ~ date | country, europe)
  twelve <- c("AUT", "BEL", "DEU", "ESP", "FIN", "FRA", "GRC", "IRL", "ITA", "LUX", "NLD", "PRT")
  euro <- subset(europe, country %in% twelve & date >= "1999-01-01" & date < "2023-01-01")
  area <- expect_silent(
    recession_clusters(growth ~ date | country, euro, clusters = 0, seed = 1, trend = "drifting")
  )
  pandemic <- c(2020, 2020.25)
  expect_episodes(area, c(2008.25, 2009.25), c(2011.75, 2013), pandemic)
  alone <- function(code) {
    recession_regimes(growth ~ date, subset(euro, country == code), seed = 1, trend = "drifting")
  }
  expect_episodes(alone("ESP"), c(2008.25, 2013.75), pandemic)
  expect_episodes(alone("FRA"), c(2008.25, 2009), pandemic)
  expect_episodes(alone("ITA"), c(2008.25, 2009.25), c(2011.5, 2013), pandemic)
})

test_that("the states have the NBER's recessions, no eras, and an energy cluster in 1986", {
  fit <- suppressMessages(unconverged(recession_clusters(
    growth ~ date | state, shared_data("state_payroll_growth"),
    chains = 2, draws = 300, thin = 2, seed = 1, trend = "drifting"
  )))
  expect_lte(nber_brier(fit), 0.055)
  expect_lte(max(episodes(fit)$length), 20)
  score <- nber_score(fit)
  expect_gte(score$found, score$recessions - 1)
  expect_lte(score$false_alarms, 2)
  in_1986 <- colMeans(window(as.ts(fit), 1986, 1986.75))[1:3]
  expect_gt(max(in_1986), 0.5)
  energy <- names(which.max(in_1986))
  members <- subset(cluster_membership(fit), probability > 0.5 & cluster == energy)
  expect_length(setdiff(c("LA", "OK", "TX", "WY"), members$unit), 0)
  expect_lt(nrow(members), 16)
})
