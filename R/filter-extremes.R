# The check that every filter makes for extreme moves, which it would spread over other periods.

# A move is a change less the series' drift. It is extreme if it is over `change` times the series'
# usual move and `cycle` times its usual cycle. US GDP's fall in 2020 Q2 is 15 and 8 times those;
# wars and strikes in US payrolls pass the first limit but not the second. Within a period of an
# extreme move, one of `beside` times the usual counts too, in any series.
extreme_limits <- c(change = 12, cycle = 7, beside = 8)

# A declaration's `distortion` is a function(fit) that returns NULL if there is nothing to check, or
#   reach   the first and last periods that a move distorts, counted from the move
#   how     what the filter does with the move, as text
#   remedy  a cli template, which may use `before`: the label of the move's period
warn_extremes <- function(fit) {
  model <- fit_model(fit)
  distortion <- model$distortion(fit)
  moves <- if (!is.null(distortion)) extreme_moves(fit$panel)
  if (NROW(moves) == 0) return(fit)
  cycles <- model$paths(fit, list(), NULL)$components$cycle$estimate
  estimated <- !is.na(matrix(cycles, nrow(cycles)))
  moves$from <- pmax(moves$period + distortion$reach[[1]], 1)
  moves$to <- pmin(moves$period + distortion$reach[[2]], nrow(cycles))
  # A move does no harm if the filter gives no cycle within its reach.
  count <- c(0, cumsum(estimated))
  offset <- nrow(cycles) * (moves$column - 1)
  moves <- moves[which(count[offset + moves$to + 1] > count[offset + moves$from]), ]
  if (nrow(moves) > 0) report_extremes(fit$panel, moves, estimated, distortion)
  fit
}

# Describes the first of `moves` with those that follow on from it, and lists the others.
report_extremes <- function(panel, moves, estimated, distortion) {
  column <- moves$column[[1]]
  own <- moves$column == column & abs(moves$period - moves$period[[1]]) <= 2
  reach <- min(moves$from[own]):max(moves$to[own])
  when <- function(periods) panel_label(panel, unique(periods))
  ends <- range(reach[estimated[reach, column]]) # nolint: object_usage.
  before <- when(min(moves$period[own])) # nolint: object_usage.
  others <- moves[!own, ]
  others <- if (nrow(others) > 0) {
    paste0(series_labels(panel, unique(others$column)), " (", first_few(when(others$period)), ")")
  }
  warn_regcycle(
    c(
      "{series_labels(panel, column)} makes an extreme move in {when(moves$period[[1]])}, which
       distorts its cycle in {paste(when(ends), collapse = ' to ')}.",
      x = "The filter {distortion$how}.",
      x = if (!is.null(others)) "There are extreme moves in {others} too.",
      i = distortion$remedy
    ),
    "outliers"
  )
}

# A data frame of each extreme move's `period` and `column` (as for series_labels()), the most
# extreme first; or NULL. Only the latest periods of a very long series are read, for speed.
extreme_moves <- function(panel, latest = 10000) {
  n <- nrow(panel$values)
  moves <- rust_value(rs_large_moves(list(
    values = panel$values, periods = n, latest = latest, limit = extreme_limits[["beside"]]
  )))
  times <- moves$size / moves$usual
  extreme <- times > extreme_limits[["change"]]
  if (!any(extreme)) return(NULL)
  suspects <- unique(moves$column[extreme])
  values <- matrix(panel$values, n)[max(n - latest + 1, 1):n, suspects, drop = FALSE]
  cycle <- usual_cycle(values, panel)[match(moves$column, suspects)]
  extreme <- which(extreme & moves$size > extreme_limits[["cycle"]] * cycle)
  kept <- which(moves$period %in% outer(moves$period[extreme], -1:1, `+`))
  kept <- kept[order(!kept %in% extreme, -times[kept])]
  data.frame(period = moves$period[kept], column = moves$column[kept])
}

# The usual Hodrick-Prescott cycle is the yardstick, so that all filters find the same moves.
usual_cycle <- function(values, panel) {
  lambda <- if (has_frequency(panel)) 1600 * (panel$frequency / 4)^4 else 1600
  request <- list(method = "boosted", lambda = lambda, passes = 1L, by_criterion = FALSE)
  sizes <- abs(values - call_filter(rs_filter, request, values, 100, NULL)$trend)
  large <- sizes > rep(4 * colMeans(sizes, na.rm = TRUE), each = nrow(sizes))
  colMeans(replace(sizes, which(large), NA), na.rm = TRUE)
}

# The `distortion` of a filter whose trend uses `periods` on each side. `also` adds a remedy.
two_sided_distortion <- function(periods, also = NULL) {
  list(
    reach = c(-1, 1) * max(1, round(periods)),
    how = "spreads the move both ways, so a collapse leaves a false boom before it",
    remedy = paste0(
      "To read the earlier periods, end the sample before {before}", also,
      ". For output, {.fn potential_output} allows for such moves."
    )
  )
}
