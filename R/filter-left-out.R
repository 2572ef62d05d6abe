# How every filter, the HP filter included, reports what has too few data.

check_observed <- function(panel, call) {
  if (ncol(panel$values) > 0 && !anyNA(panel$values)) return(invisible())
  empty <- colSums(!is.na(panel$values), dims = 2) == 0
  if (any(empty)) {
    stop_input("Too few observations: {.code {panel$series[empty]}} {?has/have} none.", call = call)
  }
}

find_left_out <- function(fit) {
  left_out_findings(fit$panel, which(!fit$fitted), paste(big(fit$request$least), "in a row"))
}

# `columns` are as for series_labels(), and `needs` says how many observations are enough.
left_out_findings <- function(panel, columns, needs) {
  if (length(columns) == 0) return(NULL)
  message <- sprintf("Left out, with too few observations: %s.", column_labels(panel, columns))
  remedy <- sprintf("The filter needs %s. Their trend and cycle are missing.", needs)
  column_finding(panel, columns, "left_out", message, remedy)
}

# Warns of the units that are not `usable`, or stops if none is. `cause` is text.
report_no_okun <- function(panel, usable, cause, call) {
  if (all(usable)) return(invisible())
  if (!any(usable)) stop_input("Okun's coefficient is undefined: {cause}.", call = call)
  warn_regcycle(
    c("Okun's coefficient is missing for {first_few(panel$units[!usable], quote = TRUE)}.",
      i = "{cause}."),
    "left_out"
  )
}
