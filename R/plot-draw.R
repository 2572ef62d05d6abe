# The two pictures of paths over time: lines with bands, and a heat map.

# `table` has time and estimate, and may have conf.low and conf.high, and the factors `line` and
# `panel`. `under` holds layers that go beneath the lines.
draw_lines <- function(table, recessions, call, colours = plot_colours, zero = FALSE,
                       scales = "fixed", columns = NULL, under = NULL, y_breaks = NULL) {
  panels <- max(1, nlevels(table[["panel"]]))
  table$line <- table[["line"]] %||% factor("estimate")
  table$path <- interaction(table$line, table[["panel"]] %||% "", drop = TRUE)
  table <- table[order(table$path, table$time), ]
  colours <- stats::setNames(rep_len(colours, nlevels(table$line)), levels(table$line))
  legend <- if (length(colours) > 1) line_legend(table) else "none"
  faceted <- "panel" %in% names(table)
  across <- if (identical(columns, 1)) 1 else panels
  linewidth <- if (panels > 6) 0.4 else 0.6
  ggplot(table, aes(.data$time, .data$estimate)) +
    recession_layer(recession_spans(recessions, table$time, call)) +
    (if (zero) geom_hline(yintercept = 0, colour = "grey45", linewidth = 0.3)) +
    under +
    band_layer(table, colours) +
    stop_layer(table) +
    geom_line(aes(colour = .data$line), without_stand_ins, linewidth = linewidth, na.rm = TRUE) +
    stand_in_layer(table, linewidth) +
    lone_points(without_stand_ins(table)) +
    scale_colour_manual(NULL, values = colours, guide = legend) +
    time_axis(table$time, across) +
    time_title(table$time) +
    y_axis(panels, y_breaks) +
    (if (faceted) facet_wrap(vars(.data$panel), scales = scales, ncol = columns)) +
    plot_theme(panels)
}

band_layer <- function(table, colours) {
  banded <- table[table$path %in% table$path[!is.na(table[["conf.low"]])], ]
  lapply(split(banded, banded$line, drop = TRUE), function(rows) {
    band(rows, colours[[as.character(rows$line[[1]])]])
  })
}

# Each unbroken stretch is a ribbon of its own, and none has a missing value: ggplot2 4 warns of
# those, and `na.rm = TRUE` makes ggplot2 3 bridge the gap.
band <- function(table, colour = plot_colours[["blue"]], alpha = 0.2) {
  known <- !is.na(table$conf.low) & !is.na(table$conf.high)
  if (!any(known)) return(NULL)
  in_time <- order(table[["panel"]] %||% integer(nrow(table)), table$time)
  table$stretch <- cumsum(!known[in_time])[order(in_time)]
  ends <- aes(ymin = .data$conf.low, ymax = .data$conf.high, group = .data$stretch)
  geom_ribbon(ends, table[known, ], fill = colour, alpha = alpha)
}

# A value with no neighbour has no line to lie on.
lone_points <- function(table) {
  known <- !is.na(table$estimate)
  joined <- known[-1] & known[-nrow(table)] & diff(as.integer(table$path)) == 0
  lone <- known & !c(joined, FALSE) & !c(FALSE, joined)
  if (!any(lone)) return(NULL)
  geom_point(aes(colour = .data$line), table[lone, ], size = 0.8, show.legend = FALSE)
}

# `table` has time, unit and estimate, with its units in order from the top.
draw_heatmap <- function(table, fill, recessions, call) {
  units <- short_names(table$unit, 26)
  count <- nlevels(units)
  table$row <- count + 1 - as.integer(units)
  # Months differ in length, but tiles must be evenly spaced.
  times <- sort(unique(table$time))
  step <- as.numeric(max(times) - min(times)) / max(1, length(times) - 1)
  table$middle <- times[[1]] + step * (match(table$time, times) - 1)
  cells <- if (nrow(table) > 50000) ggplot2::geom_raster() else geom_tile(width = step, height = 1)
  spans <- recession_spans(recessions, table$time, call)
  top <- 0.5 + count * c(1.01, 1.035)
  ggplot(table, aes(.data$middle, .data$row, fill = .data$estimate)) +
    cells +
    stop_ticks(table, step) +
    recession_layer(spans, top[[1]], top[[2]], alpha = 1) +
    (if (NROW(spans) > 0) ggplot2::expand_limits(y = top)) +
    fill +
    time_axis(table$time, expand = 0) +
    time_title(table$time) +
    plot_theme() +
    theme(panel.grid.major = element_blank()) +
    theme(axis.ticks.x = ggplot2::element_line(linewidth = 0.3)) +
    unit_axis(rev(levels(units)), expand = 0)
}

# The rows of `table` with its units sorted by a summary of their estimates.
sort_units <- function(table, summary) {
  unit <- match(table$unit, unique(table$unit))
  table[order(vapply(split(table$estimate, unit), summary, 0)[unit], unit), ]
}

band_note <- function(level) {
  sprintf("Bands are %s intervals.", percent(level))
}

# Lines in the panels of pick_panels(): a row for each series where that fits. Units share a y axis
# if they are `alike`; series never do.
draw_series <- function(table, recessions, call, ..., alike = FALSE) {
  series <- length(unique(table$series))
  units <- length(unique(table$unit))
  columns <- if (units == 1 && series <= 3) 1 else if (series %in% 2:4 && units > 1) series
  scales <- if (alike && series == 1) "fixed" else "free_y"
  draw_lines(table, recessions, call, ..., scales = scales, columns = columns)
}
