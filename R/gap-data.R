# What the output-gap model asks of its data, and what it works out from them before sampling.

check_gap_panel <- function(panel, call) {
  if (length(panel$series) != 2) {
    stop_input(
      c(
        "The model needs two series, output and then unemployment, not {length(panel$series)}.",
        i = "Write {.code cbind(output = 100 * log(gdp), unemployment) ~ date | state}."
      ),
      call = call
    )
  }
  check_periods(panel, 4, call)
  if (length(panel$units) == 1) {
    stop_input(
      c(
        "A panel needs several units, but the data have only {.val {as.character(panel$units)}}.",
        i = "For one economy, leave the unit out of the formula."
      ),
      call = call
    )
  }
  if (is.null(panel$units) && !is.null(panel$weights)) {
    stop_input("{.arg weights} needs a panel, but the data have no units.", call = call)
  }
}

# One series' changes: a matrix of periods by units.
gap_changes <- function(panel, series) {
  diff(series_matrix(panel, series))
}

gap_anchor <- function(panel, weights, anchor, call) {
  if (!is.null(anchor)) {
    position <- match(as.character(anchor), as.character(panel$units))
    if (is.na(position)) stop_argument(anchor, "anchor", "one of the data's units", call)
    return(position)
  }
  largest <- which(weights >= max(weights) * (1 - 1e-10))
  growth <- gap_changes(panel, 1)
  # A unit with too few changes has no correlation, and is chosen last.
  correlation <- suppressWarnings(stats::cor(
    growth[, largest], rowMeans(growth, na.rm = TRUE),
    use = "pairwise.complete.obs"
  ))
  largest[[order(-correlation)[[1]]]]
}
