# What belongs to the units of a panel: weights and covariates.

# `given` has a value per row of the data, a value per unit by name, or a series per unit by name.
panel_weights <- function(panel, given, call) {
  if (is.null(panel$units)) {
    stop_input("{.arg weights} weigh units, but the data have none.", call = call)
  }
  if (!is.numeric(given)) {
    stop_argument(given, "weights", "numeric, such as a column's name without quotes", call)
  }
  size <- dim(panel$values)
  weights <- matrix(NA_real_, size[[1]], size[[2]])
  if (!is.null(panel$data) && length(given) == nrow(panel$data) && NCOL(given) == 1) {
    weights[cbind(panel$rows$period, panel$rows$unit)] <- as.double(given)
  } else if (is.matrix(given)) {
    weights <- weight_series(panel, given, weights, call)
  } else if (!is.null(names(given))) {
    weights[] <- rep(given[match_units(panel, names(given), "weights", call)], each = size[[1]])
  } else {
    stop_argument(given, "weights", "a column of the data, or have the units as its names", call)
  }
  check_weights(panel, weights, call)
}

weight_series <- function(panel, given, weights, call) {
  block <- series_block(given, "weights", call)
  columns <- match_units(panel, colnames(given), "weights", call)
  period <- seq_len(nrow(block$values))
  if (!is.na(block$calendar$frequency)) {
    period <- period + calendar_offset(block$calendar, panel$calendar, "`x` and `weights`", call)
  } else if (length(period) != nrow(weights)) {
    stop_input("{.arg weights} must have a row for each of {nrow(weights)} periods.", call = call)
  }
  inside <- period >= 1 & period <= nrow(weights)
  weights[period[inside], ] <- unclass(block$values)[inside, columns]
  weights
}

check_weights <- function(panel, weights, call) {
  odd <- which(weights < 0 | is.infinite(weights) | is.nan(weights))
  if (length(odd) > 0) {
    stop_input(
      "{.arg weights} must be finite and not negative, but is {weights[[odd[[1]]]]} for
       {cell_labels(panel, odd)}.",
      call = call
    )
  }
  none <- colSums(!is.na(weights)) == 0
  if (any(none)) {
    stop_input(
      "{.arg weights} is missing in every period for {first_few(panel$units[none], quote = TRUE)}.",
      call = call
    )
  }
  if (!any(weights > 0, na.rm = TRUE)) stop_input("{.arg weights} are all zero.", call = call)
  weights
}

# Where each unit of the panel stands among `labels`. Labels of other units are ignored.
match_units <- function(panel, labels, arg, call) {
  units <- bare_values(panel$units)
  # Labelled units answer to their codes too.
  found <- function(units, labels) sum(units %in% labels)
  if (is_labelled(labels)) {
    named <- labelled_units(labels)
    labels <- bare_values(labels)
    if (found(units, named) >= found(units, labels)) labels <- named
  }
  codes <- unit_codes(panel)
  if (found(codes, labels) > found(units, labels)) units <- codes
  if (!is.numeric(units) || !is.numeric(labels)) {
    labels <- as.character(labels)
    # names() writes 100000 as "1e+05".
    units <- ifelse(as.character(units) %in% labels, as.character(units), unit_text(units))
  }
  position <- match(units, labels)
  if (anyNA(position)) {
    stop_input(
      "{.arg {arg}} has nothing for {first_few(units[is.na(position)], quote = TRUE)}.",
      call = call
    )
  }
  twice <- intersect(units, labels[duplicated(labels)])
  if (length(twice) > 0) {
    stop_input(
      "{.arg {arg}} must list each unit once, but repeats {first_few(twice, quote = TRUE)}.",
      call = call
    )
  }
  position
}

# The variables of a one-sided formula, with a row per unit in the panel's order. They come from
# `covariates`, else from the panel's data. A dot stands for every column of `covariates`.
unit_covariates <- function(panel, formula, covariates = NULL, call = caller_env()) {
  if (!rlang::is_formula(formula, lhs = FALSE)) {
    stop_argument(formula, "membership", "a one-sided formula such as ~ oil", call)
  }
  wanted <- all.vars(formula)
  table <- data.frame(row.names = seq_len(dim(panel$values)[[2]]))
  if (length(wanted) == 0) return(table)
  source <- if (is.null(covariates)) panel$data else covariate_rows(panel, covariates, call)
  if (!is.null(covariates) && "." %in% wanted) wanted <- union(setdiff(wanted, "."), names(source))
  absent <- setdiff(wanted, names(source))
  if (length(absent) > 0) {
    stop_input(
      "{.arg {if (is.null(covariates)) 'data' else 'covariates'}} has no column {.var {absent}}.",
      call = call
    )
  }
  for (name in wanted) {
    value <- blank_declared(source[[name]])
    if (!is.atomic(value) || !is.null(dim(value))) stop_argument(value, name, "a vector", call)
    if (is.null(covariates)) value <- unit_constant(panel, value, name, call)
    table[[name]] <- check_covariate(panel, value, name, call)
  }
  table
}

# The rows of `covariates` for the panel's units, without the column that names them.
covariate_rows <- function(panel, covariates, call) {
  if (is.matrix(covariates)) covariates <- as.data.frame(covariates)
  table <- input_table(covariates, call, "covariates")
  key <- intersect(panel$unit_name, names(table))
  if (length(key) == 0 && is.character(attr(covariates, "row.names"))) {
    return(table[match_units(panel, rownames(covariates), "covariates", call), ])
  }
  if (is.null(panel$unit_name)) {
    forms <- function(x) c(as.character(bare_values(x)), as.character(labelled_units(x)))
    hits <- vapply(table, function(x) sum(panel$units %in% forms(x)), 0)
    key <- names(table)[which.max(hits)][any(hits > 0)]
  }
  if (length(key) == 0) {
    stop_input(
      "{.arg covariates} needs a column {.var {panel$unit_name %||% 'unit'}} that names the units.",
      call = call
    )
  }
  table[match_units(panel, table[[key]], "covariates", call), names(table) != key]
}

unit_constant <- function(panel, value, name, call) {
  seen <- which(!is.na(value))
  unit <- panel$rows$unit[seen]
  own <- value[seen][match(seq_len(dim(panel$values)[[2]]), unit)]
  varies <- sort(unique(unit[value[seen] != own[unit]]))
  if (length(varies) > 0) {
    stop_input(
      c(
        "{.var {name}} changes over time for {first_few(panel$units[varies], quote = TRUE)}.",
        i = "A covariate has one value per unit, such as its mean."
      ),
      call = call
    )
  }
  own
}

check_covariate <- function(panel, value, name, call) {
  odd <- is.na(value) | is.infinite(value)
  if (any(odd)) {
    stop_input(
      "The covariate {.var {name}} is missing or infinite for
       {first_few(panel$units[odd], quote = TRUE)}.",
      call = call
    )
  }
  if (is.character(value)) {
    # Mostly numbers, with a stray "n/a": as a factor it would get a level for every unit.
    if (mean(!is.na(suppressWarnings(as.double(trim_text(value))))) > 0.5) {
      check_not_text(value, name, call, function(rows) quoted(panel$units[rows]))
    }
    value <- factor(value, sort(unique(value), method = "radix"))
  }
  if (is.factor(value)) droplevels(value) else value
}

# Each unit's mean share of the weights, over the periods in which all units have one, if any.
unit_shares <- function(panel, call) {
  weights <- panel$weights %||% matrix(1, 1, ncol(panel$values))
  usable <- rowSums(weights, na.rm = TRUE) > 0
  complete <- usable & stats::complete.cases(weights)
  weights <- weights[if (any(complete)) complete else usable, , drop = FALSE]
  shares <- colMeans(weights / rowSums(weights, na.rm = TRUE), na.rm = TRUE)
  if (anyNA(shares)) {
    stop_input(
      "{.arg weights} has no value for {first_few(panel$units[is.na(shares)], quote = TRUE)}.",
      call = call
    )
  }
  shares / sum(shares)
}
