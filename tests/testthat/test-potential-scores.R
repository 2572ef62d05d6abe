# Default fits against official gaps. Each limit is what docs/validation.md reports, or what was
# measured for that country, less 0.02 in correlation and plus 0.15 in RMSE.

reference <- function(name) utils::read.csv(shared_path("reference", paste0(name, ".csv")))

default_fit <- function(data, ...) {
  suppressMessages(potential_output(national_formula, data, seed = 1, ...)) # nolint: object_usage.
}

yearly_gap <- function(fit) {
  gap <- subset(components(fit), series == "output" & component == "cycle") # nolint: object_usage.
  c(tapply(gap$estimate, format(gap$time, "%Y"), mean))
}

expect_score <- function(x, y, correlation, rmse) {
  testthat::expect_gt(stats::cor(x, y), correlation)
  testthat::expect_lt(sqrt(mean((x - y)^2)), rmse)
}

test_that("the US gap stays near CBO's, with and without employment and capacity", {
  us <- shared_data("us_2025")
  monthly <- shared_data("us_monthly")
  quarter <- as.Date(cut(monthly$date, "quarter"))
  us <- merge(us, aggregate(monthly[c("employment", "capacity")], list(date = quarter), mean),
              all.x = TRUE)
  cbo <- reference("cbo")
  scored <- us$date >= "1960-01-01"
  official <- cbo$gap[match(us$date[scored], as.Date(cbo$date))]
  gap <- function(...) path_of(default_fit(us, ...))[scored]
  expect_score(gap(), official, 0.89, 1.10)
  expect_score(gap(employment = 100 * log(employment)), official, 0.87, 1.17)
  prior <- potential_prior(indicator_step = 0.1, indicator_persistence = 0.9)
  expect_score(gap(indicators = ~capacity, prior = prior), official, 0.90, 1.05)
})

test_that("European gaps stay near the IMF's, and from annual means near those from quarters", {
  europe <- subset(shared_data("europe"), date < "2023-01-01")
  imf <- reference("imf")
  cases <- data.frame(
    country = c("DEU", "DEU", "FRA", "NLD", "PRT"), from = c(2005, 2000, 2000, 2000, 2000),
    correlation = c(0.91, 0.92, 0.81, 0.95, 0.92), rmse = c(0.89, 0.83, 1.20, 0.98, 1.25)
  )
  for (case in split(cases, seq_len(nrow(cases)))) {
    data <- europe[europe$country == case$country & format(europe$date, "%Y") >= case$from, ]
    gap <- yearly_gap(default_fit(data))
    official <- imf[imf$country == case$country, ]
    official <- official[official$year %in% names(gap), ]
    expect_score(gap[as.character(official$year)], official$gap, case$correlation, case$rmse)
    if (case$from > 2000) next
    data$date <- as.integer(format(data$date, "%Y"))
    annual <- default_fit(aggregate(cbind(gdp, unemployment) ~ date, data, mean))
    expect_score(yearly_gap(annual), gap, 0.95, 0.6)
  }
})
