#' Potential output and the output gap
#'
#' Splits output into potential and a gap, for one economy or a panel of regions, with the help of
#' unemployment and other indicators if you have them. It needs no option for 2020 and no reference
#' period. The model is regcycle's own, and not a published one; [output_gap()] is the paper's from
#' which it starts. `vignette("potential-output")` compares it with official estimates.
#'
#' @section The model:
#' It is a Bayesian unobserved-components model. For one economy:
#' ```
#' output       = potential    + cycle + transitory(sigma2_y)
#' unemployment = natural rate + theta1 cycle + theta2 lag(cycle) + transitory(sigma2_u)
#' cycle        = phi1 lag(cycle) + phi2 lag(cycle, 2) + shock(sigma2_cycle)
#' ```
#' **The gap is the cycle plus output's transitory part**, which is what moves output for a few
#' quarters but not unemployment. The transitory parts are AR(1). Potential grows at a rate that is
#' a random walk, and its level has small shocks and rare jumps. The natural rate is a random walk.
#' An indicator has an equation like unemployment's, with terms such as `theta1[inflation]` and
#' `sigma2_x[inflation]`.
#'
#' **The trends' smoothness is assumed, not estimated**, and it is what fixes the gap's level. The
#' intervals do not allow for being wrong about it. [potential_prior()] sets it, and takes what you
#' believe of the gap or the natural rate.
#'
#' **The natural rate is unemployment's trend, and it is more cyclical than official ones.** In the
#' US it rises to about 7.5% in 2010, where the Congressional Budget Office has 5%. A smaller
#' `natural_rate_step` makes it smoother, but gives worse gaps in Europe.
#'
#' Any shock to the cycle or to a transitory part may be an outlier. The cycle's are at most 4 times
#' its usual shock, so a collapse like that of 2020 goes mostly to the transitory parts. It then has
#' no momentum, and leaves potential in place. See [volatility_scales()].
#'
#' @section Employment:
#' With `employment`, potential is the sum of two trends in 100 logs, each with its own growth rate:
#' ```
#' potential  = trend employment + trend productivity
#' employment = trend employment + theta1[employment] cycle + theta2[employment] lag(cycle)
#'              - unemployment's transitory part + transitory(sigma2_x[employment])
#' ```
#' [growth_sources()] gives their parts in trend growth. Employment is there for that split: on US
#' data it does not improve the gap. Give a measure that covers the whole economy, in people or in
#' hours. For [regions], it also says much of output that is not yet published.
#'
#' @section Panels:
#' With `pool = TRUE` the nation is estimated first, and then each region given the nation. Regions
#' that make up the nation add up to it. [regions] describes that model, `national` and `adds_up`,
#' and the joint model of `pool = "joint"`.
#'
#' With `pool = FALSE` each unit is a model of one economy. The aggregate is still given, but its
#' intervals take the units' errors as independent, and so are too narrow.
#'
#' @section The data:
#' They may be monthly, quarterly or annual. Any value may be missing, and series may start and end
#' at different dates: where output is not yet published, it and the gap are estimated from the
#' other series. The fit warns of series on the wrong scale, of breaks such as Ireland's leap in
#' 2015, and of estimates that are not plausible; [findings()] lists the checks.
#'
#' Annual and half-yearly data are taken as means of the quarterly model. The parameters and
#' [variance_shares()] are then those of quarters, and all paths are means over the data's periods.
#' The gap is near that from quarterly data, but its swings can be wider in a volatile economy.
#'
#' @section Mixed frequencies:
#' Many regions publish output once a year, and late. With `frequencies = c(output = 1)`, a
#' quarterly or monthly table may hold each year's figure in any one row of that year, or in all of
#' them; [join_series()] with `mixed = TRUE` makes such a table. The same holds for any other
#' series. The model then estimates each period's value, and [components()][trend-cycle] marks what
#' is estimated.
#'
#' * The figure is taken as the mean of the year's values. For output in 100 logs, that is close to
#'   the log of their mean. A year that the table covers only in part is left out, with a message.
#' * Years start in the month `year_start`. If you give none, they are the fiscal years that
#'   [join_series()] found or that an annual `ts` has, and otherwise calendar years.
#' * `total` is the whole economy's output at the table's frequency, and becomes the nation's. Its
#'   growth is the units' weighted growth plus an error with variance `sigma2_total`, so its level
#'   does not matter. It also helps where quarterly output ends early.
#' * With a `total`, the units must be pooled and make up that economy; for one region, use
#'   `national`. Without `weights`, each weighs as its mean share of `exp(output / 100)`. A
#'   `regcycle_warning_total` says when the total seems not to be in 100 logs, grows unlike the
#'   units or is too short; and when it is missing although the sample has a collapse like that of
#'   2020, which yearly figures cannot date.
#' * Without `vintages`, [revisions()] treats a year's figure as known at that year's end, which is
#'   sooner than agencies publish it. With them, make `total` a column, so that each has its own.
#'
#' @section Length of the run:
#' The default warm-up is 300 iterations for one economy, and 500 for a joint or unpooled panel.
#' With `thin = NULL` each chain then runs at least 1,000, and at most 64,000 (fewer for a large
#' panel, and no more for thousands of units). The convergence test covers the parameters, the
#' aggregate gap at every date, and the latest trend growth and natural rate. See [sampling], and
#' [regions] for theirs.
#'
#' @param x A formula such as `cbind(output = 100 * log(gdp), unemployment) ~ date | state`, with
#'   output in 100 logs and then, optionally, the unemployment rate in percent. Or a `ts`, `zoo` or
#'   `xts` with those columns; or, for a panel, a list of them with a column for each unit. See
#'   [input].
#' @inheritParams output_gap
#' @param indicators A one-sided formula of up to 6 further series that move with the cycle, joined
#'   by `+`, as in `~ inflation + capacity`; or `NULL`. They are evaluated in `data`, or name series
#'   of `x`. Give levels or rates that have no steady drift, in any units.
#' @param pool `TRUE` for regions given the nation, `FALSE` to fit each unit alone, or `"joint"`.
#' @param prior A [potential_prior()].
#' @param output_frequency A number or `NULL`: short for `frequencies = c(output = )`.
#' @param total The whole economy's output in 100 logs, or `NULL`. Like `weights` it is evaluated in
#'   `data`: a column, an expression such as `100 * log(national)`, a one-sided formula, or a
#'   numeric vector with a value for each row. A period's value may stand in any one of its rows, or
#'   in all. It may also be a `ts` or, if `x` is not a formula, a vector with a value for each
#'   period.
#' @param frequencies A named numeric vector such as `c(output = 1, capacity = 4)`, or `NULL`: the
#'   figures per year of each series that is less frequent than the table. Each is 1, 2, 4 or 12,
#'   and divides the table's. A name is the series' own, or `output` or `unemployment`. In a list of
#'   `ts`, a series may have this frequency itself.
#' @param year_start A number from 1 to 12: the first month of those series' years, such as 7 for
#'   July to June. A named vector gives each series its own, and `NULL` is the same as giving none.
#' @param employment Employment or total hours in 100 logs, or `NULL`. Like `weights` it is
#'   evaluated in `data`, as in `100 * log(employed)`. If `x` is not a formula, it is evaluated
#'   among the series of `x`, or is a `ts` or a vector with a value for each period. It becomes the
#'   series `"employment"`.
#' @param national The regions' nation: a `potential_output()` fit of one economy; an official gap,
#'   as a data frame of time and gap or as a `ts`; or `NULL` for the units' own aggregate.
#' @param adds_up `TRUE` or `FALSE`: do the units make up the nation? `NULL` decides from the data.
#' @return A fit of class `regcycle_potential`. Read it with [print()][potential-methods],
#'   [components()][trend-cycle], [autoplot()][autoplot.regcycle_potential],
#'   [forecast()][forecast.regcycle_potential], [okun()][okun.regcycle_potential],
#'   [growth_sources()], [path_draws()], [comovement()], [variance_shares()], [impulse_response()],
#'   [revisions()] and the methods in [sampled-methods]. `fit$weights` holds the units' weights.
#'   Besides the parameters, [posterior::as_draws()] gives the aggregate `gap[date]`, and the latest
#'   `growth[date]` and `natural_rate[date]`.
#' @examples
#' fit <- potential_output(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date, subset(us_macro, date >= "1995-01-01"),
#'   seed = 1
#' )
#' fit
#' subset(components(fit), time == "2020-04-01")
#'
#' # Annual output that ends early, and a quarterly total. The run is short, and warns of that.
#' states <- subset(sim_states, state %in% c("CA", "NY", "TX"))
#' states$national <- ave(states$gdp, states$date, FUN = sum)
#' states$annual <- ave(states$gdp, states$state, format(states$date, "%Y"))
#' states$annual[states$date >= "2017-01-01"] <- NA
#' fit <- suppressWarnings(potential_output(
#'   cbind(output = 100 * log(annual), unemployment) ~ date | state, states,
#'   output_frequency = 1, total = 100 * log(national),
#'   chains = 2, draws = 100, warmup = 100, thin = 1, seed = 1
#' ))
#' subset(components(fit, by = "unit"), unit == "TX" & time == "2018-04-01")
#' @export
potential_output <- function(x, data, weights = NULL, indicators = NULL, pool = TRUE,
                             prior = potential_prior(), output_frequency = NULL, total = NULL,
                             chains = 4, draws = 1000, warmup = NULL, thin = NULL, seed = NULL,
                             threads = NULL, progress = interactive(), frequencies = NULL,
                             year_start = 1, employment = NULL, national = NULL, adds_up = NULL) {
  call <- environment()
  model <- potential_model()
  settings <- list(
    indicators = indicators, pool = check_pool(pool, call),
    prior = check_prior(prior, "potential_prior", call)
  )
  if (!is.null(output_frequency)) settings$output_frequency <- check_frequency(output_frequency)
  settings$frequencies <- check_frequencies(frequencies, call)
  if (!missing(year_start)) settings$year_start <- check_year_start(year_start, call)
  settings$total <- rlang::enquo(total)
  settings$employment <- rlang::enquo(employment)
  settings$national <- check_national(national, call)
  if (!is.null(adds_up)) settings$adds_up <- check_flag(adds_up)
  sampling <- mcmc_sampling(chains, draws, warmup, thin, seed, threads, progress)
  panel <- read_input(model, x, if (!missing(data)) data, rlang::enquo(weights), settings, call)
  if (missing(draws) && isTRUE(pool) && ncol(panel$values) > many_regions) sampling$draws <- 250L
  if (!is.null(indicators)) settings$indicators <- keep_formula(indicators, names(panel$data))
  for (name in model$in_data) settings[[name]] <- panel$kept[[name]]
  panel$kept <- NULL
  settings$year_start <- settings$year_start %||% fiscal_starts(panel)
  fit <- new_potential(fit_call(match.call(), model), panel, settings, sampling, FALSE, call)
  review_fit(sample_potential(review_fit(fit, "data"), call), "result")
}

check_pool <- function(pool, call) {
  if (!rlang::is_bool(pool) && !rlang::is_string(pool, "joint")) {
    stop_argument(pool, "pool", "TRUE, FALSE or \"joint\"", call)
  }
  as.vector(pool)
}

# A fit that has its data but no draws yet. An `early` one is a vintage of revisions(). Regions
# start with the priors of separate economies, which give way to theirs once the nation is fitted.
new_potential <- function(recorded, panel, settings, sampling, early, call) {
  if (early && sum(!is.na(panel$total)) < 2) panel$total <- NULL
  check_potential_panel(panel, settings, early, call)
  weights <- potential_weights(panel, call)
  joint <- identical(settings$pool, "joint") && length(weights) > 1
  prior <- term_priors(settings$prior, panel, weights, joint, call)
  prior$beliefs <- belief_specs(settings, panel, weights, early, call)
  fit <- new_fit(
    potential_model(), recorded, panel, settings,
    sampling = sampling, prior = prior, weights = stats::setNames(weights, panel$units)
  )
  if (isTRUE(settings$pool) && (length(weights) > 1 || !is.null(settings[["national"]]))) {
    fit$prior$regions <- plan_regions(fit, call)
  }
  fit
}

refit_potential <- function(fit, panel, sampling, call) {
  settings <- fit$settings
  if (!is.null(given_nation(fit))) {
    settings$national <- earlier_nation(settings$national, panel, sampling, call)
  }
  sample_potential(new_potential(fit$call, panel, settings, sampling, TRUE, call), call)
}

# Do the units share anything, as regions of a nation or in one joint model?
is_pooled <- function(fit) {
  is_regional(fit) || is_joint(fit)
}

is_joint <- function(fit) {
  !is.null(fit$prior$signals)
}

# How many of the model's periods make one of the data's.
subperiods <- function(fit) {
  fit$prior$subperiods %||% 1
}
