# What `trend = "drifting"` adds to a fit: each unit's scale, and a prior in units of that scale.
# ?drifting-trend describes both.

is_drifting <- function(fit) {
  identical(fit$settings$trend, "drifting")
}

# The standard deviation of the values within four mad()s of the median. Leaving the rest out, and
# not just limiting them, means that adding 2020 to a sample does not rescale its other recessions.
ordinary_sd <- function(x) {
  x <- x[!is.na(x)]
  ordinary <- x[abs(x - stats::median(x)) <= 4 * stats::mad(x)]
  # Growth computed from levels is tied only to within rounding.
  tied <- diff(range(ordinary)) <= 1e-9 * abs(stats::median(x))
  stats::sd(if (tied) x else ordinary)
}

# Limits growth to 3 ordinary_sd() from its unit's median. Both come from `basis`.
clip_robustly <- function(growth, basis = growth) {
  centre <- rep(apply(basis, 2, stats::median, na.rm = TRUE), each = nrow(growth))
  limit <- rep(3 * apply(basis, 2, ordinary_sd), each = nrow(growth))
  pmax(pmin(growth, centre + limit), centre - limit)
}

# What Rust needs to know of the data besides `growth`, which is periods by units and not clipped:
# each unit's `centre` and its `scale` in each period, each period's `dispersion`, and the
# `frequency`. A `lone` unit has regimes of its own, and its scale moves. In a panel it stays, since
# the noise of single units says little about the depth of shared recessions.
drift_scale <- function(growth, frequency, lone) {
  one_unit <- function(x) {
    span <- quarter_span(x, frequency)
    x <- running_mean(x, span)
    scale <- ordinary_sd(x)
    if (!lone) return(rep(scale, length(x)))
    scale * relative_volatility((x - stats::median(x, na.rm = TRUE)) / scale, span, frequency)
  }
  list(
    centre = apply(growth, 2, stats::median, na.rm = TRUE),
    scale = matrix(apply(growth, 2, one_unit), nrow(growth)),
    dispersion = if (lone) rep(1, nrow(growth)) else dispersion(clip_robustly(growth)),
    frequency = frequency, lone = lone
  )
}

# Monthly growth is noisier than quarterly, but its recessions are no deeper. So the scale is that
# of growth over a quarter, which is this many periods, if the data allow.
quarter_span <- function(x, frequency) {
  span <- max(1, round(frequency / 4))
  if (length(x) < 4 * span) return(1)
  means <- running_mean(x, span)
  if (sum(!is.na(means)) >= 3 * span && ordinary_sd(means) > 1e-6 * ordinary_sd(x)) span else 1
}

running_mean <- function(x, span) {
  c(stats::filter(x, rep(1 / span, span)))
}

# `x` is standardised. Half the square of its change over `lag` measures the part of its variance
# that passes quickly, and is averaged with normal weights whose standard deviation is five years.
# The rest, which a few years are too short to measure, is held constant.
relative_volatility <- function(x, lag, frequency) {
  x[abs(x) > 4] <- NA
  passing <- c(rep(NA, lag), diff(x, lag)^2 / 2)
  seen <- !is.na(passing)
  if (!any(seen)) return(rep(1, length(x)))
  usual <- mean(passing[seen])
  reach <- min(length(x) - 1, ceiling(20 * frequency))
  kernel <- exp(-0.5 * (-reach:reach / (5 * frequency))^2)
  smooth <- function(y) {
    stats::filter(c(double(reach), y, double(reach)), kernel)[reach + seq_along(y)]
  }
  # A quarter's worth of the usual value carries the average across long gaps.
  local <- (smooth(replace(passing, !seen, 0)) + lag * usual) / (smooth(seen) + lag)
  pmin(pmax(sqrt((local + max(0, 1 - usual)) / max(1, usual)), 0.5), 2)
}

# The variance of a panel's noise in each period, over its usual size. Without it a cluster settles
# on a strike or a badly measured quarter. A value's distances from its two neighbours, multiplied,
# measure the noise that passes within a period, and are blind to a recession's start or end. The
# noise that lasts longer is held constant.
dispersion <- function(growth) {
  x <- scale(growth, apply(growth, 2, stats::median, na.rm = TRUE), apply(growth, 2, ordinary_sd))
  x <- x - rowMeans(x, na.rm = TRUE)
  before <- rbind(NA, diff(x))
  after <- rbind(-diff(x), NA)
  passing <- ifelse(is.na(before), after^2 / 2, ifelse(is.na(after), before^2 / 2, before * after))
  total <- mean(x^2, na.rm = TRUE)
  if (all(is.na(passing)) || total < 1e-8) return(rep(1, nrow(x)))
  usual <- mean(passing, na.rm = TRUE)
  # Ten units' worth of the usual value steadies a small panel.
  excess <- rowSums(passing - usual, na.rm = TRUE) / (rowSums(!is.na(passing)) + 10)
  pmax(1 + excess / total, 0.5)
}

# The `drift` of recession_spec(), from drift_scale(). Periods after the data keep the last scale.
drift_spec <- function(drift, periods, clusters, prior) {
  sampled <- nrow(drift$scale)
  list(
    centre = drift$centre,
    scale = drift$scale[pmin(seq_len(periods), sampled), , drop = FALSE],
    dispersion = c(drift$dispersion, rep(1, periods - sampled)),
    periods = sampled,
    prior = drift_prior(prior, clusters, drift$frequency, length(drift$centre), drift$lone)
  )
}

# The fields are described in the Rust core's `drifting::Prior`.
drift_prior <- function(prior, clusters, frequency, units, lone = FALSE) {
  step <- prior$trend_sd * sqrt(4 / frequency)
  list(
    depth = c(prior$depth, 0.5 * (prior$depth / 1.75)^2), start_variance = 1,
    step = step, step_spread = log(2) / 2, common_step = step / sqrt(2), common_share = 0.5,
    sigma2 = c(2, 1), sigma2_common = c(2, 0.1), cluster_shock = 1 / units^2,
    transition = c(t(drift_transitions(clusters, frequency, lone))),
    beta_variance = prior$beta_variance, first_regime = prior$first_regime
  )
}

# The Dirichlet weights, from rows to columns. At any frequency, the probability of staying for a
# quarter is that of weights of 19 to 1 in expansion, and 6 to about 2 in a recession. For a lone
# unit the latter are 20 times as firm: one series would otherwise learn that its recessions last
# for decades, and so keep its trend still.
drift_transitions <- function(clusters, frequency, lone) {
  recession <- clusters + 1
  expansion <- clusters + 2
  weights <- matrix(0, expansion, expansion)
  weights[seq_len(clusters), c(recession, expansion)] <- 1
  weights[recession, ] <- c(rep(0.2, clusters), 0, 2)
  weights[expansion, -expansion] <- 1 / recession
  leaving <- rowSums(weights)
  quarterly <- c(rep(6, recession), 19)
  staying <- (quarterly / (quarterly + leaving))^(4 / frequency)
  diag(weights) <- pmax(leaving * staying / (1 - staying), 0.1)
  if (lone) weights[recession, ] <- 20 * weights[recession, ]
  weights
}
