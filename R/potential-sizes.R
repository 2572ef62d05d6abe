# How much each series typically moves, which some values of a potential_prior() follow.

# What the values that follow the data are multiplied by: matrices with a column for each series,
# for the `trend` and the `transitory` part. They have a row for each unit, and then one for the
# weighted mean of the units.
series_sizes <- function(panel, weights) {
  h <- 4 / panel$frequency
  fixed <- potential_constants
  sizes <- lapply(seq_along(panel$series), function(k) {
    x <- series_matrix(panel, k)
    yearly <- change_spreads(x, max(1, round(panel$frequency)), weights)
    quarterly <- (if (k == 1) output_spreads(panel, weights) else change_spreads(x, 1, weights)) /
      h^fixed$change_exponent
    at_least <- function(x, least) pmax(x, least, 1e-8, na.rm = TRUE)
    switch(series_kinds(panel)[[k]],
      output = at_least(cbind(quarterly, quarterly) / fixed$output_mad, fixed$least_output),
      unemployment = cbind(
        at_least(yearly, fixed$least_natural_rate),
        at_least(quarterly / fixed$unemployment_mad, fixed$least_unemployment)
      ),
      at_least(cbind(yearly, quarterly), fixed$least_indicator * stats::sd(x, na.rm = TRUE))
    )
  })
  column <- function(j) vapply(sizes, function(x) x[, j], double(length(weights) + 1))
  list(trend = column(1), transitory = column(2))
}

# The spreads of output's changes over one period. Where only its means over longer ones are known,
# they are those of a random walk with such means, and the aggregate's is the total's.
output_spreads <- function(panel, weights) {
  m <- panel$output_periods %||% 1
  spreads <- change_spreads(series_matrix(panel, 1), m, weights) / sqrt((2 * m^2 + 1) / (3 * m))
  total <- if (m > 1 && !is.null(panel$total)) stats::mad(diff(panel$total), na.rm = TRUE) else NA
  if (is.na(total)) spreads else replace(spreads, length(spreads), total)
}

change_spreads <- function(x, lag, weights) {
  changes <- matrix(diff(x, lag), ncol = ncol(x))
  apply(cbind(changes, mean_change(changes, weights)), 2, stats::mad, na.rm = TRUE)
}

# For each period: do the total and the weighted mean of every series but output all move by less
# than `outlier_witness` times their usual change? Only the other periods can be outliers of
# averaged output. This is part of the model, and so does not follow the limits of the checks.
calm_periods <- function(panel, weights) {
  others <- lapply(seq_along(panel$series)[-1], function(k) {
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
