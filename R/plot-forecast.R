#' Plot a forecast as a fan chart
#'
#' Draws the recent past, and then the forecast with its interval. A forecast holds one interval, so
#' for more shades give forecasts at other levels as `fan`. Probabilities have no interval.
#'
#' The band of an [output_gap()] fit includes the great uncertainty about the gap's level, unless
#' the forecast was made with a `reference`: see [forecast.regcycle_gap()].
#'
#' @inheritSection plots Options
#' @param object A result of [forecast()], or some of its rows.
#' @param type `"observed"`, `"trend"`, `"cycle"` or, for [potential_output()], `"growth"`: the
#'   component to show. `NULL` takes the first that the forecast has, and is the only choice for
#'   probabilities.
#' @param units,series,recessions See Options.
#' @param history Whole number: how many past periods to show. `NULL` means four times the horizon,
#'   and at least 20.
#' @param fan A list of forecasts from the same call with other values of `conf.level`, or `NULL`.
#' @param ... Must be empty.
#' @return A ggplot object.
#' @seealso [plots], for what all plots share.
#' @examples
#' fit <- hp_filter(unemployment ~ date, subset(us_macro, date < "2020-01-01"))
#' inner <- lapply(c(0.5, 0.7), function(level) forecast(fit, h = 8, conf.level = level))
#' autoplot(forecast(fit, h = 8), fan = inner)
#' @export
autoplot.regcycle_forecast <- function(object, type = NULL, units = NULL, series = NULL,
                                       recessions = NULL, history = NULL, fan = NULL, ...) {
  check_no_dots(...)
  call <- environment()
  if (!"probability" %in% names(object)) {
    return(plot_fan(object, type, units, series, recessions, history, fan, call))
  }
  unused <- names(Filter(Negate(is.null), list(type = type, series = series, fan = fan)))
  if (length(unused) > 0) stop_input("A forecast of probabilities cannot use {.arg {unused}}.")
  key <- if ("unit" %in% names(object)) "unit" else "regime"
  check_plot_table(object, c("time", key))
  table <- probability_panels(with_history(object, key, history, call), units, call)
  draw_probability(table, recessions, call, plot_colours[c("ink", "blue")]) + plot_labels(
    "Forecast probability of recession", NULL, c(shading_note(recessions), attr(table, "note")),
    y = "Probability"
  )
}

# The recent past and the future as two values of `line`, which meet at the last known value. The
# columns `keys` tell one path from another.
with_history <- function(forecast, keys, history, call) {
  history <- history %||% max(20, 4 * length(unique(forecast$time)))
  history <- check_count(history, min = 0, arg = "history", call = call)
  future <- tibble::new_tibble(as.list(forecast)[names(forecast)], nrow = nrow(forecast))
  past <- attr(forecast, "history") %||% future[0, ]
  check_plot_table(future, intersect(names(past), c("time", keys)), call)
  future <- future[intersect(names(future), names(past))]
  past <- past[row_text(past, keys) %in% row_text(future, keys), names(future)]
  age <- stats::ave(-as.numeric(past$time), row_text(past, keys), FUN = rank)
  start <- past[age == 1 & history > 0, ]
  for (end in intersect(c("conf.low", "conf.high"), names(start))) {
    start[[end]] <- ifelse(is.na(start[[end]]), start$estimate, start[[end]])
  }
  table <- rbind(past[age <= history, ], start, future)
  is_past <- seq_len(nrow(table)) <= sum(age <= history)
  table$line <- factor(is_past, c(TRUE, FALSE), c("Past", "Forecast"))
  table
}

plot_fan <- function(forecast, type, units, series, recessions, history, fan, call) {
  keys <- c("unit", "series", "component")
  check_plot_table(forecast, c("time", keys, "estimate", "conf.low", "conf.high"), call)
  present <- unique(forecast$component)
  type <- check_choice(type %||% present[[1]], present, arg = "type", call = call)
  table <- with_history(forecast, keys, history, call)
  table <- pick_panels(table[table$component == type, ], units, series, call)
  shades <- lapply(check_fan(fan, forecast, call), function(other) {
    future <- table[table$line == "Forecast", ]
    other <- with_history(other, keys, history, call)
    other <- other[other$line == "Forecast", ]
    rows <- match(row_text(future, c("time", keys)), row_text(other, c("time", keys)))
    future[c("conf.low", "conf.high")] <- other[rows, c("conf.low", "conf.high")]
    band(future)
  })
  what <- c(
    observed = "Forecast", trend = "Forecast of the trend", cycle = "Forecast of the cycle",
    growth = "Forecast of trend growth"
  )
  # The forecast has a colour of its own, and needs no other mark.
  for (flag in intersect(c("estimated", "extrapolated"), names(table))) {
    table[[flag]][table$line == "Forecast"] <- c(estimated = FALSE, extrapolated = NA)[[flag]]
  }
  growth <- type == "growth"
  cycle <- type == "cycle"
  draw_series(
    table, recessions, call, plot_colours[c("ink", "blue")],
    zero = cycle, under = shades, alike = cycle || growth
  ) + plot_labels(
    what[[type]], NULL,
    c(
      if (length(shades) > 0) "Each shade is a forecast interval." else "Shading is the interval.",
      estimated_note(table), shading_note(recessions), attr(table, "note")
    ),
    y = if (growth) "Percent a year" else series_label(table, "Each series, in its own units")
  )
}

check_fan <- function(fan, forecast, call) {
  if (is.data.frame(fan)) fan <- list(fan)
  columns <- c("time", "unit", "series", "component")
  matches <- function(other) {
    if (!is.data.frame(other) || !all(names(forecast) %in% names(other))) return(FALSE)
    rows <- match(row_text(forecast, columns), row_text(other, columns))
    isTRUE(all.equal(other$estimate[rows], forecast$estimate))
  }
  if (!is.null(fan) && !(is.list(fan) && all(vapply(fan, matches, NA)))) {
    stop_argument(fan, "fan", "a list of the same forecast at other values of `conf.level`", call)
  }
  fan
}
