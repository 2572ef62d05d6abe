# Lags, leads, differences and running sums in the user's code. They go by rows, which are right
# only within a unit and in time order. They are found by running the code on rearranged and altered
# rows, so a function of any name is judged by what it does. A refusal needs three findings:
#   1. A row's value changes when the units, or a unit's periods, are put in another order. That
#      clears scale(x), growth_rate(), and lags that were taken by unit.
#   2. The code reads neighbouring rows wherever they stand. That clears x / x[1].
#   3. That row's value does use another unit, or a later period.

# `value` is what `expr` gave for the rows of `panel`.
check_lags <- function(value, expr, env, panel, call,
                       evaluate = function(mask) eval(expr, mask, env)) {
  n <- nrow(panel$data)
  if (!is.numeric(value) || NROW(value) != n || is_elementwise(expr, env)) return(invisible())
  mask <- row_mask(expr, panel$data, env, evaluate)
  trial <- new_row_trial(value, mask, evaluate, panel$rows)
  name <- expr_name(expr)
  if (has_idle_lag(trial, value)) stop_idle_lag(name, call)
  if (!picks_rows(expr, mask, env)) check_row_order(trial, name, panel, call)
}

check_row_order <- function(trial, name, panel, call) {
  across <- moved_rows(trial, units_reversed(panel$rows))
  along <- moved_rows(trial, periods_sorted(panel$rows))
  # Random numbers differ from run to run, whatever the order.
  if (length(c(across, along)) == 0 || any(trial$changes(identity))) return(invisible())
  slides <- reads_neighbours(trial, swaps_in_unit(trial))
  half <- length(trial$unit) / 2
  if (length(across) > 0 && (slides || reads_neighbours(trial, swaps_in_period(trial), half))) {
    check_within_units(trial, across, name, panel, call)
  }
  if (length(along) > 0 && slides) check_time_order(trial, along, name, panel, call)
  invisible()
}

# Whether `expr` picks rows by stored positions, as x[sorted] does. Moving rows would spoil them.
picks_rows <- function(expr, mask, env) {
  if (!is.call(expr)) return(FALSE)
  if (is_call_to(expr, "[") && (is.symbol(expr[[3]]) || is_call_to(expr[[3]], "$"))) {
    stored <- any(code_variables(expr[[3]]) %in% names(mask))
    if (stored && is.numeric(try_quietly(eval(expr[[3]], mask, env)))) return(TRUE)
  }
  any(vapply(as.list(expr), picks_rows, NA, mask, env))
}

# `changes(f, order)` says which rows get another value once `f` is applied to every column. `order`
# is that in which `f` leaves the rows. Code that fails shows no change.
new_row_trial <- function(value, mask, evaluate, rows) {
  n <- NROW(value)
  as_matrix <- function(x) matrix(as.double(bare_values(x)), n)
  value <- as_matrix(value)
  tolerance <- 1e-9 * (abs(value) + mean(abs(value[is.finite(value)])))
  tolerance[!is.finite(tolerance)] <- 0
  run <- function(f) {
    new <- try_quietly(evaluate(map_columns(mask, n, f)))
    if (is.numeric(new) && length(new) == length(value)) as_matrix(new)
  }
  differs <- function(new) {
    same <- new == value | abs(new - value) <= tolerance | (is.na(new) & is.na(value))
    rowSums(is.na(same) | !same) > 0
  }
  changes <- function(f, order = seq_len(n)) {
    new <- run(f)
    if (is.null(new)) logical(n) else differs(new[order(order), , drop = FALSE])
  }
  c(rows, list(seen = rowSums(!is.na(value)) > 0, run = run, differs = differs, changes = changes))
}

# The rows with a value that is another when the rows come in this `order`.
moved_rows <- function(trial, order) {
  if (!is.unsorted(order)) return(integer())
  which(trial$changes(function(x) reorder_rows(x, order), order) & trial$seen)
}

reorder_rows <- function(x, order) {
  values <- unclass(x)
  values <- if (length(dim(x)) == 2) values[order, , drop = FALSE] else values[order]
  kept <- attributes(x)
  kept$names <- names(values)
  if (!is.null(plm_index(x))) kept$index <- plm_index(x)[order, ]
  `attributes<-`(values, kept)
}

# The last unit first: in each period, if the rows come period by period.
units_reversed <- function(rows) {
  unit <- match(rows$unit, unique(rows$unit))
  by_period <- is.unsorted(unit) && !(is.unsorted(rows$period) && is.unsorted(-rows$period))
  if (by_period) order(match(rows$period, unique(rows$period)), -unit) else order(-unit)
}

# Each unit keeps its places in the table, and fills them in time order.
periods_sorted <- function(rows) {
  replace(seq_along(rows$unit), order(rows$unit), order(rows$unit, rows$period))
}

# Pairs of rows, as a matrix: two apart in one unit and clear of its first row, or in one period.
swaps_in_unit <- function(trial) {
  rows <- order(trial$unit)
  unit <- trial$unit[rows]
  at <- which(duplicated(unit) & unit == unit[seq_along(unit) + 2])
  cbind(rows[at], rows[at + 2])
}

swaps_in_period <- function(trial) {
  rows <- order(trial$period)
  at <- which(diff(trial$period[rows]) == 0)
  cbind(rows[at], rows[at + 1])
}

# Whether swapping two rows changes others, up to `most` of them, in many parts of the table.
reads_neighbours <- function(trial, swaps, most = Inf) {
  swaps <- swaps[trial$seen[swaps[, 1]] | trial$seen[swaps[, 2]], , drop = FALSE]
  if (nrow(swaps) == 0) return(FALSE)
  # Unevenly spread, so as not to fall on the same period of several units.
  tried <- unique(ceiling(nrow(swaps) * ((1:12 * 0.618034) %% 1)))
  felt <- vapply(tried, function(k) {
    pair <- swaps[k, ]
    order <- replace(seq_along(trial$unit), pair, rev(pair))
    others <- sum(trial$changes(function(x) reorder_rows(x, order), order)[-pair])
    others > 0 && others <= most
  }, NA)
  sum(felt) >= 4 || mean(felt) > 0.5
}

# The first of some `suspects` whose value uses the rows that `others(row)` marks; else NULL.
first_user <- function(trial, suspects, others) {
  Find(function(row) {
    marked <- others(row)
    felt <- function(share) {
      trial$changes(function(x) {
        if (!is.numeric(x)) return(x)
        values <- as.vector(unclass(x))
        `attributes<-`(values + marked * share * (abs(values) + 0.01), attributes(x))
      })[[row]]
    }
    felt(0.37) || felt(-0.73)
  }, utils::head(suspects, 10))
}

check_within_units <- function(trial, suspects, name, panel, call) {
  suspects <- suspects[order(duplicated(trial$unit[suspects]))]
  row <- first_user(trial, suspects, function(row) trial$unit != trial$unit[[row]])
  if (is.null(row)) return(invisible())
  stop_formula(
    c(
      "{.code {name}} runs across units: its value for {input_row_label(panel, row)} uses the rows
       of another.",
      i = "A lag, lead, difference or running sum in a formula sees the whole column, even of a
           grouped table.",
      i = "Use {.fn growth_rate}, or make the column first, by unit and in time order."
    ),
    call = call
  )
}

# Code that reads only the past may be meant for this order, as a lead is where the newest is first.
check_time_order <- function(trial, suspects, name, panel, call) {
  rows <- order(trial$unit)
  back <- rows[-1][diff(trial$period[rows]) < 0 & diff(trial$unit[rows]) == 0]
  suspects <- suspects[order(!suspects %in% back)]
  row <- first_user(trial, suspects, function(row) trial$period > trial$period[[row]])
  problem <- sprintf(
    "`%s` depends on the order of the rows, which are not in time order: see %s.",
    name, input_row_label(panel, row %||% back[[1]])
  )
  remedy <- "Use `growth_rate()`, or sort the rows by time before taking a lag or a difference."
  if (!is.null(row)) stop_formula(c("{problem}", i = remedy), call = call)
  effect <- "It reads earlier periods, even if it is written as a lead."
  signal_findings(finding("order", paste(problem, effect), remedy))
}

input_row_label <- function(panel, row) {
  groups <- if (!is.null(panel$units)) list(labels = panel$units, index = panel$rows$unit)
  row_label(list(calendar = panel$calendar, period = panel$rows$period), groups, row)
}

# stats::lag() moves a series' dates and not its values. It was idle if it was called, and the
# result is the same without it, or if it left its dates on a plain vector.
has_idle_lag <- function(trial, value) {
  called <- dated <- FALSE
  watch <- function(x) {
    dated <<- dated || !is.null(attr(x, "tsp"))
    if (!is.numeric(x) || (is.object(x) && !stats::is.ts(x))) return(x)
    structure(x, class = c("regcycle_watched", oldClass(x)))
  }
  new <- withCallingHandlers(trial$run(watch), regcycle_lag = function(signal) called <<- TRUE)
  if (called && !is.null(new)) return(!any(trial$differs(new)))
  !dated && has_shifted_dates(value)
}

has_shifted_dates <- function(x) {
  tsp <- attr(x, "tsp")
  !is.object(x) && !is.null(tsp) && tsp[[1]] != 1 && tsp[[3]] == 1
}

#' @exportS3Method stats::lag regcycle_watched
lag.regcycle_watched <- function(x, k = 1, ...) { # nolint: object_name.
  if (any(k != 0)) rlang::signal("", "regcycle_lag")
  x
}

stop_idle_lag <- function(name, call) {
  stop_formula(
    c(
      "{.code {name}} calls {.fn stats::lag}, which leaves a column's values where they are.",
      i = "Use {.fn growth_rate}, or make the lagged column first, by unit and in time order."
    ),
    call = call
  )
}
