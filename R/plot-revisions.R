#' Plot real-time revisions
#'
#' Draws each vintage's path in grey, and the last one's in blue. Red joins the first estimates:
#' each vintage's estimate of the latest period that has one. From red to blue is the revision.
#'
#' @inheritSection plots Options
#' @param object A result of [revisions()], or some of its rows.
#' @param units,recessions See Options.
#' @param history Whole number: how many periods to show before the first vintage.
#' @param ... Must be empty.
#' @return A ggplot object.
#' @seealso [plots], for what all plots share.
#' @examples
#' fit <- hp_filter(100 * log(gdp) ~ date, subset(us_macro, date < "2020-01-01"))
#' autoplot(revisions(fit, from = "2005Q1"), recessions = us_recessions)
#' @export
autoplot.regcycle_revisions <- function(object, units = NULL, recessions = NULL, history = 12,
                                        ...) {
  check_no_dots(...)
  call <- environment()
  columns <- c("vintage", "time", "unit", "estimate")
  check_plot_table(object, columns)
  table <- tibble::as_tibble(as.list(object)[columns])
  table$release <- release_order(object)
  earlier <- sort(unique(table$time[table$time < min(table$vintage)]), decreasing = TRUE)
  hidden <- earlier[seq_along(earlier) > check_count(history, min = 0)]
  table <- pick_units(table[!table$time %in% hidden, ], units, call)
  note <- attr(table, "note")
  table$panel <- panel_names(table$unit)
  table <- table[order(table$release), ]
  first <- table[first_estimates(table), ]
  final <- table[table$release == max(table$release), ]
  lines <- rbind(first, final)
  names <- c("First estimate", "Latest vintage")
  lines$line <- factor(rep(names, c(nrow(first), nrow(final))), names)
  paths <- geom_line(
    aes(group = .data$release), table,
    colour = "grey55", linewidth = 0.2, alpha = 0.6, na.rm = TRUE
  )
  regimes <- identical(attr(object, "measure"), "probability")
  draw_lines(lines, recessions, call, plot_colours[c("red", "blue")], !regimes, under = paths) +
    plot_labels(
      "Estimates in real time", NULL,
      c("Each grey line is the path as one vintage saw it.", shading_note(recessions), note),
      y = if (regimes) "Probability of recession" else "Cycle"
    )
}
