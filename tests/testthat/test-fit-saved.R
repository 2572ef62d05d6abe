# Fits saved by any release must stay readable by every method.

readers <- list(
  regcycle_fit = list(
    tidy, glance, augment, coef, fitted, residuals, nobs, as.ts, summary,
    function(fit) forecast(fit, 2), function(fit) simulate(fit, seed = 1),
    function(fit) ggplot2::ggplot_build(autoplot(fit)), update,
    function(fit) revisions(fit, max(augment(fit)$date))
  ),
  regcycle_hp = list(components, okun, cycle_covariance),
  regcycle_sampled = list(
    diagnose, posterior::as_draws, function(fit) update(fit, draws = 30),
    function(fit) update(fit, data = fit$panel$data),
    function(fit) ggplot2::ggplot_build(autoplot(fit, "prior"))
  ),
  regcycle_gap = list(
    components, okun, variance_shares, impulse_response, volatility_scales,
    function(fit) components(fit, by = "unit", reference = 2006)
  ),
  regcycle_recession = list(regimes, transitions, episodes),
  regcycle_clusters = list(
    cluster_membership, function(fit) tidy(fit, "membership"),
    function(fit) cross_validate(fit, 1, folds = 2, draws = 20, warmup = 20, thin = 1)
  )
)

test_that("every method reads every saved fit", {
  files <- list.files(test_path("fixtures"), "^format-.*[.]rds$", full.names = TRUE)
  expect_gte(length(files), 5)
  for (file in files) {
    saved <- readRDS(file)
    fit <- saved$fit
    expect_equal(coef(fit), saved$coef)
    paths <- if (inherits(fit, "regcycle_recession")) regimes(fit)$probability else c(as.ts(fit))
    expect_equal(paths, saved$paths)
    expect_output(print(fit), "Sampl")
    for (reader in unlist(readers[class(fit)])) {
      result <- suppressMessages(suppressWarnings(reader(fit), classes = "regcycle_warning"))
      expect_gt(length(result), 0)
    }
  }
})

test_that("what a saved gap simulates on demand is what the release that saved it gave", {
  fit <- readRDS(test_path("fixtures", "format-1-gap.rds"))$fit
  expect_equal(sum(components(fit, by = "unit")$std.error, na.rm = TRUE), 269.567646093)
  expect_equal(sum(forecast(fit, 2)$conf.low), 5743.78515508)
  expect_equal(sum(simulate(fit, seed = 1)$unemployment), 470.193415715)
})

test_that("a gap of format 1 gains a shear of zeros and loses nothing", {
  atlas_lists <- function(x) {
    if (length(x) > 0) c(list(x[1 + seq_len(x[[1]])]), atlas_lists(x[-seq_len(1 + x[[1]])]))
  }
  old <- readRDS(test_path("fixtures", "format-1-gap.rds"))$fit
  new <- current_fit(old)
  lists <- atlas_lists(new$atlas)
  shears <- seq(5, length(lists), by = 10)
  expect_identical(lists[-shears], atlas_lists(old$atlas))
  expect_identical(unique(lists[shears]), list(double(4 * 45)))
  rest <- setdiff(names(old), c("format", "atlas"))
  expect_identical(new[rest], old[rest])
  expect_identical(current_fit(new), new)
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
