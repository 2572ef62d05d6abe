# potential_output() with the US states' output reduced to annual means, beside the quarters that it
# did not see.
#
#   REGCYCLE_SHARED=<folder> Rscript inst/validation/potential-annual.R [--write]
#
# `--write`, from the package's root, puts the tables in docs/validation.md.
library(regcycle)

shared <- Sys.getenv("REGCYCLE_SHARED")
if (shared == "") stop("Set REGCYCLE_SHARED to the folder that holds data/.")
states <- read.csv(file.path(shared, "data", "states_2025.csv"))
states$date <- as.Date(states$date)
states <- states[order(states$state, states$date), ]
states$year <- as.integer(format(states$date, "%Y"))
states$national <- ave(states$gdp, states$date, FUN = sum)
states$annual <- ave(states$gdp, states$state, states$year)
states$annual[ave(states$gdp, states$state, states$year, FUN = length) < 4] <- NA

# A matrix of quarters by states.
by_state <- function(x) matrix(x, ncol = length(unique(states$state)))
growth <- function(x) diff(100 * log(x))
rmse <- function(x) sqrt(mean(x^2))
number <- function(x, digits = 2) formatC(x, digits, format = "f")

fit_annual <- function(data, total = NULL) {
  suppressMessages(potential_output(
    cbind(output = 100 * log(annual), unemployment) ~ date | state, data,
    weights = data$nominal_gdp, output_frequency = 1, total = total, seed = 1
  ))
}

# The column of components() for output, in the order of `states`.
output_path <- function(table, component, column = "estimate") {
  table <- table[table$series == "output" & table$component == component, ]
  by_state(table[[column]][order(table$unit, table$time)])
}

# The proportional first-difference method, with Cholette's start.
denton <- function(annual, indicator, year) {
  known <- unique(year[!is.na(annual[, 1])])
  means <- sweep(outer(known, year, "==") / 4, 2, indicator / mean(indicator), "*")
  n <- length(indicator)
  system <- rbind(
    cbind(crossprod(diff(diag(n))), t(means)), cbind(means, diag(0, length(known)))
  )
  right <- rbind(matrix(0, n, ncol(annual)), annual[match(known, year), ])
  solve(system, right)[seq_len(n), ] * indicator / mean(indicator)
}

truth <- by_state(states$gdp)
annual <- by_state(states$annual)
year <- by_state(states$year)[, 1]
published <- !is.na(annual[, 1])
growth_errors <- function(x) (growth(x) - growth(truth))[published[-1], ]
interpolated <- growth_errors(denton(annual, by_state(states$national)[, 1], year))
quarterly <- potential_output(
  cbind(output = 100 * log(gdp), unemployment) ~ date | state, states,
  weights = nominal_gdp, seed = 1
)
gaps <- output_path(components(quarterly, by = "unit"), "cycle")

interpolation_scores <- function(fit) {
  table <- components(fit, by = "unit")
  output <- exp(output_path(table, "observed") / 100)
  errors <- growth_errors(output)
  agreement <- diag(cor(output_path(table, "cycle"), gaps))
  distance <- function(f) {
    means <- rowsum(f(output), year) / 4
    (means - f(annual)[!duplicated(year), ])[published[!duplicated(year)], ]
  }
  levels <- 100 * abs(distance(identity) / annual[published & !duplicated(year), ])
  c(
    `gap's correlation with that from quarterly output, median state` = number(median(agreement)),
    `the same, worst state` = number(min(agreement)),
    `RMSE of quarterly growth` = number(rmse(errors), 3),
    `the same, Denton` = number(rmse(interpolated), 3),
    `states in which it beats Denton` = sum(colSums(errors^2) < colSums(interpolated^2)),
    `largest distance of a year's mean from its figure, in logs` =
      paste0(number(100 * max(abs(distance(log)))), "%"),
    `the same, in levels` = paste0(number(max(levels)), "%"),
    `figures within 0.05% in levels` = paste0(number(100 * mean(levels <= 0.05), 1), "%"),
    converged = glance(fit)$converged
  )
}

# Yearly growth of each state in the last two years of the quarters `x`.
last_growth <- function(x) utils::tail(growth(rowsum(x, year[seq_len(nrow(x))])), 2)

# The same in every tenth draw. components() gives intervals for levels only.
growth_draws <- function(fit) {
  one <- function(draw, chain) {
    fit$run$draws <- fit$run$draws[draw, chain, , drop = FALSE]
    paths <- regcycle:::potential_paths(fit, list(by = "unit", robust = FALSE), NULL)
    c(last_growth(exp(paths$components$observed$estimate[, , 1] / 100)))
  }
  mapply(one, seq(10, 1000, 10), rep(1:4, each = 100))
}

# A sample that ends in `end`, without the states' output in its last two years.
withheld_scores <- function(end) {
  data <- states[states$year <= end, ]
  data[data$year > end - 2, c("annual", "nominal_gdp")] <- NA
  fit <- fit_annual(data, ~ 100 * log(national))
  table <- components(fit, by = "unit")
  true <- last_growth(truth[year <= end, ])
  bounds <- apply(growth_draws(fit), 1, stats::quantile, c(0.05, 0.95))
  last <- function(x) utils::tail(x, 8)
  level <- last(100 * log(truth[year <= end, ]))
  covered <- function(x, low, high) round(100 * mean(low <= x & x <= high))
  data.frame(
    withheld = paste0(end - 1, "-", end),
    RMSE = number(rmse(last_growth(exp(output_path(table, "observed") / 100)) - true)),
    `the same, national rate` =
      number(rmse(last_growth(by_state(states$national)[year <= end, ]) - true)),
    `growth covered` = covered(true, bounds[1, ], bounds[2, ]),
    `levels covered` = covered(
      level, last(output_path(table, "observed", "conf.low")),
      last(output_path(table, "observed", "conf.high"))
    ),
    converged = glance(fit)$converged, check.names = FALSE
  )
}

scores <- cbind(
  `with the total` = interpolation_scores(fit_annual(states, ~ 100 * log(national))),
  without = interpolation_scores(fit_annual(states))
)
tables <- list(
  `potential-annual` = knitr::kable(scores, align = "l"),
  `potential-withheld` = knitr::kable(
    do.call(rbind, lapply(2015:2024, withheld_scores)), row.names = FALSE, align = "l"
  )
)
for (name in names(tables)) {
  writeLines(c(tables[[name]], ""))
  if ("--write" %in% commandArgs(trailingOnly = TRUE)) {
    source(file.path("inst", "validation", "potential-write.R"))
    write_block(name, tables[[name]])
  }
}
