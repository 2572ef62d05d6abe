# What print() and summary() say about a recession fit. The present comes first.

#' @export
print.regcycle_recession <- function(x, ...) {
  writeLines(format_recession(current_fit(x)))
  invisible(x)
}

format_recession <- function(fit) {
  shared <- inherits(fit, "regcycle_clusters")
  title <- if (shared) {
    cli::pluralize("Recession clusters: {fit_clusters(fit)} cluster{?s}")
  } else {
    "Recession regimes: each unit on its own"
  }
  if (is_drifting(fit)) title <- paste0(title, ", with drifting trend growth")
  about <- sprintf(
    "Data: %s, %s, %s; %s clipped",
    fit$panel$series, cli::pluralize("{ncol(fit$growth)} unit{?s}"),
    span_label(fit$panel, c(1, nrow(fit$growth))), cli::pluralize("{nrow(fit$clipped)} value{?s}")
  )
  results <- if (shared) format_clusters(fit) else format_units(fit)
  c(
    title, strwrap(results, 90, indent = 2, exdent = 4), "", about, format_run(fit$run),
    format_findings(fit)
  )
}

format_list <- function(x, rest = "more") {
  more <- if (length(x) > 15) paste("and", length(x) - 15, rest)
  if (length(x) == 0) "none" else toString(c(utils::head(unit_text(x), 15), more))
}

newest_first <- function(spells) {
  spells[order(spells$end, spells$start, decreasing = TRUE), ]
}

format_episodes <- function(panel, spells) {
  spells <- newest_first(spells)
  first <- match(spells$start, panel_time(panel))
  label <- panel_label(panel)
  dates <- ifelse(
    spells$length == 1, label[first], paste(label[first], "to", label[first + spells$length - 1])
  )
  format_list(sprintf("%s (%.2f)", dates, spells$probability), "earlier")
}

# Such as "2025 Q2". A period without data has only the model's forecast.
latest_label <- function(fit) {
  unseen <- all(is.na(fit$growth[nrow(fit$growth), ]))
  paste0(last_label(fit$panel), if (unseen) " (which has no data)")
}

format_clusters <- function(fit) {
  spells <- episodes(fit)
  members <- cluster_membership(fit)
  members <- members[members$probability > 0.5, ]
  members <- members[order(-members$probability), ]
  names <- regime_names(fit_clusters(fit))
  latest <- stats::setNames(fit$paths$regime_smoothed[nrow(fit$growth), ], names)
  clusters <- utils::head(names, -2)
  dates <- function(regime) format_episodes(fit$panel, spells[spells$regime == regime, ])
  about <- function(cluster) {
    c(
      paste0("Members of ", cluster, ": ", format_list(members$unit[members$cluster == cluster])),
      paste0("Recessions of ", cluster, ": ", dates(cluster))
    )
  }
  c(
    sprintf(
      "Probability of national recession in %s: %.2f", latest_label(fit), latest[["recession"]]
    ),
    sprintf("Probability that only %s is in recession: %.2f", clusters, latest[clusters]),
    paste("National recessions, newest first (mean probability):", dates("recession")),
    unlist(lapply(clusters, about))
  )
}

format_units <- function(fit) {
  mu0 <- colMeans(term_draws(fit$run, "mu0"))
  mu1 <- colMeans(term_draws(fit$run, "mu1"))
  units <- ncol(fit$growth)
  durations <- 1 / (1 - colMeans(staying_draws(fit)))
  latest <- fit$paths$unit_smoothed[nrow(fit$growth), ]
  likely <- intersect(order(-latest), which(latest > 0.5))
  c(
    if (units == 1) {
      c(
        sprintf("Probability of recession in %s: %.2f", latest_label(fit), latest),
        paste(
          "Recessions, newest first (mean probability):", format_episodes(fit$panel, episodes(fit))
        )
      )
    } else {
      paste0(
        sprintf(
          "Probably in recession in %s: %d of %d units", latest_label(fit), length(likely), units
        ),
        if (length(likely) > 0) {
          labels <- sprintf("%s (%.2f)", unit_text(fit$panel$units[likely]), latest[likely])
          paste0(": ", format_list(labels))
        }
      )
    },
    sprintf(
      "%s%s: %.1f in expansion, %.1f in recession. A recession lasts %.1f periods.",
      if (units == 1) "Growth" else "Growth of the median unit",
      if (is_drifting(fit)) paste(" as of", last_label(fit$panel)) else "",
      stats::median(mu0), stats::median(mu0 + mu1), stats::median(durations)
    )
  )
}
