# What the checks of the two gap models share: the units' aggregate, and a gap's plausible size.

# Each row's weighted mean, over the units that have a value in it.
mean_change <- function(changes, weights) {
  seen <- !is.na(changes)
  (replace(changes, !seen, 0) %*% weights) / (seen %*% weights)
}

# The aggregate of a matrix of levels, in the periods that have half as much weight with a value as
# the best. It chains the changes from there, so that a unit that enters or leaves does not move it.
aggregate_levels <- function(x, weights) {
  shares <- c((!is.na(x)) %*% weights)
  kept <- which(shares > 0 & shares >= max(shares) / 2)
  levels <- rep(NA_real_, nrow(x))
  if (length(kept) == 0) return(levels)
  x <- x[kept, , drop = FALSE]
  steps <- mean_change(x - x[c(1, seq_len(nrow(x) - 1)), , drop = FALSE], weights)
  chained <- cumsum(replace(steps, is.na(steps), 0))
  best <- which.max(shares[kept])
  start <- c(mean_change(x[best, , drop = FALSE], weights)) - chained[[best]]
  replace(levels, kept, start + chained)
}

# A panel of the aggregate alone.
aggregate_panel <- function(panel, weights) {
  aggregate <- function(k) aggregate_levels(series_matrix(panel, k), weights)
  values <- unlist(lapply(seq_along(panel$series), aggregate))
  size <- replace(dim(panel$values), 2, 1)
  new_panel(array(values, size), panel$series, NULL, panel$calendar)
}

# No official estimate is beyond this many percent of potential, outside 2020.
largest_gap <- 20

# `gaps` has a column for each of `units`, which are positions in the panel or NA for the aggregate.
implausible_gaps <- function(panel, gaps, units) {
  limit <- ifelse(in_pandemic(panel, seq_len(nrow(gaps))) & gaps < 0, deepest_collapse, largest_gap)
  excess <- abs(gaps) / limit
  worst <- max.col(t(excess), "first")
  largest <- excess[cbind(worst, seq_along(units))]
  found <- intersect(order(!is.na(units), -largest), which(largest > 1))
  if (length(found) == 0) return(NULL)
  ends <- observed_ends(ifelse(excess[, found, drop = FALSE] > 1, 1, NA))
  message <- sprintf(
    "The gap%s reaches %.0f%% of potential in %s, which is beyond any plausible size.",
    of_unit(panel, units[found]), gaps[cbind(worst[found], found)], panel_label(panel, worst[found])
  )
  remedy <- sentence(
    "Look in the data around that date for a break, or a value in other units. If the data are
     right, the model has taken a change in potential for the cycle: do not publish that gap."
  )
  finding("gap_size", message, remedy, units[found], panel$series[[1]], ends$first, ends$last)
}

# Such as ` of "TX"`, or nothing for the aggregate.
of_unit <- function(panel, units) {
  labels <- unit_labels(panel, units)
  ifelse(is.na(labels), "", paste(" of", quoted(labels)))
}
