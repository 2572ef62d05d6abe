data <- annual_states()
data$annual[data$state == "TX" & data$year == 2010] <- NA
fit <- quick_annual(data, total = 100 * log(national))

test_that("components() estimates output, and says where", {
  table <- components(fit, by = "unit")
  expect_named(table[9:10], c("estimated", "extrapolated"))
  part <- function(name) table[table$series == "output" & table$component == name, ]
  output <- part("observed")
  expect_equal(output$estimate, part("trend")$estimate + part("cycle")$estimate, tolerance = 1e-6)
  means <- stats::ave(output$estimate, data$state, data$year)
  expect_lt(max(abs(means - 100 * log(data$annual)), na.rm = TRUE), 0.05)
  expect_true(all(output$std.error > 0))
  expect_equal(output$extrapolated, is.na(data$annual))
  expect_equal(part("growth")$extrapolated, is.na(data$annual))
  is_data <- table$series == "unemployment" & table$component == "observed"
  expect_equal(table$estimated, !is_data)
  expect_equal(is.na(table$conf.low), is_data)
  expect_identical(table$estimate[is_data], data$unemployment)

  total <- components(fit)
  expect_equal(total$extrapolated, total$series == "output" & total$time >= "2010-01-01")
  expect_equal(is.na(total$std.error), !total$estimated)
  expect_equal(ncol(components(quick_potential())), 8)
})

test_that("monthly estimates average back to quarterly output", {
  withr::local_seed(1)
  cycle <- 2 * sin(1:72 / 8)
  level <- 900 + 0.2 * (1:72) + cycle + stats::rnorm(72, sd = 0.3)
  quarter <- (0:71) %/% 3
  months <- data.frame(
    month = seq(as.Date("2001-01-01"), by = "month", length.out = 72),
    output = stats::ave(level, quarter),
    unemployment = 6 - 0.5 * cycle + stats::rnorm(72, sd = 0.05)
  )
  monthly <- quick_annual(months, x = cbind(output, unemployment) ~ month, output_frequency = 4)
  output <- path_of(monthly, "output", "observed")
  expect_lt(max(abs(stats::ave(output, quarter) - months$output)), 0.05)
  # Repeating each quarter's figure would average back too.
  expect_lt(sd(output - level), 0.9 * sd(months$output - level))
})

test_that("with a total alone, published output stays data", {
  early <- transform(data, gdp = ifelse(year > 2010, NA, gdp))
  alone <- quick_potential(data = early, total = 100 * log(national))
  output <- subset(components(alone, by = "unit"), series == "output" & component == "observed")
  expect_equal(output$estimated, is.na(early$gdp))
  expect_equal(is.na(output$std.error), !is.na(early$gdp))
  expect_false(anyNA(output$estimate))
  expect_output(print(alone), "Output ends in 2010 Q4")
})

test_that("the other methods read the fit", {
  expect_output(print(fit), "Output is annual and ends in 2009 to 2010, by unit")
  expect_output(print(fit), "total is used, up to 2012 Q2")
  expect_output(print(fit), "22 missing values")
  expect_equal(summary(fit)$units$observed, rep(FALSE, 3))
  expect_equal(sum(summary(fit)$common$term == "sigma2_total"), 1)
  expect_true(all(forecast(fit, h = 2)$extrapolated))
  expect_equal(augment(fit)$annual, data$annual)
  expect_false(anyNA(as.ts(fit, "observed", by = "unit")))
  expect_equal(is.na(simulate(fit, seed = 1)$output), is.na(data$annual) | data$quarter != 4)
  both <- compare_fits(annual = fit, full = quick_potential(data = data, weights = gdp))
  expect_equal(both$estimate[both$model == "annual"], path_of(fit))
})

test_that("plots tell estimates from data, and show where output stops", {
  plot <- autoplot(fit, "potential", units = c("CA", "TX"))
  expect_draws(plot)
  stops <- built_layers(plot, "GeomVline")[[1]]
  ends <- as.Date(c("2010-10-01", "2009-10-01"))
  expect_equal(as.double(stops$xintercept[order(stops$PANEL)]), as.double(ends))
  lines <- built_layers(plot, "GeomLine")
  expect_equal(vapply(lines, function(line) sum(!is.na(line$y)), 0), c(60, 60))
  expect_match(caption_of(plot), "Output is annual.*total is used.*Dashed.*dotted")
  expect_no_match(caption_of(autoplot(fit, "natural_rate")), "Dashed|dotted")
  expect_equal(nrow(built_layers(autoplot(fit, "heatmap"), "GeomSegment")[[1]]), 3)
  future <- autoplot(forecast(fit, h = 4))
  expect_draws(future)
  expect_equal(nrow(built_layers(future, "GeomVline")[[1]]), 1)
})

test_that("update() keeps, replaces and drops the total and the frequency", {
  masked <- transform(data, total = 0)
  expect_identical(quietly_update(fit, data = masked)$run$draws, fit$run$draws)
  expect_identical(quietly_update(fit, seed = 1)$run$draws, fit$run$draws)
  shifted <- quietly_update(fit, data = masked, total = 100 * log(national) + total + 1)
  expect_equal(shifted$panel$total, fit$panel$total + 1)
  expect_equal(quietly_update(shifted, seed = 2)$panel$total, shifted$panel$total)
  without <- quietly_update(fit, total = NULL)
  expect_identical(without$run$draws, quick_annual(data)$run$draws)
  expect_false("total" %in% names(without$settings))
  steps <- suppressWarnings(quietly_update(without, output_frequency = NULL))
  expect_equal(c(steps$panel$values[, , 1]), 100 * log(data$annual))
  again <- quietly_update(steps, output_frequency = 1, total = ~ 100 * log(national))
  expect_identical(again$run$draws, fit$run$draws)
  expect_equal(nrow(quietly_update(fit, draws = 30)$run$draws), 30)
})

test_that("a total from outside the data is kept, and follows its rows", {
  saved <- local({
    outside <- 100 * log(data$national)
    serialize(quick_annual(data, total = outside), NULL)
  })
  shorter <- quietly_update(unserialize(saved), data = data[data$year < 2012, ])
  expect_equal(shorter$panel$total, fit$panel$total[1:28])
})

test_that("a vintage that ends in mid-year does not see that year's figure", {
  vintage <- function(fit, ...) unconverged(revisions(fit, ...))$estimate
  cut <- data[data$date < "2009-07-01", ]
  cut$annual[cut$year == 2009] <- NA
  direct <- path_of(quick_annual(cut, total = 100 * log(national)))
  expect_equal(vintage(fit, "2009Q2", "2009Q2"), direct)
  expect_equal(vintage(fit, vintages = list(cut)), direct)
  weighted <- quick_annual(data, total = 100 * log(national), weights = annual)
  expect_equal(vintage(weighted, "2009Q2", "2009Q2"), direct, tolerance = 1e-6)
})
