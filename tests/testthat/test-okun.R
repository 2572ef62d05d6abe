us <- us_years(1990, 2019)

test_that("a filter's other direction is that of the series in the other order", {
  swapped <- cbind(unemployment, output = 100 * log(gdp)) ~ date
  ragged <- within(us, gdp[1:2] <- NA)
  for (filter in c(filter_fitters(), hp_filter, function(...) hp_filter(..., joint = TRUE))) {
    fit <- filter(national_formula, ragged)
    other <- filter(swapped, ragged)
    for (method in c("two-step", if (inherits(fit, "regcycle_hp")) "covariance")) {
      reversed <- okun(fit, method, response = "unemployment")
      expect_equal(reversed, okun(other, method), tolerance = 1e-4)
      expect_identical(okun(fit, method, response = "output"), okun(fit, method))
      expect_lt(reversed$estimate * okun(fit, method)$estimate, 1)
    }
  }
})

test_that("a model's other direction is the reciprocal of each draw", {
  renamed <- cbind(y = 100 * log(gdp), x = unemployment) ~ date
  for (fit in list(quick_potential(renamed, us), quick_gap(renamed, us))) {
    inverse <- 1 / (draws_of(fit, "theta1") + draws_of(fit, "theta2"))
    reversed <- okun(fit, response = "output")
    expect_equal(c(reversed$estimate, reversed$conf.low), unname(quantile(inverse, c(0.5, 0.05))))
    expect_identical(okun(fit, response = "y"), reversed)
    expect_match(printed(reversed), "^Okun's coefficient: points of `y` per point of `x`")
    expect_match(printed(okun(fit)), "^Okun's coefficient: points of `x` per point of `y`")
    expect_input_error(okun(fit, response = "gdp"), "response")
  }
})

test_that("a slope is called Okun's only if one series is unemployment", {
  for (filter in c(hp_filter, hamilton_filter)) {
    fit <- filter(100 * log(cbind(gdp, gdp_potential)) ~ date, us)
    expect_no_match(c(printed(summary(fit)), printed(okun(fit))), "Okun")
    expect_match(printed(summary(fit)), "Slope of the cycles: points of `gdp` per point of")
    expect_no_match(autoplot(fit, "okun")$labels$title, "Okun")
    fit <- filter(cbind(UNRATE = unemployment, GDPC1 = 100 * log(gdp)) ~ date, us)
    expect_match(printed(summary(fit)), "Okun's coefficient: points of `UNRATE` per point")
    expect_identical(okun(fit, response = "output")$response, "GDPC1")
    expect_match(autoplot(fit, "okun")$labels$title, "Okun's law")
  }
})
