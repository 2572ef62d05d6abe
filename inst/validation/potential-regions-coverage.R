# Coverage of the 90% intervals for regions' gaps, over simulated panels.
#
#   Rscript inst/validation/potential-regions-coverage.R [samples] [--write]
#
# `--write`, from the package's root, puts the table in docs/validation.md. The multipliers of the
# prior are fixed at about those of a US state, and each fit measures them from its sample.
library(regcycle)
arguments <- commandArgs(trailingOnly = TRUE)
samples <- as.integer(c(setdiff(arguments, "--write"), 100)[[1]])
periods <- 80
steps <- 1 + periods
source(system.file("validation", "potential-simulate.R", package = "regcycle"))
weights <- setNames(prop.table(1 / 1:12), LETTERS[1:12])
okun_pair <- function(means) {
  pair(c(means[[1]], prior$theta1[[2]]), c(means[[2]], prior$theta2[[2]]),
       function(x) sum(x) < prior$okun_bound)
}

series_of <- function(parts, theta) {
  cycle <- parts$cycle
  list(
    gap = (cycle + parts$output)[-1], output = (1000 + parts$potential + cycle + parts$output)[-1],
    unemployment = (parts$natural_rate + parts$unemployment)[-1] + theta[[1]] * cycle[-1] +
      theta[[2]] * cycle[-steps]
  )
}

simulate_region <- function(nation, theta) {
  noise <- function(series, share) {
    national <- nation[[series]]
    shocks <- c(0, national[-1] - prior[[paste0(series, "_persistence")]] * national[-steps])
    z <- pmax(abs(shocks), abs(national)) / prior[[paste0(series, "_shock")]]
    turbulence <- sqrt(1 + (prior$shock_dispersion * z)^2)
    normal(prior$transitory_loading) * national +
      transitory(series, share, turbulence * scales(prior$own_outlier_scales))
  }
  steps_of_growth <- c(prior$own_growth, rep(prior$growth_step, steps - 1)) * rnorm(steps)
  growth <- c(stats::filter(steps_of_growth, prior$own_growth_persistence, "recursive"))
  jumps <- scales(prior$jump_scales, prior$jump_probabilities)
  series_of(theta = okun_pair(theta), list(
    cycle = normal(prior$alpha) * nation$cycle +
      cycle(prior$rho1, prior$rho2, prior$own_cycle_shock),
    potential = nation$potential + cumsum(c(0, head(growth, -1)) / 4) +
      walk(prior$own_potential_step * jumps),
    natural_rate = nation$natural_rate + walk(0.4 * prior$natural_rate_step),
    output = noise("output", 1), unemployment = noise("unemployment", 0.7)
  ))
}

fit <- function(x, seed, ...) {
  suppressMessages(suppressWarnings(
    potential_output(x, ..., draws = 100, warmup = 150, thin = 1, seed = seed)
  ))
}

quarterly <- function(x) ts(x, start = 2000, frequency = 4)

# For each design, the shares of gaps and of relative gaps that are covered, at all dates and the
# last.
trial <- function(seed) {
  set.seed(seed)
  nation <- simulate_common(FALSE)
  nation$natural_rate <- 6 + walk(prior$natural_rate_step * size[[2]])
  theta <- okun_pair(c(prior$theta1[[1]], prior$theta2[[1]]))
  own <- series_of(nation, theta)
  regions <- lapply(weights, function(weight) simulate_region(nation, theta))
  panel <- sapply(names(own), function(name) sapply(regions, `[[`, name), simplify = FALSE)
  series <- lapply(panel[c("output", "unemployment")], quarterly)
  covered <- function(fit, national_gap) {
    truth <- panel$gap[, names(fit$weights), drop = FALSE]
    each <- function(by, truth) {
      table <- components(fit, by)
      table <- table[table$series == "output" & table$component == "cycle", ]
      inside <- matrix(table$conf.low <= truth & truth <= table$conf.high, periods)
      c(mean(inside), mean(inside[periods, ]))
    }
    c(each("unit", truth), each("relative", truth - c(national_gap)))
  }
  annual <- replace(series, "output", list(aggregate(series$output, 1, mean)))
  total <- quarterly(c(panel$output %*% weights))
  national <- fit(quarterly(cbind(output = own$output, unemployment = own$unemployment)), seed)
  few <- lapply(series, function(x) x[, 1:4])
  cbind(
    `12 regions` = covered(fit(series, seed, weights = weights), panel$gap %*% weights),
    `the same, with annual output and a total` = covered(
      fit(annual, seed, weights = weights, output_frequency = 1, total = total),
      panel$gap %*% weights
    ),
    `4 of them, given the nation` =
      covered(fit(few, seed, national = national, adds_up = FALSE), own$gap)
  )
}

found <- 100 * simplify2array(lapply(seq_len(samples), trial))
cells <- sprintf("%.1f (%.1f)", rowMeans(found, dims = 2), apply(found, 1:2, sd) / sqrt(samples))
labels <- paste0(rep(c("gap", "relative gap"), each = 2), c(", all quarters", ", last quarter"))
lines <- c(
  sprintf("Percent covered in %d panels of %d quarters, with standard errors.", samples, periods),
  "", knitr::kable(matrix(cells, 4, dimnames = list(labels, colnames(found))), align = "l")
)
writeLines(lines)
if ("--write" %in% arguments) {
  source(file.path("inst", "validation", "potential-write.R"))
  write_block("regions-coverage", lines)
}
