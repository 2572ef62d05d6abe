# A panel's periods as dates and labels, and the user's dates as periods.

panel_time <- function(panel, periods = seq_len(dim(panel$values)[[1]])) {
  calendar_time(panel$calendar, periods)
}

panel_label <- function(panel, periods = seq_len(dim(panel$values)[[1]])) {
  calendar_label(panel$calendar, periods)
}

last_label <- function(panel) {
  as.character(panel_label(panel, nrow(panel$values)))
}

# Such as "2008 Q1 to 2009 Q2", from the first of some periods to the last.
span_label <- function(panel, periods) {
  paste(panel_label(panel, unique(range(periods))), collapse = " to ")
}

# The periods that hold some times, which are Dates or days unless the calendar has no dates.
time_period <- function(calendar, time) {
  time <- as.double(time)
  if (calendar$kind == "number") return(floor((time - calendar$start) / calendar$step + 2e-4) + 1)
  distinct <- unique(time)
  calendar_period(calendar, distinct)[match(time, distinct)]
}

# The positions of dates that the user gave. A label that spans several periods, such as a year,
# means its first, or its last where `end` (recycled) is TRUE.
panel_period <- function(panel, when, arg = "when", call = caller_env(), end = FALSE) {
  calendar <- panel$calendar
  if (length(when) == 0) stop_argument(when, arg, "a date", call)
  if (calendar$kind == "number") {
    if (!is.numeric(when) || !all(is.finite(when))) {
      stop_argument(when, arg, "a time on the series' own scale, as it has no dates", call)
    }
    return(as.integer(pmax(pmin(time_period(calendar, when), 2e9), -2e9)))
  }
  if (!is.atomic(when) && !inherits(when, "POSIXlt")) stop_not_dates(when, arg, call)
  check_no_missing_dates(when, arg, call)
  # Among decimal years, 2007 is the period that starts that year.
  if (is.numeric(when) && any(when %% 1 != 0, na.rm = TRUE)) end <- FALSE
  end <- rep_len(end, length(when))
  day <- vapply(seq_along(when), function(i) given_day(when[i], end[[i]], arg, call), 0)
  as.integer(time_period(calendar, day))
}

given_day <- function(when, end, arg, call) {
  stamps <- read_stamps(when, arg, call)
  if (is.null(stamps$day)) stop_not_dates(when, arg, call)
  if (!end || !stamps$monthly) return(stamps$day)
  month_day(day_month(stamps$day) + max(stamps$months, 1, na.rm = TRUE)) - 1
}

reference_periods <- function(panel, reference, call) {
  if (is.null(reference)) return(list(before = 0, last = 0))
  if (identical(reference, "sample")) return(list(before = 0, last = nrow(panel$values)))
  if (!length(reference) %in% 1:2) stop_argument(reference, "reference", "one or two dates", call)
  ends <- panel_period(panel, reference[c(1, length(reference))], "reference", call, c(FALSE, TRUE))
  n <- nrow(panel$values)
  if (ends[[1]] > ends[[2]] || ends[[1]] < 1 || ends[[2]] > n) {
    stop_input(
      "{.arg reference} must run forwards within the sample, {panel_label(panel, 1)} to
       {panel_label(panel, n)}; it is {as.character(reference)}.",
      call = call
    )
  }
  list(before = ends[[1]] - 1, last = ends[[2]])
}

panel_ts <- function(panel, x) {
  calendar <- panel$calendar
  if (calendar$kind == "number") {
    frequency <- if (is.na(calendar$frequency)) 1 / calendar$step else calendar$frequency
    return(stats::ts(x, start = calendar$start, frequency = frequency))
  }
  year <- day_month(calendar_time(calendar, 1)) %/% 12
  before <- 1 - calendar_period(calendar, month_day(year * 12))
  start <- c(year, min(before + 1, calendar$frequency))
  stats::ts(x, start = start, frequency = calendar$frequency)
}

# A ts with no dates has a frequency of 1 by default, which says nothing.
has_frequency <- function(panel) {
  !is.na(panel$frequency) && (panel$calendar$kind != "number" || panel$frequency != 1)
}

# Data with no frequency are taken as quarterly.
periods_a_year <- function(panel) {
  if (has_frequency(panel)) panel$frequency else 4
}
