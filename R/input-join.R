#' Join series into one table, ready to fit
#'
#' Puts tables from [read_series()], [fred_series()] or [to_frequency()] side by side, matched on
#' period and unit. They must have one frequency, unless `mixed = TRUE`.
#'
#' @section Fiscal years:
#' With `mixed = TRUE`, an annual series is taken to have fiscal years if it is dated by their first
#' day, such as 1 July, or their last, such as 30 June. In a quarterly table, 1 June also stands for
#' a year that ends in June. Dates in January or December, or in the middle of a month, mean
#' calendar years. A message says how any date outside those two months was read. The table keeps
#' the fiscal years' first months in its attribute `"year_start"`, where [potential_output()] finds
#' them. Some operations, such as `merge()`, drop it; give `year_start` yourself after those.
#'
#' @param ... Data frames with columns `time` and `value`, and perhaps `unit` and `series`. A named
#'   one must hold one series, and its name becomes the column's. An unnamed one gives a column for
#'   each of its series.
#' @param keep `"common"` keeps the units that every series has, from the latest first observation
#'   to the earliest last one, and a message says what was left out. `"all"` keeps every unit and
#'   period. Either way a missing value is `NA`.
#' @param mixed `TRUE` or `FALSE`. `TRUE` makes a table for the `frequencies` and `total` of
#'   [potential_output()]. Its rows have the highest of the tables' frequencies, and a less frequent
#'   value, such as a year's, stands in the last of its rows, with `NA` in the others. A table
#'   without units, such as the nation's, is repeated for each unit. `keep = "common"` then runs to
#'   the latest observation of any series. See Fiscal years.
#' @return A tibble with `time` (the period's first day), `unit` and a column for each series,
#'   sorted by unit and time.
#' @examples
#' gdp <- data.frame(time = c("2024Q1", "2024Q2", "2024Q3"), value = c(100, 101, 103))
#' rate <- data.frame(time = c("2024-06-30", "2024-09-30"), value = c(4.1, 3.9))
#' join_series(gdp = gdp, unemployment = rate)
#' join_series(gdp = gdp, unemployment = rate, keep = "all")
#'
#' annual <- data.frame(time = 2023:2024, value = c(98, 102))
#' join_series(gdp = annual, unemployment = rate, keep = "all", mixed = TRUE)
#' @export
join_series <- function(..., keep = "common", mixed = FALSE) {
  call <- environment()
  keep <- check_choice(keep, c("common", "all"))
  mixed <- check_flag(mixed)
  series <- lapply(named_series(rlang::list2(...), call), function(series) {
    place_series(drop_totals(series), call)
  })
  if (mixed) series <- at_highest_frequency(series, call)
  series <- share_calendar(series, call)
  national <- mixed & vapply(series, function(x) all(is.na(x$unit)), NA)
  units <- joined_units(if (all(national)) series else series[!national], keep, call)
  series[national] <- lapply(series[national], for_each_unit, units)
  span <- joined_span(series, units, keep, mixed, call)

  n <- span[[2]] - span[[1]] + 1
  cells <- lapply(series, function(x) {
    cell <- x$period - span[[1]] + 1 + n * (match(as.character(x$unit), as.character(units)) - 1)
    replace(cell, x$period < span[[1]] | x$period > span[[2]], NA)
  })
  rows <- sort(unique(unlist(cells)))
  columns <- c(
    list(
      time = calendar_time(series[[1]]$calendar, (rows - 1) %% n + span[[1]]),
      unit = units[(rows - 1) %/% n + 1]
    ),
    Map(function(x, cell) x$value[match(rows, cell)], series, cells)
  )
  starts <- unlist(lapply(series, `[[`, "year_start"))
  tibble::new_tibble(columns, year_start = starts, nrow = length(rows))
}

# Every series of every table, under its column's name.
named_series <- function(tables, call) {
  if (length(tables) == 0) stop_input("Give at least one table to join.", call = call)
  given <- rlang::names2(tables)
  series <- do.call(c, lapply(seq_along(tables), function(k) {
    parts <- split_series(tables[[k]], if (given[[k]] == "") paste0("..", k) else given[[k]], call)
    own <- vapply(parts, function(x) paste(x$name), "")
    if (given[[k]] != "" && length(parts) > 1) {
      stop_input(
        c(
          "{.arg {given[[k]]}} holds {length(own)} series: {first_few(own, quote = TRUE)}.",
          i = "Choose one with {.code subset(table, series == ...)}."
        ),
        call = call
      )
    }
    Map(replace, parts, "name", if (given[[k]] == "") own else given[[k]])
  }))
  names(series) <- vapply(series, function(x) x$name, "")
  check_distinct(c("time", "unit", names(series)), "columns", call)
  series
}

# us_state_code() leaves totals without a unit.
drop_totals <- function(series) {
  unknown <- is.na(series$unit)
  if (all(unknown) || !any(unknown)) return(series)
  inform_regcycle("Left out {sum(unknown)} row{?s} of {.var {series$name}} with no unit.", "join")
  keep_rows(series, !unknown)
}

# Each series on the calendar of the most frequent, where months make up both. A value `covers`
# several periods, and stands in the last.
at_highest_frequency <- function(series, call) {
  finest <- series[[which.max(vapply(series, function(x) x$calendar$frequency, 0))]]$calendar
  lapply(series, function(x) {
    if (x$calendar$kind != "month" || finest$kind != "month") return(x)
    x$covers <- x$calendar$step / finest$step
    part <- rep(seq_len(x$covers), length(x$value))
    x$period <- (rep(x$period, each = x$covers) - 1) * x$covers + part
    x$unit <- rep(x$unit, each = x$covers)
    x$value <- replace(rep(x$value, each = x$covers), part < x$covers, NA)
    shift <- if (x$calendar$step == 12 && x$covers > 1) fiscal_shift(x, finest, call) else 0
    if (shift != 0) x$year_start <- shift %% 12 + 1
    x$calendar <- new_calendar("month", x$calendar$start + shift, finest$step, finest$frequency)
    x
  })
}

# How many months after January of its date's year each year of an annual series starts.
fiscal_shift <- function(series, finest, call) {
  day <- series$stamps$day
  month <- day_month(day)
  named <- month %% 12
  if (all(named %in% c(0, 11))) return(0)
  first <- day == month_day(month)
  ends <- day - month_day(month) >= 27 | first & named %% finest$step != 0
  shift <- unique(ifelse(ends, named - 11, ifelse(first, named, 0)))
  example <- as_date(day[!named %in% c(0, 11)][[1]]) # nolint: object_usage.
  if (length(shift) > 1 || shift %% finest$step != 0) {
    stop_input(
      c(
        "{.var {series$name}} is annual, but its dates, such as {example}, do not mark years that
         are made of the other tables' {frequency_name(finest$frequency)} periods.",
        i = "Date calendar years by their number, and fiscal years by their first day. Then give
             that month as {.arg year_start} to {.fn potential_output}."
      ),
      call = call
    )
  }
  inform_regcycle(
    c(
      "{.var {series$name}} has dates such as {example}, so its years are taken to run from
       {month.name[[shift %% 12 + 1]]} to {month.name[[(shift - 1) %% 12 + 1]]}.",
      i = "For {.fn potential_output} that is {.code year_start = {shift %% 12 + 1}}. Date calendar
           years by their number, and fiscal years by their first day."
    ),
    "join"
  )
  shift
}

for_each_unit <- function(series, units) {
  series$unit <- rep(units, each = length(series$value))
  series[c("period", "value")] <- lapply(series[c("period", "value")], rep, length(units))
  series
}

# Numbers the periods of all series on the calendar of the first.
share_calendar <- function(series, call) {
  frequencies <- vapply(series, function(x) x$calendar$frequency, 0)
  if (any(frequencies != frequencies[[1]])) {
    fine <- names(Filter(function(x) x$calendar$kind != "month", series))
    stop_input(
      c(
        "The tables mix frequencies: {paste(names(series), 'is', frequency_name(frequencies))}.",
        i = "Bring them to one with {.fn to_frequency}.",
        i = if (length(fine) > 0) {
          "{.arg mixed} does not take weeks or days, so average {.var {fine}} to months or
           quarters."
        } else {
          "To keep annual output for {.fn potential_output}, use {.code mixed = TRUE}."
        }
      ),
      call = call
    )
  }
  lapply(series, function(x) {
    x$period <- x$period + calendar_offset(x$calendar, series[[1]]$calendar, "The tables", call)
    x
  })
}

joined_units <- function(series, keep, call) {
  own <- lapply(series, function(x) unique(x$unit))
  if (all(vapply(own, anyNA, NA))) return(NA_character_)
  text <- lapply(own, as.character)
  common <- Reduce(intersect, text)
  if (length(common) == 0) {
    lone <- if (any(lengths(own) > 1)) names(series)[lengths(own) == 1]
    stop_input(
      c(
        "The tables have no unit in common. They start with
         {paste(quoted(vapply(text, `[[`, '', 1)), 'in', names(series))}.",
        i = if (length(lone) > 0) {
          "If {.var {lone}} {?is/are} the whole economy's, give {?it/them} without a {.field unit}
           column, and {.code mixed = TRUE} repeats {?it/them} for each unit."
        } else {
          "For US states, {.fn us_state_code} gives every table the same labels."
        }
      ),
      call = call
    )
  }
  alike <- length(unique(lapply(own, class))) == 1
  units <- index_units(do.call(c, unname(if (alike) own else text)), "unit", call)$labels
  lost <- !as.character(units) %in% common
  if (keep == "all" || !any(lost)) return(units)
  inform_regcycle(
    "Left out {sum(lost)} unit{?s} that some series lack: {.val {as.character(units[lost])}}.",
    "join"
  )
  units[!lost]
}

# The first and last period to keep.
joined_span <- function(series, units, keep, mixed, call) {
  whole <- range(unlist(lapply(series, function(x) range(x$period))))
  if (keep == "all") return(whole)
  spans <- vapply(series, function(x) {
    seen <- x$period[!is.na(x$value) & as.character(x$unit) %in% as.character(units)]
    if (length(seen) == 0) stop_input("Every value is missing in {.var {x$name}}.", call = call)
    range(seen) - c((x$covers %||% 1) - 1, 0)
  }, c(0, 0))
  span <- c(max(spans[1, ]), min(spans[2, ]))
  if (span[[1]] > span[[2]]) stop_input("The tables have no period in common.", call = call)
  if (mixed) span[[2]] <- max(spans[2, ])
  if (any(span != whole)) {
    inform_regcycle(
      "Kept {paste(calendar_label(series[[1]]$calendar, span), collapse = ' to ')},
       {if (mixed) 'from when every series has begun' else 'which every series covers'}.",
      "join"
    )
  }
  span
}
