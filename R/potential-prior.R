#' The prior of the potential-output model
#'
#' Sets every value that [potential_output()] does not estimate, and takes your beliefs about the
#' gap or the natural rate. One set of defaults serves all data. The values are always those for
#' quarterly data, with output in 100 logs and unemployment in percent; see Other frequencies.
#'
#' A *step* is the fixed standard deviation of a trend's quarterly change: the smaller, the
#' smoother. A *shock* is a standard deviation that is estimated, and the value here is the root of
#' its variance's prior mean.
#'
#' Each `indicator_*` argument may name the indicators that it is for, as in
#' `indicator_step = c(capacity = 0.1)`. The others keep the default, or take an element that has no
#' name.
#'
#' @section Beliefs:
#' A belief says that the mean of the gap, or of the natural rate, over some periods was about
#' `mean`, give or take `sd`. It counts as one more observation, so the data can still disagree.
#' Give a data frame with a row for each belief, or a list for one, with:
#' * `from` and, optionally, `to`: dates in any form that [input] accepts. A year stands for all of
#'   its periods, and a `to` that is `NA` is the same as `from`.
#' * `mean` and `sd`: numbers in percentage points. `sd` is at least 0.01.
#' * `unit`, optionally: the label of the unit that it is about, or `NA` for the aggregate.
#'
#' Among [regions], a belief about the aggregate goes to the nation's fit, so with `national` it
#' belongs in that fit's prior. A belief about one region moves the others only through adding up.
#' [revisions()] uses a belief only in the vintages that cover its dates and its unit.
#'
#' @section Values that follow the data:
#' Economies differ in how much they move, so some values are multiplied by a robust measure of
#' that, unit by unit. The measures use [stats::mad()], and the constants below.
#'
#' | values | are multiplied by |
#' |---|---|
#' | `potential_step`, `output_shock` | the `mad` of quarterly growth, over output's standard |
#' | the cycles' shocks, and `growth_step` in a pooled unit's own growth | the same |
#' | `natural_rate_step`, `lasting_step` | the `mad` of unemployment's changes over a year |
#' | `employment_step`, `employment_shock` | the `mad` of its quarterly growth, over its standard |
#' | `unemployment_shock` | the `mad` of its changes over a quarter, over its standard |
#' | `indicator_step`, `indicator_loading` | the `mad` of the indicator's changes over a year |
#' | `indicator_shock` | the `mad` of its changes over a quarter |
#'
#' Unemployment's changes over a year are measured about zero, so that a steady fall counts as
#' movement.
#'
#' @section Regions:
#' The values above serve the nation, unless you give your own. A region's own parts take the same
#' steps and shocks, or those named `own_*`, and their multipliers measure the region's series *less
#' the nation's*. `own_potential_step` and `own_productivity_step` follow output's multiplier. The
#' means of a region's responses to the cycle are the nation's estimates, with the sds given here.
#'
#' In the joint model a trend or a transitory part is the sum of a common one and the unit's own, so
#' each takes `pooled_share` of the value. The common one follows the units' weighted mean, and
#' unemployment's changes are measured about their median. The common natural rate is that of
#' `lasting_step`, whose default moves it as much at an Okun coefficient of -0.4.
#'
#' @section Less frequent series:
#' The `mad` of a series' quarterly changes is worked out from that of its own figures, with the
#' exponents below. For a region's annual output it is that of a random walk whose means move as the
#' figures do.
#'
#' Means cannot date a leap. So where one economy's output is less frequent than the table, the
#' larger `jump_scales` are dropped. Such a series' transitory part may have an outlier only in a
#' period in which a series that has the table's frequency moves far more than usual. If every
#' series is less frequent, any period may have one. The joint model's common parts follow the same
#' rules, with any `total` as a witness, and its units' own parts then have no outliers.
#'
#' @section Other frequencies:
#' The prior is converted for monthly data, and for the joint model of years or half-years.
#' With `h` quarters in a period, autoregressive roots are raised to the power `h`, and shocks are
#' set to keep each stationary part's variance. Steps are multiplied by `sqrt(h)`, `growth_step`
#' (which is in percent a year) included, and so is `outlier_probability`. Rarer data see less of
#' unemployment's lag, so some of the mean of `theta2` moves to `theta1`. Each of these holds
#' `cycle_bound` and the smoothness of the trends about the same in years. `fit$prior` has each
#' term's prior.
#'
#' @eval potential_constants_help()
#'
#' @param gap,natural_rate A data frame or list, or `NULL`: see Beliefs.
#' @param growth_step Positive number: the step of trend growth, in percent a year.
#' @param potential_step Positive number: the step of the level of potential output, besides growth.
#' @param natural_rate_step Positive number: the step of the natural rate.
#' @param lasting_step Number, 0 or more: in the joint model, the step of the permanent part of the
#'   common cycle, which belongs to the trends.
#' @param growth Two numbers: the mean and sd of trend growth at the start, in percent a year.
#' @param own_growth Positive number: the sd of a region's distance from that.
#' @param phi1,phi2 Two numbers each: the mean and sd of the cycle's autoregressive coefficients.
#' @param rho1,rho2 The same for a region's own cycle.
#' @param cycle_bound Number between 0 and 1: the upper limit of `phi1 + phi2` and of `rho1 + rho2`.
#' @param cycle_shock,own_cycle_shock Positive numbers: the shocks of those two cycles.
#' @param alpha Two numbers: the mean and sd of a region's loading on the nation's cycle.
#' @param theta1,theta2 Two numbers each: the mean and sd of unemployment's response to the cycle
#'   and to its lag.
#' @param okun_bound Number, 0 or less: the upper limit of `theta1 + theta2`.
#' @param output_persistence,unemployment_persistence,indicator_persistence Numbers from 0 to 0.99:
#'   the autoregressive coefficients of the series' transitory parts.
#' @param output_shock,unemployment_shock,indicator_shock Positive numbers: their shocks. That of
#'   unemployment's common part in the joint model is fixed.
#' @param indicator_step Positive number: the step of an indicator's trend.
#' @param indicator_loading Positive number: the sd of an indicator's responses to the cycle and to
#'   its lag, whose means are 0.
#' @param shock_shape Number above 1: the shape of the variances' inverse gamma priors. The larger,
#'   the firmer.
#' @param pooled_share Positive number: see Regions.
#' @param outlier_probability Number from 0 to 0.25: the probability that a shock to a stationary
#'   part is an outlier.
#' @param outlier_scales,cycle_scales,own_outlier_scales Up to 15 different numbers each, above 1
#'   and at most 100: the equally likely scales of an outlier in a transitory part, in the cycle,
#'   and in one region alone.
#' @param jump_scales,jump_probabilities As many numbers each: the scales that a step in the level
#'   of potential output may have besides 1, and their probabilities. In the joint model, only
#'   units' own steps do.
#' @param total_shock Positive number: the typical error, in percent, by which a quarter's growth of
#'   `total` differs from the units' weighted growth. Its variance is estimated.
#' @param employment_step Positive number: the step of the level of trend employment, besides its
#'   growth. With `employment`, `potential_step` is that of trend productivity.
#' @param employment_growth Number: the mean growth of trend employment at the start, in percent a
#'   year. Productivity's is the rest of `growth`.
#' @param employment_share Number from 0.01 to 0.99: employment's share of the variance of trend
#'   growth, at the start and in each step. Productivity has the rest.
#' @param employment_theta1,employment_theta2 Two numbers each: the mean and sd of employment's
#'   response to the cycle and to its lag.
#' @param employment_persistence,employment_shock Numbers, as for the other series' transitory
#'   parts. Employment's is persistent, because people who leave the labour force are slow to
#'   return.
#' @param transitory_loading Two numbers: the mean and sd of `beta` and `delta`, a region's loadings
#'   on the nation's transitory parts.
#' @param own_potential_step Positive number: the step of the level of a region's own potential.
#' @param own_growth_persistence Number from 0 to 0.99: the autoregressive coefficient of a region's
#'   own trend growth, or with `employment` that of its own trend employment.
#' @param own_productivity_step,own_productivity_growth_step,own_productivity_persistence Numbers:
#'   with `employment`, the steps of the level and of the growth of a region's own productivity, and
#'   that growth's autoregressive coefficient.
#' @param shock_dispersion Number, 0 or more: how far turmoil in the nation widens a region's own
#'   transitory shocks. If the larger of the nation's transitory part and its shock is `z` times the
#'   usual shock, their variance is multiplied by `1 + (shock_dispersion * z)^2`.
#' @return A list of class `regcycle_potential_prior`, for [potential_output()].
#' @examples
#' potential_prior()
#'
#' # Smoother trends
#' potential_prior(growth_step = 0.1, natural_rate_step = 0.15)
#'
#' # An indicator with a steady trend and persistent departures from the cycle
#' potential_prior(indicator_step = c(capacity = 0.1), indicator_persistence = c(capacity = 0.9))
#'
#' # The economy was about at potential in 2005 and in 2017.
#' potential_prior(gap = data.frame(from = c(2005, 2017), mean = 0, sd = 0.5))
#' @export
potential_prior <- function(gap = NULL, natural_rate = NULL, growth_step = 0.2,
                            potential_step = 0.2, natural_rate_step = 0.3, lasting_step = 0.5,
                            growth = c(2.4, 2), own_growth = 1.2, phi1 = c(1.5, 0.5),
                            phi2 = c(-0.6, 0.2), rho1 = c(1.5, 0.1), rho2 = c(-0.6, 0.1),
                            cycle_bound = 0.93, cycle_shock = 0.5, own_cycle_shock = 0.3,
                            alpha = c(1, 0.4), theta1 = c(-0.25, 0.15), theta2 = c(-0.15, 0.15),
                            okun_bound = -0.1, output_persistence = 0.7,
                            unemployment_persistence = 0.5, indicator_persistence = 0.5,
                            output_shock = 0.4, unemployment_shock = 0.1, indicator_shock = 0.7,
                            indicator_step = 0.3, indicator_loading = 0.5, shock_shape = 3,
                            pooled_share = 0.7, outlier_probability = 0.02,
                            outlier_scales = c(2, 3, 4, 6, 8, 12, 16, 24, 32, 48),
                            cycle_scales = 2:4, own_outlier_scales = c(2, 3, 4, 6, 8, 12, 16),
                            jump_scales = c(2.5, 10, 30),
                            jump_probabilities = c(0.1, 4e-4, 2e-4), total_shock = 0.05,
                            employment_step = 0.15, employment_growth = 1, employment_share = 0.36,
                            employment_theta1 = c(0.4, 0.2), employment_theta2 = c(0.3, 0.2),
                            employment_persistence = 0.9, employment_shock = 0.1,
                            transitory_loading = c(1, 0.4), own_potential_step = 0.25,
                            own_growth_persistence = 0.98, own_productivity_step = 0.5,
                            own_productivity_growth_step = 0.12,
                            own_productivity_persistence = 0.9, shock_dispersion = 0.2) {
  call <- environment()
  names <- names(formals(potential_prior))
  prior <- Map(check_potential_value, mget(names), names, list(call))
  if (length(prior$jump_scales) != length(prior$jump_probabilities)) {
    stop_input("{.arg jump_probabilities} needs one number for each of {.arg jump_scales}.")
  }
  for (pair in list(c("phi1", "phi2"), c("rho1", "rho2"))) {
    if (any(Mod(ar_roots(prior[[pair[[1]]]][[1]], prior[[pair[[2]]]][[1]])) >= 1)) {
      stop_input("The means of {.arg {pair}} must describe a stationary cycle.")
    }
  }
  structure(prior, class = "regcycle_potential_prior")
}

# The numbers that an argument takes: how many, from what to what, and that in words.
potential_rule <- function(name) {
  rule <- function(sizes, low, high, wanted) as.list(environment())
  switch(sub("^.*_(persistence|scales|theta1|theta2)$", "\\1", name),
    growth = , phi1 = , phi2 = , rho1 = , rho2 = , alpha = , transitory_loading = , theta1 = ,
    theta2 = rule(2, c(-100, 1e-4), 100, "a mean, and an sd from 1e-4 to 100"),
    shock_dispersion = , lasting_step = rule(1, 0, 100, "a number from 0 to 100"),
    cycle_bound = rule(1, 0.01, 0.999, "a number from 0.01 to 0.999"),
    employment_growth = rule(1, -100, 100, "a number from -100 to 100"),
    employment_share = rule(1, 0.01, 0.99, "a number from 0.01 to 0.99"),
    okun_bound = rule(1, -5, 0, "a number from -5 to 0"),
    persistence = rule(1, 0, 0.99, "a number from 0 to 0.99"),
    shock_shape = rule(1, 1.1, 1e6, "a number from 1.1 to 1e6"),
    outlier_probability = rule(1, 0, 0.25, "a number from 0 to 0.25"),
    scales = rule(0:15, 1.01, 100, "up to 15 different numbers from 1.01 to 100"),
    jump_probabilities = rule(0:15, 0, 0.5, "probabilities that sum to 0.5 or less"),
    rule(1, 1e-4, 100, "a number from 1e-4 to 100")
  )
}

check_potential_value <- function(x, name, call) {
  if (name %in% belief_names) return(check_beliefs(x, name, call))
  check <- if (startsWith(name, "indicator_")) check_indicator_value else check_prior_numbers
  check(x, name, potential_rule(name), call)
}

check_prior_numbers <- function(x, name, rule, call) {
  if (is.null(x) && 0 %in% rule$sizes) x <- double()
  if (identical(names(x), c("sd", "mean"))) x <- rev(x)
  usable <- is_within(x, rule$sizes, rule$low, rule$high) &&
    !(endsWith(name, "scales") && anyDuplicated(x)) &&
    !(name == "jump_probabilities" && sum(x) > 0.5)
  if (!usable) stop_argument(x, name, rule$wanted, call)
  as.double(x)
}

# At most one number may lack a name.
check_indicator_value <- function(x, name, rule, call) {
  if (!is_within(x, 1:7, rule$low, rule$high) || anyDuplicated(rlang::names2(x))) {
    stop_argument(x, name, paste0(rule$wanted, ", or such numbers named by indicator"), call)
  }
  stats::setNames(as.double(x), names(x))
}

#' @export
print.regcycle_potential_prior <- function(x, ...) {
  text <- function(x) toString(paste0(names(x), ifelse(rlang::names2(x) == "", "", " = "), x))
  values <- vapply(x[setdiff(names(x), belief_names)], text, "")
  writeLines(c(
    "Prior of the potential-output model, as for quarterly data",
    paste0("  ", format(names(values)), "  ", values)
  ))
  for (name in belief_names[lengths(x[belief_names]) > 0]) {
    writeLines(c("", paste0("Beliefs about the ", sub("_", " ", name), ":")))
    print(x[[name]])
  }
  invisible(x)
}
