test_that("probabilities and fitted values average the textbook smoother over the draws", {
  # Noisy, so that the probabilities are not all 0 or 1.
  data <- planted_panel()
  data$growth <- data$growth + withr::with_seed(2, rnorm(960, sd = 4))
  data$growth[c(3, 200)] <- NA
  fit <- quick_clusters(data, draws = 10)
  for (type in c("smoothed", "filtered")) {
    slow <- function(draw) slow_regimes(fit$growth, draw)[[type]]
    expect_equal(regimes(fit, type = type)$probability, c(mean_over_draws(fit, slow)))
    expect_equal(
      regimes(fit, "unit", type)$probability,
      c(mean_over_draws(fit, function(draw) slow(draw) %*% draw$recession))
    )
  }
  growth <- function(draw) slow_regimes(fit$growth, draw)$smoothed %*% draw$means
  expect_equal(fitted(fit), c(mean_over_draws(fit, growth)))
  # The likelihood was recorded before the labels were aligned.
  likelihood <- function(draw) slow_regimes(fit$growth, draw)$log_likelihood
  expect_equal(mean(term_draws(fit$run, "log_likelihood")), mean_over_draws(fit, likelihood))
  expect_equal(transitions(fit)$estimate, c(t(mean_over_draws(fit, function(x) x$transition))))
})

test_that("episodes date the planted recessions", {
  found <- episodes(planted_fit())
  expect_named(found, c("unit", "regime", "start", "end", "length", "probability"))
  expect_equal(found$regime, c("recession", "cluster 1", "recession", "cluster 2", "recession"))
  expect_equal(found$length, c(4, 8, 5, 8, 3))
  expect_equal(c(found$start[[2]], found$end[[2]]), as.Date(c("2005-01-01", "2006-10-01")))
  own <- episodes(planted_fit(), by = "unit")
  expect_equal(own$length[own$unit == "e"], c(4, 5, 11))
  expect_setequal(episodes(planted_fit("regimes"))$unit, letters[1:12])
  none <- planted_fit()
  none$paths$regime_smoothed[] <- 0.25
  expect_equal(episodes(none), found[0, ])
  expect_equal(episodes(none, 0.2)$length, rep(80, 3))
})

test_that("transitions are the Dirichlet posterior of the planted path", {
  table <- transitions(planted_fit())
  counts <- table(planted_path()[-80], planted_path()[-1]) + 0.1
  counts[cbind(1:2, 2:1)] <- 0
  expect_equal(table$estimate, c(t(counts / rowSums(counts))), tolerance = 0.02)
  expect_equal(table$duration, ifelse(table$from == table$to, 1 / (1 - table$estimate), NA))
  own <- transitions(planted_fit("regimes"))
  expect_equal(as.vector(tapply(own$estimate, own[c("unit", "from")], sum)), rep(1, 24))
  expect_equal(own$estimate[[9]], coef(planted_fit("regimes"))[["p[c,recession,recession]"]])
})

test_that("membership coefficients match numerical integration", {
  fit <- planted_fit()
  x <- fit$design$x
  grid <- as.matrix(expand.grid(seq(-4, 4, 0.05), seq(-4, 4, 0.05)))
  chance <- plogis(grid %*% t(x))
  likelihood <- exp(colSums(dbinom(planted_members()[, 1], 1, t(chance), log = TRUE)))
  weight <- proportions(likelihood * exp(-rowSums(grid^2)))
  table <- tidy(fit, "membership")
  expect_named(table, c("cluster", "term", names(tidy(fit))[3:6], "derivative"))
  expect_lt(max(abs(table$estimate[1:2] - colSums(weight * grid))), 0.04)
  from_covariates <- cluster_membership(fit)$prior_probability[1:12]
  expect_lt(max(abs(from_covariates - colSums(weight * chance))), 0.01)
  ends <- plogis(table$estimate[[1]] + table$estimate[[2]] * (1 + c(-1, 1) * sd(x[, 2])))
  expect_equal(table$derivative[1:2], c(NA, diff(ends)))
})

test_that("a factor's derivative is the change from its first level", {
  table <- tidy(quick_clusters(membership = ~side, covariates = planted_traits()), "membership")
  beta <- table$estimate
  expect_equal(table$derivative[2:3], plogis(beta[[1]] + beta[2:3]) - plogis(beta[[1]]))
})

test_that("augment() keeps the input rows, and as.ts() the calendar", {
  data <- planted_panel()[c(500:960, 1:450), ]
  fit <- quick_clusters(data)
  table <- augment(fit)
  expect_named(table, c(names(data), ".fitted", ".resid", ".recession", ".clipped"))
  expect_equal(fitted(fit) + residuals(fit), data$growth)
  by_unit <- regimes(fit, "unit")
  row <- match(paste(data$region, data$date), paste(by_unit$unit, by_unit$time))
  expect_equal(table$.recession, by_unit$probability[row])
  expect_equal(tsp(as.ts(fit, "fitted")), c(2000, 2019.75, 4))
  expect_equal(c(as.ts(fit, "observed") - as.ts(fit, "fitted")), c(as.ts(fit, "residual")))
  expect_equal(colnames(as.ts(planted_fit("regimes"))), letters[1:12])
})

test_that("an episode's probability is the mean over its periods, and is printed", {
  fit <- planted_fit()
  fit$paths$regime_smoothed[, 1:3] <- 0
  fit$paths$regime_smoothed[c(1:2, 80), 3] <- c(0.52, 0.56, 0.9)
  fit$paths$regime_smoothed[5:7, 1] <- c(0.6, 0.7, 0.95)
  expect_equal(episodes(fit)$probability, c(0.54, 0.75, 0.9))
  expect_equal(episodes(fit, 0.65)$probability, c(0.825, 0.9))
  expect_match(printed(fit), "2019 Q4 (0.90), 2000 Q1 to 2000 Q2 (0.54)", fixed = TRUE)
  fit <- planted_fit("regimes")
  own <- episodes(fit)
  by_period <- regimes(fit)
  slow <- function(unit, start, end) {
    mean(by_period$probability[by_period$unit == unit & by_period$time >= start &
                                 by_period$time <= end])
  }
  expect_equal(own$probability, unname(mapply(slow, own$unit, own$start, own$end)))
})

test_that("print() and summary() say what was found", {
  expect_output(print(planted_fit()), "Recessions of cluster 2: 2015 Q1 to 2016 Q4")
  expect_output(print(summary(planted_fit())), "Membership coefficients")
  expect_output(print(summary(planted_fit("regimes"))), "0 of 12 units")
  expect_output(print(quick_clusters(clusters = 0)), "NOT CONVERGED")
  expect_true("beta[cluster 2,oil]" %in% posterior::variables(posterior::as_draws(planted_fit())))
})

test_that("accessors refuse the wrong fit or argument", {
  expect_input_error(regimes(1), "recession_clusters")
  expect_input_error(cluster_membership(planted_fit("regimes")), "recession_clusters")
  expect_input_error(regimes(planted_fit(), type = "smooth"), "type")
  expect_input_error(regimes(planted_fit(), by = "state"), "by")
  expect_input_error(episodes(planted_fit(), 1), "threshold")
  expect_input_error(tidy(planted_fit(), "members"), "what")
  expect_input_error(as.ts(planted_fit("regimes"), "regimes"), "component")
})
