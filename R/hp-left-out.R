# Units, and series of a unit, that are too short to filter. They keep their places in a fit's
# `filters`, with NA for all that concerns them.

# Did the core refuse these `values` for want of data? Smoothness stays below 1 - 2 / n, and the
# cycles of more than n - 2 series are always collinear.
is_too_short <- function(refusal, values, request) {
  seen <- !is.na(matrix(values, nrow(values)))
  seen <- seen[, colSums(seen) >= 3, drop = FALSE]
  crowded <- sum(rowSums(seen) > 0) < ncol(seen) + 2
  switch(names(refusal)[[2]],
    too_few = TRUE,
    collinear = crowded,
    unreachable = crowded || refusal$unreachable[[1]] < periods_for(request$smoothness),
    FALSE
  )
}

periods_for <- function(smoothness) {
  floor(2 / (1 - smoothness) + 1e-8) + 1
}

# What the filter needs, to follow "needs" in a message.
hp_needs <- function(fit) {
  settings <- fit$settings
  periods <- max(
    3, periods_for(settings$smoothness),
    if (settings$joint || !is.null(settings$smoothness)) length(fit$panel$series) + 2
  )
  paste0("3", if (periods > 3) paste(", and with these settings", big(periods), "periods"))
}

# The estimate of a unit in which none of the `p` series was filtered.
hp_blank <- function(span, p) {
  none <- matrix(NA_real_, p, p)
  list(
    lambda = NA_real_, lambda0 = numeric(), rho = none, smoothness = NA_real_, achieved = NA_real_,
    scale = rep(NA_real_, p), covariance = none, periods = NA_real_,
    trend = rep(NA_real_, p * length(span_periods(span)))
  )
}

# The estimate of a unit from those of its series that have enough observations. Without any, the
# `refusal` stands.
hp_fit_some <- function(refusal, values, request, call) {
  kept <- c(colSums(!is.na(values)) >= 3)
  if (!any(kept)) return(refusal)
  pairs <- outer(kept, kept, `&`)
  if (length(request$rho) > 0) request$rho <- request$rho[pairs]
  found <- hp_estimate(values[, , kept], nrow(values), request, call)
  if (!is.null(found$refused)) {
    for (cause in intersect(names(found), c("straight", "magnitude"))) {
      found[[cause]] <- which(kept)[found[[cause]]]
    }
    return(found)
  }
  found$rho <- place_at(found$rho, pairs)
  found$covariance <- place_at(found$covariance, pairs)
  found$scale <- place_at(found$scale, kept)
  found$trend <- place_at(found$trend, rep(kept, each = nrow(values)))
  found
}

# `x` in the places where `at` is TRUE, and NA in the others.
place_at <- function(x, at) {
  replace(NA_real_ * at, at, as.double(x))
}

# Which of a unit's series were filtered?
hp_kept <- function(filter) {
  !is.na(filter$scale)
}

# The series that were not, as positions for series_labels().
hp_left_out <- function(fit) {
  which(t(matrix(is.na(hp_gather(fit$filters, "scale")), length(fit$panel$series))))
}

find_hp_left_out <- function(fit) {
  left_out_findings(fit$panel, hp_left_out(fit), hp_needs(fit))
}
