# Fits saved by any release must give what that release gave, and can be updated and continued.

source(test_path("fixtures", "readers.R"), local = TRUE)
files <- Sys.glob(test_path("fixtures", "format-*.rds"))
quiet <- function(code) suppressMessages(suppressWarnings(code, classes = "regcycle_warning"))

# The parts of `x` that `old` has, since later releases may add columns.
parts_in <- function(old, x) {
  if (is.list(old)) Map(parts_in, old, x[names(old)]) else x
}

test_that("every method gives the values that the saving release gave", {
  expect_setequal(sub("format-([0-9]+)-.*", "\\1", basename(files)), as.character(1:fit_format))
  for (file in files) {
    saved <- readRDS(file)
    fit <- saved$fit
    expect_equal(coef(fit), saved$coef)
    paths <- if (inherits(fit, "regcycle_recession")) regimes(fit)$probability else c(as.ts(fit))
    expect_equal(paths, saved$paths)
    expect_output(print(fit), "Sampl")
    recorded <- readRDS(sub("format-([^/]*)$", "results-\\1", file))
    found <- read_saved(fit)
    for (name in names(recorded)) {
      old <- recorded[[name]]
      expect_equal(parts_in(old, found[[name]]), parts_in(old, old), info = paste(file, name))
    }
  }
})

test_that("converting a fit changes neither its data nor its draws", {
  for (file in files) {
    old <- readRDS(file)$fit
    new <- current_fit(old)
    expect_identical(new$format, fit_format)
    expect_identical(new[["run"]], old[["run"]])
    moved <- c("output_periods", "output_offset", "reported")
    if (old$format >= 7) moved <- NULL
    parts <- setdiff(names(old$panel), c("formula", moved))
    expect_identical(new$panel[parts], old$panel[parts])
    expect_identical(new$prior, old$prior)
    if (is.matrix(old$panel$reported)) {
      expect_identical(new$panel$reported[, , 1], old$panel$reported)
    }
    expect_identical(current_fit(new), new)
  }
})

test_that("an older potential-output fit gains today's prior", {
  fit <- readRDS(test_path("fixtures", "format-4-economy.rds"))$fit
  expect_identical(current_fit(fit)$settings$prior, potential_prior())
})

test_that("a pooled panel keeps the joint model", {
  fit <- readRDS(test_path("fixtures", "format-5-potential.rds"))$fit
  expect_true(is_joint(quiet(update(fit, seed = 2))))
  expect_true(is_regional(quiet(update(fit, pool = TRUE))))
})

test_that("an annual fit keeps the model that was converted to years", {
  fit <- readRDS(test_path("fixtures", "format-6-yearly.rds"))$fit
  expect_identical(subperiods(quiet(update(fit, draws = 30))), 1)
  expect_identical(subperiods(quiet(update(fit))), 4)
})

test_that("a saved fit is updated to the fit that its call makes today", {
  for (file in files) {
    fit <- readRDS(file)$fit
    data <- fit$panel$data
    sampled <- inherits(fit, "regcycle_sampled")
    seed <- if (sampled) list(seed = 1)
    call <- rlang::call_modify(current_fit(fit)$call, x = fit$panel$formula, data = data)
    if (!is.null(call$covariates)) call$covariates <- fit$settings$covariates
    direct <- quiet(eval(call))
    expect_identical(coef(quiet(update(fit))), coef(direct))
    expect_identical(coef(quiet(rlang::exec(update, fit, data = data, !!!seed))), coef(direct))
    expect_identical(nobs(quiet(update(fit, data = data[-1, ]))), nobs(fit) - 1L)
    for (history in list(quiet(revisions(fit, max(data$date))),
                         quiet(revisions(fit, vintages = list(data))))) {
      expect_identical(history$estimate, vintage_estimates(direct)$estimate)
    }
    if (sampled) expect_draws(autoplot(fit, "prior"))
    if (inherits(fit, "regcycle_clusters")) {
      folds <- function(fit) quiet(cross_validate(fit, 1, 2, draws = 20, warmup = 20, thin = 1))
      expect_identical(folds(fit), folds(direct))
    }
  }
})

test_that("a saved fit's chains go on to the posterior that fresh chains of its model sample", {
  for (file in Filter(function(file) inherits(readRDS(file)$fit, "regcycle_sampled"), files)) {
    fit <- readRDS(file)$fit
    longer <- quiet(update(fit, draws = 3000))
    kept <- fit$run$variables$term %in% c("mu", "theta1", "mu0", "sigma2")
    expect_identical(longer$run$draws[1:20, , kept], fit$run$draws[, , kept])
    fresh <- quiet(update(fit, draws = 3000, seed = 2))
    # A new fit has today's prior.
    if (inherits(fit, "regcycle_potential")) {
      fresh <- sample_potential(replace(fresh, "prior", fit["prior"]), NULL)
    }
    tables <- lapply(list(longer, fresh), function(fit) {
      table <- tidy(fit)
      table[table$term %in% c("mu", "theta1", "mu0", "sigma2"), ]
    })
    variances <- lapply(tables, function(table) table$std.error^2 / table$ess_bulk)
    distance <- (tables[[1]]$estimate - tables[[2]]$estimate) / sqrt(Reduce(`+`, variances))
    expect_lt(max(abs(distance)), 4.5, label = file)
  }
})

test_that("what a saved gap simulates on demand is what the release that saved it gave", {
  fit <- readRDS(test_path("fixtures", "format-1-gap.rds"))$fit
  expect_equal(sum(components(fit, by = "unit")$std.error, na.rm = TRUE), 269.567646093)
  expect_equal(sum(forecast(fit, 2)$conf.low), 5743.78515508)
  expect_equal(sum(simulate(fit, seed = 1)$unemployment), 470.193415715)
})

test_that("a fit holds no environment of the user's, and one from the future is refused", {
  bulky <- numeric(1e6)
  fit <- output_gap(cbind(output = 100 * log(gdp), unemployment) ~ date, us_years(2010, 2019),
                    seed = length(bulky))
  expect_lt(length(serialize(fit, NULL)), 8 * length(fit$run$draws) + 1e5)
  fit$format <- fit$format + 1L
  expect_input_error(tidy(fit), "later version")
  expect_input_error(components(fit), "later version")
})
