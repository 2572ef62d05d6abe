# How time and memory grow, on simulated panels.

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

bench_scale <- function() {
  # The growth of the session's peak memory is too coarse to show the smallest panels.
  row <- function(units, periods) {
    sweeps <- max(20, round(1e7 / (units * periods)))
    measure <- function(problem) {
      found <- in_session(bquote(sweep_seconds(.(problem), .(sweeps))))
      c(duration(found$value), sprintf("%.0f MB", diff(found$peak) / 1e6))
    }
    c(
      units, periods, measure(bquote(basic_gap(simulated_gap(.(units), .(periods))))),
      measure(bquote(basic_clusters(simulated_growth(.(units), .(periods)))))
    )
  }
  table <- as.data.frame(t(mapply(row, c(200, 2000, 200, 2000), c(200, 200, 2000, 2000))))
  names(table) <- c("units", "periods", "gap: sweep", "memory", "clusters: sweep", "memory")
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

bench_county <- function() {
  row <- function(model, fit) {
    found <- in_session(bquote(with(timed(.(fit)), cbind(wall, glance(value)))))
    data.frame(
      model, `two cores` = duration(found$value$wall), converged = found$value$converged,
      `least bulk ESS` = round(found$value$min_ess_bulk),
      `peak memory of R` = sprintf("%.1f GB", found$peak[[2]] / 1e9),
      check.names = FALSE
    )
  }
  list(county = rbind(
    row("clusters", quote(
      recession_clusters(growth ~ date | state, simulated_growth(3100, 100), seed = 1)
    )),
    row("gap", quote(fit_gap(simulated_gap(3100, 100))))
  ))
}
