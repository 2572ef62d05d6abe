# The nation of resilience(): the sum of the units.

# Its level in each period; NA where too little of it is known.
national_level <- function(panel, call) {
  values <- series_matrix(panel, 1)
  scale <- if (is.null(panel$weights)) rep(1, ncol(values)) else weight_scales(panel, call)
  found <- rust_value(rs_nation(list(values = values, periods = nrow(values), scale = scale)), call)
  known <- !is.na(found$level)
  if (sum(known) < 3) {
    stop_input(
      "{.arg x} must have three periods or more in which over half of the nation is known, but has
       {sum(known)}.",
      call = call
    )
  }
  absent <- which(is.na(values))
  if (length(absent) > 0 && ncol(values) > 1) {
    unknown <- panel_label(panel, which(!known))
    least <- floor(100 * min(found$coverage[known]) + 1e-9)
    warn_regcycle(
      c(
        "{.arg x} is missing for {cell_labels(panel, absent)}.",
        i = if (anyNA(values[known, ])) "The nation follows the other units there.",
        i = if (least < 100) "They make up at least {least}% of it.",
        i = if (length(unknown) > 0) "The nation is unknown in {first_few(unknown)}."
      ),
      "incomplete"
    )
  }
  nan_to_na(found$level)
}

# What each unit's level is multiplied by. All units use the same periods, since weights in money
# grow over time.
weight_scales <- function(panel, call) {
  values <- series_matrix(panel, 1)
  complete <- !is.na(rowSums(values + panel$weights))
  if (!any(complete)) {
    stop_input(
      c(
        "{.arg weights} needs a period in which every unit has both a level and a weight.",
        x = "One or the other is missing for
             {cell_labels(panel, which(is.na(values + panel$weights)))}."
      ),
      call = call
    )
  }
  colSums(panel$weights[complete, , drop = FALSE]) / colSums(values[complete, , drop = FALSE])
}
