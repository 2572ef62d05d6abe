# Paths drawn from potential_prior(), by code that shares nothing with the package. A script that
# sources this first sets `steps`: a path has a value for each period, and one for the period
# before.
prior <- potential_prior()
size <- c(output = 1, unemployment = 0.6)

normal <- function(moments) rnorm(1, moments[[1]], moments[[2]])

shock_sd <- function(typical) {
  sqrt(1 / rgamma(1, prior$shock_shape, (prior$shock_shape - 1) * typical^2))
}

# The shocks of the first period, and before it, have no scale.
scales <- function(values, probabilities = prior$outlier_probability / length(values)) {
  probabilities <- rep_len(probabilities, length(values))
  c(1, 1, sample(c(1, values), steps - 2, TRUE, c(1 - sum(probabilities), probabilities)))
}

pair <- function(first, second, allowed) {
  repeat {
    x <- c(normal(first), normal(second))
    if (allowed(x)) return(x)
  }
}

# A stationary AR(2), whose first two shocks only start it.
autoregression <- function(phi, shocks) {
  slope <- phi[[1]] / (1 - phi[[2]])
  sd <- sqrt((1 - phi[[2]]) / ((1 + phi[[2]]) * ((1 - phi[[2]])^2 - phi[[1]]^2)))
  first <- sd * shocks[[1]]
  start <- c(first, slope * first + sd * sqrt(1 - slope^2) * shocks[[2]])
  c(start, stats::filter(shocks[-(1:2)], phi, "recursive", init = rev(start)))
}

cycle <- function(first, second, shock, scale = 1) {
  phi <- pair(first, second, function(x) {
    sum(x) < prior$cycle_bound && x[[2]] - x[[1]] < 1 && x[[2]] > -1
  })
  autoregression(phi, shock_sd(shock * size[[1]]) * scale * rnorm(steps))
}

transitory <- function(series, share, scale, fixed = FALSE) {
  typical <- share * prior[[paste0(series, "_shock")]] * if (series == "output") size[[1]] else 1
  phi <- c(prior[[paste0(series, "_persistence")]], 0)
  autoregression(phi, (if (fixed) typical else shock_sd(typical)) * scale * rnorm(steps))
}

walk <- function(step) cumsum(step * rnorm(steps))

# Growth is in percent a year, and reaches the level a period later.
potential <- function(start, share, jumping = TRUE) {
  growth <- normal(start) + c(0, head(walk(share * prior$growth_step), -1))
  jumps <- if (jumping) scales(prior$jump_scales, prior$jump_probabilities) else 1
  cumsum(c(0, head(growth, -1)) / 4) + walk(share * prior$potential_step * size[[1]] * jumps)
}

# One economy, or what is common to a panel.
simulate_common <- function(pooled) {
  share <- if (pooled) prior$pooled_share else 1
  list(
    cycle = cycle(prior$phi1, prior$phi2, prior$cycle_shock, scales(prior$cycle_scales)),
    potential = potential(prior$growth, share, !pooled),
    output = transitory("output", share, scales(prior$outlier_scales)),
    unemployment = transitory("unemployment", share, scales(prior$outlier_scales), pooled)
  )
}
