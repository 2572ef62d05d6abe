# The plots that every trend-cycle fit has. `...` holds the model's options for components().

# How a model words its plots of one component. `lines` names the series and its trend. With
# `alike`, units share a y axis.
plot_wording <- function(title = NULL, subtitle = NULL, axis = NULL, lines = NULL, alike = FALSE,
                         before_bands = NULL, about_bands = NULL, after_bands = NULL) {
  as.list(environment())
}

# The options that a plot passes to components(): the user's, over the model's defaults. The user
# may ask for any choice of `by` that is the model's own.
plot_path_options <- function(fit, by, given, call) {
  model <- fit_model(fit)
  defaults <- model$options
  defaults[names(model$plot_options)] <- model$plot_options
  if ("by" %in% names(given)) by <- check_choice(given$by, own_choices(model), "by", call)
  given$by <- NULL
  path_options(defaults, given, list(by = by), call)
}

own_choices <- function(model) {
  setdiff(model$options$by, c("aggregate", "unit"))
}

path_rows <- function(fit, components, options, call) {
  paths <- fit_paths(fit, fixed = options, call = call)
  paths$components <- paths$components[components]
  paths_table(fit$panel, paths)
}

word_plot <- function(fit, component, table, options, call) {
  shown <- unique(table$series)
  series <- if (length(shown) == 1) match(shown, fit$panel$series)
  fit_model(fit)$wording(fit, component, series, options, call)
}

path_caption <- function(words, table, options, recessions) {
  banded <- !is.null(options$conf.level) && !all(is.na(table$conf.low))
  c(
    words$before_bands, if (banded) c(band_note(options$conf.level), words$about_bands),
    words$after_bands, estimated_note(table), shading_note(recessions), attr(table, "note")
  )
}

# A model with an aggregate shows it, unless units are named.
default_by <- function(units) {
  if (is.null(units)) "aggregate" else "unit"
}

plot_trend <- function(fit, units = NULL, series = NULL, recessions = NULL, ..., call) {
  options <- plot_path_options(fit, default_by(units), list(...), call)
  table <- pick_panels(path_rows(fit, c("observed", "trend"), options, call), units, series, call)
  words <- word_plot(fit, "trend", table, options, call)
  lines <- words$lines %||% c("Observed", "Trend")
  table$line <- factor(table$component, c("observed", "trend"), lines)
  draw_series(table, recessions, call, plot_colours[c("ink", "red")], alike = words$alike) +
    plot_labels(
      words$title %||% "Series and trend", words$subtitle,
      path_caption(words, table, options, recessions),
      y = words$axis %||% series_label(table, "Each series, in its own units")
    )
}

plot_cycle <- function(fit, units = NULL, series = NULL, recessions = NULL, ..., call) {
  options <- plot_path_options(fit, default_by(units), list(...), call)
  draw_path(fit, "cycle", units, series, recessions, options, call)
}

# The first series' cycle in every unit.
plot_unit_cycles <- function(fit, units = NULL, recessions = NULL, ..., call) {
  check_has_units(fit, call)
  options <- plot_path_options(fit, "unit", list(...), call)
  draw_path(fit, "cycle", units, fit$panel$series[[1]], recessions, options, call)
}

# One component as lines, which for the cycle lie around zero. `reference` has the rows of one path
# that every panel shows too, with the names of the two `lines` as an attribute.
draw_path <- function(fit, component, units, series, recessions, options, call, reference = NULL) {
  table <- pick_panels(path_rows(fit, component, options, call), units, series, call)
  words <- word_plot(fit, component, table, options, call)
  labels <- plot_labels(
    words$title %||% "Cycle", words$subtitle, path_caption(words, table, options, recessions),
    y = cycle_axis(words, table)
  )
  colours <- plot_colours
  if (!is.null(reference)) {
    under <- replace(table, "estimate", list(reference$estimate[match(table$time, reference$time)]))
    under[intersect(c("conf.low", "conf.high", "extrapolated"), names(under))] <- NA
    lines <- attr(reference, "lines")
    table <- rbind(under, table)
    table$line <- factor(rep(rev(lines), each = nrow(under)), rev(lines))
    colours <- plot_colours[c("ink", "blue")]
  }
  draw_series(table, recessions, call, colours, zero = component == "cycle", alike = TRUE) + labels
}

cycle_axis <- function(words, table) {
  words$axis %||% paste(series_label(table, "Series"), "less trend")
}

# A plot that takes `series`, fixed to the one at `position`.
for_series <- function(plot, position) {
  function(fit, units = NULL, recessions = NULL, ..., call) {
    if (position > length(fit$panel$series)) {
      stop_input("This plot needs a second series, but the fit has only one.", call = call)
    }
    plot(fit, units, fit$panel$series[[position]], recessions, ..., call = call)
  }
}

# The cycle of one series, the first by default, in the chosen units.
unit_cycles <- function(fit, units, series, options, call) {
  check_has_units(fit, call)
  if (length(series) > 1) stop_argument(series, "series", "the name of one series", call)
  table <- path_rows(fit, "cycle", options, call)
  table <- pick_rows(table, "series", series %||% fit$panel$series[[1]], "series", call)
  pick_units(table, units, call, Inf)
}

plot_heatmap <- function(fit, units = NULL, series = NULL, recessions = NULL, ..., call) {
  if ("conf.level" %in% ...names()) {
    stop_input("The {.val heatmap} plot cannot use {.arg conf.level}.", call = call)
  }
  options <- plot_path_options(fit, "unit", list(...), call)
  options["conf.level"] <- list(NULL)
  table <- unit_cycles(fit, units, series, options, call)
  if (is.null(units)) table <- sort_units(table, function(x) -stats::sd(x, na.rm = TRUE))
  words <- word_plot(fit, "cycle", table, options, call)
  limit <- max(abs(table$estimate), na.rm = TRUE)
  fill <- fill_scale(cycle_axis(words, table), c(-limit, limit), signed = TRUE)
  draw_heatmap(table, fill, recessions, call) + plot_labels(
    words$title %||% "Cycle", words$subtitle,
    c(
      words$before_bands, if (is.null(units)) "The widest swings are at the top.",
      words$after_bands, estimated_note(table, "black line"), shading_note(recessions)
    )
  )
}

plot_map <- function(fit, units = NULL, series = NULL, time = NULL, shapes = NULL, ..., call) {
  options <- plot_path_options(fit, "unit", list(...), call)
  table <- unit_cycles(fit, units, series, options, call)
  table <- table[!is.na(table$estimate), ]
  if (nrow(table) == 0) stop_input("None of these units has an estimate.", call = call)
  if (length(time) > 1) stop_argument(time, "time", "one date", call)
  period <- panel_period(fit$panel, time %||% max(table$time), "time", call, end = TRUE)
  label <- panel_label(fit$panel, period)
  table <- table[table$time == panel_time(fit$panel, period), ]
  if (nrow(table) == 0) stop_input("No unit has an estimate for {label}.", call = call)
  table$panel <- factor("cycle")
  words <- word_plot(fit, "cycle", table, options, call)
  titles <- c(paste(words$title %||% "Cycle", "in", label), words$subtitle)
  draw_estimates(
    table, shapes, cycle_axis(words, table), NULL, titles, options$conf.level, call,
    what = "Estimates", notes = c(words$before_bands, words$after_bands), panel = fit$panel
  )
}
