# "full" has three series; "no {b}" has two observations of `b`; "none" has nothing; "one" is a row.
short_units <- function() {
  withr::local_seed(1)
  unit <- function(id, n) {
    data.frame(id, year = 1990 + 1:n, a = rnorm(n), b = rnorm(n), c = rnorm(n))
  }
  data <- rbind(unit("full", 30), unit("no {b}", 30), unit("none", 30), unit("one", 1))
  data$b[33:60] <- NA
  data[61:90, c("a", "b", "c")] <- NA
  data
}
short <- short_units()
leaving_out <- function(code) suppressWarnings(code, classes = "regcycle_warning_left_out")

test_that("what has too few data is named, and it is an error if that is everything", {
  expect_warning(
    fit <- hp_filter(a ~ year | id, short), "`a` for \"none\".*`a` for \"one\"",
    class = "regcycle_warning_left_out"
  )
  expect_identical(is.na(fitted(fit)), short$id %in% c("none", "one"))
  expect_identical(glance(fit)$lambda, c(6.25, 6.25, NA, NA))
  expect_identical(glance(fit)$nobs, c(30L, 30L, 0L, 1L))
  expect_identical(printed_field(fit, "Left out"), "`a` for \"none\", `a` for \"one\"")
  expect_warning(update(fit, x = b ~ year | id), "\"no {b}\"", fixed = TRUE)
  expect_input_error(hp_filter(a ~ year | id, short[61:91, ]), "too few observations for \"none\"")
  expect_input_error(hp_filter(cbind(a, z = NA * a) ~ year | id, short), "`z` has none")
})

test_that("a unit that is too short for the settings is left out", {
  fit_to <- function(last) hp_filter(a ~ year | id, short[1:last, ], smoothness = 0.8)
  expect_warning(fit <- fit_to(40), "11\\speriods", class = "regcycle_warning_left_out")
  expect_identical(is.na(glance(fit)$lambda), c(FALSE, TRUE))
  expect_silent(fit_to(41))
  for (given in list(list(joint = TRUE), list(smoothness = 0.3))) {
    expect_warning(
      rlang::exec(hp_filter, cbind(a, c) ~ year | id, short[1:33, ], !!!given), "4\\speriods",
      class = "regcycle_warning_left_out"
    )
  }
})

test_that("other faults still stop a panel, and name the right series", {
  short$c[31:60] <- 1
  expect_input_error(hp_filter(cbind(a, b, c) ~ year | id, short, joint = TRUE), "`c` is constant")
})

test_that("every table has NA for what is left out, and the rest as if fitted without it", {
  rho <- matrix(c(1, 0.2, -0.5, 0.2, 1, 0.1, -0.5, 0.1, 1), 3)
  settings <- list(
    list(), list(sides = 1), list(smoothness = 0.7), list(joint = TRUE, sides = 1, rho = rho)
  )
  for (given in settings) {
    fit <- leaving_out(rlang::exec(hp_filter, cbind(a, b, c) ~ year | id, short, !!!given))
    given$rho <- given$rho[-2, -2]
    rest <- rlang::exec(hp_filter, cbind(a, c) ~ year | id, short[1:60, ], !!!given)
    for (read in list(components, forecast, function(fit) tidy(fit, replicates = 19))) {
      found <- read(fit)
      wanted <- read(rest)
      own <- found$unit == "no {b}"
      out <- found$unit %in% c("none", "one") | own & grepl("b", found$series)
      expect_identical(c(found[own & !out, ]), c(wanted[wanted$unit == "no {b}", ]))
      expect_setequal(found$unit, short$id)
      if ("component" %in% names(found)) out <- out & found$component != "observed"
      expect_true(all(is.na(found[out, c("estimate", "std.error", "conf.low", "conf.high")])))
    }
    expect_identical(augment(fit)$.cycle_c[31:91], c(augment(rest)$.cycle_c[31:60], rep(NA, 31)))
    expect_identical(unname(colSums(!is.na(as.ts(fit)))[5:8]), c(30, 0, 0, 0))
    expect_identical(is.na(glance(fit)$correlation), c(FALSE, TRUE, TRUE, TRUE))
    expect_identical(cycle_covariance(fit, "no {b}")[-2, -2], cycle_covariance(rest, "no {b}"))
    draws <- simulate(fit, nsim = 2, seed = 1)
    expect_identical(is.na(draws$b), draws$unit != "full")
    expect_identical(draws$c[122:151], simulate(rest, nsim = 2, seed = 1)$c[91:120])
    expect_warning(slopes <- okun(fit, replicates = 19), class = "regcycle_warning_left_out")
    expect_identical(is.na(slopes$estimate), c(FALSE, TRUE, TRUE, TRUE))
  }
})

test_that("summaries, revisions and plots allow for what is left out", {
  fit <- leaving_out(hp_filter(cbind(b, a) ~ year | id, short))
  expect_output(print(leaving_out(summary(fit))), "Slope of the cycles")
  history <- expect_silent(revisions(fit, 2019))
  expect_identical(is.na(history$estimate), history$unit != "full")
  expect_identical(summary(history)$revisions$periods[[1]], 1L)
  for (type in names(fit_model(fit)$plots)) {
    expect_silent(ggplot2::ggplot_build(leaving_out(autoplot(fit, type))))
  }
  expect_input_error(autoplot(fit, "smoothness", units = "none"), "left out \"none\"")
})
