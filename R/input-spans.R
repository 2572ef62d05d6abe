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

# For each column of a matrix: its `first` and `last` rows that are not missing, and their `count`.
observed_ends <- function(values) {
  seen <- which(!is.na(values)) - 1
  column <- seen %/% nrow(values) + 1
  row <- seen %% nrow(values) + 1
  first <- last <- rep(NA_real_, ncol(values))
  last[column] <- row
  first[rev(column)] <- rev(row)
  list(first = first, last = last, count = tabulate(column, ncol(values)))
}

# Refuses a missing value between a series' first and last observations. `remedy` is a cli template.
refuse_gaps <- function(panel, who, remedy, call) {
  if (!anyNA(panel$values)) return(invisible())
  values <- matrix(panel$values, nrow(panel$values))
  ends <- observed_ends(values)
  broken <- which(ends$count <= ends$last - ends$first)
  if (length(broken) == 0) return(invisible())
  column <- broken[[1]]
  inside <- ends$first[[column]]:ends$last[[column]]
  when <- panel_label(panel, inside[is.na(values[inside, column])]) # nolint: object_usage.
  stop_input(
    c(
      "{who} cannot skip a missing value, and {series_labels(panel, column)} is missing in
       {first_few(when)}.",
      x = if (length(broken) > 1) "There are gaps in {series_labels(panel, broken[-1])} too.",
      i = remedy
    ),
    call = call
  )
}
