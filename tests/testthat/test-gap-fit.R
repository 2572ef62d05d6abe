test_that("weights are mean shares over complete periods, and choose the anchor", {
  data <- few_states(c("CA", "NV", "TX"))
  data$size <- c(CA = 1, NV = 6, TX = 3)[data$state]
  data$size[data$date == "2006-01-01"] <- c(NA, 1, 100)
  fit <- quick_gap(data = data, weights = size)
  expect_equal(fit$weights, c(CA = 0.1, NV = 0.6, TX = 0.3))
  expect_identical(fit$anchor, "NV")
  expect_identical(quick_gap(data = data, prior = gap_prior(anchor = "TX"))$anchor, "TX")
  expect_input_error(quick_gap(prior = gap_prior(anchor = "{ZZ}")), "{ZZ}", fixed = TRUE)
})

test_that("without weights units weigh equally, and the anchor follows mean growth", {
  data <- few_states()
  expect_message(
    fit <- suppressWarnings(
      output_gap(gap_formula, data, draws = 5, warmup = 0, thin = 1),
      classes = short_run_warnings
    ),
    class = "regcycle_message_weights"
  )
  growth <- sapply(split(log(data$gdp), data$state), diff)
  expect_identical(fit$anchor, names(which.max(cor(growth, rowMeans(growth))[, 1])))
  expect_equal(unname(fit$weights), rep(0.2, 5))
})

test_that("every draw obeys the prior's bounds", {
  prior <- gap_prior(
    phi1 = c(upper = 1.2), theta1 = c(-0.4, 0.1, -0.2, -0.1), rho = c(lower = 0.5),
    mu = c(mean = -1, lower = -Inf, upper = 0.2), alpha = c(mean = -1), anchor = "NV"
  )
  fit <- quick_gap(prior = prior)
  expect_lte(max(draws_of(fit, "phi1")), 1.2)
  expect_true(all(draws_of(fit, "theta1") >= -0.2 & draws_of(fit, "theta1") <= -0.1))
  expect_gte(min(draws_of(fit, "rho")), 0.5)
  expect_lte(max(draws_of(fit, "mu")), 0.2)
  expect_gte(min(draws_of(fit, "alpha")[, "alpha[NV]"]), 0)
})

test_that("the prior follows the preset and the frequency, except where it is set", {
  quarterly <- gap_prior_tables(gap_prior())$normals
  expect_identical(quarterly["mean", c("phi1", "phi2", "mu")], c(phi1 = 1.5, phi2 = -0.6, mu = 0.8))
  expect_equal(gap_prior_tables(gap_prior("printed"))$normals[1:2, "theta2"], c(-0.25, 0.25),
               ignore_attr = TRUE)
  annual <- gap_prior_tables(gap_prior(mu = c(sd = 2)), frequency = 1)$normals
  expect_equal(annual[, "mu"], c(mean = 3.2, sd = 2, lower = 0, upper = Inf))
  roots <- function(x) Mod(polyroot(c(1, -x["mean", c("phi1", "phi2")])))
  expect_equal(roots(annual), roots(quarterly)^4)
  expect_identical(gap_prior_tables(gap_prior(), national = TRUE)$normals["lower", "mu"], -Inf)
  expect_output(print(gap_prior()), "sigma2_cycle")
})

test_that("a bad prior is refused by name", {
  expect_input_error(gap_prior(mu = 1), "`mu`")
  expect_input_error(gap_prior(mu = c(sdev = 1)), "`mu`")
  expect_input_error(gap_prior(alpha = c(1, 0)), "`alpha`")
  expect_input_error(gap_prior(delta_y = c(upper = -1)), "lower bound")
  expect_input_error(gap_prior(rho = c(upper = 2)), "within -1 and 1")
  expect_input_error(gap_prior(sigma2_u = c(2, -1)), "`sigma2_u`")
  expect_input_error(quick_gap(prior = regime_prior()), "gap_prior")
  expect_input_error(quick_gap(prior = gap_prior(phi1 = c(3, 0.01))), "stationary")
})

test_that("data of the wrong shape or scale are pointed out", {
  data <- few_states()
  expect_input_error(quick_gap(gdp ~ date | state), "two series")
  expect_input_error(quick_gap(data = few_states("TX")), "TX")
  expect_input_error(quick_gap(data = few_states(end = "2005-09-01")), "4 periods")
  warns <- function(formula, text) {
    expect_warning(quick_gap(formula, data, draws = 2), text, class = "regcycle_warning_scale")
  }
  warns(cbind(gdp, unemployment) ~ date | state, "not to be in")
  warns(cbind(log(gdp), unemployment) ~ date | state, "not multiplied")
  warns(cbind(100 * log(gdp), unemployment / 100) ~ date | state, "fraction")
  data$gdp <- data$gdp * ifelse(data$state == "MI", exp(-as.double(data$date) / 2000), 1)
  warns(gap_formula, "MI.*falls steadily")
})

test_that("annual and monthly data can be fitted", {
  quarterly <- ts(cbind(100 * log(us_macro$gdp), us_macro$unemployment), 1948, frequency = 4)
  annual <- aggregate(quarterly, FUN = mean)
  fit <- output_gap(window(annual, end = 2019), seed = 1)
  expect_lt(abs(coef(fit)[["mu"]] - 3.1), 0.5)
  monthly <- ts(as.matrix(simulate(fit, seed = 1)[4:5]) / 3, 2000, frequency = 12)
  expect_identical(tsp(as.ts(quick_gap(monthly, NULL))), tsp(monthly))
})

test_that("a simulated panel's gap is recovered through holes and ragged ends", {
  data <- few_states(c("AZ", "CA", "FL", "IL", "MI", "NV", "NY", "OH", "TX"), end = "2019-01-01")
  truth <- tapply(data$true_gap, data$date, mean)
  data$gdp[data$state == "CA" & data$date < "2008-01-01"] <- NA
  data$unemployment[data$state == "TX" & data$date > "2015-01-01"] <- NA
  data <- data[data$date != "2011-04-01", ]
  fit <- suppressMessages(output_gap(gap_formula, data, seed = 1))
  gap <- pick(components(fit, reference = c(2005, 2018.25), conf.level = 0.99), "output", "cycle")
  expect_identical(nrow(gap), 54L)
  expect_gt(cor(gap$estimate, truth), 0.95)
  expect_gt(mean(gap$conf.low < truth - mean(truth) & truth - mean(truth) < gap$conf.high), 0.9)
})
