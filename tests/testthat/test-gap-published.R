# The published values are those of Gonzalez-Astudillo (2019) and its appendix.

test_that("the national model reproduces Table M.12", {
  data <- subset(us_macro, date >= "2005-01-01" & date <= "2018-04-01")
  fit <- output_gap(national_formula, data, seed = 1)
  published <- rbind(
    mu = c(0.40, 0.07), phi1 = c(1.55, 0.13), phi2 = c(-0.59, 0.13), theta1 = c(-0.39, 0.07),
    theta2 = c(-0.20, 0.07), sigma2_cycle = c(0.21, 0.06), sigma2_y = c(0.18, 0.05),
    sigma2_u = c(0.07, 0.02)
  )
  expect_true(glance(fit)$converged)
  expect_setequal(names(coef(fit)), rownames(published))
  # The bundled data are a later vintage than the paper's.
  expect_lt(max(abs(coef(fit)[rownames(published)] - published[, 1]) / published[, 2]), 1)
})

test_that("the default panel fit converges and reproduces Tables M.2 to M.11", {
  published <- read.csv(shared_path("reference", "output-gap-published.csv"), na.strings = "")
  fit <- output_gap(gap_formula, shared_data("states_2018"), weights = nominal_gdp, seed = 1)
  expect_true(glance(fit)$converged)
  expect_identical(fit$anchor, "CA")
  expect_lt(as.numeric(utils::object.size(fit)), 50e6)

  both <- merge(tidy(fit), published)
  expect_identical(nrow(both), 512L)
  expect_gte(mean(abs(both$estimate - both$mean) < both$sd / 2), 0.99)

  gap <- pick(components(fit), "output", "cycle")
  at <- function(date) gap$estimate[gap$time == date]
  expect_lt(abs(at("2007-10-01") - at("2010-07-01") - 6.9), 0.5)
  expect_lt(abs(min(gap$estimate) + 4.5), 0.5)
  expect_lt(abs(variance_shares(fit)$estimate[[1]] - 0.62), 0.03)
  expect_lt(abs(mean(okun(fit)$estimate) + 0.3), 0.05)

  expect_identical(glance(fit)$warnings, 0L)

  # The chains cross between the paper's mode and the one whose common trend follows energy.
  energy <- matrix(draws_of(fit, "delta_y")[, "delta_y[WY]"] > 2.2, ncol = 4)
  expect_true(all(colSums(diff(energy) == 1) >= 3))
  modes <- summary(fit)$modes
  expect_gt(modes$share[[1]], 0.8)
  expect_match(modes$trend_leaders[-1], "^WY", all = FALSE)
  expect_false(identical(components(fit, mode = 1)$estimate, components(fit, mode = 2)$estimate))
})

test_that("outlier scales flag 2020", {
  data <- us_years(2000, 2022)
  expect_warning(
    unconverged(output_gap(national_formula, data, draws = 20, thin = 1)),
    "2020 Q2", class = "regcycle_warning_outliers"
  )
  expect_warning(
    fit <- suppressWarnings(
      output_gap(national_formula, data, volatility = "outliers", seed = 1),
      classes = "regcycle_warning_trend"
    ),
    class = "regcycle_warning_volatility"
  )
  scales <- volatility_scales(fit)
  expect_identical(scales$time, data$date)
  expect_identical(scales$time[which.max(scales$estimate)], as.Date("2020-04-01"))
  # One series cannot tell which quarter of the rebound was the outlier.
  expect_gt(sum(scales$probability[format(scales$time, "%Y") == "2020"]), 1.9)
  expect_lt(max(scales$probability[format(scales$time, "%Y") %in% 2015:2018]), 0.1)
})
