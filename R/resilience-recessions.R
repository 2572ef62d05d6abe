# The national recessions of resilience(): dated from the nation's level, or read from a table.

# A fall of this many 100 logs is a recession, however short.
deep_fall <- 2

# A national change of under this many percent may be noise.
slight_change <- 0.5

# A data frame of periods, in order: each recession's `peak` and `trough` (NA if the nation's data
# end first), the trough before it as `start`, and the peak after it as `end`. Where there is no
# such neighbour, the nation's first or last period stands in.
national_recessions <- function(panel, nation, recessions, call) {
  known <- range(which(!is.na(nation)))
  dates <- if (is.null(recessions)) {
    date_nation(panel, nation, call)
  } else {
    read_recessions(panel, recessions, call)
  }
  dates$start <- pmax(c(-Inf, dates$trough[-nrow(dates)]), dates$start, known[[1]], na.rm = TRUE)
  dates$end <- pmin(c(dates$peak[-1], Inf), known[[2]])
  inside <- dates$peak >= known[[1]] & dates$peak < known[[2]]
  if (!any(inside)) {
    stop_input("{.arg recessions} has no peak within {span_label(panel, known)}.", call = call)
  }
  begun <- dates$peak < known[[1]] & dates$trough > known[[1]]
  if (any(begun, na.rm = TRUE)) {
    inform_regcycle(
      "Left out the recession that ended in {panel_label(panel, dates$trough[which(begun)])}, as
       its peak comes before the data.",
      "left_out"
    )
  }
  dates <- dates[inside, ]
  if (any(dates$moved)) {
    inform_regcycle(
      "A recession lies within {first_few(panel_label(panel, dates$trough[dates$moved]))}, so its
       peak is taken to be the period before.",
      "recessions"
    )
  }
  dates$trough[dates$trough > known[[2]]] <- NA
  dates[c("start", "peak", "trough", "end")]
}

date_nation <- function(panel, nation, call) {
  logs <- array(100 * log(nation), c(length(nation), 1, 1))
  # The logs of a sum that does not change may differ by rounding.
  whole <- new_panel(round(logs, 9), "the nation", NULL, panel$calendar)
  refuse_gaps(whole, "The dating", "Fill it in, or give {.arg recessions}.", call)
  defaults <- list(window = NULL, min_phase = NULL, min_cycle = NULL)
  rules <- c(dating_rules(whole, defaults, call), threshold = deep_fall)
  found <- date_to_the_end(whole, rules, call)
  slight <- 100 * expm1(found$amplitude / 100) > -slight_change
  if (all(slight)) {
    stop_input(
      c(
        "No recession can be dated in the nation from {span_label(panel, which(!is.na(nation)))}.",
        i = "It takes a fall of {slight_change}% from a peak with {rules$window} period{?s} on each
             side. Use a longer sample, or give {.arg recessions}."
      ),
      call = call
    )
  }
  if (any(slight)) {
    inform_regcycle(
      c(
        "National falls of under {slight_change}% are not counted as recessions:
         {first_few(paste('from', panel_label(panel, found$peak[slight])))}.",
        i = "To count them, give {.arg recessions}."
      ),
      "recessions"
    )
  }
  dates <- data.frame(start = NA, found[!slight, c("peak", "trough")], moved = FALSE)
  # The sample may begin in a recession, of which only the trough is dated.
  dates$start[[1]] <- found$peak[[1]] - found$expansion_duration[[1]]
  dates
}

# As date_recessions() for one series, where the `amplitude` of an open recession is its fall so
# far. The rules cannot date a peak near the end, and would then take the collapse after it for part
# of an earlier recession, or of none. So the periods before such a peak are dated apart.
date_to_the_end <- function(whole, rules, call) {
  logs <- c(whole$values)
  last <- max(which(!is.na(logs)))
  highest_since <- function(from) last + 1 - which.max(logs[last:max(from, 1)])
  fall_since <- function(peak) min(logs[peak:last]) - logs[[peak]]
  top <- highest_since(last - 2 * rules$window)
  collapsed <- top > last - rules$window && fall_since(top) <= -rules$threshold
  found <- date_recessions(if (collapsed) panel_head(whole, top) else whole, rules, call)
  if (collapsed && !anyNA(found$trough)) found <- tibble::add_row(found, peak = top)
  for (open in which(is.na(found$trough))) {
    found$peak[[open]] <- highest_since(found$peak[[open]])
    found$amplitude[[open]] <- fall_since(found$peak[[open]])
  }
  found
}

# The user's table as periods, in order. `moved` marks a peak that shared its trough's period.
read_recessions <- function(panel, recessions, call) {
  columns <- recession_columns(recessions, call)
  if (nrow(recessions) == 0) stop_input("{.arg recessions} has no rows.", call = call)
  check_one_chronology(recessions, call)
  ends <- lapply(columns, function(column) {
    known <- !is.na(recessions[[column]])
    name <- paste0("recessions$", column)
    found <- turning_times(recessions[[column]][known], name, panel$calendar)
    lapply(found, function(x) replace(rep(NA_real_, length(known)), known, as.double(x)))
  })
  check_spans(lapply(ends, `[[`, "time"), TRUE, call)
  trough <- ends[[2]]$period
  peak <- ends[[1]]$period - (columns[[1]] == "start")
  # An episode that reaches the last period has not been seen to end.
  if (columns[[1]] == "start") trough[trough == nrow(panel$values)] <- NA
  moved <- (peak == trough) %in% TRUE
  rows <- order(ends[[1]]$time)
  dates <- data.frame(start = NA, peak = peak - moved, trough = trough, moved = moved)[rows, ]
  # Those outside the sample may overlap in its periods, and do no harm.
  last <- nrow(dates)
  ended <- replace(dates$trough, is.na(dates$trough), Inf)[-last]
  clash <- which(ended > pmax(dates$peak[-1], 1) & dates$peak[-1] < nrow(panel$values))
  if (length(clash) > 0) {
    pair <- rows[clash[[1]] + 0:1] # nolint: object_usage.
    stop_input(
      c(
        "In {.arg recessions}, row {pair[[1]]} has not ended by the peak of row {pair[[2]]},
         {panel_label(panel, peak[[pair[[2]]]] - moved[[pair[[2]]]])}.",
        i = "Join the two, or drop one."
      ),
      call = call
    )
  }
  dates
}

# turning_points() and episodes() may date several units, or clusters as well as the nation.
check_one_chronology <- function(recessions, call) {
  for (column in intersect(c("unit", "regime"), names(recessions))) {
    labels <- unique(recessions[[column]])
    if (length(labels) > 1) {
      stop_input(
        c(
          "{.arg recessions} must be the nation's alone, but its {.field {column}} has
           {first_few(labels, quote = TRUE)}.",
          i = "Select the rows of one."
        ),
        call = call
      )
    }
  }
}
