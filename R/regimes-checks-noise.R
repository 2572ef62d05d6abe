# Are a recession fit's regimes better than noise, and do the data identify them?

noise_finding <- function(fit, who, noise, unit = NA) {
  if (!noise$no_cycle && noise$sharpness >= 0.1) return(NULL)
  causes <- c(
    if (noise$no_cycle) {
      sprintf(
        "growth is no more persistent than white noise (p = %.2f)",
        stats::pnorm(noise$persistence, lower.tail = FALSE)
      )
    },
    if (noise$sharpness < 0.1) {
      sprintf(
        "the probability of recession barely tells periods apart (%.2f to %.2f; sharpness %.2f)",
        noise$range[[1]], noise$range[[2]], noise$sharpness
      )
    }
  )
  message <- sprintf(
    "The regimes of %s cannot be told from noise: %s.", who, paste(causes, collapse = ", and ")
  )
  ranked(finding("noise", message, weak_remedy(fit), unit), -noise$sharpness)
}

# If the data cannot say whether a recession ends at once or never, they cannot say what one is.
# `staying` has the draws of the probability that it goes on for another period.
unidentified_finding <- function(fit, who, staying, unit = NA) {
  ends <- stats::quantile(staying, c(0.05, 0.95), names = FALSE)
  if (diff(ends) <= 0.8) return(NULL)
  message <- sentence(
    "The regimes of %s are barely identified: the probability that a recession goes on for another
     period may be anything from %.2f to %.2f (90%% interval).", who, ends[[1]], ends[[2]]
  )
  ranked(finding("unidentified", message, weak_remedy(fit), unit), diff(ends))
}

weak_remedy <- function(fit) {
  paste0(
    "Do not publish these dates on this evidence alone. Give `update(fit, data = )` a longer",
    " sample, or pool more related series with `recession_clusters(clusters = 0)`.",
    if (!is_drifting(fit)) paste0(" If the data have a weak cycle, ", drift_call, " may find it.")
  )
}

# `observed` is periods by units, and `probability` that of being out of expansion.
noise_measures <- function(observed, probability, frequency) {
  growth <- rowMeans(apply(observed, 2, normal_scores), na.rm = TRUE)
  p <- probability[!is.na(growth)]
  centred <- p - mean(p)
  # A probability that is the same throughout gives 0 / 0.
  sharpness <- max(0, mean(centred^2) / (mean(p) * (1 - mean(p))), na.rm = TRUE)
  lasting <- frequency <= 1 || sum(centred[-1] * centred[-length(p)]) >= 0.25 * sum(centred^2)
  persistence <- persistence_statistic(growth, frequency)
  list(
    sharpness = sharpness, range = range(p), persistence = persistence,
    no_cycle = persistence < stats::qnorm(0.99) && !(sharpness >= 0.5 && lasting)
  )
}

# Ranks on a normal scale, so that no outlier decides a correlation.
normal_scores <- function(x) {
  stats::qnorm(rank(x, na.last = "keep") / (sum(!is.na(x)) + 1))
}

# A weighted sum of autocorrelations that is standard normal for white noise. The weights halve
# with each quarter of lag, roughly as the autocorrelations of a business cycle's growth do.
persistence_statistic <- function(x, frequency) {
  n <- sum(!is.na(x))
  x <- x - mean(x, na.rm = TRUE)
  x[is.na(x)] <- 0
  if (all(x == 0)) return(0)
  lags <- seq_len(max(1, min(frequency, n / 4)))
  weights <- 0.5^(4 * (lags - 1) / frequency)
  correlations <- stats::acf(x, max(lags), plot = FALSE, demean = FALSE)$acf[-1]
  sum(weights * (correlations + 1 / n)) * sqrt(n / sum(weights^2))
}
