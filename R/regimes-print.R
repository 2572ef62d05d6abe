# What print() and summary() say about a recession fit.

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
    paste(panel_label(fit$panel, c(1, nrow(fit$growth))), collapse = " to "),
    cli::pluralize("{nrow(fit$clipped)} value{?s}")
  )
  findings <- format_findings(fit)
  c(
    title, about, format_run(fit$run), strwrap(describe_modes(fit), exdent = 2), "",
    strwrap(if (shared) format_clusters(fit) else format_units(fit), exdent = 4),
    if (length(findings) > 0) c("", strwrap(findings, exdent = 2))
  )
}

format_list <- function(x) {
  more <- if (length(x) > 15) paste("and", length(x) - 15, "more")
  if (length(x) == 0) "none" else toString(c(utils::head(unit_text(x), 15), more))
}

format_episodes <- function(panel, spells) {
  first <- match(spells$start, panel_time(panel))
  label <- panel_label(panel)
  dates <- ifelse(
    spells$length == 1, label[first], paste(label[first], "to", label[first + spells$length - 1])
  )
  format_list(sprintf("%s (%.2f)", dates, spells$probability))
}

format_clusters <- function(fit) {
  spells <- episodes(fit)
  members <- cluster_membership(fit)
  members <- members[members$probability > 0.5, ]
  members <- members[order(-members$probability), ]
  line <- function(regime) {
    dates <- format_episodes(fit$panel, spells[spells$regime == regime, ])
    if (regime == "recession") return(paste("National recessions (mean probability):", dates))
    c(
      paste0("Members of ", regime, ": ", format_list(members$unit[members$cluster == regime])),
      paste0("Recessions of ", regime, ": ", dates)
    )
  }
  unlist(lapply(utils::head(regime_names(fit_clusters(fit)), -1), line))
}

format_units <- function(fit) {
  mu0 <- colMeans(term_draws(fit$run, "mu0"))
  mu1 <- colMeans(term_draws(fit$run, "mu1"))
  units <- ncol(fit$growth)
  stays <- fit$run$variables$index[fit$run$variables$term == "p"] == "recession,recession"
  durations <- 1 / (1 - colMeans(term_draws(fit$run, "p"))[stays])
  latest <- fit$paths$unit_smoothed[nrow(fit$growth), ]
  when <- panel_label(fit$panel, nrow(fit$growth))
  c(
    sprintf(
      "%s%s: %.1f in expansion, %.1f in recession. A recession lasts %.1f periods.",
      if (units == 1) "Growth" else "Growth of the median unit",
      if (is_drifting(fit)) paste(" as of", when) else "",
      stats::median(mu0), stats::median(mu0 + mu1), stats::median(durations)
    ),
    if (units == 1) {
      c(
        paste("Recessions (mean probability):", format_episodes(fit$panel, episodes(fit))),
        sprintf("Probability of recession in %s: %.2f", when, latest)
      )
    } else {
      sprintf("Probably in recession in %s: %d of %d units", when, sum(latest > 0.5), units)
    }
  )
}
