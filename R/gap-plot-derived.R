# Plots of what an output-gap fit's parameters imply: responses, shares and Okun's coefficients.

plot_impulse <- function(fit, units = NULL, horizon = 20, conf.level = 0.9, call) {
  by <- if (is.null(units)) "aggregate" else "unit"
  table <- impulse_response(fit, horizon, by, check_level(conf.level, call))
  shock <- if (is_national(fit)) "one point of output gap" else "one standard deviation"
  draw_impulse(pick_units(table, units, call), shock, conf.level, call)
}

draw_impulse <- function(table, shock, level, call) {
  table$time <- table$horizon
  table$line <- factor(table$series, unique(table$series), c("Output gap", "Unemployment gap"))
  table$panel <- panel_names(table$unit)
  draw_lines(table, NULL, call, zero = TRUE) + plot_labels(
    "Response to a shock to the common cycle", paste("A shock of", shock), band_note(level),
    x = "Periods after the shock", y = "Percentage points"
  )
}

share_titles <- c(
  growth_cycle = "Cycle's share\nof output growth",
  cycle_common = "Common share\nof the cycle",
  trend_common = "Common share\nof trend shocks"
)

plot_shares <- function(fit, units = NULL, terms = NULL, shapes = NULL, conf.level = 0.9, call) {
  table <- variance_shares(fit, conf.level = check_level(conf.level, call))
  if (!is_national(fit)) table <- table[!is.na(table$unit), ]
  terms <- terms %||% intersect(names(share_titles), table$term)
  table <- pick_rows(table, "term", terms, "terms", call)
  table$panel <- in_order(share_titles[table$term])
  subtitle <- if (nlevels(table$panel) == 1) levels(table$panel)
  draw_estimates(
    pick_units(table, units, call, Inf), shapes, "Share of variance", c(0, 1),
    c("Variance shares", subtitle), conf.level, call
  )
}

plot_gap_okun <- function(fit, units = NULL, shapes = NULL, conf.level = 0.9, call) {
  table <- pick_units(okun(fit, conf.level = check_level(conf.level, call)), units, call, Inf)
  table$panel <- factor("okun")
  titles <- c("Okun's coefficient", "Unemployment gap per point of output gap")
  draw_estimates(table, shapes, "Coefficient", NULL, titles, conf.level, call)
}
