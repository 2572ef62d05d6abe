#' The sources of potential growth
#'
#' Splits the trend growth of a [potential_output()] fit that has `employment` into the parts that
#' come from labour and from productivity and, if you give its stock, from capital.
#'
#' Potential output is trend employment times trend productivity. Without `capital`, `"labour"` is
#' the growth of trend employment, and `"productivity"` is that of trend output per worker, or per
#' hour if `employment` is in hours.
#'
#' A message says when employment covers only part of the sample, since elsewhere the data do not
#' tell the two apart.
#'
#' With `capital`, the split is that of a Cobb-Douglas production function. `"labour"` is
#' `labour_share` times the growth of trend employment, `"capital"` is `1 - labour_share` times the
#' growth of the stock, and `"productivity"` is the rest, which is trend total factor productivity.
#' The stock is taken as data and is not smoothed, so its part has no interval, and any noise in it
#' passes to productivity with the opposite sign.
#'
#' The stock's growth in a period is the change in its mean log from the period before; in its first
#' period, it is the change to the next. A stock that is less frequent than the fit has the same
#' growth throughout each of its periods. Periods that it does not cover are left out, with a
#' message.
#'
#' @param fit A fit from [potential_output()] that has `employment`.
#' @param capital `NULL`, or the real capital stock in levels and any units: a data frame with
#'   `time` and `value` (or `stock`), or a `ts`. For several units, the data frame also has `unit`;
#'   without it, the stock is the aggregate's.
#' @param labour_share A number between 0 and 1: labour's share of income. Only `capital` uses it.
#' @param by A string: `"aggregate"` or `"unit"`.
#' @inheritParams sampled-methods
#' @param object The result of `growth_sources()`.
#' @param units,recessions See [plots].
#' @param ... Not used.
#' @return A tibble of class `regcycle_sources`, with `time`, `unit`, `source`, `estimate`,
#'   `std.error`, `conf.low` and `conf.high`, in percent a year. The estimates are posterior means,
#'   and in each period they add up to the `"growth"` of [components()][trend-cycle]. `autoplot()`
#'   stacks them under that sum, as does `autoplot(fit, "sources")`.
#' @examples
#' # Simulated employment: a steadily growing labour force, less the unemployed.
#' us <- subset(us_macro, date >= "1995-01-01")
#' us$employed <- 130 * 1.002^seq_len(nrow(us)) * (1 - us$unemployment / 100)
#' fit <- potential_output(
#'   cbind(output = 100 * log(gdp), unemployment) ~ date, us,
#'   employment = 100 * log(employed), seed = 1
#' )
#' sources <- growth_sources(fit)
#' subset(sources, time == max(time))
#' autoplot(sources)
#' @export
growth_sources <- function(fit, capital = NULL, labour_share = 0.65, by = "aggregate",
                           conf.level = 0.9) {
  sources_table(fit, capital, labour_share, by, conf.level, environment())
}

sources_table <- function(fit, capital, labour_share, by, level, call) {
  fit <- check_fit(fit, "regcycle_potential", "potential_output()", call = call)
  labour_share <- check_number(labour_share, 0, 1, arg = "labour_share", call = call)
  options <- path_options(potential_model()$options, list(by = by, conf.level = level), call = call)
  if (is.null(fit$panel$employment)) {
    stop_input(
      c(
        "The sources of growth need employment, but {.arg fit} has none.",
        i = "Refit with {.code update(fit, employment = 100 * log(employed))}."
      ),
      call = call
    )
  }
  growth <- if (!is.null(capital)) capital_growth(fit, capital, options$by, call)
  options$labour_share <- if (is.null(capital)) 1 else labour_share
  paths <- potential_paths(fit, options, call)
  ends <- c("estimate", "conf.low", "conf.high")
  parts <- lapply(paths$components[c("labour", "productivity")], `[`, c(ends, "std.error"))
  if (!is.null(capital)) {
    part <- (1 - labour_share) * array(growth, c(dim(growth), 1))
    parts$productivity[ends] <- lapply(parts$productivity[ends], `-`, part)
    parts$capital <- list(estimate = part)
  }
  shown <- if (!is.null(capital)) !is.na(growth)
  table <- paths_table(fit$panel, new_paths(parts, paths$units, shown = shown))
  table$series <- NULL
  names(table)[names(table) == "component"] <- "source"
  note <- unobserved_note(fit$panel)
  if (!is.null(note)) inform_regcycle("{note}", "sources")
  tibble::new_tibble(table, unobserved = note, nrow = nrow(table), class = "regcycle_sources")
}

# What to say if employment starts a year or more after the sample does, or ends that much sooner.
unobserved_note <- function(panel) {
  covered <- covered_periods(panel)[, , length(panel$series), drop = FALSE]
  seen <- which(rowSums(covered) == ncol(covered))
  slack <- if (length(seen) > 0) max(min(seen) - 1, nrow(covered) - max(seen)) else Inf
  if (slack < panel$frequency) return(NULL)
  if (length(seen) == 0) return("Where employment is missing, the split rests on the prior.")
  sprintf("Outside %s employment is missing, and the split rests on the prior.",
          span_label(panel, seen))
}

# The stock's growth in percent a year, as a matrix of the fit's periods by its units, or by one
# column for the aggregate.
capital_growth <- function(fit, capital, by, call) {
  panel <- fit$panel
  stock <- read_capital(capital, call)
  units <- capital_units(panel, unique(stock$unit), by, call)
  own <- !anyNA(units)
  growth <- vapply(units, function(unit) {
    stock_growth(stock, if (own) unit_text(stock$unit) == unit else TRUE, panel, call)
  }, double(nrow(panel$values)), USE.NAMES = FALSE)
  if (own && by == "aggregate") growth <- growth %*% fit$weights
  report_uncovered(panel, growth, call)
  growth
}

# The labels of the units whose stocks are wanted, or NA if one stock is the whole fit's.
capital_units <- function(panel, given, by, call) {
  several <- ncol(panel$values) > 1
  if (several && !anyNA(given)) {
    absent <- setdiff(unit_text(panel$units), unit_text(given))
    if (length(absent) == 0) return(unit_text(panel$units))
    stop_input("{.arg capital} has no stock for {first_few(absent, quote = TRUE)}.", call = call)
  }
  if (length(given) > 1 || several && by == "unit") {
    wanted <- if (several) "a column `unit`" else "one unit, as the fit has" # nolint: object_usage.
    stop_input("{.arg capital} must have {wanted}.", call = call)
  }
  NA
}

read_capital <- function(capital, call) {
  if (stats::is.ts(capital) && NCOL(capital) == 1) {
    time <- calendar_time(ts_calendar(stats::tsp(capital)), seq_along(capital))
    capital <- data.frame(time = time, value = c(capital))
  }
  if (is.data.frame(capital) && !"value" %in% names(capital)) {
    names(capital)[names(capital) == "stock"] <- "value"
  }
  series <- split_series(capital, "capital", call)
  if (length(series) > 1) stop_argument(capital, "capital", "a table of one series", call)
  stock <- place_series(series[[1]], call)
  odd <- which(stock$value <= 0)
  if (length(odd) > 0) {
    stop_input(
      "{.arg capital} must be a positive stock in levels, but is not in
       {first_few(unique(calendar_label(stock$calendar, stock$period[odd])))}.",
      call = call
    )
  }
  stock
}

# For the `rows` of one unit. Changes are taken between the longer of the stock's and the fit's
# periods.
stock_growth <- function(stock, rows, panel, call) {
  if (stock$calendar$kind != "month" || panel$calendar$kind != "month") {
    stop_input("{.arg capital} and the fit must both be dated in months or longer.", call = call)
  }
  step <- max(stock$calendar$step, panel$calendar$step)
  place <- function(calendar, periods) (calendar$start + (periods - 1) * calendar$step) %/% step
  at <- place(stock$calendar, stock$period[rows])
  logs <- split(100 * log(stock$value[rows]), factor(at, min(at):max(at)))
  whole <- lengths(logs) == step / stock$calendar$step
  levels <- ifelse(whole, vapply(logs, mean, 0), NA)
  growth <- c(NA, diff(levels)) * 12 / step
  first <- which(!is.na(levels))[1]
  if (!is.na(first)) growth[[first]] <- growth[first + 1]
  unname(growth[match(place(panel$calendar, seq_len(nrow(panel$values))), min(at):max(at))])
}

report_uncovered <- function(panel, growth, call) {
  if (all(is.na(growth))) {
    stop_input(
      "{.arg capital} has no growth within the sample, {panel_label(panel, 1)} to
       {last_label(panel)}.",
      call = call
    )
  }
  lost <- which(rowSums(is.na(growth)) > 0)
  if (length(lost) > 0) {
    inform_regcycle(
      "Left out {length(lost)} period{?s} that {.arg capital} does not cover:
       {first_few(panel_label(panel, lost))}.",
      "capital"
    )
  }
}
