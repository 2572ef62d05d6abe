# A simulated panel of 12 units with two plain clusters: a-d in 2005-06, and e-h in 2015-16.
planted_path <- function() {
  rep(c(4, 3, 4, 1, 4, 3, 4, 2, 3, 4), c(10, 4, 6, 8, 10, 5, 17, 8, 3, 9))
}

planted_members <- function() {
  cbind(1:12 %in% 1:4, 1:12 %in% 5:8)
}

planted_panel <- function(seed = 1) {
  recession <- t(cbind(planted_members(), 1, 0)[, planted_path()])
  data.frame(
    date = seq(as.Date("2000-01-01"), by = "quarter", length.out = 80),
    region = rep(letters[1:12], each = 80),
    growth = withr::with_seed(seed, 3 - 5 * c(recession) + stats::rnorm(960))
  )
}

planted_traits <- function() {
  data.frame(
    region = letters[1:12],
    oil = c(5, 6, 4, 7, 1, 0, 1, 2, 0, 1, 1, 0),
    side = rep(c("west", "east", "north"), each = 4)
  )
}

# Converged fits that many tests read.
planted_fit <- local({
  fits <- list()
  function(model = "clusters") {
    fits[[model]] <<- fits[[model]] %||% switch(model,
      clusters = recession_clusters(
        growth ~ date | region, planted_panel(),
        clusters = 2, membership = ~oil, covariates = planted_traits(), seed = 1
      ),
      regimes = recession_regimes(growth ~ date | region, planted_panel(), seed = 1)
    )
  }
})

# For tests of mechanics, whose short runs or arbitrary data need not give sound regimes.
unchecked <- function(code) {
  kinds <- c("convergence", "break", "era", "extremes", "noise", "unidentified", "empty_cluster")
  suppressWarnings(code, classes = paste0("regcycle_warning_", kinds))
}

quick_clusters <- function(data = planted_panel(), ..., clusters = 2, draws = 20, seed = 1) {
  unchecked(recession_clusters(
    growth ~ date | region, data, ...,
    clusters = clusters, chains = 2, draws = draws, warmup = 150, thin = 1, seed = seed
  ))
}

# One draw of a cluster fit as the model's own matrices: `means` is regimes by units.
cluster_draw <- function(fit, draw) {
  value <- function(term) term_draws(fit$run, term)[draw, ]
  k <- fit$settings$clusters
  transition <- matrix(0, k + 2, k + 2)
  allowed <- outer(1:(k + 2), 1:(k + 2), function(i, j) i == j | pmax(i, j) > k)
  transition[allowed] <- value("p")
  member <- vapply(value("member"), function(bits) as.integer(intToBits(bits))[1:k], integer(k))
  recession <- rbind(member, 1, 0)
  list(
    transition = t(transition), recession = recession, sigma2 = value("sigma2"),
    means = t(value("mu0") + value("mu1") * t(recession))
  )
}

# The textbook filter and smoother, for one such draw.
slow_regimes <- function(growth, draw) {
  regimes <- nrow(draw$means)
  filtered <- predicted <- matrix(1 / regimes, nrow(growth), regimes)
  log_likelihood <- 0
  for (t in seq_len(nrow(growth))) {
    if (t > 1) predicted[t, ] <- filtered[t - 1, ] %*% draw$transition
    densities <- stats::dnorm(growth[t, ], t(draw$means), sqrt(draw$sigma2), log = TRUE)
    joint <- predicted[t, ] * exp(colSums(densities, na.rm = TRUE))
    filtered[t, ] <- joint / sum(joint)
    log_likelihood <- log_likelihood + log(sum(joint))
  }
  smoothed <- filtered
  for (t in rev(seq_len(nrow(growth) - 1))) {
    smoothed[t, ] <- filtered[t, ] * draw$transition %*% (smoothed[t + 1, ] / predicted[t + 1, ])
  }
  list(filtered = filtered, smoothed = smoothed, log_likelihood = log_likelihood)
}

mean_over_draws <- function(fit, f) {
  draws <- seq_len(nrow(fit$run$draws) * ncol(fit$run$draws))
  Reduce(`+`, lapply(draws, function(draw) f(cluster_draw(fit, draw)))) / length(draws)
}

# Scores a quarterly fit's national episodes, or those of its one series, against the NBER's dates
# moved by `shift` quarters. A recession's quarters follow its peak, up to and including the trough.
#   recessions    how many have a quarter in the sample
#   found         how many of those share a quarter with an episode
#   false_alarms  how many episodes share no quarter with any recession
#   excess        the quarters of the episodes that lie outside every recession
nber_score <- function(fit, shift = 0) {
  stopifnot(fit$panel$frequency == 4, inherits(fit, "regcycle_clusters") || ncol(fit$growth) == 1)
  quarter <- function(date) 4 * as.POSIXlt(date)$year + as.POSIXlt(date)$mon %/% 3
  national <- episodes(fit)
  national <- national[national$regime == "recession", ]
  called <- Map(seq, quarter(national$start), quarter(national$end))
  peak <- quarter(regcycle::us_recessions$peak) + shift
  trough <- quarter(regcycle::us_recessions$trough) + shift
  official <- lapply(Map(seq, peak + 1, trough), intersect, quarter(regimes(fit)$time))
  official <- official[lengths(official) > 0]
  overlaps <- function(spells, others) vapply(spells, function(x) any(x %in% unlist(others)), NA)
  list(
    recessions = length(official), found = sum(overlaps(official, called)),
    false_alarms = sum(!overlaps(called, official)),
    excess = length(setdiff(unlist(called), unlist(official)))
  )
}

# Simulated growth of nine units over 30 years. Their trends fall from 4 to 2, all have three
# recessions, and units a-c have two more of their own.
drifting_truth <- function(frequency = 4) {
  year <- (seq_len(30 * frequency) - 1) %/% frequency
  regime <- ifelse(year %in% c(3, 14, 25), 2, ifelse(year %in% c(8, 9, 19, 20), 1, 3))
  list(
    regime = regime, recession = t(cbind(1:9 <= 3, 1, 0)[, regime]),
    trend = seq(4, 2, length.out = length(year))
  )
}

drifting_growth <- function(frequency = 4) {
  truth <- drifting_truth(frequency)
  noise <- withr::with_seed(1, stats::rnorm(length(truth$recession), sd = sqrt(frequency / 4)))
  growth <- truth$trend - 5 * truth$recession + noise
  stats::ts(growth, start = 1990, frequency = frequency, names = letters[1:9])
}

# A short run of the cluster model, or of independent units if `clusters` is NULL.
quick_drift <- function(x = drifting_growth(), clusters = 1, ..., draws = 50, warmup = 200) {
  fitter <- if (is.null(clusters)) recession_regimes else recession_clusters
  arguments <- list(x, ..., chains = 2, draws = draws, warmup = warmup, thin = 1, seed = 1)
  arguments$clusters <- clusters
  suppressMessages(
    unchecked(do.call(fitter, c(arguments, trend = "drifting"))),
    classes = "regcycle_message"
  )
}

# Longer runs that many tests read.
drifting_fit <- local({
  fits <- list()
  function(model = "clusters") {
    fits[[model]] <<- fits[[model]] %||% switch(model,
      clusters = quick_drift(
        membership = ~oil, covariates = data.frame(unit = letters[1:9], oil = c(5:7, 0:2, 0:2)),
        draws = 1000, warmup = NULL
      ),
      regimes = quick_drift(drifting_growth()[, 3:5], NULL, draws = 1000, warmup = NULL)
    )
  }
})

white_noise <- function(periods, units, frequency = 4) {
  values <- withr::with_seed(1, stats::rnorm(periods * units, 2.5, 3))
  stats::ts(matrix(values, periods), start = 1970, frequency = frequency)
}

leisure_sector <- function() {
  sectors <- regcycle::us_sectors
  sectors[sectors$sector == "Leisure and hospitality" & sectors$date >= "1985-01-01", ]
}
