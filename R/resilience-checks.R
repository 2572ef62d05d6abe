# What resilience() refuses or warns of.

levels_remedy <- "Give levels, such as {.code employment ~ date | state}. Undo 100 logs with
                  {.code exp(x / 100)}, and cumulate growth rates."

# Percentage changes and sums mean nothing for logs or growth rates.
check_plain_levels <- function(panel, formula, call) {
  if (length(panel$series) != 1) {
    stop_input("{.fn resilience} takes one series, not {length(panel$series)}.", call = call)
  }
  used <- if (!is.null(formula)) setdiff(all.names(formula[[2]]), all.vars(formula[[2]]))
  if (any(c("log", "log10", "log2", "log1p") %in% used) && !"exp" %in% used) {
    stop_input(c("{.arg x} must be in levels, not logs.", i = levels_remedy), call = call)
  }
  values <- series_matrix(panel, 1)
  odd <- which(values <= 0)
  if (length(odd) > 0) {
    stop_input(
      c(
        "{.arg x} must be a positive level, but is not for {cell_labels(panel, odd)}.",
        i = levels_remedy
      ),
      call = call
    )
  }
  doubt <- level_doubt(values, ceiling(panel$frequency))
  if (!is.null(doubt)) {
    warn_regcycle(c("{.arg x} {doubt} If so, the table is wrong.", i = levels_remedy), "scale")
  }
  if (ncol(values) > 1 && is.null(panel$weights)) check_summable(panel, call)
}

# Why most units seem not to be levels, or NULL. A year is `year` periods.
level_doubt <- function(values, year) {
  if (nrow(values) <= year) return(NULL)
  most <- function(f, x) isTRUE(mean(apply(x, 2, function(x) f(x[!is.na(x)])), na.rm = TRUE) > 0.5)
  yearly <- 100 * abs(diff(log(values), year))
  # A change of 3% moves the log of 150 by 0.6%. Logs also lie close together, as indices around
  # 100 do, so other values that do so are doubted sooner.
  ends <- range(values, na.rm = TRUE)
  limit <- if (ends[[2]] < 3 * ends[[1]] && prod(ends - 100) > 0) 1 else 0.6
  if (ends[[2]] < 4000 && most(function(x) stats::median(x) < limit, yearly)) {
    paste0("typically changes by under ", limit, "% a year, so it seems to be in logs.")
  } else if (most(function(x) any(x > 50), yearly)) {
    "can change by over half within a year, so it seems to be a rate, or a log counted from zero."
  } else if (most(function(x) has_no_trend(x, 20, 1.2), values)) {
    "has no trend, so it seems to be a rate of growth."
  }
}

# The sum of indices would weigh the smallest unit as much as the largest.
check_summable <- function(panel, call) {
  remedy <- "Give each unit's size as {.arg weights}, such as {.code weights = nominal_gdp}."
  base <- index_base(panel)
  if (!is.null(base)) {
    stop_input(
      c("{.arg x} is 100 for every unit in {base}, and indices do not add up.", i = remedy),
      call = call
    )
  }
  values <- series_matrix(panel, 1)
  spread <- apply(values, 1, function(x) {
    if (mean(is.na(x)) > 0.1) NA else max(x, na.rm = TRUE) / min(x, na.rm = TRUE)
  })
  # A few units may be of about one size by chance.
  if (any(spread < if (ncol(values) > 3) 1.1 else 1 + 1e-9, na.rm = TRUE)) {
    warn_regcycle(
      c(
        "The units are all of about one size in {panel_label(panel, which.min(spread))}, so
         {.arg x} seems to hold indices, which do not add up.",
        i = remedy
      ),
      "weights"
    )
  }
}

# The indices mean little unless the nation falls in its recessions, and only then. `found` has the
# nation's rows.
warn_national_changes <- function(panel, nation, dates, found) {
  tell <- function(rows, message) {
    rows <- which(rows)
    if (length(rows) == 0) return()
    when <- first_few(panel_label(panel, dates$peak[rows])) # nolint: object_usage.
    warn_regcycle(message, "nation")
  }
  tell(!is.na(found$contraction) & is.na(found$resistance), c(
    "The nation did not fall in the recession of {when}, so {.field resistance} is NA there.",
    i = "Compare {.field contraction}, or leave {.arg recessions} out to use the series' own dates."
  ))
  tell(
    !is.na(found$expansion) & is.na(found$recovery),
    "The nation did not rise after the recession of {when}, so {.field recovery} is NA there."
  )
  tell(!is.na(found$resistance) & found$contraction > -slight_change, c(
    "The nation fell by under {slight_change}% in the recession of {when}, so {.field resistance}
     magnifies small differences.",
    i = "Compare {.field contraction} too."
  ))
  tell(!is.na(found$recovery) & found$expansion < slight_change, c(
    "The nation rose by under {slight_change}% after the recession of {when}, so {.field recovery}
     magnifies small differences.",
    i = "Compare {.field expansion} too."
  ))
  tell(mapply(largest_setback, dates$trough, dates$end, list(nation)) >= deep_fall, c(
    "The nation fell again by {deep_fall}% or more in the expansion after the recession of {when},
     and {.field recovery} includes that fall.",
    i = "If it was a recession, list it in {.arg recessions}."
  ))
}

# The deepest fall between two periods, in 100 logs, once the level has begun to rise.
largest_setback <- function(from, to, level) {
  if (is.na(from)) return(0)
  logs <- 100 * log(level[from:to])
  logs <- logs[!is.na(logs)]
  logs <- logs[cumsum(logs > logs[1]) > 0]
  max(0, cummax(logs) - logs)
}

# `unit`, `dates` and `found` have an element or a row for each row of the table.
report_unknown_falls <- function(panel, unit, dates, found, window) {
  labels <- function(rows) { # nolint: object_usage.
    shown <- utils::head(rows, 3)
    who <- ifelse(is.na(unit[shown]), "the nation", quoted(unit_labels(panel, unit[shown])))
    when <- panel_label(panel, dates$peak[shown])
    first_few(paste(who, "in the recession of", when), length(rows))
  }
  no_change <- !is.na(dates$trough) &
    (is.na(found$contraction) | is.na(found$expansion) & dates$trough < dates$end)
  hidden <- which(found$status == "missing" | no_change)
  if (length(hidden) > 0) {
    warn_regcycle("Missing values hide some results for {labels(hidden)}.", "undefined")
  }
  first <- observed_ends(series_matrix(panel, 1))$first
  first <- ifelse(is.na(unit), min(first, na.rm = TRUE), first[as.integer(unit)])
  early <- which(found$peak == first & first > dates$peak - window)
  if (length(early) > 0) {
    inform_regcycle(
      "The fall may have begun before the first observation for {labels(early)}.",
      "early_peak"
    )
  }
}
