# Series of a unit that are observed in different periods. The core sums a covariance over the
# periods that both have but a variance over all of a series' own, so their ratio shrinks.

# The two-sided cycles of a unit, as a matrix of periods by series.
hp_unit_cycles <- function(filter, panel) {
  matrix(c(span_values(panel, filter)) - filter$trend, ncol = length(panel$series))
}

# The correlation of the first two cycles, in the periods that have both.
hp_correlation <- function(filter, fit) {
  moments <- filter$covariance
  if (!isTRUE(all(diag(moments)[1:2] > 0))) return(NA_real_)
  absent <- rowSums(is.na(span_values(fit$panel, filter)[, , 1:2, drop = FALSE]))
  if (any(absent == 1)) {
    shared <- absent == 0
    if (sum(shared) < 3) return(NA_real_)
    moments <- (if (fit$settings$joint) joint_moments else separate_moments)(filter, fit, shared)
  }
  max(-1, min(1, nan_to_na(moments[1, 2] / prod(sqrt(diag(moments)[1:2])))))
}

# The sum of the covariance's terms over the `shared` periods.
separate_moments <- function(filter, fit, shared) {
  cycles <- hp_unit_cycles(filter, fit$panel)[, 1:2]
  bends <- rbind(0, diff(matrix(filter$trend, nrow(cycles))[, 1:2], differences = 2), 0)
  # A larger weight would magnify only the rounding error of a straight trend.
  crossprod(cycles[shared, ]) + min(filter$lambda, 1e16) * crossprod(bends[shared, ])
}

# The joint filter's terms stay in the core, so it is run again on the `shared` periods.
joint_moments <- function(filter, fit, shared) {
  values <- span_values(fit$panel, filter)
  values[!shared, , ] <- NA
  request <- list(lambda = filter$lambda, smoothness = numeric(), rho = c(filter$rho), joint = TRUE)
  hp_fit_unit(values, request, NULL)$covariance %||% matrix(NA_real_, 2, 2)
}

# For series i and j, the share of i that lies in their shared periods: by count, or by its cycle's
# sum of squares if that is less. It is 1 where either has no cycle.
hp_overlap <- function(filter, panel) {
  cycles <- hp_unit_cycles(filter, panel)
  seen <- !is.na(cycles)
  if (all(seen)) return(array(1, dim(filter$covariance)))
  squares <- replace(cycles, !seen, 0)^2
  counts <- crossprod(seen)
  share <- pmin(
    counts / sqrt(tcrossprod(diag(counts))), crossprod(squares, seen) / colSums(squares)
  )
  cyclical <- diag(filter$covariance) > 0 & hp_kept(filter)
  replace(share, !outer(cyclical, cyclical, `&`), 1)
}

# For each unit, about how much remains of the correlation that shrinks most.
hp_shrinkage <- function(filters, panel) {
  if (length(panel$series) == 1 || !anyNA(panel$values)) return(rep(1, length(filters)))
  vapply(filters, function(filter) {
    share <- hp_overlap(filter, panel)
    sqrt(min(share * t(share)))
  }, 0)
}

least_overlap <- 0.95

# `shares` has what remains of `what` in each of `filters`.
overlap_findings <- function(filters, panel, what, remedy, shares = hp_shrinkage(filters, panel)) {
  low <- intersect(order(shares), which(shares < least_overlap))
  if (length(low) == 0) return(NULL)
  message <- sprintf(
    "The series cover different periods%s, which shrinks %s towards zero by roughly %.0f%%.",
    vapply(filters[low], span_where, "", panel = panel), what, 100 * (1 - shares[low])
  )
  finding("overlap", message, remedy, hp_gather(filters[low], "unit"))
}

warn_covariance_overlap <- function(filters, panel) {
  signal_findings(overlap_findings(
    filters, panel, "their covariance",
    "Fit the periods that have all series. `glance()` gives the correlation in those periods."
  ))
}

# The preliminary correlation shrinks too, which matters where it shapes the trends.
find_rho_overlap <- function(fit) {
  settings <- fit$settings
  if (!is.null(settings$rho) || (!settings$joint && is.null(settings$smoothness))) return(NULL)
  overlap_findings(
    fit$filters, fit$panel, "the preliminary rho",
    "The trends depend on it. Give `rho`, or fit the periods that have all series."
  )
}
