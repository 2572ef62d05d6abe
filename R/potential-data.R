# What the potential-output model asks of its data.

# The panel, with the indicators after its one or two `responses`.
read_potential <- function(x, data, weights = NULL, settings = NULL, call) {
  if (!missing(x)) x <- repeat_output(x, settings$output_frequency)
  panel <- as_reported(as_panel(x, data, weights, call = call, mixed = TRUE))
  found <- indicator_values(panel, settings$indicators, call)
  own <- panel$series[seq_len(panel$responses %||% length(panel$series))]
  if (is.null(panel$data)) own <- setdiff(own, names(found))
  if (!length(own) %in% 1:2) {
    stop_input(
      c(
        "The model takes output, or output and then unemployment, not {length(own)} series.",
        i = "Name further series in {.arg indicators}, as in {.code indicators = ~ inflation}."
      ),
      call = call
    )
  }
  series <- c(own, names(found))
  check_distinct(series, "series", call)
  values <- c(panel$values[, , match(own, panel$series)], unlist(found, use.names = FALSE))
  panel$values <- array(values, c(dim(panel$values)[1:2], length(series)))
  panel$series <- series
  panel$responses <- length(own)
  check_panel_finite(panel, call)
  panel <- place_output(panel, settings$output_frequency, call)
  withCallingHandlers(
    check_mixed_panel(panel, panel$responses, call),
    regcycle_error_input = function(error) signal_findings(plain_frequency_finding(panel))
  )
  read_total(panel, settings$total, call)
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
  cells <- panel$rows$period + nrow(panel$values) * (panel$rows$unit - 1)
  column <- function(term, name) {
    value <- panel_column(panel, term, env, call)
    check_numeric(value, name, call, function(rows) paste("row", rows))
    if (NCOL(value) > 1) stop_argument(value, name, "one series", call)
    replace(rep(NA_real_, prod(dim(panel$values)[1:2])), cells, as.double(value))
  }
  Map(column, terms, names(terms))
}

gives_indicators <- function(fit, formula) {
  found <- unlist(indicator_values(fit$panel, formula, NULL), use.names = FALSE)
  same_values(found, c(fit$panel$values[, , -seq_len(fit$panel$responses)]))
}

# "output", "unemployment" or "indicator" for each series.
series_kinds <- function(panel) {
  responses <- c("output", "unemployment")[seq_len(panel$responses)]
  c(responses, rep("indicator", length(panel$series) - panel$responses))
}

check_potential_panel <- function(panel, pool, early, call) {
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
  if (!early) check_enough_years(panel, call)
  check_panel_varies(panel, call, early)
  huge <- which(colSums(abs(panel$values) > 1e15, na.rm = TRUE) > 0)
  if (length(huge) > 0) {
    stop_input("{series_labels(panel, huge)} is too large. Rescale it.", call = call)
  }
  if (pool && ncol(panel$values) > 1) check_not_national(panel, call)
  check_total(panel, pool, call)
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
