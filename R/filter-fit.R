# What the filters that treat each series alone share: their declaration, and how they are fitted.

# request   function(panel, settings, call): the settings as Rust takes them, defaults filled in.
#           It also has `work`, roughly the arithmetic for one value; `least`, the observations in a
#           row that are enough; and `longest_cycle`, in periods.
# describe  function(fit): a list of the filter's `title`, its `settings` as named lines of text,
#           what it does with `future` data, and a `short` form of the settings for plots
# columns   function(fit): the settings as columns of glance(), for each series of each unit
# terms     function(fit): the names of what the filter estimates for each series
# checks    its own checks of the result
# ...       passed to new_model(), with the `distortion` that find_filter_extremes() reads
filter_model <- function(fitter, class, request, describe, columns,
                         terms = function(fit) character(), checks = list(), ...) {
  trend_cycle_model(
    fitter, c(class, "regcycle_filter"),
    read = panel_reader(calendar = FALSE), refit = refit_filter, paths = stored_paths,
    wording = filter_wording,
    checks = list(data = c(find_seasons), result = c(find_left_out, find_filter_extremes, checks)),
    plots = list(trend = plot_trend, cycle = plot_cycle, okun = plot_filter_okun),
    request = request, describe = describe, columns = columns, terms = terms, ...
  )
}

# The body of each fitting function. `matched` is its match.call().
fit_filter <- function(model, x, data, settings, matched, call) {
  panel <- read_input(model, x, data, call = call)
  review_fit(run_filter(model, matched, panel, settings, call))
}

refit_filter <- function(fit, panel, sampling, call) {
  run_filter(fit_model(fit), fit$call, panel, fit$settings, call)
}

# `trend` is like the panel's values. `fitted` has an element and `facts` a column for each series
# of each unit, the unit varying fastest.
run_filter <- function(model, matched, panel, settings, call) {
  request <- model$request(panel, settings, call)
  values <- panel$values
  check_memory(4 * length(values) + 20 * nrow(values), "filter", call)
  check_observed(panel, call)
  # A filter that is longer than the sample is refused before any room is made for its weights.
  found <- if (request$least <= nrow(values)) {
    call_filter(rs_filter, request, values, request$work, call)
  }
  if (!any(found$fitted == 1)) {
    stop_input(
      "Too few observations of {series_labels(panel, seq_along(values[1, , ]))}: with these settings
       the filter needs {big(request$least)} in a row.",
      call = call
    )
  }
  if (length(found$overflowed) > 0) {
    stop_input(
      c("{series_labels(panel, found$overflowed)} is too large to filter.", i = "Rescale it."),
      call = call
    )
  }
  dim(found$trend) <- dim(values)
  new_fit(
    model, matched, panel, settings,
    request = request, trend = found$trend,
    facts = matrix(found$facts, ncol = length(found$fitted)), fitted = found$fitted == 1
  )
}

# `values` holds series one after another, with a row for each period.
call_filter <- function(routine, request, values, work, call) {
  spec <- c(request, list(values = values, periods = nrow(values)))
  rust_call(routine, spec, length(values) * work / 10, call)
}

stored_paths <- function(fit, options, call) {
  filter_paths(fit$panel, fit$trend, shown = within_spans(fit$panel, unit_spans(fit$panel)))
}

filter_wording <- function(fit, component, series, options, call) {
  about <- fit_model(fit)$describe(fit)
  plot_wording(
    paste0(about$title, if (component == "trend") ": series and trend" else ": cycle"), about$short
  )
}

# The periods a year, for a default of `arguments`.
known_frequency <- function(panel, arguments, call) {
  if (is.na(panel$frequency)) {
    stop_input(
      c("The data's frequency is unknown, so there is no default {.arg {arguments}}.",
        i = "Give {.arg {arguments}}, or use a {.cls ts} or dates."),
      call = call
    )
  }
  panel$frequency
}

# Such as "8 periods (2 years)".
format_periods <- function(periods, panel) {
  number <- function(x) paste(vapply(signif(x, 4), big, ""), collapse = " to ")
  years <- periods / panel$frequency
  paste0(
    number(periods), if (identical(c(periods == 1), TRUE)) " period" else " periods",
    if (isTRUE(panel$frequency != 1)) {
      paste0(" (", number(years), if (all(years == 1)) " year)" else " years)")
    }
  )
}
