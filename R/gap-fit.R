#' Output gap from regional output and unemployment
#'
#' An unobserved-components model that splits output and unemployment into trend and cycle, for a
#' panel of regions that share a national cycle (Gonzalez-Astudillo 2019) or for one economy.
#' `vignette("output-gap")` walks through it.
#'
#' @section The model:
#' For each unit, with `d` for the change from the period before:
#' ```
#' d output       = mu + delta_y eta_y + d cycle + noise(sigma2_y)
#' d unemployment = delta_u eta_u + theta1 d cycle + theta2 d lag(cycle) + noise(sigma2_u)
#' cycle          = alpha c + v
#' c              = phi1 lag(c) + phi2 lag(c, 2) + noise(1)
#' v              = rho lag(v) + noise(sigma2_cycle)
#' ```
#' The cycle `c` and the standard normal trend shocks `eta_y` and `eta_u` are common to all units.
#' Without units in the formula, the national model is fitted: the cycle is `c` alone, its shock has
#' variance `sigma2_cycle`, and there are no common trend shocks.
#'
#' Units may start late, end early or have missing values in either series. The change across
#' missing periods counts.
#'
#' With `volatility = "outliers"`, all of a period's shocks are multiplied by one scale. It is 1
#' with probability 0.97, and otherwise one of 2, 3, 4, 6, 8, 12, 16, 24 and 32. See
#' [volatility_scales()]. In a panel this keeps 2020 from distorting other years, but puts part or
#' most of its fall in potential output. Do not use it for one economy, where it can turn 2020 into
#' a boom. For samples that include 2020, use [potential_output()].
#'
#' @section Warnings:
#' Away from the paper's sample the model can converge to a misleading gap: when the sample has an
#' extreme move such as 2020's, when units of little weight take over the common cycle, or when a
#' recession is left in the trend. The fit warns of each, and [findings()] gives the criteria. The
#' remedy is [potential_output()].
#'
#' @section The gap's level:
#' The data show only how the gap changes. Its level rests on the cycle being stationary, and is so
#' uncertain that its posterior variance is infinite. Report changes, or choose a period that you
#' regard as normal with `reference` in [components()][trend-cycle].
#'
#' The mean and standard deviation of the level's draws would vary from seed to seed. So a path's
#' `estimate` averages conditional means, and its `std.error` is the median absolute deviation
#' scaled to a normal. The units' own cycles are drawn again at each call from the fit's seed, so
#' the same call always gives the same numbers.
#'
#' @section Modes:
#' A panel's posterior can have several modes, because a regional factor such as energy can take the
#' place of the common trend or of the common cycle. Results average over the modes in proportion to
#' their posterior mass. `summary()` describes each, [components()][trend-cycle] can show one alone,
#' and a message says when no mode holds 80% of the draws.
#'
#' @section Length of the run:
#' A panel fit first looks for modes with 48 short runs from starts far apart, each five times as
#' long as `warmup` (from 30 to 600 iterations). It keeps up to six of the modes that they reach,
#' leaving out any too low to hold mass. A mode that no run reaches is missed.
#'
#' The chains start in different modes, and move among them. The default warm-up is 60 iterations.
#' With `thin = NULL` each chain then runs at least 1,000 (up to 4,000 if there are several modes to
#' weigh), and at most 64,000 (or as few as 4,000, where iterations are slow).
#'
#' The national model's iterations are much cheaper: it takes 2,000 to warm up, and then from 10,000
#' to 640,000. See [sampling].
#'
#' @param x A formula such as `cbind(output = 100 * log(gdp), unemployment) ~ date | state`, with
#'   output in 100 logs and then the unemployment rate in percent. Or a `ts`, `zoo` or `xts` with
#'   those two columns; or, for a panel, a list of two with a column for each unit. See [input].
#' @param data A data frame with one row per unit and period, in any order.
#' @param weights Numbers that give each unit's size, such as nominal GDP, evaluated in `data`; for
#'   a list of series, a named vector or a series matched by name. A unit's weight in the aggregate
#'   is its mean share, over the periods in which all units have one. `NULL` weighs units equally.
#' @param volatility String: `"constant"`, as in the paper, or `"outliers"` (see Warnings).
#' @param prior A [gap_prior()].
#' @inheritParams sampling
#' @return A fit of class `regcycle_gap`. Read it with [components()][trend-cycle],
#'   [okun()][okun.regcycle_gap], [variance_shares()], [impulse_response()],
#'   [forecast()][forecast.regcycle_gap] and the methods in [sampled-methods]. `fit$weights` holds
#'   the units' weights, and `fit$anchor` the unit that fixes the cycle's sign. Besides the
#'   parameters, [posterior::as_draws()] gives the common cycle `c[date]`, the aggregate
#'   `gap[date]`, and `gap_centred[date]`, which is measured from its mean over the sample.
#' @references Gonzalez-Astudillo, M. (2019). Estimating the U.S. output gap with state-level data.
#'   *Journal of Applied Econometrics*, 34(5).
#' @examples
#' # Six simulated states
#' states <- subset(sim_states, state %in% c("CA", "FL", "MI", "NV", "NY", "TX"))
#' fit <- output_gap(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date | state, states,
#'   weights = nominal_gdp, seed = 1
#' )
#' fit
#' components(fit, reference = c("2005Q1", "2005Q4"))
#' @export
output_gap <- function(x, data, weights = NULL, volatility = "constant", prior = gap_prior(),
                       chains = 4, draws = 1000, warmup = NULL, thin = NULL, seed = NULL,
                       threads = NULL, progress = interactive()) {
  call <- environment()
  settings <- list(
    volatility = check_choice(volatility, c("constant", "outliers")),
    prior = check_prior(prior, "gap_prior", call)
  )
  sampling <- mcmc_sampling(chains, draws, warmup, thin, seed, threads, progress)
  panel <- read_input(gap_model(), x, if (!missing(data)) data, rlang::enquo(weights), call = call)
  fit <- new_gap(fit_call(match.call(), gap_model()), panel, settings, sampling, call)
  check_panel_varies(panel, call)
  review_fit(sample_gap(review_fit(fit, "data"), earlier_fit(x), call), "result")
}

is_national <- function(fit) {
  is.null(fit$panel$units)
}

# A fit that has its data but no draws yet.
new_gap <- function(recorded, panel, settings, sampling, call) {
  check_gap_panel(panel, call)
  check_gap_size(panel, sampling, call)
  national <- is.null(panel$units)
  weights <- unit_shares(panel, call)
  anchor <- gap_anchor(panel, weights, settings$prior$anchor, call)
  new_fit(
    gap_model(), recorded, panel, settings,
    sampling = sampling,
    prior = gap_prior_tables(settings$prior, panel$frequency, national, call),
    weights = stats::setNames(weights, panel$units),
    anchor = unit_labels(panel, anchor)
  )
}

refit_gap <- function(fit, panel, sampling, call) {
  new <- new_gap(fit$call, panel, fit$settings, sampling, call)
  check_panel_varies(panel, call, early = TRUE)
  sample_gap(new, NULL, call)
}

extend_gap <- function(fit, sampling, call) {
  check_gap_size(fit$panel, sampling, call)
  fit$run <- mcmc_extend(gap_problem(fit), fit$run, sampling, call)
  replace(fit, "sampling", list(sampling))
}
