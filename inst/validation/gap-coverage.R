# Coverage of the output-gap model's 90% intervals, over small samples simulated from its prior.
# Usage: Rscript gap-coverage.R [samples].
# The simulation here shares no code with the package.
library(regcycle)
samples <- as.integer(c(commandArgs(trailingOnly = TRUE), 400)[[1]])
periods <- 24
ahead <- c(1, 4, 8)

bounded <- function(n, mean, sd, lower = -Inf, upper = Inf) {
  qnorm(runif(n, pnorm(lower, mean, sd), pnorm(upper, mean, sd)), mean, sd)
}

# A stationary autoregression with shocks `shocks`, of which the first two only start it.
autoregression <- function(phi, shocks) {
  slope <- phi[[1]] / (1 - phi[[2]])
  sd <- sqrt((1 - phi[[2]]) / ((1 + phi[[2]]) * ((1 - phi[[2]])^2 - phi[[1]]^2)))
  first <- sd * shocks[[1]]
  start <- c(first, slope * first + sd * sqrt(1 - slope^2) * shocks[[2]])
  c(start, stats::filter(shocks[-(1:2)], phi, "recursive", init = rev(start)))
}

# Matrices of periods by units. One unit gives the national model.
simulate_economy <- function(units, n, outliers) {
  repeat {
    phi <- rnorm(2, c(1.5, -0.6), c(0.5, 0.2))
    if (abs(phi[[1]]) + phi[[2]] < 1 && phi[[2]] > -1) break
  }
  scales <- c(1, 2, 3, 4, 6, 8, 12, 16, 24, 32)
  scale <- c(1, 1, sample(scales, n - 1, TRUE, c(0.97, rep(0.03 / 9, 9) * outliers)))
  shocks <- function(variance = 1) sqrt(variance) * scale * rnorm(n + 1)
  variance <- function() 1 / rgamma(1, 2, 1)
  panel <- units > 1
  common <- autoregression(phi, shocks(if (panel) 1 else variance()))
  trends <- panel * cbind(shocks(), shocks())
  unit <- function(i) {
    cycle <- common
    if (panel) {
      own <- autoregression(c(bounded(1, 0, 1, -1, 1), 0), shocks(variance()))
      cycle <- bounded(1, 1, 1, if (i == 1) 0 else -Inf) * common + own
    }
    trend <- function(k, drift) {
      cumsum(drift + bounded(1, 1, 1, 0) * trends[, k] + shocks(variance()))[-1]
    }
    list(
      gap = cycle[-1],
      output = 1000 + trend(1, bounded(1, 0.8, 0.8, if (panel) 0 else -Inf)) + cycle[-1],
      unemployment = 6 + trend(2, 0) + rnorm(1, -0.4, 0.1) * cycle[-1] +
        rnorm(1, -0.1, 0.1) * cycle[-(n + 1)]
    )
  }
  paths <- lapply(seq_len(units), unit)
  sapply(names(paths[[1]]), function(name) sapply(paths, `[[`, name), simplify = FALSE)
}

trial <- function(seed, units, outliers) {
  set.seed(seed)
  economy <- simulate_economy(units, periods + max(ahead), outliers)
  series <- lapply(economy[c("output", "unemployment")], function(x) {
    x <- x[seq_len(periods), , drop = FALSE]
    x[sample(length(x), units)] <- NA
    ts(x, start = 2000, frequency = 4, names = LETTERS[seq_len(units)])
  })
  fit <- suppressMessages(suppressWarnings(output_gap(
    if (units > 1) series else do.call(cbind, series),
    prior = gap_prior(anchor = if (units > 1) "A"),
    volatility = if (outliers) "outliers" else "constant",
    chains = 2, draws = 400, warmup = if (units > 1) 30 else 500, thin = if (units > 1) 1 else 5,
    seed = seed, threads = 1
  )))
  truth <- lapply(economy, rowMeans)
  covers <- function(table, series, component, rows, value) {
    table <- table[table$series == series & table$component == component, ][rows, ]
    table$conf.low <= value & value <= table$conf.high
  }
  later <- c(7, 12, 24)
  change <- components(fit, reference = "2001Q2")
  future <- forecast(fit, max(ahead))
  name <- function(x, what, at) setNames(x, paste(what, at))
  forecasts <- function(series, component, path) {
    name(covers(future, series, component, ahead, truth[[path]][periods + ahead]), path, ahead)
  }
  c(
    name(covers(change, "output", "cycle", later, truth$gap[later] - truth$gap[[6]]),
         "change in gap over", later - 6),
    forecasts("output", "observed", "output"),
    forecasts("unemployment", "observed", "unemployment"),
    forecasts("output", "cycle", "gap")
  )
}

options(regcycle.threads = 1)
cases <- list(`4 units` = list(4, FALSE), `4 units, outliers` = list(4, TRUE),
              national = list(1, FALSE))
coverage <- sapply(cases, function(case) {
  rowMeans(sapply(seq_len(samples), trial, units = case[[1]], outliers = case[[2]]))
})
cat("Percent covered in", samples, "simulated samples of", periods,
    "quarters, with missing values.\n")
cat("Rows after the first three are forecasts, that many quarters ahead.\n")
print(round(100 * coverage, 1))
