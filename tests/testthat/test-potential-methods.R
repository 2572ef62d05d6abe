states <- few_states()
pooled <- quick_potential(data = states, weights = nominal_gdp)
joint <- quick_potential(data = states, weights = nominal_gdp, pool = "joint")
apart <- quick_potential(data = states, weights = nominal_gdp, pool = FALSE)
us <- us_years(2005, 2021)
us$capacity <- 80 - 1.5 * us$unemployment + sin(seq_len(nrow(us)))
nation <- quick_potential(national_formula, us, indicators = ~capacity)
alone <- quick_potential(100 * log(gdp) ~ date, us)
indicated <- quick_potential(100 * log(gdp) ~ date, us, indicators = ~capacity)

# The draws of the variable `term`, or `term[inside]`.
named_draws <- function(fit, term, inside = NULL) {
  name <- if (is.null(inside)) term else paste0(term, "[", inside, "]")
  c(unclass(posterior::as_draws(fit))[, , name])
}

test_that("print() leads with the last period of components()", {
  for (fit in list(nation, pooled, joint, apart)) {
    last <- components(fit)
    last <- last[last$time == max(last$time), ]
    rows <- rbind(
      pick(last, "output", "cycle"), pick(last, "output", "growth"),
      pick(last, "unemployment", "trend")
    )
    expect_equal(summary(fit)$latest[names(rows)[5:8]], rows[5:8], ignore_attr = TRUE)
    growth <- sprintf(
      "%.1f%% a year (90%% interval %.1f to %.1f)",
      rows$estimate[[2]], rows$conf.low[[2]], rows$conf.high[[2]]
    )
    expect_match(printed(fit), gsub("-0.0", "0.0", growth, fixed = TRUE), fixed = TRUE)
    gap <- draws_of(fit, "gap")
    expect_equal(summary(fit)$latest$probability[[1]], mean(gap[, ncol(gap)] > 0))
  }
  expect_match(printed(nation), "^Potential output in 2021 Q4 Output gap: .*indicators: capacity")
  expect_match(printed(pooled), "Units: 5, pooled")
  expect_match(printed(apart), "Units: 5, each fitted alone.*as independent")
  expect_no_match(printed(indicated), "Natural rate|missing")
  expect_equal(vapply(c(0, 0.456, 1), format_probability, ""), c("under 1%", "46%", "over 99%"))
  expect_equal(one_decimal(c(-0.01, -0.26)), c("0.0", "-0.3"))
})

test_that("print() tells of missing output and of beliefs", {
  states$state[states$state == "TX"] <- "{T}%s"
  last <- states$date == max(states$date)
  states$gdp[last & states$state == "CA"] <- NA
  belief <- list(from = 2006, mean = 1, sd = 0.5, unit = "{T}%s")
  fit <- quick_potential(data = states, prior = potential_prior(natural_rate = belief))
  expect_match(printed(fit), "2010 Q4 is missing in 1 of 5 units (20% of the weight)", fixed = TRUE)
  expect_match(printed(fit), "rate of {T}%s in 2006 Q1 to 2006 Q4 was 1 (sd 0.5)", fixed = TRUE)
  expect_equal(with(summary(fit)$units, unit[!observed]), "CA")
  us$gdp[nrow(us)] <- NA
  expect_match(printed(quick_potential(national_formula, us)), "Output for 2021 Q4 is missing, so")
})

test_that("summary() has the parameters, the units and the outliers", {
  found <- summary(pooled, conf.level = 0.5)
  alpha <- colMeans(draws_of(pooled, "alpha"))
  row <- found$parameters[found$parameters$term == "alpha", -1]
  expect_equal(unname(unlist(row)), c(mean(alpha), range(alpha)))
  expect_setequal(found$common$term, c("phi1", "phi2", "sigma2_cycle", "sigma2_y"))
  gaps <- pick(components(pooled, "unit", 0.5), "output", "cycle")
  gaps <- gaps[gaps$time == max(gaps$time), ]
  expect_equal(found$units$conf.low, gaps$conf.low[match(found$units$unit, gaps$unit)])
  expect_equal(sum(found$units$weight * found$units$estimate), found$latest$estimate[[1]])
  expect_match(printed(found), "50% interval.*Common parameters.*Each unit's gap.*Outlier periods")
  expect_null(summary(apart)$common)
  expect_equal(summary(nation)$parameters, tidy(nation))
  expect_true(as.Date("2020-04-01") %in% summary(nation)$outliers$time)
})

test_that("okun() is unemployment's theta1 + theta2", {
  draws <- named_draws(nation, "theta1") + named_draws(nation, "theta2")
  expect_equal(okun(nation)$estimate, mean(draws))
  expect_equal(okun(nation, robust = TRUE)$estimate, median(draws))
  draws <- draws_of(pooled, "theta1") + draws_of(pooled, "theta2")
  expect_equal(okun(pooled)$estimate, unname(colMeans(draws)))
  expect_input_error(okun(alone), "needs unemployment")
  expect_input_error(okun(indicated), "needs unemployment")
})

# For each draw, the variance of an autoregression and that of its change, from its weights.
summed_variances <- function(first, second, shock) {
  sums <- mapply(first, second, FUN = function(...) {
    weights <- c(1, stats::ARMAtoMA(c(...), lag.max = 3000))
    c(sum(weights^2), sum(diff(c(0, weights))^2))
  })
  t(sums) * shock
}

part_variances <- function(fit, name, unit = NULL) {
  x <- function(term) named_draws(fit, term, unit)
  list(
    cycle = summed_variances(x(paste0(name, 1)), x(paste0(name, 2)), x("sigma2_cycle")),
    transitory = summed_variances(0.7 + 0 * x("sigma2_y"), 0, x("sigma2_y"))
  )
}

test_that("variance shares match sums of moving-average weights", {
  units <- unit_labels(pooled$panel)
  steps <- function(laws) laws$series[[1]]$level_variance$value
  own <- part_variances(apart, "phi", "MI")
  gap <- own$cycle + own$transitory
  expected <- c(
    mean(gap[, 2] / (gap[, 2] + steps(apart$prior$units)[units == "MI"])),
    mean(own$transitory[, 1] / gap[, 1])
  )
  expect_equal(subset(variance_shares(apart), unit == "MI")$estimate, expected, tolerance = 1e-5)
  expect_equal(variance_shares(alone)$term, c("growth_cycle", "cycle_transitory"))

  common <- part_variances(joint, "phi")
  owns <- lapply(units, part_variances, fit = joint, name = "rho")
  signals <- joint$prior$signals$members
  shares <- function(w) {
    own <- function(part) Reduce(`+`, Map(function(x, w) w^2 * x[[part]], owns, w))
    loading <- c(draws_of(joint, "alpha") %*% w)^2
    shared <- loading * common$cycle + common$transitory
    gap <- shared + own("cycle") + own("transitory")
    shared_step <- steps(signals[[2]]) + loading * steps(signals[[1]])
    step <- shared_step + sum(w^2 * steps(joint$prior$units))
    transitory <- common$transitory + own("transitory")
    colMeans(cbind(
      gap[, 2] / (gap[, 2] + step), transitory[, 1] / gap[, 1], shared[, 1] / gap[, 1],
      shared_step / step
    ))
  }
  found <- variance_shares(joint)
  expect_equal(found$estimate[is.na(found$unit)], shares(joint$weights), tolerance = 1e-5)
  expect_equal(subset(found, unit == "NV")$estimate, shares(units == "NV"), tolerance = 1e-5)

  common <- part_variances(pooled, "phi")
  own <- part_variances(pooled, "rho", "NV")
  loading <- function(term) named_draws(pooled, term, "NV")^2
  shared <- loading("alpha") * common$cycle + loading("beta") * common$transitory
  gap <- shared + own$cycle + own$transitory
  step <- c(steps(pooled$national$prior$units), steps(pooled$prior$units)[units == "NV"])
  found <- variance_shares(pooled)
  expected <- c(
    mean(gap[, 2] / (gap[, 2] + sum(step))), mean(shared[, 1] / gap[, 1]), step[[1]] / sum(step)
  )
  expect_equal(subset(found, unit == "NV")$estimate[-2], expected, tolerance = 1e-5)
  whole <- c(variance_shares(pooled$national)$estimate, 1, 1)
  expect_equal(found$estimate[is.na(found$unit)], whole)
})

test_that("responses follow the cycle's moving-average weights", {
  weights <- function(fit, unit = NULL) {
    phi <- cbind(named_draws(fit, "phi1", unit), named_draws(fit, "phi2", unit))
    cbind(1, t(apply(phi, 1, stats::ARMAtoMA, lag.max = 3, ma = double())))
  }
  response <- function(fit, cycle, inside = NULL) {
    now <- named_draws(fit, "theta1", inside) * cycle
    colMeans(now + named_draws(fit, "theta2", inside) * cbind(0, cycle[, -4]))
  }
  cycle <- weights(nation)
  expected <- c(colMeans(cycle), response(nation, cycle), response(nation, cycle, "capacity"))
  expect_equal(impulse_response(nation, 3)$estimate, expected)
  expected <- response(indicated, weights(indicated), "capacity")
  expect_equal(impulse_response(indicated, 3)$estimate[5:8], expected)
  expect_equal(impulse_response(alone, 0)$estimate, 1)
  cycles <- list(named_draws(pooled, "alpha", "NY") * weights(pooled), weights(apart, "NY"))
  Map(list(pooled, apart), cycles, f = function(fit, cycle) {
    found <- impulse_response(fit, 3)
    expect_equal(found$estimate[found$unit == "NY"], c(colMeans(cycle), response(fit, cycle, "NY")))
    total <- impulse_response(fit, 3, by = "aggregate")
    expect_equal(total$estimate, c(matrix(found$estimate, 8) %*% fit$weights))
  })
})

test_that("scales have a path for each unit only without pooling", {
  scales <- volatility_scales(nation)
  expect_named(scales, c("time", "probability", "estimate", "std.error", "conf.low", "conf.high"))
  expect_gt(scales$estimate[scales$time == "2020-04-01"], 8)
  expect_equal(scales$probability[[1]], 0)
  expect_equal(volatility_scales(pooled)$time, sort(unique(states$date)))
  hit <- states$state == "TX" & states$date == "2007-01-01"
  states$unemployment[hit] <- states$unemployment[hit] + 15
  scales <- volatility_scales(despite_breaks(quick_potential(data = states, pool = FALSE)))
  expect_equal(nrow(scales), nrow(states))
  expect_equal(scales$unit[which.max(scales$estimate)], "TX")
})

test_that("forecasts carry on from the last period, and add up", {
  future <- forecast(nation, h = 4)
  expect_equal(unique(future$time), seq(as.Date("2022-01-01"), by = "quarter", length.out = 4))
  part <- function(component) future$estimate[future$component == component]
  expect_equal(part("observed"), part("trend") + part("cycle"))
  growth <- mean(draws_of(nation, "growth"))
  expect_equal(part("growth"), rep(growth, 4))
  potential <- utils::tail(path_of(nation, component = "trend"), 1)
  expect_equal(part("trend")[1:4], potential + growth / 4 * 1:4)
  expect_equal(part("trend")[5:8], rep(mean(draws_of(nation, "natural_rate")), 4))
  expect_equal(attr(future, "history"), components(nation))
  expect_identical(forecast(nation, h = 4), future)
  expect_false(identical(forecast(nation, h = 4, seed = 2)$conf.low, future$conf.low))
  units <- matrix(forecast(pooled, 2, "unit")$estimate, ncol = 5)
  expect_equal(forecast(pooled, 2)$estimate, c(units %*% pooled$weights))
})

test_that("simulations start at the data and keep their holes", {
  us$capacity[1:3] <- NA
  fit <- quick_potential(national_formula, us, indicators = ~capacity)
  found <- simulate(fit, 2, seed = 1)
  expect_named(found, c("sim", "time", "unit", "output", "unemployment", "capacity"))
  expect_identical(found$capacity[found$sim == 2][1:3], rep(NA_real_, 3))
  expect_equal(found$capacity[found$time == us$date[[4]]], rep(us$capacity[[4]], 2))
  expect_identical(simulate(fit, 2, seed = 1), found)
  first <- subset(simulate(pooled, 2), time == min(time) & unit == "NV")
  expect_equal(first$output, rep(100 * log(states$gdp[states$state == "NV"][[1]]), 2))
  expect_equal(dim(simulate(alone)), c(nrow(us), 4))
})

test_that("the prior's draws cover every term, within the bounds", {
  for (fit in list(pooled, joint, apart, nation, alone, indicated)) {
    terms <- unique(prior_draws(fit, 10)$term)
    expect_setequal(sub(", common$", "", terms), tidy(fit)$term)
  }
  prior <- with_fixed_stream(prior_draws(joint, 20000, 3))
  x <- split(prior$value, prior$term)
  expect_lt(max(x$phi1 + x$phi2, x$rho1 + x$rho2), 0.93)
  expect_lt(max(x$theta1 + x$theta2), -0.1)
  law <- joint$prior$units$series[[1]]$noise_variance
  expect_equal(mean(1 / x$sigma2_y), law$shape / law$scale[[3]], tolerance = 0.02)
  volatility <- stats::mad(diff(matrix(100 * log(states$gdp), ncol = length(joint$weights))) %*%
                             joint$weights) / 0.65
  expect_equal(mean(x[["sigma2_cycle, common"]]), (0.5 * volatility)^2, tolerance = 0.05)
})

test_that("readers name a bad argument, and respect the memory limit", {
  expect_input_error(impulse_response(nation, -1), "horizon")
  expect_input_error(impulse_response(nation, by = "all"), "by")
  expect_input_error(variance_shares(nation, 2), "conf.level")
  expect_input_error(volatility_scales(nation, robust = NA), "robust")
  expect_input_error(forecast(nation, 0), "`h`")
  expect_input_error(forecast(nation, reference = 2006), "reference")
  expect_input_error(simulate(nation, 0), "nsim")
  for (read in list(variance_shares, impulse_response, volatility_scales)) {
    expect_input_error(read(1), "potential_output")
  }
  withr::local_options(regcycle.max_memory = 1000)
  readers <- list(okun, variance_shares, impulse_response, volatility_scales, forecast, simulate)
  for (read in c(readers, summary)) expect_error(read(pooled), class = "regcycle_error_limit")
})
