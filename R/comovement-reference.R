# The cycle with which comovement() compares the others. A reference is a list of positions in the
# panel: its `series`, and its `unit`, which is NA for the aggregate or NULL for each row's own.

default_reference <- function(fit) {
  panel <- fit$panel
  across <- has_others(fit) && (has_aggregate(fit) || length(panel$series) == 1)
  list(unit = if (across) NA_integer_, series = 1L)
}

has_aggregate <- function(fit) {
  "by" %in% names(fit_model(fit)$options)
}

# Is there anything besides one unit: further units, or a nation?
has_others <- function(fit) {
  ncol(fit$panel$values) > 1 || whole_by(fit) == "nation"
}

whole_by <- function(fit) {
  fit_model(fit)$whole(fit)
}

read_reference <- function(fit, reference, call) {
  panel <- fit$panel
  parts <- reference_parts(panel, reference, call)
  several <- has_others(fit)
  place <- function(kind, labels) {
    found <- match(unit_text(parts[[kind]]), unit_text(labels))
    if (is.na(found)) stop_unknown_reference(panel, parts[[kind]], kind, call)
    found
  }
  series <- if (is.null(parts$series)) 1L else place("series", panel$series)
  unit <- if (!is.null(parts$unit)) {
    if (is.na(parts$unit)) NA_integer_ else place("unit", panel$units)
  }
  if (is.null(unit) && several && length(panel$series) == 1) {
    stop_input(
      c(
        "{.arg reference} names the only series, so each unit would be compared with itself.",
        i = "Name a unit, or leave {.arg reference} out."
      ),
      call = call
    )
  }
  list(unit = if (several) unit, series = series)
}

# The user's `reference` as a list of labels, named `unit` or `series`.
reference_parts <- function(panel, reference, call) {
  if (is.factor(reference)) reference <- stats::setNames(as.character(reference), names(reference))
  if (!is_reference(reference)) {
    wanted <- "the name of a series or a unit, or such as `c(unit = \"TX\", series = \"gdp\")`"
    stop_argument(reference, "reference", wanted, call)
  }
  if (!is.null(names(reference))) return(as.list(reference))
  label <- unit_text(reference[[1]])
  is <- c(unit = label %in% unit_text(panel$units), series = label %in% panel$series)
  if (!any(is)) stop_unknown_reference(panel, label, "series or unit", call)
  if (all(is)) {
    stop_input(
      c(
        "{.arg reference} is {quoted(label)}, which names both a unit and a series.",
        i = "Write {.code c(unit = {quoted(label)})} or {.code c(series = {quoted(label)})}."
      ),
      call = call
    )
  }
  stats::setNames(list(label), names(which(is)))
}

is_reference <- function(x) {
  if (!is.vector(x) || length(x) == 0) return(FALSE)
  if (!all(vapply(x, function(part) is.atomic(part) && length(part) == 1, NA))) return(FALSE)
  if (is.null(names(x))) return(length(x) == 1 && !is.na(x))
  all(names(x) %in% c("unit", "series")) && !anyDuplicated(names(x))
}

stop_unknown_reference <- function(panel, label, kind, call) {
  stop_input(
    c(
      "{.arg reference} is {quoted(label)}, but the fit has no such {kind}.",
      i = "Its series are {first_few(panel$series, quote = TRUE)}.",
      i = if (!is.null(panel$units)) "Its units are {first_few(panel$units, quote = TRUE)}."
    ),
    call = call
  )
}

# For each column of fit_cycles(), the column of its reference.
reference_columns <- function(cycles, reference) {
  candidates <- which(cycles$series == reference$series)
  unit <- rep_len(reference$unit %||% cycles$unit, length(cycles$unit))
  candidates[match(unit, cycles$unit[candidates])]
}

# Such as `the cycle of gdp in "TX"`.
reference_label <- function(fit, reference) {
  panel <- fit$panel
  series <- shorten(panel$series[[reference$series]], 40)
  if (!has_others(fit)) return(paste("the cycle of", series))
  if (is.null(reference$unit)) return(paste("each unit's own cycle of", series))
  if (!is.na(reference$unit)) {
    return(paste("the cycle of", series, "in", quoted(panel$units[reference$unit])))
  }
  if (whole_by(fit) == "nation") return(paste("the nation's cycle of", series))
  if (has_aggregate(fit)) return(paste("the aggregate cycle of", series))
  paste("the unweighted mean of the units' cycles of", series)
}
