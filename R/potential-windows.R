# From the user's `frequencies` and `year_start` to each series' window; see input-windows.R.

check_frequencies <- function(x, call) {
  if (is.null(x)) return(NULL)
  if (!is.numeric(x) || !has_distinct_names(x) || !all(x %in% c(1, 2, 4, 12))) {
    wanted <- "named numbers among 1, 2, 4 and 12, such as c(output = 1, capacity = 4)"
    stop_argument(x, "frequencies", wanted, call)
  }
  stats::setNames(as.double(x), names(x))
}

check_year_start <- function(x, call) {
  if (is.null(x)) return(NULL)
  named <- has_distinct_names(x) || is.null(names(x)) && length(x) == 1
  if (!is.numeric(x) || !named || !all(x %in% 1:12)) {
    stop_argument(x, "year_start", "a month from 1 to 12, or one named for each series", call)
  }
  stats::setNames(as.double(x), names(x))
}

has_distinct_names <- function(x) {
  length(x) > 0 && rlang::is_named(x) && !anyDuplicated(names(x))
}

# The named vector `x` with an element for each series, and NA for those that it does not name.
by_series <- function(x, panel, arg, call) {
  roles <- replace(series_kinds(panel), series_kinds(panel) == "indicator", NA)
  at <- match(names(x), panel$series)
  at[is.na(at)] <- match(names(x)[is.na(at)], roles)
  odd <- names(x)[is.na(at) | duplicated(at)]
  if (length(odd) > 0) {
    stop_input(
      c(
        "{.arg {arg}} names {.val {odd}}, which {?is/are} no series of the fit or named twice.",
        i = "Its series are {.val {panel$series}}."
      ),
      call = call
    )
  }
  replace(rep(NA_real_, length(roles)), at, x)
}

# Each series' frequency. The names say which argument gave it.
declared_frequencies <- function(panel, settings, call) {
  frequencies <- by_series(settings$frequencies, panel, "frequencies", call)
  args <- rep("frequencies", length(frequencies))
  if (!is.null(settings$output_frequency)) {
    if (isTRUE(frequencies[[1]] != settings$output_frequency)) {
      stop_input("{.arg output_frequency} and {.arg frequencies} disagree.", call = call)
    }
    frequencies[[1]] <- settings$output_frequency
    args[[1]] <- "output_frequency"
  }
  stats::setNames(replace(frequencies, is.na(frequencies), panel$frequency), args)
}

# The panel with each less frequent figure in the last period that it covers. `shown` has the first
# months of any fiscal years that the input's dates show.
place_windows <- function(panel, settings, shown, call) {
  frequencies <- declared_frequencies(panel, settings, call)
  months <- settings$year_start %||% NA
  if (!is.null(names(months))) months <- by_series(months, panel, "year_start", call)
  months <- rep_len(months, length(frequencies))
  averaged <- which(frequencies != panel$frequency)
  if (length(averaged) == 0) return(panel)
  panel$reported <- panel$values
  panel$windows <- rep(list(single_period), length(frequencies))
  for (k in averaged) {
    window <- declared_window(panel, k, frequencies[k], months[[k]], shown, call)
    figures <- group_values(series_matrix(panel, k), window_index(panel, window))
    if (any(figures$differs)) stop_differing(panel, k, window, names(frequencies)[[k]], call)
    panel$windows[[k]] <- window
    panel$values[, , k] <- at_window_ends(panel, window, figures$value)
  }
  panel
}

# `month` is NA if the user gave none.
declared_window <- function(panel, series, frequency, month, shown, call) {
  name <- panel$series[[series]] # nolint: object_usage.
  if (panel$frequency %% frequency != 0) {
    stop_input(
      c(
        "{.arg {names(frequency)}} gives {.code {name}} a frequency of {frequency}, which does not
         divide the data's, {panel$frequency}.",
        i = "It is the number of its figures in a year: 1 for an annual series."
      ),
      call = call
    )
  }
  if (!is.na(month) && !month %in% period_months(panel)) {
    stop_input(
      "{.arg year_start} is {month}, but the data's periods start only in the months
       {period_months(panel)}.",
      call = call
    )
  }
  length <- panel$frequency / frequency
  window <- calendar_window(panel, length, if (is.na(month)) 1 else month)
  dated <- fiscal_months(panel, series, length, shown)[1]
  if (is.na(dated)) return(window)
  if (!is.na(month) && !identical(window, calendar_window(panel, length, dated))) {
    stop_input(
      c(
        "{.arg year_start} is {month}, but the dates of {.code {name}} show years that start in
         {month.name[[dated]]}.",
        i = "Give {.code year_start = {dated}}, or correct the dates."
      ),
      call = call
    )
  }
  calendar_window(panel, length, dated)
}

period_months <- function(panel) {
  which((0:11 * panel$frequency) %% 12 == 0)
}

# Those of the `months` for which a series' figures all stand in the last period of their windows,
# or are repeated through them.
fiscal_months <- function(panel, series, length, months) {
  x <- series_matrix(panel, series)
  fits <- function(month) {
    window <- calendar_window(panel, length, month)
    figures <- group_values(x, window_index(panel, window))
    last <- (row(x)[!is.na(x)] + window$offset) %% length == 0
    all(last) || any(figures$count > 1) && !any(figures$differs)
  }
  Filter(fits, intersect(months, period_months(panel)))
}

stop_differing <- function(panel, series, window, arg, call) {
  figures <- group_values(series_matrix(panel, series), window_index(panel, window))
  where <- cell_labels(window_panel(panel, window), which(figures$differs)) # nolint: object_usage.
  month <- fiscal_months(panel, series, window$length, 1:12)
  stop_input(
    c(
      "{.arg {arg}} says that {.code {panel$series[[series]]}} is
       {frequency_name(panel$frequency / window$length)}, but it has differing values for {where}.",
      i = if (length(month) > 0) {
        "They change each {month.name[[month[[1]]]]}, so give {.code year_start = {month[[1]]}}."
      } else {
        "Give each {window_name(panel, window)}'s figure in one of its rows, or the same in all."
      }
    ),
    call = call
  )
}

# The first months of the fiscal years that the dates of the input show.
shown_year_starts <- function(x, data) {
  if (inherits(x, "regcycle_again")) x <- x$x
  years <- if (rlang::is_bare_list(x)) Filter(function(x) identical(attr(x, "tsp")[3], 1), x)
  starts <- vapply(years, function(x) round(12 * stats::tsp(x)[[1]]) %% 12 + 1, 0)
  marked <- attr(data, "year_start", exact = TRUE)
  setdiff(c(starts, if (is.numeric(marked)) marked), 1)
}

# The first month of each series' windows, for those that are not the calendar's; or NULL.
fiscal_starts <- function(panel) {
  month <- function(window) {
    same <- function(month) identical(window, calendar_window(panel, window$length, month))
    Find(same, period_months(panel))
  }
  months <- vapply(panel$windows, month, 0)
  if (any(months != 1)) stats::setNames(months, panel$series)[months != 1]
}

# A list of `ts` may hold series at the `frequencies` that were declared. Each figure is then
# repeated.
repeat_figures <- function(x, frequencies) {
  if (inherits(x, "regcycle_again")) {
    x$x <- repeat_figures(x$x, frequencies)
    return(x)
  }
  if (!rlang::is_bare_list(x) || length(x) < 2 || !all(vapply(x, stats::is.ts, NA))) return(x)
  own <- vapply(x, stats::frequency, 0)
  given <- rlang::names2(x)
  roles <- c("output", "unemployment", character(length(x) - 2))
  declared <- frequencies[ifelse(given %in% names(frequencies), given, roles)]
  for (k in which(own == declared & own < max(own) & max(own) %% own == 0)) {
    rows <- rep(seq_len(NROW(x[[k]])), each = max(own) / own[[k]])
    values <- if (is.matrix(x[[k]])) x[[k]][rows, , drop = FALSE] else x[[k]][rows]
    x[[k]] <- stats::ts(values, stats::tsp(x[[k]])[[1]], frequency = max(own))
  }
  x
}

check_enough_figures <- function(panel, call) {
  counts <- colSums(!is.na(panel$values))
  few <- which(counts < 2 & is_averaged(panel)[col(counts)] & (col(counts) == 1 | counts > 0))
  if (length(few) > 0) {
    name <- window_name(panel, series_window(panel, col(counts)[[few[[1]]]])) # nolint
    stop_input(
      c(
        "{series_labels(panel, few)} has a figure for fewer than two whole {name}s.",
        i = "Give a longer sample, or drop it from the data."
      ),
      call = call
    )
  }
}
