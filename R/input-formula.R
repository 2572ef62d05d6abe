# From `response ~ time | unit` and a long table to a panel.

formula_panel <- function(formula, data, call, mixed = FALSE) {
  parts <- formula_parts(formula, call)
  env <- environment(formula) %||% baseenv()
  data <- if (is.null(data)) formula_variables(formula, env, call) else formula_table(data, call)

  for (side in c(parts$time, parts$unit)) check_no_regressors(side, data, env, call)
  groups <- if (!is.null(parts$unit)) formula_units(parts$unit, data, env, call)
  time_name <- expr_name(parts$time)
  stamps <- read_stamps(formula_column(parts$time, data, env, call), time_name, call)
  placed <- place_rows(stamps, groups, time_name, call, mixed)
  check_spellings(groups, placed$period, call)
  rows <- list(period = as.integer(placed$period), unit = groups$index %||% rep(1L, nrow(data)))
  outline <- list(data = data, rows = rows, units = groups$labels, calendar = placed$calendar)
  column <- function(expr) panel_column(outline, expr, env, call)
  responses <- response_columns(parts$responses, column, placed, groups, call)

  units <- max(length(groups$labels), 1)
  values <- empty_values(placed, units, length(responses), nrow(data) * length(responses), call)
  cell <- rows$period + placed$n * (rows$unit - 1)
  for (k in seq_along(responses)) values[cell + placed$n * units * (k - 1)] <- responses[[k]]
  panel <- new_panel(
    values, names(responses), groups$labels, placed$calendar,
    unit_name = if (!is.null(groups)) expr_name(parts$unit),
    data = data, rows = rows, formula = keep_formula(formula, names(data))
  )
  if (!mixed && anyNA(values)) check_series_frequency(panel, call)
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
        i = "The models take no lags or other regressors.",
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

# Refuses code that runs, but not as it was meant to. A saved fit may hold such code, and
# settle_formula() knows these errors by their field `misread`.
stop_formula <- function(message, call, .envir = parent.frame()) {
  stop_input(message, misread = TRUE, call = call, .envir = .envir)
}

# `time + x` reads as a regression, but in R it is a sum. It is refused if a term is a lag, or if it
# adds a series to a column of dates or labels. Whole numbers may be days.
check_no_regressors <- function(expr, data, env, call) {
  terms <- summands(expr)
  if (length(terms) < 2) return(invisible())
  lags <- setdiff(all.names(expr), all.vars(expr)) %in% c("lag", "lead", "diff")
  values <- lapply(terms, function(term) try_quietly(eval(term, data, env)))
  values <- Filter(function(x) is_by_row(x, nrow(data)), values)
  numeric <- vapply(values, is.numeric, NA)
  series <- vapply(values[numeric], function(x) !isTRUE(all(x == round(x))), NA)
  if (any(lags) || any(series) && !all(numeric)) {
    stop_formula(
      c(
        "The formula takes one time and at most one unit, not {.code {expr_name(expr)}}.",
        i = "The models take no lags or other regressors. Write {.code response ~ time | unit}."
      ),
      call = call
    )
  }
}

summands <- function(expr) {
  if (is_call_to(expr, "+") && length(expr) == 3) c(summands(expr[[2]]), expr[[3]]) else list(expr)
}

# The result of index_units(). `a + b` is a sum in R, though it reads as two keys. Arithmetic with
# constants, such as `1000 * state + county`, may make one key of two if it keeps them apart.
formula_units <- function(expr, data, env, call) {
  while (is_call_to(expr, "(")) expr <- expr[[2]]
  terms <- arithmetic_terms(expr)
  keys <- if (length(terms) > 1) lapply(terms, function(term) try_quietly(eval(term, data, env)))
  by_row <- vapply(keys, is_by_row, NA, nrow(data))
  several <- sum(by_row) > 1 && !(is_call_to(expr, ":") && all(vapply(keys, is.factor, NA)))
  refuse <- function() {
    joined <- expr_name(rlang::call2("paste", !!!terms[by_row])) # nolint: object_usage.
    stop_formula(
      c(
        "The formula takes one time and at most one unit, not {.code {expr_name(expr)}}.",
        i = "Make one unit of several keys with {.code | {joined}}."
      ),
      call = call
    )
  }
  if (several && (all(by_row) || !all(vapply(keys, is.numeric, NA)))) refuse()
  groups <- index_units(formula_column(expr, data, env, call), expr_name(expr), call)
  if (several && length(unique(do.call(paste, keys[by_row]))) > length(groups$labels)) refuse()
  groups
}

arithmetic_terms <- function(expr) {
  if (!any(vapply(c("+", "*", "/", ":", "("), is_call_to, NA, expr = expr))) return(list(expr))
  do.call(c, lapply(as.list(expr)[-1], arithmetic_terms))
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
  if (inherits(data, "data.table")) columns <- lapply(columns, rlang::duplicate)
  attributes(columns) <- list(
    names = names(data), class = c("tbl_df", "tbl", "data.frame"), row.names = c(NA, -n)
  )
  columns
}

# The rows that a fit keeps. Those of a pdata.frame keep their index, which plm's lag() needs.
formula_table <- function(data, call) {
  table <- input_table(data, call)
  attr(table, "index") <- plm_index(data)
  table
}

# Without `data` the variables are those beside the formula, as in lm(). The time says how many rows
# there are.
formula_variables <- function(formula, env, call) {
  found <- c(find_variables(code_variables(formula), env), dollar_variables(formula, env))
  found <- Filter(function(x) is.atomic(x) && length(x) > 0, found[!duplicated(names(found))])
  time <- try_quietly(eval(formula_parts(formula, call)$time, env))
  rows <- vapply(found, NROW, 0L)
  n <- if (is.atomic(time) && length(time) > 0) NROW(time) else max(rows, 0L)
  if (n == 0) stop_input("{.arg data} is missing. {panel_forms}", call = call)
  tibble::new_tibble(found[rows == n], nrow = n)
}

# The value of each `table$column` in some code, under that name.
dollar_variables <- function(code, env) {
  if (!is.call(code)) return(list())
  if (is_call_to(code, "$")) {
    return(stats::setNames(list(without_index(try_quietly(eval(code, env)))), expr_name(code)))
  }
  do.call(c, lapply(unname(as.list(code)), dollar_variables, env))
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
