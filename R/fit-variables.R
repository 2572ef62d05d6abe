# What a fit keeps of a formula: its code, and the values that it takes from outside the data. These
# are plain data, so that a fit never holds a caller's environment.

# The formula with the base environment, and those values as its attribute `variables`. `columns`
# names what the data supply. A value that cannot be kept is left out; see settle_formula().
keep_formula <- function(formula, columns = NULL) {
  code <- plain_code(formula)
  env <- environment(formula) %||% baseenv()
  # Most formulas use only columns and base functions, and are spared the slow analysis.
  functions <- function(env) mget(all.names(code), env, "function", list(NULL), inherits = TRUE)
  plain <- all(all.vars(code) %in% columns) &&
    tryCatch(identical(functions(env), functions(baseenv())), error = function(error) FALSE)
  sides <- as.call(c(quote(`{`), as.list(code)[-1]))
  variables <- if (!plain) keep_variables(NULL, sides, env, columns)
  attributes(code) <- list(
    class = "formula", .Environment = baseenv(), variables = if (length(variables) > 0) variables
  )
  code
}

# The same for an argument that is evaluated in the data, as a one-sided formula. `env` is where its
# `code` looks for the rest.
keep_argument <- function(code, env, columns) {
  if (!is.language(code)) {
    env <- list2env(list(.value = code), parent = baseenv())
    code <- quote(.value)
  }
  keep_formula(rlang::new_formula(NULL, code, env), columns)
}

# A kept formula, ready to be evaluated.
restore_formula <- function(formula) {
  environment(formula) <- restore_variables(attr(formula, "variables"), environment(formula))
  attr(formula, "variables") <- NULL
  formula
}

restore_variables <- function(variables, parent) {
  env <- new.env(parent = parent)
  for (name in names(variables)) env[[name]] <- restore_value(variables[[name]], env)
  env
}

restore_value <- function(value, env) {
  if (inherits(value, "regcycle_package_object")) {
    check_installed(value$package, NULL)
    get0(value$name, asNamespace(value$package))
  } else if (inherits(value, "regcycle_function")) {
    eval(value$code, restore_variables(value$variables, env))
  } else if (rlang::is_bare_list(value)) {
    replace(value, seq_along(value), lapply(value, restore_value, env))
  } else {
    value
  }
}

# The outside values that a function with these `formals` and this `body` would use, by name.
# `open` holds the functions that are being kept already, which a recursive one refers to.
keep_variables <- function(formals, body, env, columns = NULL, open = list()) {
  used <- suppressWarnings(
    codetools::findGlobals(rlang::new_function(formals, body, baseenv()), merge = FALSE)
  )
  keep <- function(name, mode) {
    value <- tryCatch(get0(name, env, mode), error = function(error) NULL)
    if (identical(value, get0(name, baseenv(), mode)) || identical(value, open[[name]])) return()
    package_object(name, value, env) %||% keep_value(used_parts(value, name, body), name, open)
  }
  values <- Map(keep, setdiff(used$variables, columns), "any")
  kept <- Filter(Negate(is.null), c(values, Map(keep, used$functions, "function")))
  kept[!duplicated(names(kept))]
}

# A package's own object is kept by name, since its code changes with the package's version.
package_object <- function(name, value, env) {
  homes <- c(topenv(env), if (rlang::is_closure(value)) topenv(environment(value)))
  for (home in Filter(isNamespace, homes)) {
    if (identical(value, get0(name, home, inherits = FALSE))) {
      object <- list(package = unname(getNamespaceName(home)), name = name)
      return(structure(object, class = "regcycle_package_object"))
    }
  }
}

keep_value <- function(value, name, open) {
  if (is_user_function(value)) {
    open[[name]] <- value
    code <- plain_code(value)
    variables <- keep_variables(formals(value), code[[3]], environment(value), open = open)
    structure(list(code = code, variables = variables), class = "regcycle_function")
  } else if (rlang::is_bare_list(value)) {
    replace(value, seq_along(value), lapply(value, keep_value, name, open))
  } else {
    without_environments(value)
  }
}

is_user_function <- function(x) {
  rlang::is_closure(x) && !isNamespace(environment(x))
}

# Of a list or an environment that `code` uses only as `name$part`, just those parts.
used_parts <- function(value, name, code) {
  parts <- if (is.list(value) || is.environment(value)) unique(part_names(code, as.name(name)))
  if (length(parts) == 0 || !all(parts %in% names(value))) return(value)
  columns <- lapply(rlang::set_names(parts), function(part) value[[part]])
  rows <- unique(vapply(columns, NROW, 0L))
  if (length(rows) == 1 && rows > 1) tibble::new_tibble(columns, nrow = rows) else columns
}

# NA where `symbol` is used whole.
part_names <- function(code, symbol) {
  if (identical(code, symbol)) return(NA)
  if (!is.call(code)) return(NULL)
  named <- is_call_to(code, "$") || (is_call_to(code, "[[") && rlang::is_string(code[[3]]))
  if (named && identical(code[[2]], symbol)) return(as.character(code[[3]]))
  unlist(lapply(as.list(code), part_names, symbol))
}

# Code without the environments that formulas, quosures, functions and source references bring.
plain_code <- function(code) {
  if (is_user_function(code)) return(plain_code(call("function", formals(code), body(code), NULL)))
  if (rlang::is_quosure(code)) return(plain_code(rlang::quo_get_expr(code)))
  if (typeof(code) == "pairlist") return(as.pairlist(lapply(code, plain_code)))
  if (!is.call(code)) return(code)
  parts <- lapply(as.list(code), plain_code)
  if (is_call_to(code, "function")) parts[4] <- list(NULL)
  as.call(parts)
}

# `x` without any attribute that holds an environment, as a model frame's terms do. NULL if it holds
# one even so.
without_environments <- function(x) {
  if (!holds_environment(x)) return(x)
  if (is.environment(x) || is.language(x)) return(NULL)
  for (name in names(Filter(holds_environment, attributes(x)))) attr(x, name) <- NULL
  if (!holds_environment(x)) x
}

# The global environment and those of packages are saved by name, so they do not count.
holds_environment <- function(x) {
  if (is.atomic(x) && is.null(attributes(x))) return(FALSE)
  found <- FALSE
  serialize(x, NULL, refhook = function(reference) {
    found <<- found || is.environment(reference)
    ""
  })
  found
}
