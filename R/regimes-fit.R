#' Regional recession clusters
#'
#' Finds groups of units that sometimes go into recession on their own, and dates their recessions
#' and the nation's, by the panel Markov-switching model of Hamilton and Owyang (2011). **For a
#' sample that includes 2020, or over which growth has slowed, use `trend = "drifting"`**: see
#' [drifting-trend]. The fit [warns][findings] when its regimes are not recessions.
#'
#' @section The model:
#' Growth of unit \eqn{n} is
#' \deqn{y_{tn} = \mu_{0n} + \mu_{1n} h_n(z_t) + e_{tn}, \quad e_{tn} \sim N(0, \sigma^2_n).}
#' One Markov chain \eqn{z_t} moves among national expansion (\eqn{h_n = 0} for all), national
#' recession (\eqn{h_n = 1} for all) and a regime for each cluster, in which only its members are in
#' recession. It never moves from one cluster straight to another. A unit belongs to cluster \eqn{k}
#' with prior probability \eqn{1 / (1 + \exp(-x_n' \beta_k))}, and may be in several or none.
#'
#' [tidy()][sampled-methods] calls the parameters `mu0`, `mu1`, `sigma2`, `p[from,to]` and
#' `beta[cluster,term]`.
#'
#' @section The data:
#' Growth must be in percent a year, as from [growth_rate()], unless the prior is changed to suit or
#' the trend drifts. Data that look like levels or fractions draw a `regcycle_warning_scale`.
#' Missing values drop out of the likelihood, so units may start and end at different dates.
#'
#' Numeric covariates are divided by their means over the panel's units. One with negative values is
#' standardised instead, with a message. Factors are left alone, and compared with their first
#' level.
#'
#' @section Modes and labels:
#' The posterior has many local modes. Four fifths of the warm-up is a search for them, which each
#' chain makes alone from random starts. The chains then share what they found and move among the
#' modes, so that each counts in proportion to its posterior probability.
#'
#' Labels are aligned across draws and chains before anything is summarised. **Clusters are numbered
#' by the average date of their own recessions, earliest first.** A cluster with no recession of its
#' own in most draws comes last. Compare clusters between fits to different data by their members,
#' not their numbers.
#'
#' Chains that end on different clusterings make the fit unconverged. A `regcycle_warning_modes`
#' says that the chains agree but the answer needs care, because
#' * the data support rival clusterings: at least a fifth of the draws give a cluster plainly
#'   different members from the rest, and the reported probabilities average over both; or
#' * only one chain's search found the best mode, so a longer `warmup` might find a better one.
#'
#' @section Length of the run:
#' The default warm-up is `500 * (clusters + 1)`. With `thin = NULL` each chain then runs at least
#' 4,000 iterations and at most 128,000, or fewer for a large panel. See [sampling].
#'
#' @param x A formula `growth ~ time | unit`, or a `ts`, `mts`, `zoo` or `xts` with a column for
#'   each unit.
#' @param data A data frame with a row for each unit and period, in any order. Only with a formula.
#' @param clusters Whole number from 0 to 12. [cross_validate()] helps to choose it.
#' @param membership One-sided formula of the covariates that predict membership.
#' @param covariates A data frame with a row for each unit, matched by the unit column's name; other
#'   rows are ignored. If `NULL`, the covariates are looked up in `data`.
#' @param clip `TRUE` or `FALSE`: set growth more than 3 standard deviations from its unit's mean to
#'   2 from it, as the paper does? A [drifting trend][drifting-trend] has a robust rule in its
#'   place. The fit's `clipped` table lists the values changed.
#' @param prior A [regime_prior()].
#' @param trend A string: `"constant"` for the paper's model, or `"drifting"` for
#'   [one in which trend growth changes][drifting-trend].
#' @inheritParams sampling
#' @return A fit of class `regcycle_clusters`. Read it with [regimes()], [episodes()],
#'   [cluster_membership()], [transitions()], [forecast()][forecast.regcycle_recession], and the
#'   methods in [recession-methods] and [sampled-methods].
#' @references Hamilton, J. D. and Owyang, M. T. (2011). The propagation of regional recessions.
#'   NBER Working Paper 16657.
#' @examples
#' jobs <- subset(us_sectors, date >= "1990-01-01")
#' fit <- recession_clusters(
#'   growth ~ date | sector, jobs, clusters = 0, trend = "drifting", seed = 1
#' )
#' episodes(fit)
#'
#' # A cluster of half the sectors takes the recession of 2001, and a message says so
#' update(fit, clusters = 1)
#' @export
recession_clusters <- function(x, data, clusters = 3, membership = ~1, covariates = NULL,
                               clip = TRUE, prior = regime_prior(), chains = 4, draws = 1000,
                               warmup = NULL, thin = NULL, seed = NULL, threads = NULL,
                               progress = interactive(), trend = "constant") {
  call <- environment()
  settings <- c(
    list(clusters = check_count(clusters, min = 0, max = 12)),
    recession_settings(clip, prior, trend, call)
  )
  sampling <- mcmc_sampling(chains, draws, warmup, thin, seed, threads, progress)
  model <- clusters_model()
  panel <- recession_panel(model, x, if (!missing(data)) data, call)
  check_clusters_possible(panel, settings$clusters, call)
  design <- membership_design(panel, membership, covariates, call)
  check_design_varies(design, call)
  settings$membership <- keep_formula(membership, all.vars(membership))
  settings["covariates"] <- list(without_environments(covariates) %||% covariates)
  fit <- new_recession(model, fit_call(match.call(), model), panel, settings, design)
  review_fit(sample_recession(review_fit(fit, "data"), sampling, earlier_fit(x), call), "result")
}

#' Recessions of independent units, or of one series
#'
#' Gives each unit its own two-regime Markov-switching model, as in Owyang, Piger and Wall (2005).
#' It is the benchmark for [recession_clusters()], and dates the recessions of a single series.
#' **For a sample that includes 2020, or over which growth has slowed, use `trend = "drifting"`**:
#' see [drifting-trend].
#'
#' @section The model:
#' A unit's growth is normal with variance `sigma2`, around `mu0` in expansion and `mu0 + mu1` in
#' recession. Its probabilities of staying are `p[recession,recession]` and
#' `p[expansion,expansion]`. Growth must be in percent a year, and missing values drop out of the
#' likelihood.
#'
#' One series says much less about its regimes than a panel does. With a constant trend, "recession"
#' is only the regime of lower growth, which for some series is a long slow era. The fit then
#' [warns][findings].
#'
#' @section Length of the run:
#' The default warm-up is 960 iterations, in which each unit starts afresh 16 times to find its
#' modes. With a drifting trend it is 600, after one fresh start for every 50 of them. With
#' `thin = NULL` each chain then runs from 2,000 to 64,000 iterations, or fewer for a large panel.
#' See [sampling].
#'
#' @param x A formula `growth ~ time` or `growth ~ time | unit`, or a `ts`, `mts`, `zoo` or `xts`
#'   with a column for each unit.
#' @inheritParams recession_clusters
#' @return A fit of class `regcycle_regimes`. Read it with [regimes()], [episodes()],
#'   [transitions()], [forecast()][forecast.regcycle_recession], and the methods in
#'   [recession-methods] and [sampled-methods].
#' @references Owyang, M. T., Piger, J. and Wall, H. J. (2005). Business cycle phases in U.S.
#'   states. *Review of Economics and Statistics*, 87(4), 604-616.
#' @examples
#' gdp <- growth_rate(ts(us_macro$gdp, start = 1948, frequency = 4))
#' fit <- recession_regimes(gdp, trend = "drifting", seed = 1)
#' fit
#' episodes(fit)
#' @export
recession_regimes <- function(x, data, clip = TRUE, prior = regime_prior(), chains = 4,
                              draws = 1000, warmup = NULL, thin = NULL, seed = NULL, threads = NULL,
                              progress = interactive(), trend = "constant") {
  call <- environment()
  settings <- recession_settings(clip, prior, trend, call)
  sampling <- mcmc_sampling(chains, draws, warmup, thin, seed, threads, progress)
  model <- regimes_model()
  panel <- recession_panel(model, x, if (!missing(data)) data, call)
  fit <- new_recession(model, fit_call(match.call(), model), panel, settings)
  review_fit(sample_recession(review_fit(fit, "data"), sampling, earlier_fit(x), call), "result")
}

recession_settings <- function(clip, prior, trend, call) {
  list(
    clip = check_flag(clip, call = call),
    prior = check_prior(prior, "regime_prior", call),
    trend = check_choice(trend, c("constant", "drifting"), call = call)
  )
}

recession_panel <- function(model, x, data, call) {
  panel <- read_input(model, x, data, call = call)
  check_growth(panel, call)
  check_panel_varies(panel, call)
  panel
}

check_clusters_possible <- function(panel, clusters, call) {
  if (ncol(panel$values) == 1 && any(clusters > 0)) {
    stop_input(
      c(
        "Clusters need several units, but the data have one.",
        i = "Name the units with {.code growth ~ date | unit}, or use {.fn recession_regimes}."
      ),
      call = call
    )
  }
}
