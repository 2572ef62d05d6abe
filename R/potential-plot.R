#' Plot a potential-output fit
#'
#' | `type` | shows | options |
#' |---|---|---|
#' | `"gap"` | the output gap | `units`, `recessions`, `conf.level` |
#' | `"potential"` | output and potential output | the same |
#' | `"growth"` | trend growth, in percent a year | the same |
#' | `"unemployment"` or `"natural_rate"` | unemployment and the natural rate | the same |
#' | `"units"` | each unit's gap | the same |
#' | `"trend"`, `"cycle"` | those components of every series | the same, and `series` |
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

plot_growth <- function(fit, units = NULL, recessions = NULL, ..., call) {
  options <- plot_path_options(fit, default_by(units), list(...), call)
  draw_path(fit, "growth", units, NULL, recessions, options, call)
}

plot_natural_rate <- function(fit, units = NULL, recessions = NULL, ..., call) {
  check_has_unemployment(fit, "The natural rate", call)
  plot_trend(fit, units, fit$panel$series[[2]], recessions, ..., call = call)
}

plot_potential_impulse <- function(fit, units = NULL, horizon = 20, conf.level = 0.9, call) {
  table <- impulse_rows(fit, units, horizon, conf.level, call)
  if (is_pooled(fit)) return(draw_impulse(table, "one point", conf.level, call))
  cycle <- if (length(fit$weights) > 1) "each unit's own cycle" else "the cycle"
  draw_impulse(table, "one point of output gap", conf.level, call, cycle)
}

potential_wording <- function(fit, component, series, options, call) {
  several <- length(fit$weights) > 1
  by_unit <- several && options$by == "unit"
  words <- potential_words(component, series)
  if (by_unit && component != "trend") words$title <- paste(words$title, "by unit")
  latest <- if (!by_unit && !is.null(options$conf.level)) {
    table <- latest_potential(fit, options$conf.level)
    table <- table[table$term %in% words$term, ]
    value <- format_latest(table, options$conf.level)
    sprintf("%s in %s: %s", words$name, last_label(fit$panel), value)
  }
  notes <- if (several && !by_unit) {
    c(
      "Weighted average of the units.",
      if (identical(series, 2L)) "With output's weights, this is not the official rate."
    )
  }
  plot_wording(
    words$title, latest, words$axis, words$lines,
    alike = identical(series, 2L), before_bands = notes,
    after_bands = if (identical(series, 1L) && component != "growth") missing_output_note(fit)
  )
}

# For one component of the series at position `series`, or of several. `term` is the row of
# latest_potential() that goes with it, and `name` what a subtitle calls that.
potential_words <- function(component, series) {
  gap <- list(term = "gap", name = "Gap")
  switch(paste(component, min(series, 3)),
    "cycle 1" = c(gap, title = "Output gap", axis = "Percent of potential output"),
    "cycle 2" = list(title = "Unemployment gap", axis = "Percentage points"),
    "cycle 3" = list(
      title = "Distance from trend", axis = if (is.null(series)) "Each series, in its own units"
    ),
    "trend 1" = c(gap, list(
      title = "Output and potential output", axis = "100 times the log of output",
      lines = c("Output", "Potential output")
    )),
    "trend 2" = list(
      term = "natural_rate", name = "Natural rate", title = "Unemployment and the natural rate",
      axis = "Percent", lines = c("Unemployment", "Natural rate")
    ),
    "growth 1" = list(
      term = "growth", name = "Trend growth", title = "Trend growth of output",
      axis = "Percent a year"
    ),
    list()
  )
}
