# The one shape in which models hand over trends and cycles, and the tables made from it.

# components  a named list: "observed", "trend", "cycle", and any of the model's own. Each is a list
#             of `estimate` and, if known, `std.error`, `conf.low` and `conf.high`: arrays of
#             periods by units by series. A component with fewer series has the first ones.
#             Either all or none also have the logical arrays `estimated` and `extrapolated`.
# units       their positions in the panel; NA for the aggregate
# first       the period of the arrays' first row: one, or one for each unit
# shown       a logical matrix of periods by units that says which have rows in a table, or NULL
# panel       one whose calendar and units label them in place of the fit's, or NULL
new_paths <- function(components, units, first = 1L, shown = NULL, panel = NULL) {
  list(components = components, units = units, first = first, shown = shown, panel = panel)
}

# The paths of a filter, from its `trend` and perhaps that trend's standard error, in arrays like
# the panel's values. The cycle is the rest.
filter_paths <- function(panel, trend, std_error = NULL, level = NULL, shown = NULL) {
  observed <- panel$values
  cycle_error <- if (!is.null(std_error)) replace(std_error, is.na(observed), NA)
  components <- list(
    observed = list(estimate = observed),
    trend = normal_path(trend, std_error, level),
    cycle = normal_path(observed - trend, cycle_error, level)
  )
  new_paths(components, seq_len(ncol(observed)), shown = shown)
}

normal_path <- function(estimate, std_error, level) {
  if (is.null(std_error) || is.null(level)) return(list(estimate = estimate))
  margin <- stats::qnorm((1 + level) / 2) * std_error
  list(
    estimate = estimate, std.error = std_error,
    conf.low = estimate - margin, conf.high = estimate + margin
  )
}

# A fit's paths. `given` holds the user's options, and `fixed` those that the caller has settled:
# `conf.level = NULL` there asks for the estimates alone.
fit_paths <- function(fit, given = list(), fixed = list(), call = caller_env()) {
  model <- fit_model(fit)
  if (is.null(model$paths)) {
    wanted <- paste("a fit from", fitters_with(function(model) !is.null(model$paths)))
    stop_argument(fit, "object", wanted, call)
  }
  options <- path_options(model$options, given, fixed, call)
  # Three components of each value: in a table with their intervals, or as arrays of estimates.
  by_unit <- !identical(options$by, "aggregate")
  values <- length(fit$panel$values) / if (by_unit) 1 else ncol(fit$panel$values)
  check_memory(3 * values * if (is.null(options$conf.level)) 2 else 16, "result", call)
  model$paths(fit, options, call)
}

path_options <- function(defaults, given, fixed = list(), call = caller_env()) {
  options <- defaults[setdiff(names(defaults), names(fixed))]
  choices <- union(c("aggregate", "unit"), options$by)
  options$by <- options$by[1]
  given <- match_options(given, names(options), call)
  options[names(given)] <- given
  checks <- list(
    by = function(by) check_choice(by, choices, call = call),
    conf.level = function(level) check_level(level, call),
    robust = function(robust) check_flag(robust, call = call)
  )
  for (name in intersect(names(checks), names(options))) {
    options[[name]] <- checks[[name]](options[[name]])
  }
  c(options, fixed)
}

# The long tibble of components(): periods within series within components within units.
paths_table <- function(panel, paths) {
  panel <- paths$panel %||% panel
  size <- dim(paths$components[[1]]$estimate)
  widths <- vapply(paths$components, function(x) dim(x$estimate)[[3]], 0L)
  shown <- paths$shown %||% matrix(TRUE, size[[1]], size[[2]])
  each_path <- rep(seq_len(size[[2]]), each = sum(widths))
  counts <- colSums(shown)[each_path]
  kept <- which(shown[, each_path])
  column <- function(name) {
    parts <- lapply(paths$components, function(x) x[[name]] %||% (NA_real_ * x$estimate))
    x <- unlist(parts, use.names = FALSE)
    if (size[[2]] > 1) x <- aperm(array(x, c(size[1:2], sum(widths))), c(1, 3, 2))
    x[kept]
  }
  periods <- (kept - 1L) %% size[[1]] + rep(rep_len(paths$first, size[[2]])[each_path], counts)
  distinct <- seq(min(periods), max(periods))
  labels <- list(
    time = panel_time(panel, distinct)[periods - distinct[[1]] + 1L],
    unit = unit_labels(panel, rep(paths$units[each_path], counts)),
    series = rep(rep(panel$series[sequence(widths)], size[[2]]), counts),
    component = rep(rep(rep(names(widths), widths), size[[2]]), counts)
  )
  flags <- intersect(c("estimated", "extrapolated"), names(paths$components[[1]]))
  columns <- c("estimate", "std.error", "conf.low", "conf.high", flags)
  estimates <- lapply(rlang::set_names(columns), column)
  tibble::new_tibble(c(labels, estimates), nrow = length(kept))
}

# What revisions() follows: the first series' cycle.
tracked_cycle <- function(fit, options, call) {
  paths <- fit_paths(fit, options, list(conf.level = NULL), call)
  paths$components <- list(cycle = list(
    estimate = paths$components$cycle$estimate[, , 1, drop = FALSE]
  ))
  paths_table(fit$panel, paths)[c("time", "unit", "estimate")]
}

# A table of estimates in the order of paths_table(), as the `components` of new_paths(). `widths`
# has each component's number of series.
split_components <- function(estimates, periods, widths) {
  slots <- split(seq_len(sum(widths)), rep(seq_along(widths), widths))
  size <- c(periods, sum(widths), nrow(estimates) / (periods * sum(widths)))
  component <- function(slots) {
    lapply(estimates, function(x) aperm(array(x, size)[, slots, , drop = FALSE], c(1, 3, 2)))
  }
  stats::setNames(lapply(slots, component), names(widths))
}

# What was observed has no error, and what a unit lacks is not shown as observed. An aggregate keeps
# its error where some unit's value had to be estimated.
mark_observed <- function(components, panel, by_unit) {
  if (by_unit) return(replace(components, "observed", list(list(estimate = panel$values))))
  known <- !is.na(rowSums(aperm(panel$values, c(1, 3, 2)), dims = 2))
  for (name in c("std.error", "conf.low", "conf.high")) components$observed[[name]][known] <- NA
  components
}
