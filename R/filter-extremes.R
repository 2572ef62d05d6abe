# The check that every filter makes for extreme moves, which it would spread over other periods.

# A declaration's `distortion` is a function(fit) that returns NULL if it spreads nothing, or
#   reach   the first and last periods that a move distorts, counted from the move
#   how     what the filter does with the move, as text
#   remedy  a sentence in which %s stands for the move's period
# A move that distorts no estimate may still be a break, which the cycle shows as if it were real.
find_filter_extremes <- function(fit) {
  panel <- fit$panel
  moves <- extreme_moves(panel)
  if (is.null(moves)) return(NULL)
  distortion <- fit_model(fit)$distortion(fit)
  moves[c("from", "to")] <- distorted_periods(fit, moves, distortion)
  harmless <- is.na(moves$from)
  kinds <- rep("indicator", length(panel$series))
  bind_findings(list(
    distortion_findings(panel, moves[!harmless, ], distortion),
    break_findings(panel, breaks_among(panel, moves[harmless & moves$extreme, ], kinds))
  ))
}

# For each move, the first and last periods within its reach that have a cycle; NA if none has.
distorted_periods <- function(fit, moves, distortion) {
  if (is.null(distortion)) return(NA)
  cycles <- fit_model(fit)$paths(fit, list(), NULL)$components$cycle$estimate
  estimated <- which(!is.na(cycles))
  offset <- nrow(cycles) * (moves$column - 1)
  first <- findInterval(offset + pmax(moves$period + distortion$reach[[1]], 1) - 1, estimated) + 1
  last <- findInterval(offset + pmin(moves$period + distortion$reach[[2]], nrow(cycles)), estimated)
  lapply(list(first, last), function(at) estimated[replace(at, first > last, NA)] - offset)
}

# One row for each run of a series' moves that are at most two periods apart.
distortion_findings <- function(panel, moves, distortion) {
  if (nrow(moves) == 0) return(NULL)
  sorted <- order(moves$column, moves$period)
  starts <- c(TRUE, diff(moves$column[sorted]) != 0 | diff(moves$period[sorted]) > 2)
  run <- cumsum(starts)[order(sorted)]
  lead <- moves[!duplicated(run), ]
  first <- moves[sorted[starts][unique(run)], ]
  last <- moves[sorted[c(starts[-1], TRUE)][unique(run)], ]
  message <- sprintf(
    "%s makes an extreme move in %s, which distorts its cycle in %s to %s.",
    column_labels(panel, lead$column), panel_label(panel, lead$period),
    panel_label(panel, first$from), panel_label(panel, last$to)
  )
  remedy <- paste0(
    "The filter ", distortion$how, ". ",
    sentence(distortion$remedy, panel_label(panel, first$period[[1]])),
    " For output, `potential_output()` allows for such moves."
  )
  column_finding(panel, lead$column, "outliers", message, remedy, from = first$from, to = last$to)
}

# The `distortion` of a filter whose trend uses `periods` on each side. `also` adds a remedy.
two_sided_distortion <- function(periods, also = NULL) {
  list(
    reach = c(-1, 1) * max(1, round(periods)),
    how = "spreads the move both ways, so a collapse leaves a false boom before it",
    remedy = paste0("To read the earlier periods, end the sample before %s", also, ".")
  )
}
