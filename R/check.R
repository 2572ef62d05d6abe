# Checks of single arguments. Each returns the value, or raises `regcycle_error_input`.

stop_argument <- function(x, arg, wanted, call) {
  stop_input("{.arg {arg}} must be {wanted}, not {describe(x)}.", call = call)
}

is_number <- function(x) {
  is.numeric(x) && length(x) == 1 && is.finite(x)
}

check_flag <- function(x, arg = rlang::caller_arg(x), call = caller_env()) {
  if (!rlang::is_bool(x)) stop_argument(x, arg, "TRUE or FALSE", call)
  as.vector(x)
}

# A finite number strictly between `above` and `below`.
check_number <- function(x, above = -Inf, below = Inf, arg = rlang::caller_arg(x),
                         call = caller_env()) {
  if (!is_number(x) || x <= above || x >= below) {
    limits <- c(if (above > -Inf) paste("above", above), if (below < Inf) paste("below", below))
    stop_argument(x, arg, trimws(paste("a number", paste(limits, collapse = " and "))), call)
  }
  as.double(x)
}

# A whole number from `min` to `max`.
check_count <- function(x, min = 1, max = .Machine$integer.max, arg = rlang::caller_arg(x),
                        call = caller_env()) {
  if (!is_number(x) || x != round(x) || x < min || x > max) {
    stop_argument(x, arg, paste("a whole number from", big(min), "to", big(max)), call)
  }
  as.integer(x)
}

check_choice <- function(x, choices, arg = rlang::caller_arg(x), call = caller_env()) {
  if (!rlang::is_string(x) || !x %in% choices) {
    stop_argument(x, arg, paste0("\"", choices, "\"", collapse = " or "), call)
  }
  as.vector(x)
}

# Periods a year, of those that months make up.
check_frequency <- function(x, arg = rlang::caller_arg(x), call = caller_env()) {
  if (!is_number(x) || !x %in% c(1, 2, 4, 12)) stop_argument(x, arg, "1, 2, 4 or 12", call)
  as.double(x)
}

check_level <- function(level, call = caller_env()) {
  check_number(level, 0, 1, arg = "conf.level", call = call)
}

# A seed; NULL draws one from R's stream, so that set.seed() is obeyed.
check_seed <- function(seed, call = caller_env()) {
  limit <- .Machine$integer.max
  check_count(seed %||% sample.int(limit, 1), min = -limit, arg = "seed", call = call)
}

check_threads <- function(threads, call = caller_env()) {
  arg <- if (is.null(threads)) "options(regcycle.threads)" else "threads"
  check_count(threads %||% getOption("regcycle.threads", 2), max = 1024, arg = arg, call = call)
}

# A misspelt argument must not vanish into `...`.
check_no_dots <- function(..., call = caller_env()) {
  if (...length() > 0) {
    given <- ...names() %||% character(...length())
    given[is.na(given) | given == ""] <- "(unnamed)"
    stop_input("Unknown argument{?s}: {.arg {given}}.", call = call)
  }
}

# The same for tidy() and glance(). Makers of tables, such as modelsummary, pass these their own
# options, which change nothing here: intervals are always given where there are any.
check_table_dots <- function(..., call = caller_env()) {
  given <- rlang::enquos(...)
  theirs <- c("conf.int", "conf.level", "vcov", "coef_rename", "gof_map")
  rlang::exec(check_no_dots, !!!given[!names(given) %in% theirs], call = call)
}

check_installed <- function(package, call = caller_env()) {
  if (!requireNamespace(package, quietly = TRUE)) {
    stop_regcycle("This needs the {.pkg {package}} package. Install it.", "package", call = call)
  }
}

# The arguments `given` in a method's `...`, matched to the `known` ones as R would match them: by
# name, by the start of a name, or by position.
match_options <- function(given, known, call) {
  signature <- rlang::new_function(rlang::rep_named(c(known, "..."), list(NULL)), NULL)
  places <- stats::setNames(as.list(seq_along(given)), names(given))
  matched <- tryCatch(
    as.list(match.call(signature, as.call(c(quote(f), places)), expand.dots = FALSE))[-1],
    error = function(error) stop_input("An argument is given twice.", parent = error, call = call)
  )
  rlang::exec(check_no_dots, !!!matched[["..."]], call = call)
  lapply(matched, function(place) given[[place]])
}

is_within <- function(x, sizes, low, high) {
  is.numeric(x) && length(x) %in% sizes && isTRUE(all(x >= low & x <= high))
}

# Makes a prior again with the function named `maker`, in case its fields were edited.
check_prior <- function(prior, maker, call) {
  known <- all(names(prior) %in% names(formals(maker))) && !anyDuplicated(names(prior))
  if (!inherits(prior, paste0("regcycle_", maker)) || !is.list(prior) || !known) {
    stop_argument(prior, "prior", paste0("made by ", maker, "()"), call)
  }
  do.call(maker, unclass(prior), quote = TRUE)
}

check_bootstrap <- function(level, replicates, seed, call = caller_env()) {
  list(
    level = check_level(level, call),
    replicates = check_count(replicates, min = 19, max = 1e6, call = call),
    seed = check_seed(seed, call)
  )
}
