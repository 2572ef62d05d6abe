#' Plot which cycles lead, and which move together
#'
#' Draws each row's `correlation`, `relative_sd` and `lead` as dots, ranked by the correlation. The
#' rows are the units, or the series if there is only one unit. Grey lines mark no correlation, the
#' reference's own size, and no lead. A lead is hollow if its correlation is under 0.5 in size.
#'
#' @param object,x The result of [comovement()], or some of its rows.
#' @param units A vector of the units to show, or `NULL` for all. Any number are drawn, and as many
#'   are named as fit.
#' @param series A string: the series to show for several units. `NULL` means the reference's
#'   series or, if each unit's own is the reference, the first of the others. For one unit it is a
#'   vector, and `NULL` means all.
#' @param ... `plot()` passes these to `autoplot()`, which takes no others.
#' @return A ggplot object; from `plot()`, invisibly.
#' @seealso [plots], for what all plots share.
#' @examples
#' jobs <- subset(us_sectors, date >= "1985-01-01" & date < "2008-01-01")
#' autoplot(comovement(hp_filter(100 * log(employment) ~ date | sector, jobs)))
#' @export
autoplot.regcycle_comovement <- function(object, units = NULL, series = NULL, ...) {
  check_no_dots(...)
  call <- environment()
  measures <- c(correlation = "Correlation", relative_sd = "Relative size", lead = "Lead, periods")
  check_plot_table(object, c("unit", "series", names(measures), "lead_correlation"), call)
  about <- attr(object, "about")
  table <- comovement_rows(object, units, series, about, call)
  undefined <- sum(is.na(table$correlation))
  other <- length(unique(table$series)) == 1 && !identical(table$series[[1]], about$series)
  shown <- if (other) paste("The cycle of", shorten(table$series[[1]])) else "Each cycle"
  table <- table[!is.na(table$correlation), ]
  if (nrow(table) == 0) stop_input("The table to plot has no correlations.", call = call)
  table <- table[order(table$correlation), ]
  caption <- c(
    "Relative size is the standard deviation over the reference's.",
    "A positive lead moves before the reference.",
    if (!is.null(about)) sprintf("Shifts of up to %d periods were tried.", about$lags),
    if (any(abs(table$lead_correlation) < 0.5, na.rm = TRUE)) {
      "A hollow lead has a correlation under 0.5 in size."
    },
    if (undefined > 0) cli::pluralize("Leaves out {undefined} row{?s} with no correlation."),
    if (!is.null(about$extreme)) paste0("Extreme periods sway the results: ", about$extreme, ".")
  )
  subtitle <- if (!is.null(about)) sprintf("%s against %s, %s", shown, about$reference, about$span)
  draw_comovement(table, measures, about$lags) +
    plot_labels("Which cycles move together, and which lead", subtitle, caption, x = NULL)
}

# The rows to draw, each with its `name`.
comovement_rows <- function(table, units, series, about, call) {
  table <- pick_rows(tibble::as_tibble(as.list(table)[names(table)]), "unit", units, "units", call)
  table <- pick_rows(table, "series", series, "series", call)
  present <- unique(table$series)
  if (length(unique(table$unit)) == 1 && length(present) > 1 || all(is.na(table$unit))) {
    table$name <- table$series
    return(table)
  }
  if (length(unique(series)) > 1) {
    stop_input("{.arg series} must name one series when there are several units.", call = call)
  }
  preferred <- if (isTRUE(about$own)) setdiff(present, about$series) else about$series
  table <- table[table$series == c(intersect(preferred, present), present)[[1]], ]
  # The aggregate is no news if it is the reference itself.
  table <- table[!(is.na(table$unit) & table$series %in% about$series), ]
  table$name <- ifelse(is.na(table$unit), "All units", unit_text(table$unit))
  table
}

draw_comovement <- function(table, measures, lags) {
  count <- nrow(table)
  panel <- function(each) factor(rep(measures, each = each), measures)
  sign <- c(table$correlation, table$correlation, table$lead_correlation)
  directions <- c("Moves with the reference", "Moves against it")
  dots <- data.frame(
    panel = panel(count), rank = seq_len(count),
    value = unlist(table[names(measures)], use.names = FALSE),
    direction = factor(directions[1 + (sign < 0)], directions),
    shape = c(rep(16, 2 * count), ifelse(abs(table$lead_correlation) < 0.5, 1, 16))
  )
  dots <- dots[!is.na(dots$value), ]
  reach <- max(1, lags, abs(table$lead), na.rm = TRUE)
  marks <- data.frame(panel = panel(1), value = c(0, 1, 0))
  limits <- data.frame(panel = panel(2), value = c(0, 1, 0, 1, -reach, reach), rank = 1)
  colours <- stats::setNames(plot_colours[c("blue", "red")], directions)
  # Leads are whole numbers, and theirs is the axis that is centred on zero.
  breaks <- function(limits) {
    at <- pretty(limits, 4)
    if (abs(sum(limits)) < 1e-9) at[at %% 1 == 0] else at
  }
  ggplot(dots, aes(.data$value, .data$rank)) +
    ggplot2::geom_blank(data = limits) +
    ggplot2::geom_vline(aes(xintercept = .data$value), marks, colour = "grey45", linewidth = 0.3) +
    geom_point(
      aes(colour = .data$direction, shape = .data$shape),
      size = if (count > 100) 0.5 else if (count > 24) 1.3 else 2.2,
      show.legend = any(sign < 0, na.rm = TRUE)
    ) +
    ggplot2::scale_shape_identity() +
    scale_colour_manual(NULL, values = colours) +
    ggplot2::guides(colour = ggplot2::guide_legend(override.aes = list(size = 2.2))) +
    scale_x_continuous(breaks = breaks, guide = guide_axis(check.overlap = TRUE)) +
    facet_wrap(vars(.data$panel), nrow = 1, scales = "free_x") +
    plot_theme(3) +
    theme(panel.spacing = ggplot2::unit(16, "pt")) +
    unit_axis(as.character(short_names(table$name, if (count > 30) 19 else 26)))
}

#' @rdname autoplot.regcycle_comovement
#' @export
plot.regcycle_comovement <- function(x, ...) {
  plot.regcycle_fit(x, ...)
}
