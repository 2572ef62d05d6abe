test_that("each region runs until it has converged, its gap's path included", {
  fit <- quick_potential(data = few_states(end = "2019-01-01"), chains = 2, draws = 300,
                         warmup = NULL, thin = NULL)
  expect_true(glance(fit)$converged)
  expect_gt(length(unique(vapply(fit$run$regions, `[[`, 0, "sweeps"))), 1)
  table <- diagnose(fit)
  expect_setequal(table$unit[startsWith(table$term, "unit_gap[")], names(fit$weights))
  alpha <- posterior::extract_variable_matrix(posterior::as_draws(fit), "alpha[NV]")
  row <- table[table$term == "alpha" & table$unit == "NV", ]
  expect_equal(c(row$rhat, row$ess_bulk), c(posterior::rhat(alpha), posterior::ess_bulk(alpha)))
  expect_false(any(grepl("unit_gap|state", posterior::variables(posterior::as_draws(fit)))))

  stuck <- fit$run$variables$term == "unit_gap" & fit$run$variables$unit == 3
  fit$run$variables$rhat[stuck] <- 1.2
  fit$run$converged <- FALSE
  named <- find_unconverged(fit)
  expect_identical(named$unit, 3L)
  expect_match(named$message, "of \"NV\" have not converged: largest R-hat 1.200")
  expect_match(named$remedy, "the other 4 have converged")
  fit$national$run$converged <- FALSE
  expect_match(find_unconverged(fit)$message, "fit of the nation")
})

test_that("a region's parameters do not depend on the other regions' data", {
  states <- few_states()
  national <- quick_potential(national_formula, summed_states(states))
  alpha <- function(data) draws_of(quick_potential(data = data, national = national), "alpha")
  other <- times(states, "gdp", 1 + sin(seq_len(nrow(states))) / 100, state == "CA")
  expect_identical(alpha(other)[, -1], alpha(states)[, -1])
  expect_false(identical(alpha(other)[, 1], alpha(states)[, 1]))
})

test_that("a long run of the regions can be interrupted", {
  states <- few_states()
  national <- quick_potential(national_formula, summed_states(states))
  withr::defer(setTimeLimit())
  expect_error({
    setTimeLimit(elapsed = 1, transient = TRUE)
    quick_potential(data = states, national = national, thin = 1e6)
  }, "time limit")
})

test_that("a large panel keeps fewer draws unless it is told how many", {
  withr::local_seed(1)
  cycle <- sin(1:8)
  levels <- ts(1000 + 1:8 + cycle + matrix(rnorm(8 * 251), 8), 2000, frequency = 4, names = 1:251)
  fitted <- function(...) {
    quietly(potential_output(list(output = levels), chains = 1, warmup = 2, thin = 1, ...))
  }
  expect_equal(nrow(fitted()$run$draws), 250)
  fit <- fitted(draws = 3)
  expect_equal(dim(fit$run$sums), c(4 * 8, 3))
  kept <- components(fit, "unit")
  fit$run$sums <- NULL
  expect_identical(components(fit, "unit"), kept)
})

test_that("the regions' loadings and gaps are recovered from a simulated panel", {
  withr::local_seed(1)
  us <- us_years(1985, 2019)
  national <- quick_potential(national_formula, us, draws = 300, warmup = 200)
  gap <- path_of(national)
  alpha <- c(A = 0.4, B = 1, C = 1.7)
  own <- replicate(3, stats::arima.sim(list(ar = c(1.5, -0.6)), nrow(us), sd = 0.2))
  relative <- outer(gap, alpha - 1) + own
  walks <- function(sd) apply(matrix(rnorm(3 * nrow(us), sd = sd), ncol = 3), 2, cumsum)
  panel <- list(
    output = 100 * log(us$gdp) + relative + walks(0.15),
    unemployment = us$unemployment - 0.5 * relative + walks(0.05)
  )
  panel <- lapply(panel, ts, 1985, frequency = 4)
  fit <- quick_potential(panel, NULL, national = national, adds_up = FALSE, draws = 300,
                         warmup = 200)
  expect_lt(max(abs(colMeans(draws_of(fit, "alpha")) - alpha)), 0.3)
  expect_gt(cor(path_of(fit, by = "relative"), c(relative)), 0.85)
})

test_that("estimates of annual output follow the total, whose error's variance is recovered", {
  withr::local_seed(1)
  data <- annual_states()
  fit <- quick_annual(data, total = 100 * log(national))
  excess <- path_of(fit, "output", "observed") - 100 * log(data$national[1:30])
  expect_lt(max(abs(diff(excess))), 0.05)
  expect_equal(diff(excess[25:30]), rep(0, 5))
  long <- few_states(end = "2019-01-01")
  mean_log <- c(matrix(100 * log(long$gdp), ncol = 5) %*% rep(0.2, 5))
  total <- ts(mean_log + cumsum(rnorm(length(mean_log), sd = 0.1)), 2005, frequency = 4)
  noisy <- quick_potential(data = long, total = total, weights = rep(1, nrow(long)))
  expect_equal(sqrt(coef(noisy)[["sigma2_total"]]), 0.1, tolerance = 0.25)
  late <- transform(data, national = ifelse(year < 2007, NA, national))
  expect_match(found(quick_annual(late, total = 100 * log(national)))$message, "missing in 2005 Q1")
})

test_that("the aggregate neither jumps nor shifts when a unit enters late", {
  x <- cbind(1:6, c(NA, NA, 13:16), c(NA, 22:25, NA))
  expect_equal(aggregate_levels(x, c(0.5, 0.25, 0.25)), 7.5 + 1:6)
  expect_equal(splice(c(NA, NA, 13, 15, NA), c(1, 2, 4, 5, 7)), c(10, 11, 13, 15, 17))
})

test_that("the level of the gap holds on real panels", {
  imf <- utils::read.csv(shared_path("reference", "imf.csv"))
  regions <- cbind(output = 100 * log(gdp), unemployment) ~ date | region
  panels <- list(
    DEU = subset(shared_data("europe_regions"), country == "DEU"),
    ESP = shared_data("spain_regions")
  )
  limits <- list(DEU = c(0.88, 1), ESP = c(0.93, 1.4))
  for (country in names(panels)) {
    fit <- quick_potential(regions, panels[[country]], weights = nominal_gdp, chains = 4,
                           draws = 300, warmup = 200)
    official <- imf$gap[imf$country == country & imf$year %in% 2000:2023]
    expect_gt(cor(path_of(fit), official), limits[[country]][[1]])
    expect_lt(sqrt(mean((path_of(fit) - official)^2)), limits[[country]][[2]])
    growth <- pick(components(fit, "unit"), "output", "growth")
    expect_gt(mean(growth$estimate[growth$time == "2018-01-01"] > 0), 0.9)
  }
  us <- quick_potential(national_formula, shared_data("us_2025"))
  expect_identical(found(quick_potential(regions, panels$DEU, national = us))$kind, "national")
})
