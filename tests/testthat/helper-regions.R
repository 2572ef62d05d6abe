# The sum of some simulated states, as a nation that starts and ends with them.
summed_states <- function(data = few_states()) { # nolint: object_usage.
  total <- function(x) c(tapply(x, data$date, sum))
  data.frame(
    date = sort(unique(data$date)), gdp = total(data$gdp),
    unemployment = total(data$unemployment * data$gdp) / total(data$gdp), row.names = NULL
  )
}

annual_means <- function(data) {
  data$date <- as.integer(format(data$date, "%Y"))
  keys <- intersect(c("date", "state"), names(data))
  stats::aggregate(data[setdiff(names(data), keys)], data[keys], mean)
}

# A path's draws as an array of draws by periods by units.
draws_array <- function(fit, ...) {
  table <- path_draws(fit, ...)
  array(table$value, lengths(lapply(table[c(".draw", "time", "unit")], unique), FALSE))
}

weighted_draws <- function(fit, ...) {
  apply(draws_array(fit, ..., by = "unit"), 1:2, `%*%`, fit$weights)
}

# The weighted estimates of the units' gap, trend growth and natural rate.
weighted_paths <- function(fit) {
  table <- components(fit, by = "unit")
  tied_paths(table, function(x) c(matrix(x, ncol = length(fit$weights)) %*% fit$weights))
}

tied_paths <- function(table, combine = identity) {
  parts <- list(c("output", "cycle"), c("output", "growth"), c("unemployment", "trend"))
  sapply(parts, function(x) combine(pick(table, x[[1]], x[[2]])$estimate)) # nolint: object_usage.
}
