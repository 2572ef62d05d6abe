gap_formula <- cbind(output = 100 * log(gdp), unemployment) ~ date | state
national_formula <- cbind(output = 100 * log(gdp), unemployment) ~ date

few_states <- function(states = c("CA", "MI", "NV", "NY", "TX"), end = "2011-01-01") {
  as.data.frame(sim_states[sim_states$state %in% states & sim_states$date < end, ])
}

us_years <- function(first, last) {
  year <- as.integer(format(us_macro$date, "%Y"))
  as.data.frame(us_macro[year >= first & year <= last, ])
}

# Draws far from the posterior can give any of these.
short_run_warnings <- paste0("regcycle_warning_", c(
  "convergence", "takeover", "trend", "gap_size", "trend_growth", "aggregate"
))

# A short run, for tests that are not about convergence.
quick_gap <- function(x = gap_formula, data = few_states(), ..., chains = 2, draws = 50, seed = 1) {
  suppressMessages(suppressWarnings(
    output_gap(x, data, ..., chains = chains, draws = draws, warmup = 10, thin = 1, seed = seed),
    classes = short_run_warnings
  ))
}

pick <- function(table, series, component) {
  table[table$series == series & table$component == component, ]
}

# The draws of one term, as a matrix of draws by units or dates.
draws_of <- function(fit, term) {
  draws <- posterior::as_draws_matrix(posterior::as_draws(fit))
  unclass(draws)[, sub("\\[.*", "", colnames(draws)) == term, drop = FALSE]
}

quick_potential <- function(x = gap_formula, data = few_states(), ..., chains = 2, draws = 50,
                            warmup = 50, thin = 1, seed = 1) {
  suppressMessages(suppressWarnings(
    potential_output(
      x, data, ...,
      chains = chains, draws = draws, warmup = warmup, thin = thin, seed = seed
    ),
    classes = short_run_warnings
  ))
}

# The estimates of one path.
path_of <- function(fit, series = "output", component = "cycle", ...) {
  pick(components(fit, ...), series, component)$estimate
}

# A longer run under `potential_prior(...)`.
believing <- function(..., x = national_formula, data = us_years(1995, 2019), pool = TRUE) {
  quick_potential(x, data, pool = pool, prior = potential_prior(...), draws = 1000, warmup = 200)
}
