# The second half of the units is the first run backwards, so either half is the one cluster.
mirrored_panel <- function() {
  recession <- seq_len(40) %in% c(6:10, 18:23)
  half <- withr::with_seed(1, 3 - 5 * recession + matrix(stats::rnorm(320), 40))
  stats::ts(cbind(half, half[40:1, ]), start = 2000, frequency = 4, names = paste0("{", 1:16, "}"))
}

test_that("rival clusterings are weighed rightly and reported", {
  expect_warning(
    fit <- recession_clusters(mirrored_panel(), clusters = 1, seed = 1),
    "rival clusterings.*[{]1[}]",
    class = "regcycle_warning_modes"
  )
  expect_true(glance(fit)$converged)
  expect_lt(max(abs(cluster_membership(fit)$probability - 0.5)), 0.06)
  expect_output(print(fit), "rival")
  expect_length(describe_modes(planted_fit()), 0)
})

test_that("a run cut short warns that its chains are in different modes", {
  expect_warning(
    fit <- recession_clusters(
      mirrored_panel(),
      clusters = 1, chains = 8, warmup = 20, thin = 1, seed = 1
    ),
    "different modes",
    class = "regcycle_warning_convergence"
  )
  expect_false(glance(fit)$converged)
})

test_that("a best mode that only one search found is reported", {
  fit <- planted_fit()
  fit$run$shortfall <- c(30, 0, 12, 25)
  expect_warning(
    longer <- update(fit, draws = 1001), "Only one chain", class = "regcycle_warning_modes"
  )
  expect_match(printed(longer), "Warning [(]modes[)]: Only one chain")
})

test_that("the sectors' national episodes are the NBER's recessions, and not shifted ones", {
  sectors <- subset(us_sectors, date >= "1948-01-01")
  # The clusters take up eras of slow growth, which leaves the recessions to the national regime.
  expect_warning(
    fit <- recession_clusters(growth ~ date | sector, sectors, seed = 1),
    class = "regcycle_warning_era"
  )
  score <- nber_score(fit)
  expect_equal(c(score$recessions, score$found), c(12, 12))
  expect_lte(score$false_alarms, 1)
  # Payrolls recover later than output, but by under three quarters on average.
  expect_lt(score$excess, 3 * score$recessions)
  for (shift in c(-12, -8, -4, 4, 8, 12)) {
    shifted <- nber_score(fit, shift)
    expect_lte(shifted$found, shifted$recessions / 2)
    expect_gt(shifted$false_alarms, 5)
  }
})

test_that("the NBER score counts quarters after the peak, and national episodes only", {
  fit <- planted_fit()
  score <- function(national, cluster = NULL) {
    fit$paths$regime_smoothed[] <- 0
    fit$paths$regime_smoothed[national, 3] <- fit$paths$regime_smoothed[cluster, 1] <- 1
    unlist(nber_score(fit), use.names = FALSE)
  }
  # Periods 32 and 38 are the peak of 2007 Q4 and the trough of 2009 Q2.
  expect_equal(score(33:38), c(2, 1, 0, 0))
  expect_equal(score(c(32, 38:40)), c(2, 1, 1, 3))
  expect_equal(score(39, cluster = 33:38), c(2, 0, 1, 1))
})

test_that("the states give Hamilton and Owyang's clusters and Table 3", {
  fit <- expect_silent(recession_clusters(
    growth ~ date | state, subset(shared_data("state_payroll_growth"), date < "2008-01-01"),
    membership = ~ oil + manufacturing + finance + small_firms,
    covariates = shared_data("state_covariates"), seed = 1
  ))
  members <- subset(cluster_membership(fit), probability > 0.5)
  lacking <- function(k, states) setdiff(states, split(members$unit, members$cluster)[[k]])
  expect_length(lacking(1, c("IN", "KY", "MI", "MS", "MO", "OH", "SC", "TN")), 0)
  expect_length(lacking(2, c("CO", "KS", "LA", "MT", "NM", "ND", "OK", "TX", "UT", "WY")), 0)
  expect_length(lacking(3, c("AZ", "CA", "CT", "MA", "NH", "NJ", "NY", "RI", "VT")), 0)
  expect_gt(min(window(as.ts(fit), 1986, 1986.75)[, "cluster 2"]), 0.9)
  table3 <- utils::read.csv(shared_path("reference", "clusters-published.csv"))
  agreement <- function(term) cor(coef(fit)[paste0(term, "[", table3$unit, "]")], table3[[term]])
  expect_gte(agreement("mu0"), 0.98)
  expect_gte(agreement("mu1"), 0.93)
  expect_gte(agreement("sigma2"), 0.93)
})
