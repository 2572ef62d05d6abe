# Reading a column of dates. The result is a set of "stamps", a list of
#   day      days since 1970, one per element, or NULL if the column only counts periods
#   count    those counts, if it does
#   months   the months in a period where the labels say so (3 for "2005Q1"), else NA
#   monthly  TRUE if the labels name no day

new_stamps <- function(day, months = NA_integer_, monthly = !is.na(months)) {
  list(day = day, months = months, monthly = monthly)
}

as_date <- function(day) {
  structure(as.double(day), class = "Date")
}

# Months are counted from January of year 0. This is the first day of each.
month_day <- function(month) {
  year <- (month - 2) %/% 12
  from_march <- month - 2 - 12 * year
  365 * year + year %/% 4 - year %/% 100 + year %/% 400 + (153 * from_march + 2) %/% 5 - 719468
}

day_month <- function(day) {
  parts <- unclass(as.POSIXlt(as_date(day)))
  (parts$year + 1900) * 12 + parts$mon
}

# NA where there is no such day.
civil_day <- function(year, month, day) {
  index <- year * 12 + month - 1
  result <- month_day(index) + day - 1
  result[which(month < 1 | month > 12 | day < 1 | result >= month_day(index + 1))] <- NA
  result
}

read_stamps <- function(x, name, call) {
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (!is.atomic(x) || length(dim(x)) > 1) stop_not_dates(x, name, call)
  x <- bare_values(x)
  check_no_missing_dates(x, name, call)
  if (is.character(x) || is.factor(x)) return(text_stamps(as.character(x), name, call))
  if (!is.numeric(unclass(x))) stop_not_dates(x, name, call)
  classed_stamps(x, name, call)
}

# A column in any form of date as Dates, in which NA may stand for an end that has not come.
optional_dates <- function(when, name, call) {
  known <- !is.na(when)
  day <- rep(NA_real_, length(when))
  if (any(known)) {
    day[known] <- read_stamps(when[known], name, call)$day %||% stop_not_dates(when, name, call)
  }
  as_date(day)
}

check_no_missing_dates <- function(x, name, call) {
  absent <- if (inherits(x, "POSIXlt")) is.na(x) else is.na(unclass(x))
  if (any(absent)) {
    stop_input("{.var {name}} has no date at position {first_few(which(absent))}.", call = call)
  }
}

classed_stamps <- function(x, name, call) {
  number <- as.double(unclass(x))
  if (inherits(x, "Date")) {
    new_stamps(check_days(floor(number), name, call))
  } else if (inherits(x, "POSIXct")) {
    check_days(number / 86400, name, call)
    new_stamps(clock_days(number, attr(x, "tzone")[1] %||% "", name, call))
  } else if (inherits(x, c("yearqtr", "yearmon"))) {
    day <- check_days(month_day(round(number * 12)), name, call)
    new_stamps(day, if (inherits(x, "yearqtr")) 3L else NA_integer_, monthly = TRUE)
  } else if (inherits(x, c("yearquarter", "yearmonth", "yearweek"))) {
    tsibble_stamps(x, name, call)
  } else if (is_stata_time(x)) {
    stata_stamps(x, name, call)
  } else if (is.numeric(x)) {
    number_stamps(as.double(x), name, call)
  } else {
    stop_not_dates(x, name, call)
  }
}

# tsibble's classes hold the first day of each period, whatever as.double() makes of them. In its
# early versions they were Dates as well.
tsibble_stamps <- function(x, name, call) {
  day <- check_days(as.double(unclass(x)), name, call)
  if (inherits(x, "yearweek")) return(new_stamps(day))
  month <- day_month(day)
  if (any(day != month_day(month))) stop_not_dates(x, name, call)
  if (inherits(x, "yearmonth")) return(new_stamps(day, monthly = TRUE))
  if (any(month %% 3 != 0)) {
    stop_input(
      c(
        "{.var {name}} has fiscal quarters that straddle the calendar's: one starts on
         {as_date(day[month %% 3 != 0][[1]])}.",
        i = "Convert it with {.fn as.Date}, to date each by the calendar quarter it starts in."
      ),
      call = call
    )
  }
  new_stamps(day, 3L)
}

stop_not_dates <- function(x, name, call) {
  stop_input(
    c("{.var {name}} must hold dates, not {describe(x)}.", i = date_forms),
    call = call
  )
}

date_forms <- "Use a Date, a year, or text such as 2005Q1, 2005-01, Jan 2005 or 2005-01-31."

check_days <- function(day, name, call) {
  if (!isTRUE(min(day) >= -719528 && max(day) <= 2932896)) {
    stop_input("{.var {name}} has dates outside the years 0 to 9999.", call = call)
  }
  day
}

# The day on the clock of the column's own zone, unless every time is midnight UTC: that is a Date
# which was converted, and west of Greenwich its clock shows the evening before.
clock_days <- function(seconds, zone, name, call) {
  if (all(seconds %% 86400 == 0)) return(seconds / 86400)
  clock <- unclass(as.POSIXlt(.POSIXct(seconds, zone)))
  month <- (clock$year + 1900) * 12 + clock$mon
  day <- month_day(month) + clock$mday - 1
  time <- clock$hour * 3600 + clock$min * 60 + clock$sec
  eastern_midnight <- time >= 13 * 3600 & (time %% 3600 == 0 | time == 18.5 * 3600)
  if (all(day * 86400 + time == seconds & eastern_midnight & day + 1 == month_day(month + 1))) {
    stop_input(
      c(
        "{.var {name}} is ambiguous: {format(.POSIXct(seconds[[1]], 'UTC'))} UTC ends one month,
         but is the midnight that starts the next in a zone further east.",
        i = "Convert it with {.code as.Date(x, tz = )}, naming the zone of the data."
      ),
      call = call
    )
  }
  day
}

number_stamps <- function(x, name, call) {
  if (!all(is.finite(x))) stop_input("{.var {name}} has infinite dates.", call = call)
  limits <- range(x)
  if (limits[[1]] >= 1000 && limits[[2]] < 10000) {
    check_not_day_numbers(x, name, call)
    return(year_stamps(x, name, call))
  }
  if (is_packed_date(x, limits)) return(text_stamps(sprintf("%.0f", x), name, call))
  if (limits[[1]] >= 15001 && limits[[2]] <= 25004 && all((x %% 10) %in% 1:4)) {
    return(new_stamps(month_day(x %/% 10 * 12 + (x %% 10 - 1) * 3), 3L))
  }
  list(count = x)
}

# The days from late 1972 to 1997 have four digits once they lose their class, as years do.
check_not_day_numbers <- function(x, name, call) {
  x <- sort(unique(x))
  if (length(x) < 3 || any(x != round(x)) || !is_unlike_years(x)) return(invisible())
  stop_formula(
    c(
      "{.var {name}} looks like dates that lost their class, not like years: {first_few(x)}.",
      i = lost_class_hint,
      i = "As such days they run from {as_date(min(x))} to {as_date(max(x))}. Stata's dates count
           from 1960, and need their {.field format.stata} attribute."
    ),
    call = call
  )
}

lost_class_hint <- "If {.fn ifelse} or {.fn as.numeric} made numbers of Dates, restore them with
                    {.code as.Date(x, origin = \"1970-01-01\")}."

# Whether sorted whole numbers lie beyond the years in use, the Buddhist era's included, or fall as
# the days of months, quarters, weeks or working days do.
is_unlike_years <- function(x) {
  gaps <- diff(x)
  gap <- stats::median(gaps)
  month <- day_month(x)
  any(
    beyond = min(x) > 2700 | (max(x) > 2700 & gap >= 7),
    same_day = all(diff(x - month_day(month)) == 0),
    month_ends = all(x + 1 == month_day(month + 1)),
    trading_months = length(x) >= 8 & gap >= 28 & all(diff(month) %in% c(1, 3)) & any(gaps != gap),
    weeks = length(x) >= 8 & gap == 7,
    weekdays = length(x) >= 15 & gap == 1 & all((x + 3) %% 7 < 5)
  )
}

# 200501 or 20050131.
is_packed_date <- function(x, limits) {
  digits <- limits[[1]] >= c(150001, 15000101) & limits[[2]] <= c(250012, 25001231)
  any(digits) && all(x == round(x)) && all((x %/% c(1, 100)[digits] %% 100) %in% 1:12)
}

# Decimal years mark the start of each period, or its middle, perhaps rounded to two decimals.
year_stamps <- function(x, name, call) {
  if (all(abs(x - round(x)) < 1e-6)) return(new_stamps(month_day(round(x) * 12), 12L))
  for (shift in c(0, 0.5)) {
    month <- round(x * 12 - shift)
    if (all(abs(x * 12 - shift - month) < 0.081)) {
      return(new_stamps(month_day(month), monthly = TRUE))
    }
  }
  finer <- isTRUE(stats::median(diff(sort(unique(x)))) < 1 / 13)
  x <- unique(x[abs(x * 12 - round(x * 12)) >= 0.081])
  stop_input(
    c(
      "{.var {name}} has decimal years that start no month or quarter: {first_few(x)}.",
      i = if (finer) days_as_dates else "The second quarter of 2005 is 2005.25, or the text 2005Q2."
    ),
    call = call
  )
}

days_as_dates <- "A fraction of a year does not say which day it is. Give days or weeks as Dates, as
                  in {.code time = seq(as.Date(\"2019-01-01\"), by = \"day\", along.with = x)}."
