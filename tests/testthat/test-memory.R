test_that("the memory limit binds whatever reads a fit", {
  files <- Sys.glob(test_path("fixtures", "format-3-*.rds"))
  source(test_path("fixtures", "readers.R"), local = TRUE)
  # These hand back a few numbers that the fit holds already.
  small <- c("glance", "nobs", "covariance")
  withr::local_options(regcycle.max_memory = 500)
  for (file in files) {
    fit <- readRDS(file)$fit
    readers <- do.call(c, unname(saved_readers[class(fit)]))
    for (name in setdiff(names(readers), small)) {
      expect_error(readers[[name]](fit), class = "regcycle_error_limit", info = paste(file, name))
    }
    expect_input_error(revisions(fit, max(fit$panel$data$date)), "max_memory")
  }
})

test_that("a long forecast is refused under a limit that its fit meets", {
  withr::local_options(regcycle.max_memory = 2e7)
  fit <- quick_gap(draws = 500)
  expect_identical(nrow(forecast(fit, h = 2, by = "unit")), 60L)
  expect_input_error(forecast(fit, h = 1000, by = "unit"), "max_memory")
})
