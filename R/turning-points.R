#' Peaks and troughs
#'
#' Dates the classical business cycle of a series in levels, by the rules of Bry and Boschan (1971)
#' as Harding and Pagan (2002) adapted them. It needs no model: a recession is a fall from a peak to
#' a trough that lasts long enough.
#'
#' @section The rules:
#' 1. A peak is the highest value within `window` periods on both sides, and a trough the lowest. Of
#'    tied values the last counts.
#' 1. Peaks and troughs alternate. Of two peaks in a row the higher is kept, and of two troughs the
#'    lower.
#' 1. A turning point that ends a phase of under `min_phase` periods is dropped.
#' 1. Of two peaks under `min_cycle` periods apart the lower is dropped; and so for troughs.
#' 1. The first and the last turning points are dropped if the series' own first or last value is
#'    more extreme.
#'
#' | default | annual | quarterly | monthly | other |
#' |---|---|---|---|---|
#' | `window`, `min_phase` | 1 | 2 | 5 | five months |
#' | `min_cycle` | 2 | 5 | 15 | 15 months |
#'
#' Nothing can be dated within `window` periods of either end, so a recession that began that
#' recently is not shown. The series is not smoothed, so it must be seasonally adjusted. For one
#' that rises in recessions, such as unemployment, date its negative.
#'
#' @section A recession as short as 2020's:
#' US GDP fell for two quarters from its peak of 2019 Q4, which just meets the quarterly rule. But a
#' fall of one quarter does not, and in monthly data the fall from February to April 2020 is three
#' months too short. **The rules then drop it, however deep**, or stretch it to a later and
#' shallower trough. A `regcycle_warning_short_recession` says when they have dropped a fall that is
#' larger than every one that they kept. It also says when they have dropped only the trough, so
#' that the recession seems not to have ended. Keep it with `threshold`, or lower `min_phase`.
#'
#' @section US GDP against the NBER's dates:
#' In [us_macro], each trough lies within two quarters of one of the NBER's, with one exception: GDP
#' was lowest in 1982 Q1, and the NBER's trough is 1982 Q4. The recession of 2001 is not found,
#' because GDP never fell for two quarters.
#'
#' @param x A formula, `level ~ time` or `level ~ time | unit`; or a `ts`, `zoo` or `xts` with a
#'   column for each unit; or, given all three rules, a numeric vector or matrix. Units may start
#'   and end at different dates, but a missing value between observations is an error.
#' @param data A data frame with one row per period and unit, in any order; only for a formula.
#' @param window,min_phase,min_cycle Whole numbers of periods, or `NULL` for the defaults.
#' @param threshold Positive number in the series' units, or `NULL`: a fall of at least this much
#'   from a peak to the next trough is exempt from `min_phase` and `min_cycle`.
#' @return A tibble with a row for each recession, which any `recessions` argument accepts. Those
#'   arguments apply every row to every unit, so select one unit's rows first.
#' * `unit`, `peak` and `trough`. The recession is the periods after the peak, up to and including
#'   the trough. `trough` is `NA` if there has been none yet.
#' * `duration`, in periods, and `amplitude`: the change from the peak to the trough, in the units
#'   of the series. So give `100 * log(gdp)` for amplitudes in percent.
#' * `expansion_duration` and `expansion_amplitude`: the same for the expansion that ended at this
#'   peak. They are `NA` if no trough comes before it in the sample.
#' @references Harding, D. and Pagan, A. (2002). Dissecting the cycle: a methodological
#'   investigation. *Journal of Monetary Economics*, 49(2), 365-381.
#'
#'   Bry, G. and Boschan, C. (1971). *Cyclical Analysis of Time Series: Selected Procedures and
#'   Computer Programs*. NBER.
#' @examples
#' dates <- turning_points(100 * log(gdp) ~ date, us_macro)
#' dates
#' fit <- hp_filter(unemployment ~ date, subset(us_macro, date < "2020-01-01"))
#' autoplot(fit, "cycle", recessions = dates)
#'
#' turning_points(100 * log(employment) ~ date | sector, us_sectors, threshold = 2)
#' @export
turning_points <- function(x, data, window = NULL, min_phase = NULL, min_cycle = NULL,
                           threshold = NULL) {
  call <- environment()
  given <- list(
    window = if (!is.null(window)) check_count(window),
    min_phase = if (!is.null(min_phase)) check_count(min_phase),
    min_cycle = if (!is.null(min_cycle)) check_count(min_cycle)
  )
  threshold <- if (is.null(threshold)) Inf else check_number(threshold, 0)
  panel <- as_panel(x, if (!missing(data)) data, NULL, "units", FALSE, call)
  if (length(panel$series) != 1) {
    stop_input(c(
      "{.fn turning_points} takes one series, not {length(panel$series)}.",
      i = "Stack the series in one column, and name them with {.code level ~ date | unit}."
    ))
  }
  remedy <- "Fill it in, or date the periods before and after it apart."
  refuse_gaps(panel, "The dating", remedy, call)
  rules <- c(dating_rules(panel, given, call), threshold = threshold)
  check_datable(panel, rules, call)
  signal_findings(seasonal_findings(panel))
  found <- date_recessions(panel, rules, call)
  all <- date_recessions(panel, replace(rules, c("min_phase", "min_cycle"), 1), call)
  warn_short_recessions(panel, found, all)
  warn_lost_troughs(panel, found, all)
  time <- panel_time(panel)
  tibble::tibble(
    unit = unit_labels(panel, found$unit), peak = time[found$peak], trough = time[found$trough],
    found[-(1:3)]
  )
}

dating_rules <- function(panel, given, call) {
  absent <- names(Filter(is.null, given))
  if (length(absent) == 0) return(given)
  frequency <- known_frequency(panel, absent, call)
  months <- c(window = 5, min_phase = 5, min_cycle = 15)
  given[absent] <- as.list(ceiling(months[absent] * frequency / 12 - 1e-9))
  given
}

# A unit that is too short would look like one with no recession.
check_datable <- function(panel, rules, call) {
  least <- 2 * rules$window + 1
  short <- which(colSums(!is.na(series_matrix(panel, 1))) < least)
  if (length(short) == 0) return(invisible())
  message <- "Too few observations of {series_labels(panel, short)} to date: it takes {big(least)}."
  if (length(short) == ncol(panel$values)) stop_input(message, call = call)
  warn_regcycle(message, "left_out")
}

# As turning_points(), with positions in place of labels.
date_recessions <- function(panel, rules, call) {
  values <- series_matrix(panel, 1)
  check_memory(10 * length(values), "dating", call)
  turns <- call_filter(rs_turning_points, rules, values, 50, call)
  level <- values[cbind(turns$period, turns$series)]
  peaks <- which(turns$is_peak == 1)
  beside <- function(step) {
    other <- replace(peaks + step, peaks + step < 1, NA)
    replace(other, !(turns$series[other] == turns$series[peaks]) %in% TRUE, NA)
  }
  before <- beside(-1)
  after <- beside(1)
  period <- as.integer(turns$period)
  tibble::tibble(
    unit = as.integer(turns$series[peaks]), peak = period[peaks], trough = period[after],
    duration = period[after] - period[peaks], amplitude = level[after] - level[peaks],
    expansion_duration = period[peaks] - period[before],
    expansion_amplitude = level[peaks] - level[before]
  )
}

# Compares the recessions `found` with `all` that there are without the rules on length.
warn_short_recessions <- function(panel, found, all) {
  units <- seq_len(ncol(panel$values))
  kept <- tapply(-found$amplitude, factor(found$unit, units), max, 0, na.rm = TRUE, default = 0)
  # With no recession to compare with, a fall must stand out from the unit's ordinary changes.
  usual <- apply(series_matrix(panel, 1), 2, function(x) stats::mad(diff(x), na.rm = TRUE))
  lost <- all[which(-all$amplitude > pmax(kept, 5 * usual)[all$unit]), ]
  if (nrow(lost) == 0) return(invisible())
  warn_regcycle(
    c(
      "The deepest fall is too short for the rules, and is not dated: {fall_labels(panel, lost)}.",
      i = "The first is a fall of {signif(-lost$amplitude[[1]], 3)}. Keep such falls with
           {.arg threshold}, or lower {.arg min_phase}."
    ),
    "short_recession"
  )
}

# A recession whose trough the rules on length dropped would seem to be still under way.
warn_lost_troughs <- function(panel, found, all) {
  values <- series_matrix(panel, 1)
  open <- found[is.na(found$trough), ]
  open$trough <- vapply(seq_len(nrow(open)), function(i) {
    backwards <- nrow(values):open$peak[[i]]
    backwards[[which.min(values[backwards, open$unit[[i]]])]]
  }, 0L)
  ended <- open[paste(open$unit, open$trough) %in% paste(all$unit, all$trough), ]
  if (nrow(ended) == 0) return(invisible())
  warn_regcycle(
    c(
      "A recession is shown with no trough, though the series has risen since its fall:
       {fall_labels(panel, ended)}.",
      i = "The rules drop that trough as too early. Keep it with {.arg threshold}, or lower
           {.arg min_phase} or {.arg min_cycle}."
    ),
    "short_recession"
  )
}

fall_labels <- function(panel, falls) {
  shown <- utils::head(falls, 3)
  labels <- paste0(
    if (!is.null(panel$units)) paste0(quoted(panel$units[shown$unit]), " from "),
    panel_label(panel, shown$peak), " to ", panel_label(panel, shown$trough)
  )
  first_few(labels, nrow(falls))
}
