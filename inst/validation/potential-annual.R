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

fit_annual <- function(data, total = NULL, employment = NULL) {
  suppressMessages(suppressWarnings(potential_output(
    cbind(output = 100 * log(annual), unemployment) ~ date | state, data,
    weights = data$nominal_gdp, output_frequency = 1, total = total, seed = 1,
    employment = employment
  )))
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

# The 48 states that have payrolls, as a country of their own.
payrolls <- read.csv(file.path(shared, "data", "state_payroll_growth.csv"))
payrolls$date <- as.Date(payrolls$date)
payrolls$jobs <- ave(payrolls$growth / 4, payrolls$state, FUN = cumsum)
staffed <- merge(states, payrolls[c("state", "date", "jobs")])
staffed <- staffed[order(staffed$state, staffed$date), ]
staffed$national <- ave(staffed$gdp, staffed$date, FUN = sum)

# A sample that ends in `end`, without the states' output in its last two years.
withheld_scores <- function(end) {
  data <- staffed[staffed$year <= end, ]
  last_growth <- function(x) c(tail(growth(tapply(x, data[c("year", "state")], mean)), 2))
  true <- last_growth(data$gdp)
  data[data$year > end - 2, c("annual", "nominal_gdp")] <- NA
  estimates <- function(employment) {
    fit <- fit_annual(data, ~ 100 * log(national), employment)
    table <- components(fit, by = "unit", frequency = 1, scale = "growth")
    table <- table[table$series == "output" & table$component == "observed", ]
    cbind(table[format(table$time, "%Y") > end - 2, ], converged = glance(fit)$converged)
  }
  with_jobs <- estimates(~jobs)
  without <- estimates(NULL)
  covered <- function(x) 100 * mean(x$conf.low <= true & true <= x$conf.high)
  c(
    `national rate` = rmse(last_growth(data$national) - true),
    `with payrolls` = rmse(with_jobs$estimate - true), covered = covered(with_jobs),
    `without them` = rmse(without$estimate - true), `covered ` = covered(without),
    converged = with_jobs$converged[[1]] + without$converged[[1]]
  )
}

withheld_table <- function(ends = 2015:2024) {
  scores <- t(sapply(ends, withheld_scores))
  message(sum(scores[, "converged"]), " of ", 2 * length(ends), " fits converged.")
  scores <- rbind(scores, colMeans(scores))[, -6]
  cells <- mapply(number, as.data.frame(scores), c(2, 2, 0, 2, 0))
  data.frame(withheld = c(paste0(ends - 1, "-", ends), "mean"), cells, check.names = FALSE)
}

scores <- cbind(
  `with the total` = interpolation_scores(fit_annual(states, ~ 100 * log(national))),
  without = interpolation_scores(fit_annual(states))
)
tables <- list(
  `potential-annual` = knitr::kable(scores, align = "l"),
  `potential-withheld` = knitr::kable(withheld_table(), row.names = FALSE, align = "l")
)
for (name in names(tables)) {
  writeLines(c(tables[[name]], ""))
  if ("--write" %in% commandArgs(trailingOnly = TRUE)) {
    source(file.path("inst", "validation", "potential-write.R"))
    write_block(name, tables[[name]])
  }
}
