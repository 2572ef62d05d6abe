# Plots of what a gap model's parameters imply: responses, shares and Okun's coefficients.

impulse_rows <- function(fit, units, horizon, level, call) {
  table <- impulse_response(fit, horizon, default_by(units), check_level(level, call))
  pick_units(table, units, call)
}

# Series that are `alike` are output and unemployment, and share a panel.
draw_impulse <- function(table, shock, level, call, cycle = "the common cycle", alike = TRUE) {
  table$time <- table$horizon
  series <- unique(table$series)
  if (alike) {
    names <- c("Output gap", "Unemployment gap")[seq_along(series)]
    table$line <- factor(table$series, series, names)
    table$panel <- panel_names(table$unit)
    plot <- draw_lines(table, NULL, call, zero = TRUE)
    axis <- if (length(series) == 1) "Output gap, in percentage points" else "Percentage points"
  } else {
    table <- pick_panels(table, NULL, NULL, call)
    plot <- draw_series(table, NULL, call, zero = TRUE)
    axis <- "Each series less its trend, in its own units"
  }
  plot + plot_labels(
    paste("Response to a shock to", cycle), paste("A shock of", shock),
    c(band_note(level), if (!alike) attr(table, "note")),
    x = "Periods after the shock",
    y = axis
  )
}

share_titles <- c(
  growth_cycle = "Cycle's share\nof output growth",
  cycle_common = "Common share\nof the cycle",
  trend_common = "Common share\nof trend shocks",
  cycle_transitory = "Transitory share\nof the cycle"
)

plot_shares <- function(fit, units = NULL, terms = NULL, shapes = NULL, conf.level = 0.9, call) {
  table <- variance_shares(fit, conf.level = check_level(conf.level, call))
  if (!is.null(fit$panel$units)) table <- table[!is.na(table$unit), ]
  terms <- terms %||% intersect(names(share_titles), table$term)
  table <- pick_rows(table, "term", terms, "terms", call)
  table$panel <- in_order(share_titles[table$term])
  subtitle <- if (nlevels(table$panel) == 1) levels(table$panel)
  draw_estimates(
    pick_units(table, units, call, Inf), shapes, "Share of variance", c(0, 1),
    c("Variance shares", subtitle), conf.level, call, panel = fit$panel
  )
}

# The plot of okun(), for a model whose coefficient is per point of `what`.
okun_plot <- function(what) {
  function(fit, units = NULL, shapes = NULL, conf.level = 0.9, call) {
    table <- pick_units(okun(fit, conf.level = check_level(conf.level, call)), units, call, Inf)
    table$panel <- factor("okun")
    titles <- c("Okun's coefficient", paste("Unemployment gap per point of", what))
    draw_estimates(table, shapes, "Coefficient", NULL, titles, conf.level, call, panel = fit$panel)
  }
}

# A filter's first two cycles, and the slope that okun() gives them by `method`.
plot_okun_cycles <- function(fit, units, method, call) {
  # Only the slope is drawn, so the bootstrap is as short as it can be.
  slopes <- pick_units(okun(fit, method = method, replicates = 19), units, call)
  slopes$panel <- panel_names(slopes$unit)
  cycles <- components(fit)
  cycles <- cycles[cycles$component == "cycle" & cycles$unit %in% slopes$unit, ]
  series <- unique(cycles$series)
  points <- cycles[cycles$series == series[[1]], c("time", "unit", "estimate")]
  points$second <- cycles$estimate[cycles$series == series[[2]]]
  points$panel <- slopes[["panel"]][match(points$unit, slopes$unit)]
  panels <- nrow(slopes)
  size <- 1.6 / panels^0.4
  found <- paste(unique(sprintf("%.2f", range(slopes$estimate, na.rm = TRUE))), collapse = " to ")
  ggplot(points, aes(.data$second, .data$estimate)) +
    geom_point(colour = plot_colours[["blue"]], alpha = 0.5, size = size, na.rm = TRUE) +
    ggplot2::geom_abline(
      aes(slope = .data$estimate, intercept = 0), slopes,
      colour = plot_colours[["red"]], na.rm = TRUE
    ) +
    (if (!anyNA(slopes$unit)) facet_wrap(vars(.data$panel))) +
    x_axis(panels) +
    y_axis(panels) +
    plot_theme(panels) +
    plot_labels(
      sub("coefficient", "law", okun_name(series[1:2])),
      sprintf("Slope %s, by the %s method", found, method),
      c("Each point is one period.", attr(slopes, "note")),
      x = paste("Cycle of", shorten(series[[2]])), y = paste("Cycle of", shorten(series[[1]]))
    )
}
