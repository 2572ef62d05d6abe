# A calendar numbers the periods. It counts ticks of one `kind` ("month", "day", "weekday",
# "year_week" for years of exactly 52 weeks, or "number" where there are no dates); period 1 starts
# at tick `start`, and each is `step` long.

new_calendar <- function(kind, start, step, frequency) {
  list(kind = kind, start = as.double(start), step = as.double(step), frequency = frequency)
}

# Weekdays are counted from Monday, 29 December 1969. A weekend counts as its Friday.
day_weekday <- function(day) {
  (day + 3) %/% 7 * 5 + pmin((day + 3) %% 7, 4)
}

calendar_time <- function(calendar, periods) {
  tick <- calendar$start + (periods - 1) * calendar$step
  switch(calendar$kind,
    number = tick,
    month = as_date(month_day(tick)),
    day = as_date(tick),
    year_week = as_date(year_week_day(tick)),
    weekday = as_date(tick %/% 5 * 7 + tick %% 5 - 3)
  )
}

# The period that holds each day.
calendar_period <- function(calendar, day) {
  tick <- switch(calendar$kind,
    month = day_month(day), day = day, weekday = day_weekday(day), year_week = day_year_week(day)
  )
  (tick - calendar$start) %/% calendar$step + 1
}

calendar_label <- function(calendar, periods) {
  time <- calendar_time(calendar, periods)
  if (calendar$kind == "number") return(sprintf("period %.10g", time))
  if (calendar$kind != "month") return(format(time))
  month <- calendar$start + (periods - 1) * calendar$step
  part <- month %% 12 %/% calendar$step + 1
  switch(as.character(calendar$step),
    "12" = year_label(month),
    "6" = sprintf("%d H%d", month %/% 12, part),
    "3" = sprintf("%d Q%d", month %/% 12, part),
    sprintf("%d %s", month %/% 12, month.abb[month %% 12 + 1])
  )
}

# Such as "2004", or "2004/05" for a year whose first `month` is not January.
year_label <- function(month) {
  year <- month %/% 12
  sprintf("%d%s", year, ifelse(month %% 12 > 0, sprintf("/%02d", (year + 1) %% 100), ""))
}

# A ts has dates if its periods are whole months and its times are plausible years.
ts_calendar <- function(tsp) {
  step <- 12 / tsp[[3]]
  first <- tsp[[1]] * tsp[[3]]
  if (step %in% c(1:4, 6, 12) && abs(first - round(first)) < 1e-5 &&
        tsp[[1]] >= 1000 && tsp[[2]] < 10000) {
    new_calendar("month", round(first) * step, step, tsp[[3]])
  } else {
    new_calendar("number", tsp[[1]], 1 / tsp[[3]], tsp[[3]])
  }
}

# Infers the calendar of some stamps, and returns it with each row's `period` and their number `n`.
# `groups` is NULL or the result of index_units(): spacing is judged within each group.
# With `mixed`, a stretch of rows may have a lower frequency.
place_rows <- function(stamps, groups, name, call, mixed = FALSE) {
  at <- stamps$day %||% stamps$count
  pairs <- neighbours(at, groups$index)
  placed <- if (is.null(stamps$day)) {
    place_counts(at, name, call)
  } else if (stamps$monthly || !is_daily(at, pairs)) {
    place_months(stamps, pairs, name, call)
  } else {
    place_days(at, pairs, groups$index)
  }
  placed$n <- max(placed$period)
  steps <- placed$period[pairs$to] - placed$period[pairs$from]
  if (any(steps != 1)) {
    check_no_duplicates(placed, pairs, steps, groups, call)
    if (!mixed) check_one_frequency(placed, pairs, groups, name, call)
    if (is.na(stamps$months %||% NA)) check_regular(placed, pairs, steps, name, call)
  }
  placed
}

# The rows that follow each other in time within a group.
neighbours <- function(at, group) {
  rows <- if (!is.null(group)) order(group, at) else if (is.unsorted(at)) order(at)
  rows <- rows %||% seq_along(at)
  from <- rows[-length(rows)]
  to <- rows[-1]
  if (is.null(group)) return(list(from = from, to = to))
  same <- group[from] == group[to]
  list(from = from[same], to = to[same])
}

# The positive distances between neighbours; between any rows, if no group has two dates.
spacing <- function(at, pairs) {
  gaps <- at[pairs$to] - at[pairs$from]
  gaps <- gaps[gaps > 0]
  if (length(gaps) > 0) gaps else diff(sort(unique(at)))
}

is_daily <- function(day, pairs) {
  gaps <- spacing(day, pairs)
  # Every fourth week is not once a month.
  sum(gaps < 25) > length(gaps) / 2 || (length(gaps) > 1 && all(gaps == 28))
}

place_months <- function(stamps, pairs, name, call) {
  days <- unique(stamps$day)
  month <- day_month(days)[match(stamps$day, days)]
  step <- stamps$months
  if (is.na(step)) {
    gaps <- spacing(month, pairs)
    if (length(gaps) == 0) {
      stop_input("{.var {name}} has only one period, so its frequency is unknown.", call = call)
    }
    for (step in c(12, 6, 3, 1)) {
      if (min(gaps) >= step && sum(gaps %% step == 0) >= 0.75 * length(gaps)) break
    }
  }
  start <- min(month) %/% step * step
  calendar <- new_calendar("month", start, step, 12 / step)
  list(calendar = calendar, period = (month - start) %/% step + 1)
}

place_days <- function(day, pairs, group) {
  weekday <- (day + 3) %% 7
  steady <- all(weekday == weekday[[1]])
  weeks <- if (!steady) place_year_weeks(day) %||% place_trading_weeks(day, pairs, group)
  if (!is.null(weeks)) return(weeks)
  calendar <- if (steady) {
    new_calendar("day", min(day), 7, 52)
  } else if (all(weekday < 5)) {
    new_calendar("weekday", day_weekday(min(day)), 1, 260)
  } else {
    new_calendar("day", min(day), 1, 365)
  }
  list(calendar = calendar, period = calendar_period(calendar, day))
}

place_counts <- function(count, name, call) {
  gaps <- diff(sort(unique(count)))
  step <- if (length(gaps) > 0) min(gaps) else 1
  period <- (count - min(count)) / step + 1
  if (!isTRUE(all(abs(period - round(period)) < 1e-4 & period < 1e9))) {
    stop_input(
      c(
        "{.var {name}} holds neither dates nor evenly spaced numbers.",
        i = date_forms, i = if (all(count == round(count))) lost_class_hint
      ),
      call = call
    )
  }
  list(calendar = new_calendar("number", min(count), step, NA_real_), period = round(period))
}

# Such as `"TX" in 2009 Q3`.
row_label <- function(placed, groups, rows) {
  when <- calendar_label(placed$calendar, placed$period[rows])
  if (is.null(groups)) when else paste(quoted(groups$labels[groups$index[rows]]), "in", when)
}

check_no_duplicates <- function(placed, pairs, steps, groups, call) {
  rows <- pairs$to[steps == 0]
  if (length(rows) == 0) return(invisible())
  hint <- if (is.null(groups)) {
    "Each period needs one row. If there are several units, name them: {.code ~ time | unit}."
  } else {
    "Each unit needs one row per period. Does the table hold several series or frequencies?"
  }
  stop_input(
    c(
      "The data have duplicate rows: two for
       {first_few(unique(row_label(placed, groups, utils::head(rows, 3))), length(rows))}.",
      i = hint
    ),
    call = call
  )
}

frequency_name <- function(frequency) {
  names <- c("annual", "half-yearly", "quarterly", "monthly", "weekly", "business-daily", "daily")
  known <- names[match(frequency, c(1, 2, 4, 12, 52, 260, 365))]
  ifelse(is.na(known), paste("of frequency", frequency), known)
}

# Missing periods fall anywhere. Rows that are steadily a week, month, quarter or year apart on a
# finer calendar, for a long stretch or for most of a unit, are data of another frequency.
check_one_frequency <- function(placed, pairs, groups, name, call) {
  calendar <- placed$calendar
  if (calendar$kind == "number") return(invisible())
  day <- unclass(calendar_time(calendar, placed$period))
  band <- findInterval(day[pairs$to] - day[pairs$from], c(7, 8, 28, 36, 84, 99, 364, 372))
  apart <- c(0, 52, 0, 12, 0, 4, 0, 1, 0)[band + 1]
  apart[apart >= calendar$frequency] <- 0
  group <- groups$index[pairs$from] %||% rep(1L, length(apart))
  runs <- rle(apart + 100 * group)$lengths
  first <- cumsum(runs) - runs + 1
  long <- runs >= ifelse(apart[first] == 1, 4, 8)
  most <- runs >= 3 & runs > tabulate(group)[group[first]] / 2
  at <- first[apart[first] > 0 & (long | most)]
  if (length(at) == 0) return(invisible())
  stop_input(
    c(
      "{.var {name}} mixes frequencies: the data are {frequency_name(calendar$frequency)}, but
       {frequency_name(apart[[at[[1]]]])} from
       {first_few(row_label(placed, groups, pairs$from[utils::head(at, 3)]), length(at))}.",
      i = "Bring each part to one frequency with {.fn to_frequency}, or correct any stray date."
    ),
    call = call
  )
}

check_regular <- function(placed, pairs, steps, name, call) {
  if (identical(placed$calendar$frequency, 1) || mean(steps == 1) >= 0.25) return(invisible())
  stop_input(
    c(
      "{.var {name}} is not regularly spaced, so its frequency is unknown.",
      i = "Most rows must be a year, half-year, quarter, month, week or day apart."
    ),
    call = call
  )
}
