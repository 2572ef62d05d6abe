# The panel: what every model receives, whatever the user gave. It is plain data.
#   values     double array [period, unit, series]; NA is missing; periods are consecutive
#   series     their names
#   units      the user's labels, in an order that depends on neither rows nor locale; or NULL
#   unit_name  the unit column's name, or NULL
#   frequency  periods per year; NA if unknown
#   calendar   see input-calendar.R
#   weights    double matrix [period, unit], or NULL
#   data       the input rows, and `rows`, the period and unit of each; NULL without a formula
#              or a pseries
#   formula    see keep_formula(); or NULL. `weights_formula` is the same for the weights.
#   given      for input without a formula, the positions of its `periods` (rows) and its `units`
#              (columns); either is NULL if they are all of the panel's, in order
#   findings   what reading the input warned or told of, if anything; see read_input()
# A model that takes them adds:
#   windows    if any series is less frequent than the periods, each one's window (input-windows.R).
#              Figures then stand in their windows' last periods, and `reported` has the values as
#              they were given.
#   total      the whole economy's value of the first series in each period

# `weights` is a quosure or NULL. `columns` says what the columns of a matrix-like `x` are.
# `calendar = FALSE` also allows input of unknown frequency, such as a plain vector.
# `mixed = TRUE` leaves it to the caller to refuse mixed frequencies, with check_mixed_panel().
# The two classes of `x` that are ours come from update().
as_panel <- function(x, data = NULL, weights = NULL, columns = c("series", "units"),
                     calendar = TRUE, call = caller_env(), mixed = FALSE) {
  if (missing(x)) stop_input("{.arg x} is missing. {panel_forms}", call = call)
  if (inherits(x, "regcycle_again")) {
    return(panel_again(x, data, weights, columns, calendar, call, mixed))
  }
  if (inherits(x, "regcycle_panel")) {
    panel <- unclass(x)
  } else if (inherits(x, "formula")) {
    panel <- formula_panel(x, data, call, mixed)
  } else {
    check_formula_first(x, data, call)
    panel <- series_panel(x, columns[[1]], call)
    if (!is.null(data)) stop_unused_data(data, call)
  }
  if (calendar && is.na(panel$frequency)) {
    stop_input(c("The data have no dates, so their frequency is unknown.", i = date_forms),
               call = call)
  }
  check_panel_finite(panel, call)
  if (!is.null(weights)) {
    given <- given_weights(panel, weights, call)
    if (!is.null(given)) {
      panel$weights <- panel_weights(panel, given, call)
      env <- rlang::quo_get_env(weights)
      panel$weights_formula <- keep_argument(rlang::quo_get_expr(weights), env, names(panel$data))
    }
  }
  panel
}

panel_forms <- "Give a formula such as `gdp ~ date | state` and a data frame, or a ts, zoo or xts."

check_formula_first <- function(x, data, call) {
  if (rlang::is_string(x) && grepl("~", x, fixed = TRUE, useBytes = TRUE)) {
    stop_input(
      c("{.arg x} is text, not a formula.", i = "Drop the quotes, or use {.fn as.formula}."),
      call = call
    )
  }
  if (inherits(data, "formula")) {
    stop_input(
      c(
        "The formula comes first, and the data second.",
        i = "In a pipe, write {.code ({expr_name(data)}, data = _)}, or {.code data = .} after
             {.code %>%}."
      ),
      call = call
    )
  }
}

# A number in second place was meant for the argument after `data`.
stop_unused_data <- function(data, call) {
  fitter <- if (is.environment(call)) try_quietly(rlang::frame_fn(call))
  meant <- if (is.function(fitter)) setdiff(names(formals(fitter))[3], c(NA, "weights", "clip"))
  hint <- if (length(meant) == 1 && is.numeric(data) && length(data) %in% 1:2) {
    "Name the argument, as in {.code {meant} = {deparse1(as.vector(data))}}."
  } else {
    "After a series, give the other arguments by name."
  }
  stop_input(c("{.arg data} is used only with a formula.", i = hint), call = call)
}

new_panel <- function(values, series, units, calendar, unit_name = NULL, data = NULL, rows = NULL,
                      formula = NULL, given = NULL) {
  list(
    values = values, series = series, units = units, unit_name = unit_name,
    frequency = calendar$frequency, calendar = calendar, weights = NULL, data = data, rows = rows,
    formula = formula, given = given
  )
}

# An array of NA, refused if a stray date would make it enormous.
empty_values <- function(placed, units, series, given, call) {
  if (as.double(placed$n) * units * series > max(5e7, 10 * given)) {
    stop_input(
      c(
        "The data run from {calendar_label(placed$calendar, 1)} to
         {calendar_label(placed$calendar, placed$n)}: {big(placed$n)} periods for {units} unit{?s},
         nearly all of them empty.",
        i = "Is a date mistyped, or the wrong column used for the unit?"
      ),
      call = call
    )
  }
  array(NA_real_, c(placed$n, units, series))
}

# The distinct `labels` in their fixed order, and each element's `index` among them.
index_units <- function(unit, name, call) {
  if (!is.atomic(unit) || length(dim(unit)) > 1 || is.complex(unit) || is.raw(unit)) {
    stop_input("{.var {name}} must hold labels of units, not {describe(unit)}.", call = call)
  }
  unit <- labelled_units(unit)
  labels <- unique(unname(unit))
  if (is.factor(labels)) labels <- droplevels(labels)
  text <- trim_text(as.character(labels))
  blank <- is.na(text) | text == ""
  if (any(blank)) {
    stop_input(
      c(
        "{.var {name}} has no unit at position {first_few(which(unit %in% labels[blank]))}.",
        i = "Drop those rows; they may be national or regional totals."
      ),
      call = call
    )
  }
  # Numbers sort alike whether they came as numbers or as the names of columns.
  number <- suppressWarnings(as.double(text))
  if (anyNA(number)) number <- numeric(length(text))
  labels <- labels[order(number, text, nchar(as.character(labels), "bytes"), method = "radix")]
  list(labels = labels, index = match(unit, labels))
}

# The input rows with the period and unit of each. Input that had no rows gets them.
panel_rows <- function(panel) {
  if (!is.null(panel$data)) return(c(list(data = panel$data), panel$rows))
  panel <- as_reported(panel)
  size <- dim(panel$values)
  periods <- panel$given$periods %||% seq_len(size[[1]])
  period <- rep(periods, size[[2]])
  unit <- rep(panel$given$units %||% seq_len(size[[2]]), each = length(periods))
  values <- function(k) panel$values[cbind(period, unit, k)]
  columns <- c(
    list(time = panel_time(panel)[period]),
    if (!is.null(panel$units)) list(unit = panel$units[unit]),
    stats::setNames(lapply(seq_len(size[[3]]), values), panel$series)
  )
  names(columns) <- make.unique(names(columns))
  list(data = tibble::new_tibble(columns, nrow = length(period)), period = period, unit = unit)
}

# The panel as it stood after `n` periods, without the units that had no observation by then.
panel_head <- function(panel, n) {
  periods <- seq_len(min(n, dim(panel$values)[[1]]))
  values <- panel$values[periods, , , drop = FALSE]
  kept <- if (is.null(panel$units)) 1L else which(rowSums(colSums(!is.na(values))) > 0)
  panel$values <- values[, kept, , drop = FALSE]
  if (!is.null(panel$units)) panel$units <- panel$units[kept]
  if (!is.null(panel$weights)) panel$weights <- panel$weights[periods, kept, drop = FALSE]
  panel$reported <- panel$reported[periods, kept, , drop = FALSE]
  panel$total <- panel$total[periods]
  panel["given"] <- list(NULL)
  if (!is.null(panel$data)) {
    unit <- match(panel$rows$unit, kept)
    rows <- which(panel$rows$period <= n & !is.na(unit))
    panel$data <- panel$data[rows, ]
    panel$rows <- list(period = panel$rows$period[rows], unit = unit[rows])
  }
  panel
}

# One series as a matrix of periods by units.
series_matrix <- function(panel, series) {
  matrix(panel$values[, , series], nrow(panel$values))
}

# The user's labels for positions in the panel; NA where there are none.
unit_labels <- function(panel, positions = seq_len(dim(panel$values)[[2]])) {
  (panel$units %||% NA_character_)[positions]
}

# An array like the panel's values, as a matrix with a row for each input row and a column for each
# series.
by_input_row <- function(panel, x) {
  size <- dim(x)
  dim(x) <- c(size[[1]] * size[[2]], size[[3]])
  colnames(x) <- panel$series
  if (is.null(panel$data) && is.null(panel$given)) return(x)
  rows <- panel_rows(panel)
  x[rows$period + size[[1]] * (rows$unit - 1), , drop = FALSE]
}
