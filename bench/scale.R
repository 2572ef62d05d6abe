# How time and memory grow, up to the size of the US counties.

simulated_panel <- function(units, periods, columns) {
  dates <- seq(as.Date("1500-01-01"), by = "quarter", length.out = periods)
  data.frame(state = rep(seq_len(units), each = periods), date = dates, lapply(columns, c))
}

simulated_gap <- function(units, periods) {
  set.seed(1)
  noise <- function(sd) matrix(rnorm(periods * units, sd = sd), periods)
  loads <- function(factor, low, high) outer(c(factor), runif(units, low, high))
  cycle <- loads(arima.sim(list(ar = c(1.5, -0.6)), periods), 0.2, 1.6) +
    unclass(stats::filter(noise(0.5), 0.6, "recursive"))
  trend <- function(drift, sd) {
    apply(drift + loads(rnorm(periods, sd = sd), 0.3, 1.5) + noise(sd), 2, cumsum)
  }
  simulated_panel(units, periods, list(
    gdp = exp((1000 + trend(0.5, 0.7) + cycle) / 100), nominal_gdp = 1,
    unemployment = 6 + trend(0, 0.2) - 0.3 * cycle
  ))
}

# Three clusters of a quarter of the units each; a spell of any regime lasts four periods.
simulated_growth <- function(units, periods) {
  set.seed(1)
  regime <- rep_len(rep(c(5, 5, 1, 5, 4, 5, 2, 5, 5, 3, 4), each = 4), periods)
  member <- rbind(matrix(runif(3 * units) < 0.25, 3), TRUE, FALSE)
  growth <- 3 - 4 * member[regime, ] + rnorm(periods * units, sd = 2)
  simulated_panel(units, periods, list(growth = growth))
}

# The Bureau of Economic Analysis's counties, 2001-2019, without the states and regions in its file.
counties <- function() {
  file <- file.path(Sys.getenv("REGCYCLE_SHARED"), "files", "bea_CAGDP1_2001_2019.csv")
  table <- suppressMessages(read_series(file))
  table <- table[grepl(", [A-Z]{2}\\*?$", table$unit), ]
  series <- function(name) table[startsWith(table$series, name), ]
  both <- suppressMessages(join_series(gdp = series("Real"), nominal = series("Current")))
  both$growth <- growth_rate(gdp ~ time | unit, both)
  both
}

# Each sampled model, as a function of a simulated panel's size that returns one of its settings.
sampled_models <- local({
  recessions <- function(fit, trend) {
    function(units, periods) {
      data <- simulated_growth(units, periods)
      function(...) fit(growth ~ date | state, data, seed = 1, trend = trend, ...)
    }
  }
  gaps <- function(fit) {
    function(units, periods) {
      data <- simulated_gap(units, periods)
      function(...) fit(data, ...)
    }
  }
  list(
    `potential output, joint` = gaps(fit_joint), `output gap` = gaps(fit_gap),
    clusters = recessions(recession_clusters, "constant"),
    `clusters, drifting` = recessions(recession_clusters, "drifting"),
    `independent regimes` = recessions(recession_regimes, "constant"),
    `independent regimes, drifting` = recessions(recession_regimes, "drifting")
  )
})

bench_scale <- function() {
  measure <- function(model, units, periods) {
    found <- in_session(bquote({
      fit <- sampled_models[[.(model)]](.(units), .(periods))
      timed(suppressWarnings(fit(chains = 2, draws = 100, warmup = 50, thin = 1)))$wall
    }))
    sprintf("%s, %.0f MB", duration(found$value), diff(found$peak) / 1e6)
  }
  row <- function(model) mapply(measure, model, c(100, 1000, 100), c(100, 100, 1000))
  table <- data.frame(names(sampled_models), t(vapply(names(sampled_models), row, character(3))))
  names(table) <- c("model", "100 units × 100 periods", "1,000 units", "1,000 periods")
  list(scale = table)
}

bench_filters <- function() {
  jobs <- list(
    Hamilton = quote(hamilton_filter(y)),
    `Christiano-Fitzgerald` = quote(bandpass_filter(y)),
    `Baxter-King` = quote(bandpass_filter(y, method = "baxter-king")),
    `boosted, 10 passes` = quote(boosted_hp_filter(y, iterations = 10)),
    `boosted, by its criterion` = quote(boosted_hp_filter(y))
  )
  measure <- function(job, periods) {
    found <- in_session(bquote({
      y <- ts(cumsum(withr::with_seed(1, rnorm(.(periods), 0.5))), frequency = 4)
      timed(.(job))$cpu
    }))
    c(duration(found$value), sprintf("%.0f MB", found$peak[[2]] / 1e6))
  }
  table <- t(vapply(jobs, function(job) c(measure(job, 1e5), measure(job, 1e6)), character(4)))
  table <- data.frame(names(jobs), table)
  names(table) <- c("filter", "100,000 points", "peak memory", "a million", "peak memory")
  list(filters = table)
}

# `fit` is a call.
county_row <- function(model, fit) {
  found <- in_session(bquote(with(timed(suppressWarnings(.(fit))), {
    by_unit <- if (inherits(value, "regcycle_recession")) {
      if (value$settings$trend == "drifting") timed(components(value))$wall else NA
    } else {
      timed(components(value, by = "unit"))$wall
    }
    units <- diagnose(value)
    failing <- units$unit[units$rhat > 1.01 | pmin(units$ess_bulk, units$ess_tail) < 400]
    c(list(wall = wall, by_unit = by_unit, failing = unique(failing)), glance(value))
  })))
  fit <- found$value
  units <- sum(!is.na(fit$failing))
  failing <- c(if (units > 0) paste(units, "units"), if (anyNA(fit$failing)) "common terms")
  row <- data.frame(
    model, `two cores` = duration(fit$wall), `least bulk ESS` = round(fit$min_ess_bulk),
    converged = if (fit$converged) "yes" else paste("not in", toString(failing)),
    "`components()` by unit" = if (is.na(fit$by_unit)) "" else duration(fit$by_unit),
    `peak memory of R` = sprintf("%.1f GB", found$peak[[2]] / 1e9), check.names = FALSE
  )
  writeLines(paste(row, collapse = " | "))
  row
}

bench_county <- function() {
  row <- function(model) county_row(model, bquote(sampled_models[[.(model)]](3100, 100)()))
  list(county = do.call(rbind, lapply(names(sampled_models), row)))
}

bench_real_counties <- function() {
  list(`real-counties` = rbind(
    county_row("potential output, joint", quote(potential_output(
      100 * log(gdp) ~ time | unit, counties(),
      weights = nominal, pool = "joint", thin = 1, seed = 1
    ))),
    county_row("clusters, drifting", quote(recession_clusters(
      growth ~ time | unit, subset(counties(), time > "2001-01-01"),
      thin = 4, seed = 1, trend = "drifting"
    )))
  ))
}
