us <- us_years(1995, 2019)

test_that("a belief updates the posterior as one observation does", {
  cases <- list(
    list(), list(x = gap_formula, data = few_states()),
    list(x = gap_formula, data = few_states(), pool = FALSE)
  )
  for (case in cases) {
    of_2007 <- function(fit) {
      rowMeans(draws_of(fit, "gap")[, format(panel_time(fit$panel), "%Y") == 2007])
    }
    before <- of_2007(do.call(believing, case))
    belief <- list(from = 2007, mean = mean(before) - sd(before), sd = sd(before))
    after <- of_2007(do.call(believing, c(list(gap = belief), case)))
    weights <- stats::dnorm(before, belief$mean, belief$sd)
    expect_lt(abs(mean(after) - stats::weighted.mean(before, weights)), 0.2 * sd(before))
    expect_lt(sd(after), 0.85 * sd(before))
  }
})

test_that("a firm belief about one unit's natural rate holds", {
  belief <- list(from = "2008Q1", to = "2009Q4", mean = 4, sd = 0.05, unit = "NV")
  fit <- believing(natural_rate = belief, x = gap_formula, data = few_states())
  natural <- pick(components(fit, "unit"), "unemployment", "trend")
  during <- natural[format(natural$time, "%Y") %in% 2008:2009, ]
  means <- tapply(during$estimate, during$unit, mean)
  expect_lt(abs(means[["NV"]] - 4), 0.1)
  expect_gt(min(abs(means[names(means) != "NV"] - 4)), 0.1)
})

test_that("a vintage uses only the beliefs that it covers", {
  prior <- potential_prior(gap = list(from = 2019, mean = -3, sd = 0.1))
  history <- function(...) {
    unconverged(revisions(quick_potential(national_formula, us, ...), "2019Q3"))
  }
  with <- history(prior = prior)
  without <- history()
  early <- with$vintage < "2019-10-01"
  expect_identical(with$estimate[early], without$estimate[early])
  expect_lt(abs(mean(tail(with$estimate, 4)) + 3), 0.4)
})

test_that("smaller steps give smoother trends", {
  roughness <- function(fit) {
    c(sd(diff(path_of(fit, "output", "growth"))), sd(diff(path_of(fit, "unemployment", "trend"))))
  }
  smooth <- believing(growth_step = 0.02, natural_rate_step = 0.03)
  expect_true(all(roughness(smooth) < 0.3 * roughness(believing())))
})

test_that("every value reaches the model", {
  states <- transform(few_states(), spare = sqrt(unemployment))
  states$national <- stats::ave(states$gdp, states$date, FUN = sum)
  settings <- list(indicators = ~spare, total = ~ 100 * log(national))
  panel <- read_potential(gap_formula, states, NULL, settings, NULL)
  employed <- read_potential(gap_formula, states, NULL, list(employment = ~ log(gdp)), NULL)
  priors <- function(prior) {
    weights <- rep(0.2, 5)
    regional <- lapply(regions, function(fit) {
      fit$settings$prior <- prior
      region_priors(fit, NULL)
    })
    list(
      term_priors(prior, panel, weights, TRUE), term_priors(prior, employed, weights, FALSE),
      regional
    )
  }
  regions <- list(quick_potential(), quick_potential(employment = 50 * log(gdp)))
  usual <- potential_prior()
  for (name in setdiff(names(usual), c("gap", "natural_rate"))) {
    changed <- do.call(potential_prior, stats::setNames(list(0.99 * usual[[name]]), name))
    expect_false(identical(priors(changed), priors(usual)), info = name)
  }
  bare <- potential_prior(
    lasting_step = 0, outlier_probability = 0, cycle_scales = NULL, jump_scales = NULL,
    jump_probabilities = NULL
  )
  expect_false(anyNA(path_of(quick_potential(prior = bare))))
})

test_that("another frequency keeps each stationary part's variance and memory", {
  quarterly <- prior_at_frequency(potential_prior(), 4)
  moments <- function(prior, lag) {
    phi <- c(prior$phi1[[1]], prior$phi2[[1]])
    c(
      prior$cycle_shock^2 * (1 + sum(stats::ARMAtoMA(phi, lag.max = 2000)^2)),
      prior$output_shock^2 / (1 - prior$output_persistence^2), prior$output_persistence^lag,
      Mod(polyroot(c(1, -phi))[[1]])^lag, prior$growth[[1]] * lag, prior$natural_rate_step^2 * lag
    )
  }
  for (frequency in c(1, 12)) {
    other <- prior_at_frequency(potential_prior(), frequency)
    expect_equal(moments(other, frequency), moments(quarterly, 4))
    expect_lt(other$phi1[[1]] + other$phi2[[1]], other$cycle_bound)
  }
})

test_that("bad values and beliefs are named", {
  expect_input_error(potential_prior(growth_step = 0), "growth_step")
  expect_input_error(potential_prior(phi1 = 1.5), "phi1")
  expect_input_error(potential_prior(phi1 = c(1.9, 0.1)), "stationary")
  expect_input_error(potential_prior(outlier_scales = c(2, 2)), "different")
  expect_input_error(potential_prior(jump_scales = 3), "jump_probabilities")
  expect_input_error(potential_prior(gap = c(from = 2000, mean = 0, sd = 1)), "table")
  expect_input_error(potential_prior(gap = list(from = 2000, mean = 0, sd = 0)), "sd")
  belief <- function(...) list(..., mean = 0, sd = 1)
  expect_input_error(believing(gap = belief(from = 1980)), "1980.*1995 Q1")
  expect_input_error(believing(gap = belief(from = 2000, unit = "{TX}")), "{TX}", fixed = TRUE)
  expect_input_error(believing(natural_rate = belief(from = 2000), x = gdp ~ date), "unemployment")
  expect_input_error(believing(theta1 = c(1, 0.01), theta2 = c(1, 0.01)), "bounds")
  expect_output(print(potential_prior(gap = belief(from = 2000))), "Beliefs about the gap")
})
