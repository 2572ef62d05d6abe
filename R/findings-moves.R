# The one measure of how unusual a change is, which every check of extreme moves and breaks uses.

# A move is a change less the series' drift, and is measured in the series' usual moves. It is
# `notable`, `large` or `extreme` beyond these multiples. In a series of levels, an extreme move is
# also over `cycle` times the usual cycle. US GDP's fall in 2020 Q2 is 15 and 8 times those; wars
# and strikes in US payrolls pass the first limit but not the second.
move_limits <- c(notable = 5, large = 8, extreme = 12, cycle = 7)

# For each column of the matrix `x`, its usual `centre` and its usual `distance` from that.
usual_values <- function(x) {
  rust_value(rs_usual_values(list(values = x, periods = nrow(x))))
}

# A matrix of changes or growth rates as signed multiples of each column's usual move. `basis` gives
# the usual move. A column that seldom moves at all has none.
move_multiples <- function(changes, basis = changes) {
  usual <- usual_values(basis)
  distance <- replace(usual$distance, usual$distance == 0, NA)
  nan_to_na((changes - rep(usual$centre, each = nrow(changes))) / rep(distance, each = nrow(basis)))
}

# The large moves in a panel of levels, as a list with each one's `column` (as for series_labels()),
# `period` and signed `size`, and its series' `drift` and `usual` move. Only the latest periods of a
# very long series are read, for speed.
large_moves <- function(panel, limit = move_limits[["large"]]) {
  spec <- list(values = panel$values, periods = nrow(panel$values), latest = 10000, limit = limit)
  rust_value(rs_large_moves(spec))
}

# The same as a data frame that says which are `extreme`, those first and by size; or NULL if none
# is. It keeps the others only within a period of an extreme move, in any series.
extreme_moves <- function(panel) {
  moves <- large_moves(panel)
  times <- abs(moves$size) / moves$usual
  extreme <- times > move_limits[["extreme"]]
  if (any(extreme)) extreme <- extreme & is_long_enough(panel, moves$column)
  if (!any(extreme)) return(NULL)
  largest <- intersect(order(-times), which(extreme))
  largest <- largest[!duplicated(moves$column[largest])]
  values <- matrix(panel$values, nrow(panel$values))[, moves$column[largest], drop = FALSE]
  periods <- utils::tail(seq_len(nrow(values)), 10000)
  values <- values[periods, , drop = FALSE]
  # In a short sample a lasting break is most of the cycle, so each series is also read without it.
  step <- outer(periods, moves$period[largest], `>=`) *
    rep(moves$size[largest], each = nrow(values))
  cycle <- pmin(usual_cycle(values, panel), usual_cycle(values - step, panel))
  cycle <- cycle[match(moves$column, moves$column[largest])]
  moves$extreme <- (extreme & abs(moves$size) > move_limits[["cycle"]] * cycle) %in% TRUE
  kept <- which(moves$period %in% outer(moves$period[moves$extreme], -1:1, `+`))
  if (length(kept) > 0) as.data.frame(moves)[kept[order(!moves$extreme[kept], -times[kept])], ]
}

# Among fewer than 12 changes, one is often many times the usual by chance. A check that knows the
# series' units can also ask for a least size, and so may read shorter ones.
is_long_enough <- function(panel, columns) {
  c(colSums(!is.na(panel$values)))[columns] > 12
}

# The Hodrick-Prescott cycle is the yardstick, so that all models find the same moves.
usual_cycle <- function(values, panel) {
  lambda <- 1600 * (periods_a_year(panel) / 4)^4
  request <- list(method = "boosted", lambda = lambda, passes = 1L, by_criterion = FALSE)
  usual_values(values - call_filter(rs_filter, request, values, 100, NULL)$trend)$distance
}

# Which periods lie in 2020? Nearly every economy collapsed then, so a check takes that as real.
in_pandemic <- function(panel, periods) {
  time <- panel_time(panel, periods)
  if (!inherits(time, "Date")) return(logical(length(periods)))
  day_month(time) %/% 12 <= 2020 & day_month(panel_time(panel, periods + 1) - 1) %/% 12 >= 2020
}
