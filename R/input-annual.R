# Series that are published less often than the rows of their table. A "year" here is `periods` rows
# of a calendar year, or of a half-year or quarter.

# How many periods of its year lie before the panel's first.
year_offset <- function(panel, periods) {
  as.integer(round(panel$calendar$start / panel$calendar$step) %% periods)
}

# The year of each period, from 1.
year_index <- function(panel, periods) {
  (seq_len(nrow(panel$values)) - 1L + year_offset(panel, periods)) %/% periods + 1L
}

# Which years lie wholly within the panel?
whole_years <- function(panel, periods) {
  tabulate(year_index(panel, periods)) == periods
}

year_calendar <- function(panel, periods) {
  calendar <- panel$calendar
  start <- calendar$start - year_offset(panel, periods) * calendar$step
  new_calendar(calendar$kind, start, calendar$step * periods, calendar$frequency / periods)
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
    years <- group_values(x, year_index(panel, panel$frequency / frequency))
    varies <- group_values(years$value, rep(1L, nrow(years$value)))$differs
    plain <- colSums(years$differs) == 0 & colSums(years$count > 0) >= 3 & varies
    if (mean(plain) > 0.5) return(frequency)
  }
}

# The first series as the user gave it, in a panel that has moved its figures to the years' ends.
as_reported <- function(panel) {
  if (!is.null(panel$reported)) panel$values[, , 1] <- panel$reported
  panel[c("reported", "output_periods", "output_offset")] <- NULL
  panel
}

# The checks that as_panel() leaves out for `mixed` data. They pass over the first series if it is
# declared to have a frequency of its own, and over the rows that hold nothing else.
check_mixed_panel <- function(panel, series, call) {
  if (is.null(panel$formula)) return(invisible())
  panel$values <- panel$values[, , seq_len(series), drop = FALSE]
  panel$series <- panel$series[seq_len(series)]
  rows <- panel$rows
  if (!is.null(panel$output_periods)) {
    panel$values[, , 1] <- NA
    check_series_frequency(panel, call)
    rows <- lapply(rows, `[`, rowSums(!is.na(by_input_row(panel, panel$values))) > 0)
  }
  groups <- if (!is.null(panel$units)) list(labels = panel$units, index = rows$unit)
  placed <- list(calendar = panel$calendar, period = rows$period)
  if (length(rows$period) > 1) {
    name <- expr_name(formula_parts(panel$formula, call)$time)
    check_one_frequency(placed, neighbours(rows$period, groups$index), groups, name, call)
  }
  if (is.null(panel$output_periods)) check_series_frequency(panel, call)
}
