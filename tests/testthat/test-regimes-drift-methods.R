# Reading, forecasting and refitting drifting fits of simulated data.

both <- function() list(drifting_fit(), drifting_fit("regimes"))
term_mean <- function(fit, term) unname(colMeans(term_draws(fit$run, term)))

test_that("the tables agree on the trend, as of the last period", {
  for (fit in both()) {
    trend <- components(fit)
    expect_named(trend, c(
      "time", "unit", "series", "component", "estimate", "std.error", "conf.low", "conf.high"
    ))
    table <- tidy(fit)
    last <- trend[trend$time == max(trend$time), ]
    expect_equal(last$estimate, table$estimate[table$term == "mu0"], tolerance = 0.02)
    expect_equal(last$std.error, table$std.error[table$term == "mu0"], tolerance = 0.1)
    panel <- inherits(fit, "regcycle_clusters")
    own <- intersect(c("depth", "sigma2_common", "sigma2_trend"), table$term)
    expect_equal(own, if (panel) c("depth", "sigma2_common") else "sigma2_trend")
    expect_true(all(components(fit, 0.5)$conf.low > trend$conf.low))

    rows <- augment(fit)
    expect_equal(rows$.fitted + rows$.resid, c(as.ts(fit, "observed")))
    expanding <- rows$.recession < 0.001
    expect_equal(rows$.fitted[expanding], trend$estimate[expanding], tolerance = 0.02)
    expect_equal(mean((rows$.fitted - trend$estimate)[rows$.recession > 0.9]), -5, tolerance = 0.15)
    expect_equal(summary(fit)$parameters, table)
    expect_output(print(summary(fit)), "drifting.*mu0.*Episodes")
  }
  expect_output(print(drifting_fit("regimes")), "as of 2019 Q4: 2[.]. in expansion")
  expect_input_error(components(planted_fit()), "trend = \"drifting\"")
  expect_input_error(components(drifting_fit(), 2), "conf.level")
})

test_that("forecasts sum to one, widen, and agree with their simulation", {
  ahead <- forecast(drifting_fit(), 12)
  expect_equal(c(tapply(ahead$probability, ahead$time, sum)), rep(1, 12), ignore_attr = TRUE)
  for (fit in both()) {
    growth <- forecast(fit, 400, type = "growth")
    by_unit <- function(x) matrix(x, 400)
    width <- by_unit(growth$conf.high - growth$conf.low)
    expect_true(all(width[1, ] < width[20, ] & width[20, ] < width[400, ]))

    # Quantiles at many levels, averaged, are the mean of the simulated futures.
    middles <- vapply(ppoints(25, 0.5), function(level) {
      with(forecast(fit, 4, type = "growth", conf.level = level), (conf.low + conf.high) / 2)
    }, double(4 * ncol(fit$growth)))
    expect_lt(max(abs(rowMeans(middles) - by_unit(growth$estimate)[1:4, ])), 0.2)
  }
})

test_that("mean growth follows the forecast probabilities, whatever the horizon asked for", {
  for (fit in both()) {
    growth <- matrix(forecast(fit, 20, type = "growth")$estimate, 20)
    chance <- matrix(forecast(fit, 20, "unit")$probability, 20)
    expected <- t(term_mean(fit, "mu0") + term_mean(fit, "mu1") * t(chance))
    expect_lt(max(abs(growth - expected)), 0.05)
    # The filter is run on simulated trends, so the two agree only to Monte Carlo error.
    expect_lt(max(abs(forecast(fit, 1, type = "growth")$estimate - growth[1, ])), 0.005)
  }
})

test_that("simulated histories keep the trend, with new recessions and noise", {
  for (fit in both()) {
    new <- simulate(fit, 100, seed = 1)
    expect_identical(simulate(fit, 100, seed = 1), new)
    away <- new[[4]] - components(fit)$estimate
    early <- new$time < as.Date("1995-01-01")
    expect_lt(max(abs(tapply(away[!new$.recession], early[!new$.recession], mean))), 0.1)
    expect_equal(mean(away[new$.recession]), -5, tolerance = 0.15)
    expect_equal(sd(away[!new$.recession]), 1.1, tolerance = 0.2)
    expect_lt(abs(cor(new$.recession, rep(c(fit$paths$unit_smoothed), 100))), 0.1)
  }
})

test_that("update() gives the fit of a direct call, with new data or the other trend", {
  growth <- drifting_growth()[, 2:6]
  earlier <- window(growth, end = 2010)
  same <- function(new, direct) {
    expect_identical(new$run$draws, direct$run$draws)
    expect_identical(new[["drift"]], direct[["drift"]])
  }
  for (clusters in list(1, NULL)) {
    fit <- quick_drift(growth, clusters)
    same(unchecked(update(fit, data = earlier)), quick_drift(earlier, clusters))
    constant <- unchecked(update(fit, trend = "constant"))
    expect_null(constant[["drift"]])
    expect_equal(constant$growth, clip_growth(matrix(growth, 120)))
    same(unchecked(update(constant, trend = "drifting")), fit)
    same(unchecked(update(constant, data = earlier, trend = "drifting")),
         quick_drift(earlier, clusters))

    longer <- unchecked(update(fit, draws = 200))
    expect_identical(term_draws(longer$run, "mu0")[1:50, ], term_draws(fit$run, "mu0")[1:50, ])
    expect_equal(draw_count(longer), 400)
    expect_equal(components(longer)$estimate, components(fit)$estimate, tolerance = 0.05)
  }
})

test_that("a fit saved before the trend could drift can be told to", {
  quiet <- function(code) suppressMessages(unchecked(code))
  for (file in Sys.glob(test_path("fixtures", paste0("format-[1-3]-", c("clu", "reg"), "*.rds")))) {
    old <- readRDS(file)$fit
    expect_input_error(components(old), "constant")
    call <- rlang::call_modify(old$call, x = old$panel$formula, data = old$panel$data)
    if (!is.null(call$covariates)) call$covariates <- old$settings$covariates
    direct <- quiet(eval(rlang::call_modify(call, trend = "drifting")))
    new <- expect_no_warning(quiet(update(old, trend = "drifting", prior = old$settings$prior)))
    expect_identical(components(new), components(direct))
  }
})

test_that("a vintage is scaled by its own data alone", {
  growth <- drifting_growth()[, 2:6]
  for (clusters in list(1, NULL)) {
    history <- unchecked(revisions(quick_drift(growth, clusters), "2015Q2", "2015Q2"))
    direct <- quick_drift(window(growth, end = 2015.25), clusters)
    expect_identical(history$estimate, vintage_estimates(direct)$estimate)
  }
})

test_that("a held-out block reaches neither its fold's scale nor its clipping", {
  growth <- drifting_growth()
  wild <- growth
  wild[41:80, ] <- 3 * growth[41:80, ] - 10
  fits <- lapply(list(growth, wild), quick_drift, draws = 10, warmup = 20)
  folds <- lapply(fits, fold_data, block = 41:80, call = NULL)
  expect_true(all(fits[[2]]$drift$scale > fits[[1]]$drift$scale))
  expect_identical(folds[[1]]$drift, folds[[2]]$drift)
  expect_identical(folds[[1]]$growth[-(41:80), ], folds[[2]]$growth[-(41:80), ])
  expect_equal(sd(folds[[1]]$drift$clusters$scale[, 1]), 0)
  expect_gt(sd(folds[[1]]$drift$independent$scale[, 1]), 0)
})

test_that("cross-validation prefers the planted cluster", {
  table <- unchecked(cross_validate(drifting_fit(), 0:1, folds = 4, draws = 100, thin = 1))
  expect_equal(table$clusters[[which.max(table$log_predictive)]], 1)
  expect_gt(min((max(table$log_predictive) - table$log_predictive)[-2] /
                  table$log_predictive_se[-2]), 2)
})

test_that("cross-validation scores a fold that has one unit left", {
  growth <- drifting_growth()[, 3:4]
  growth[31:120, 2] <- NA
  expect_message(
    table <- unchecked(cross_validate(quick_drift(growth), 0:1, 2, draws = 20, warmup = 20)),
    class = "regcycle_message_left_out"
  )
  expect_true(all(is.finite(c(table$score, table$log_predictive))))
})

test_that("the plots show the trend, and the prior of every parameter", {
  for (fit in both()) {
    plot <- autoplot(fit, "growth", units = "d", conf.level = 0.5, recessions = us_recessions)
    expect_draws(plot)
    expect_equal(plot$data$conf.low, subset(components(fit, 0.5), unit == "d")$conf.low)
    expect_draws(autoplot(fit, "prior"))
    draws <- withr::with_seed(1, recession_prior_draws(fit, 4000, 1))
    expect_setequal(unique(draws$term), tidy(fit)$term)
    depth <- -draws$value[draws$term == "mu1"] / fit$drift$scale[120, 1]
    expect_equal(c(mean(depth), var(depth)), c(1.75, 0.5), tolerance = 0.05)
  }
  expect_input_error(autoplot(planted_fit(), "growth"), "trend = \"drifting\"")
})
