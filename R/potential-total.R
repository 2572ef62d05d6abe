# The whole economy's output, and the weights with which the units add up to it.

# The panel with `total`, and in `kept` the formula that gave it.
read_total <- function(panel, formula, call) {
  read <- read_in_data(panel, formula, "total", call)
  panel$total <- if (!is.null(read)) total_by_period(panel, read$value, call)
  panel$kept$total <- read$kept
  panel
}

gives_total <- function(fit, formula) {
  same_values(read_total(fit$panel, formula, NULL)$total, fit$panel$total)
}

total_by_period <- function(panel, given, call) {
  if (!(is.numeric(given) || (is.logical(given) && all(is.na(given)))) || NCOL(given) != 1) {
    wanted <- "one numeric series, such as a column's name without quotes"
    stop_argument(given, "total", wanted, call)
  }
  n <- nrow(panel$values)
  period <- total_periods(panel, given, call)
  inside <- period >= 1 & period <= n
  period <- period[inside]
  given <- as.double(given)[inside]
  odd <- which(is.nan(given) | is.infinite(given))
  if (length(odd) > 0) {
    stop_input(
      c(
        "{.arg total} is {given[[odd[[1]]]]} in
         {first_few(panel_label(panel, unique(period[odd])))}.",
        i = "Is it the log of zero or of a negative number? Use NA for a missing value."
      ),
      call = call
    )
  }
  found <- group_values(matrix(given), period, n)
  if (any(found$differs)) {
    stop_input(
      c(
        "{.arg total} has differing values in
         {first_few(panel_label(panel, which(found$differs)))}.",
        i = "It is the whole economy's output. Give it in one row of a period, or the same in all."
      ),
      call = call
    )
  }
  c(found$value)
}

# The period of each value. A `ts` has its own dates, and may reach beyond the panel.
total_periods <- function(panel, given, call) {
  if (stats::is.ts(given)) {
    own <- ts_calendar(stats::tsp(given))
    return(seq_along(given) + calendar_offset(own, panel$calendar, "The data and `total`", call))
  }
  if (inherits(given, "zoo")) stop_argument(given, "total", "a ts; convert it with as.ts()", call)
  period <- panel$rows$period %||% seq_len(nrow(panel$values))
  if (length(given) != length(period)) {
    stop_input(
      "{.arg total} must be a ts, or have a value for each of the data's {length(period)}
       {if (is.null(panel$rows)) 'periods' else 'rows'}, not {length(given)}.",
      call = call
    )
  }
  period
}

check_total <- function(panel, pool, call) {
  if (is.null(panel$total)) return(invisible())
  refuse <- function(problem, remedy) {
    stop_input(c(problem, i = remedy), call = call, .envir = parent.frame())
  }
  if (ncol(panel$values) < 2) {
    refuse(
      "{.arg total} needs two or more units that add up to it, but the data have one.",
      "For one region, give a fit of the whole economy as {.arg national}, or add the rest of the
       country as a second unit."
    )
  }
  if (!pool) {
    refuse(
      "{.arg total} ties the units together, so it needs {.code pool = TRUE}.",
      "Pool the units, or leave out {.arg total}."
    )
  }
  if (sum(!is.na(panel$total)) < 2) {
    refuse(
      "{.arg total} needs at least two values within the sample, since only its growth is used.",
      "Check that its dates match the data's, or leave it out."
    )
  }
  frequency <- plain_frequency(panel, matrix(panel$total))
  if (!is.null(frequency)) {
    refuse(
      "{.arg total} is {frequency_name(frequency)}, but it must be
       {frequency_name(panel$frequency)}, like the rows of the data.",
      "Bring the other series to its frequency with {.fn to_frequency}, or leave it out."
    )
  }
}

# The total gets output's checks. In the wrong form or with a break it also disagrees with the
# units, so only the first cause is named.
find_odd_total <- function(fit) {
  panel <- fit$panel
  if (is.null(panel$total)) return(NULL)
  alone <- new_panel(array(panel$total, c(nrow(panel$values), 1, 1)), "total", NULL, panel$calendar)
  remedy <- "`total` must be output in 100 logs. Give it as `total = 100 * log(national_gdp)`."
  odd <- scale_findings(alone, scale_faults(alone, 1), "total", remedy) %||%
    find_breaks(alone, "output") %||%
    total_growth_finding(total_discrepancy(panel, fit$weights))
  rows <- bind_findings(list(odd, seasonal_findings(alone)))
  if (!is.null(rows)) replace(rows, "unit", NA_integer_)
}

total_growth_finding <- function(excess) {
  if (!isTRUE(mean(abs(excess)) > 0.5)) return(NULL)
  message <- sentence(
    "`total` does not grow as the units do together. Its yearly growth is typically %s points from
     their weighted growth, and on average %s %s it.", one_decimal(mean(abs(excess))),
    one_decimal(abs(mean(excess))), if (mean(excess) > 0) "above" else "below"
  )
  remedy <- sentence(
    "The units must make up the whole economy: add the rest of it as a unit. Both must be real
     output, and `weights` the units' shares of it."
  )
  finding("total", message, remedy, series = "total")
}

# Without a total, a pooled panel takes a collapse that lasts a quarter for ordinary noise.
find_missing_total <- function(fit) {
  panel <- fit$panel
  extreme <- if (is_averaged(panel)[[1]]) which(fit$prior$calm == 0)
  if (!is_pooled(fit) || !is.null(panel$total) || length(extreme) == 0) return(NULL)
  message <- sentence(
    "Without `total`, the gap cannot follow the extreme move in %s. It spreads that move over the
     %s, and may be off by a point or two at other dates.",
    first_few(panel_label(panel, extreme)), window_name(panel, series_window(panel, 1))
  )
  remedy <- sprintf(
    "Give the whole economy's %s output as `total`.", frequency_name(panel$frequency)
  )
  finding("total", message, remedy, from = min(extreme), to = max(extreme))
}

# One series has one frequency, so the units' less frequent figures cannot fill in a total.
find_short_total <- function(fit) {
  panel <- fit$panel
  if (!is_regional(fit) || is.null(panel$total) || !is_averaged(panel)[[1]]) return(NULL)
  covered <- matrix(covered_periods(panel)[, , 1], nrow(panel$values)) %*% fit$weights >= 0.5
  lacking <- which(covered & is.na(panel$total))
  unused <- is_averaged(aggregate_economy(fit))[[1]]
  if (length(lacking) < panel$frequency && !unused) return(NULL)
  message <- if (unused) {
    "`total` has fewer values than the units have figures, so the nation is fitted without it."
  } else {
    sprintf(
      "`total` is missing in %s, so there the nation's gap does not rest on output.",
      first_few(panel_label(panel, lacking))
    )
  }
  remedy <- "Give `total` for the whole sample, or start the sample where it does."
  finding("total", message, remedy, series = "total", from = lacking[1], to = rev(lacking)[1])
}

# The total's growth less the units' weighted growth, at output's frequency, wherever units with
# nine tenths of the weight have output. It is over `lag` of output's periods, by default a year.
total_discrepancy <- function(panel, weights, lag = max(1, round(series_frequency(panel, 1)))) {
  window <- series_window(panel, 1)
  total <- rowsum(panel$total, window_index(panel, window)) / window$length
  if (nrow(total) <= lag) return(double())
  growth <- diff(series_matrix(window_panel(panel, window), 1), lag)
  share <- (!is.na(growth)) %*% weights
  excess <- diff(total, lag) - replace(growth, is.na(growth), 0) %*% weights / share
  excess[share >= 0.9 & !is.na(excess)]
}

# The units' shares. With a total and no weights they are shares of output.
potential_weights <- function(panel, call) {
  if (is.null(panel$weights) && !is.null(panel$total)) {
    output <- series_matrix(panel, 1)
    largest <- apply(output, 1, max, -Inf, na.rm = TRUE)
    panel$weights <- exp((output - largest) / 100)
    check_output_shares(panel, call)
  } else if (!is.null(panel$weights) && is_averaged(panel)[[1]]) {
    # Yearly weights, like output, may stand in any row and are known only at the year's end.
    window <- series_window(panel, 1)
    years <- group_values(panel$weights, window_index(panel, window))
    placed <- at_window_ends(panel, window, years$value)
    if (!any(years$differs) && all(colSums(!is.na(placed)) > 0)) panel$weights <- placed
  }
  unit_shares(panel, call)
}

check_output_shares <- function(panel, call) {
  if (!any(stats::complete.cases(panel$weights))) {
    stop_input(
      c(
        "No period has output for every unit, so their shares of {.arg total} are unknown.",
        i = "Give them as {.arg weights}."
      ),
      call = call
    )
  }
}

find_potential_weights <- function(fit) {
  if (is.null(fit$panel$total) || !is.null(fit$panel$weights)) return(find_equal_weights(fit))
  note(
    "weights",
    "No `weights` were given, so each unit weighs as its share of `exp(output / 100)`.",
    "That needs output in one currency. If it is an index, give `weights`."
  )
}
