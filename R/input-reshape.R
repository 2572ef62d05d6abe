# Long tables of time, unit, series and value, as read_series() returns them.

new_series_table <- function(day, unit, series, value) {
  columns <- list(time = as_date(day), unit = unit, series = series, value = value)
  tibble::new_tibble(columns, nrow = length(value))
}

# The table split by series. It may lack `unit` and `series`.
split_series <- function(data, arg, call) {
  if (stats::is.ts(data)) stop_ts_for_table(data, arg, call)
  data <- input_table(data, call, arg)
  absent <- setdiff(c("time", "value"), names(data))
  if (length(absent) > 0) {
    stop_input(
      c(
        "{.arg {arg}} has no column {.var {absent}}.",
        i = "It needs {.var time} and {.var value}, and may have {.var unit} and {.var series}."
      ),
      call = call
    )
  }
  for (name in intersect(c("unit", "series", "value"), names(data))) {
    if (!is.atomic(data[[name]]) || length(data[[name]]) != nrow(data)) {
      stop_argument(data[[name]], name, "a vector", call)
    }
  }
  data[["value"]] <- bare_values(data[["value"]])
  check_numeric(data[["value"]], "value", call)
  stamps <- read_stamps(data[["time"]], "time", call)
  if (is.null(stamps$day)) stop_not_dates(data[["time"]], "time", call)
  odd <- which(is.nan(data[["value"]]) | is.infinite(data[["value"]]))
  if (length(odd) > 0) {
    stop_input("{.arg {arg}} has Inf or NaN in row {first_few(odd)}.", call = call)
  }
  series <- as.character(labelled_units(data[["series"]]) %||% rep("value", nrow(data)))
  unit <- labelled_units(data[["unit"]]) %||% rep(NA_character_, nrow(data))
  lapply(unname(split(seq_along(series), match(series, series))), function(rows) {
    stamps$day <- stamps$day[rows]
    list(name = series[[rows[[1]]]], stamps = stamps, unit = unit[rows],
         value = as.double(data[["value"]][rows]))
  })
}

stop_ts_for_table <- function(x, arg, call) {
  stop_input(
    c(
      "{.arg {arg}} must be a data frame of {.field time} and {.field value}, not a {.cls ts}.",
      i = if (stats::frequency(x) > 12) {
        days_as_dates
      } else {
        "Convert it with {.code data.frame(time = c(time(x)), value = c(x))}."
      }
    ),
    call = call
  )
}

keep_rows <- function(series, rows) {
  series$stamps$day <- series$stamps$day[rows]
  series$unit <- series$unit[rows]
  series$value <- series$value[rows]
  series
}

# The series with its `calendar`, and each row's `period` and `group`. One that shared a table with
# a more frequent series has rows without values between its own, and loses them here.
place_series <- function(series, call) {
  place <- function(series) {
    groups <- if (!all(is.na(series$unit))) index_units(series$unit, "unit", call)
    placed <- place_rows(series$stamps, groups, "time", call)
    c(series, placed, list(group = groups$index %||% rep(1L, length(series$value))))
  }
  seen <- !is.na(series$value)
  if (sum(seen) >= 3 && mean(seen) <= 0.5) {
    sparse <- tryCatch(place(keep_rows(series, seen)), regcycle_error_input = function(error) NULL)
    if (!is.null(sparse)) return(sparse)
  }
  place(series)
}
