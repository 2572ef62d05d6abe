us <- us_years(2005, 2019)
us[["{use} %s"]] <- 80 - 1.5 * us$unemployment + sin(seq_len(nrow(us)))
nation <- quick_potential(national_formula, us)
indicated <- quick_potential(100 * log(gdp) ~ date, us, indicators = ~`{use} %s`)
pooled <- quick_potential(weights = nominal_gdp)
apart <- quick_potential(weights = nominal_gdp, pool = FALSE)

panels_of <- function(plot) {
  gsub("\n", "", as.character(ggplot2::ggplot_build(plot)$layout$layout$panel))
}

test_that("every plot draws", {
  for (type in setdiff(names(fit_model(pooled)$plots), c("natural_rate", "prior", "sources"))) {
    expect_draws(autoplot(pooled, type))
  }
  for (type in c("cycle", "impulse", "shares", "prior")) expect_draws(autoplot(indicated, type))
  expect_draws(autoplot(apart, "shares"))
})

test_that("plots of paths show components(), with the latest value above", {
  gap <- pick(components(nation, conf.level = 0.5), "output", "cycle")
  plot <- autoplot(nation, conf.level = 0.5, recessions = us_recessions)
  expect_equal(built_layers(plot, "GeomLine")[[1]]$y, gap$estimate)
  expect_equal(built_layers(plot, "GeomRibbon")[[1]]$ymin, gap$conf.low)
  latest <- one_decimal(gap$estimate[[nrow(gap)]])
  expect_match(plot$labels$subtitle, paste0("Gap in 2019 Q4: ", latest, "% of potential \\(50%"))

  plot <- autoplot(nation, "growth")
  expect_equal(built_layers(plot, "GeomLine")[[1]]$y, path_of(nation, component = "growth"))
  expect_length(built_layers(plot, "GeomHline"), 0)

  plot <- autoplot(pooled, "natural_rate")
  expect_equal(plot$data, autoplot(pooled, "unemployment")$data)
  rate <- plot$data$estimate[plot$data$line == "Natural rate"]
  expect_equal(rate, path_of(pooled, "unemployment", "trend"))
  expect_match(caption_of(plot), "not the official rate")
  expect_equal(panels_of(autoplot(pooled, "growth", units = c("TX", "CA"))), c("TX", "CA"))
})

test_that("an indicator is never called unemployment", {
  expect_input_error(autoplot(indicated, "unemployment"), "needs unemployment")
  expect_input_error(autoplot(indicated, "okun"), "needs unemployment")
  name <- indicated$panel$series[[2]]
  expect_equal(autoplot(indicated, "trend", series = name)$labels$title, "Series and trend")
  expect_equal(panels_of(autoplot(indicated, "impulse")), indicated$panel$series)
})

test_that("plots say what they rest on", {
  expect_match(autoplot(apart, "impulse")$labels$title, "each unit's own cycle")
  us$gdp[nrow(us)] <- NA
  expect_match(caption_of(autoplot(quick_potential(national_formula, us))), "2019 Q4 is missing")
  expect_input_error(autoplot(nation, "units"), "compares units")
  expect_input_error(autoplot(nation, reference = 2006), "reference")
})

test_that("common variances have their own panels of the prior", {
  plot <- autoplot(pooled, "prior", terms = "sigma2_cycle")
  expect_equal(panels_of(plot), c("log sigma2_cycle, common", "log sigma2_cycle"))
  expect_match(caption_of(plot), "differs by unit")
  expect_no_match(caption_of(autoplot(pooled, "prior", units = "TX")), "differs by unit|No proper")
})

test_that("the fan chart takes trend growth", {
  plot <- autoplot(forecast(nation), "growth", fan = forecast(nation, conf.level = 0.5))
  expect_draws(plot)
  expect_equal(plot$labels$y, "Percent a year")
})
