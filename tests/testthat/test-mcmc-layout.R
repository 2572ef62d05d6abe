saved_fit <- function(name) readRDS(test_path("fixtures", paste0(name, ".rds")))$fit

test_that("the layout gives the variables that every release saved", {
  columns <- c("term", "unit", "index", "role")
  for (format in 1:2) {
    for (model in c("gap", "national", "clusters", "regimes")) {
      fit <- current_fit(saved_fit(sprintf("format-%d-%s", format, model)))
      is_gap <- inherits(fit, "regcycle_gap")
      variables <- if (is_gap) gap_variables(fit) else recession_variables(fit_spec(fit))
      expect_identical(variables, fit$run$variables[columns])
    }
  }
})

test_that("a block's last axis varies fastest, and its labels are joined", {
  axes <- list(regime = 2:3, number = 1L, unit = 1:2)
  block <- list(term = "x", role = "latent", size = 4, axes = axes)
  expect_identical(
    block_variables(block, list(regime = c("a", "b", "c"))),
    mcmc_variables("x", "latent", c(1, 2, 1, 2), c("b,1", "b,1", "c,1", "c,1"))
  )
  empty <- list(term = "x", role = "latent", size = 0, axes = list(number = integer()))
  expect_identical(nrow(block_variables(empty, list())), 0L)
  expect_error(
    block_variables(block, list(regime = c("a", "b"))), "regime",
    class = "regcycle_error_internal"
  )
})

test_that("R's table of transitions agrees with the layout", {
  growth <- matrix(sin(1:60), 20)
  design <- cbind(intercept = rep(1, 3))
  for (clusters in c(0, 1, 4)) {
    variables <- recession_variables(recession_spec(growth, design, clusters, regime_prior()))
    p <- variables[variables$term == "p", ]
    expect_identical(p$index, transition_cells(clusters)$index)
    expect_identical(p$role == "parameter", transition_cells(clusters)$free)
  }
})

test_that("subsets of a draw are asked for by name", {
  spec <- gap_spec(current_fit(saved_fit("format-2-gap")))
  expect_setequal(layout_terms(spec, "parameters"), names(spec$prior))
  expect_error(layout_terms(spec, "labelled"), "labelled", class = "regcycle_error_internal")
})

test_that("the gap's prior reaches Rust by name", {
  fit <- current_fit(saved_fit("format-2-gap"))
  shuffled <- fit
  shuffled$prior <- lapply(fit$prior, function(x) x[rev(rownames(x)), rev(colnames(x))])
  more <- function(fit) suppressMessages(unconverged(update(fit, draws = 22)))$run$draws
  expect_identical(more(shuffled), more(fit))
})

test_that("an older fit's tuning is wrapped with its version, which Rust checks", {
  for (format in 1:2) {
    old <- saved_fit(sprintf("format-%d-gap", format))
    new <- current_fit(old)
    expect_identical(new$tuning, list(version = format, values = old$atlas))
    expect_false("atlas" %in% names(new))
    expect_identical(current_fit(new), new)
    expect_null(current_fit(saved_fit(sprintf("format-%d-national", format)))$tuning)
  }
  expect_identical(quick_gap()$tuning$version, 2L)
  new$tuning$version <- 99L
  expect_input_error(update(new, draws = 22), "version 99")
})
