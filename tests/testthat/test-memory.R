test_that("the memory limit binds whatever reads a fit", {
  files <- Sys.glob(test_path("fixtures", "format-3-*.rds"))
  source(test_path("fixtures", "readers.R"), local = TRUE)
  # These hand back a few numbers that the fit holds already.
  small <- c("glance", "nobs", "covariance", "findings")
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

test_that("when R has no room for a filter's result, its input is not leaked", {
  skip_if_not_installed("callr")
  found <- callr::r(function() {
    used <- function() gc()["Vcells", 2]
    regcycle::hp_filter(1:9 %% 4, lambda = 1)
    before <- used()
    values <- stats::rnorm(1e7)
    spec <- list(lambda = 1, smoothness = numeric(), rho = numeric(), joint = FALSE, periods = 1e7,
                 long = FALSE)
    # R sets no limit below its present heap, so the room that is left there is filled.
    mem.maxVSize(gc()["Vcells", 4] + 1)
    filler <- numeric(max(mem.maxVSize() - used() - 40, 0) * 2^17)
    error <- tryCatch(regcycle:::rust_value(regcycle:::rs_hp_fit(spec, values)), error = class)
    rm(values, filler)
    list(error = error, leaked = used() - before)
  })
  expect_true("regcycle_error_memory" %in% found$error)
  # The input takes 76 MB.
  expect_lt(found$leaked, 20)
})
