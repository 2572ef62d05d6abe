#' Plot a comparison of methods
#'
#' Draws a coloured line for each model, up to 18, and a panel for each unit. A benchmark of values
#' is a heavy black line, and one of peaks and troughs is shaded. The caption says which estimates
#' are in real time and which in hindsight. To name the benchmark of a single series in the legend,
#' give it a column such as `unit = "CBO"`.
#'
#' @inheritSection plots Options
#' @param object,x A result of [compare_fits()], or some of its rows.
#' @param units A vector of the units to show, or `NULL`; see Options.
#' @param recessions A data frame of periods to shade, or `NULL`; see Options. It takes the place of
#'   a benchmark's shading.
#' @param ... For `plot()`, the arguments of `autoplot()`. Otherwise it must be empty.
#' @return A ggplot object; from `plot()`, invisibly.
#' @seealso [plots], for what all plots share.
#' @examples
#' jobs <- subset(us_sectors, date >= "1990-01-01" & date < "2020-01-01")
#' usual <- hp_filter(100 * log(employment) ~ date | sector, jobs, lambda = 1600)
#' stiff <- update(usual, lambda = 100000)
#' both <- compare_fits(usual, stiff, benchmark = us_recessions)
#' autoplot(both, units = c("Construction", "Government"))
#' @export
autoplot.regcycle_comparison <- function(object, units = NULL, recessions = NULL, ...) {
  check_no_dots(...)
  call <- environment()
  check_comparison(object, call)
  benchmark <- attr(object, "benchmark")
  gaps <- attr(object, "measure") == "cycle"
  table <- tibble::as_tibble(as.list(object)[c("model", "time", "unit", "estimate")])
  table <- pick_units(table, units, call)
  note <- attr(table, "note")
  models <- models_present(object)
  models <- models[models$model %in% table$model, ]
  if (nrow(models) > 18) {
    stop_input("This plot has room for 18 models, not {nrow(models)}. Select the rows of fewer.")
  }
  table$panel <- panel_names(table$unit)
  table$line <- match(table$model, models$model)
  labels <- models$model
  if (any(nchar(labels) > 32)) labels <- abridge(labels, 32)
  drawn <- benchmark_line(benchmark, table, attr(object, "calendar"))
  spans <- if (is.null(recessions)) {
    benchmark_spans(benchmark$dates, table, call)
  } else {
    recession_spans(recessions, table$time, call)
  }
  coarser <- !is.null(drawn) && benchmark$calendar$step > attr(object, "calendar")$step
  caption <- c(
    timing_notes(models, labels),
    if (skips_periods(table, attr(object, "calendar"))) "Lines cross periods with no estimate.",
    if (coarser) sprintf("The benchmark is %s.", frequency_name(benchmark$calendar$frequency)),
    if (NROW(spans) > 0) shading_note(spans), note
  )
  keys <- c(
    legend_labels(models, labels),
    if (!is.null(drawn)) shorten(sub("b", "B", benchmark_name(benchmark)), 32)
  )
  draw_comparison(table, drawn, spans, keys, gaps) +
    plot_labels(
      comparison_title(models, gaps), NULL, caption,
      y = if (gaps) "Gap from trend" else "Probability of recession"
    )
}

#' @rdname autoplot.regcycle_comparison
#' @export
plot.regcycle_comparison <- function(x, ...) {
  plot.regcycle_fit(x, ...)
}

# As revisions() does with `every`.
skips_periods <- function(table, calendar) {
  periods <- split(time_period(calendar, table$time), table$line)
  any(vapply(periods, function(x) any(diff(sort(unique(x))) > 1), NA))
}

comparison_title <- function(models, gaps) {
  hindsight <- models$data == "whole"
  first <- if (any(models$most > 0)) "as first estimated" else "in real time"
  timing <- paste(c(first, "in hindsight")[c(!all(hindsight), any(hindsight))], collapse = " and ")
  paste(if (gaps) "Gaps" else "Probabilities of recession", timing)
}

# Where the models differ in timing, the legend says so too.
legend_labels <- function(models, labels) {
  timing <- ifelse(models$most > 0, lateness(models), "real time")
  marked <- models$data != "whole" & any(models$data == "whole" | models$most > 0)
  paste0(labels, ifelse(marked, paste0(" (", timing, ")"), ""))
}

# The benchmark's values for the units and times of `table`. One of lower frequency is drawn in the
# middle of the periods that it stands for.
benchmark_line <- function(benchmark, table, calendar) {
  values <- benchmark$values
  if (is.null(values)) return(NULL)
  row <- match(values$unit, unit_key(table$unit))
  time <- calendar_time(benchmark$calendar, values$period)
  later <- benchmark$calendar$step / calendar$step - 1
  time <- time + (calendar_time(calendar, time_period(calendar, time) + later) - time) / 2
  line <- tibble::tibble(time = time, estimate = values$value, line = max(table$line) + 1L)
  line$panel <- table[["panel"]][row]
  line <- line[!is.na(row) & time >= min(table$time) & time <= max(table$time), ]
  if (!all(is.na(line$estimate))) line
}

# Dates by unit shade their own unit's panel.
benchmark_spans <- function(dates, table, call) {
  if (is.null(dates)) return(NULL)
  turns <- dates[c("peak", "trough")]
  if (anyNA(dates$unit)) return(recession_spans(turns, table$time, call))
  units <- unit_key(table$unit)
  spans <- lapply(intersect(units, dates$unit), function(unit) {
    own <- recession_spans(turns[dates$unit == unit, ], table$time, call)
    own$panel <- rep(table$panel[match(unit, units)], nrow(own))
    own
  })
  do.call(rbind, spans)
}

# `line` is a position in `keys`, of which the benchmark's is the last. Black is kept for it, so the
# six other colours repeat, with dashes and then dots.
draw_comparison <- function(table, benchmark, spans, keys, gaps) {
  panels <- max(1, nlevels(table[["panel"]]))
  count <- max(table$line)
  style <- function(models, last) stats::setNames(c(models, last)[seq_along(keys)], seq_along(keys))
  palette <- unname(plot_colours[names(plot_colours) != "ink"])
  colours <- style(rep_len(palette, count), plot_colours[["ink"]])
  types <- style(rep(c("solid", "32", "11"), each = length(palette))[seq_len(count)], "solid")
  width <- if (panels > 6) 0.35 else if (count > 4 || panels > 1) 0.5 else 0.6
  widths <- style(rep(width, count), 1.8 * width)
  prepare <- function(rows) {
    rows$line <- factor(rows$line, seq_along(keys))
    rows$path <- interaction(rows$line, rows[["panel"]] %||% "", drop = TRUE)
    rows[order(rows$path, rows$time), ]
  }
  draw <- function(rows) {
    look <- aes(colour = .data$line, linetype = .data$line, linewidth = .data$line)
    list(geom_line(look, rows, na.rm = TRUE), lone_points(rows))
  }
  key <- function(scale, values) scale(NULL, values = values, limits = names(values), labels = keys)
  across <- max(1, min(5, 88 %/% (max(nchar(keys)) + 8)))
  legend <- ggplot2::guide_legend(nrow = ceiling(length(keys) / across), byrow = TRUE)
  columns <- if (panels <= 3) 1
  table <- prepare(table)
  ggplot(table, aes(.data$time, .data$estimate)) +
    recession_layer(spans) +
    (if (gaps) geom_hline(yintercept = 0, colour = "grey45", linewidth = 0.3)) +
    (if (!is.null(benchmark)) draw(prepare(benchmark))) +
    draw(table) +
    key(scale_colour_manual, colours) +
    key(ggplot2::scale_linetype_manual, types) +
    key(function(...) ggplot2::scale_discrete_manual("linewidth", ...), widths) +
    ggplot2::guides(colour = legend, linetype = legend, linewidth = legend) +
    time_axis(table$time, if (is.null(columns)) panels else 1) +
    time_title(table$time) +
    y_axis(panels, if (!gaps) c(0, if (panels <= 4) 0.5, 1)) +
    (if (!gaps) ggplot2::expand_limits(y = 0:1)) +
    (if ("panel" %in% names(table)) facet_wrap(vars(.data$panel), ncol = columns)) +
    plot_theme(panels) +
    theme(legend.key.height = ggplot2::unit(11, "pt"))
}
