# The checks of series that have frequencies of their own. ?findings states each criterion.

# The findings of `check(panel, series)` for each of some series.
each_series <- function(panel, series, check) {
  bind_findings(lapply(series, check, panel = panel))
}

find_partial_years <- function(fit) {
  each_series(fit$panel, which(is_averaged(fit$panel)), function(panel, k) {
    window <- series_window(panel, k)
    index <- window_index(panel, window)
    given <- rowSums(group_values(series_matrix(as_reported(panel), k), index)$count) > 0
    lost <- which(given & !whole_windows(panel, window))
    message <- sprintf(
      "Left out `%s` for %s, which the data cover only in part.",
      panel$series[[k]], calendar_label(window_calendar(panel, window), lost)
    )
    remedy <- sprintf(
      "To use a %s's figure, give rows for all of it. They may hold NA.", window_name(panel, window)
    )
    last <- cumsum(tabulate(index))[lost]
    note("partial_year", message, remedy, NA, panel$series[[k]], match(lost, index), last)
  })
}

# Annual figures that all stand in one row in the middle of the year may have been dated by the
# first or the last day of a fiscal year.
find_year_start <- function(fit) {
  panel <- fit$panel
  if (!is.null(fit$settings$year_start)) {
    if (any(is_averaged(panel)) || all(fit$settings$year_start == 1)) return(NULL)
    return(note(
      "year_start", "`year_start` has no effect, since every series has the table's frequency.",
      "Name any series that is less frequent in `frequencies`."
    ))
  }
  each_series(panel, which(is_averaged(panel)), function(panel, k) {
    window <- series_window(panel, k)
    rows <- which(rowSums(!is.na(series_matrix(as_reported(panel), k))) > 0)
    place <- unique((rows - 1 + window$offset) %% window$length)
    inside <- length(place) == 1 && !place %in% c(0, window$length - 1)
    if (series_frequency(panel, k) != 1 || !inside) return(NULL)
    month <- (place + 0:1) * 12 / window$length + 1
    message <- sprintf(
      "The figures of `%s` all stand in rows dated %s, but are taken as calendar years'.",
      panel$series[[k]], month.name[[month[[1]]]]
    )
    finding("year_start", message, series = panel$series[[k]], sentence(
      "For fiscal years, give `year_start = %d` if they start with that row, or `year_start = %d` if
       they end with it. For calendar years, give `year_start = 1`.", month[[1]], month[[2]]
    ))
  })
}

# See "Regions with annual output" in docs/validation.md.
find_extrapolation <- function(fit) {
  panel <- fit$panel
  n <- nrow(panel$values)
  late <- ncol(panel$values) > 1 & (is_averaged(panel)[[1]] | !is.null(panel$total))
  if (!(if (is_regional(fit)) is.null(panel$employment) else late)) return(NULL)
  last <- min(observed_ends(series_matrix(panel, 1))$last, n, na.rm = TRUE)
  if (n - last < panel$frequency) return(NULL)
  note(
    "extrapolated",
    "After a unit's last figure, output is extrapolated from its past and the other series.",
    sentence(
      "For the US states, that was no closer than giving each the national growth rate. Don't rank
       units by it, and report it with its intervals. Regional `employment` makes it closer."
    ),
    series = panel$series[[1]], from = last + 1, to = n
  )
}

# The frequency that a series plainly has, if that is below the one declared; else NULL.
undeclared_frequency <- function(panel, series) {
  own <- window_panel(panel, series_window(panel, series))
  plain_frequency(own, series_matrix(own, series))
}

find_plain_frequency <- function(fit) {
  plain_frequency_findings(fit$panel)
}

plain_frequency_findings <- function(panel) {
  each_series(panel, seq_along(panel$series), function(panel, k) {
    frequency <- undeclared_frequency(panel, k)
    if (is.null(frequency)) return(NULL)
    name <- frequency_name(frequency)
    message <- sprintf(
      "%s looks %s, but is taken as %s.", series_title(panel, k), name,
      frequency_name(series_frequency(panel, k))
    )
    code <- if (k == 1) {
      paste("output_frequency =", frequency)
    } else {
      sprintf("frequencies = c(%s = %d)", quoted(panel$series[[k]]), frequency)
    }
    remedy <- sprintf("If it is %s, give `%s`.", name, code)
    note(if (k == 1) "output_frequency" else "frequencies", message, remedy, NA, panel$series[[k]])
  })
}

# A series' name at the start of a sentence.
series_title <- function(panel, series) {
  if (series == 1) "Output" else sprintf("`%s`", panel$series[[series]])
}
