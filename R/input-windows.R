# Series that are published less often than the rows of their table. A window is the run of periods
# that one figure covers, such as the quarters of a year: a list of its `length`, and the `offset`,
# which counts the periods of the first window that lie before the panel's first.

single_period <- list(length = 1L, offset = 0L)

# Windows of `length` periods, in years that start with `month`.
calendar_window <- function(panel, length, month = 1) {
  before <- panel$calendar$start / panel$calendar$step - (month - 1) * panel$frequency / 12
  list(length = as.integer(length), offset = as.integer(round(before) %% length))
}

series_window <- function(panel, series) {
  panel$windows[[series]] %||% single_period
}

# For each series: are its figures means over several periods?
is_averaged <- function(panel) {
  vapply(seq_along(panel$series), function(k) series_window(panel, k)$length > 1, NA)
}

series_frequency <- function(panel, series) {
  panel$frequency / series_window(panel, series)$length
}

# The window of each period, from 1.
window_index <- function(panel, window) {
  (seq_len(nrow(panel$values)) - 1L + window$offset) %/% window$length + 1L
}

# Which windows lie wholly within the panel?
whole_windows <- function(panel, window) {
  tabulate(window_index(panel, window)) == window$length
}

window_calendar <- function(panel, window) {
  calendar <- panel$calendar
  start <- calendar$start - window$offset * calendar$step
  size <- window$length
  new_calendar(calendar$kind, start, calendar$step * size, calendar$frequency / size)
}

window_name <- function(panel, window) {
  switch(as.character(panel$frequency / window$length), "1" = "year", "2" = "half-year", "quarter")
}

# The panel with a row for each window, in which each series has its mean.
window_panel <- function(panel, window) {
  if (window$length == 1) return(panel)
  x <- matrix(panel$values, nrow(panel$values))
  index <- window_index(panel, window)
  means <- nan_to_na(rowsum(x, index, na.rm = TRUE) / rowsum(1 - is.na(x), index))
  values <- array(means, c(max(index), dim(panel$values)[2:3]))
  new_panel(values, panel$series, panel$units, window_calendar(panel, window))
}

# A matrix of windows by units as one of periods by units, without the windows that are not whole.
at_window_ends <- function(panel, window, x) {
  whole <- which(whole_windows(panel, window))
  placed <- matrix(NA_real_, nrow(panel$values), ncol(x))
  placed[whole * window$length - window$offset, ] <- x[whole, ]
  placed
}

# A logical array like the panel's values: does a published figure cover the period?
covered_periods <- function(panel) {
  covered <- !is.na(panel$values)
  for (k in which(is_averaged(panel))) {
    index <- window_index(panel, series_window(panel, k))
    covered[, , k] <- (rowsum(1 - is.na(series_matrix(panel, k)), index) > 0)[index, ]
  }
  covered
}

# The rows of the matrix `x` fall in groups numbered from 1. For each group and column: the `count`
# of values, the first `value`, and whether another `differs` from it.
group_values <- function(x, group, groups = max(group)) {
  seen <- which(!is.na(x))
  cell <- group[(seen - 1) %% nrow(x) + 1] + groups * ((seen - 1) %/% nrow(x))
  value <- matrix(NA_real_, groups, ncol(x))
  value[rev(cell)] <- x[rev(seen)]
  other <- abs(x[seen] - value[cell]) > 1e-12 * abs(value[cell])
  tally <- function(cells) matrix(tabulate(cells, length(value)), groups)
  list(value = value, count = tally(cell), differs = tally(cell[other]) > 0)
}

# The frequency, 1 or 4, that the matrix `x` plainly has if that is below the panel's; else NULL.
# In most columns it then has one value a year, or repeats it, for three years or more.
plain_frequency <- function(panel, x) {
  if (!panel$frequency %in% c(2, 4, 12)) return(NULL)
  for (frequency in c(1, 4)[c(1, 4) < panel$frequency]) {
    window <- calendar_window(panel, panel$frequency / frequency)
    years <- group_values(x, window_index(panel, window))
    varies <- group_values(years$value, rep(1L, nrow(years$value)))$differs
    plain <- colSums(years$differs) == 0 & colSums(years$count > 0) >= 3 & varies
    if (mean(plain) > 0.5) return(frequency)
  }
}

# The values as the user gave them, in a panel that has moved figures to their windows' ends.
as_reported <- function(panel) {
  panel$values <- panel$reported %||% panel$values
  panel[c("reported", "windows")] <- NULL
  panel
}

# The checks that as_panel() leaves out for `mixed` data. They pass over the series that have
# frequencies of their own, and over the rows that hold nothing else.
check_mixed_panel <- function(panel, remedy, call) {
  if (is.null(panel$formula)) return(invisible())
  averaged <- is_averaged(panel)
  rows <- panel$rows
  if (any(averaged)) {
    panel$values[, , averaged] <- NA
    check_series_frequency(panel, call, remedy)
    rows <- lapply(rows, `[`, rowSums(!is.na(by_input_row(panel, panel$values))) > 0)
  }
  groups <- if (!is.null(panel$units)) list(labels = panel$units, index = rows$unit)
  placed <- list(calendar = panel$calendar, period = rows$period)
  if (length(rows$period) > 1) {
    name <- expr_name(formula_parts(panel$formula, call)$time)
    check_one_frequency(placed, neighbours(rows$period, groups$index), groups, name, call)
  }
  if (!any(averaged)) check_series_frequency(panel, call, remedy)
}
