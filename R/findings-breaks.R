# Breaks in the statistics, such as a rebased index or a value in the wrong units.

# For each kind of series: the least `rise` and `fall` in points that may be a break, the points
# beyond which a large move is `enough` where others must be extreme, and its sign in a `slump`.
break_rules <- data.frame(
  row.names = c("output", "unemployment", "indicator", "employment"),
  rise = c(8, 3, 0, 4), fall = c(8, 2, 0, 4), enough = c(12, Inf, Inf, 8), slump = c(-1, 1, NA, -1)
)

# The deepest collapse of 2020 that passes as real, in percent of output or points of unemployment.
deepest_collapse <- 40

# `kinds` has a row name of `break_rules` for each series. Those in the columns `but` are passed
# over.
find_breaks <- function(panel, kinds, but = integer()) {
  moves <- as.data.frame(large_moves(panel))
  breaks <- breaks_among(panel, moves[!moves$column %in% but, ], kinds)
  break_findings(panel, breaks[!is_borne_out(panel, breaks, kinds), ])
}

# The `moves` that are breaks, the largest first, each with its `change`. A break leaves the range
# of the two years before, carried on at the series' drift, by over half of its size. A rebound does
# not.
breaks_among <- function(panel, moves, kinds) {
  values <- matrix(panel$values, nrow(panel$values))
  window <- max(1, round(2 * periods_a_year(panel)))
  measure <- function(column, period, size, drift) {
    before <- utils::tail(which(!is.na(values[seq_len(period - 1), column])), window)
    changes <- values[period, column] - values[before, column]
    c(changes[[length(changes)]], min(sign(size) * (changes - drift * (period - before))))
  }
  found <- .mapply(measure, moves[c("column", "period", "size", "drift")], NULL)
  found <- matrix(as.double(unlist(found)), 2)
  moves$change <- found[1, ]
  rules <- break_rules[kinds[(moves$column - 1) %/% ncol(panel$values) + 1], ]
  least <- ifelse(moves$size > 0, rules$rise, rules$fall)
  limit <- move_limits[ifelse(abs(moves$change) > rules$enough, "large", "extreme")]
  judged <- least > 0 | is_long_enough(panel, moves$column)
  beyond <- judged & abs(moves$size) > limit * moves$usual &
    sign(moves$size) * moves$change > least & found[2, ] > pmax(least, abs(moves$change) / 2)
  slump <- sign(moves$size) == rules$slump & abs(moves$change) < deepest_collapse
  pandemic <- (is.na(rules$slump) | slump) & in_pandemic(panel, moves$period)
  moves <- moves[which(beyond & !pandemic), ]
  moves[order(-abs(moves$size) / moves$usual), ]
}

# In a real slump output falls as unemployment rises. So a break is borne out if, within a period,
# the unit's other series makes a notable move as it would then. No slump moves output or
# unemployment by more than the largest gap at once.
is_borne_out <- function(panel, breaks, kinds) {
  if (nrow(breaks) == 0) return(logical())
  units <- ncol(panel$values)
  describe_moves <- function(moves) {
    kind <- kinds[(moves$column - 1) %/% units + 1]
    slump <- sign(moves$size) == break_rules[kind, "slump"]
    list(unit = (moves$column - 1) %% units, period = moves$period, kind = kind, slump = slump)
  }
  others <- describe_moves(large_moves(panel, move_limits[["notable"]]))
  witnesses <- paste(others$unit, others$period, others$kind)[others$slump %in% TRUE]
  own <- describe_moves(breaks)
  witness <- ifelse(own$kind == "output", "unemployment", "output")
  near <- function(shift) paste(own$unit, own$period + shift, witness) %in% witnesses
  (is.na(own$slump) | own$slump & abs(breaks$change) < largest_gap) & (near(-1) | near(0) | near(1))
}

break_findings <- function(panel, breaks, message = NULL) {
  if (NROW(breaks) == 0) return(NULL)
  message <- message %||% sprintf(
    "%s in %s %s by %s, where it usually moves by %s.",
    column_labels(panel, breaks$column), panel_label(panel, breaks$period),
    ifelse(breaks$change > 0, "leaps", "drops"), significant(abs(breaks$change), 3),
    significant(breaks$usual)
  )
  remedy <- sentence(
    "Such a move may be taken for the cycle, in the years before it and after. If it is a break in
     the statistics or a value in other units, correct it or splice it out of the series."
  )
  column_finding(panel, breaks$column, "break", message, remedy, from = breaks$period)
}
