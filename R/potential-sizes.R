# How much each series typically moves, which some values of a potential_prior() follow.

# What the values that follow the data are multiplied by: matrices with a column for each series,
# for the `trend` and the `transitory` part. They have a row for each unit, and then one for the
# weighted mean of the units.
series_sizes <- function(panel, weights, pooled) {
  fixed <- potential_constants
  sizes <- lapply(seq_along(panel$series), function(k) {
    kind <- series_kinds(panel)[[k]]
    quarterly <- quarterly_spreads(panel, k, weights, pooled)
    yearly <- yearly_spreads(panel, k, weights, pooled)
    at_least <- function(x, least) pmax(x, least, 1e-8, na.rm = TRUE)
    both <- cbind(quarterly, quarterly)
    switch(kind,
      output = at_least(both / fixed$output_mad, fixed$least_output),
      employment = at_least(both / fixed$employment_mad, fixed$least_employment),
      unemployment = cbind(
        at_least(yearly, fixed$least_natural_rate),
        at_least(quarterly / fixed$unemployment_mad, fixed$least_unemployment)
      ),
      at_least(
        cbind(yearly, quarterly), fixed$least_indicator * stats::sd(panel$values[, , k], TRUE)
      )
    )
  })
  column <- function(j) vapply(sizes, function(x) x[, j], double(length(weights) + 1))
  list(trend = column(1), transitory = column(2))
}

# The spreads of a series' changes over a quarter, from those between its own figures.
quarterly_spreads <- function(panel, k, weights, pooled) {
  fixed <- potential_constants
  lag <- series_window(panel, k)$length
  spreads <- change_spreads(series_matrix(panel, k), lag, weights)
  quarters <- 4 / series_frequency(panel, k)
  if (pooled && k == 1) {
    # Regions' growth persists less: it is that of a random walk that has such means.
    spreads <- spreads / random_walk_spread(lag)
    total <- if (lag > 1 && !is.null(panel$total)) stats::mad(diff(panel$total), na.rm = TRUE)
    if (isTRUE(!is.na(total))) spreads[[length(spreads)]] <- total
    quarters <- 4 / panel$frequency
  }
  in_logs <- series_kinds(panel)[[k]] %in% c("output", "employment") && !pooled
  spreads / quarters^if (in_logs && quarters > 1) fixed$growth_exponent else fixed$change_exponent
}

# The sd of the change between two means of `length` periods of a random walk, in its steps.
random_walk_spread <- function(length) {
  sqrt((2 * length^2 + 1) / (3 * length))
}

# As quarterly_spreads(), over a year. For one economy, a steady fall in unemployment is a large
# move in the natural rate, so its changes are measured about zero. A pooled panel's common trend
# would then grow so rough as to take up the cycle.
yearly_spreads <- function(panel, k, weights, pooled) {
  centred <- pooled || series_kinds(panel)[[k]] != "unemployment"
  lag <- max(1, round(panel$frequency))
  spreads <- change_spreads(series_matrix(panel, k), lag, weights, centred)
  quarters <- if (pooled) 1 else max(1, 4 / series_frequency(panel, k))
  spreads * quarters^potential_constants$mean_exponent
}

change_spreads <- function(x, lag, weights, centred = TRUE) {
  changes <- matrix(diff(x, lag), ncol = ncol(x))
  spread <- function(x) stats::mad(x, if (centred) stats::median(x) else 0)
  apply(cbind(changes, mean_change(changes, weights)), 2, function(x) spread(x[!is.na(x)]))
}

# For each period: do the total, and the weighted mean of every series that has the table's
# frequency, all move by less than `outlier_witness` times their usual change? Only the other
# periods can be outliers of an averaged series. This is part of the model, and so does not follow
# the limits of the checks.
outlier_free_periods <- function(panel, weights) {
  others <- lapply(which(!is_averaged(panel)), function(k) {
    mean_change(diff(series_matrix(panel, k)), weights)
  })
  extreme <- function(x) {
    distance <- abs(x - stats::median(x, na.rm = TRUE))
    # The mean distance is a floor, for a rounded series that seldom moves.
    usual <- max(stats::mad(x, na.rm = TRUE), mean(distance, na.rm = TRUE) / 2)
    which(distance > potential_constants$outlier_witness * usual) + 1
  }
  changes <- c(others, if (!is.null(panel$total)) list(diff(panel$total)))
  !seq_len(nrow(panel$values)) %in% unlist(lapply(changes, extreme))
}
