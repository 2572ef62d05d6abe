# A benchmark of peaks and troughs; see read_benchmark() for the result.

benchmark_dates <- function(benchmark, table, unit_names, call) {
  if (!all(c("peak", "trough") %in% names(benchmark))) {
    stop_input("{.arg benchmark} needs both {.field peak} and {.field trough}.", call = call)
  }
  calendar <- attr(table, "calendar")
  dates <- data.frame(unit = rep(NA_character_, nrow(benchmark)))
  units <- stats::na.omit(unit_key(unique(table$unit)))
  holds_units <- vapply(benchmark, function(x) !is.numeric(x) && any(unit_text(x) %in% units), NA)
  column <- c(intersect(c("unit", unit_names), names(benchmark)), names(which(holds_units)))[1]
  if (!is.na(column) && !all(is.na(benchmark[[column]]))) {
    in_benchmark(index_units(benchmark[[column]], column, NULL), call)
    dates$unit <- unit_key(benchmark[[column]])
  }
  over <- !is.na(benchmark$trough)
  peaks <- in_benchmark(turning_times(benchmark$peak, "peak", calendar), call)
  troughs <- in_benchmark(turning_times(benchmark$trough[over], "trough", calendar), call)
  dates$peak <- peaks$time
  dates$trough <- replace(peaks$time[NA_integer_ * over], over, troughs$time)
  dates$after <- peaks$period
  dates$last <- replace(rep(Inf, nrow(dates)), over, troughs$period)
  check_turning_order(dates, calendar, call)
  label <- benchmark_label(dates$unit, table$unit, call)
  if (anyNA(table$unit)) dates$unit <- NA_character_
  if (!anyNA(dates$unit) && !any(dates$unit %in% units)) {
    stop_input(
      "{.arg benchmark} has the units {first_few(unique(dates$unit), quote = TRUE)}, but the fits
       have {first_few(unique(table$unit), quote = TRUE)}.",
      call = call
    )
  }
  list(dates = dates, label = label)
}

# A column of peaks or troughs as times like the fits', and as the periods that hold them.
turning_times <- function(when, name, calendar) {
  if (length(when) == 0) return(list(time = calendar_time(calendar, 1)[0], period = numeric()))
  if (calendar$kind == "number") {
    period <- panel_period(list(calendar = calendar), when, name, NULL)
    return(list(time = as.double(when), period = period))
  }
  stamps <- read_stamps(when, name, NULL)
  if (is.null(stamps$day)) stop_not_dates(when, name, NULL)
  if (isTRUE(stamps$months > 12 / calendar$frequency)) {
    stop_input(
      "{.var {name}} is {frequency_name(12 / stamps$months)}, so it does not say in which period of
       {frequency_name(calendar$frequency)} data the cycle turned.",
      call = NULL
    )
  }
  list(time = as_date(stamps$day), period = calendar_period(calendar, stamps$day))
}

check_turning_order <- function(dates, calendar, call) {
  dates <- dates[order(dates$unit, dates$peak), ]
  end <- ifelse(is.na(dates$trough), Inf, as.numeric(dates$trough))
  followed <- duplicated(dates$unit, fromLast = TRUE)
  refuse <- function(rows, problem) {
    if (!any(rows)) return()
    first <- which(rows)[[1]]
    problem <- paste(coverage_text(calendar, dates$after[[first]], dates$unit[[first]]), problem)
    stop_input("In {.arg benchmark}, the peak of {problem}.", call = call)
  }
  refuse(end < as.numeric(dates$peak), "comes after its trough")
  refuse(followed & end == Inf, "has no trough, though it is not the last")
  refuse(followed & end > c(as.numeric(dates$peak)[-1], Inf), "has its trough after the next peak")
}
