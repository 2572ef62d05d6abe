# A fit's own formulas, made ready for update() and revisions(). `env` is their caller's.

# `fit` with each of the formulas among its settings checked by settle_formula().
settle_settings <- function(fit, env, call, but = NULL) {
  tests <- fit_model(fit)$formulas
  for (name in setdiff(names(tests), but)) {
    if (is.null(fit$settings[[name]])) next
    test <- function(formula) tests[[name]](fit, formula)
    fit$settings[[name]] <- settle_formula(fit$settings[[name]], test, name, fit$panel, env, call)
  }
  fit
}

settle_response <- function(panel, env, call) {
  if (is.null(panel$formula)) return(NULL)
  test <- function(formula) {
    values <- formula_panel(formula, panel$data, NULL, mixed = TRUE)$values
    same_values(values, as_reported(panel)$values[, , seq_len(dim(values)[[3]]), drop = FALSE])
  }
  settle_formula(panel$formula, test, "x", panel, env, call)
}

settle_weights <- function(panel, env, call) {
  if (is.null(panel$weights)) return(NULL)
  test <- function(formula) {
    given <- given_weights(panel, rlang::as_quosure(formula), NULL)
    same_values(panel_weights(panel, given, NULL), panel$weights)
  }
  # Weights that never change can be read back from the panel.
  by_unit <- keep_argument(stats::setNames(panel$weights[1, ], panel$units), NULL, NULL)
  settle_formula(panel$weights_formula, test, "weights", panel, env, call, by_unit)
}

same_values <- function(x, y) {
  isTRUE(all.equal(x, y, tolerance = 1e-12))
}

# A kept formula that gives what it gave when the fit was made, which `test` decides. It lacks
# something only if it was saved in format 1 or 2, or uses what keep_formula() cannot find or keep.
# The caller's variables or the `last_resort` may then serve, but only if they pass the test.
settle_formula <- function(kept, test, arg, panel, env, call, last_resort = NULL) {
  misread <- NULL
  passes <- function(formula) {
    tryCatch(quietly(test(restore_formula(formula))), error = function(error) {
      if (!isTRUE(error[["misread"]])) return(NA)
      misread <<- error
      FALSE
    })
  }
  unrecorded <- identical(attr(kept, "variables"), NA)
  # Code that draws random numbers runs without passing. So does code that stop_formula() refuses
  # for the fit's own rows: the new ones will be judged in their turn.
  if (passes(kept) %in% c(TRUE, if (!unrecorded) FALSE)) return(kept)
  environment(kept) <- env
  if (unrecorded) kept <- `environment<-`(keep_formula(kept, names(panel$data)), env)
  for (formula in c(kept, last_resort)) {
    if (isTRUE(passes(formula))) return(formula)
  }
  if (!is.null(misread)) stop(misread)
  stop_input(
    c(
      "The fit's {.code {deparse1(plain_code(kept))}} uses a variable that the fit does not hold.",
      x = "What is found here is missing, or gives other values than the fit had.",
      i = "Give {.arg {arg}} again, with {.fn update}."
    ),
    call = call
  )
}

# A settled formula, ready to be evaluated in other `data` than the panel's. A kept variable with a
# value for each row is data too: it follows its rows, and new rows need a new one.
formula_for_data <- function(kept, panel, data, env, call) {
  variables <- attr(kept, "variables")
  if (!is.data.frame(data) || is.null(panel$data)) return(restore_formula(kept))
  values <- Filter(function(x) is.atomic(x) || is.data.frame(x), variables)
  by_row <- names(values)[vapply(values, NROW, 0L) == nrow(panel$data)]
  hidden <- intersect(setdiff(names(values), by_row), names(data))
  if (length(hidden) > 0) {
    inform_regcycle("{.var {hidden}} now come{?s/} from the data, not from the fit.", "variables")
  }
  for (name in setdiff(by_row, names(data))) {
    rows <- earlier_rows(panel, data)
    old <- variables[[name]]
    variables[[name]] <- if (anyNA(rows)) {
      newer_variable(kept, name, data, env, call)
    } else if (is.null(dim(old))) {
      old[rows]
    } else {
      old[rows, , drop = FALSE]
    }
  }
  restore_formula(structure(kept, variables = variables))
}

# Where each row of `data` stood in the panel's own data, by time and unit.
earlier_rows <- function(panel, data) {
  keys <- all.vars(panel$formula[[3]])
  if (all(keys %in% intersect(names(data), names(panel$data)))) {
    return(match(row_text(data, keys), row_text(panel$data, keys)))
  }
  if (identical(input_table(data, NULL), panel$data)) seq_len(nrow(data)) else NA
}

newer_variable <- function(kept, name, data, env, call) {
  value <- attr(keep_formula(`environment<-`(kept, env), names(data)), "variables")[[name]]
  if (NROW(value) != nrow(data) || identical(value, attr(kept, "variables")[[name]])) {
    stop_input(
      c(
        "{.var {name}} has a value for each row of the fit's data, but not for the new rows.",
        i = "Make it a column of the data."
      ),
      call = call
    )
  }
  inform_regcycle(
    "The fit's {.var {name}} does not cover the new rows, so the one found here is used.",
    "variables"
  )
  value
}

# The `x`, `data` and `weights` with which a fit's model reads new `data`, which for a fit without a
# formula is the new series. `response` and `weights` are settled formulas, or NULL.
input_for_data <- function(panel, response, weights, data, env, call) {
  ready <- function(kept) formula_for_data(kept, panel, data, env, call)
  list(
    x = if (is.null(response)) data else ready(response),
    data = if (!is.null(response)) data,
    weights = if (!is.null(weights)) rlang::as_quosure(ready(weights))
  )
}
