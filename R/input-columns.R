# Evaluating the user's code in a table: one value for each row.

evaluate_input <- function(code, name, call) {
  withCallingHandlers(code, error = function(error) {
    if (inherits(error, "regcycle_error")) return()
    stop_input("Can't compute {.code {name}}: {conditionMessage(error)}", call = call)
  })
}

formula_column <- function(expr, data, env, call) {
  check_formula_names(expr, data, env, call)
  mask <- row_mask(expr, data, env)
  value <- withCallingHandlers(eval(expr, mask, env), error = function(error) {
    if (inherits(error, "regcycle_error")) return()
    for (name in intersect(all.vars(expr), names(data))) check_not_text(data[[name]], name, call)
    stop_input("Can't compute {.code {expr_name(expr)}}: {conditionMessage(error)}", call = call)
  })
  if (inherits(value, "POSIXlt")) value <- as.POSIXct(value)
  if (!is.atomic(value) || NROW(value) != nrow(data)) {
    stop_input(
      c(
        "{.code {expr_name(expr)}} must give one value for each of the {nrow(data)} row{?s} of the
         data, not {describe(value)}.",
        i = if ("diff" %in% all.names(expr)) "For growth by unit, see {.fn growth_rate}."
      ),
      call = call
    )
  }
  without_index(value)
}

# A series for the rows of a panel, which needs only its `data`, `rows`, `units` and `calendar`.
panel_column <- function(panel, expr, env, call) {
  value <- bare_values(formula_column(expr, panel$data, env, call))
  check_lags(value, expr, env, panel, call)
  value
}

# The value of the quosure `weights`, or of another argument that is evaluated in the data.
given_weights <- function(panel, weights, call, arg = "weights") {
  expr <- rlang::quo_squash(weights)
  env <- rlang::quo_get_env(weights)
  evaluate <- function(mask) rlang::eval_tidy(weights, mask)
  mask <- if (!is.null(panel$data)) row_mask(expr, panel$data, env, evaluate)
  given <- bare_values(evaluate_input(evaluate(mask), arg, call))
  if (!is.null(mask)) check_lags(given, expr, env, panel, call, evaluate)
  given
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

# The list in which `expr` is evaluated: the columns, and the outside variables that have as many
# rows. Declared missing values are NA, and a pdata.frame's columns are pseries, for plm's lag().
row_mask <- function(expr, data, env, evaluate = function(mask) eval(expr, mask, env)) {
  n <- nrow(data)
  has_rows <- function(x) {
    if (rlang::is_bare_list(x)) any(vapply(x, NROW, 0) == n) else is_by_row(x, n)
  }
  outside <- find_variables(setdiff(code_variables(expr), names(data)), env)
  mask <- c(.subset(data, seq_along(data)), Filter(has_rows, outside))
  mask <- map_columns(mask, n, blank_declared)
  index <- if (!is_elementwise(expr, env)) current_index(data)
  if (is.null(index) || !requireNamespace("plm", quietly = TRUE)) return(mask)
  indexed <- replace(mask, seq_along(data), lapply(mask[seq_along(data)], as_pseries, index))
  # Code such as c(NA, diff(x)) was written for plain columns.
  if (NROW(try_quietly(evaluate(indexed))) == n) indexed else mask
}

is_by_row <- function(x, n) {
  (is.atomic(x) || is.data.frame(x)) && NROW(x) == n
}

# `f` applied to each vector or matrix of `n` rows in some nested lists and tables.
map_columns <- function(x, n, f) {
  if (rlang::is_bare_list(x) || (is.data.frame(x) && nrow(x) == n)) {
    parts <- lapply(unclass(x), map_columns, n, f)
    attributes(parts) <- attributes(x)
    if (!is.null(plm_index(x))) attr(parts, "index") <- map_columns(plm_index(x), n, f)
    parts
  } else if (is_by_row(x, n)) {
    f(x)
  } else {
    x
  }
}

# As all.vars(), without the names that follow a `$`.
code_variables <- function(expr) {
  if (!is.call(expr)) return(all.vars(expr))
  parts <- if (is_call_to(expr, "$")) list(expr[[2]]) else as.list(expr)[-1]
  unique(as.character(unlist(lapply(parts, code_variables))))
}

find_variables <- function(names, env) {
  find <- function(name) tryCatch(get0(name, env), error = function(error) NULL)
  lapply(rlang::set_names(names), find)
}

# Whether `expr` is plain arithmetic, in which no row can see another.
is_elementwise <- function(expr, env) {
  if (!is.call(expr)) return(TRUE)
  plain <- c("(", "+", "-", "*", "/", "^", "$", "log", "log10", "log1p", "exp", "sqrt", "abs")
  name <- if (is.symbol(expr[[1]])) as.character(expr[[1]]) else ""
  name %in% plain && identical(get0(name, env, "function"), get(name, baseenv())) &&
    all(vapply(as.list(expr)[-1], is_elementwise, NA, env))
}

# The value of a trial run of the user's code, or NULL if it fails. It draws no random numbers away.
try_quietly <- function(code) {
  global <- globalenv()
  seed <- global[[".Random.seed"]]
  if (!is.null(seed)) on.exit(global[[".Random.seed"]] <- seed)
  tryCatch(quietly(code), error = function(error) NULL)
}
