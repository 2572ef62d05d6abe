# From arrays of periods by units by series to the shapes in which users ask for trends and cycles.

# A matrix with a row for each input row and a column for each series.
by_input_row <- function(panel, x) {
  size <- dim(x)
  dim(x) <- c(size[[1]] * size[[2]], size[[3]])
  colnames(x) <- panel$series
  if (is.null(panel$data)) return(x)
  rows <- panel_rows(panel)
  x[rows$period + size[[1]] * (rows$unit - 1), , drop = FALSE]
}

augment_paths <- function(panel, trend, cycle) {
  trend <- by_input_row(panel, trend)
  cycle <- by_input_row(panel, cycle)
  data <- panel_rows(panel)$data
  columns <- as.list(data)
  for (series in panel$series) {
    columns[[paste0(".trend_", series)]] <- trend[, series]
    columns[[paste0(".cycle_", series)]] <- cycle[, series]
  }
  tibble::new_tibble(columns, nrow = nrow(data))
}

# A ts with a column for each series or unit, or `series[unit]`. `x` may hold an aggregate alone.
paths_ts <- function(panel, x) {
  units <- if (ncol(x) == ncol(panel$values)) as.character(unit_labels(panel)) else NA
  names <- bracket(rep(panel$series, each = length(units)), rep(units, length(panel$series)))
  if (length(panel$series) == 1) names <- units
  panel_ts(panel, drop(matrix(x, nrow(x), dimnames = list(NULL, names))))
}

# What simulate() returns. `time` and `unit` label one sample's rows, and each of `values` holds all
# `nsim` samples of the column that `names` names.
simulation_table <- function(time, unit, nsim, values, names) {
  sim <- rep(seq_len(nsim), each = length(time))
  columns <- c(list(sim, rep(time, nsim), rep(unit, nsim)), values)
  names(columns) <- make.unique(c("sim", "time", "unit", names))
  tibble::new_tibble(columns, nrow = length(sim))
}
