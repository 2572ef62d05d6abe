# The stacked chart of the sources of potential growth.

#' @rdname growth_sources
#' @export
autoplot.regcycle_sources <- function(object, units = NULL, recessions = NULL, ...) {
  check_no_dots(...)
  draw_sources(object, units, recessions, environment())
}

plot_sources <- function(fit, units = NULL, recessions = NULL, capital = NULL,
                         labour_share = 0.65, call) {
  table <- suppressMessages(
    sources_table(fit, capital, labour_share, default_by(units), 0.9, call),
    "regcycle_message_sources"
  )
  draw_sources(table, units, recessions, call)
}

draw_sources <- function(table, units, recessions, call) {
  check_plot_table(table, c("time", "unit", "source", "estimate"), call)
  unobserved <- attr(table, "unobserved")
  table <- pick_units(tibble::new_tibble(as.list(table)[names(table)]), units, call)
  note <- c(unobserved, attr(table, "note"))
  names <- c(labour = "Labour", capital = "Capital", productivity = "Productivity")
  if ("capital" %in% table$source) names[["productivity"]] <- "Total factor productivity"
  table$part <- factor(table$source, names(names), names)
  table$panel <- panel_names(table$unit) %||% factor("all")
  colours <- stats::setNames(plot_colours[c("sky", "green", "orange")], names)
  total <- if (nlevels(droplevels(table$part)) > 1) "The line is their sum."
  draw_stack(table, colours, recessions, call) + plot_labels(
    "Sources of potential growth", NULL, c(total, shading_note(recessions), note),
    y = "Percent a year"
  )
}

# Bars for each `part`, stacked on their own side of zero, under a line for their sum.
draw_stack <- function(table, colours, recessions, call) {
  panels <- nlevels(table$panel)
  table <- table[order(table$panel, table$time, table$part), ]
  cell <- interaction(table$panel, table$time, drop = TRUE)
  table$top <- stats::ave(table$estimate, cell, table$estimate > 0, FUN = cumsum)
  table$total <- stats::ave(table$estimate, cell, FUN = sum)
  # Each bar reaches halfway to its neighbours, since months differ in length, but not across a
  # missing period.
  times <- sort(unique(table$time))
  halves <- diff(as.double(times)) / 2
  halves <- pmin(halves, 1.2 * min(halves, Inf))
  ends <- c(halves, 45)[[1]]
  table$from <- table$time - c(ends, halves)[match(table$time, times)]
  table$to <- table$time + c(halves, ends)[match(table$time, times)]
  bars <- aes(
    xmin = .data$from, xmax = .data$to, ymin = .data$top - .data$estimate, ymax = .data$top,
    fill = .data$part
  )
  ggplot(table) +
    recession_layer(recession_spans(recessions, table$time, call)) +
    ggplot2::geom_rect(bars) +
    geom_hline(yintercept = 0, colour = "grey45", linewidth = 0.3) +
    geom_line(aes(.data$time, .data$total), table[!duplicated(cell), ], linewidth = 0.6) +
    ggplot2::scale_fill_manual(NULL, values = colours[levels(droplevels(table$part))]) +
    time_axis(table$time, panels) +
    time_title(table$time) +
    y_axis(panels) +
    (if (panels > 1) facet_wrap(vars(.data$panel))) +
    plot_theme(panels)
}
