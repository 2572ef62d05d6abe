# From `response ~ time | unit` and a long table to a panel.

formula_panel <- function(formula, data, call) {
  parts <- formula_parts(formula, call)
  env <- environment(formula) %||% baseenv()
  data <- if (is.null(data)) formula_variables(formula, env, call) else input_table(data, call)
  column <- function(expr) formula_column(expr, data, env, call)

  groups <- if (!is.null(parts$unit)) index_units(column(parts$unit), expr_name(parts$unit), call)
  time_name <- expr_name(parts$time)
  placed <- place_rows(read_stamps(column(parts$time), time_name, call), groups, time_name, call)
  check_spellings(groups, placed$period, call)
  responses <- response_columns(parts$responses, column, placed, groups, call)

  units <- max(length(groups$labels), 1)
  values <- empty_values(placed, units, length(responses), nrow(data) * length(responses), call)
  rows <- list(period = as.integer(placed$period), unit = groups$index %||% rep(1L, nrow(data)))
  cell <- rows$period + placed$n * (rows$unit - 1)
  for (k in seq_along(responses)) values[cell + placed$n * units * (k - 1)] <- responses[[k]]
  panel <- new_panel(
    values, names(responses), groups$labels, placed$calendar,
    unit_name = if (!is.null(groups)) expr_name(parts$unit),
    data = data, rows = rows, formula = keep_formula(formula, names(data))
  )
  if (anyNA(values)) check_series_frequency(panel, call)
  panel
}

formula_parts <- function(formula, call) {
  if (!is.call(formula) || length(formula) != 3) {
    stop_input("The formula must read {.code response ~ time} or {.code response ~ time | unit}.",
               call = call)
  }
  left <- formula[[2]]
  right <- formula[[3]]
  while (is_call_to(right, "(")) right <- right[[2]]
  by_unit <- is_call_to(right, "|")
  time <- if (by_unit) right[[2]] else right
  if (is_call_to(time, "|") || (is_call_to(time, "+") && all(vapply(time, is.symbol, NA)))) {
    stop_input(
      c(
        "The formula takes one time and at most one unit, not {.code {expr_name(right)}}.",
        i = "Write {.code response ~ time | unit}. A year and a quarter make one time as
             {.code paste0(year, \"Q\", quarter)}."
      ),
      call = call
    )
  }
  responses <- if (is_call_to(left, "cbind")) as.list(left)[-1] else list(left)
  if (length(responses) == 0) stop_input("The formula has no response.", call = call)
  list(responses = responses, time = time, unit = if (by_unit) right[[3]])
}

is_call_to <- function(expr, name) {
  is.call(expr) && identical(expr[[1]], as.symbol(name))
}

expr_name <- function(expr) {
  if (is.symbol(expr)) as.character(expr) else deparse1(expr)
}

# Any kind of data frame as a bare tibble.
input_table <- function(data, call, arg = "data") {
  if (!is.data.frame(data)) stop_argument(data, arg, "a data frame", call)
  n <- .row_names_info(data, 2L)
  if (n == 0) stop_input("{.arg {arg}} has no rows.", call = call)
  columns <- .subset(data, seq_along(data))
  # A data.table can be changed in place, which must not reach into a fit.
  if (inherits(data, "data.table")) columns <- lapply(columns, function(x) x[seq_len(n)])
  attributes(columns) <- list(
    names = names(data), class = c("tbl_df", "tbl", "data.frame"), row.names = c(NA, -n)
  )
  columns
}

# Without `data` the variables are those beside the formula, as in lm().
formula_variables <- function(formula, env, call) {
  found <- mget(all.vars(formula), env, inherits = TRUE, ifnotfound = list(NULL))
  found <- Filter(function(x) is.atomic(x) && length(x) > 0, found)
  if (length(found) == 0) stop_input("{.arg data} is missing. {panel_forms}", call = call)
  rows <- vapply(found, NROW, 0L)
  tibble::new_tibble(found[rows == max(rows)], nrow = max(rows))
}

evaluate_input <- function(code, name, call) {
  withCallingHandlers(code, error = function(error) {
    if (inherits(error, "regcycle_error")) return()
    stop_input("Can't compute {.code {name}}: {conditionMessage(error)}", call = call)
  })
}

formula_column <- function(expr, data, env, call) {
  check_formula_names(expr, data, env, call)
  value <- withCallingHandlers(eval(expr, data, env), error = function(error) {
    if (inherits(error, "regcycle_error")) return()
    for (name in intersect(all.vars(expr), names(data))) check_not_text(data[[name]], name, call)
    stop_input("Can't compute {.code {expr_name(expr)}}: {conditionMessage(error)}", call = call)
  })
  if (inherits(value, "POSIXlt")) value <- as.POSIXct(value)
  if (!is.atomic(value) || NROW(value) != nrow(data)) {
    stop_input(
      "{.code {expr_name(expr)}} must give one value for each of the {nrow(data)} row{?s} of the
       data, not {describe(value)}.",
      call = call
    )
  }
  value
}

check_formula_names <- function(expr, data, env, call) {
  used <- all.vars(expr)
  twice <- used[used %in% names(data)[duplicated(names(data))]]
  if (length(twice) > 0) stop_input("The data have two columns named {.var {twice}}.", call = call)
  if (!is.symbol(expr) || any(used %in% names(data))) return(invisible())
  outside <- if (length(used) == 1) get0(used, env)
  if (is.null(outside) || is.function(outside)) {
    stop_input(
      c("The data have no column {.var {used}}.", i = "They have {.var {names(data)}}."),
      call = call
    )
  }
}

# A named list of double vectors. The arguments of cbind() are computed one by one, since cbind()
# itself would turn a factor into its codes.
response_columns <- function(exprs, column, placed, groups, call) {
  given <- names(exprs) %||% character(length(exprs))
  responses <- list()
  for (k in seq_along(exprs)) {
    name <- if (given[[k]] == "") expr_name(exprs[[k]]) else given[[k]]
    value <- column(exprs[[k]])
    check_numeric(value, name, call, function(rows) row_label(placed, groups, rows))
    if (length(value) == NROW(value)) {
      responses <- c(responses, stats::setNames(list(as.double(value)), name))
    } else {
      value <- as_columns(value, name, call)
      parts <- lapply(seq_len(ncol(value)), function(j) value[, j])
      responses <- c(responses, stats::setNames(parts, column_names(value, name)))
    }
  }
  check_distinct(names(responses), "series", call)
  responses
}
