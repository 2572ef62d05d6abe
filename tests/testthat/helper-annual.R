annual_formula <- cbind(output = 100 * log(annual), unemployment) ~ date | state

# Three states from 2005 Q1 to 2012 Q2. `annual` repeats each year's output, up to 2010.
annual_states <- function() {
  data <- as.data.frame(regcycle::sim_states)
  data <- data[data$state %in% c("CA", "NY", "TX") & data$date < "2012-07-01", ]
  data$year <- as.integer(format(data$date, "%Y"))
  data$quarter <- as.POSIXlt(data$date)$mon %/% 3 + 1
  data$national <- stats::ave(data$gdp, data$date, FUN = sum)
  data$annual <- exp(stats::ave(log(data$gdp), data$state, data$year))
  data$annual[data$year > 2010] <- NA
  data
}

# A short run, with its messages and its warnings about the data.
loud_annual <- function(data = annual_states(), ..., x = annual_formula, output_frequency = 1) {
  suppressMessages(classes = "regcycle_message_short_sample", suppressWarnings(
    potential_output(
      x, data, ...,
      output_frequency = output_frequency, chains = 2, draws = 20, warmup = 20, thin = 1, seed = 1
    ),
    classes = short_run_warnings # nolint: object_usage.
  ))
}

quick_annual <- function(...) {
  suppressMessages(loud_annual(...))
}

quietly_update <- function(...) {
  suppressMessages(suppressWarnings(update(...), classes = short_run_warnings)) # nolint
}
