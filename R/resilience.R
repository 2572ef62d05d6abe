#' How hard each unit was hit, and how soon it recovered
#'
#' For each national recession, finds each unit's own peak, trough and recovery, and compares its
#' change with the nation's. It takes seasonally adjusted levels, such as employment or real GDP,
#' and not their logs or growth rates.
#'
#' @section The nation and its recessions:
#' The nation is the sum of the units, so leave out any totals. Indices and amounts per head do not
#' add up, and need `weights`. Where some units are missing, the nation changes as the sum of the
#' others does, with a warning. It is unknown where half of it or more is missing.
#'
#' By default, the nation's recessions are those of [turning_points()], with a `threshold` that
#' keeps any fall of about 2% however short, such as 2020's, and however recent. Falls of under
#' 0.5% are left out, with a message.
#'
#' Dates that you give are placed in the periods that hold them. If a peak and its trough share a
#' period, the peak moves to the one before, with a message. Official dates need not be your series'
#' own: employment often falls for a year after the NBER's trough. The NBER's peak of February
#' 2020 lies in a quarter in which output had already fallen. A recession whose peak is outside the
#' sample has no rows.
#'
#' @section A unit's own fall:
#' A unit falls if it declines in any period of the national recession. Its peak is its highest
#' level before that decline, at most `window` periods before the nation's peak, and not before its
#' own or the nation's last trough. Its trough is its lowest level before it regains that peak, up
#' to `window` periods after the nation's trough; a decline that is then under way is followed to
#' its end. Of several such falls, the deepest counts. For a unit in long decline, the fall grows
#' with `window`. The data are not smoothed, so noise deepens falls and hastens recoveries.
#'
#' The column `status` says how the fall ended.
#' * `"recovered"`: the unit regained its peak, perhaps only after a later recession.
#' * `"not recovered"`: it turned up, but was still below its peak when its data ended.
#' * `"still falling"`: it had not turned up by the next national peak, or when its data ended.
#'   `trough` is `NA`, and `fall` is the fall until then. It may have recovered since.
#' * `"no fall"`: `fall` is zero, and its dates are `NA`.
#' * `"missing"`: missing values hide its fall, or the date of its recovery.
#'
#' @section Resistance and recovery:
#' These two indices use the nation's dates for every unit. Each is \eqn{(g - G) / |G|}, where
#' \eqn{g} is the unit's percentage change and \eqn{G} is the nation's. So zero matches the nation
#' and higher is better: a resistance of 0.5 is a fall half as large as the nation's. Martin and
#' others (2015) discuss the approach.
#'
#' An index is `NA` if the nation did not fall in the recession or rise in the expansion, or if the
#' recession has not ended. It is large whenever \eqn{G} is small, so compare indices only within
#' one recession. The last expansion runs to the end of the sample, so its index will change.
#'
#' @param x A formula, `level ~ time | unit`; or a `ts`, `zoo` or `xts` with a column for each unit.
#'   The levels must be positive.
#' @param data A data frame with one row per period and unit, in any order; only for a formula.
#' @param recessions `NULL`, or a data frame of the nation's recessions: with `peak` and `trough`
#'   like [us_recessions], or `start` and `end` like [episodes()]. The last has not ended if its
#'   end is `NA` or beyond the sample, or if its `end` is the last period.
#' @param weights `NULL`, or numbers that give each unit's size, such as nominal GDP: a column of
#'   `data`, or a vector with the units as its names. Each unit is rescaled so that its mean is that
#'   of its weights, over the periods in which all units have both.
#' @param window A whole number of periods, or `NULL` for two years.
#' @return A tibble of class `regcycle_resilience`, with a row for each unit and recession. The
#'   nation's rows come first, and have `NA` as their `unit`.
#' * `recession`: the date of the nation's peak.
#' * `peak`, `trough`: the unit's own dates. `fall` is the loss between them, in percent of the
#'   peak.
#' * `recovered`: the first date at which it was back at its peak, or `NA` if there is none.
#'   `periods_to_recover` counts from its peak to that date.
#' * `resistance`, `recovery`: the two indices.
#' * `status`: one of the five above.
#' * `contraction`, `expansion`: the unit's percentage changes behind the indices. The first runs
#'   from `recession` to `national_trough`, and the second from there to `expansion_end`, which is
#'   the nation's next peak or last period.
#' @references Martin, R., Sunley, P., Gardiner, B. and Tyler, P. (2015). How regions react to
#'   recessions: resilience and the role of economic structure. Working paper, revised December
#'   2015.
#' @seealso [autoplot()][autoplot.regcycle_resilience] draws the table. [comovement()] compares the
#'   units' cycles over the whole sample.
#' @examples
#' jobs <- subset(us_sectors, date >= "1995-01-01")
#' sectors <- resilience(employment ~ date | sector, jobs)
#' subset(sectors, recession == "2008-01-01")
#'
#' resilience(gdp ~ date, subset(us_macro, date >= "2005-01-01"), recessions = us_recessions)
#' @export
resilience <- function(x, data, recessions = NULL, weights = NULL, window = NULL) {
  call <- environment()
  if (!is.null(window)) window <- check_count(window, min = 0)
  panel <- as_panel(x, if (!missing(data)) data, rlang::enquo(weights), "units", call = call)
  if (!has_frequency(panel)) {
    stop_input(c("{.arg x} has no dates, so its frequency is unknown.", i = date_forms))
  }
  check_plain_levels(panel, if (inherits(x, "formula")) x, call)
  window <- window %||% ceiling(2 * panel$frequency)
  signal_findings(seasonal_findings(panel))
  nation <- national_level(panel, call)
  dates <- national_recessions(panel, nation, recessions, call)
  several <- ncol(panel$values) > 1
  values <- cbind(nation, if (several) series_matrix(panel, 1))
  check_rows(as.double(ncol(values)) * nrow(dates), call)
  request <- c(lapply(dates, as.double), window = window)
  found <- lapply(call_filter(rs_resilience, request, values, 10 * nrow(dates), call), nan_to_na)
  found$status <- resilience_statuses[found$status]
  unit <- rep(c(NA, if (several) seq_len(ncol(panel$values))), each = nrow(dates))
  warn_national_changes(panel, nation, dates, lapply(found, utils::head, nrow(dates)))
  dates <- dates[rep(seq_len(nrow(dates)), ncol(values)), ]
  report_unknown_falls(panel, unit, dates, found, window)
  time <- function(periods) panel_time(panel)[periods]
  columns <- list(
    unit = unit_labels(panel, as.integer(unit)), recession = time(dates$peak),
    peak = time(found$peak), trough = time(found$trough), fall = found$fall,
    recovered = time(found$recovered),
    periods_to_recover = as.integer(found$recovered - found$peak),
    resistance = found$resistance, recovery = found$recovery, status = found$status,
    contraction = found$contraction, expansion = found$expansion,
    national_trough = time(dates$trough),
    expansion_end = time(replace(dates$end, is.na(dates$trough), NA))
  )
  tibble::new_tibble(
    columns, calendar = panel$calendar, nrow = length(unit), class = "regcycle_resilience"
  )
}

resilience_statuses <- c("recovered", "not recovered", "still falling", "no fall", "missing")
