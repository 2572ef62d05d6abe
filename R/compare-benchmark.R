# From the user's benchmark to a list of
#   values, calendar  a data frame of period, unit and value, and the calendar of those periods
#   or dates          a data frame of unit, peak and trough, and of `after` and `last`: the periods
#                     that hold them, on the fits' calendar
#   label             the one unit that it was given for, where the fits have none

read_benchmark <- function(benchmark, table, unit_names, call) {
  if (is.null(benchmark)) return(NULL)
  if (!inherits(benchmark, c("data.frame", "ts", "zoo"))) {
    wanted <- "a data frame of time and value or of `peak` and `trough`, or a time series"
    stop_argument(benchmark, "benchmark", wanted, call)
  }
  if (is.data.frame(benchmark)) {
    benchmark <- input_table(benchmark, call, "benchmark")
    check_distinct(names(benchmark), "columns of `benchmark`", call)
    if (any(c("peak", "trough") %in% names(benchmark))) {
      return(benchmark_dates(benchmark, table, unit_names, call))
    }
  }
  benchmark_values(benchmark, table, unit_names, call)
}

in_benchmark <- function(code, call) {
  tryCatch(code, regcycle_error_input = function(error) {
    stop_input("{.arg benchmark} cannot be read.", parent = error, call = call)
  })
}

benchmark_values <- function(benchmark, table, unit_names, call) {
  panel <- if (is.data.frame(benchmark)) {
    formula <- benchmark_formula(benchmark, unit_names, call)
    value <- as.character(formula[[2]])
    if (is.logical(benchmark[[value]])) benchmark[[value]] <- as.double(benchmark[[value]])
    in_benchmark(as_panel(formula, benchmark, calendar = FALSE, call = NULL), call)
  } else {
    in_benchmark(as_panel(benchmark, columns = "units", calendar = FALSE, call = NULL), call)
  }
  if (length(panel$series) > 1) stop_benchmark_columns("values", panel$series, call)
  calendar <- benchmark_calendar(panel$calendar, table, call)
  values <- data.frame(
    period = time_period(calendar, panel_time(panel)),
    unit = rep(unit_key(unit_labels(panel)), each = nrow(panel$values)),
    value = c(panel$values)
  )
  check_benchmark_measure(panel, attr(table, "measure"), call)
  units <- unique(table$unit)
  if (is.null(panel$units) && !anyNA(units)) {
    if (length(units) > 1) {
      stop_input(
        c(
          "The fits have estimates by unit, but {.arg benchmark} has no units.",
          i = "Give it a column {.field unit}, or fit the aggregate series."
        ),
        call = call
      )
    }
    values$unit <- unit_key(units)
  }
  label <- benchmark_label(values$unit, units, call)
  if (anyNA(units)) values$unit <- NA_character_
  check_benchmark_overlap(values[!is.na(values$value), ], calendar, table, call)
  list(values = values, calendar = calendar, label = label)
}

# Such as `gap ~ year | country`, if the columns can be read in only one way.
benchmark_formula <- function(data, unit_names, call, arg = "benchmark") {
  columns <- names(data)[!is.na(names(data)) & names(data) != ""]
  having <- function(test, among) among[vapply(data[among], test, NA)]
  first_of <- function(...) Find(length, list(...))
  is_text <- function(x) is.character(x) || is.factor(x)
  is_dated <- function(x) {
    inherits(x, c("Date", "POSIXt", "yearqtr", "yearmon")) ||
      (is_text(x) && all(is_date_text(trim_text(as.character(x)))))
  }
  usual <- tolower(columns) %in% c("time", "date", "period", "year", "quarter", "month")
  time <- first_of(intersect("time", columns), union(columns[usual], having(is_dated, columns)))
  if (length(time) != 1) stop_benchmark_columns("times", time, call, arg)
  rest <- setdiff(columns, time)
  text <- setdiff(having(is_text, rest), "value")
  unit <- first_of(intersect("unit", rest), intersect(unit_names, rest), text)
  rest <- setdiff(rest, unit)
  value <- first_of(
    intersect("value", rest), having(function(x) is.numeric(x) || is.logical(x), rest)
  )
  if (length(value) != 1) stop_benchmark_columns("values", value, call, arg)
  if (length(unit) > 1) stop_benchmark_columns("units", unit, call, arg)
  right <- as.symbol(time)
  if (length(unit) == 1 && !all(is.na(data[[unit]]))) {
    right <- rlang::call2("|", right, as.symbol(unit))
  }
  rlang::new_formula(as.symbol(value), right, baseenv())
}

stop_benchmark_columns <- function(what, found, call, arg = "benchmark") {
  problem <- if (length(found) == 0) {
    "{.arg {arg}} has no column that plainly holds its {what}."
  } else {
    "{.arg {arg}} is ambiguous: its {what} could be in {.or {.field {found}}}."
  }
  stop_input(
    c(
      problem,
      i = "Give a column of dates named {.field time}, one of numbers named {.field value} and, for
           a panel, {.field unit}: {.code data.frame(time = x$date, value = x$gap)}."
    ),
    call = call
  )
}

# The fits' calendar, or the benchmark's own if gaps must be averaged to it.
benchmark_calendar <- function(own, table, call) {
  fits <- attr(table, "calendar")
  coarser <- own$kind == "month" && fits$kind == "month" && own$step > fits$step &&
    own$step %% fits$step == 0 && own$start %% own$step == 0
  if (coarser && attr(table, "measure") == "cycle") return(own)
  check_same_periods(own, fits, c("`benchmark`", quoted(table$model[[1]])), call)
  fits
}

check_benchmark_measure <- function(panel, measure, call) {
  values <- panel$values
  if (all(is.na(values))) stop_input("Every value of {.arg benchmark} is missing.", call = call)
  other <- which(values != 0 & values != 1)
  if (measure == "probability" && length(other) > 0) {
    stop_input(
      "Beside probabilities, {.arg benchmark} must be 1 in a recession and 0 otherwise, but is
       {signif(values[[other[[1]]]], 4)} for {cell_labels(panel, other[[1]])}.",
      call = call
    )
  }
  if (measure == "cycle" && length(other) == 0 && any(values == 1, na.rm = TRUE)) {
    stop_input(
      c(
        "{.arg benchmark} holds only 0 and 1, so it seems to mark recessions and not to be a gap.",
        i = "To shade recessions, give a table of {.field peak} and {.field trough}."
      ),
      call = call
    )
  }
}

# Fits without units can take a benchmark for one unit, whose label is returned, but not for more.
benchmark_label <- function(given, units, call) {
  given <- unique(given[!is.na(given)])
  if (!anyNA(units) || length(given) == 0) return(NULL)
  if (length(given) > 1) {
    stop_input(
      c(
        "{.arg benchmark} has the units {first_few(given, quote = TRUE)}, but the estimates are for
         an aggregate or a single series.",
        i = "Keep the rows of one unit, or compare fits of a panel with {.code by = \"unit\"}."
      ),
      call = call
    )
  }
  given
}

check_benchmark_overlap <- function(values, calendar, table, call) {
  known <- table[!is.na(table$estimate), ]
  period <- time_period(calendar, known$time)
  if (any(cell_key(period, known$unit) %in% cell_key(values$period, values$unit))) return()
  stop_input(
    c(
      "No value of {.arg benchmark} lines up with an estimate.",
      i = "It covers {coverage_text(calendar, values$period, values$unit)}.",
      i = "The fits cover {coverage_text(calendar, period, known$unit)}."
    ),
    call = call
  )
}
