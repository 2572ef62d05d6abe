#' Plot how hard each unit was hit, and how soon it recovered
#'
#' Draws a panel for each recession, with a dot for each unit and a diamond for the nation. The
#' units that stand out most are named, as far as their names fit. At most the last nine recessions
#' are shown; to see others, or one alone, select their rows first.
#'
#' `"fall"` plots each unit's `fall` against the years that it took to regain its peak. Units that
#' have not done so lie above a dotted line, and those that did not fall are at zero. `"indices"`
#' plots `resistance` against `recovery`, so the units that beat the nation on both are at the upper
#' right.
#'
#' @param object,x The result of [resilience()], or some of its rows.
#' @param type A string: `"fall"` or `"indices"`.
#' @param units A vector of the units to show beside the nation, or `NULL` for all.
#' @param ... `plot()` passes these to `autoplot()`, which takes no others.
#' @return A ggplot object; from `plot()`, invisibly.
#' @seealso [plots], for what all plots share.
#' @examples
#' sectors <- resilience(employment ~ date | sector, subset(us_sectors, date >= "2004-01-01"))
#' autoplot(sectors)
#' autoplot(subset(sectors, recession < "2010-01-01"), "indices")
#' @export
autoplot.regcycle_resilience <- function(object, type = "fall", units = NULL, ...) {
  check_no_dots(...)
  call <- environment()
  type <- check_choice(type, c("fall", "indices"))
  needed <- switch(type,
    fall = c("fall", "periods_to_recover", "status"), indices = c("resistance", "recovery")
  )
  check_plot_table(object, c("unit", "recession", "national_trough", needed), call)
  calendar <- attr(object, "calendar")
  table <- tibble::as_tibble(as.list(object)[names(object)])
  if (!is.null(units)) {
    table <- rbind(table[is.na(table$unit), ], pick_rows(table, "unit", units, "units", call))
  }
  peaks <- sort(unique(table$recession))
  table <- table[table$recession %in% utils::tail(peaks, 9), ]
  table <- table[order(table$recession), ]
  table$panel <- in_order(recession_names(table, calendar))
  note <- if (length(peaks) > 9) sprintf("Shows the last 9 of %d recessions.", length(peaks))
  if (type == "fall") draw_falls(table, calendar, note, call) else draw_indices(table, note, call)
}

#' @rdname autoplot.regcycle_resilience
#' @export
plot.regcycle_resilience <- function(x, ...) {
  plot.regcycle_fit(x, ...)
}

# Such as "2008 Q2 to 2009 Q2". A table that has been reshaped may have lost its `calendar`.
recession_names <- function(table, calendar) {
  label <- function(time) {
    if (is.null(calendar)) format(time) else calendar_label(calendar, time_period(calendar, time))
  }
  names <- paste("From", label(table$recession))
  ended <- !is.na(table$national_trough)
  if (any(ended)) {
    names[ended] <- paste(label(table$recession[ended]), "to", label(table$national_trough[ended]))
  }
  names
}

draw_falls <- function(table, calendar, note, call) {
  table$x <- replace(table$fall, table$status == "missing", NA)
  table$y <- replace(table$periods_to_recover, table$status == "no fall", 0)
  table$y <- table$y / (calendar$frequency %||% 1)
  table$hollow <- table$status == "still falling"
  open <- is.na(table$y) & !is.na(table$x)
  longest <- max(1, table$y, na.rm = TRUE)
  table$y[open] <- 1.2 * longest
  breaks <- pretty(c(0, longest), if (nlevels(table$panel) > 3) 3 else 5)
  breaks <- breaks[breaks <= longest]
  guides <- list(
    if (any(open)) geom_hline(yintercept = 1.1 * longest, linetype = "dotted", colour = "grey45"),
    scale_y_continuous(
      breaks = c(breaks, if (any(open)) 1.2 * longest),
      labels = c(format(breaks, trim = TRUE), if (any(open)) "Not yet"),
      expand = room_for_names(table)
    ),
    ggplot2::expand_limits(x = 0, y = 0)
  )
  hollow <- if (any(table$hollow)) {
    "A hollow mark was still falling at the next recession, or at the end of its data."
  }
  draw_unit_scatter(table, guides, "free_x", call) + plot_labels(
    "How far each unit fell, and how soon it recovered", NULL,
    c(scatter_notes(table), hollow, note), x = "Fall from its own peak, percent",
    y = paste(if (is.null(calendar)) "Periods" else "Years", "to regain the peak")
  )
}

draw_indices <- function(table, note, call) {
  table$x <- table$resistance
  table$y <- table$recovery
  table$hollow <- FALSE
  guides <- list(
    geom_hline(yintercept = 0, colour = "grey45", linewidth = 0.3),
    ggplot2::geom_vline(xintercept = 0, colour = "grey45", linewidth = 0.3),
    scale_y_continuous(expand = room_for_names(table))
  )
  meaning <- "An index is the unit's change less the nation's, over the size of the nation's."
  draw_unit_scatter(table, guides, "free", call) + plot_labels(
    "Resistance to recessions, and recovery from them", NULL,
    c(meaning, scatter_notes(table), note),
    x = "Resistance: above zero, fell less than the nation",
    y = "Recovery: above zero, grew more than the nation"
  )
}

scatter_notes <- function(table) {
  unknown <- is.na(table$x + table$y)
  c(
    if (anyNA(table$unit[!unknown])) "The diamond is the nation.",
    if (any(unknown)) cli::pluralize("Leaves out {sum(unknown)} row{?s} with unknown values.")
  )
}

# `table` has unit, panel, x, y and hollow. `guides` holds scales, and layers to go beneath.
draw_unit_scatter <- function(table, guides, scales, call) {
  table <- table[!is.na(table$x + table$y), ]
  if (nrow(table) == 0) stop_input("The table to plot has no known values.", call = call)
  panels <- length(unique(table$panel))
  nation <- table[is.na(table$unit), ]
  units <- table[!is.na(table$unit), ]
  count <- length(unique(units$unit))
  ggplot(table, aes(.data$x, .data$y)) +
    guides +
    geom_point(
      aes(shape = ifelse(.data$hollow, 1, 16)), units,
      colour = plot_colours[["blue"]], alpha = if (count > 200) 0.3 else 0.8,
      size = if (count > 200) 0.6 else if (panels > 4) 1.2 else 1.8
    ) +
    geom_point(
      aes(shape = ifelse(.data$hollow, 5, 18)), nation, colour = plot_colours[["red"]], size = 3.2
    ) +
    (if (count > 0) dot_names(table, scales == "free")) +
    ggplot2::scale_shape_identity() +
    x_axis(panels, expand = ggplot2::expansion(0.08)) +
    facet_wrap(vars(.data$panel), scales = scales) +
    plot_theme(panels)
}
