# A model that only declares itself gets the shared tables, plots, update() and revisions().

mean_model <- function() {
  trend_cycle_model("mean_filter", "regcycle_mean", refit = refit_mean, paths = mean_paths)
}

mean_filter <- function(x, data, shift = 0) {
  model <- mean_model()
  panel <- read_input(model, x, if (!missing(data)) data, call = environment())
  review_fit(new_fit(model, fit_call(match.call(), model), panel, list(shift = shift)))
}

refit_mean <- function(fit, panel, sampling, call) {
  new_fit(mean_model(), fit$call, panel, fit$settings)
}

mean_paths <- function(fit, options, call) {
  values <- fit$panel$values
  means <- rep(colMeans(values, na.rm = TRUE), each = nrow(values))
  filter_paths(fit$panel, array(means + fit$settings$shift, dim(values)))
}

registerS3method("fit_model", "regcycle_mean", function(fit) mean_model(), asNamespace("regcycle"))

test_that("a declared filter has every shared verb", {
  rlang::local_bindings(mean_filter = mean_filter, .env = globalenv())
  states <- few_states()
  fit <- mean_filter(unemployment ~ date | state, states[120:1, ])
  cycle <- states$unemployment - stats::ave(states$unemployment, states$state)
  expect_equal(residuals(fit), rev(cycle))
  expect_equal(augment(fit)$.trend_unemployment, fitted(fit))
  expect_equal(c(as.ts(fit)), cycle)
  expect_equal(pick(components(fit), "unemployment", "cycle")$estimate, cycle)
  expect_identical(nobs(fit), 120L)
  expect_identical(nrow(findings(fit)), 0L)
  for (type in c("trend", "cycle", "heatmap", "map")) expect_draws(autoplot(fit, type))
  expect_no_match(caption_of(autoplot(fit, recessions = us_recessions)), "Bands")
  expect_equal(residuals(update(fit, shift = 1)), rev(cycle) - 1)

  early <- states[states$date < "2008-01-01", ]
  history <- revisions(fit, "2007Q4", "2007Q4")
  expect_equal(history$estimate, residuals(mean_filter(unemployment ~ date | state, early)))
  expect_identical(revisions(fit, vintages = list(early))$estimate, history$estimate)
})

test_that("options are matched as arguments are, and only a model's own are taken", {
  hp <- hp_filter(gap_formula, few_states())
  gap <- quick_gap()
  expect_identical(components(hp, 0.5), components(hp, conf.level = 0.5))
  expect_identical(components(gap, "unit", 2006), components(gap, ref = 2006, by = "unit"))
  expect_identical(fitted(gap, 2006), fitted(gap, reference = 2006))
  expect_input_error(components(hp, reference = 2006), "reference")
  expect_input_error(components(hp, conf.level = NULL), "conf.level")
  expect_input_error(augment(gap, by = "aggregate"), "by")
  expect_input_error(components(gap, by = "unit", by = "unit"), "twice")
  regimes <- readRDS(test_path("fixtures", "format-2-regimes.rds"))$fit
  expect_input_error(okun(regimes), "hp_filter.*potential_output")
})

test_that("the heat map and the map show the cycles of components()", {
  for (fit in list(hp_filter(gap_formula, few_states()), quick_gap())) {
    options <- if (inherits(fit, "regcycle_gap")) list(by = "unit", reference = "sample")
    cycles <- pick(do.call(components, c(list(fit), options)), "unemployment", "cycle")
    heat <- autoplot(fit, "heatmap", series = "unemployment", units = unique(cycles$unit))
    expect_equal(heat$data$estimate, cycles$estimate)
    tiles <- autoplot(fit, "map", series = "unemployment", time = "2009Q2")$data
    wanted <- cycles[cycles$time == "2009-04-01", ]
    expect_equal(tiles$estimate[match(wanted$unit, tiles$code)], wanted$estimate)
    expect_match(autoplot(fit, "map")$labels$title, "2010 Q4")
    expect_input_error(autoplot(fit, "map", time = 1990), "1990 Q4")
    expect_input_error(autoplot(fit, "heatmap", conf.level = 0.5), "cannot use")
  }
})
