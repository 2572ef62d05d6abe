# Signs that a recession fit's regimes are not recessions. ?findings states each criterion. The
# checks read only a fit's data, paths and draws, so they apply to any trend and any saved fit.

# Among dozens of separate fits some are always poor, so a fault in under a third is only a note.
find_misleading_regimes <- function(fit) {
  observed <- growth_matrix(fit$panel)
  staying <- staying_draws(fit)
  shared <- inherits(fit, "regcycle_clusters")
  rows <- bind_findings(if (shared) {
    shared_findings(fit, observed, staying)
  } else {
    unlist(lapply(seq_len(ncol(observed)), unit_findings, fit, observed, staying), FALSE)
  })
  if (is.null(rows)) return(NULL)
  if (!shared && ncol(observed) > 30) {
    rows$severity[table(rows$kind)[rows$kind] < ncol(observed) / 3] <- "note"
  }
  rows$series <- fit$panel$series
  rows[order(in_order(rows$kind), -rows$rank), names(rows) != "rank"]
}

# Within a kind, the finding with the highest `rank` is told first.
ranked <- function(row, rank = 0) {
  row$rank <- rep(rank, nrow(row))
  row
}

drift_call <- "`update(fit, trend = \"drifting\")`"

unit_findings <- function(unit, fit, observed, staying) {
  who <- quoted(if (ncol(observed) == 1) fit$panel$series else fit$panel$units[unit])
  growth <- observed[, unit, drop = FALSE]
  probability <- fit$paths$unit_smoothed[, unit]
  noise <- noise_measures(growth, probability, periods_a_year(fit$panel))
  list(
    if (!noise$no_cycle) era_finding(fit, who, c(growth), probability, unit),
    extremes_finding(fit, who, growth, unit, unit),
    noise_finding(fit, who, noise, unit) %||% unidentified_finding(fit, who, staying[, unit], unit)
  )
}

shared_findings <- function(fit, observed, staying) {
  clusters <- fit_clusters(fit)
  smoothed <- fit$paths$regime_smoothed
  noise <- noise_measures(observed, 1 - smoothed[, clusters + 2], periods_a_year(fit$panel))
  era <- function(who, regime, units) {
    growth <- rowMeans(observed[, units, drop = FALSE], na.rm = TRUE)
    if (!noise$no_cycle) era_finding(fit, who, growth, smoothed[, regime])
  }
  member <- term_draws(fit$run, "member")
  members <- lapply(seq_len(clusters), function(k) which(colMeans(is_member(member, k)) > 0.5))
  highest <- apply(smoothed, 2, max)[seq_len(clusters)]
  empty <- highest <= 0.5 | lengths(members) == 0
  cluster_findings <- function(k) {
    who <- sprintf("Cluster %d (%s)", k, first_few(fit$panel$units[members[[k]]], quote = TRUE))
    list(era(who, k, members[[k]]), odd_cluster_note(fit, who, length(members[[k]]), smoothed[, k]))
  }
  units <- seq_len(ncol(observed))
  c(
    list(era("The national regime", clusters + 1, units)),
    unlist(lapply(which(!empty), cluster_findings), recursive = FALSE),
    list(
      extremes_finding(fit, "the panel", observed, units),
      noise_finding(fit, "the panel", noise) %||% unidentified_finding(fit, "the panel", staying),
      empty_cluster_findings(empty, highest)
    )
  )
}

# `highest` has each cluster's highest probability of recession.
empty_cluster_findings <- function(empty, highest) {
  cause <- ifelse(
    highest > 0.5, "has no unit that is probably a member",
    sprintf("is never in recession, with a probability of at most %.2f", highest)
  )
  remedy <- sentence(
    "The data support fewer clusters than were fitted. Fit fewer with `update(fit, clusters = %d)`,
     or compare with `cross_validate()`.", sum(!empty)
  )
  ranked(finding("empty_cluster", sprintf("Cluster %d %s.", which(empty), cause[empty]), remedy))
}

odd_cluster_note <- function(fit, who, size, probability) {
  if (!is_drifting(fit)) return(NULL)
  runs <- true_runs(probability > 0.5)
  longest <- runs[[which.max(lengths(runs))]]
  when <- span_label(fit$panel, longest)
  isolated <- length(longest) <= periods_a_year(fit$panel) / 2
  if (!isolated && size < ncol(fit$growth) / 2) return(NULL)
  message <- if (isolated) {
    sprintf("%s is in recession only in isolated periods, such as %s.", who, when)
  } else {
    sprintf(
      "%s has %d of the %d units, so its episode of %s may be a national recession.",
      who, size, ncol(fit$growth), when
    )
  }
  remedy <- sentence(
    "Some clusters may not be regional recessions. Compare the national dates with those of
     `update(fit, clusters = 0)`."
  )
  ranked(note("odd_cluster", message, remedy, from = min(longest), to = max(longest)), !isolated)
}

# The positions in each run of TRUE.
true_runs <- function(x) {
  at <- which(x)
  unname(split(at, at - seq_along(at)))
}

# The episodes that are eras of slower growth or spells of healthy growth, longest first; or all of
# them as one, if growth is healthy in them together. Periods with no data say nothing.
slow_episodes <- function(growth, probability, frequency) {
  seen <- !is.na(growth)
  runs <- lapply(true_runs(probability > 0.5), function(run) run[seen[run]])
  runs <- runs[lengths(runs) > 0]
  if (length(runs) == 0) return(list())
  usual <- mean(growth[seen])
  falls <- function(periods) mean(growth[periods] < 0)
  is_slump <- function(periods) mean(growth[periods]) < 0 && falls(periods) > 1 / 3
  is_healthy <- function(periods) {
    usual > 0 && mean(growth[periods]) > usual / 2 && falls(periods) < 1 / 3
  }
  years <- lengths(runs) / frequency
  wrong <- years > 10 | years > 5 & !vapply(runs, is_slump, NA) |
    years >= 2 & vapply(runs, is_healthy, NA)
  if (any(wrong)) return(runs[wrong][order(-years[wrong])])
  if (is_healthy(unlist(runs))) list(unlist(runs)) else list()
}

# It quotes medians, since a mean over 2020 would seem to confirm the recession.
era_finding <- function(fit, who, growth, probability, unit = NA) {
  panel <- fit$panel
  slow <- slow_episodes(growth, probability, periods_a_year(panel))
  if (length(slow) == 0) return(NULL)
  periods <- slow[[1]]
  years <- length(periods) / periods_a_year(panel)
  when <- if (any(probability[min(periods):max(periods)] <= 0.5)) {
    sprintf("in %d periods from %s", length(periods), panel_label(panel, periods[[1]]))
  } else if (has_frequency(panel)) {
    sprintf("for %.1f years, %s", years, span_label(panel, periods))
  } else {
    sprintf("for %d periods, %s", length(periods), span_label(panel, periods))
  }
  running <- Filter(function(run) max(run) == max(which(!is.na(growth))), slow[-1])
  message <- paste0(
    sprintf(
      "%s is in recession %s, with median growth of %s against %s in the whole sample.", who, when,
      significant(stats::median(growth[periods])), significant(stats::median(growth, na.rm = TRUE))
    ),
    if (length(slow) > 1) cli::pluralize(" It has {length(slow) - 1} more such episode{?s}."),
    if (length(running) > 0) {
      sprintf(" One of them, from %s, is still running.", panel_label(panel, min(running[[1]])))
    }
  )
  remedy <- paste(
    "Such \"recessions\" are eras of slower growth or spells of healthy growth.",
    if (is_drifting(fit)) {
      "Read these as slowdowns, or fit the periods before and after the change apart."
    } else {
      paste0("The model holds trend growth constant. Let it change with ", drift_call, ".")
    }
  )
  ranked(finding("era", message, remedy, unit, from = min(periods), to = max(periods)), years)
}
