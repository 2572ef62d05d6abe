# What the potential-output model asks of its data.

# The panel has its one or two `responses`, then the indicators, and last any `employment`. It also
# has `kept`, the formulas that gave `total` and `employment`, for the fit's settings.
read_potential <- function(x, data, weights = NULL, settings = NULL, call) {
  shown <- if (!missing(x)) shown_year_starts(x, data)
  if (!missing(x)) {
    x <- repeat_figures(x, c(output = settings$output_frequency, settings$frequencies, double()))
  }
  panel <- as_reported(as_panel(x, data, weights, call = call, mixed = TRUE))
  own <- panel$series[seq_len(panel$responses %||% length(panel$series))]
  found <- indicator_values(panel, settings$indicators, call)
  employment <- read_employment(panel, settings$employment, call)
  if (is.null(panel$data)) own <- setdiff(own, c(names(found), names(employment$sources)))
  if (!length(own) %in% 1:2) {
    stop_input(
      c(
        "The model takes output, or output and then unemployment, not {length(own)} series.",
        i = "Name further series in {.arg indicators}, as in {.code indicators = ~ inflation}, or
             in {.arg employment}."
      ),
      call = call
    )
  }
  if (!is.null(employment)) found <- c(found, list(employment = employment$values))
  series <- c(own, names(found))
  check_distinct(series, "series", call)
  values <- c(panel$values[, , match(own, panel$series)], unlist(found, use.names = FALSE))
  panel$values <- array(values, c(dim(panel$values)[1:2], length(series)))
  panel$series <- series
  panel$responses <- length(own)
  panel$employment <- if (!is.null(employment)) list(sources = employment$sources)
  panel$kept <- list(employment = employment$kept)
  check_panel_finite(panel, call)
  panel <- place_windows(panel, settings, shown, call)
  withCallingHandlers(
    check_mixed_panel(panel, "Or name its frequency in {.arg frequencies}.", call),
    regcycle_error_input = function(error) signal_findings(plain_frequency_findings(panel))
  )
  read_total(panel, settings$total, call)
}

# An argument that is evaluated in the data: a list of its `value`, its `code` and the formula to be
# `kept`; or NULL. `formula` is a quosure, a kept formula or NULL. `series` stand in for the columns
# of input that has none.
read_in_data <- function(panel, formula, arg, call, series = NULL) {
  if (is.null(formula)) return(NULL)
  code <- argument_code(formula, arg, call)
  value <- if (is.null(series)) {
    given_weights(panel, code, call, arg)
  } else {
    bare_values(evaluate_input(rlang::eval_tidy(code, series), arg, call))
  }
  if (rlang::is_formula(value)) return(read_in_data(panel, value, arg, call, series))
  if (is.null(value)) return(NULL)
  expr <- rlang::quo_squash(code)
  kept <- keep_argument(expr, rlang::quo_get_env(code), names(series %||% panel$data))
  list(value = value, code = expr, kept = kept)
}

argument_code <- function(formula, arg, call) {
  if (!rlang::is_quosure(formula)) {
    if (length(formula) != 2) stop_argument(formula, arg, "a one-sided formula", call)
    return(rlang::as_quosure(restore_formula(formula)))
  }
  expr <- rlang::quo_get_expr(formula)
  if (!is_call_to(expr, "~")) return(formula)
  argument_code(eval(expr, rlang::quo_get_env(formula)), arg, call)
}

# A value for each input row, by period within unit.
row_values <- function(panel, value, name, call) {
  check_numeric(value, name, call, function(rows) paste("row", rows))
  if (NCOL(value) > 1 || length(value) != nrow(panel$data)) {
    stop_argument(value, name, "one series, with a value for each row of the data", call)
  }
  cells <- panel$rows$period + nrow(panel$values) * (panel$rows$unit - 1)
  replace(rep(NA_real_, prod(dim(panel$values)[1:2])), cells, as.double(value))
}

# A named list with each indicator's values, by period within unit.
indicator_values <- function(panel, formula, call) {
  if (is.null(formula)) return(list())
  if (!rlang::is_formula(formula, lhs = FALSE)) {
    stop_argument(formula, "indicators", "a one-sided formula such as ~ inflation, or NULL", call)
  }
  terms <- summands(formula[[2]])
  names(terms) <- vapply(terms, expr_name, "")
  if (length(terms) > 6) {
    stop_input("{.arg indicators} names {length(terms)} series; the limit is 6.", call = call)
  }
  if (is.null(panel$data)) {
    absent <- setdiff(names(terms), panel$series)
    if (length(absent) > 0) stop_input("{.arg x} has no series {.var {absent}}.", call = call)
    return(Map(function(name) panel$values[, , match(name, panel$series)], names(terms)))
  }
  env <- environment(restore_formula(formula))
  column <- function(term, name) row_values(panel, panel_column(panel, term, env, call), name, call)
  Map(column, terms, names(terms))
}

gives_indicators <- function(fit, formula) {
  panel <- as_reported(fit$panel)
  found <- unlist(indicator_values(panel, formula, NULL), use.names = FALSE)
  same_values(found, c(panel$values[, , series_kinds(panel) == "indicator"]))
}

# "output", "unemployment", "indicator" or "employment" for each series.
series_kinds <- function(panel) {
  responses <- c("output", "unemployment")[seq_len(panel$responses)]
  employment <- if (!is.null(panel$employment)) "employment"
  count <- length(panel$series) - length(c(responses, employment))
  c(responses, rep("indicator", count), employment)
}

check_potential_panel <- function(panel, settings, early, call) {
  if (panel$frequency < 1 || panel$frequency > 12) {
    stop_input(
      c(
        "The model takes annual to monthly data, but these are {frequency_name(panel$frequency)}.",
        i = "{.fn to_frequency} converts them."
      ),
      call = call
    )
  }
  check_periods(panel, 4, call)
  if (!early) check_enough_figures(panel, call)
  check_panel_varies(panel, call, early)
  huge <- which(colSums(abs(panel$values) > 1e15, na.rm = TRUE) > 0)
  if (length(huge) > 0) {
    stop_input("{series_labels(panel, huge)} is too large. Rescale it.", call = call)
  }
  if (!isFALSE(settings$pool) && ncol(panel$values) > 1) {
    if (!isTRUE(settings$pool)) check_no_employment(panel, call)
    check_not_national(panel, call)
  }
  if (!early) check_nation_settings(panel, settings, call)
  check_total(panel, !isFALSE(settings$pool), call)
}

check_nation_settings <- function(panel, settings, call) {
  given <- intersect(c("national", "adds_up"), names(settings))
  if (length(given) > 0 && !isTRUE(settings$pool)) {
    stop_input("{.arg {given}} {?is/are} used only with {.code pool = TRUE}.", call = call)
  }
  if (isTRUE(settings$adds_up) && ncol(panel$values) == 1) {
    stop_input("{.code adds_up = TRUE} needs two or more units, not one.", call = call)
  }
  if (!is.null(panel$total) && inherits(settings[["national"]], "regcycle_fit")) {
    stop_input(
      c(
        "{.arg total} and {.arg national} both give the nation's output.",
        i = "Leave out {.arg total}."
      ),
      call = call
    )
  }
}

# Copies of one series would count as many independent witnesses.
check_not_national <- function(panel, call) {
  for (k in seq_along(panel$series)) {
    x <- panel$values[, , k]
    alike <- abs(x - rowMeans(x, na.rm = TRUE)) <= 1e-10 * abs(x)
    if (sum(rowSums(!is.na(x)) > 1) > 3 && all(alike, na.rm = TRUE)) {
      stop_input(
        c(
          "{.code {panel$series[[k]]}} is the same in every unit.",
          i = "A pooled panel needs each unit's own series. Drop it, or use {.code pool = FALSE}."
        ),
        call = call
      )
    }
  }
}
