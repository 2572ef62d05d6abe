# Regions given the nation: default fits, and how runs of a fixed length grow with the units.

bench_regions <- function() {
  default <- function(seed) {
    in_session(bquote({
      # A first call loads the packages.
      suppressWarnings(fit_nation(draws = 20, warmup = 20, thin = 1))
      with(timed(fit_potential(seed = .(seed))), c(wall, glance(value)$converged))
    }))$value
  }
  states <- vapply(1:5, default, c(wall = 0, converged = 0))
  wall <- states["wall", ]
  fixed <- function(units) {
    found <- in_session(bquote({
      data <- simulated_gap(.(units), 100)
      timed(suppressWarnings(fit_potential(data, draws = 50, warmup = 50, thin = 1)))$wall
    }))
    sprintf("%s, %.0f MB", duration(found$value), diff(found$peak) / 1e6)
  }
  units <- c(100, 1000, 10000)
  growth <- data.frame(t(vapply(units, fixed, "")))
  names(growth) <- paste(format(units, big.mark = ",", trim = TRUE), "units")
  list(
    `regions-states` = paste0(
      "The 51 states to 2025 take ", duration(median(wall)), " on two cores, the median of five ",
      "seeds (", duration(min(wall)), " to ", duration(max(wall)), ").\nEvery state converges in ",
      sum(states["converged", ]), " of the five."
    ),
    `regions-large` = rbind(
      county_row("3,100 simulated units × 100 quarters", quote(
        fit_potential(simulated_gap(3100, 100))
      )),
      county_row("3,116 real counties × 19 years", quote(potential_output(
        100 * log(gdp) ~ time | unit, counties(), weights = nominal, seed = 1
      )))
    ),
    `regions-growth` = growth
  )
}
