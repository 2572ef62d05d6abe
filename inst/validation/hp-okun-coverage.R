# How often does the 90% interval of okun() for an HP fit cover its estimand?
# Run with `Rscript inst/validation/hp-okun-coverage.R [samples]`; it takes a minute or two.
#
# Each simulated sample has 232 quarters. The unemployment gap is an AR(2), and the output gap is -2
# times it plus an AR(2) of its own. Potential output and the natural rate are random walks. The
# estimand is the same estimator's value on a million quarters.
library(regcycle)

samples <- as.integer(c(commandArgs(TRUE), 1000)[[1]])

cycles <- list(c(0.5, 0.1), c(1.2, -0.5), c(1.5, -0.6), c(1.6, -0.65), c(1.8, -0.85))
estimators <- list(
  `smoothness 0.8` = list(fit = list(smoothness = 0.8), method = "covariance"),
  `lambda 1600` = list(fit = list(lambda = 1600), method = "covariance"),
  `two-step, 1600` = list(fit = list(lambda = 1600), method = "two-step"),
  `joint, smoothness 0.8` = list(fit = list(smoothness = 0.8, joint = TRUE), method = "covariance"),
  `joint, 1600` = list(fit = list(lambda = 1600, joint = TRUE), method = "covariance")
)

economy <- function(n, ar) {
  cycle <- function(sd) c(stats::arima.sim(list(ar = ar), n, n.start = 500, sd = sd))
  gap <- cycle(0.25)
  cbind(
    output = cumsum(stats::rnorm(n, 0.8, 0.4)) - 2 * gap + cycle(0.35),
    unemployment = 5 + cumsum(stats::rnorm(n, 0, 0.1)) + gap
  )
}

estimate <- function(x, estimator, ...) {
  okun(do.call(hp_filter, c(list(quote(x)), estimator$fit)), estimator$method, ...)
}

set.seed(1)
coverage <- t(vapply(cycles, function(ar) {
  long <- economy(1e6, ar)
  short <- replicate(samples, economy(232, ar), simplify = FALSE)
  vapply(estimators, function(estimator) {
    estimand <- estimate(long, estimator, replicates = 19)$estimate
    mean(vapply(short, function(x) {
      found <- estimate(x, estimator)
      found$conf.low <= estimand && estimand <= found$conf.high
    }, NA))
  }, 0)
}, numeric(length(estimators))))
rownames(coverage) <- paste0("AR(", vapply(cycles, toString, ""), ")")

cat("Coverage of the 90% interval, in percent, over", samples, "samples of 232 quarters\n")
print(round(100 * coverage, 1), width = 100)
if (min(coverage) < 0.84) stop("Coverage is below 84%.")
