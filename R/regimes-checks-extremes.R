# What extreme periods do to a recession fit. `observed` holds the columns `units` of growth before
# clipping, and a shared regime is judged by its median unit.

extremes_finding <- function(fit, who, observed, units, unit = NA) {
  if (is_drifting(fit)) return(undated_finding(fit, who, observed, units, unit))
  found <- extremes_measures(fit, observed, units)
  if (!isTRUE(found$share > 0.5 && found$multiple > move_limits[["extreme"]])) return(NULL)
  message <- sentence(
    "Extreme periods dominate the regimes of %s: %.0f%% of what they explain lies in %s. Growth in
     %s makes %.0f times its usual move.", who, 100 * min(found$share, 1),
    first_few(panel_label(fit$panel, found$periods)), panel_label(fit$panel, found$farthest),
    found$multiple
  )
  remedy <- sentence(
    "Ordinary recessions can then go unseen. Use %s, which clips by a robust scale, or end the
     sample earlier.", drift_call
  )
  ranked(finding("extremes", message, remedy, unit, from = found$farthest), found$share)
}

undated_finding <- function(fit, who, observed, units, unit) {
  multiple <- median_unit(move_multiples(observed))
  probability <- rowMeans(fit$paths$unit_smoothed[, units, drop = FALSE])
  missed <- which(multiple < -move_limits[["extreme"]] & probability <= 0.5)
  if (length(missed) == 0) return(NULL)
  worst <- missed[[which.min(multiple[missed])]]
  message <- sentence(
    "A collapse of %s is not dated as a recession: growth in %s falls by %.0f times its usual move,
     but the probability is %.2f.", who, panel_label(fit$panel, worst), -multiple[[worst]],
    probability[[worst]]
  )
  remedy <- sentence(
    "Once clipped, it is too brief for the model. Date it with `turning_points()` and a
     `threshold`."
  )
  ranked(finding("undated", message, remedy, unit, from = worst), -multiple[[worst]])
}

median_unit <- function(x) {
  if (ncol(x) == 1) c(x) else apply(x, 1, stats::median, na.rm = TRUE)
}

# The `periods` with a notable move, worst first, and their `share` of the covariance over time
# between mean growth and its fitted value. `multiple` is that of the `farthest` of the periods that
# no regime fits: a deep recession that the model describes well is not an outlier.
extremes_measures <- function(fit, observed, units) {
  own <- function(x) replace(x[, units, drop = FALSE], is.na(observed), NA)
  centred_mean <- function(x) {
    rowMeans(x - rep(colMeans(x, na.rm = TRUE), each = nrow(x)), na.rm = TRUE)
  }
  away <- abs(c(move_multiples(cbind(centred_mean(observed)))))
  periods <- which(away > move_limits[["notable"]])
  fitted <- own(fit$paths$fitted)
  explained <- centred_mean(own(fit$growth)) * centred_mean(fitted)
  multiples <- move_multiples(observed)
  unfitted <- median_unit(abs(multiples - move_multiples(fitted, observed)))
  multiple <- median_unit(abs(multiples)) * (unfitted > move_limits[["notable"]])
  list(
    periods = periods[order(-away[periods])],
    share = sum(explained[periods]) / sum(explained, na.rm = TRUE),
    farthest = which.max(multiple), multiple = max(0, multiple, na.rm = TRUE)
  )
}
