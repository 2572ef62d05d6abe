# The periods that each unit covers, for models that treat units one by one.

# For each unit: its position, and the periods of its first and last rows.
unit_spans <- function(panel) {
  size <- dim(panel$values)
  span <- function(unit, ends) list(unit = unit, first = ends[[1]], last = ends[[2]])
  if (is.null(panel$units) || is.null(panel$data)) {
    return(lapply(seq_len(size[[2]]), span, c(1L, size[[1]])))
  }
  rows <- panel_rows(panel)
  Map(span, seq_len(size[[2]]), lapply(split(rows$period, rows$unit), range))
}

span_periods <- function(span) {
  span$first:span$last
}

# A unit's series one after another, uncopied if they are the whole panel.
span_values <- function(panel, span) {
  values <- panel$values
  if (identical(dim(values)[1:2], c(span$last - span$first + 1L, 1L))) return(values)
  values[span_periods(span), span$unit, , drop = FALSE]
}

# Such as ` for "TX"`, to follow a phrase in a message.
span_where <- function(panel, span) {
  if (is.null(panel$units)) return("")
  paste(" for", quoted(panel$units[span$unit]))
}

# A logical matrix of periods by units: which lie within one of the `spans`?
within_spans <- function(panel, spans) {
  inside <- matrix(FALSE, nrow(panel$values), ncol(panel$values))
  for (span in spans) inside[span_periods(span), span$unit] <- TRUE
  inside
}
