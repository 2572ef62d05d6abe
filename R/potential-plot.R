#' Plot a potential-output fit
#'
#' | `type` | shows | options |
#' |---|---|---|
#' | `"gap"` | the output gap | `units`, `recessions`, `nation`, `conf.level` |
#' | `"growth"` | trend growth, in percent a year | the same |
#' | `"units"` | each unit's gap | the same |
#' | `"potential"` | output and potential output | `units`, `recessions`, `conf.level` |
#' | `"unemployment"` or `"natural_rate"` | unemployment and the natural rate | the same |
#' | `"trend"`, `"cycle"` | those components of every series | the same, and `series` |
#' | `"sources"` | [growth_sources()], stacked | `units`, `recessions`, `capital`, `labour_share` |
#' | `"heatmap"` | the gap by unit and period | `units`, `series`, `recessions` |
#' | `"map"` | the gap by unit in one period | `units`, `series`, `time`, `shapes`, `conf.level` |
#' | `"impulse"` | [impulse_response()] | `units`, `horizon`, `conf.level` |
#' | `"shares"` | maps of [variance_shares()] | `units`, `terms`, `shapes`, `conf.level` |
#' | `"okun"` | a map of [okun()] | `units`, `shapes`, `conf.level` |
#' | `"trace"`, `"prior"` | the chains, and prior against posterior | `units`, `terms` |
#'
#' A panel's plots of paths show the aggregate unless `units` are named; `"units"` and `"heatmap"`
#' show every unit. The gap is measured from the model's own potential output, as in
#' [components()][trend-cycle]. `horizon` is that of [impulse_response()].
#'
#' A region's gap and trend growth are drawn over the nation's, unless `nation = FALSE`. For other
#' panels, `nation = TRUE` draws the aggregate. Every plot of paths also takes `groups` and
#' `by = "relative"`, so `autoplot(fit, "map", by = "relative")` maps the gaps less the nation's.
#'
#' Where [components()][trend-cycle] has an estimate of a series in place of data, it is dashed. A
#' dotted line, or in the heat map a black one, marks where a unit's published figures stop; for the
#' aggregate, that is the last period that all units have.
#'
#' In the `"prior"` plot, a pooled panel's common variances have panels of their own. Some priors
#' follow each unit's data, and the plot then shows their average over the units in it: name one
#' unit to see its own.
#'
#' @inheritSection plots Options
#' @seealso [plots], for what all plots share.
#' @examples
#' # A short run, which warns that it has not converged. Use the defaults for real work.
#' fit <- suppressWarnings(potential_output(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date, subset(us_macro, date >= "2005-01-01"),
#'   chains = 2, draws = 200, warmup = 100, thin = 1, seed = 1
#' ))
#' autoplot(fit, recessions = us_recessions)
#' autoplot(fit, "natural_rate")
#' @name autoplot.regcycle_potential
NULL

plot_potential_gap <- function(fit, units = NULL, recessions = NULL, nation = NULL, ..., call) {
  options <- plot_path_options(fit, default_by(units), list(...), call)
  draw_over_nation(fit, "cycle", units, recessions, nation, options, call)
}

plot_growth <- function(fit, units = NULL, recessions = NULL, nation = NULL, ..., call) {
  options <- plot_path_options(fit, default_by(units), list(...), call)
  draw_over_nation(fit, "growth", units, recessions, nation, options, call)
}

plot_unit_gaps <- function(fit, units = NULL, recessions = NULL, nation = NULL, ..., call) {
  check_has_units(fit, call)
  options <- plot_path_options(fit, "unit", list(...), call)
  draw_over_nation(fit, "cycle", units, recessions, nation, options, call)
}

# One of output's components, by default over the nation's if those differ and the fit has a nation.
draw_over_nation <- function(fit, component, units, recessions, nation, options, call) {
  apart <- options$by != "relative" && is_regional(fit) &&
    (options$by == "unit" || !is.null(options$groups) || !fit$prior$regions$adds_up)
  reference <- if (check_flag(nation %||% apart, "nation", call)) {
    if (options$by == "relative" || length(fit$weights) == 1 && !is_regional(fit)) {
      stop_input("This plot has no nation to draw, so {.arg nation} cannot be used.", call = call)
    }
    rows <- path_rows(fit, component, list(by = "nation", robust = FALSE), call)
    lines <- if (is_regional(fit)) c("Region", "Nation") else c("Unit", "Aggregate")
    structure(rows[rows$series == fit$panel$series[[1]], ], lines = lines)
  }
  draw_path(fit, component, units, fit$panel$series[[1]], recessions, options, call, reference)
}

plot_natural_rate <- function(fit, units = NULL, recessions = NULL, ..., call) {
  check_has_unemployment(fit, "The natural rate", call)
  plot_trend(fit, units, fit$panel$series[[2]], recessions, ..., call = call)
}

plot_potential_impulse <- function(fit, units = NULL, horizon = 20, conf.level = 0.9, call) {
  table <- impulse_rows(fit, units, horizon, conf.level, call)
  own <- if (length(fit$weights) > 1) "each unit's own cycle" else "the cycle"
  common <- if (is_regional(fit)) "the nation's cycle" else "the common cycle"
  draw_impulse(
    table, if (is_pooled(fit)) "one point" else "one point of output gap", conf.level, call,
    cycle = if (is_pooled(fit)) common else own,
    alike = !"indicator" %in% series_kinds(fit$panel)
  )
}

potential_wording <- function(fit, component, series, options, call) {
  several <- length(fit$weights) > 1
  relative <- options$by == "relative"
  by_unit <- any(relative, !is.null(options$groups), several & options$by == "unit")
  kind <- if (is.null(series)) "several" else series_kinds(fit$panel)[[series]]
  words <- potential_words(component, kind, is_averaged(fit$panel)[[1]])
  if (relative) {
    words <- relative_words(words, kind)
  } else if (by_unit && component != "trend") {
    words$title <- paste(words$title, if (is.null(options$groups)) "by unit" else "by group")
  }
  plot_wording(
    words$title, if (!by_unit) latest_subtitle(fit, words, options$conf.level),
    words$axis, words$lines,
    alike = kind == "unemployment",
    before_bands = if (several && !by_unit) aggregate_note(kind),
    about_bands = if (!by_unit) independence_note(fit),
    after_bands = output_caption(fit, kind, words$term)
  )
}

relative_words <- function(words, kind) {
  words$title <- paste(words$title %||% "Series and trend", "relative to the nation's")
  words$axis <- if (!kind %in% c("indicator", "several")) "Percentage points"
  words
}

output_caption <- function(fit, kind, term) {
  notes <- frequency_notes(fit$panel)
  c(
    if (kind %in% c("output", "several")) c(find_plain_frequency(fit)$message, notes),
    if (identical(term, "gap") && is.null(notes)) missing_output_note(fit)
  )
}

latest_subtitle <- function(fit, words, level) {
  if (is.null(words$term) || is.null(level)) return(NULL)
  latest <- latest_potential(fit, level)
  value <- format_latest(latest[latest$term == words$term, ], level)
  paste0(words$name, " in ", last_label(fit$panel), ": ", value)
}

aggregate_note <- function(kind) {
  c(
    "Weighted average of the units.",
    if (kind == "unemployment") "With output's weights, this is not the official rate."
  )
}

# For one component of a `kind` of series. `term` is the row of latest_potential() that goes with
# it, and `name` what a subtitle calls that.
potential_words <- function(component, kind, annual) {
  gap <- list(term = "gap", name = "Gap")
  switch(paste(component, kind),
    "cycle output" = c(gap, title = "Output gap", axis = "Percent of potential output"),
    "cycle unemployment" = list(title = "Unemployment gap", axis = "Percentage points"),
    "cycle indicator" = list(title = "Distance from trend"),
    "cycle several" = list(title = "Distance from trend", axis = "Each series, in its own units"),
    "trend output" = c(gap, list(
      title = "Output and potential output", axis = "100 times the log of output",
      lines = c(if (annual) "Estimated output" else "Output", "Potential output")
    )),
    "trend unemployment" = list(
      term = "natural_rate", name = "Natural rate", title = "Unemployment and the natural rate",
      axis = "Percent", lines = c("Unemployment", "Natural rate")
    ),
    "cycle employment" = list(title = "Employment gap", axis = "Percent of trend employment"),
    "trend employment" = list(
      title = "Employment and its trend", axis = "100 times the log of employment",
      lines = c("Employment", "Trend employment")
    ),
    "growth output" = list(
      term = "growth", name = "Trend growth", title = "Trend growth of output",
      axis = "Percent a year"
    ),
    list()
  )
}
