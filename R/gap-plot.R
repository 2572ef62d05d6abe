#' Plot an output-gap fit
#'
#' | `type` | shows | options |
#' |---|---|---|
#' | `"gap"` | the aggregate gap | `reference`, `mode`, `recessions`, `conf.level` |
#' | `"potential"` | output and potential output | the same, and `units` |
#' | `"unemployment"` | unemployment and the natural rate | the same, and `units` |
#' | `"units"` | each unit's gap | the same, and `units` |
#' | `"trend"`, `"cycle"` | those components of both series | the same, `units` and `series` |
#' | `"heatmap"` | the gap by unit and period | those but `conf.level` |
#' | `"map"` | the gap by unit in one period | those but `recessions`, and `time`, `shapes` |
#' | `"modes"` | the aggregate gap in each mode | `reference`, `recessions`, `conf.level` |
#' | `"impulse"` | [impulse_response()] | `units`, `horizon`, `conf.level` |
#' | `"shares"` | maps of [variance_shares()] | `units`, `terms`, `shapes`, `conf.level` |
#' | `"okun"` | a map of [okun()] | `units`, `shapes`, `conf.level` |
#' | `"trace"`, `"prior"` | the chains, and prior against posterior | `units`, `terms` |
#'
#' `"potential"`, `"unemployment"`, `"trend"`, `"cycle"` and `"impulse"` show the aggregate unless
#' `units` are named. `mode` is that of [components()][trend-cycle], and `horizon` that of
#' [impulse_response()].
#'
#' @section What zero means:
#' The data pin down how the gap moves but hardly its level, whose band would hide the rest. So by
#' default, `reference = "sample"`, **plots measure the gap from its own average over the sample**.
#' The caption says so, and gives the model's own level and its interval. This differs from
#' [components()][trend-cycle], whose default is the model's own level.
#'
#' Give two dates as `reference` to measure from a period that you regard as normal, or `NULL` for
#' the model's own level. The `"gap"` plot then has two bands, for the level and for the shape.
#'
#' @inheritSection plots Options
#' @seealso [plots], for what all plots share.
#' @examples
#' fit <- output_gap(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date,
#'   subset(us_macro, date >= "1990-01-01" & date < "2020-01-01"),
#'   seed = 1
#' )
#' autoplot(fit, recessions = us_recessions)
#' autoplot(fit, "unemployment", reference = c("2005Q1", "2005Q4"))
#' @name autoplot.regcycle_gap
NULL

# The `dates` to measure the gap from, and in words the `span` that they cover.
gap_zero <- function(fit, reference, call) {
  if (is.null(reference)) return(list())
  ends <- reference_periods(fit$panel, reference, call)
  labels <- unique(panel_label(fit$panel, c(ends$before + 1, ends$last)))
  list(dates = reference, span = paste(labels, collapse = " to "))
}

zero_note <- function(zero, whose = "the gap's") {
  if (is.null(zero$span)) {
    return("Zero is the model's own estimate of potential output, whose level is very uncertain.")
  }
  sprintf(
    "Zero is %s average in %s, not potential output, whose level is very uncertain.",
    whose, zero$span
  )
}

# The rows of components() for the output gap.
gap_rows <- function(fit, zero, ...) {
  table <- components(fit, reference = zero$dates, ...)
  table[table$component == "cycle" & table$series == table$series[[1]], ]
}

mode_note <- function(mode) {
  if (!is.null(mode)) sprintf("Mode %d of the posterior only.", as.integer(mode))
}

gap_axis <- function(zero) {
  if (is.null(zero$span)) "Percent of potential output" else "Percentage points from the average"
}

plot_gap <- function(fit, reference = "sample", mode = NULL, recessions = NULL, conf.level = 0.9,
                     call) {
  level <- check_level(conf.level, call)
  zero <- gap_zero(fit, reference, call)
  own <- gap_rows(fit, NULL, conf.level = level, mode = mode)
  from <- if (is.null(reference)) gap_zero(fit, "sample", call) else zero
  shape <- gap_rows(fit, from, conf.level = level, mode = mode)
  last <- panel_label(fit$panel, nrow(own))
  draw_gap(shape, own, zero, last, level, recessions, call, mode_note(mode))
}

# `shape` is the gap from some reference, and `own` the gap at the model's own level.
draw_gap <- function(shape, own, zero, last, level, recessions, call, note = NULL) {
  if (is.null(zero$span)) {
    columns <- c("estimate", "conf.low", "conf.high")
    shape[columns] <- shape[columns] + (own$estimate - shape$estimate)
    under <- band(own, alpha = 0.12)
    about <- sprintf(
      "The wide band is the %s interval. The narrow one is that of the gap's shape: what remains if
       its average over the sample is taken as known.", percent(level)
    )
  } else {
    under <- NULL
    end <- own[nrow(own), ]
    about <- sprintf(
      "The band is the %s interval of the gap's distance from that average. Measured from the
       model's own potential, the gap in %s is %.1f%%, with an interval of %.1f to %.1f.",
      percent(level), last, end$estimate, end$conf.low, end$conf.high
    )
  }
  draw_lines(shape, recessions, call, zero = TRUE, under = under) + plot_labels(
    "Output gap", if (!is.null(zero$span)) paste("Relative to its average in", zero$span),
    c(zero_note(zero), about, note, shading_note(recessions)),
    y = gap_axis(zero)
  )
}

gap_wording <- function(fit, component, series, options, call) {
  zero <- gap_zero(fit, options$reference, call)
  by_unit <- options$by == "unit"
  subtitle <- if (!by_unit && !is_national(fit)) "Weighted average of the units"
  pick <- function(...) if (!is.null(series)) list(...)[[series]]
  if (component == "cycle") {
    title <- pick("Output gap", "Unemployment gap") %||% "Output and unemployment gaps"
    return(plot_wording(
      paste(c(title, if (by_unit) "by unit"), collapse = " "), subtitle,
      axis = if (identical(series, 1L)) gap_axis(zero) else "Percentage points",
      before_bands = zero_note(zero, if (by_unit) "each gap's" else "the gap's"),
      after_bands = mode_note(options$mode)
    ))
  }
  plot_wording(
    pick("Output and potential output", "Unemployment and the natural rate"), subtitle,
    axis = pick("100 times the log of output", "Percent"),
    lines = pick(c("Output", "Potential output"), c("Unemployment", "Natural rate")),
    alike = identical(series, 2L),
    before_bands = sprintf(
      "The data hardly fix the trend's level, so it is set to make the output gap average zero
       in %s.",
      zero$span
    ),
    after_bands = mode_note(options$mode)
  )
}

plot_gap_modes <- function(fit, reference = "sample", recessions = NULL, conf.level = 0.9, call) {
  level <- check_level(conf.level, call)
  zero <- gap_zero(fit, reference, call)
  modes <- summary(fit)$modes
  table <- do.call(rbind, lapply(modes$mode, function(mode) {
    rows <- gap_rows(fit, zero, mode = mode, conf.level = level)
    rows$panel <- sprintf("Mode %d: %.1f%% of draws", mode, 100 * modes$share[[mode]])
    rows
  }))
  table$panel <- in_order(table$panel)
  draw_lines(table, recessions, call, zero = TRUE) + plot_labels(
    "Output gap in each mode of the posterior", NULL,
    c(zero_note(zero), band_note(level), shading_note(recessions)),
    y = gap_axis(zero)
  )
}

plot_gap_impulse <- function(fit, units = NULL, horizon = 20, conf.level = 0.9, call) {
  shock <- if (is_national(fit)) "one point of output gap" else "one standard deviation"
  draw_impulse(impulse_rows(fit, units, horizon, conf.level, call), shock, conf.level, call)
}
