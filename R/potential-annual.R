# Output that is published less often than the other series. See input-annual.R for "year".

# The panel with each year's output in that year's last period.
place_output <- function(panel, frequency, call) {
  if (is.null(frequency) || frequency == panel$frequency) return(panel)
  if (panel$frequency %% frequency != 0) {
    stop_input(
      c(
        "{.arg output_frequency} is {frequency}, which does not divide the data's frequency,
         {panel$frequency}.",
        i = "It is the number of output's figures in a year: 1 for annual output."
      ),
      call = call
    )
  }
  periods <- as.integer(panel$frequency / frequency)
  panel$reported <- series_matrix(panel, 1)
  panel$output_periods <- periods
  panel$output_offset <- year_offset(panel, periods)
  years <- group_values(panel$reported, year_index(panel, periods))
  if (any(years$differs)) {
    stop_input(
      c(
        "{.arg output_frequency} says that {.code {panel$series[[1]]}} is
         {frequency_name(frequency)}, but it has differing values for
         {year_labels(panel, which(years$differs))}.",
        i = "Give each {year_name(panel)}'s figure in one of its rows, or the same in all of them."
      ),
      call = call
    )
  }
  panel$values[, , 1] <- at_year_ends(panel, years$value)
  panel
}

# A matrix of years by units as one of periods by units, without the years that are not whole.
at_year_ends <- function(panel, x) {
  periods <- panel$output_periods
  whole <- which(whole_years(panel, periods))
  placed <- matrix(NA_real_, nrow(panel$values), ncol(x))
  placed[whole * periods - panel$output_offset, ] <- x[whole, ]
  placed
}

# A list of `ts` may hold output at its own frequency. Each figure is then repeated.
repeat_output <- function(x, frequency) {
  if (inherits(x, "regcycle_again")) {
    x$x <- repeat_output(x$x, frequency)
    return(x)
  }
  if (!rlang::is_bare_list(x) || length(x) < 2 || !all(vapply(x, stats::is.ts, NA))) return(x)
  own <- vapply(x[1:2], stats::frequency, 0)
  if (!identical(own[[1]], frequency) || own[[2]] %% frequency != 0) return(x)
  rows <- rep(seq_len(NROW(x[[1]])), each = own[[2]] / frequency)
  values <- if (is.matrix(x[[1]])) x[[1]][rows, , drop = FALSE] else x[[1]][rows]
  x[[1]] <- stats::ts(values, stats::tsp(x[[1]])[[1]], frequency = own[[2]])
  x
}

output_frequency_of <- function(panel) {
  panel$frequency / (panel$output_periods %||% 1)
}

year_name <- function(panel) {
  switch(as.character(output_frequency_of(panel)), "1" = "year", "2" = "half-year", "quarter")
}

# The panel at output's frequency, for the checks of its values. Each series is its yearly mean.
yearly_panel <- function(panel, periods = panel$output_periods) {
  if (is.null(periods)) return(panel)
  x <- matrix(panel$values, nrow(panel$values))
  year <- year_index(panel, periods)
  means <- nan_to_na(rowsum(x, year, na.rm = TRUE) / rowsum(1 - is.na(x), year))
  values <- array(means, c(max(year), dim(panel$values)[2:3]))
  new_panel(values, panel$series, panel$units, year_calendar(panel, periods))
}

# Such as `"TX" in 2009`, for positions in a [year, unit] matrix.
year_labels <- function(panel, cells) {
  cell_labels(yearly_panel(panel), cells)
}

# A logical array like the panel's values: does a published figure cover the period?
covered_periods <- function(panel) {
  covered <- !is.na(panel$values)
  if (!is.null(panel$output_periods)) {
    years <- !is.na(series_matrix(yearly_panel(panel), 1))
    covered[, , 1] <- years[year_index(panel, panel$output_periods), ]
  }
  covered
}

check_enough_years <- function(panel, call) {
  few <- which(colSums(!is.na(series_matrix(panel, 1))) < 2)
  if (!is.null(panel$output_periods) && length(few) > 0) {
    stop_input(
      c(
        "{series_labels(panel, few)} has a figure for fewer than two whole {year_name(panel)}s.",
        i = "Give a longer sample, or drop it from the data."
      ),
      call = call
    )
  }
}

find_partial_years <- function(fit) {
  panel <- fit$panel
  periods <- panel$output_periods
  if (is.null(periods)) return(NULL)
  year <- year_index(panel, periods)
  given <- rowSums(group_values(panel$reported, year)$count) > 0
  lost <- which(given & !whole_years(panel, periods))
  message <- sprintf(
    "Left out `%s` for %s, which the data cover only in part.",
    panel$series[[1]], calendar_label(year_calendar(panel, periods), lost)
  )
  remedy <- sprintf(
    "To use a %s's figure, give rows for all of it. They may hold NA.", year_name(panel)
  )
  last <- cumsum(tabulate(year))[lost]
  note("partial_year", message, remedy, NA, panel$series[[1]], match(lost, year), last)
}

# See "With annual output" in docs/validation.md.
find_extrapolation <- function(fit) {
  panel <- fit$panel
  if (!estimates_output(panel) || ncol(panel$values) < 2) return(NULL)
  n <- nrow(panel$values)
  last <- min(observed_ends(series_matrix(panel, 1))$last, n, na.rm = TRUE)
  if (n - last < panel$frequency) return(NULL)
  note(
    "extrapolated",
    "After a unit's last figure, output is extrapolated from its past and the other series.",
    sentence(
      "For the US states, that was no closer than giving each the national growth rate. Don't rank
       units by it, and report it with its intervals."
    ),
    series = panel$series[[1]], from = last + 1, to = n
  )
}

undeclared_frequency <- function(panel) {
  yearly <- yearly_panel(panel)
  plain_frequency(yearly, series_matrix(yearly, 1))
}

find_plain_frequency <- function(fit) {
  plain_frequency_finding(fit$panel)
}

# What to say if output plainly has a lower frequency than was declared.
plain_frequency_finding <- function(panel) {
  frequency <- undeclared_frequency(panel)
  if (is.null(frequency)) return(NULL)
  name <- frequency_name(frequency)
  taken <- frequency_name(output_frequency_of(panel))
  note(
    "output_frequency", sprintf("Output looks %s, but is taken as %s.", name, taken),
    sprintf("If it is %s, give `output_frequency = %d`.", name, frequency),
    series = panel$series[[1]]
  )
}

# Does the fit estimate each period's output, where others take it as data?
estimates_output <- function(panel) {
  !is.null(panel$output_periods) || !is.null(panel$total)
}

# Such as "Output is annual and ends in 2023.", for print() and captions.
output_note <- function(panel) {
  if (!estimates_output(panel)) return(NULL)
  yearly <- yearly_panel(panel)
  ends <- unique(range(observed_ends(series_matrix(yearly, 1))$last, na.rm = TRUE))
  ends <- paste0(
    paste(panel_label(yearly, ends), collapse = " to "), if (length(ends) > 1) ", by unit"
  )
  c(
    if (is.null(panel$output_periods)) {
      paste0("Output ends in ", ends, ".")
    } else {
      sprintf(
        "Output is %s and ends in %s; its %s values are estimates.",
        frequency_name(yearly$frequency), ends, frequency_name(panel$frequency)
      )
    },
    if (!is.null(panel$total)) {
      last <- panel_label(panel, max(which(!is.na(panel$total))))
      paste0("The whole economy's total is used, up to ", last, ".")
    }
  )
}
