#' Summarise revisions
#'
#' Compares each period's *first* estimate with its *final* one, from the last vintage. The first is
#' from the earliest vintage in which it was the latest period with an estimate: where one series is
#' published later than another, that may be a vintage that runs further. Periods before the first
#' vintage's end, and those that only the last vintage has, are left out. The most recent periods
#' have had little time to be revised, so they flatter every method.
#'
#' @param object A result of [revisions()].
#' @param recessions For the recession models: a data frame of `peak` and `trough` dates, or `NULL`.
#'   The default holds the NBER's dates for the United States, and is not used for series without
#'   dates.
#' @param threshold Number between 0 and 1: the probability above which a recession is called.
#' @param ... Must be empty.
#' @return A list with a print method. Its tibble `revisions` has a row for each unit:
#' * `periods`: how many were compared.
#' * `mean`, `mean_absolute`, `rms`, `largest`: the size of the revisions, final less first.
#' * `noise_to_signal`: `rms` over the standard deviation of the final estimates.
#' * `sign_agreement`: the share of periods in which the two estimates have the same sign or, for
#'   probabilities, are on the same side of `threshold`.
#' * `correlation`: between the first and the final estimates.
#'
#' For the recession models, `calls` has a row for each unit and each recession whose peak falls
#' between the first vintage and the last. `called` is the first vintage that puts any period from
#' the peak to the trough in recession, and `lag` counts the periods from the peak's to that one.
#' Both are `NA` if it was never called. Add the time that the data take to be published.
#' @examples
#' fit <- hp_filter(100 * log(gdp) ~ date, subset(us_macro, date < "2020-01-01"))
#' summary(revisions(fit, from = "2000Q1"))
#' @export
summary.regcycle_revisions <- function(object, recessions = regcycle::us_recessions,
                                       threshold = 0.5, ...) {
  check_no_dots(...)
  call <- environment()
  threshold <- check_number(threshold, 0, 1)
  whole <- all(c("vintage", "time", "unit", "estimate") %in% names(object)) && nrow(object) > 0
  if (!whole || is.null(attr(object, "measure"))) {
    stop_argument(object, "object", "a result of revisions(), with rows and all its columns", call)
  }
  regimes <- attr(object, "measure") == "probability"
  units <- split(seq_len(nrow(object)), match(object$unit, unique(object$unit)))
  each_unit <- function(f, ...) {
    do.call(rbind, lapply(unname(units), function(rows) f(object[rows, ], ...)))
  }
  parts <- list(revisions = each_unit(revision_sizes, if (regimes) threshold else 0))
  if (missing(recessions) && !inherits(object$time, "Date")) recessions <- NULL
  if (regimes && !is.null(recessions)) {
    recessions <- recession_periods(object, recessions, call)
    parts$calls <- each_unit(recession_calls, recessions, threshold)
  }
  structure(parts, class = "regcycle_revisions_summary")
}

# Numbers that put the rows' releases in order. Those that end in one period come oldest first.
release_order <- function(table) {
  release <- table[["release"]]
  if (is.null(release)) as.numeric(table$vintage) else match(release, unique(release))
}

# The positions of the rows that hold each period's first estimate.
first_estimates <- function(table) {
  release <- release_order(table)
  rows <- which(!is.na(table$estimate))
  rows <- rows[order(release[rows], -as.numeric(table$time[rows]))]
  unit <- match(table$unit, unique(table$unit))
  latest <- rows[!duplicated(paste(release, unit)[rows])]
  latest <- latest[table$time[latest] >= min(table$vintage)]
  latest[!duplicated(paste(unit[latest], as.numeric(table$time[latest])))]
}

revision_sizes <- function(table, centre) {
  last <- release_order(table) == max(release_order(table))
  first <- table[setdiff(first_estimates(table), which(last)), ]
  final <- table$estimate[last][match(first$time, table$time[last])]
  both <- !is.na(first$estimate + final)
  first <- first$estimate[both]
  final <- final[both]
  change <- if (any(both)) final - first else NA_real_
  spread <- c(stats::sd(first), stats::sd(final))
  varies <- isTRUE(all(spread > 0))
  tibble::tibble(
    unit = table$unit[1],
    periods = sum(both),
    mean = mean(change),
    mean_absolute = mean(abs(change)),
    rms = sqrt(mean(change^2)),
    largest = change[[order(-abs(change))[[1]]]],
    noise_to_signal = if (varies) .data$rms / spread[[2]] else NA_real_,
    sign_agreement = if (any(both)) mean((first > centre) == (final > centre)) else NA_real_,
    correlation = if (varies) stats::cor(first, final) else NA_real_
  )
}

# The recessions that began within the vintages, with the periods in which they begin and end.
recession_periods <- function(table, recessions, call) {
  if (!is.data.frame(recessions) || !all(c("peak", "trough") %in% names(recessions))) {
    stop_argument(recessions, "recessions", "a data frame with `peak` and `trough`", call)
  }
  place <- function(when) {
    if (length(when) == 0) return(integer())
    panel_period(list(calendar = attr(table, "calendar")), when, "recessions", call)
  }
  ends <- place(range(table$vintage))
  found <- tibble::tibble(peak = recessions$peak, trough = recessions$trough)
  found$start <- place(found$peak)
  # A recession with no trough is still going on.
  over <- !is.na(found$trough)
  found$end <- replace(rep(Inf, nrow(found)), over, place(found$trough[over]))
  if (any(found$end < found$start)) {
    stop_input("{.arg recessions} has a trough before its peak.", call = call)
  }
  found[found$start >= ends[[1]] & found$start <= ends[[2]], ]
}

recession_calls <- function(table, recessions, threshold) {
  above <- table[which(table$estimate > threshold), ]
  period <- time_period(attr(table, "calendar"), above$time)
  vintage <- as.integer(time_period(attr(table, "calendar"), above$vintage))
  row <- vapply(seq_len(nrow(recessions)), function(i) {
    inside <- which(period >= recessions$start[[i]] & period <= recessions$end[[i]])
    inside[which.min(vintage[inside])][1]
  }, 0L)
  tibble::tibble(
    unit = rep(table$unit[1], nrow(recessions)),
    recessions[c("peak", "trough")],
    called = above$vintage[row],
    lag = vintage[row] - recessions$start
  )
}

#' @export
print.regcycle_revisions_summary <- function(x, ...) {
  titles <- c(
    revisions = "Revisions, from the first estimate to the final one:",
    calls = "\nWhen each recession was called:"
  )
  for (name in names(x)) {
    writeLines(titles[[name]])
    print(x[[name]][names(x[[name]]) != "unit" | !all(is.na(x[[name]]$unit))], ...)
  }
  invisible(x)
}
