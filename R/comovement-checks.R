# What comovement() refuses or warns of. `found` has its statistics for each column of `cycles`.

# `against` has the columns that serve as references.
check_reference_usable <- function(found, against, label, span, call) {
  sd <- found$sd[unique(against)]
  if (any(sd > 0, na.rm = TRUE)) return(invisible())
  if (!all(is.na(sd))) {
    stop_input("The {.arg reference}, {label}, is constant in {span}.", call = call)
  }
  stop_input(
    "The {.arg reference}, {label}, is known in only {max(found$periods[against])} period{?s} of
     {span}, and a correlation needs {fewest_pairs}.",
    call = call
  )
}

warn_undefined_comovement <- function(panel, cycles, found, lags) {
  tell <- function(rows, message) {
    if (!any(rows)) return()
    unit <- cycles$unit[rows]
    labels <- paste0("`", panel$series[cycles$series[rows]], "`", of_unit(panel, unit))
    which <- first_few(labels) # nolint: object_usage.
    warn_regcycle(message, "undefined")
  }
  short <- found$periods < fewest_pairs
  constant <- !short & is.na(found$correlation)
  tell(short, "There are no statistics for {which}: they need {fewest_pairs} periods in common with
               the reference.")
  tell(constant, "There are no correlations for {which}: the cycle or its reference is constant.")
  tell(!short & !constant & is.na(found$lead), c(
    "There is no {.field lead} for {which}.",
    i = "It needs {fewest_pairs} periods at every shift up to {lags}, and one best shift. Try a
         smaller {.arg lags}."
  ))
}

# Warns if a few periods dominate the `references`, a matrix with a row for each of `periods`, and
# returns their labels or NULL. Correlations follow the variance of the levels, but the lead follows
# that of the changes, which a brief collapse dominates much sooner.
warn_dominant_periods <- function(panel, references, periods) {
  found <- dominant_periods(references, 0.2, "variance") %||%
    dominant_periods(rbind(NA, diff(references)), 0.3, "variance from period to period")
  if (is.null(found)) return(NULL)
  when <- first_few(panel_label(panel, periods[found$rows]))
  size <- format_range(round(100 * found$shares), 3, "%") # nolint: object_usage.
  where <- if (ncol(references) > 1) " in {big(length(found$shares))} units"
  warn_regcycle(
    c(
      paste0("Extreme periods make up {size} of the reference's {found$what}", where, ": {when}."),
      i = "They sway the correlations, and draw {.field lead} towards zero. Leave them out with
           {.arg from} or {.arg to}."
    ),
    "extreme"
  )
  when
}

# The `rows` whose unusual values make up over `limit` of a column's variance, the largest first,
# and those `shares`; or NULL if they do so in under a quarter of the columns.
dominant_periods <- function(x, limit, what) {
  squares <- sweep(x, 2, colMeans(x, na.rm = TRUE))^2
  extreme <- abs(move_multiples(x)) > move_limits[["notable"]]
  shares <- colSums(squares * extreme, na.rm = TRUE) / colSums(squares, na.rm = TRUE)
  driven <- which(shares > limit)
  if (length(driven) < ncol(x) / 4) return(NULL)
  sizes <- rowSums((squares * extreme)[, driven, drop = FALSE], na.rm = TRUE)
  list(rows = order(-sizes)[seq_len(sum(sizes > 0))], shares = shares[driven], what = what)
}
