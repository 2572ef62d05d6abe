# Probabilities of recession over time, past or forecast.

# A table like that of regimes(), with `estimate` and a `panel` for each unit or kind of recession.
probability_panels <- function(table, units, call) {
  table$estimate <- table$probability
  if ("unit" %in% names(table)) {
    table <- pick_units(table, units, call)
    table$panel <- panel_names(table$unit)
    return(table)
  }
  pick_rows(table, "unit", units, "units", call)
  if (any(table$regime != "expansion")) table <- table[table$regime != "expansion", ]
  table <- table[order(table$regime != "recession"), ]
  table$panel <- in_order(regime_title(table$regime))
  table
}

regime_title <- function(regime) {
  sub("^(recession|expansion)", "National \\1", sub("^cluster", "Cluster", regime))
}

draw_probability <- function(table, recessions, call, ...) {
  panels <- nlevels(table[["panel"]])
  breaks <- if (panels > 4) 0:1 else c(0, 0.5, 1)
  draw_lines(table, recessions, call, ..., columns = if (panels <= 5) 1, y_breaks = breaks) +
    ggplot2::expand_limits(y = 0:1) +
    theme(panel.spacing.y = ggplot2::unit(2, "pt"))
}
