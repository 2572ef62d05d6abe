# How much each series typically moves, which some values of a potential_prior() follow.

# What the values that follow the data are multiplied by: matrices with a column for each series,
# for the `trend` and the `transitory` part. They have a row for each unit, and then one for the
# weighted mean of the units.
series_sizes <- function(panel, weights) {
  h <- 4 / panel$frequency
  sizes <- lapply(seq_along(panel$series), function(k) {
    x <- series_matrix(panel, k)
    yearly <- change_spreads(x, max(1, round(panel$frequency)), weights)
    # Changes are persistent, so they grow faster than the root of the period's length.
    lag <- if (k == 1) panel$output_periods %||% 1 else 1
    quarterly <- change_spreads(x, lag, weights) / (h * lag)^0.8
    at_least <- function(x, least) pmax(x, least, 1e-8, na.rm = TRUE)
    switch(series_kinds(panel)[[k]],
      output = at_least(cbind(quarterly, quarterly) / 0.65, 0.5),
      unemployment = cbind(at_least(yearly, 0.2), at_least(quarterly / 0.2, 0.5)),
      at_least(cbind(yearly, quarterly), 0.1 * stats::sd(x, na.rm = TRUE))
    )
  })
  column <- function(j) vapply(sizes, function(x) x[, j], double(length(weights) + 1))
  list(trend = column(1), transitory = column(2))
}

change_spreads <- function(x, lag, weights) {
  changes <- matrix(diff(x, lag), ncol = ncol(x))
  seen <- !is.na(changes)
  mean <- (replace(changes, !seen, 0) %*% weights) / (seen %*% weights)
  apply(cbind(changes, mean), 2, stats::mad, na.rm = TRUE)
}
