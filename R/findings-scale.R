# Is output in 100 logs, and unemployment a rate in percent? Priors are not scale-free, so data in
# other units would get a wrong answer. Each unit is judged alone.

# A matrix of units by the first `responses` series: the name of each one's first fault in
# `fault_text()`, or NA.
scale_faults <- function(panel, responses = 2) {
  each_unit <- function(series, f, ...) apply(series_matrix(panel, series), 2, f, ...)
  output <- each_unit(1, output_fault, panel$frequency)
  # Among many stagnant regions, some have no trend by chance.
  if (mean(output %in% c("growth", "no_trend")) < 0.5) output[output %in% "no_trend"] <- NA
  if (all(is.na(output)) && !is.null(index_base(panel))) output[] <- "index"
  if (responses < 2) return(cbind(output))
  rate <- each_unit(2, rate_fault)
  swapped <- each_unit(1, function(x) looks_like_rate(x[!is.na(x)])) &
    each_unit(2, function(x) any(x > 100, na.rm = TRUE) || is_growing(x[!is.na(x)]))
  faults <- cbind(output, rate)
  faults[swapped, ] <- "swapped"
  faults
}

first_true <- function(...) {
  names(which(c(...)))[1]
}

output_fault <- function(x, frequency) {
  changes <- diff(x)
  changes <- changes[!is.na(changes)]
  x <- x[!is.na(x)]
  if (length(x) == 0) return(NA_character_)
  typical <- if (length(changes) >= 3) typical_change(changes) else NA
  per_quarter <- typical * (frequency / 4)^c(0.5, 1)
  small <- stats::median(abs(x)) < 20
  soars <- length(changes) >= 5 * frequency && frequency * stats::median(changes) > 15
  first_true(
    growth = small && has_no_trend(x, 8, 3),
    not_logged = min(per_quarter) > 10 || max(abs(x)) > 5000 || soars,
    not_percent = max(per_quarter) < 0.05,
    # A level in 100 logs is this small only if it is counted from about zero.
    small = max(x) < 60 && min(x) > 3 * typical,
    rounded = is_rounded(changes),
    # A stagnant region's years wander little, so they are suspect only as 100 plus growth.
    no_trend = (frequency > 1 || abs(stats::median(x) - 100) < 20) && has_no_trend(x, 20, 1.2)
  )
}

rate_fault <- function(x) {
  x <- x[!is.na(x)]
  if (length(x) == 0) return(NA_character_)
  first_true(
    negative = any(x < 0), fraction = max(x) <= 1, not_rate = max(x) > 100,
    employment = min(x) > 40, rounded = all(x == round(x)) && is_rounded(diff(x))
  )
}

typical_change <- function(changes) {
  stats::median(abs(changes[changes != 0]), na.rm = TRUE)
}

is_rounded <- function(changes) {
  length(changes) >= 12 && mean(changes == 0) > 0.25
}

is_growing <- function(x) {
  changes <- diff(x)
  isTRUE(stats::median(changes) > 3 * stats::mad(changes) / sqrt(length(changes)))
}

looks_like_rate <- function(x) {
  length(x) > 0 && all(x >= 0 & x < 60) && !is_growing(x)
}

# A level wanders far beside its changes. Growth over a year wanders further than growth over a
# period, but is small; a level is small only if it has been rebased.
has_no_trend <- function(x, fewest, wander) {
  length(x) >= fewest && !is_growing(x) && stats::mad(x) < wander * stats::mad(diff(x))
}

# The label of a period, or else a calendar year, in which every unit's output is 100; or NULL.
index_base <- function(panel) {
  base_in <- function(panel, tolerance) {
    away <- abs(series_matrix(panel, 1) - 100)
    base <- which(rowSums(away < tolerance) == ncol(away))
    if (length(base) > 0) panel_label(panel, base[[1]])
  }
  in_years <- panel$calendar$kind == "month" && panel$frequency > 1
  years <- function() window_panel(panel, calendar_window(panel, panel$frequency))
  base_in(panel, 1e-6) %||% if (in_years) base_in(years(), 0.03)
}

# What follows a series' name. `x` has its values, with a column for each unit at fault.
fault_text <- function(fault, x, panel) {
  typical <- significant(typical_change(diff(x)))
  switch(fault,
    swapped = sprintf(
      "looks like a rate and `%s` like output, so the series seem to be swapped.", panel$series[[2]]
    ),
    growth = ,
    no_trend = "has no trend, so it seems to be a rate of growth and not a level.",
    not_logged = sprintf("typically moves by %s a period, so it seems not to be in logs.", typical),
    not_percent = sprintf(
      "typically moves by only %s a period, so it seems to be a log not multiplied by 100.", typical
    ),
    small = sentence(
      "lies between %s and %s, so it seems to be a rate, such as unemployment, or a level that is
       not in logs.", significant(min(x, na.rm = TRUE)), significant(max(x, na.rm = TRUE))
    ),
    index = sprintf("is 100 in %s, so it seems to be an index, not in logs.", index_base(panel)),
    rounded = sprintf(
      "does not change at all in %.0f%% of periods, so it seems to be rounded too coarsely.",
      100 * mean(diff(x) == 0, na.rm = TRUE)
    ),
    negative = "has negative values, so it seems to be a change and not a rate.",
    fraction = "is never above 1, so it seems to be a fraction.",
    not_rate = sprintf(
      "reaches %s, so it seems not to be a rate.", significant(max(x, na.rm = TRUE), 3)
    ),
    employment = "is always above 40, so it seems to be a rate of employment, not of unemployment."
  )
}

# A row for each unit's fault in scale_faults(), or one for a fault that all units have.
scale_findings <- function(panel, faults, kind = "scale", remedy = scale_remedy) {
  row <- function(column) {
    series <- (column - 1) %/% nrow(faults) + 1
    unit <- (column - 1) %% nrow(faults) + 1
    fault <- faults[[column]]
    in_all <- nrow(faults) > 1 && all(faults[, series] %in% fault)
    if (in_all && unit > 1 || fault == "swapped" && series > 1) return(NULL)
    x <- matrix(panel$values[, if (in_all) TRUE else unit, series], nrow(panel$values))
    name <- if (in_all) paste0("`", panel$series[[series]], "`") else column_labels(panel, column)
    message <- paste(name, fault_text(fault, x, panel))
    remedy <- fault_remedy(fault, series > 1 && panel$series[[series]] == "employment", remedy)
    finding(kind, message, remedy, if (in_all) NA else unit, panel$series[[series]])
  }
  bind_findings(lapply(which(!is.na(faults)), row))
}

scale_remedy <- paste(
  "The prior is for another scale, so the estimates are wrong.",
  "Give real output as `100 * log(gdp)`, and then the unemployment rate in percent."
)

fault_remedy <- function(fault, employment, usual) {
  if (fault == "rounded") return("The model takes rounding for shocks. Use more digits.")
  if (!employment) return(usual)
  paste(
    "The prior is for another scale, so the estimates are wrong.",
    "Give the number of people in work, or their hours, as `employment = 100 * log(employed)`."
  )
}

# Series in the wrong form also seem to break, so only the first cause is named.
find_scale_or_breaks <- function(panel, kinds) {
  faults <- scale_faults(panel, sum(kinds != "indicator"))
  bind_findings(list(
    scale_findings(panel, faults), find_breaks(panel, kinds, but = which(!is.na(faults)))
  ))
}
