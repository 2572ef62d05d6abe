#' When a recession fit misleads
#'
#' A Markov-switching model always splits growth into a lower and a higher regime, whether or not
#' the lower is a recession. [recession_clusters()] and [recession_regimes()] check the result and
#' warn, and `print()` repeats the findings. [revisions()] and [cross_validate()] do not check their
#' refits. No official dates enter the checks, and a fit that passes them can still be wrong.
#'
#' An episode is as in [episodes()]. The growth of a shared regime is the mean over its units: all
#' of them for a national recession, and the probable members for a cluster. Data with no frequency
#' are taken as quarterly.
#'
#' @section Slow growth taken for recession:
#' `regcycle_warning_era` is given when
#' * an episode lasts over five years and is not a slump, or over ten years in any case. In a slump,
#'   such as Spain's of 2008-2013, mean growth is negative and so are over a third of the periods;
#'   or
#' * growth is healthy in an episode of two years or more, or in all of a regime's episodes
#'   together. Healthy growth is over half the same units' mean growth, which must be positive, and
#'   is negative in under a third of the periods.
#'
#' Use `trend = "drifting"`, which lets trend growth change. If the warning remains, read those
#' episodes as slowdowns, or fit the periods before and after the change apart.
#'
#' @section Extreme periods:
#' `regcycle_warning_extremes` says that the regimes mostly tell a few periods, such as those of
#' 2020, from all the rest, so that ordinary recessions can go unseen. A period is extreme if
#' growth, before clipping, is over 5 robust standard deviations ([mad()]) from its median. The
#' warning is given when both of these hold:
#' * extreme periods account for over half of the variation in growth that the regimes explain;
#' * in some period growth is over 10 robust standard deviations from its median and over 5 from its
#'   fitted value, for the median unit if the regimes are shared. So deep recessions that the model
#'   fits well draw no warning.
#'
#' Use `trend = "drifting"`, which clips by a robust scale, or end the sample earlier.
#'
#' That model has the opposite risk: once clipped, a collapse of a single period may be too brief
#' for it to call a recession. `regcycle_warning_undated` names a period in which growth is over 10
#' robust standard deviations below its median, for the median unit if the regimes are shared, but
#' expansion is the likelier regime. [turning_points()] can date it, with a `threshold`.
#'
#' @section Regimes no better than noise:
#' `regcycle_warning_noise` rests on the sharpness of the probabilities \eqn{p_t} of being out of
#' expansion, \eqn{1 - \overline{p (1 - p)} / (\bar p (1 - \bar p))}. It is 0 if they never move and
#' 1 if each is 0 or 1. The warning is given when
#' * sharpness is below 0.1; or
#' * growth shows no persistence, in a one-sided test at 1% of its rank autocorrelations up to a
#'   year. This is excused if the regimes are clear anyway: sharpness is at least 0.5 and, unless
#'   the data are annual, the probabilities have a first autocorrelation of at least 0.25.
#'
#' Do not publish the dates. `trend = "drifting"` has a prior that says what a recession is, and may
#' find a weak cycle. A longer sample or a panel of related series holds more information.
#'
#' @section A cluster that is never in recession:
#' `regcycle_warning_empty_cluster` names the clusters with no episode, or no unit whose probability
#' of membership is over a half. Fit fewer `clusters`; [cross_validate()] compares the choices.
#'
#' @section A cluster that is not a region's recession:
#' With a drifting trend, `regcycle_message_odd_cluster` names a cluster
#' * that holds half of the units or more, since its episodes may be national recessions that spared
#'   the rest; or
#' * none of whose episodes lasts over half a year, since it may describe strikes or errors of
#'   measurement.
#'
#' Compare with `clusters = 0`, or with one cluster fewer.
#'
#' @section Many independent units:
#' [recession_regimes()] checks each unit, and one warning of each class lists the first few. Among
#' dozens of separate fits some are always poor: in Hamilton and Owyang's 48 states, North Dakota is
#' "in recession" for 28 years. So with over 30 units, a finding about under a third of them is a
#' message, of class `regcycle_message_era` and so on, and not a warning.
#' @examples
#' gdp <- growth_rate(ts(us_macro$gdp[1:288], start = 1948, frequency = 4))
#' tryCatch(recession_regimes(gdp, seed = 1), regcycle_warning_era = conditionMessage)
#' @name recession-warnings
NULL

# The checks read only a fit's data and paths, so they apply to any trend and any saved fit.

warn_misleading <- function(fit) {
  findings <- recession_findings(fit)
  for (kind in names(findings)) {
    found <- findings[[kind]]
    shown <- utils::head(found$cases, 3)
    more <- length(found$cases) - length(shown)
    signal <- if (found$minor) inform_regcycle else warn_regcycle
    signal(
      c(
        "{found$headline}.",
        rlang::set_names(sprintf("{shown[[%d]]}.", seq_along(shown)), "x"),
        x = if (more > 0) "And {big(more)} more.",
        rlang::set_names(finding_remedy(fit, kind, length(found$cases)), "i"),
        i = "See {.code help(\"recession-warnings\")}."
      ),
      kind
    )
  }
  fit
}

# cli templates.
finding_remedy <- function(fit, kind, count) {
  if (kind == "empty_cluster") {
    return(sprintf(
      "Fit fewer with {.code update(fit, clusters = %d)}, or compare with {.fn cross_validate}.",
      fit_clusters(fit) - count
    ))
  }
  drift <- "{.code update(fit, trend = \"drifting\")}"
  switch(kind,
    era = if (is_drifting(fit)) {
      "Read these as slowdowns, or fit the periods before and after the change apart with
       {.code update(fit, data = )}."
    } else {
      paste0("The model holds trend growth constant. Let it change with ", drift, ".")
    },
    extremes = paste0("Use ", drift, ", which clips by a robust scale, or end the sample earlier."),
    odd_cluster = "Compare the national dates with those of {.code update(fit, clusters = 0)}.",
    undated = "Once clipped, it is too brief for the model. Date it with {.fn turning_points} and a
               {.arg threshold}.",
    noise = c(
      "Do not publish these dates. Give {.code update(fit, data = )} a longer sample, or pool more
       related series with {.code recession_clusters(clusters = 0)}.",
      if (!is_drifting(fit)) paste0("If the data have a weak cycle, ", drift, " may find it.")
    )
  )
}

# One line for each finding, for print().
format_findings <- function(fit) {
  line <- function(found) {
    more <- if (length(found$cases) > 1) paste(" And", big(length(found$cases) - 1), "more.")
    label <- if (found$minor) "Note: " else "Warning: "
    paste0(label, found$headline, ". ", found$cases[[1]], ".", more)
  }
  lines <- vapply(recession_findings(fit), line, "", USE.NAMES = FALSE)
  c(lines, if (length(lines) > 0) "See help(\"recession-warnings\") for what to do.")
}

# A list by kind of warning, of a `headline`, the `cases` as plain sentences with the worst first,
# and whether they are `minor`: only a doubt, or about a minority of many independent units.
recession_findings <- function(fit) {
  observed <- growth_matrix(fit$panel)
  shared <- inherits(fit, "regcycle_clusters")
  units <- seq_len(ncol(observed))
  cases <- if (shared) {
    shared_cases(fit, observed)
  } else {
    unlist(lapply(units, unit_cases, fit, observed), recursive = FALSE)
  }
  headlines <- c(
    era = "Some \"recessions\" are eras of slower growth or spells of healthy growth",
    extremes = "Extreme periods dominate the regimes, and can hide ordinary recessions",
    undated = "A collapse is not dated as a recession",
    noise = "The regimes are no better than noise",
    empty_cluster = "The data support fewer clusters than were fitted",
    odd_cluster = "Some clusters may not be regional recessions"
  )
  kinds <- vapply(cases, `[[`, "", "kind")
  finding <- function(kind) {
    own <- cases[kinds == kind]
    own <- own[order(-vapply(own, `[[`, 0, "severity"))]
    several <- !shared && length(units) > 1
    count <- if (several) sprintf(" (%s of %s units)", big(length(own)), big(length(units)))
    list(
      headline = paste0(headlines[[kind]], count),
      cases = vapply(own, `[[`, "", "text"),
      minor = kind == "odd_cluster" ||
        !shared && length(units) > 30 && length(own) < length(units) / 3
    )
  }
  lapply(rlang::set_names(intersect(names(headlines), kinds)), finding)
}

# A list of one case, so that c() gathers cases and drops the checks that found none.
new_case <- function(kind, who, text, severity = 0) {
  list(list(kind = kind, text = paste0(who, ": ", text), severity = severity))
}

unit_cases <- function(unit, fit, observed) {
  who <- if (ncol(observed) == 1) fit$panel$series else fit$panel$units[unit]
  who <- quoted(who)
  growth <- observed[, unit, drop = FALSE]
  probability <- fit$paths$unit_smoothed[, unit]
  noise <- noise_measures(growth, probability, periods_a_year(fit$panel))
  c(
    if (!noise$no_cycle) era_case(who, c(growth), probability, fit$panel),
    extremes_case(who, fit, growth, unit),
    noise_case(who, noise)
  )
}

shared_cases <- function(fit, observed) {
  clusters <- fit_clusters(fit)
  smoothed <- fit$paths$regime_smoothed
  noise <- noise_measures(observed, 1 - smoothed[, clusters + 2], periods_a_year(fit$panel))
  era <- function(who, regime, units) {
    growth <- rowMeans(observed[, units, drop = FALSE], na.rm = TRUE)
    if (!noise$no_cycle) era_case(who, growth, smoothed[, regime], fit$panel)
  }
  member <- term_draws(fit$run, "member")
  cluster_cases <- function(k) {
    who <- paste("Cluster", k)
    members <- which(colMeans(is_member(member, k)) > 0.5)
    highest <- max(smoothed[, k])
    if (highest <= 0.5) {
      text <- sprintf("never in recession, with a probability of at most %.2f", highest)
      new_case("empty_cluster", who, text)
    } else if (length(members) == 0) {
      new_case("empty_cluster", who, "no unit is probably a member")
    } else {
      who <- paste0(who, " (", first_few(fit$panel$units[members], quote = TRUE), ")")
      c(era(who, k, members), odd_cluster_case(who, fit, length(members), smoothed[, k]))
    }
  }
  units <- seq_len(ncol(observed))
  c(
    era("The national regime", clusters + 1, units),
    unlist(lapply(seq_len(clusters), cluster_cases), recursive = FALSE),
    extremes_case("The panel", fit, observed, units),
    noise_case("The panel", noise)
  )
}

odd_cluster_case <- function(who, fit, size, probability) {
  if (!is_drifting(fit)) return(NULL)
  runs <- true_runs(probability > 0.5)
  longest <- runs[[which.max(lengths(runs))]]
  if (length(longest) <= periods_a_year(fit$panel) / 2) {
    text <- "in recession only in isolated periods, such as %s"
    new_case("odd_cluster", who, sprintf(text, span_label(fit$panel, longest)))
  } else if (size >= ncol(fit$growth) / 2) {
    text <- "with %d of the %d units, its episode of %s may be a national recession"
    text <- sprintf(text, size, ncol(fit$growth), span_label(fit$panel, longest))
    new_case("odd_cluster", who, text, 1)
  }
}

# The positions in each run of TRUE.
true_runs <- function(x) {
  at <- which(x)
  unname(split(at, at - seq_along(at)))
}

span_label <- function(panel, periods) {
  paste(panel_label(panel, unique(range(periods))), collapse = " to ")
}

# Describes the longest episode at fault. Periods with no data say nothing about the regime.
era_case <- function(who, growth, probability, panel) {
  seen <- !is.na(growth)
  runs <- lapply(true_runs(probability > 0.5), function(run) run[seen[run]])
  runs <- runs[lengths(runs) > 0]
  if (length(runs) == 0) return(NULL)
  usual <- mean(growth[seen])
  falls <- function(periods) mean(growth[periods] < 0)
  is_slump <- function(periods) mean(growth[periods]) < 0 && falls(periods) > 1 / 3
  is_healthy <- function(periods) {
    usual > 0 && mean(growth[periods]) > usual / 2 && falls(periods) < 1 / 3
  }
  years <- lengths(runs) / periods_a_year(panel)
  wrong <- years > 10 | years > 5 & !vapply(runs, is_slump, NA) |
    years >= 2 & vapply(runs, is_healthy, NA)
  if (any(wrong)) {
    worst <- which.max(years * wrong)
    periods <- runs[[worst]]
    duration <- if (has_frequency(panel)) {
      sprintf("%.1f years", years[[worst]])
    } else {
      paste(length(periods), "periods")
    }
    when <- paste0("for ", duration, ", ", span_label(panel, periods))
  } else {
    periods <- unlist(runs)
    if (!is_healthy(periods)) return(NULL)
    when <- cli::pluralize("in {length(periods)} period{?s} from {panel_label(panel, periods[1])}")
  }
  text <- sprintf(
    "in recession %s, with mean growth of %s against %s in the whole sample",
    when, signif(mean(growth[periods]), 2), signif(usual, 2)
  )
  others <- if (sum(wrong) > 1) cli::pluralize(" ({sum(wrong) - 1} more such episode{?s})")
  new_case("era", who, paste0(text, others), max(years * wrong))
}

# `observed` holds the columns `units`, before clipping.
extremes_case <- function(who, fit, observed, units) {
  if (is_drifting(fit)) return(undated_case(who, fit, observed, units))
  found <- extremes_measures(fit, observed, units)
  if (!isTRUE(found$share > 0.5 && found$distance > 10)) return(NULL)
  labels <- panel_label(fit$panel, found$periods)
  text <- sprintf(
    "%.0f%% of what the regimes explain lies in %s. Growth in %s is %.0f robust standard %s",
    100 * min(found$share, 1), first_few(labels), panel_label(fit$panel, found$farthest),
    found$distance, "deviations from its median"
  )
  new_case("extremes", who, text, found$share)
}

undated_case <- function(who, fit, observed, units) {
  spread <- apply(observed, 2, stats::mad, na.rm = TRUE)
  score <- scale(observed, fit$drift$centre[units], replace(spread, spread == 0, NA))
  score <- if (length(units) == 1) c(score) else apply(score, 1, stats::median, na.rm = TRUE)
  probability <- rowMeans(fit$paths$unit_smoothed[, units, drop = FALSE])
  missed <- which(score < -10 & probability <= 0.5)
  if (length(missed) == 0) return(NULL)
  worst <- missed[[which.min(score[missed])]]
  text <- sprintf(
    "growth in %s is %.0f robust standard deviations below its median, but the probability is %.2f",
    panel_label(fit$panel, worst), -score[[worst]], probability[[worst]]
  )
  new_case("undated", who, text, -score[[worst]])
}

# The extreme `periods`, worst first, and their `share` of the covariance over time between mean
# growth and its fitted value. `distance` is the median unit's robust score in the `farthest` of the
# periods that no regime fits: a deep recession that the model describes well is not an outlier.
extremes_measures <- function(fit, observed, units) {
  by_unit <- function(x, f) rep(apply(x, 2, f, na.rm = TRUE), each = nrow(x))
  own <- function(x) replace(x[, units, drop = FALSE], is.na(observed), NA)
  centred_mean <- function(x) rowMeans(x - by_unit(x, mean), na.rm = TRUE)
  spread <- by_unit(observed, stats::mad)
  median_score <- function(x) {
    score <- abs(x) / replace(spread, spread == 0, NA)
    if (ncol(x) == 1) c(score) else apply(score, 1, stats::median, na.rm = TRUE)
  }
  growth <- centred_mean(observed)
  away <- abs(growth - stats::median(growth, na.rm = TRUE))
  periods <- which(away > 5 * stats::mad(growth, na.rm = TRUE))
  fitted <- own(fit$paths$fitted)
  explained <- centred_mean(own(fit$growth)) * centred_mean(fitted)
  distance <- median_score(observed - by_unit(observed, stats::median))
  distance <- distance * (median_score(observed - fitted) > 5)
  list(
    periods = periods[order(-away[periods])],
    share = sum(explained[periods]) / sum(explained, na.rm = TRUE),
    farthest = which.max(distance), distance = max(0, distance, na.rm = TRUE)
  )
}

noise_case <- function(who, noise) {
  if (!noise$no_cycle && noise$sharpness >= 0.1) return(NULL)
  causes <- c(
    if (noise$no_cycle) {
      sprintf(
        "growth is no more persistent than white noise (p = %.2f)",
        stats::pnorm(noise$persistence, lower.tail = FALSE)
      )
    },
    if (noise$sharpness < 0.1) {
      sprintf(
        "the probability of recession barely tells periods apart (%.2f to %.2f; sharpness %.2f)",
        noise$range[[1]], noise$range[[2]], noise$sharpness
      )
    }
  )
  new_case("noise", who, paste(causes, collapse = ", and "), -noise$sharpness)
}

# `observed` is periods by units, and `probability` that of being out of expansion.
noise_measures <- function(observed, probability, frequency) {
  growth <- rowMeans(apply(observed, 2, normal_scores), na.rm = TRUE)
  p <- probability[!is.na(growth)]
  centred <- p - mean(p)
  # A probability that is the same throughout gives 0 / 0.
  sharpness <- max(0, mean(centred^2) / (mean(p) * (1 - mean(p))), na.rm = TRUE)
  lasting <- frequency <= 1 || sum(centred[-1] * centred[-length(p)]) >= 0.25 * sum(centred^2)
  persistence <- persistence_statistic(growth, frequency)
  list(
    sharpness = sharpness, range = range(p), persistence = persistence,
    no_cycle = persistence < stats::qnorm(0.99) && !(sharpness >= 0.5 && lasting)
  )
}

# Ranks on a normal scale, so that no outlier decides a correlation.
normal_scores <- function(x) {
  stats::qnorm(rank(x, na.last = "keep") / (sum(!is.na(x)) + 1))
}

# A weighted sum of autocorrelations that is standard normal for white noise. The weights halve
# with each quarter of lag, roughly as the autocorrelations of a business cycle's growth do.
persistence_statistic <- function(x, frequency) {
  n <- sum(!is.na(x))
  x <- x - mean(x, na.rm = TRUE)
  x[is.na(x)] <- 0
  if (all(x == 0)) return(0)
  lags <- seq_len(max(1, min(frequency, n / 4)))
  weights <- 0.5^(4 * (lags - 1) / frequency)
  correlations <- stats::acf(x, max(lags), plot = FALSE, demean = FALSE)$acf[-1]
  sum(weights * (correlations + 1 / n)) * sqrt(n / sum(weights^2))
}
