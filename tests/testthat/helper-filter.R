# Slow, obvious versions of the Hamilton, band-pass and boosted filters, and simulated data.

filter_walk <- function(n, frequency = 4) {
  stats::ts(700 + cumsum(stats::rnorm(n, 0.5)), start = 2000, frequency = frequency)
}

# Each takes a series, or a formula and data.
filter_fitters <- function() {
  list(
    hamilton = hamilton_filter, christiano = bandpass_filter,
    baxter = function(...) bandpass_filter(..., method = "baxter-king"), boosted = boosted_hp_filter
  )
}

# Shuffled quarterly rows of `a` and `b`, whose units and series start and end apart. With `holes`,
# each unit also lacks a row and a value.
filter_panel <- function(units = 3, holes = FALSE) {
  dates <- seq(as.Date("1990-01-01"), by = "quarter", length.out = 100)
  parts <- lapply(sample(c("x {y}", LETTERS), units), function(unit) {
    periods <- sample(10, 1):sample(90:100, 1)
    n <- length(periods)
    part <- data.frame(date = dates[periods], unit, a = c(filter_walk(n)), b = c(filter_walk(n)))
    part$b[c(seq_len(sample(0:3, 1)), n + 1 - seq_len(sample(0:3, 1)))] <- NA
    if (!holes) return(part)
    part$a[[sample(2:(n - 1), 1)]] <- NA
    part[-sample(5:(n - 5), 1), ]
  })
  data <- do.call(rbind, parts)
  data[sample(nrow(data)), ]
}

hamilton_lm <- function(y, h, p) {
  lag <- function(by) c(rep(NA, by), y)[seq_along(y)]
  data <- data.frame(y = c(y), vapply(h + seq_len(p) - 1, lag, numeric(length(y))))
  stats::lm(y ~ ., data, na.action = stats::na.exclude)
}

ideal_weights <- function(lags, band) {
  low_pass <- function(period) ifelse(lags == 0, 2 / period, sinpi(2 * lags / period) / (pi * lags))
  low_pass(band[[1]]) - low_pass(band[[2]])
}

# The ideal weights, with those beyond each end moved onto the end, on the series less its drift.
christiano_dense <- function(y, band) {
  n <- length(y)
  weights <- ideal_weights(abs(outer(1:n, 1:n, `-`)), band)
  beyond <- ideal_weights(0, band) / 2 - c(0, cumsum(ideal_weights(0:(n - 2), band)))
  weights[, 1] <- beyond
  weights[, n] <- rev(beyond)
  c(weights %*% (c(y) - (1:n - 1) * (y[[n]] - y[[1]]) / (n - 1)))
}

baxter_slow <- function(y, band, k) {
  weights <- ideal_weights(abs(-k:k), band)
  padded <- c(rep(NA, k), y, rep(NA, k))
  vapply(seq_along(y), function(t) sum((weights - mean(weights)) * padded[t + 0:(2 * k)]), 0)
}

# The trend and the passes: those given, or as many as lower the criterion.
boosted_dense <- function(y, lambda, passes = NULL) {
  seen <- !is.na(y)
  n <- sum(seen)
  penalty <- crossprod(diff(diag(length(y)), differences = 2))
  smoother <- solve(diag(as.double(seen)) + lambda * penalty)[, seen]
  rest <- diag(n) - smoother[seen, ]
  centre <- mean(y[seen])
  x <- y[seen] - centre
  criterion <- function(power) {
    sum((power %*% x)^2) / sum((rest %*% x)^2) + log(n) * (n - sum(diag(power))) / sum(diag(rest))
  }
  power <- diag(n)
  trend <- centre
  for (pass in 1:1000) {
    trend <- trend + c(smoother %*% (power %*% x))
    power <- power %*% rest
    done <- if (is.null(passes)) criterion(power %*% rest) > criterion(power) else pass == passes
    if (done) break
  }
  list(trend = trend, passes = pass)
}

# The same values are missing, none is NaN, and the others differ by less than `distance`.
expect_filter_near <- function(found, wanted, distance = 1e-8) {
  found <- as.double(found)
  wanted <- as.double(wanted)
  testthat::expect_identical(is.na(found) & !is.nan(found), is.na(wanted))
  testthat::expect_lt(max(abs(found - wanted), na.rm = TRUE), distance)
}

# One line of what a fit prints, less its label.
printed_field <- function(fit, label) {
  pattern <- paste0("^", label, ": +")
  sub(pattern, "", grep(pattern, utils::capture.output(print(fit)), value = TRUE))
}
