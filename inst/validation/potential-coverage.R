# Coverage of potential_output()'s 90% intervals, over small samples simulated from its prior.
#
#   Rscript inst/validation/potential-coverage.R [samples] [--write]
#
# `--write`, from the package's root, puts the table in docs/validation.md. The simulation takes the
# values of potential_prior(), and shares no code with the package.
#
# Some of those values are multiplied by how much the data move, so the prior alone does not say how
# to simulate. The multipliers are fixed here at about those of the United States, and each sample
# is fitted twice: as users call the model, which measures them from the sample, and with the true
# ones. Only the second is calibrated in theory.
library(regcycle)
options(regcycle.threads = 1)
arguments <- commandArgs(trailingOnly = TRUE)
samples <- as.integer(c(setdiff(arguments, "--write"), 400)[[1]])
periods <- 24
ahead <- c(1, 4, 8)
steps <- 1 + periods + max(ahead)
source(system.file("validation", "potential-simulate.R", package = "regcycle"))

# A unit's series, from its `parts` and its share of the common cycle's `lasting` part.
observe <- function(parts, share, lasting = 0) {
  theta <- pair(prior$theta1, prior$theta2, function(x) sum(x) < prior$okun_bound)
  moving <- parts$cycle + lasting
  natural_rate <- 6 + walk(share * prior$natural_rate_step * size[[2]])
  list(
    gap = (parts$cycle + parts$output)[-1],
    output = (1000 + parts$potential + moving + parts$output)[-1],
    unemployment = (natural_rate + parts$unemployment)[-1] + theta[[1]] * moving[-1] +
      theta[[2]] * moving[-steps]
  )
}

simulate_panel <- function(units) {
  share <- prior$pooled_share
  common <- simulate_common(TRUE)
  lasting <- walk(prior$lasting_step * size[[2]])
  shared <- list(output = scales(prior$outlier_scales), unemployment = scales(prior$outlier_scales))
  lapply(seq_len(units), function(unit) {
    alpha <- normal(prior$alpha)
    noise <- function(series) {
      scale <- shared[[series]] * scales(prior$own_outlier_scales)
      common[[series]] + transitory(series, share, scale)
    }
    parts <- list(
      cycle = alpha * common$cycle + cycle(prior$rho1, prior$rho2, prior$own_cycle_shock),
      potential = common$potential + potential(c(0, prior$own_growth), share),
      output = noise("output"), unemployment = noise("unemployment")
    )
    observe(parts, share, alpha * lasting)
  })
}

# Samples a fit again, with the simulation's multipliers in place of those of its data.
with_true_sizes <- function(fit) {
  package <- asNamespace("regcycle")
  rows <- function(x) matrix(x, length(fit$weights) + 1, 2, byrow = TRUE)
  known <- function(...) list(trend = rows(size), transitory = rows(c(size[[1]], 1)))
  priors <- package$term_priors
  environment(priors) <- list2env(list(series_sizes = known), parent = package)
  true <- priors(prior, fit$panel, fit$weights, package$is_joint(fit))
  fit$prior[names(true)] <- true
  package$sample_potential(fit, environment())
}

covered <- function(fit, truth) {
  covers <- function(table, series, component, rows, value) {
    table <- table[table$series == series & table$component == component, ][rows, ]
    table$conf.low <= value & value <= table$conf.high
  }
  future <- forecast(fit, max(ahead))
  forecasts <- function(series, component, path) {
    found <- covers(future, series, component, ahead, truth[[path]][periods + ahead])
    setNames(found, sprintf("%s, %d ahead", path, ahead))
  }
  at <- c(periods / 2, periods)
  level <- covers(components(fit), "output", "cycle", at, truth$gap[at])
  c(
    setNames(level, c("gap, middle quarter", "gap, last quarter")),
    forecasts("output", "cycle", "gap"), forecasts("output", "observed", "output"),
    forecasts("unemployment", "observed", "unemployment")
  )
}

trial <- function(seed, units) {
  set.seed(seed)
  paths <- if (units > 1) simulate_panel(units) else list(observe(simulate_common(FALSE), 1))
  economy <- sapply(names(paths[[1]]), function(name) sapply(paths, `[[`, name), simplify = FALSE)
  series <- lapply(economy[c("output", "unemployment")], function(x) {
    x <- x[seq_len(periods), , drop = FALSE]
    x[sample(length(x), 2 * units)] <- NA
    ts(x, start = 2000, frequency = 4, names = LETTERS[seq_len(units)])
  })
  fit <- suppressMessages(suppressWarnings(potential_output(
    if (units > 1) series else do.call(cbind, series),
    pool = "joint", chains = 1, draws = 350, warmup = 150, thin = 1, seed = seed
  )))
  truth <- lapply(economy, rowMeans)
  sapply(list(`as called` = fit, `true multipliers` = with_true_sizes(fit)), covered, truth)
}

cases <- c(`one economy` = 1, `4 joint units` = 4)
coverage <- do.call(cbind, lapply(names(cases), function(case) {
  found <- Reduce(`+`, lapply(seq_len(samples), trial, units = cases[[case]])) / samples
  `colnames<-`(found, paste0(case, ", ", colnames(found)))
}))
lines <- c(
  sprintf(
    "Percent covered in %d simulated samples of %d quarters; the standard error is %.1f.",
    samples, periods, 100 * sqrt(0.9 * 0.1 / samples)
  ),
  "", knitr::kable(100 * coverage, digits = 1, align = "l")
)
writeLines(lines)
if ("--write" %in% arguments) {
  source(file.path("inst", "validation", "potential-write.R"))
  write_block("potential-coverage", lines)
}
